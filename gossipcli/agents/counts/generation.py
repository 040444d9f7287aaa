"""`method: counts`, an approximation to the agents whose generation costs the same at any N.

Only the two people of the Fermi update are drawn in full. The others' ΣR and ΣR² come from a normal law.
docs/counts.md derives it, and says what it drops.
"""

import math
from typing import NamedTuple

import numpy as np

from ...numerics.arrays import Array
from ...numerics.compiler import entry, inline, step
from ..evolution import AGREEMENT, COOPERATION, R_AFTER
from ..stream import anyone, quick_binomial, two_normals, uniform
from .plan import Plan
from .views import ALLC, ALLD, DISC, MEAN, VARIANCE, Powers, judge, one_share, powers_of, scatter

_REPUTATIONS, _PAYOFFS = 3, 6  # where each begins in a line of the log: see `evolution.logged`
_NOBODY = -1

# Places in Memory.numbers
_SELF_REGARD = 0  # how much likelier a discriminator is to approve of itself than others are
_LEANING = 1  # how many more people a discriminator thinks good than the mean observer does
_PASSED_ON = 2  # the share of that leaning which colours its next verdicts
_SWING = 3  # the variance, among observers, of the share whom they think good
_UNTIL_MUTANT = 4  # people


class Memory(NamedTuple):
    """All that one generation hands to the next."""

    heads: Array  # by the strategy now, and by the one last acted on, whose reputation a person has
    chances: Array  # see count_views
    after: Array  # each strategy's expected R
    numbers: Array


class _Sums(NamedTuple):
    mean: float  # of R over everyone, as drawn
    square: float
    expected: Powers


class _Person(NamedTuple):
    strategy: int
    acted: int
    R: float


def allocate() -> Memory:
    return Memory(
        heads=np.zeros((3, 3), np.int64), chances=np.zeros((3, 2)), after=np.zeros(3), numbers=np.zeros(5)
    )


@entry
def generations(
    plan: Plan, memory: Memory, rng: Array, halt: Array, log: Array, counts: Array, burn_in: int, evolve: bool
) -> int:
    """As in `engines`."""
    return _generations(plan, memory, rng, halt, log, counts, burn_in, evolve)


@step
def _generations(
    plan: Plan, memory: Memory, rng: Array, halt: Array, log: Array, counts: Array, burn_in: int, evolve: bool
) -> int:
    if len(counts):
        _begin(plan, memory, counts, log[0], rng)
    for g in range(1 - burn_in, len(log)):
        selects = evolve and g > 0
        has_fixed = max(_count(memory, ALLC), _count(memory, ALLD), _count(memory, DISC)) == plan.N
        if halt[0] or (selects and has_fixed and plan.mutation == 0):
            return g - 1
        _generation(plan, memory, log[max(g, 0)], selects, not evolve, rng)
    return len(log) - 1


@inline
def _begin(plan: Plan, memory: Memory, counts: Array, line: Array, rng: Array) -> None:
    views, verdict = plan.first_views, plan.verdict
    for place in range(len(memory.numbers)):
        memory.numbers[place] = 0
    judge(plan, memory.chances, views, views**2, 0.0)
    for s in range(3):
        for acted in range(3):
            memory.heads[s, acted] = counts[s] * (s == acted)
        if not plan.acts_follow:
            memory.chances[s, MEAN] = (
                verdict.anyway + (verdict.if_seen + verdict.if_helped) / 2 + verdict.if_both / 4
            )
        memory.chances[s, VARIANCE] = 0
        line[s] = counts[s]
    line[COOPERATION] = math.nan
    memory.numbers[_UNTIL_MUTANT] = _people_before_a_mutant(plan, rng)


@inline
def _count(memory: Memory, strategy: int) -> int:
    return memory.heads[strategy, 0] + memory.heads[strategy, 1] + memory.heads[strategy, 2]  # type: ignore[no-any-return]


@inline
def _generation(plan: Plan, memory: Memory, line: Array, selects: bool, measures: bool, rng: Array) -> None:
    N, numbers = plan.N, memory.numbers
    swing = math.sqrt(max(numbers[_SWING], 0.0)) * two_normals(rng)[0] if plan.by_source else 0.0
    learner, model = _pair(plan, memory, swing, rng) if selects else (_nobody(), _nobody())
    sums = _everyone(plan, memory, learner, model, swing, rng)

    # After short gossip a discriminator's approval of itself may survive, and it then leans kindly on all.
    allc, disc = _count(memory, ALLC), _count(memory, DISC)
    self_approval = plan.own_weight * numbers[_SELF_REGARD] * (N - disc) / (N - 1)
    numbers[_LEANING] = self_approval + plan.own_weight * numbers[_PASSED_ON] * numbers[_LEANING]
    line[COOPERATION] = (1 - plan.ue) * (allc + disc * (sums.mean + numbers[_LEANING] / N)) / N
    if measures:
        _measure(plan, memory, sums, self_approval, line)

    copies = False
    if learner.strategy != model.strategy:
        own, own_variance = _earnings(plan, memory, learner.strategy, learner.R, sums, self_approval)
        other, other_variance = _earnings(plan, memory, model.strategy, model.R, sums, self_approval)
        luck = math.sqrt(max(own_variance + other_variance, 0.0)) * two_normals(rng)[0]
        copies = uniform(rng) * (1 + math.exp(plan.omega * (own - other + luck) / N)) < 1
    _judge(plan, memory, sums)
    _update(plan, memory, learner.strategy, model.strategy, copies, selects, rng)
    for s in range(3):
        line[s] = _count(memory, s)


@inline
def _nobody() -> _Person:
    return _Person(strategy=_NOBODY, acted=_NOBODY, R=0.0)


@inline
def _pair(plan: Plan, memory: Memory, swing: float, rng: Array) -> tuple[_Person, _Person]:
    """Two random people. If they have one strategy, nothing can come of it, and they are nobody."""
    (first, first_acted), (second, second_acted) = _anyone(plan, memory, rng), _anyone(plan, memory, rng)
    if first == second:
        return _nobody(), _nobody()
    first_R = _share(plan, memory, first_acted, swing, rng)
    second_R = _share(plan, memory, second_acted, swing, rng)
    return _Person(first, first_acted, first_R), _Person(second, second_acted, second_R)


@inline
def _anyone(plan: Plan, memory: Memory, rng: Array) -> tuple[int, int]:
    """A person's place in `heads`."""
    person, heads = int(np.int64(anyone(rng, plan.N))), memory.heads
    first, second = _count(memory, ALLC), _count(memory, ALLD)
    strategy = (person >= first) + (person >= first + second)
    person -= (strategy > 0) * first + (strategy > 1) * second
    return strategy, (person >= heads[strategy, 0]) + (person >= heads[strategy, 0] + heads[strategy, 1])


@inline
def _share(plan: Plan, memory: Memory, acted: int, swing: float, rng: Array) -> float:
    return one_share(plan, memory.chances[acted, MEAN], memory.chances[acted, VARIANCE], swing, rng)


@inline
def _everyone(plan: Plan, memory: Memory, one: _Person, another: _Person, swing: float, rng: Array) -> _Sums:
    total, squares = one.R + another.R, one.R**2 + another.R**2
    first = second = third = fourth = 0.0
    variance = covariance = square_variance = 0.0  # of the others' two sums
    for s in range(3):
        p, heads = memory.chances[s, MEAN], memory.heads[0, s] + memory.heads[1, s] + memory.heads[2, s]
        R = powers_of(plan, p, memory.chances[s, VARIANCE])
        memory.after[s] = R.first
        first, second = first + heads * R.first, second + heads * R.second
        third, fourth = third + heads * R.third, fourth + heads * R.fourth

        others = heads - (one.acted == s) - (another.acted == s)
        if plan.draws_everyone:
            for _ in range(others):
                drawn = _share(plan, memory, s, swing, rng)
                total, squares = total + drawn, squares + drawn**2
            continue
        Q = plan.consult
        total += others * (R.first + Q * swing)
        squares += others * (R.second + Q * swing * (Q + 2 * (1 - Q) * p))
        variance += others * (R.second - R.first**2)
        covariance += others * (R.third - R.first * R.second)
        square_variance += others * (R.fourth - R.second**2)

    if variance > 1e-300:
        luck, other_luck = two_normals(rng)
        excess, slope = math.sqrt(variance) * luck, covariance / variance
        total += excess
        squares += slope * excess + math.sqrt(max(square_variance - slope * covariance, 0.0)) * other_luck
    each = 1 / plan.N
    return _Sums(
        total * each, squares * each, Powers(first * each, second * each, third * each, fourth * each)
    )


@inline
def _earnings(
    plan: Plan, memory: Memory, strategy: int, R: float, sums: _Sums, self_approval: float
) -> tuple[float, float]:
    """The mean and the variance of N times the payoff of someone with this R."""
    N, works, leaning = plan.N, 1 - plan.ue, memory.numbers[_LEANING]
    allc, disc = _count(memory, ALLC), _count(memory, DISC)
    gives = works * (N * (strategy == ALLC) + (N * sums.mean + leaning) * (strategy == DISC))
    kindness = plan.own_weight * leaning * (plan.verdict.if_seen + plan.verdict.if_both * gives / N) / N
    meant = allc + disc * (R + kindness) + self_approval * (strategy == DISC)

    by_holders = works**2 * disc * R * (1 - R) * (N - disc) / (N - 1)  # of the good views
    by_errors = plan.ue * works * meant
    wavering = plan.ue * (strategy == ALLC) + max(sums.mean - works * sums.square, 0.0) * (strategy == DISC)
    return plan.b * works * meant - gives, plan.b**2 * (by_holders + by_errors) + N * works * wavering


@inline
def _measure(plan: Plan, memory: Memory, sums: _Sums, self_approval: float, line: Array) -> None:
    """A strategy's reputation and payoff are their expectations, given the sums."""
    for s in range(3):
        payoff = _earnings(plan, memory, s, memory.after[s], sums, self_approval)[0] / plan.N
        line[_REPUTATIONS + s] = memory.chances[s, MEAN] if _count(memory, s) else math.nan
        line[_PAYOFFS + s] = payoff if _count(memory, s) else math.nan
    line[R_AFTER] = sums.mean
    line[AGREEMENT] = 1 - 2 * (sums.mean - sums.square)


@inline
def _judge(plan: Plan, memory: Memory, sums: _Sums) -> None:
    numbers, verdict, R = memory.numbers, plan.verdict, sums.expected
    numbers[_SELF_REGARD] = judge(plan, memory.chances, sums.mean, sums.square, numbers[_LEANING] / plan.N)
    scatter(plan, memory.chances, R, numbers[_SELF_REGARD])

    # One more good view makes an observer's verdicts kinder by `flat` + `by_R` · the recipient's R.
    for_help = verdict.if_both * (1 - plan.ue) / plan.N
    flat, by_R = verdict.if_seen + for_help * _count(memory, ALLC), for_help * _count(memory, DISC)
    numbers[_PASSED_ON] = flat + by_R * sums.mean
    swing = flat**2 * (R.first - R.second) + 2 * flat * by_R * (R.second - R.third)
    numbers[_SWING] = (swing + by_R**2 * (R.third - R.fourth)) / plan.N


@inline
def _update(
    plan: Plan, memory: Memory, learner: int, model: int, copies: bool, mutates: bool, rng: Array
) -> None:
    heads = memory.heads
    for s in range(3):  # everyone has now acted on the strategy that they have
        count = _count(memory, s)
        heads[s, 0] = heads[s, 1] = heads[s, 2] = 0
        heads[s, s] = count
    if copies:
        heads[learner, learner] -= 1
        heads[model, learner] += 1
    if mutates and plan.mutation > 0:
        _mutate(plan, memory, rng)


@step
def _mutate(plan: Plan, memory: Memory, rng: Array) -> None:
    heads, numbers = memory.heads, memory.numbers
    if plan.N * plan.mutation < 3:
        while numbers[_UNTIL_MUTANT] < plan.N:
            strategy, acted = _anyone(plan, memory, rng)
            heads[strategy, acted] -= 1
            heads[int(3 * uniform(rng)), acted] += 1
            numbers[_UNTIL_MUTANT] += 1 + _people_before_a_mutant(plan, rng)
        numbers[_UNTIL_MUTANT] -= plan.N
        return
    for acted in range(3):
        left = 0.0
        for strategy in range(3):
            mutants = quick_binomial(rng, float(heads[strategy, acted]), plan.mutation)
            heads[strategy, acted] -= int(mutants)
            left += mutants
        for strategy in range(3):
            mutants = quick_binomial(rng, left, 1 / (3 - strategy))
            heads[strategy, acted] += int(mutants)
            left -= mutants


@inline
def _people_before_a_mutant(plan: Plan, rng: Array) -> float:
    if not 0 < plan.mutation < 1:
        return 0.0
    return math.log1p(-uniform(rng)) // math.log1p(-plan.mutation)
