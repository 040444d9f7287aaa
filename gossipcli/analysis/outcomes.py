"""From any theory's standing to payoffs and doubts, at any mix."""

from typing import NamedTuple

import numpy as np

from ..model.arrays import Array
from ..theories.theory import Case, Standing

Doubts = dict[str, Array]  # by each one's key, a number for each point
# The theories put a vanishing ua in place of 0. It leaves less than this in a share or a growth rate.
TRACE = 1e-6


def standing(case: Case, mix: Array) -> Standing:
    return case.theory.standing(case, mix)


def doubts(case: Case, mix: Array, found: Standing) -> Doubts:
    return {doubt.key: check(case, mix, found) for doubt, check in case.theory.doubts.items()}


def payoffs(case: Case, found: Standing) -> Array:
    """Per co-player, by point and type."""
    return np.asarray(case.game.bc[:, None] * found.received - found.given - spent(case, found.cost))


def spent(case: Case, cost: Array | None) -> Array | float:
    """On a period of gossip. What costs nothing stays free, even if it is endless."""
    if cost is None:
        return 0.0
    return np.asarray(np.where(np.abs(cost) > 1e-13, case.amount[:, None], 0.0) * cost)


def ties(case: Case) -> Array:
    """For each point, the least difference of payoffs that can be told from none, for b + c = 1."""
    return np.where(case.game.ua == 0, TRACE, case.theory.tie)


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


def equilibrium(case: Case, mix: Array, found: Standing) -> Equilibrium:
    after, payoff = mean(mix, found.after), payoffs(case, found)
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
