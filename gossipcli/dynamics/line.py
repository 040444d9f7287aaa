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


def _mixes(share: Array) -> Array:
    """The compositions in which the second type has these frequencies."""
    return np.column_stack([1 - share, share])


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
        self.shares = np.array([0.0, *zeros, 1.0])
        self.points = [self._point(share) for share in self.shares]
        self.rises = self._difference((self.shares[:-1] + self.shares[1:]) / 2) > 0  # between each two
        if self.neutral:
            self.points.append(RestPoint(np.full(2, 0.5), "line", "neutral", _only(0), np.eye(2)))

    def destinations(self, starts: Array) -> tuple[Array, Array]:
        share = starts[1]
        if self.neutral:
            return np.full(len(share), len(self.points) - 1), starts
        stretch = np.minimum(np.searchsorted(self.shares, share, "right") - 1, len(self.rises) - 1)
        at_rest = np.isin(share, self.shares)
        fate = np.where(at_rest, np.searchsorted(self.shares, share), stretch + self.rises[stretch])
        jumps = np.array([point.location == JUMP for point in self.points])[fate]
        return np.where(jumps, UNSETTLED, fate), np.where(jumps, np.nan, _mixes(self.shares[fate]).T)

    def basins(self) -> Basins:
        if self.neutral:
            return Basins(np.array([0.0, 0.0, 1.0]), 0.0, _mixes((np.arange(64) + 0.5) / 64))
        fates = np.arange(len(self.rises)) + self.rises
        shares = np.bincount(fates, np.diff(self.shares), len(self.points))
        jumps = [point.location == JUMP for point in self.points]
        return Basins(shares, float(shares[jumps].sum()), np.zeros((0, 2)))

    def _difference(self, share: Array) -> Array:
        payoffs = self.payoffs(_mixes(share)) if len(share) else np.zeros((0, 2))
        return np.asarray(payoffs[:, 1] - payoffs[:, 0])

    def _point(self, share: float) -> RestPoint:
        nudge = min(_NUDGE, share / 2, (1 - share) / 2)
        below, here, above = self._difference(share + nudge * np.array([-1, 0, 1]))
        if nudge:
            location = "edge" if abs(here) < 1e-6 * self.scale else JUMP
            rate = share * (1 - share) * (above - below) / (2 * nudge)
        else:
            location, rate = "vertex", -here if share else here
        rate = rate if abs(rate) > self.tie else 0.0
        x = np.array([1 - share, share])
        return RestPoint(x, location, kind_of(rate, rate), _only(rate), np.array([x, x]))


def _only(eigenvalue: float) -> Array:
    return np.array([eigenvalue, np.nan], complex)
