"""The rest points of any three types: located on interpolated payoffs, and refined by Newton's method.

Unlike those of the paper's model, they are found by a search, which could miss two that lie very close.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..numerics import chebyshev
from ..numerics.arrays import Array
from ..numerics.stretches import positive_stretches
from .basins import Portrait
from .rest_points import JUMP, VERTICES, RestPoint, kind_of
from .surface import Payoffs, differences_from_last, fine_table, surface_of

_TOLERANCE = 2e-4  # of the interpolation, for b + c = 1
_NUDGE = 1e-4
_NEWTON_STEPS = 8
_SAME = 1e-6  # two rest points this near are one
_ALONG = np.linspace(0, 1, 7)[:, None]  # places on a line at which it is checked


class Rest(NamedTuple):
    x: Array
    growth: Array  # of each type
    slopes: Array  # of the present types' payoff differences from the last of them, by their frequencies


class RestPointSearch:
    """The search for one setting. `scale` is b + c, and payoffs closer than `tie` are equal.

    If invaders are whole individuals, `individual` is the frequency of one.
    """

    def __init__(
        self, payoffs: Payoffs, scale: float, tie: float, most: int, individual: float = 0.0
    ) -> None:
        self.payoffs, self.scale, self.tie, self.individual = payoffs, scale, tie, individual
        self.at_rest = max(10 * tie, 1e-8 * scale)
        self.series = chebyshev.Series(self._differences, _TOLERANCE * scale, most)
        self.table = fine_table(self.series)
        self.curved = False  # whether rest points were met that form a line, but no straight one

    def portrait(self) -> Portrait:
        """The phase portrait. Its rest points are the vertices, then those on edges, then those inside."""
        points = [self._classified(self._rest(x), "vertex") for x in VERTICES]
        points += [point for edge in self._edges() for point in self._on_edge(*edge)]
        points += [p for p in self._inside() if p.location == "line" or p.x.max() <= 1 - self.individual]

        pinned = [_along(p.ends) if p.location == "line" else [p.x] for p in points if p.location != JUMP]
        mixes = np.concatenate(pinned)
        surface = surface_of(self.table, self.scale - 1, mixes, self._differences(mixes))
        return Portrait(surface, points, self.payoffs, self.series.error, self.tie)

    def has_weak_edge(self) -> bool:
        """Whether there is selection along some edge, but mostly too weak for the interpolation to follow."""
        sizes = (np.abs(known) for _, _, known in self._edges())
        return any(size.max() > self.tie and np.median(size) < self.series.error / 10 for size in sizes)

    def _differences(self, mixes: Array) -> Array:
        return differences_from_last(self.payoffs(mixes))

    def _edges(self) -> Iterator[tuple[int, int, Array]]:
        """For each edge: its two types, and the second's payoff less the first's at Chebyshev nodes."""
        values = self.series.values
        yield 0, 2, -values[:, -1, 0]
        yield 1, 2, -values[:, 0, 1]
        yield 1, 0, values[0, :, 0] - values[0, :, 1]

    def _on_edge(self, first: int, second: int, known: Array) -> Iterator[RestPoint]:
        def mixes(frequency: Array) -> Array:
            return np.asarray(
                np.outer(1 - frequency, VERTICES[first]) + np.outer(frequency, VERTICES[second])
            )

        def excess(frequency: Array, _: object = None) -> Array:
            payoffs = self.payoffs(mixes(frequency)) if len(frequency) else np.zeros((0, 3))
            return np.asarray(payoffs[:, second] - payoffs[:, first])

        nodes, lines = chebyshev.nodes(len(known)), []
        flat = np.abs(known) < self.tie
        if (flat[:-2] & flat[1:-1] & flat[2:]).any():
            nearness = (self.tie - np.abs(known))[:, None]
            (stretches,) = positive_stretches(
                lambda x, _: self.tie - np.abs(excess(x)), nodes, nearness, 1e-6
            )
            lines = [(low, high) for low, high in stretches if high - low > 1e-3]
        yield from (self._line(mixes(np.array(line))) for line in lines)

        # A tie at a node says nothing of the sign there.
        nodes, known = nodes[~flat | _isolated(flat)], known[~flat | _isolated(flat)]
        if len(nodes) < 2:
            return
        for stretch in positive_stretches(excess, nodes, known[:, None], 1e-4)[0]:
            for frequency, falls in zip(stretch, (False, True), strict=True):
                on_line = any(low - 1e-3 <= frequency <= high + 1e-3 for low, high in lines)
                if nodes[0] < frequency < nodes[-1] and not on_line:
                    x = mixes(np.array([frequency]))[0]
                    rest = self._polished(x, reach=1e-3)
                    yield self._classified(rest, "edge") if rest else _jump(x, attracts=falls)

    def _inside(self) -> list[RestPoint]:
        points: list[RestPoint] = []
        for seed in _seeds(self.table, max(self.series.error, self.tie)):
            if any(p.location == "line" and p.distance(seed[:, None])[0] < 0.03 for p in points):
                continue
            rest = self._polished(seed, reach=0.2)
            if rest and all(p.distance(rest.x[:, None])[0] > _SAME for p in points):
                points.append(self._line_through(rest) or self._classified(rest, "interior"))
        return points

    def _line_through(self, rest: Rest) -> RestPoint | None:
        _, sizes, directions = np.linalg.svd(rest.slopes)
        if sizes[1] > 1e-6 * sizes[0]:
            return None
        along = np.append(directions[1], -directions[1].sum())
        with np.errstate(divide="ignore"):
            to_edges = -rest.x / along
        ends = rest.x + np.outer([to_edges[to_edges < 0].max(), to_edges[to_edges > 0].min()], along)
        ends = np.where(ends < 1e-9, 0.0, ends)
        if np.abs(self._differences(_along(ends))).max() < 1e-5 * self.scale:
            return self._line(ends[np.argsort(ends[:, 0])])
        self.curved = True
        return None

    def _line(self, ends: Array) -> RestPoint:
        point = self._classified(self._rest(ends.mean(axis=0)), "line")
        eigenvalues = point.eigenvalues.copy()
        eigenvalues[np.abs(eigenvalues).argmin()] = 0
        return point._replace(kind=kind_of(*eigenvalues.real), eigenvalues=eigenvalues, ends=ends)

    def _rest(self, x: Array) -> Rest:
        """The growth rates at x, and their slopes by central differences."""
        *others, last = np.flatnonzero(x)
        nudge = min(_NUDGE, x[x > 0].min() / 2)
        steps = nudge * (VERTICES[others] - VERTICES[last])
        here, *around = self.payoffs(np.vstack([x, x + steps, x - steps]))
        above, below = np.reshape(around, (2, len(others), 3))
        change = (above - below) / (2 * nudge)
        return Rest(x, here - here @ x, (change[:, others] - change[:, [last]]).T)

    def _polished(self, start: Array, reach: float) -> Rest | None:
        """The rest point near `start`, by Newton's method among the types present, or None."""
        *others, last = np.flatnonzero(start)
        x = start
        for _ in range(_NEWTON_STEPS):
            rest = self._rest(x)
            excess = rest.growth[others] - rest.growth[last]
            step = np.linalg.lstsq(rest.slopes, -excess, rcond=1e-6)[0] @ (VERTICES[others] - VERTICES[last])
            x = x + step
            if x[start > 0].min() < 1e-9 or np.abs(x - start).max() > reach:
                return None
            if np.abs(excess).max() < self.at_rest and np.abs(step).max() < _SAME / 10:
                return rest._replace(x=x)
        return None

    def _classified(self, rest: Rest, location: str) -> RestPoint:
        """The rest point with its eigenvalues: each absent type's fitness, and a block for the others."""
        frequencies = rest.x[rest.x > 0][:-1]
        block = (np.diag(frequencies) - np.outer(frequencies, frequencies)) @ rest.slopes
        eigenvalues = np.concatenate([rest.growth[rest.x == 0], np.linalg.eigvals(block)]).astype(complex)
        eigenvalues.real[np.abs(eigenvalues.real) < self.tie] = 0
        eigenvalues = np.sort_complex(eigenvalues)[::-1]
        return RestPoint(rest.x, location, kind_of(*eigenvalues.real), eigenvalues, np.array([rest.x] * 2))


def _isolated(flat: Array) -> Array:
    """Which ties lie alone between two other nodes, and so are ordinary zeros."""
    return np.pad(flat[1:-1] & ~flat[:-2] & ~flat[2:], 1)


def _along(ends: Array) -> Array:
    return np.asarray((1 - _ALONG) * ends[0] + _ALONG * ends[1])


def _jump(x: Array, attracts: bool) -> RestPoint:
    eigenvalues = np.full(2, -np.inf if attracts else np.inf, complex)
    return RestPoint(x, JUMP, "stable" if attracts else "unstable", eigenvalues, np.array([x, x]))


def _seeds(table: Array, error: float) -> Iterator[Array]:
    """Initial guesses for Newton's method, from each patch where both payoff differences could be 0."""
    from scipy.ndimage import label

    inner = slice(1, -1), slice(1, -1)
    along_sides = [np.gradient(table, axis=side) for side in (0, 1)]
    slopes = np.stack(along_sides, axis=-1)[inner]  # by node, lead and side
    differences, mixes = table[inner][..., None], chebyshev.grid(table.shape)[inner]
    # Levenberg's step to the zero, in nodes. It ignores a slope that the error could account for.
    square = slopes.swapaxes(-1, -2) @ slopes
    damping = (error**2 / 100 + 1e-12 * np.trace(square, axis1=-2, axis2=-1))[..., None, None] * np.eye(2)
    step = np.linalg.solve(square + damping, -slopes.swapaxes(-1, -2) @ differences)
    left = np.abs(differences + slopes @ step).max(axis=(-1, -2))
    length = np.abs(step).max(axis=(-1, -2))
    # Along an edge of rest points the differences are small, but have no zero inside.
    crosses = (np.abs(differences[..., 0]) <= np.abs(slopes).sum(axis=-1)).all(axis=-1)
    patches, count = label((length < 1) & (left < 3 * error) & crosses, np.ones((3, 3)))
    for number in range(1, count + 1):
        patch = mixes[patches == number]
        yield patch[length[patches == number].argmin()]
        if len(patch) > 12:
            yield from patch[[0, -1]]
