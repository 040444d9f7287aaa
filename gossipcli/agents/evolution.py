"""Generations: either engine's steps, a line in the log, and the strategy update."""

import math

from numpy.random import Generator

from ..model.arrays import STRATEGIES, Array
from ..numerics.compiler import entry, inline, step
from . import bitrows, events
from .ancestry import Odds
from .state import Bits, Matrices, Population, Rules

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
def update(rules: Rules, population: Population, counts: Array, rng: Generator) -> None:
    """i may copy j by the Fermi rule. Then each individual may take a random strategy."""
    N, (strategy, _, _, given, received) = rules.N, population
    i, j = events.anyone(rng, N), events.anyone(rng, N)
    lead = payoff(rules, given[i], received[i]) - payoff(rules, given[j], received[j])
    if rng.random() < 1 / (1 + math.exp(rules.omega * lead)):
        _adopt(strategy, counts, int(i), strategy[j])
    passed = 0.0
    while rules.mutation > 0:
        passed += math.log1p(-rng.random()) // math.log1p(-rules.mutation) if rules.mutation < 1 else 0.0
        if not passed < N:
            break
        _adopt(strategy, counts, int(passed), int(3 * rng.random()))
        passed += 1


@inline
def _adopt(strategy: Array, counts: Array, i: int, new: int) -> None:
    counts[strategy[i]] -= 1
    counts[new] += 1
    strategy[i] = new


@entry
def generations(
    rules: Rules,
    population: Population,
    matrices: Matrices,
    bits: Bits,
    odds: Odds,
    rng: Generator,
    halt: Array,
    log: Array,
    evolve: bool,
) -> int:
    """Fill `log`, a line a generation, unless a strategy fixes first. Returns the lines filled."""
    for g in range(len(log)):
        if halt[0]:
            return g
        if rules.plain:
            events.play(rules, population, matrices, rng, halt)
        else:
            bitrows.play(rules, population, bits, matrices, odds, rng, halt)
        record(rules, population, log[g])
        if evolve:
            update(rules, population, log[g], rng)
            if rules.mutation == 0 and max(log[g, 0], log[g, 1], log[g, 2]) == rules.N:
                return g + 1
    return len(log)
