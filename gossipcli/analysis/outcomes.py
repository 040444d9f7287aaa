"""From any theory's standing to payoffs and doubts, at any mix."""

from typing import NamedTuple

import numpy as np

from ..numerics.arrays import Array
from ..theories.theory import Problem, Reputations

Diagnostics = dict[str, Array]  # by each one's key, a number for each point
# The theories put a vanishing ua in place of 0. It leaves less than this in a share or a growth rate.
TRACE = 1e-6


def diagnostics(problem: Problem, mix: Array, found: Reputations) -> Diagnostics:
    return {
        diagnostic.key: check(problem, mix, found) for diagnostic, check in problem.theory.diagnostics.items()
    }


def payoffs(problem: Problem, found: Reputations) -> Array:
    """Per co-player, by point and type."""
    return np.asarray(
        problem.model.game.bc[:, None] * found.received - found.given - spent(problem, found.cost)
    )


def spent(problem: Problem, cost: Array | None) -> Array | float:
    """On a period of gossip. What costs nothing stays free, even if it is endless."""
    if cost is None:
        return 0.0
    return np.asarray(np.where(np.abs(cost) > 1e-13, problem.model.transmission.amount[:, None], 0.0) * cost)


def ties(problem: Problem) -> Array:
    """For each point, the least difference of payoffs that can be told from none, for b + c = 1."""
    return np.where(problem.model.game.ua == 0, TRACE, problem.theory.tie)


def mean(mix: Array, values: Array) -> Array:
    return np.asarray((mix * values).sum(axis=1))


class Equilibrium(NamedTuple):
    """As the paper's, with `r`, `payoff` and `df` by point and type."""

    r: Array
    r_mean: Array
    r_after: Array
    g2: Array
    b2: Array
    d2: Array
    agreement: Array
    payoff: Array
    cooperation: Array
    df: Array


def equilibrium(problem: Problem, mix: Array, found: Reputations) -> Equilibrium:
    after, payoff = mean(mix, found.after), payoffs(problem, found)
    return Equilibrium(
        r=found.before,
        r_mean=mean(mix, found.before),
        r_after=after,
        g2=after - found.d2,
        b2=1 - after - found.d2,
        d2=found.d2,
        agreement=1 - 2 * found.d2,
        payoff=payoff,
        cooperation=mean(mix, found.given),
        df=mix * (payoff - mean(mix, payoff)[:, None]) + 0.0,
    )
