"""Markov chains in continuous time whose rates lie many orders of magnitude apart.

SciPy's `expm` squares its rounding errors along with the matrix, and so loses a rate of 10⁻¹³ beside 1.
This scaling and squaring renormalises the rows each time, which keeps the digits of even the least entry.
"""

import math
import threading

import numpy as np

from .arrays import Array

_FIRST_STEP = 0.25  # jumps
_TERMS = 12  # of Taylor's series, which is then exact to rounding
_MOST_SQUARINGS = 400
_MOST_KEPT = 90
_NEGLIGIBLE = 1e-100  # subnormal products are slow


def transition(rates: Array, time: float) -> Array:
    """The transition matrix [..., from, to] over a time that may be infinite. No diagonal rate is used."""
    identity = np.eye(rates.shape[-1])
    rates = rates * (1 - identity)
    leaving = rates.sum(axis=-1, keepdims=True)
    fastest = float(np.abs(leaving).max()) or 1.0
    if fastest * time > 2.0**_MOST_SQUARINGS:
        squarings, step = _MOST_SQUARINGS, _FIRST_STEP / fastest
    else:
        squarings = math.ceil(math.log2(max(fastest * time / _FIRST_STEP, 1)))
        step = time / 2**squarings

    generator = (rates - identity * leaving) * step
    matrix = identity + generator / _TERMS
    for term in range(_TERMS - 1, 0, -1):
        matrix[np.abs(matrix) < _NEGLIGIBLE] = 0
        matrix = identity + generator @ matrix / term

    for _ in range(squarings):
        before, matrix = matrix, _squared(matrix)
        if (np.abs(matrix - before) <= 1e-13 * np.abs(matrix) + 1e-60).all():
            break
    return np.asarray(matrix)


class Powers:
    """One chain at many times. It keeps the matrices of the times 1, 2, 4 and so on. No rate passes 1."""

    def __init__(self, rates: Array) -> None:
        self.rates = rates
        self.generator = rates - np.diag(rates.sum(axis=1))
        self.powers = [transition(rates, 1.0)]
        self.lock = threading.Lock()

    def expected(self, values: Array, time: float) -> Array:
        """The expectation of `values[state, …]` after this time, from each initial state."""
        if time >= 2.0**_MOST_KEPT:
            return np.asarray(transition(self.rates, time) @ values)
        whole, rest = divmod(time, 1)
        found = values
        for term in range(2 * _TERMS, 0, -1):
            found = values + self.generator @ found * (rest / term)
        for bit, is_set in enumerate(reversed(f"{int(whole):b}")):
            found = self._power(bit) @ found if is_set == "1" else found
        return np.asarray(found)

    def _power(self, bit: int) -> Array:
        with self.lock:
            while len(self.powers) <= bit:
                self.powers.append(_squared(self.powers[-1]))
        return self.powers[bit]


def _squared(matrix: Array) -> Array:
    matrix[np.abs(matrix) < _NEGLIGIBLE] = 0
    square = matrix @ matrix
    square /= square.sum(axis=-1, keepdims=True)
    return np.asarray(square)


def binomial(k: Array, n: Array | int, p: Array | float) -> Array:
    from scipy.special import gammaln, xlog1py, xlogy

    possible = (k >= 0) & (k <= n)
    k = np.where(possible, k, 0)
    ways = gammaln(n + 1) - gammaln(k + 1) - gammaln(n - k + 1)
    return np.asarray(np.exp(ways + xlogy(k, p) + xlog1py(n - k, -p)) * possible)
