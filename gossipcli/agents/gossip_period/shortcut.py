"""A period of peer gossip in one step: draw each subject's count of good views, then deal them out."""

from numpy.random import Generator

from ...numerics.arrays import Array
from ...numerics.compiler import step
from ..lanes import WIDTH, below, choose, close_stream, draw, load, ones, open_stream, spread, store
from ..state import Bits, Matrices, Population, Rules
from ..stream import from_table
from .ancestry import Odds


@step
def by_lineages(
    rules: Rules, population: Population, bits: Bits, m: Matrices, odds: Odds, rng: Array, halt: Array
) -> None:
    _count_by_lineages(rules.N, population, bits, odds)
    _deal(rules.N, population.after, bits, odds.one_in)


@step
def _count_by_lineages(N: int, population: Population, bits: Bits, odds: Odds) -> None:
    """Moran. The N final views descend from n old ones, drawn without replacement.

    The others follow one by one as from Pólya's urn: each copies an earlier one, or is born of noise.
    """
    stream, size = open_stream(bits.streams), len(population.after)
    lineages, old, good = bits.work[0], bits.work[1], population.after
    for at in range(0, size, WIDTH):
        luck, stream = draw(stream)
        n = spread(odds.most)
        for cumulative in odds.lineages:
            n -= ones(below(luck, spread(cumulative)))
        store(lineages, at, n)
        store(old, at, load(population.before, at))
        store(good, at, spread(0))
    for s in range(odds.most):
        per_good, noise = spread(odds.per_good[s]), spread(odds.noise[s])
        for at in range(0, size, WIDTH):
            luck, stream = draw(stream)
            so_far = load(good, at)
            if_old = (load(old, at) - so_far) * spread(odds.one_in[s])
            chance = choose(below(spread(s), load(lineages, at)), if_old, so_far * per_good + noise)
            store(good, at, so_far + ones(below(luck, chance)))
    for s in range(odds.most, N):  # no lineage is left to draw
        per_good, noise = spread(odds.per_good[s]), spread(odds.noise[s])
        for at in range(0, size, WIDTH):
            luck, stream = draw(stream)
            so_far = load(good, at)
            store(good, at, so_far + ones(below(luck, so_far * per_good + noise)))
    close_stream(bits.streams, stream)


@step
def by_table(
    rules: Rules, population: Population, bits: Bits, m: Matrices, odds: Odds, rng: Array, halt: Array
) -> None:
    """Wright–Fisher, from the cumulative rows of the whole period's transition matrix."""
    for k in range(rules.N):
        population.after[k] = from_table(rng, odds.table[population.before[k]])
    _deal(rules.N, population.after, bits, odds.one_in)


@step
def by_rounds(
    rules: Rules,
    population: Population,
    bits: Bits,
    m: Matrices,
    plan: tuple[Odds, Generator],
    rng: Array,
    halt: Array,
) -> None:
    """Wright–Fisher where the table would be too large: a binomial draw for each round."""
    odds, generator = plan  # whose state `rng` is
    N, kept = rules.N, 1 - rules.to_bad - rules.to_good
    for k in range(N):
        count, up, slope = population.before[k], odds.first_up, odds.first_kept
        for _ in range(0 if halt[0] else odds.rounds):
            count = generator.binomial(N, min(max(up + slope * (count / N), 0.0), 1.0))
            up, slope = rules.to_good, kept
            if kept == 1 and count % N == 0:
                break
        population.after[k] = count
    _deal(N, population.after, bits, odds.one_in)


@step
def _deal(N: int, counts: Array, bits: Bits, one_in: Array) -> None:
    """Give each subject's good views to a uniformly random set of observers (selection sampling)."""
    stream, left, cells = open_stream(bits.streams), bits.work[0], len(bits.actions)
    for k in range(len(counts)):
        left[k] = counts[k] if k < N else 0
    for i in range(N):
        share = spread(one_in[i])
        for cell in range(cells):
            luck, stream = draw(stream)
            remaining = load(left, cell * WIDTH)
            good = below(luck, remaining * share)
            bits.views[i, cell] = good
            store(left, cell * WIDTH, remaining - ones(good))
    close_stream(bits.streams, stream)
