"""Views without a matrix, for `counts`: one person's share R of good views, and everyone's sums.

`chances[s]` has the chance of a good verdict on someone who acted on the strategy s, and its variance.
"""

import math
from typing import NamedTuple

from ...numerics.arrays import Array
from ...numerics.compiler import inline, step
from ..stream import beta, from_table, quick_binomial, uniform
from .plan import Plan

ALLC, ALLD, DISC = range(3)
MEAN, VARIANCE = range(2)


class Powers(NamedTuple):
    """Means of R to R⁴."""

    first: float
    second: float
    third: float
    fourth: float


@inline
def powers_of(plan: Plan, p: float, variance: float) -> Powers:
    """After gossip, of someone whose own chance of a good verdict has this mean and variance."""
    T = plan.moments
    two, three, four = p * p + variance, p * (p * p + 3 * variance), p * p * (p * p + 6 * variance)
    return Powers(
        T[1, 0] + T[1, 1] * p,
        T[2, 0] + T[2, 1] * p + T[2, 2] * two,
        T[3, 0] + T[3, 1] * p + T[3, 2] * two + T[3, 3] * three,
        T[4, 0] + T[4, 1] * p + T[4, 2] * two + T[4, 3] * three + T[4, 4] * four,
    )


@step
def one_share(plan: Plan, p: float, variance: float, swing: float, rng: Array) -> float:
    """One person's R after gossip. `swing` is how much kinder than others this period's source is."""
    if variance > 0 and 0 < p < 1:
        p += _one_of_two(p, variance, rng)
    if plan.by_source:
        by_source = 1.0 * (uniform(rng) < p + swing)
        others = quick_binomial(rng, plan.N - 1.0, plan.consult * by_source + (1 - plan.consult) * p)
        return (by_source + others) / plan.N
    founders = float(plan.fewest_founders + from_table(rng, plan.founders))
    good = quick_binomial(rng, founders, p)
    later = beta(rng, good + plan.good_balls, founders - good + plan.bad_balls)
    return (good + quick_binomial(rng, plan.N - founders, later)) / plan.N


@inline
def _one_of_two(p: float, variance: float, rng: Array) -> float:
    """A step with the mean 0 and this variance, which keeps p between 0 and 1."""
    near = min(math.sqrt(variance), p, 1 - p)
    far = min(variance / near, max(p, 1 - p))
    up, down = (near, far) if p > 0.5 else (far, near)
    return up if uniform(rng) * (up + down) < down else -down


@inline
def judge(plan: Plan, chances: Array, mean: float, square: float, leaning: float) -> float:
    """The next chances, from everyone's mean R and R². `leaning` is the extra share whom DISC thinks good.

    Gives how much likelier a discriminator is to approve of itself than others are.
    """
    verdict, works = plan.verdict, 1 - plan.ue
    refuses = verdict.anyway + verdict.if_seen * mean
    for_help = works * (verdict.if_helped + verdict.if_both * mean)
    disc = refuses + works * (verdict.if_helped * mean + verdict.if_both * square) + leaning * for_help
    chances[ALLC, MEAN] = min(max(refuses + for_help, 0.0), 1.0)
    chances[ALLD, MEAN] = min(max(refuses, 0.0), 1.0)
    chances[DISC, MEAN] = min(max(disc, 0.0), 1.0)
    return refuses + works * (verdict.if_helped + verdict.if_both) * mean - disc


@inline
def scatter(plan: Plan, chances: Array, R: Powers, self_regard: float) -> None:
    """The next variances: from whom a donor happened to help, less the observers' own unlike views."""
    verdict, works, N = plan.verdict, 1 - plan.ue, plan.N
    seen, helped, both = verdict.if_seen, verdict.if_helped, verdict.if_both

    # The square of what one act of help adds to a verdict, times 1, R and R².
    worth = helped**2 + 2 * helped * both * R.first + both**2 * R.second
    worth_R = helped**2 * R.first + 2 * helped * both * R.second + both**2 * R.third
    worth_R2 = helped**2 * R.second + 2 * helped * both * R.third + both**2 * R.fourth

    per_pair = 1 / (N * (N - 1.0))
    by_views = seen**2 * (R.first - R.second)
    with_help = works * (2 * seen * both + both**2)
    unlike_on_allc = by_views + with_help * (R.first - R.second)
    unlike_on_disc = by_views + with_help * (R.second - R.third) + self_regard**2
    chances[ALLC, VARIANCE] = works * plan.ue * worth / N - unlike_on_allc * per_pair
    chances[ALLD, VARIANCE] = -by_views * per_pair
    chances[DISC, VARIANCE] = works * (worth_R - works * worth_R2) / N - unlike_on_disc * per_pair
