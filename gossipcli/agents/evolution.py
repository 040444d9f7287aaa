"""What either engine does with strategies: place them, log a generation, and update them."""

import math

from ..model.arrays import STRATEGIES, Array
from ..numerics.compiler import inline, step
from .state import Population, Rules
from .stream import anyone, shuffle, uniform

LOG = (
    *(f"{name}_{s}" for name in ("n", "r", "payoff") for s in STRATEGIES),
    *("r_after", "agreement", "cooperation"),
)
_N, _R, _PAYOFF, _R_AFTER, _AGREEMENT, _COOPERATION = 0, 3, 6, 9, 10, 11


@inline
def payoff(rules: Rules, given: int, received: int) -> float:
    """Per co-player. Summed, as the paper prints it, selection would be N times too strong."""
    return (rules.b * received - given) / rules.N


@step
def place(
    rules: Rules, population: Population, counts: Array, scatter: bool, line: Array, rng: Array
) -> None:
    """Strategies lie in order, unless positions differ and they must be scattered."""
    for i in range(rules.N):
        population.strategy[i] = (i >= counts[0]) + (i >= counts[0] + counts[1])
    if scatter:
        shuffle(rng, population.strategy, rules.N, rules.N)
    for s in range(3):
        line[_N + s] = counts[s]
    line[_COOPERATION] = math.nan


@inline
def has_fixed(rules: Rules, line: Array) -> bool:
    """With mutation no strategy is ever lost for good."""
    return rules.mutation == 0 and max(line[_N], line[_N + 1], line[_N + 2]) == rules.N


@step
def record(rules: Rules, population: Population, line: Array) -> None:
    N, helped, after, split = rules.N, 0, 0, 0
    for s in range(3):
        n = good = given = received = 0
        for i in range(N):
            has = population.strategy[i] == s
            n += has
            good += has * population.before[i]
            given += has * population.given[i]
            received += has * population.received[i]
        line[_N + s], line[_R + s], line[_PAYOFF + s] = n, good / (n * N), payoff(rules, given, received) / n
        helped += given
    for i in range(N):
        after += population.after[i]
        split += population.after[i] * (N - population.after[i])
    line[_R_AFTER], line[_AGREEMENT], line[_COOPERATION] = after / N**2, 1 - 2 * split / N**3, helped / N**2


@step
def update(rules: Rules, population: Population, counts: Array, rng: Array) -> None:
    """i may copy j by the Fermi rule. Then each individual may take a random strategy."""
    N, (strategy, _, _, given, received) = rules.N, population
    i, j = anyone(rng, N), anyone(rng, N)
    lead = payoff(rules, given[i], received[i]) - payoff(rules, given[j], received[j])
    if uniform(rng) < 1 / (1 + math.exp(rules.omega * lead)):
        _adopt(strategy, counts, int(i), strategy[j])
    passed = 0.0
    while rules.mutation > 0:
        passed += math.log1p(-uniform(rng)) // math.log1p(-rules.mutation) if rules.mutation < 1 else 0.0
        if not passed < N:
            break
        _adopt(strategy, counts, int(passed), int(3 * uniform(rng)))
        passed += 1


@inline
def _adopt(strategy: Array, counts: Array, i: int, new: int) -> None:
    counts[strategy[i]] -= 1
    counts[new] += 1
    strategy[i] = new
