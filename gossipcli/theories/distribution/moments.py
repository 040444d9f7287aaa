"""The distribution of a reputation R, stored as the moments E[T_n(2R − 1)] of Chebyshev polynomials.

Moments of the powers of R would do in principle, but blow up when they are cut off.
"""

from functools import cache

import numpy as np

from ...numerics.arrays import Array


@cache
def nodes(order: int) -> tuple[Array, Array]:
    """Values of R, and the matrix from moments to weights at them that have just those moments."""
    x = np.polynomial.chebyshev.chebpts1(order + 1)
    return (x + 1) / 2, np.linalg.inv(np.polynomial.chebyshev.chebvander(x, order))


def polynomials(R: Array, order: int) -> Array:
    """T_0 to T_order of 2R − 1, along a new first axis."""
    values = np.empty((order + 1, *R.shape))
    values[0], values[1] = 1, 2 * R - 1
    twice = 2 * values[1]
    for n in range(2, order + 1):
        np.multiply(twice, values[n - 1], out=values[n])
        values[n] -= values[n - 2]
    return values


def mean(moments: Array) -> Array:
    return np.asarray((1 + moments[..., 1]) / 2)


def disagreement(moments: Array) -> Array:
    """The disagreement E[R(1 − R)] of a distribution with these moments."""
    return np.asarray((1 - moments[..., 2]) / 8)


def period(order: int, tau: Array, noise: Array, beta: Array) -> Array:
    """The matrix M by point (one if all are alike) for which moments @ M are the moments after gossip."""
    from scipy.linalg import expm

    settings, which = np.unique(np.column_stack([tau, noise, beta]), axis=0, return_inverse=True)
    tau, noise, beta = settings.T[..., None, None]
    drift, decay, lean = _generators(order)
    forgotten = 45 / np.where(noise > 0, np.clip(noise, 1e-12, 1), 1)
    matrices = expm(np.minimum(tau, forgotten) * (drift + noise * (decay + beta * lean)))
    return np.asarray(matrices if len(settings) == 1 else matrices[which.ravel()])


@cache
def _generators(order: int) -> Array:
    """The Wright–Fisher diffusion's generator in x = 2R − 1: (1 − x²) f″/2 + (μ+ν)(β − x) f′."""
    matrices = np.zeros((3, order + 1, order + 1))
    x = np.polynomial.Chebyshev([0, 1])
    for n in range(1, order + 1):
        slope = np.polynomial.Chebyshev.basis(n).deriv()
        for matrix, term in zip(matrices, ((1 - x * x) * slope.deriv() / 2, -x * slope, slope), strict=True):
            matrix[: len(term.coef), n] = term.coef
    return matrices
