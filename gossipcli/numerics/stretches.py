"""Where each of many costly functions is positive, from its values on a grid."""

from itertools import pairwise

import numpy as np
from numpy.polynomial import Chebyshev

from .arrays import Array
from .roots import Function, zeros_between

_GOLDEN = 0.381966011250105
_PRECISION = 1e-10
_LAST_STEP = 5e-6  # what is left after it is a thousand times smaller


def positive_stretches(
    f: Function, grid: Array, values: Array, precision: float = _PRECISION, model: Function | None = None
) -> list[list[tuple[float, float]]]:
    """The intervals in which each row of f is positive. One that reaches an end of the grid ends there.

    `values[i, row]` is f at `grid[i]`. `model` is a cheap approximation of f.
    """
    places = [list(zip(grid.tolist(), column, strict=True)) for column in values.T.tolist()]
    for row, place, value in zip(*_hidden_turns(f, grid, values), strict=True):
        places[row] = sorted([*places[row], (place, value)])

    brackets = [
        (row, *low, *high)
        for row, known in enumerate(places)
        for low, high in pairwise(known)
        if (low[1] > 0) != (high[1] > 0)
    ]
    rows, low, at_low, high, at_high = np.reshape(brackets, (-1, 5)).T
    rows = rows.astype(int)
    zeros = np.full(len(rows), np.nan)
    for i in range(len(rows)) if model else ():
        assert model
        zeros[i] = _zero_by_model(f, model, rows[i], low[i], high[i])
    left = np.flatnonzero(np.isnan(zeros))
    ends = low[left], high[left], at_low[left], at_high[left]
    zeros[left] = zeros_between(lambda x, i: f(x, rows[left[i]]), *ends, precision)

    edges = [[float(grid[0])] * int(first > 0) for first in values[0]]
    for row, zero in zip(rows, zeros.tolist(), strict=True):
        edges[row].append(zero)
    return [list(zip(ends[::2], [*ends[1::2], float(grid[-1])], strict=False)) for ends in edges]


def _zero_by_model(f: Function, model: Function, row: int, low: float, high: float) -> float:
    """The zero of f by secant steps, with a start and a slope from `model`. NaN if they stray."""
    x, reach = (low + high) / 2, (high - low) / 2
    for degree in (4, 2):  # the second is close by, since a kink elsewhere would spoil the slope
        around = [max(x - reach, low), min(x + reach, high)]
        fitted = Chebyshev.interpolate(lambda at: model(at, np.full(len(at), row)), degree, around)
        roots = [root.real for root in map(complex, fitted.roots()) if abs(root.imag) < 1e-9]
        starts = [root for root in roots if around[0] < root < around[1]]
        if len(starts) != 1:
            return np.nan
        x, slope, reach = starts[0], fitted.deriv()(starts[0]), reach / 12
    value = f(np.array([x]), np.array([row]))[0]
    for _ in range(5):
        step = -value / slope
        x += step
        if not low < x < high:
            break
        if abs(step) < _LAST_STEP:
            return float(x)
        before, value = value, f(np.array([x]), np.array([row]))[0]
        slope = (value - before) / step or slope
    return np.nan


def _hidden_turns(f: Function, grid: Array, values: Array) -> tuple[list[int], list[float], list[float]]:
    """Places between grid points with the other sign. Each near miss is followed up by golden section."""
    sign = np.where(values > 0, 1.0, -1.0)
    before, here, after = values[:-2] * sign[1:-1], np.abs(values[1:-1]), values[2:] * sign[1:-1]
    index, rows = np.nonzero((here <= before) & (here < after))
    sign = sign[index + 1, rows]
    x = np.stack([grid[index + k] for k in range(3)])
    y = np.stack([values[index + k, rows] * sign for k in range(3)])
    found: tuple[list[int], list[float], list[float]] = ([], [], [])
    for _ in range(40):
        close = (y[1] > 0) & (y[1] < 3 * (y.max(axis=0) - y[1])) & (y.max(axis=0) - y[1] > 1e-10)
        rows, sign, x, y = rows[close], sign[close], x[:, close], y[:, close]
        if not len(rows):
            break
        wide, each = np.where(x[2] - x[1] > x[1] - x[0], 2, 0), np.arange(len(rows))
        trial = x[1] + _GOLDEN * (x[wide, each] - x[1])
        value = f(trial, rows) * sign
        for column, news in zip(found, (rows, trial, value * sign), strict=True):
            column += news[value < 0].tolist()
        better = value < y[1]
        end = np.where(better, 2 - wide, wide)
        x[end, each], y[end, each] = np.where(better, x[1], trial), np.where(better, y[1], value)
        x[1], y[1] = np.where(better, trial, x[1]), np.where(better, value, y[1])
    return found
