"""Reputations without an image matrix, for `method: counts`. R is the fraction who view someone as good.

Under a second-order norm, the probability of a good assessment is linear in the observer's view of the
recipient, the donor's action, and their product. Averaged over recipients, it depends only on the donor's
strategy and on the population means of R and R².

`approval[s]` has the mean and variance of the probability that one who acted on strategy s is assessed
as good. docs/numerics.md describes the method.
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
    """The first four moments of a reputation R, from E[R] to E[R⁴]."""

    first: float
    second: float
    third: float
    fourth: float


@inline
def powers_of(plan: Plan, p: float, variance: float) -> Powers:
    """The moments of R after gossip, from the mean and variance of the probability of a good assessment."""
    T = plan.moments
    two, three, four = p * p + variance, p * (p * p + 3 * variance), p * p * (p * p + 6 * variance)
    return Powers(
        T[1, 0] + T[1, 1] * p,
        T[2, 0] + T[2, 1] * p + T[2, 2] * two,
        T[3, 0] + T[3, 1] * p + T[3, 2] * two + T[3, 3] * three,
        T[4, 0] + T[4, 1] * p + T[4, 2] * two + T[4, 3] * three + T[4, 4] * four,
    )


@step
def draw_reputation(plan: Plan, p: float, variance: float, source_bias: float, rng: Array) -> float:
    """Draw one individual's R after gossip. `source_bias` is how much more lenient the source is."""
    if variance > 0 and 0 < p < 1:
        p += _one_of_two(p, variance, rng)
    if plan.by_source:
        by_source = 1.0 * (uniform(rng) < p + source_bias)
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
def next_means(plan: Plan, approval: Array, mean: float, square: float, leniency: float) -> float:
    """Set the next mean probabilities from the means of R and R², and the extra fraction DISC views as good.

    Returns how much likelier a discriminator is to assess itself as good than others are to.
    """
    terms, executed = plan.terms, 1 - plan.ue
    defects = terms.baseline + terms.if_good * mean
    for_cooperation = executed * (terms.if_cooperated + terms.if_both * mean)
    disc = defects + executed * (terms.if_cooperated * mean + terms.if_both * square)
    disc += leniency * for_cooperation
    approval[ALLC, MEAN] = min(max(defects + for_cooperation, 0.0), 1.0)
    approval[ALLD, MEAN] = min(max(defects, 0.0), 1.0)
    approval[DISC, MEAN] = min(max(disc, 0.0), 1.0)
    return defects + executed * (terms.if_cooperated + terms.if_both) * mean - disc


@inline
def next_variances(plan: Plan, approval: Array, R: Powers, self_regard: float) -> None:
    """Set the next variances: that of a donor's actions, less that from observers' differing views."""
    terms, executed, N = plan.terms, 1 - plan.ue, plan.N
    good, cooperated, both = terms.if_good, terms.if_cooperated, terms.if_both

    # The square of what one cooperative action adds to an assessment, times 1, R and R².
    worth = cooperated**2 + 2 * cooperated * both * R.first + both**2 * R.second
    worth_R = cooperated**2 * R.first + 2 * cooperated * both * R.second + both**2 * R.third
    worth_R2 = cooperated**2 * R.second + 2 * cooperated * both * R.third + both**2 * R.fourth

    per_pair = 1 / (N * (N - 1.0))
    by_views = good**2 * (R.first - R.second)
    with_cooperation = executed * (2 * good * both + both**2)
    unlike_on_allc = by_views + with_cooperation * (R.first - R.second)
    unlike_on_disc = by_views + with_cooperation * (R.second - R.third) + self_regard**2
    approval[ALLC, VARIANCE] = executed * plan.ue * worth / N - unlike_on_allc * per_pair
    approval[ALLD, VARIANCE] = -by_views * per_pair
    approval[DISC, VARIANCE] = executed * (worth_R - executed * worth_R2) / N - unlike_on_disc * per_pair
