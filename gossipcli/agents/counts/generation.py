"""`method: counts`, an approximate simulation whose generation costs the same at any N.

Only the two individuals of the Fermi update are drawn in full. The others' ΣR and ΣR² come from a normal law.
An individual who has just changed strategy keeps the old strategy's reputation for one generation.
Reputations and payoffs are recorded as expectations, so standard errors can be smaller than those of exact
simulation. docs/numerics.md describes the method, and what it neglects.
"""

import math
from typing import NamedTuple

import numpy as np

from ...numerics.arrays import Array
from ...numerics.compiler import entry, inline, step
from ..recording import AGREEMENT, COOPERATION, R_AFTER
from ..stream import anyone, quick_binomial, two_normals, uniform
from . import views
from .plan import Plan
from .views import ALLC, ALLD, DISC, MEAN, VARIANCE, Powers

_REPUTATIONS, _PAYOFFS = 3, 6  # where each begins in a line of the log: see `recording.logged`
_NOBODY = -1

# Places in Memory.numbers
_SELF_REGARD = 0  # how much likelier a discriminator is to approve of itself than others are
_LENIENCY = 1  # how many more good views a discriminator holds than the mean observer does
_PASSED_ON = 2  # the fraction of that leniency which affects its next assessments
_SOURCE_VARIANCE = 3  # the variance, among observers, of the fraction whom they view as good
_UNTIL_MUTANT = 4  # individuals


class Memory(NamedTuple):
    """The state that is carried from one generation to the next."""

    tally: Array  # by the strategy now, and by the one last acted on, whose reputation an individual has
    approval: Array  # see `views`
    after: Array  # each strategy's expected R
    numbers: Array


class _Sums(NamedTuple):
    mean: float  # of R over everyone, as drawn
    square: float
    expected: Powers


class _Individual(NamedTuple):
    strategy: int
    acted: int
    R: float


def allocate() -> Memory:
    return Memory(
        tally=np.zeros((3, 3), np.int64), approval=np.zeros((3, 2)), after=np.zeros(3), numbers=np.zeros(5)
    )


@entry
def generations(
    plan: Plan, memory: Memory, rng: Array, halt: Array, log: Array, counts: Array, burn_in: int, evolve: bool
) -> int:
    """Fill `log` with a line for each generation, as the function of this name in `engines` does."""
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
    first, terms = plan.first_views, plan.terms
    for place in range(len(memory.numbers)):
        memory.numbers[place] = 0
    views.next_means(plan, memory.approval, first, first**2, 0.0)
    for s in range(3):
        for acted in range(3):
            memory.tally[s, acted] = counts[s] * (s == acted)
        if not plan.acts_follow:
            memory.approval[s, MEAN] = (
                terms.baseline + (terms.if_good + terms.if_cooperated) / 2 + terms.if_both / 4
            )
        memory.approval[s, VARIANCE] = 0
        line[s] = counts[s]
    line[COOPERATION] = math.nan
    memory.numbers[_UNTIL_MUTANT] = _wait_for_mutant(plan, rng)


@inline
def _count(memory: Memory, strategy: int) -> int:
    return memory.tally[strategy, 0] + memory.tally[strategy, 1] + memory.tally[strategy, 2]  # type: ignore[no-any-return]


@inline
def _generation(plan: Plan, memory: Memory, line: Array, selects: bool, measures: bool, rng: Array) -> None:
    N, numbers = plan.N, memory.numbers
    bias = math.sqrt(max(numbers[_SOURCE_VARIANCE], 0.0)) * two_normals(rng)[0] if plan.by_source else 0.0
    learner, model = _pair(plan, memory, bias, rng) if selects else (_nobody(), _nobody())
    sums = _everyone(plan, memory, learner, model, bias, rng)

    # After short gossip a discriminator's approval of itself may survive, and it then is more lenient to all.
    allc, disc = _count(memory, ALLC), _count(memory, DISC)
    self_approval = plan.own_weight * numbers[_SELF_REGARD] * (N - disc) / (N - 1)
    numbers[_LENIENCY] = self_approval + plan.own_weight * numbers[_PASSED_ON] * numbers[_LENIENCY]
    line[COOPERATION] = (1 - plan.ue) * (allc + disc * (sums.mean + numbers[_LENIENCY] / N)) / N
    if measures:
        _measure(plan, memory, sums, self_approval, line)

    copies = False
    if learner.strategy != model.strategy:
        own, own_variance = _payoff(plan, memory, learner.strategy, learner.R, sums, self_approval)
        other, other_variance = _payoff(plan, memory, model.strategy, model.R, sums, self_approval)
        normal = math.sqrt(max(own_variance + other_variance, 0.0)) * two_normals(rng)[0]
        copies = uniform(rng) * (1 + math.exp(plan.omega * (own - other + normal) / plan.co_players)) < 1
    _assess(plan, memory, sums)
    _update(plan, memory, learner.strategy, model.strategy, copies, selects, rng)
    for s in range(3):
        line[s] = _count(memory, s)


@inline
def _nobody() -> _Individual:
    return _Individual(strategy=_NOBODY, acted=_NOBODY, R=0.0)


@inline
def _pair(plan: Plan, memory: Memory, bias: float, rng: Array) -> tuple[_Individual, _Individual]:
    """Draw the learner and the model of the Fermi rule. If they share a strategy, neither is needed."""
    (first, first_acted), (second, second_acted) = _anyone(plan, memory, rng), _anyone(plan, memory, rng)
    if first == second:
        return _nobody(), _nobody()
    first_R = _reputation(plan, memory, first_acted, bias, rng)
    second_R = _reputation(plan, memory, second_acted, bias, rng)
    return _Individual(first, first_acted, first_R), _Individual(second, second_acted, second_R)


@inline
def _anyone(plan: Plan, memory: Memory, rng: Array) -> tuple[int, int]:
    """Draw a random individual, as its strategy and the strategy that it last acted on."""
    index, tally = int(np.int64(anyone(rng, plan.N))), memory.tally
    first, second = _count(memory, ALLC), _count(memory, ALLD)
    strategy = (index >= first) + (index >= first + second)
    index -= (strategy > 0) * first + (strategy > 1) * second
    return strategy, (index >= tally[strategy, 0]) + (index >= tally[strategy, 0] + tally[strategy, 1])


@inline
def _reputation(plan: Plan, memory: Memory, acted: int, bias: float, rng: Array) -> float:
    return views.draw_reputation(
        plan, memory.approval[acted, MEAN], memory.approval[acted, VARIANCE], bias, rng
    )


@inline
def _everyone(
    plan: Plan, memory: Memory, one: _Individual, another: _Individual, bias: float, rng: Array
) -> _Sums:
    total, squares = one.R + another.R, one.R**2 + another.R**2
    first = second = third = fourth = 0.0
    variance = covariance = square_variance = 0.0  # of the others' two sums
    for s in range(3):
        p, tally = memory.approval[s, MEAN], memory.tally[0, s] + memory.tally[1, s] + memory.tally[2, s]
        R = views.powers_of(plan, p, memory.approval[s, VARIANCE])
        memory.after[s] = R.first
        first, second = first + tally * R.first, second + tally * R.second
        third, fourth = third + tally * R.third, fourth + tally * R.fourth

        others = tally - (one.acted == s) - (another.acted == s)
        if plan.draws_everyone:
            for _ in range(others):
                drawn = _reputation(plan, memory, s, bias, rng)
                total, squares = total + drawn, squares + drawn**2
            continue
        Q = plan.consult
        total += others * (R.first + Q * bias)
        squares += others * (R.second + Q * bias * (Q + 2 * (1 - Q) * p))
        variance += others * (R.second - R.first**2)
        covariance += others * (R.third - R.first * R.second)
        square_variance += others * (R.fourth - R.second**2)

    if variance > 1e-300:
        normal, other_normal = two_normals(rng)
        excess, slope = math.sqrt(variance) * normal, covariance / variance
        total += excess
        squares += slope * excess + math.sqrt(max(square_variance - slope * covariance, 0.0)) * other_normal
    each = 1 / plan.N
    return _Sums(
        total * each, squares * each, Powers(first * each, second * each, third * each, fourth * each)
    )


@inline
def _payoff(
    plan: Plan, memory: Memory, strategy: int, R: float, sums: _Sums, self_approval: float
) -> tuple[float, float]:
    """The mean and the variance of the payoff of someone with this R, summed over co-players."""
    N, executed, leniency = plan.N, 1 - plan.ue, memory.numbers[_LENIENCY]
    allc, disc = _count(memory, ALLC), _count(memory, DISC)
    gives = executed * (N * (strategy == ALLC) + (N * sums.mean + leniency) * (strategy == DISC))
    kindness = plan.own_weight * leniency * (plan.terms.if_good + plan.terms.if_both * gives / N) / N
    intended = allc + disc * (R + kindness) + self_approval * (strategy == DISC)

    by_holders = executed**2 * disc * R * (1 - R) * (N - disc) / (N - 1)  # of the good views
    by_errors = plan.ue * executed * intended
    undecided = max(sums.mean - executed * sums.square, 0.0)
    by_own_actions = N * executed * (plan.ue * (strategy == ALLC) + undecided * (strategy == DISC))
    total = plan.b * executed * intended - gives
    if plan.co_players < N:  # the game with oneself is left out
        self_image = R + plan.own_weight * memory.numbers[_SELF_REGARD]
        total -= (plan.b - 1) * executed * ((strategy == ALLC) + self_image * (strategy == DISC))
    return total, plan.b**2 * (by_holders + by_errors) + by_own_actions


@inline
def _measure(plan: Plan, memory: Memory, sums: _Sums, self_approval: float, line: Array) -> None:
    """Record each strategy's expected reputation and payoff, given the sums of R and R²."""
    for s in range(3):
        payoff = _payoff(plan, memory, s, memory.after[s], sums, self_approval)[0] / plan.co_players
        line[_REPUTATIONS + s] = memory.approval[s, MEAN] if _count(memory, s) else math.nan
        line[_PAYOFFS + s] = payoff if _count(memory, s) else math.nan
    line[R_AFTER] = sums.mean
    line[AGREEMENT] = 1 - 2 * (sums.mean - sums.square)


@inline
def _assess(plan: Plan, memory: Memory, sums: _Sums) -> None:
    numbers, terms, R = memory.numbers, plan.terms, sums.expected
    numbers[_SELF_REGARD] = views.next_means(
        plan, memory.approval, sums.mean, sums.square, numbers[_LENIENCY] / plan.N
    )
    views.next_variances(plan, memory.approval, R, numbers[_SELF_REGARD])

    # One more good view makes an observer's assessments more lenient by `flat` + `by_R` · the recipient's R.
    for_cooperation = terms.if_both * (1 - plan.ue) / plan.N
    flat = terms.if_good + for_cooperation * _count(memory, ALLC)
    by_R = for_cooperation * _count(memory, DISC)
    numbers[_PASSED_ON] = flat + by_R * sums.mean
    bias = flat**2 * (R.first - R.second) + 2 * flat * by_R * (R.second - R.third)
    numbers[_SOURCE_VARIANCE] = (bias + by_R**2 * (R.third - R.fourth)) / plan.N


@inline
def _update(
    plan: Plan, memory: Memory, learner: int, model: int, copies: bool, mutates: bool, rng: Array
) -> None:
    tally = memory.tally
    for s in range(3):  # everyone has now acted on the strategy that they have
        count = _count(memory, s)
        tally[s, 0] = tally[s, 1] = tally[s, 2] = 0
        tally[s, s] = count
    if copies:
        tally[learner, learner] -= 1
        tally[model, learner] += 1
    if mutates and plan.mutation > 0:
        _mutate(plan, memory, rng)


@step
def _mutate(plan: Plan, memory: Memory, rng: Array) -> None:
    tally, numbers = memory.tally, memory.numbers
    if plan.N * plan.mutation < 3:
        while numbers[_UNTIL_MUTANT] < plan.N:
            strategy, acted = _anyone(plan, memory, rng)
            tally[strategy, acted] -= 1
            tally[int(3 * uniform(rng)), acted] += 1
            numbers[_UNTIL_MUTANT] += 1 + _wait_for_mutant(plan, rng)
        numbers[_UNTIL_MUTANT] -= plan.N
        return
    for acted in range(3):
        left = 0.0
        for strategy in range(3):
            mutants = quick_binomial(rng, float(tally[strategy, acted]), plan.mutation)
            tally[strategy, acted] -= int(mutants)
            left += mutants
        for strategy in range(3):
            mutants = quick_binomial(rng, left, 1 / (3 - strategy))
            tally[strategy, acted] += int(mutants)
            left -= mutants


@inline
def _wait_for_mutant(plan: Plan, rng: Array) -> float:
    if not 0 < plan.mutation < 1:
        return 0.0
    return math.log1p(-uniform(rng)) // math.log1p(-plan.mutation)
