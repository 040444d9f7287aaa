"""The reference engine: the paper's Methods, "Stochastic simulations", one event at a time."""

import numpy as np
from numba.np.random.generator_core import next_uint64
from numpy.random import Generator

from ..model.arrays import Array
from ..numerics.compiler import inline, step
from .lanes import wide_product
from .setting import MORAN, ONE_SOURCE
from .state import ALLC, DISC, Matrices, Population, Rules

_BATCH = 2**20  # events between looks at the halt flag


@step
def play(rules: Rules, population: Population, m: Matrices, rng: Generator, halt: Array) -> None:
    """A generation but for strategy updating."""
    assess(rules, m, rng, halt)
    count_good(m.views, population.before)
    if rules.process == ONE_SOURCE:
        consult(rules, m.views, rng)
    elif rules.process == MORAN:
        moran(rules, m.views, rng, halt)
    else:
        wright_fisher(rules, m, rng, halt)
    count_good(m.views, population.after)
    interact(rules, population, m, rng, halt)


@step
def assess(rules: Rules, m: Matrices, rng: Generator, halt: Array) -> None:
    """Each observer i judges each donor j by one action, towards a random recipient k."""
    N, old, new = rules.N, m.views, m.spare
    norm = (rules.q, rules.p, 0.0, 1.0)  # bad and refused, bad and helped, good and refused, good and helped
    for i in range(N):
        if halt[0]:
            return
        for j in range(N):
            k = anyone(rng, N)
            chance = norm[2 * old[i, k] + m.actions[j, k]]
            good = rng.random() < chance
            new[i, j] = good ^ (rng.random() < rules.ua)
        for j in range(N):
            old[i, j] = new[i, j]


@step
def moran(rules: Rules, views: Array, rng: Generator, halt: Array) -> None:
    """τN³/2 times, i adopts j's view of k."""
    N, left, noisy = rules.N, rules.steps, rules.to_bad + rules.to_good > 0
    while left > 0 and not halt[0]:
        for _ in range(int(min(left, _BATCH))):
            i, j, k = any_three(rng, N)
            views[i, k] = transmit(views[j, k], rules, rng) if noisy else views[j, k]
        left -= _BATCH
        if left == np.inf and unanimous(views):
            return


@step
def wright_fisher(rules: Rules, m: Matrices, rng: Generator, halt: Array) -> None:
    """τN times, everyone at once adopts a random peer's view of each subject k."""
    N, left, noisy = rules.N, rules.steps, rules.to_bad + rules.to_good > 0
    while left > 0 and not (left == np.inf and unanimous(m.views)):
        for k in range(N):
            if halt[0]:
                return
            for i in range(N):
                heard = m.views[anyone(rng, N), k]
                m.spare[0, i] = transmit(heard, rules, rng) if noisy else heard
            for i in range(N):
                m.views[i, k] = m.spare[0, i]
        left -= 1


@step
def consult(rules: Rules, views: Array, rng: Generator) -> None:
    """Each view is replaced by that of this period's source with chance Q."""
    source = anyone(rng, rules.N)
    for i in range(rules.N):
        for k in range(rules.N):
            if rng.random() < rules.consult:
                views[i, k] = views[source, k]


@step
def interact(rules: Rules, population: Population, m: Matrices, rng: Generator, halt: Array) -> None:
    """Each donor i meets each recipient j. An error turns help into refusal, never the reverse."""
    for i in range(rules.N):
        if halt[0]:
            return
        strategy, helped = population.strategy[i], 0
        for j in range(rules.N):
            intends = (strategy == ALLC) | ((strategy == DISC) & (m.views[i, j] == 1))
            m.actions[i, j] = intends & (rng.random() >= rules.ue)
            helped += m.actions[i, j]
        population.given[i] = helped
    count_good(m.actions, population.received)


@inline
def transmit(view: int, rules: Rules, rng: Generator) -> int:
    return view ^ (rng.random() < (rules.to_bad if view else rules.to_good))


@inline
def anyone(rng: Generator, N: int) -> np.uint64:
    return np.uint64(wide_product(next_uint64(rng.bit_generator), N)[0])


@inline
def any_three(rng: Generator, N: int) -> tuple[int, int, int]:
    """The first three digits, in base N, of one uniform fraction of 64 bits."""
    i, rest = wide_product(next_uint64(rng.bit_generator), N)
    j, rest = wide_product(rest, N)
    return i, j, wide_product(rest, N)[0]


@step
def count_good(matrix: Array, counts: Array) -> None:
    for j in range(len(matrix)):
        counts[j] = 0
    for i in range(len(matrix)):
        for j in range(len(matrix)):
            counts[j] += matrix[i, j]


@step
def unanimous(views: Array) -> bool:
    """Noiseless gossip without end changes nothing after this."""
    for i in range(len(views)):
        for k in range(len(views)):
            if views[i, k] != views[0, k]:
                return False
    return True
