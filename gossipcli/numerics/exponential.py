"""x(t) for dx/dt = A x, where A is like a Markov chain's generator and is given only by its action.

This is uniformisation, or for a real spectrum a Chebyshev expansion (Tal-Ezer and Kosloff 1984). That needs
products in proportion to √t, where SciPy's `expm_multiply` needs them in proportion to t.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np

from .arrays import Array
from .fixed_point import NotSettled

_ACCURACY = 1e-13
_MOST_PRODUCTS = 3_000_000


def products(jumps: float, real: bool) -> float:
    """The number of terms that the series needs for this expected number of jumps."""
    return float(8 * np.sqrt(jumps) + 20 + (0 if real else jumps))


def series_weights(jumps: float, real: bool, accuracy: float = _ACCURACY) -> Array:
    """The weights of the jump's Chebyshev polynomials if its spectrum is real, and else of its powers."""
    if products(jumps, real) > _MOST_PRODUCTS:
        raise NotSettled("this gossip is too long to follow; give a shorter tau, or tau: inf")
    orders = np.arange(int(products(jumps, real)))
    if real:  # the Fourier series of exp(jumps · (cos θ − 1))
        angles = np.linspace(0, 2 * np.pi, 2 * len(orders), endpoint=False)
        series = np.fft.rfft(np.exp(-2 * jumps * np.sin(angles / 2) ** 2)).real[:-1]
        weights = series / len(angles) * np.where(orders, 2, 1)
    else:
        log_factorials = np.array([math.lgamma(order + 1) for order in orders.tolist()])
        weights = np.exp(orders * np.log(jumps) - jumps - log_factorials)
    weights = weights[: max(np.count_nonzero(np.cumsum(weights[::-1]) > accuracy), 2)]
    return np.asarray(weights / weights.sum())


def series_terms(jump: Callable[[Array], Array], x: Array, real: bool) -> Iterator[Array]:
    """The jump's Chebyshev polynomials (if `real`) or its powers, applied to x, one at a time."""
    yield x
    previous, term = x, jump(x)
    while True:
        yield term
        following = jump(term)
        if real:
            following += following
            following -= previous
        previous, term = term, following


class Propagator:
    """exp(A · time). `jump(x)` is x + A x / rate, as a new array, with eigenvalues in the unit disc.

    The time may be infinite. After `usual`, the flow is checked now and then for having come to rest.
    """

    def __init__(
        self, jump: Callable[[Array], Array], size: int, rate: float, time: float, usual: float, real: bool
    ) -> None:
        self.jump, self.size, self.real = jump, size, real
        self.jumps, self.usual = rate * time, rate * usual

    def __call__(self, x: Array) -> Array:
        if self.jumps == 0:
            return x
        if self.jumps == np.inf:
            return self._limit(x)
        left, stretch = self.jumps, self.usual
        while left > 0:
            before, x = x, self._series(x, min(left, stretch))
            if np.abs(x - before).max() < 10 * _ACCURACY:
                break
            left, stretch = left - stretch, 8 * stretch
        return x

    def _series(self, x: Array, jumps: float) -> Array:
        weights = series_weights(jumps, self.real)
        terms = series_terms(self.jump, x, self.real)
        total = weights[0] * next(terms)
        for weight, term in zip(weights[1:], terms, strict=False):
            total += weight * term
        return np.asarray(total)

    def _limit(self, x: Array) -> Array:
        """x at infinite time. Krylov methods stay in the range of A, so conserved sums are kept."""
        from scipy.sparse.linalg import LinearOperator, bicgstab, lgmres

        generator = LinearOperator((self.size, self.size), lambda v: self.jump(v) - v, dtype=float)
        accuracy = _ACCURACY * np.sqrt(self.size) / 100
        for method, most in ((bicgstab, 5000), (lgmres, 500)):
            with np.errstate(all="ignore"):
                change, failed = method(generator, -generator(x), rtol=0, atol=accuracy, maxiter=most)
            if not failed and np.abs(generator(x + change)).max() < 100 * _ACCURACY:
                return np.asarray(x + change)
        raise NotSettled("the limit of endless gossip was not found; give a long, finite tau")
