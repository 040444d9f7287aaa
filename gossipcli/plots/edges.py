"""Smooth edges for regions that are known only at the points of a grid.

Each function gives a field that is positive at just the points inside the region. Its zero contour is the
edge, so smoothing never moves a computed point to the wrong side.
"""

from collections.abc import Callable

import numpy as np

from ..numerics.arrays import Array

_ROUNDS = 24  # of averaging, which smooths over about three cells
_LEAST = 0.02  # of the field at a point, so that a region one point wide does not shrink to nothing


def on_grid(inside: Array, fitnesses: list[Array]) -> Array:
    """The field of a region on a rectangular grid.

    If the region is where some or all of these invasion fitnesses are negative, they locate its edge
    between the points.
    """
    for fitness in [*fitnesses, *([_greatest(fitnesses)] if len(fitnesses) > 1 else [])]:
        if np.isfinite(fitness).all() and ((fitness < 0) == inside).all():
            return np.asarray(-fitness)

    def average(field: Array) -> Array:
        padded = np.pad(field, 1, "edge")
        return np.asarray(
            (field + padded[:-2, 1:-1] + padded[2:, 1:-1] + padded[1:-1, :-2] + padded[1:-1, 2:]) / 5
        )

    return _smoothed(inside, average)


def _greatest(fitnesses: list[Array]) -> Array:
    """The greatest fitness at each point, each scaled by its mean slope so that they are comparable."""
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.asarray(np.max([each / np.hypot(*np.gradient(each)).mean() for each in fitnesses], axis=0))


def on_mesh(inside: Array, links: Array) -> Array:
    """The field of a region on a mesh. Each row of `links` is a pair of neighbouring points."""
    points, neighbours = np.concatenate([links, links[:, ::-1]]).T
    sizes = 1 + np.bincount(points, minlength=len(inside))

    def average(field: Array) -> Array:
        return np.asarray((field + np.bincount(points, field[neighbours], len(inside))) / sizes)

    return _smoothed(inside, average)


def _smoothed(inside: Array, average: Callable[[Array], Array]) -> Array:
    """Average ±1 over neighbours repeatedly, while each point keeps its sign."""
    sign = field = np.where(inside, 1.0, -1.0)
    for _ in range(_ROUNDS):
        field = sign * np.maximum(sign * average(field), _LEAST)
    return field
