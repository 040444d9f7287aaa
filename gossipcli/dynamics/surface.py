"""The replicator dynamics of any three types in plain floats, from a table of their payoffs."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..numerics import chebyshev
from ..numerics.arrays import Array
from ..numerics.tiers import portable

Payoffs = Callable[[Array], Array]  # by composition and type, from frequencies to payoffs
_FINE = (257, 129)
_BUMP = 0.1  # the width of a correction, as a distance in the simplex


class Surface(NamedTuple):
    """The first two types' payoffs less the third's, as complex numbers, at the nodes of `chebyshev.grid`.

    Those are evenly spaced in their angles. The table has a mirrored node beyond each side.
    """

    table: Array
    b: float


def differences_from_last(payoffs: Array) -> Array:
    return np.asarray(payoffs[:, :-1] - payoffs[:, -1:])


def fine_table(series: chebyshev.Series) -> Array:
    """The series on a fine grid. One that has not converged would ripple, so it keeps its own nodes."""
    return series.resampled(_FINE) if series.converged else series.values


def surface_of(table: Array, b: float, mixes: Array, exact: Array) -> Surface:
    """The table, corrected to the `exact` payoff differences at `mixes`, which are its rest points."""

    def as_surface(values: Array) -> Surface:
        return Surface(np.pad(values[..., 0] + 1j * values[..., 1], 1, mode="reflect"), b)

    def bumps(at: Array) -> Array:
        distances = ((at[..., None, :] - mixes) ** 2).sum(axis=-1)
        return np.asarray(np.exp(-distances / _BUMP**2))

    plain = as_surface(table)
    missing = exact - [surface_differences(plain, *mix) for mix in mixes.tolist()]
    heights = np.linalg.lstsq(bumps(mixes), missing, rcond=1e-4)[0]
    return as_surface(table + bumps(chebyshev.grid(table.shape)) @ heights)


@portable
def _locate(frequency: float, rest: float, nodes: int) -> tuple[int, float]:
    """The node below frequency/(frequency + rest), and how far it is to the next."""
    place = math.atan2(math.sqrt(frequency), math.sqrt(rest)) * (2 / math.pi) * (nodes - 1)
    node = min(int(place), nodes - 2) if place > 0 else 0
    return node, place - node


@portable
def _weights(t: float) -> tuple[float, float, float, float]:
    """The weights of four nodes in a row, in Catmull and Rom's cubic spline."""
    s = 1 - t
    return -t * s * s / 2, s * (1 + t - 1.5 * t * t), t * (1 + s - 1.5 * s * s), -s * t * t / 2


@portable
def surface_differences(surface: Surface, first: float, second: float, third: float) -> tuple[float, float]:
    table = surface.table
    row, down = _locate(third, first + second, table.shape[0] - 2)
    column, across = _locate(first, second, table.shape[1] - 2)
    by_row, by_column = _weights(down), _weights(across)
    total = 0j
    for i in range(4):
        for j in range(4):
            total += by_row[i] * by_column[j] * complex(table[row + i, column + j])
    return total.real, total.imag
