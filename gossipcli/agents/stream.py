"""Random numbers for compiled code, from the raw stream of NumPy's SFC64 alone.

NumPy promises to keep that stream, but not its distributions. Stepping it here also spares a call a draw.
`rng` is the generator's four words of state.
"""

import math

import numpy as np

from ..numerics.arrays import Array
from ..numerics.compiler import inline, step
from .lanes import wide_product

Word = np.uint64
State = tuple[Word, Word, Word, Word]


@inline
def advance(state: State) -> tuple[Word, State]:
    """One step of SFC64: a random word and the next state, which a hot loop can keep in registers."""
    a, b, c, counter = state
    out = a + b + counter
    turned = (c << Word(24)) | (c >> Word(40))
    return out, (b ^ (b >> Word(11)), c + (c << Word(3)), turned + out, counter + Word(1))


@inline
def raw(rng: Array) -> Word:
    out, state = advance((rng[0], rng[1], rng[2], rng[3]))
    rng[0], rng[1], rng[2], rng[3] = state
    return out


@inline
def fraction(word: Word) -> float:
    return np.int64(word >> Word(11)) * 2.0**-53


@inline
def uniform(rng: Array) -> float:
    return fraction(raw(rng))


@inline
def anyone(rng: Array, N: int) -> Word:
    return Word(wide_product(raw(rng), N)[0])


@inline
def from_table(rng: Array, cumulative: Array) -> int:
    """Draw an index with these cumulative probabilities, by bisection without a branch."""
    uniform_draw, low, size = uniform(rng), 0, len(cumulative)
    while size > 1:
        half = size >> 1
        low += half * (cumulative[np.uint64(low + half - 1)] <= uniform_draw)
        size -= half
    return low


@step
def shuffle(rng: Array, values: Array, size: int, first: int) -> None:
    """Make the `first` few of `size` values a uniform sample of them all (Fisher and Yates)."""
    for i in range(first):
        j = i + int(anyone(rng, size - i))
        values[i], values[j] = values[j], values[i]


@step
def binomial(rng: Array, n: float, p: float) -> float:
    """A binomial draw, by Hörmann's rejection (1993, J. Stat. Comput. Simul. 46, 101). n may be infinite."""
    if n == math.inf or p >= 1:
        return n
    flipped = p > 0.5
    p = min(p, 1 - p)
    k = _few_successes(rng, n, p) if n * p < 10 else _many_successes(rng, n, p)
    return n - k if flipped else k


@inline
def _few_successes(rng: Array, n: float, p: float) -> float:
    successes, trials = -1.0, 0.0
    while trials <= n:
        trials += np.floor(math.log1p(-uniform(rng)) / math.log1p(-p)) + 1
        successes += 1
    return successes


@inline
def _many_successes(rng: Array, n: float, p: float) -> float:
    deviation = math.sqrt(n * p * (1 - p))
    b = 1.15 + 2.53 * deviation
    a = -0.0873 + 0.0248 * b + 0.01 * p
    while True:
        u, v = uniform(rng) - 0.5, uniform(rng)
        edge = 0.5 - abs(u)
        k = float(np.floor((2 * a / edge + b) * u + n * p + 0.5))
        if not 0 <= k <= n:
            continue
        if edge >= 0.07 and v <= 0.92 - 4.2 / b:
            return k
        mode = np.floor((n + 1) * p)
        hat = math.log(v * (2.83 + 5.1 / b) * deviation / (a / edge**2 + b))
        ways = math.lgamma(mode + 1) + math.lgamma(n - mode + 1) - math.lgamma(k + 1) - math.lgamma(n - k + 1)
        if hat <= ways + (k - mode) * math.log(p / (1 - p)):
            return k


@step
def quick_binomial(rng: Array, n: float, p: float) -> float:
    """A binomial draw that finds few successes by inversion, so its stream differs from `binomial`'s."""
    rarer = min(p, 1 - p)
    if n * rarer >= 10:
        k = _many_successes(rng, n, rarer)
    elif rarer <= 0 or n == 0:
        k = 0.0
    else:
        uniform_draw, odds, k = uniform(rng), rarer / (1 - rarer), 0.0
        probability = math.exp(n * math.log1p(-rarer))
        while uniform_draw > probability and k < n:
            uniform_draw -= probability
            probability *= odds * (n - k) / (k + 1)
            k += 1
    return n - k if p > 0.5 else k


@inline
def two_normals(rng: Array) -> tuple[float, float]:
    """Two standard normal draws, by Marsaglia's polar method."""
    while True:
        x, y = 2 * uniform(rng) - 1, 2 * uniform(rng) - 1
        square = x * x + y * y
        if 0 < square < 1:
            stretch = math.sqrt(-2 * math.log(square) / square)
            return x * stretch, y * stretch


@step
def beta(rng: Array, a: float, b: float) -> float:
    """A draw from the beta distribution, made from two gamma draws. A shape may be 0."""
    if a == 0 or b == 0:
        return 1.0 * (b == 0)
    first, second = two_normals(rng)
    x, y = _gamma(rng, a, first), _gamma(rng, b, second)
    return x / (x + y) if x + y > 0 else 1.0 * (uniform(rng) * (a + b) < a)


@inline
def _gamma(rng: Array, shape: float, normal: float) -> float:
    """A gamma draw from a first `normal` (Marsaglia and Tsang 2000, ACM Trans. Math. Softw. 26, 363)."""
    d = shape + (shape < 1) - 1 / 3
    while True:
        cube, uniform_draw = (1 + normal / math.sqrt(9 * d)) ** 3, uniform(rng)
        if cube > 0 and (
            uniform_draw < 1 - 0.0331 * normal**4
            or math.log(uniform_draw) < normal**2 / 2 + d * (1 - cube + math.log(cube))
        ):
            return d * cube * (math.pow(uniform(rng), 1 / shape) if shape < 1 else 1.0)
        normal = two_normals(rng)[0]
