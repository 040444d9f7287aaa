"""The fast engine: the steps of `events` on rows of bits, sixteen pairs at a time."""

import math
from collections.abc import Callable
from functools import cache

import numpy as np

from ..model.arrays import Array
from ..numerics.compiler import inline, step
from . import events
from .lanes import (
    CERTAIN,
    WIDTH,
    Lanes,
    below,
    bits_by_byte,
    choose,
    close_stream,
    count_bits,
    draw,
    gather,
    load,
    load_bytes,
    ones,
    open_stream,
    scale,
    spread,
    store,
    store_bytes,
)
from .state import ALLC, ALLD, Bits, Matrices, Population, Rules
from .stream import Word, anyone, raw

# Averaging over all recipients is the cheaper way for a small N. Its counts must fit in a byte.
AVERAGE_UP_TO = 255


Step = Callable[..., None]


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
def assess_on_average(
    rules: Rules, population: Population, bits: Bits, m: Matrices, rng: Array, halt: Array
) -> None:
    """One draw for each pair, with its chance averaged over the recipient.

    That chance is linear in three counts: those whom i thinks good, those whom j helped, and both.
    """
    N, words = rules.N, bits.view_words.shape[1]
    if_bad, if_good = _linear(rules.judged[:4], N), _linear(rules.judged[4:], N)  # by the donor's image
    for i in range(N):
        liked = 0
        for w in range(words):
            liked += count_bits(bits.view_words[i, w])
        bits.work[0, i] = if_bad[0] + liked * if_bad[1]
        bits.work[1, i] = if_good[0] + liked * if_good[1]
    stream = open_stream(bits.streams)
    for cell in range(len(bits.actions)):
        given, good = load(population.given, cell * WIDTH), spread(0)
        by_bad_donor, by_good_donor = given * spread(if_bad[2]), given * spread(if_good[2])
        for i in range(N):
            both = spread(0)
            for w in range(words):
                helped = load(bits.action_words, (cell * words + w) * WIDTH)
                both += bits_by_byte(helped & spread(bits.view_words[i, w]))
            both = both * spread(0x01010101) >> spread(24)  # the sum of each lane's four bytes
            chance = spread(bits.work[0, i]) + by_bad_donor + both * spread(if_bad[3])
            if rules.third_order:
                other = spread(bits.work[1, i]) + by_good_donor + both * spread(if_good[3])
                chance = choose(bits.views[i, cell], other, chance)
            luck, stream = draw(stream)
            judged = below(luck, chance)
            bits.spare[i, cell] = judged
            good += ones(judged)
        store(population.before, cell * WIDTH, good)
    close_stream(bits.streams, stream)


@inline
def _linear(judged: tuple[float, ...], N: int) -> tuple[int, int, int, int]:
    """The constant, and the weights of the three counts."""
    bd, bc, gd, gc = (
        _fixed(judged[0] / N),
        _fixed(judged[1] / N),
        _fixed(judged[2] / N),
        _fixed(judged[3] / N),
    )
    return N * bd, gd - bd, bc - bd, gc - gd - bc + bd


@step
def assess_by_sample(
    rules: Rules, population: Population, bits: Bits, m: Matrices, rng: Array, halt: Array
) -> None:
    """A recipient for each pair, as in the paper."""
    N, stream, one = rules.N, open_stream(bits.streams), spread(1)
    for j in range(WIDTH):
        bits.work[0, j] = j
    lane = load(bits.work, 0)
    if_bad, if_good = _in_lanes(rules.judged[:4]), _in_lanes(rules.judged[4:])  # by the donor's image
    for cell in range(len(bits.actions)):
        good, actions = spread(0), bits.action_words[cell]
        anyone_helped = below(spread(0), load(population.given, cell * WIDTH))
        for i in range(0 if halt[0] else N):
            luck, stream = draw(stream)
            k = scale(luck, spread(N))
            word, bit = k >> spread(5), k & spread(31)
            seen, helped = spread(0) - (gather(bits.view_words[i], word) >> bit & one), spread(0)
            if anyone_helped:
                helped -= gather(actions, word * spread(WIDTH) + lane) >> bit & one
            chance = _chance(if_bad, seen, helped)
            if rules.third_order:
                chance = choose(bits.views[i, cell], _chance(if_good, seen, helped), chance)
            luck, stream = draw(stream)
            judged = below(luck, chance)
            bits.spare[i, cell] = judged
            good += ones(judged)
        store(population.before, cell * WIDTH, good)
    close_stream(bits.streams, stream)


@inline
def _in_lanes(judged: tuple[float, ...]) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """The chance of "good" for refusing the bad, and what help, a good recipient, and both add to it."""
    bd, bc, gd, gc = _fixed(judged[0]), _fixed(judged[1]), _fixed(judged[2]), _fixed(judged[3])
    return spread(bd), spread(bc - bd), spread(gd - bd), spread(gc - gd - bc + bd)


@inline
def _chance(terms: tuple[Lanes, Lanes, Lanes, Lanes], seen: Lanes, helped: Lanes) -> Lanes:
    """`seen` and `helped` have all bits or none in each lane."""
    return terms[0] + (helped & terms[1]) + (seen & (terms[2] + (helped & terms[3])))


@step
def interact(rules: Rules, population: Population, bits: Bits, m: Matrices, rng: Array, halt: Array) -> None:
    cells, stream, works = len(bits.actions), open_stream(bits.streams), spread(_fixed(1 - rules.ue))
    for cell in range(cells):
        store(population.received, cell * WIDTH, spread(0))
    for i in range(rules.N):
        strategy, helped, row = population.strategy[i], 0, bits.actions[i >> 4]
        if strategy == ALLD:
            for cell in range(cells if population.given[i] else 0):
                row[cell >> 1, i & 15, cell & 1] = 0
        else:
            intends = bits.real if strategy == ALLC else bits.views[i]
            if rules.third_order and strategy != ALLC:
                _by_self_image(rules, bits, i)
                intends = bits.spare[i]
            for cell in range(cells):
                luck, stream = draw(stream)
                acts = intends[cell] & below(luck, works)
                row[cell >> 1, i & 15, cell & 1] = acts
                helped += count_bits(acts)
                store(population.received, cell * WIDTH, load(population.received, cell * WIDTH) + ones(acts))
        population.given[i] = helped
    close_stream(bits.streams, stream)


@inline
def _by_self_image(rules: Rules, bits: Bits, i: int) -> None:
    """Whom a discriminator means to help, into `spare`, whose judgements have been used."""
    image = bits.views[i, i >> 4] >> (i & 15) & 1
    the_bad, the_good = -rules.intends[2 * image], -rules.intends[2 * image + 1]  # no bits, or all
    for cell in range(len(bits.actions)):
        view = np.int64(bits.views[i, cell])
        bits.spare[i, cell] = (view & the_good | ~view & the_bad) & bits.real[cell]


@cache
def by_events(play: Step) -> Step:
    """A kind of gossip from `events`, as a step from the fresh judgements in `spare` to `views`."""

    @step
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
            view ^= (view ^ source[cell]) & below(luck, spread(_fixed(rules.consult)))
            bits.views[i, cell] = view & bits.real[cell]
    close_stream(bits.streams, stream)
    _count_good(bits, population.after)


@step
def consult_several(
    rules: Rules, population: Population, bits: Bits, m: Matrices, people: Array, rng: Array, halt: Array
) -> None:
    """One draw says whether a view is replaced, and by what."""
    events.draw_sources(rules, people, rng)
    stream, each = open_stream(bits.streams), _fixed(rules.consult / rules.sources)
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


@inline
def _fixed(chance: float) -> int:
    return math.ceil(chance * CERTAIN)
