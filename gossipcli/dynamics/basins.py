"""Where the replicator dynamics end from each initial condition: the basins of attraction."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from ..numerics.arrays import Array
from .follow import Attractors, VectorField, differences, follow_each
from .rest_points import JUMP, RestPoint
from .surface import Payoffs, differences_from_last

UNSETTLED = -1
_LATTICE_SIZE, _STRIDE = 4181, 2584
_NEIGHBOURS = np.array([-89, -55, -34, 34, 55, 89])  # on that lattice
_PILOT_EVERY = 20
_NEAR = 0.01
_EXTINCT = 1e-30  # a frequency
_RIM = 0.015  # about the lattice's spacing: in a thinner strip, its points are not each other's neighbours


def even_starts(n: int = _LATTICE_SIZE, stride: int = _STRIDE) -> Array:
    """Evenly spaced initial conditions: a Fibonacci lattice, mapped onto the simplex with equal areas."""
    i = np.arange(n)
    reach, side = np.sqrt((i + 0.5) / n), (i * stride % n + 0.5) / n
    return np.array([1 - reach, reach * side, reach * (1 - side)])


class Basins(NamedTuple):
    sizes: Array  # for each rest point, the fraction of the initial conditions that end there
    unsettled: float
    ends_on_lines: (
        Array  # a row for each trajectory that ends on a line of rest points: the composition there
    )


class Portrait:
    """The phase portrait of one setting: its replicator dynamics and their rest points.

    A field that only interpolates comes with its `error`, the `exact` payoffs, and their own `tie`.
    """

    def __init__(
        self,
        field: VectorField,
        points: list[RestPoint],
        exact: Payoffs | None = None,
        error: float = 0.0,
        tie: float = 1e-13,
    ) -> None:
        self.field, self.points = field, points
        self.exact, self.error, self.tie = exact, error, tie
        # The initial conditions that end at a saddle or a source have no area.
        self.goals = [i for i, p in enumerate(points) if p.location == "line" or p.eigenvalues[0].real <= 0]
        traps = [p for p in points if p.kind == "stable" or p.location == "line"]
        ends = np.reshape([p.ends for p in traps], (-1, 2, 3))  # by trap, end and type
        circled = [p.x for p in points if p.location == "interior" and p.kind != "saddle"]
        u, v = np.log(circled[0][:2] / circled[0][2]).tolist() if circled else (math.nan, math.nan)
        self.attractors = Attractors(
            starts=ends[:, 0].copy(),
            spans=ends[:, 1] - ends[:, 0],
            reaches=np.array([self._reach(p) for p in traps], float),
            pivot=(u, v),
            known=np.zeros(1),
            still=max(1e-9, error),
            extinct=_EXTINCT if exact else 0.0,
        )

    def destinations(self, initial: Array) -> tuple[Array, Array]:
        """For each initial condition (a column), the index of its rest point, and its end state."""
        x = np.array(initial.T, dtype=float, order="C")
        fate = np.full(len(x), UNSETTLED)
        inside = []
        for i, (start, excess) in enumerate(zip(x.tolist(), self._differences(x), strict=True)):
            present = [s for s in range(3) if start[s] > 0]
            rising = max(present, key=excess.__getitem__)
            moving = excess[rising] - min(excess[s] for s in present) > self.tie
            if moving and len(present) == 3:
                inside.append(i)
                continue
            if moving:
                x[i] = self._along_edge(x[i], rising)
            fate[i] = self._nearest(x[i : i + 1], list(range(len(self.points))))[0]
        if inside:
            fate[inside], x[inside] = self._follow(x[inside], tolerance=1e-7)

        for index in set(fate.tolist()):
            if index == UNSETTLED or self.points[index].location != "line":
                x[fate == index] = np.nan if index == UNSETTLED else self.points[index].x
        return fate, x.T

    def basins(self) -> Basins:
        """The basins of attraction, from an even lattice of initial conditions.

        A few of them, the pilots, are integrated, and every other gets the outcome of its nearest pilot. More
        are integrated wherever neighbours differ, until each border lies between two that were integrated.
        """
        initial, neighbours, nearest_pilot = _lattice()
        fate, followed = np.zeros(_LATTICE_SIZE, int), np.zeros(_LATTICE_SIZE, bool)
        followed[nearest_pilot] = True
        fate[followed] = self._follow(initial[followed], tolerance=1e-5)[0]
        fate = fate[nearest_pilot]
        # A basin too small for any pilot lies about its rest point, or as a thin strip along an edge.
        to_integrate = initial.min(axis=1) < _RIM
        for goal in self.goals:
            to_integrate[self.points[goal].distance(initial.T).argmin()] = True
        while (to_integrate := (to_integrate | (fate[neighbours] != fate).any(axis=0)) & ~followed).any():
            fate[to_integrate] = self._follow(initial[to_integrate], tolerance=1e-5)[0]
            followed |= to_integrate
        counts = np.bincount(fate - UNSETTLED, minlength=len(self.points) + 1)
        lines = [i for i, point in enumerate(self.points) if point.location == "line"]
        to_a_line = initial[np.isin(fate, lines)]
        return Basins(
            sizes=counts[1:] / _LATTICE_SIZE,
            unsettled=counts[0] / _LATTICE_SIZE,
            ends_on_lines=self._follow(to_a_line, tolerance=1e-5)[1],
        )

    def _follow(self, mixes: Array, tolerance: float) -> tuple[Array, Array]:
        follow_each(len(mixes), self.field, self.attractors, tolerance, mixes)
        fates = self._nearest(mixes, self.goals)
        # The error of interpolation can hold a trajectory on an edge, where the exact payoffs carry it on.
        held = np.flatnonzero((fates == UNSETTLED) & (mixes.min(axis=1) < self.attractors.extinct))
        if len(held):
            mixes[held] = self._ends_of_edges(mixes[held])
            fates[held] = self._nearest(mixes[held], self.goals)
        return fates, mixes

    def _ends_of_edges(self, mixes: Array) -> Array:
        """The rest point that each mix reaches along its edge, once its rarest type is taken away."""
        mixes = np.where(mixes == mixes.min(axis=1, keepdims=True), 0.0, mixes)
        for mix, excess in zip(mixes, self._differences(mixes), strict=True):
            mix[:] = self._along_edge(mix, rising=max(np.flatnonzero(mix).tolist(), key=excess.__getitem__))
        return mixes

    def _nearest(self, mixes: Array, among: list[int]) -> Array:
        if not among:
            return np.full(len(mixes), UNSETTLED)
        distance = np.array([self.points[i].distance(mixes.T) for i in among])
        fates = np.array([UNSETTLED if self.points[i].location == JUMP else i for i in among])
        return np.where(distance.min(axis=0) < _NEAR, fates[distance.argmin(axis=0)], UNSETTLED)

    def _differences(self, mixes: Array) -> list[list[float]]:
        """The payoff differences from the last type. They are exact on an edge, where their sign decides."""
        found = np.array([[*differences(self.field, *mix), 0.0] for mix in mixes.tolist()])
        on_edge = mixes.min(axis=1) == 0
        if self.exact and on_edge.any():
            found[on_edge, :2] = differences_from_last(self.exact(mixes[on_edge]))
        return found.tolist()  # type: ignore[no-any-return]

    def _along_edge(self, x: Array, rising: int) -> Array:
        """The next rest point along an edge, in the direction in which the type `rising` grows."""
        on_edge = [end for point in self.points for end in point.ends if not end[x == 0].any()]
        ahead = [end for end in on_edge if end[rising] >= x[rising]]
        return np.asarray(min(ahead, key=lambda end: end[rising]))

    def _reach(self, point: RestPoint) -> float:
        """A distance from a stable point within which a trajectory cannot escape it."""
        if point.location == "line":
            return min(max(1e-5, self.error), _NEAR / 2)
        here = point.x.tolist()
        others = [
            other.distance(point.x[:, None])[0]
            if other.location == "line"
            else math.dist(here, other.x.tolist())
            for other in self.points
            if other is not point
        ]
        return min(_NEAR, 0.05 * float(min(others)))


@cache
def _lattice() -> tuple[Array, Array, Array]:
    """The initial conditions as rows, the neighbours of each, and its nearest pilot."""
    initial, index = even_starts().T.copy(), np.arange(_LATTICE_SIZE)
    side = index * _STRIDE % _LATTICE_SIZE
    others = np.clip(index + _NEIGHBOURS[:, None], 0, _LATTICE_SIZE - 1)
    neighbours = np.where(np.abs(side[others] - side) < 100, others, index)  # the lattice does not wrap round
    pilots = index[_PILOT_EVERY // 2 :: _PILOT_EVERY]
    distance = (index[:, None] - pilots) ** 2 + (side[:, None] - side[pilots]) ** 2
    return initial, neighbours, pilots[distance.argmin(axis=1)]
