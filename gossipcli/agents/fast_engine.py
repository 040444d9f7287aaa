"""The fast engine: the steps of `events` on an image matrix of bits, sixteen pairs at a time."""

from functools import cache

import numpy as np

from ..numerics.arrays import Array
from ..numerics.compiler import inline, step, variant
from . import events
from .lanes import (
    WIDTH,
    below,
    broadcast,
    choose,
    close_stream,
    count_bits,
    draw,
    load,
    load_bytes,
    ones,
    open_stream,
    store,
    store_bytes,
)
from .simulation import ALLC, DISC
from .state import IDLE, Agents, Bits, Matrices, Params, Step, fixed_point
from .stream import Word, anyone, raw


@step
def begin(params: Params, agents: Agents, bits: Bits, rng: Array) -> None:
    """Draw random views and actions, sixteen from each quarter of a random word, and seed the lanes."""
    word, used = Word(0), 0
    for i in range(params.N):
        for cell in range(len(bits.real)):
            word = word >> Word(16) if used % 4 else raw(rng)
            bits.views[i, cell] = word & bits.real[cell]
            used += 1
    for i in range(len(agents.given)):
        agents.given[i] = 0
    for donors in range(len(bits.actions)):
        for place in range(len(bits.real) * WIDTH):
            pair, lane, half = place // (2 * WIDTH), place // 2 % WIDTH, place % 2
            word = word >> Word(16) if used % 4 else raw(rng)
            acts = word & bits.real[2 * pair + half]
            bits.actions[donors, pair, lane, half] = acts
            agents.given[donors * WIDTH + lane] += count_bits(acts)
            used += 1
    for place in range(bits.streams.size):
        bits.streams[place // 8, place % 8] = raw(rng)


@step
def set_initial_views(params: Params, agents: Agents, bits: Bits, rng: Array, halt: Array) -> None:
    stream, good = open_stream(bits.streams), broadcast(fixed_point(params.initial_views))
    for i in range(params.N):
        for cell in range(len(bits.actions)):
            uniform_draw, stream = draw(stream)
            bits.views[i, cell] = below(uniform_draw, good) & bits.real[cell]
    close_stream(bits.streams, stream)
    interact(params, agents, bits, rng, halt)


@step
def interact(params: Params, agents: Agents, bits: Bits, rng: Array, halt: Array) -> None:
    cells, stream = len(bits.actions), open_stream(bits.streams)
    for cell in range(cells):
        store(agents.received, cell * WIDTH, broadcast(0))
    for i in range(params.N):
        kind = np.uint32(agents.strategy[i])
        rule, cooperated, row = params.rule[kind], 0, bits.actions[i >> 4]
        if rule == IDLE:
            for cell in range(cells if agents.given[i] else 0):
                row[cell >> 1, i & 15, cell & 1] = 0
        else:
            unasked, executed = params.cooperates[kind, 0], broadcast(params.cooperates[kind, 1])
            intends = bits.real if rule == ALLC else bits.views[i]
            if rule != ALLC and rule != DISC:
                _by_self_image(rule, bits, i)
                intends = bits.spare[i]
            for cell in range(cells):
                uniform_draw, stream = draw(stream)
                acts = intends[cell] & below(uniform_draw, executed)
                if unasked:  # by generosity or by a slip
                    acts |= (intends[cell] ^ bits.real[cell]) & below(uniform_draw, broadcast(unasked))
                row[cell >> 1, i & 15, cell & 1] = acts
                cooperated += count_bits(acts)
                store(agents.received, cell * WIDTH, load(agents.received, cell * WIDTH) + ones(acts))
        agents.given[i] = cooperated
    for i in range(len(agents.to_self)):
        agents.to_self[i] = bits.actions[i >> 4, i >> 5, i & 15, i >> 4 & 1] >> (i & 15) & 1
    close_stream(bits.streams, stream)


@inline
def _by_self_image(rule: int, bits: Bits, i: int) -> None:
    """Write to `bits.spare` with whom donor i intends to cooperate, given its self-image."""
    image = bits.views[i, i >> 4] >> (i & 15) & 1
    the_bad, the_good = -events.intends(rule, image, 0), -events.intends(rule, image, 1)  # no bits, or all
    for cell in range(len(bits.actions)):
        view = np.int64(bits.views[i, cell])
        bits.spare[i, cell] = (view & the_good | ~view & the_bad) & bits.real[cell]


@cache
def by_events(play: Step) -> Step:
    """Make a gossip period of `events` a step of this engine, from `bits.spare` to `bits.views`."""

    @variant(play.__name__)
    def gossip(
        params: Params, agents: Agents, bits: Bits, plans: tuple[Matrices, object], rng: Array, halt: Array
    ) -> None:
        m, plan = plans
        N, cells = params.N, len(bits.actions)
        for i in range(N):
            for cell in range(cells):  # the last runs over into the next row, which is written after it
                store_bytes(m.views, i * N + cell * WIDTH, bits.spare[i, cell])
        play(params, agents, m, plan, rng, halt)
        for i in range(N):
            for cell in range(cells):
                bits.views[i, cell] = load_bytes(m.views, i * N + cell * WIDTH) & bits.real[cell]
        _count_good(bits, agents.after)

    return gossip


@step
def no_gossip(params: Params, agents: Agents, bits: Bits, plan: None, rng: Array, halt: Array) -> None:
    raw(rng)  # seeded runs have always drawn a source here
    for i in range(params.N):
        for cell in range(len(bits.actions)):
            bits.views[i, cell] = bits.spare[i, cell] & bits.real[cell]
    _count_good(bits, agents.after)


@step
def consult(params: Params, agents: Agents, bits: Bits, plan: None, rng: Array, halt: Array) -> None:
    stream, source = open_stream(bits.streams), bits.spare[anyone(rng, params.N)]
    for i in range(params.N):
        for cell in range(len(bits.actions)):
            view = np.int64(bits.spare[i, cell])
            uniform_draw, stream = draw(stream)
            view ^= (view ^ source[cell]) & below(uniform_draw, broadcast(fixed_point(params.consult)))
            bits.views[i, cell] = view & bits.real[cell]
    close_stream(bits.streams, stream)
    _count_good(bits, agents.after)


@step
def consult_many(params: Params, agents: Agents, bits: Bits, sources: Array, rng: Array, halt: Array) -> None:
    """Gossip by several sources. One draw says whether a view is replaced, and by what."""
    events.draw_sources(params, sources, rng)
    stream, each = open_stream(bits.streams), fixed_point(params.consult / params.sources)
    replaced = broadcast(each * params.sources)
    for cell in range(len(bits.actions)):
        votes = broadcast(0)
        for s in range(params.sources):
            votes += ones(bits.spare[sources[s], cell])
        by_good = votes * broadcast(each)
        if params.quorum:
            by_good = choose(below(votes, broadcast(params.quorum)), broadcast(0), replaced)
        for i in range(params.N):
            uniform_draw, stream = draw(stream)
            kept = bits.spare[i, cell] & ~np.int64(below(uniform_draw, replaced))
            bits.views[i, cell] = (kept | below(uniform_draw, by_good)) & bits.real[cell]
    close_stream(bits.streams, stream)
    _count_good(bits, agents.after)


@step
def _count_good(bits: Bits, counts: Array) -> None:
    for cell in range(len(bits.actions)):
        good = broadcast(0)
        for i in range(len(bits.views)):
            good += ones(bits.views[i, cell])
        store(counts, cell * WIDTH, good)
