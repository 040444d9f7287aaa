"""Markov chains in continuous time whose rates lie many orders of magnitude apart.

SciPy's `expm` squares its rounding errors along with the matrix, and so loses a rate of 10⁻¹³ beside 1.
Here the rows are made to sum to 1 again after each squaring, which keeps the digits of even the least entry.
"""

import math

import numpy as np

from .arrays import Array

_FIRST_STEP = 0.25  # jumps
_TERMS = 12  # of Taylor's series, which is then exact to rounding
_MOST_SQUARINGS = 400
_NEGLIGIBLE = 1e-100  # subnormal products are slow


def transition(rates: Array, time: float) -> Array:
    """The chances [..., from, to] after this time, which may be infinite. No diagonal rate is used."""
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
        matrix[np.abs(matrix) < _NEGLIGIBLE] = 0
        before, matrix = matrix, matrix @ matrix
        matrix /= matrix.sum(axis=-1, keepdims=True)
        if (np.abs(matrix - before) <= 1e-13 * np.abs(matrix) + 1e-60).all():
            break
    return np.asarray(matrix)
