"""Payoffs within one individual of a vertex of the simplex, where an invader is one individual among N.

The equations of such a theory go on to fractions of an individual, and there they can turn selection round:
half a slanderer may shrink where a whole one invades. In such a corner, whole individuals decide.
"""

from functools import cached_property

import numpy as np

from ..model.arrays import Array, take
from . import answers
from .theory import Case

_FRACTIONS = np.array([0.1, 0.4, 0.7])  # of an individual, at which the sign of selection is checked


class Corners:
    """The payoffs that the replicator dynamics follow, for each point of a case."""

    def __init__(self, case: Case) -> None:
        self.case = case

    def payoffs(self, points: Array, mixes: Array) -> Array:
        """By mix and type. `points` gives the point of the case that each mix belongs to."""
        residents = mixes.argmax(axis=1)
        invaders = self.case.N[points] * (1 - mixes.max(axis=1)) if self.case.theory.one_invader else np.inf
        rows = np.flatnonzero(invaders < 1)
        if len(rows):
            rows = rows[self._misleading[points[rows], residents[rows]]]
        if not len(rows):
            return _payoffs(self.case, points, mixes)

        # Blend the invasion fitnesses at the vertex with the payoffs on the rim, one individual away.
        fraction = np.asarray(invaders)[rows, None]
        vertices = np.eye(mixes.shape[1])[residents[rows]]
        others = mixes[rows] * (1 - vertices)
        others /= np.maximum(others.sum(axis=1, keepdims=True), 1e-300) * self.case.N[points[rows], None]
        on_rim = mixes.copy()
        on_rim[rows] = others + vertices * (1 - others.sum(axis=1, keepdims=True))
        found = _payoffs(self.case, points, on_rim)
        at_vertex = found[rows, residents[rows], None] + self._fitness[points[rows], residents[rows]]
        found[rows] = (1 - fraction) * at_vertex + fraction * found[rows]
        return found

    @cached_property
    def _fitness(self) -> Array:
        """The invasion fitness of one individual, by point, resident and invader."""
        return self._advantages(1.0)

    @cached_property
    def _misleading(self) -> Array:
        """By point and resident: whether a fraction of some invader has another fate than a whole one."""
        tie = (answers.ties(self.case) * (1 + self.case.game.bc))[:, None, None]

        def signs(advantages: Array) -> Array:
            return np.asarray(np.sign(advantages) * (np.abs(advantages) > tie))

        differs = [signs(self._advantages(part)) != signs(self._fitness) for part in (0.0, *_FRACTIONS)]
        return np.asarray(np.any(differs, axis=(0, 3)))

    def _advantages(self, individuals: float) -> Array:
        """By point, resident and invader: how much more an invader earns, if it has so many individuals."""
        size, types = self.case.rules.shape
        point, resident, invader = np.nonzero(np.broadcast_to(1 - np.eye(types), (size, types, types)))
        one = np.eye(types)
        share = individuals / self.case.N[point, None]
        mixes = one[resident] + share * (one[invader] - one[resident])
        if individuals:
            payoffs = _payoffs(self.case._replace(absent_too=False), point, mixes)
        else:  # one solve at a vertex serves all its invaders
            each = slice(None, None, types - 1)
            payoffs = np.repeat(_payoffs(self.case, point[each], mixes[each]), types - 1, axis=0)
        found, rows = np.zeros((size, types, types)), np.arange(len(point))
        found[point, resident, invader] = payoffs[rows, invader] - payoffs[rows, resident]
        return found


def _payoffs(case: Case, points: Array, mixes: Array) -> Array:
    some = take(case, points)
    return answers.payoffs(some, answers.standing(some, mixes))
