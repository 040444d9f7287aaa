"""A well-mixed gossip period in one step: draw each subject's count of good views, then deal them out.

Under Moran gossip this neglects an observer's own earlier view, of weight exp(−τN/2), and that subjects share
one total of events. Their numbers of events have the correlation −1/(N − 1), and vary by the fraction
√(2/τ)/N.
"""

from numpy.random import Generator

from ...numerics.arrays import Array
from ...numerics.compiler import step
from ..lanes import WIDTH, below, broadcast, choose, close_stream, draw, load, ones, open_stream, store
from ..state import Agents, Bits, Params
from ..stream import from_table
from .ancestry import Tables

_ByRounds = tuple[Tables, Generator]


@step
def by_lineages(params: Params, agents: Agents, bits: Bits, tables: Tables, rng: Array, halt: Array) -> None:
    _count_by_lineages(params.N, agents, bits, tables)
    _deal(params.N, agents.after, bits, tables.one_in)


@step
def _count_by_lineages(N: int, agents: Agents, bits: Bits, tables: Tables) -> None:
    """Draw the counts after Moran gossip, whose N final views descend from n distinct old ones.

    Those are drawn without replacement. The others follow as from Pólya's urn: each copies an earlier one, or
    comes from noise.
    """
    stream, size = open_stream(bits.streams), len(agents.after)
    lineages, old, good = bits.work[0], bits.work[1], agents.after
    for at in range(0, size, WIDTH):
        uniform_draw, stream = draw(stream)
        n = broadcast(tables.most)
        for cumulative in tables.lineages:
            n -= ones(below(uniform_draw, broadcast(cumulative)))
        store(lineages, at, n)
        store(old, at, load(agents.before, at))
        store(good, at, broadcast(0))
    for s in range(tables.most):
        per_good, noise = broadcast(tables.per_good[s]), broadcast(tables.noise[s])
        for at in range(0, size, WIDTH):
            uniform_draw, stream = draw(stream)
            so_far = load(good, at)
            if_old = (load(old, at) - so_far) * broadcast(tables.one_in[s])
            probability = choose(below(broadcast(s), load(lineages, at)), if_old, so_far * per_good + noise)
            store(good, at, so_far + ones(below(uniform_draw, probability)))
    for s in range(tables.most, N):  # no lineage is left to draw
        per_good, noise = broadcast(tables.per_good[s]), broadcast(tables.noise[s])
        for at in range(0, size, WIDTH):
            uniform_draw, stream = draw(stream)
            so_far = load(good, at)
            store(good, at, so_far + ones(below(uniform_draw, so_far * per_good + noise)))
    close_stream(bits.streams, stream)


@step
def by_table(params: Params, agents: Agents, bits: Bits, tables: Tables, rng: Array, halt: Array) -> None:
    """Draw the counts from the cumulative rows of the whole period's transition matrix."""
    for k in range(params.N):
        agents.after[k] = from_table(rng, tables.table[agents.before[k]])
    _deal(params.N, agents.after, bits, tables.one_in)


@step
def by_rounds(params: Params, agents: Agents, bits: Bits, plan: _ByRounds, rng: Array, halt: Array) -> None:
    """Wright–Fisher gossip where the table would be too large: a binomial draw for each round."""
    tables, generator = plan  # whose state `rng` is
    N, kept = params.N, 1 - params.to_bad - params.to_good
    for k in range(N):
        count, up, slope = agents.before[k], tables.first_up, tables.first_kept
        for _ in range(0 if halt[0] else tables.rounds):
            count = generator.binomial(N, min(max(up + slope * (count / N), 0.0), 1.0))
            up, slope = params.to_good, kept
            if kept == 1 and count % N == 0:
                break
        agents.after[k] = count
    _deal(N, agents.after, bits, tables.one_in)


@step
def _deal(N: int, counts: Array, bits: Bits, one_in: Array) -> None:
    """Give each subject's good views to a uniformly random set of observers (selection sampling)."""
    stream, left, cells = open_stream(bits.streams), bits.work[0], len(bits.actions)
    for k in range(len(counts)):
        left[k] = counts[k] if k < N else 0
    for i in range(N):
        fraction = broadcast(one_in[i])
        for cell in range(cells):
            uniform_draw, stream = draw(stream)
            remaining = load(left, cell * WIDTH)
            good = below(uniform_draw, remaining * fraction)
            bits.views[i, cell] = good
            store(left, cell * WIDTH, remaining - ones(good))
    close_stream(bits.streams, stream)
