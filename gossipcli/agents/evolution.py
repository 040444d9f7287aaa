"""What either engine does with strategies: place them, log a generation, and update them."""

import math

from ..numerics.arrays import Array
from ..numerics.compiler import inline, step
from .state import Population, Rules
from .stream import anyone, shuffle, uniform


def logged(keys: tuple[str, ...]) -> list[str]:
    """The names of a line of the log. The types' head counts come first."""
    by_type = (f"{name}_{key}" for name in ("n", "r", "payoff") for key in keys)
    return [*by_type, "r_after", "agreement", "cooperation"]


R_AFTER, AGREEMENT, COOPERATION = -3, -2, -1


@inline
def payoff(rules: Rules, given: int, received: int) -> float:
    """Per co-player. Summed, as the paper prints it, selection would be N times too strong."""
    return (rules.b * received - given) / rules.N


@step
def place(rules: Rules, population: Population, counts: Array, line: Array, rng: Array) -> None:
    """Strategies lie in order, unless positions differ and they must be scattered."""
    placed = 0
    for s in range(len(counts)):
        for i in range(placed, placed + counts[s]):
            population.strategy[i] = s
        placed += counts[s]
        line[s] = counts[s]
    if rules.scatter:
        shuffle(rng, population.strategy, rules.N, rules.N)
    line[COOPERATION] = math.nan


@inline
def has_fixed(rules: Rules, line: Array) -> bool:
    """With mutation no strategy is ever lost for good."""
    most = 0.0
    for s in range(len(rules.rule)):
        most = max(most, line[s])
    return rules.mutation == 0 and most == rules.N


@step
def record(rules: Rules, population: Population, line: Array) -> None:
    N, types = rules.N, len(rules.rule)
    helped = after = split = 0
    for s in range(types):
        n = good = given = received = 0
        for i in range(N):
            has = population.strategy[i] == s
            n += has
            good += has * population.before[i]
            given += has * population.given[i]
            received += has * population.received[i]
        spent = 0.0
        for i in range(len(population.spent)):
            spent += (population.strategy[i] == s) * population.spent[i]
        line[s] = n
        line[types + s] = good / (n * N)
        line[2 * types + s] = (payoff(rules, given, received) - spent) / n
        helped += given
    for i in range(N):
        after += population.after[i]
        split += population.after[i] * (N - population.after[i])
    line[R_AFTER] = after / N**2
    line[AGREEMENT] = 1 - 2 * split / N**3
    line[COOPERATION] = helped / N**2


@step
def update(rules: Rules, population: Population, counts: Array, rng: Array) -> None:
    """i may copy j by the Fermi rule. Then each individual may take a random strategy."""
    N, strategy = rules.N, population.strategy
    given, received, spent = population.given, population.received, population.spent
    i, j = anyone(rng, N), anyone(rng, N)
    lead = payoff(rules, given[i], received[i]) - payoff(rules, given[j], received[j])
    if len(spent):
        lead -= spent[i] - spent[j]
    if uniform(rng) < 1 / (1 + math.exp(rules.omega * lead)):
        _adopt(strategy, counts, int(i), strategy[j])
    passed = 0.0
    while rules.mutation > 0:
        passed += math.log1p(-uniform(rng)) // math.log1p(-rules.mutation) if rules.mutation < 1 else 0.0
        if not passed < N:
            break
        _adopt(strategy, counts, int(passed), int(len(rules.rule) * uniform(rng)))
        passed += 1


@inline
def _adopt(strategy: Array, counts: Array, i: int, new: int) -> None:
    counts[strategy[i]] -= 1
    counts[new] += 1
    strategy[i] = new
