"""Every zero of many functions of τ at once.

SciPy's elementwise root-finder alone would take longer to import than `gossip stability` may run.
"""

from collections.abc import Callable

import numpy as np

from .arrays import Array

Function = Callable[[Array, Array], Array]  # (τ, the rows that they belong to) → values


def crossings(f: Function, cuts: Array, far: Array, scale: Array) -> Array:
    """Where each row of f changes sign in (0, far), given cuts that leave at most one zero between them.

    Cuts and crossings have one column for each row of f, ascending and padded with `far`.
    `scale` is the fastest rate at which f varies.
    """
    rows = np.arange(len(far))
    tau = np.vstack([np.zeros_like(far), cuts, far])
    value = np.stack([f(at, rows) for at in tau])
    piece, row = np.nonzero((value[:-1] > 0) != (value[1:] > 0))
    unit = scale[row]
    # In log(1 + scale · τ), an edge at τ = 1e12 takes few more steps than one at τ = 0.1.
    zeros = zeros_between(
        lambda v, i: f(np.expm1(v) / unit[i], row[i]),
        np.log1p(unit * tau[piece, row]),
        np.log1p(unit * tau[piece + 1, row]),
        value[piece, row],
        value[piece + 1, row],
    )
    found = np.tile(far, (len(tau) - 1, 1))
    found[piece, row] = np.expm1(zeros) / unit
    found.sort(axis=0)
    return found[: np.count_nonzero((found < far).any(axis=1))]


def separators(coefficients: Array, rates: Array, far: Array) -> Array:
    """Cuts with at most one zero of Σ coefficient · exp(−rate · τ) between them. A column is one sum.

    By Laguerre's rule there are no more zeros than sign changes among the partial sums. Where that
    allows several, Rolle's theorem puts a zero of the derivative, one term shorter, between each two.
    """
    coefficients, rates = _slowest_first(coefficients, rates)
    sums = np.cumsum(coefficients, axis=0)
    several = np.flatnonzero((np.sign(sums[1:]) != np.sign(sums[:-1])).sum(axis=0) > 1)
    if not len(several):
        return np.empty((0, len(far)))
    slope, rates = _slowest_first((coefficients * rates)[1:, several], rates[1:, several])
    end = far[several]
    if len(slope) == 2:
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            zero = np.log(-slope[1] / slope[0]) / rates[1]
        turns = np.where((zero > 0) & (zero < end), zero, end)[None]
    else:
        turns = crossings(
            lambda tau, i: (slope[:, i] * np.exp(np.maximum(-rates[:, i] * tau, -600))).sum(axis=0),
            separators(slope, rates, end),
            end,
            np.maximum(rates.max(axis=0), 1 / end),
        )
    cuts = np.tile(far, (len(turns), 1))
    cuts[:, several] = turns
    return cuts


def _slowest_first(coefficients: Array, rates: Array) -> tuple[Array, Array]:
    """An exponential sum with the same zeros, which leads with a constant and has absent terms last."""
    present = coefficients != 0
    if not present.all() or (rates[1:] < rates[:-1]).any():
        rates = np.where(present, rates, rates.max(axis=0))
        order = np.argsort(np.where(present, rates, np.inf), axis=0)
        coefficients, rates = (np.take_along_axis(a, order, axis=0) for a in (coefficients, rates))
    return coefficients / (np.abs(coefficients).max(axis=0) + 1e-300), rates - rates[0]


def zeros_between(f: Function, a: Array, b: Array, fa: Array, fb: Array, precision: float = 4e-16) -> Array:
    """The zero in each bracket (Chandrupatla 1997, Adv. Eng. Softw. 28, 145)."""
    zeros, active, t = np.empty_like(a), np.arange(len(a)), np.full_like(a, 0.5)
    while len(active):
        x = a + t * (b - a)
        fx = f(x, active)
        same = (fx > 0) == (fa > 0)
        c, fc = np.where(same, a, b), np.where(same, fa, fb)
        b, fb = np.where(same, b, a), np.where(same, fb, fa)
        a, fa = x, fx
        with np.errstate(all="ignore"):
            least = (precision * a + precision / 40) / np.abs(b - a)
            xi, phi = (a - b) / (c - b), (fa - fb) / (fc - fb)
            quadratic = fa / (fb - fa) * fc / (fb - fc) + (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
            t = np.where((phi * phi < xi) & ((1 - phi) ** 2 < 1 - xi), quadratic, 0.5)
            t = np.minimum(np.maximum(t, least), 1 - least)
        going = (least < 0.5) & (fa != 0)
        if not going.all():
            zeros[active] = np.where(np.abs(fa) <= np.abs(fb), a, b)
            left = np.flatnonzero(going)
            active, a, b, fa, fb, t = (v[left] for v in (active, a, b, fa, fb, t))
    return zeros
