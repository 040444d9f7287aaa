"""The fast engine: the steps of `events` on rows of bits, sixteen pairs at a time."""

from functools import cache

import numpy as np

from ..numerics.arrays import Array
from ..numerics.compiler import inline, step, variant
from . import events
from .lanes import (
    WIDTH,
    below,
    choose,
    close_stream,
    count_bits,
    draw,
    load,
    load_bytes,
    ones,
    open_stream,
    spread,
    store,
    store_bytes,
)
from .simulation import ALWAYS, THE_GOOD
from .state import IDLE, Bits, Matrices, Population, Rules, Step, in_units
from .stream import Word, anyone, raw


@step
def begin(rules: Rules, population: Population, bits: Bits, m: Matrices, rng: Array) -> None:
    """Random views and actions, sixteen from each quarter of one of the stream's words."""
    word, used = Word(0), 0
    for i in range(rules.N):
        for cell in range(len(bits.real)):
            word = word >> Word(16) if used % 4 else raw(rng)
            bits.views[i, cell] = word & bits.real[cell]
            used += 1
    for i in range(len(population.given)):
        population.given[i] = 0
    for donors in range(len(bits.actions)):
        for place in range(len(bits.real) * WIDTH):
            pair, lane, half = place // (2 * WIDTH), place // 2 % WIDTH, place % 2
            word = word >> Word(16) if used % 4 else raw(rng)
            acts = word & bits.real[2 * pair + half]
            bits.actions[donors, pair, lane, half] = acts
            population.given[donors * WIDTH + lane] += count_bits(acts)
            used += 1
    for place in range(bits.streams.size):
        bits.streams[place // 8, place % 8] = raw(rng)


@step
def prime(rules: Rules, population: Population, bits: Bits, m: Matrices, rng: Array, halt: Array) -> None:
    stream, good = open_stream(bits.streams), spread(in_units(rules.initial_views))
    for i in range(rules.N):
        for cell in range(len(bits.actions)):
            luck, stream = draw(stream)
            bits.views[i, cell] = below(luck, good) & bits.real[cell]
    close_stream(bits.streams, stream)
    interact(rules, population, bits, m, rng, halt)


@step
def interact(rules: Rules, population: Population, bits: Bits, m: Matrices, rng: Array, halt: Array) -> None:
    cells, stream, works = len(bits.actions), open_stream(bits.streams), spread(in_units(1 - rules.ue))
    slips = spread(in_units(rules.slip))
    for cell in range(cells):
        store(population.received, cell * WIDTH, spread(0))
    for i in range(rules.N):
        rule, helped, row = rules.rule[population.strategy[i]], 0, bits.actions[i >> 4]
        if rule == IDLE:
            for cell in range(cells if population.given[i] else 0):
                row[cell >> 1, i & 15, cell & 1] = 0
        else:
            intends = bits.real if rule == ALWAYS else bits.views[i]
            if rule != ALWAYS and rule != THE_GOOD:
                _by_self_image(rule, bits, i)
                intends = bits.spare[i]
            for cell in range(cells):
                luck, stream = draw(stream)
                acts = intends[cell] & below(luck, works)
                if rules.slip:
                    acts |= (intends[cell] ^ bits.real[cell]) & below(luck, slips)
                row[cell >> 1, i & 15, cell & 1] = acts
                helped += count_bits(acts)
                store(population.received, cell * WIDTH, load(population.received, cell * WIDTH) + ones(acts))
        population.given[i] = helped
    close_stream(bits.streams, stream)


@inline
def _by_self_image(rule: int, bits: Bits, i: int) -> None:
    """Whom someone means to help, into `spare`, whose judgements have been used."""
    image = bits.views[i, i >> 4] >> (i & 15) & 1
    the_bad, the_good = -events.intends(rule, image, 0), -events.intends(rule, image, 1)  # no bits, or all
    for cell in range(len(bits.actions)):
        view = np.int64(bits.views[i, cell])
        bits.spare[i, cell] = (view & the_good | ~view & the_bad) & bits.real[cell]


@cache
def by_events(play: Step) -> Step:
    """A kind of gossip from `events`, as a step from the fresh judgements in `spare` to `views`."""

    @variant(play.__name__)
    def gossip(
        rules: Rules, population: Population, bits: Bits, m: Matrices, plan: object, rng: Array, halt: Array
    ) -> None:
        N, cells = rules.N, len(bits.actions)
        for i in range(N):
            for cell in range(cells):  # the last runs over into the next row, which is written after it
                store_bytes(m.views, i * N + cell * WIDTH, bits.spare[i, cell])
        play(rules, m, plan, rng, halt)
        for i in range(N):
            for cell in range(cells):
                bits.views[i, cell] = load_bytes(m.views, i * N + cell * WIDTH) & bits.real[cell]
        _count_good(bits, population.after)

    return gossip


@step
def silence(
    rules: Rules, population: Population, bits: Bits, m: Matrices, plan: None, rng: Array, halt: Array
) -> None:
    raw(rng)  # seeded runs have always drawn a source here
    for i in range(rules.N):
        for cell in range(len(bits.actions)):
            bits.views[i, cell] = bits.spare[i, cell] & bits.real[cell]
    _count_good(bits, population.after)


@step
def consult(
    rules: Rules, population: Population, bits: Bits, m: Matrices, plan: None, rng: Array, halt: Array
) -> None:
    stream, source = open_stream(bits.streams), bits.spare[anyone(rng, rules.N)]
    for i in range(rules.N):
        for cell in range(len(bits.actions)):
            view = np.int64(bits.spare[i, cell])
            luck, stream = draw(stream)
            view ^= (view ^ source[cell]) & below(luck, spread(in_units(rules.consult)))
            bits.views[i, cell] = view & bits.real[cell]
    close_stream(bits.streams, stream)
    _count_good(bits, population.after)


@step
def consult_several(
    rules: Rules, population: Population, bits: Bits, m: Matrices, people: Array, rng: Array, halt: Array
) -> None:
    """One draw says whether a view is replaced, and by what."""
    events.draw_sources(rules, people, rng)
    stream, each = open_stream(bits.streams), in_units(rules.consult / rules.sources)
    replaced = spread(each * rules.sources)
    for cell in range(len(bits.actions)):
        votes = spread(0)
        for s in range(rules.sources):
            votes += ones(bits.spare[people[s], cell])
        by_good = votes * spread(each)
        if rules.quorum:
            by_good = choose(below(votes, spread(rules.quorum)), spread(0), replaced)
        for i in range(rules.N):
            luck, stream = draw(stream)
            kept = bits.spare[i, cell] & ~np.int64(below(luck, replaced))
            bits.views[i, cell] = (kept | below(luck, by_good)) & bits.real[cell]
    close_stream(bits.streams, stream)
    _count_good(bits, population.after)


@step
def _count_good(bits: Bits, counts: Array) -> None:
    for cell in range(len(bits.actions)):
        good = spread(0)
        for i in range(len(bits.views)):
            good += ones(bits.views[i, cell])
        store(counts, cell * WIDTH, good)
