"""The replicator dynamics of two types, which move along a line."""

import numpy as np

from ..numerics import chebyshev
from ..numerics.arrays import Array
from ..numerics.stretches import positive_stretches
from .basins import UNSETTLED, Basins
from .rest_points import JUMP, RestPoint, kind_of
from .surface import Payoffs

_NODES = 129
_NUDGE = 1e-5


def _mixes(frequency: Array) -> Array:
    """The compositions in which the second type has these frequencies."""
    return np.column_stack([1 - frequency, frequency])


class Line:
    """The phase portrait of two types. `scale` is b + c, and payoffs closer than `tie` are equal."""

    def __init__(self, payoffs: Payoffs, scale: float, tie: float) -> None:
        self.payoffs, self.scale, self.tie = payoffs, scale, tie
        nodes = chebyshev.nodes(_NODES)
        difference = self._difference(nodes)
        told = np.abs(difference) > tie
        self.neutral = told.sum() < 2
        zeros = []
        if not self.neutral:
            nodes = nodes[told]
            (stretches,) = positive_stretches(lambda x, _: self._difference(x), nodes, difference[told, None])
            zeros = [end for stretch in stretches for end in stretch if nodes[0] < end < nodes[-1]]
        self.frequencies = np.array([0.0, *zeros, 1.0])
        self.points = [self._point(frequency) for frequency in self.frequencies]
        midpoints = (self.frequencies[:-1] + self.frequencies[1:]) / 2
        self.rises = self._difference(midpoints) > 0  # between each two rest points
        if self.neutral:
            self.points.append(RestPoint(np.full(2, 0.5), "line", "neutral", _only(0), np.eye(2)))

    def destinations(self, initial: Array) -> tuple[Array, Array]:
        frequency = initial[1]
        if self.neutral:
            return np.full(len(frequency), len(self.points) - 1), initial
        stretch = np.minimum(np.searchsorted(self.frequencies, frequency, "right") - 1, len(self.rises) - 1)
        at_rest = np.isin(frequency, self.frequencies)
        fate = np.where(at_rest, np.searchsorted(self.frequencies, frequency), stretch + self.rises[stretch])
        jumps = np.array([point.location == JUMP for point in self.points])[fate]
        return np.where(jumps, UNSETTLED, fate), np.where(jumps, np.nan, _mixes(self.frequencies[fate]).T)

    def basins(self) -> Basins:
        if self.neutral:
            return Basins(np.array([0.0, 0.0, 1.0]), 0.0, _mixes((np.arange(64) + 0.5) / 64))
        fates = np.arange(len(self.rises)) + self.rises
        sizes = np.bincount(fates, np.diff(self.frequencies), len(self.points))
        jumps = [point.location == JUMP for point in self.points]
        return Basins(sizes, float(sizes[jumps].sum()), np.zeros((0, 2)))

    def _difference(self, frequency: Array) -> Array:
        payoffs = self.payoffs(_mixes(frequency)) if len(frequency) else np.zeros((0, 2))
        return np.asarray(payoffs[:, 1] - payoffs[:, 0])

    def _point(self, frequency: float) -> RestPoint:
        nudge = min(_NUDGE, frequency / 2, (1 - frequency) / 2)
        below, here, above = self._difference(frequency + nudge * np.array([-1, 0, 1]))
        if nudge:
            location = "edge" if abs(here) < 1e-6 * self.scale else JUMP
            rate = frequency * (1 - frequency) * (above - below) / (2 * nudge)
        else:
            location, rate = "vertex", -here if frequency else here
        rate = rate if abs(rate) > self.tie else 0.0
        x = np.array([1 - frequency, frequency])
        return RestPoint(x, location, kind_of(rate, rate), _only(rate), np.array([x, x]))


def _only(eigenvalue: float) -> Array:
    return np.array([eigenvalue, np.nan], complex)
