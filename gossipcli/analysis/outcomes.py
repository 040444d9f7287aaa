"""From any theory's reputations to payoffs and diagnostics, at any composition."""

import numpy as np

from ..numerics.arrays import Array
from ..spec.evolution import without_self_play
from ..theories.theory import Problem, Reputations

Diagnostics = dict[str, Array]  # by each one's key, a number for each point
# The theories put a vanishing ua in place of 0. It leaves less than this in a probability or a fitness.
TRACE = 1e-6


def diagnostics(problem: Problem, mix: Array, found: Reputations) -> Diagnostics:
    return {
        diagnostic.key: check(problem, mix, found) for diagnostic, check in problem.theory.diagnostics.items()
    }


def games(problem: Problem, found: Reputations, N: int | None = None) -> tuple[Array, Array]:
    """How often each type receives cooperation and gives it, in the games that count towards its payoff.

    `N` is the number of individuals, where the theory itself is that of a large population.
    """
    self_play = problem.model.evolution.self_play[:, None]
    if self_play.all():
        return found.received, found.given
    size = N or problem.model.population.N[:, None]
    received, given = (
        np.where(self_play, rate, without_self_play(rate, found.with_itself, size))
        for rate in (found.received, found.given)
    )
    return received, given


def payoffs(problem: Problem, found: Reputations, N: int | None = None) -> Array:
    """The mean payoff per co-player, by point and type. `N` is as for `games`."""
    received, given = games(problem, found, N)
    return np.asarray(problem.model.game.bc[:, None] * received - given - spent(problem, found.cost))


def spent(problem: Problem, cost: Array | None) -> Array | float:
    """The cost of one gossip period. Gossip that costs nothing stays free, even if it is endless."""
    if cost is None:
        return 0.0
    return np.asarray(np.where(np.abs(cost) > 1e-13, problem.model.transmission.amount[:, None], 0.0) * cost)


def ties(problem: Problem) -> Array:
    """For each point, the least difference of payoffs that can be told from none, for b + c = 1."""
    return np.where(problem.model.lacks_errors, TRACE, problem.theory.tie)


def mean(mix: Array, values: Array) -> Array:
    return np.asarray((mix * values).sum(axis=1))
