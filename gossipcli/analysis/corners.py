"""Payoffs within one individual of a vertex of the simplex, where an invader is one individual among N.

The equations of such a theory go on to fractions of an individual, and there they can turn selection round:
half a slanderer may shrink where a whole one invades. In such a corner, whole individuals decide.
"""

from functools import cached_property

import numpy as np

from ..numerics.arrays import Array, take
from ..theories.theory import Problem
from . import outcomes

_FRACTIONS = np.array([0.1, 0.4, 0.7, 1.0])  # of an individual, at which the sign of selection is checked


class Corners:
    """The payoffs that the replicator dynamics follow, for each point of a problem."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.N = problem, problem.model.population.N

    def payoffs(self, points: Array, mixes: Array) -> Array:
        """The payoffs by composition and type. `points` gives the point that each composition belongs to."""
        found = _payoffs(self.problem, points, mixes)
        if not self.problem.theory.one_invader:
            return found
        residents = mixes.argmax(axis=1)
        individuals = self.N[points] * (1 - mixes.max(axis=1))  # who are not residents
        rows = np.flatnonzero(individuals < 1)
        if len(rows):
            rows = rows[self._misleading[points[rows], residents[rows]].any(axis=1)]
        if len(rows):
            points, residents = points[rows], residents[rows]
            # Blend the invasion fitness at the vertex with the advantage one individual away from it.
            weight = individuals[rows, None]
            on_rim = self._advantages_on_rim(points, residents, mixes[rows])
            blended = (1 - weight) * self._advantages[-1, points, residents] + weight * on_rim
            mended = found[rows, residents, None] + blended
            found[rows] = np.where(self._misleading[points, residents], mended, found[rows])
        return found

    def _advantages_on_rim(self, points: Array, residents: Array, mixes: Array) -> Array:
        """How much more each type earns than the residents, once the invaders add up to one individual."""
        vertices = np.eye(mixes.shape[1])[residents]
        invaders = mixes * (1 - vertices)
        invaders /= np.maximum(invaders.sum(axis=1, keepdims=True), 1e-300) * self.N[points, None]
        on_rim = invaders + vertices * (1 - invaders.sum(axis=1, keepdims=True))
        payoffs = _payoffs(self.problem, points, on_rim)
        return np.asarray(payoffs - payoffs[np.arange(len(points)), residents, None])

    @cached_property
    def _misleading(self) -> Array:
        """By point, resident and invader: whether part of an invader fares differently from a whole one."""
        tie = (outcomes.ties(self.problem) * (1 + self.problem.model.game.bc))[:, None, None]
        signs = np.sign(self._advantages) * (np.abs(self._advantages) > tie)
        return np.asarray((signs != signs[-1]).any(axis=0))

    @cached_property
    def _advantages(self) -> Array:
        """How much more an invader earns than the residents, by its amount, point, resident and invader.

        The amounts are a vanishing frequency and then `_FRACTIONS`, so the last is the invasion fitness.
        """
        size, types = self.problem.shape
        one = np.eye(types)
        found = np.zeros((1 + len(_FRACTIONS), size, types, types))

        alone = _payoffs(self.problem, np.repeat(np.arange(size), types), np.tile(one, (size, 1)))
        alone = alone.reshape(size, types, types)
        found[0] = alone - np.diagonal(alone, axis1=1, axis2=2)[..., None]

        amount, point, resident, invader = np.nonzero(np.broadcast_to(1 - one, found[1:].shape))
        frequency = _FRACTIONS[amount] / self.N[point]
        mixes = one[resident] + frequency[:, None] * (one[invader] - one[resident])
        payoffs, rows = _payoffs(self.problem.asking(absent_too=False), point, mixes), np.arange(len(point))
        found[1 + amount, point, resident, invader] = payoffs[rows, invader] - payoffs[rows, resident]
        return found


def _payoffs(problem: Problem, points: Array, mixes: Array) -> Array:
    some = take(problem, points)
    return outcomes.payoffs(some, some.solve(mixes))
