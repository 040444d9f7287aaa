"""The fast engine: the steps of `events` on rows of bits, sixteen pairs at a time."""

import math

import numpy as np
from numpy.random import Generator

from ..model.arrays import Array
from ..numerics.compiler import inline, step
from . import events, shortcut
from .ancestry import Odds
from .lanes import (
    CERTAIN,
    WIDTH,
    below,
    bits_by_byte,
    choose,
    close_stream,
    count_bits,
    draw,
    gather,
    load,
    ones,
    open_stream,
    scale,
    spread,
    store,
)
from .setting import ONE_SOURCE
from .state import ALLC, ALLD, Bits, Matrices, Population, Rules

# Averaging over all recipients is the cheaper way for a small N. Its counts must fit in a byte.
AVERAGE_UP_TO = 255


@step
def play(
    rules: Rules, population: Population, bits: Bits, m: Matrices, odds: Odds, rng: Generator, halt: Array
) -> None:
    """A generation but for strategy updating."""
    if rules.N <= AVERAGE_UP_TO:
        assess_on_average(rules, population, bits)
    else:
        assess_by_sample(rules, population, bits, halt)
    if rules.shortcut:
        shortcut.gossip(rules, population, bits, odds, rng, halt)
    else:
        _gossip_by_events(rules, bits, m, rng, halt)
        _count_good(bits, population.after)
    interact(rules, population, bits)


@step
def assess_on_average(rules: Rules, population: Population, bits: Bits) -> None:
    """One draw for each pair, with its chance averaged over the recipient.

    That chance is linear in three counts: those whom i thinks good, those whom j helped, and both.
    """
    N, words = rules.N, bits.view_words.shape[1]
    bd, bc, gd, gc = rules.judged
    bd, bc, gd, gc = _fixed(bd / N), _fixed(bc / N), _fixed(gd / N), _fixed(gc / N)
    for i in range(N):
        liked = 0
        for w in range(words):
            liked += count_bits(bits.view_words[i, w])
        bits.work[0, i] = N * bd + liked * (gd - bd)
    stream, per_both = open_stream(bits.streams), spread(gc - gd - bc + bd)
    for cell in range(len(bits.actions)):
        by_donor, good = load(population.given, cell * WIDTH) * spread(bc - bd), spread(0)
        for i in range(N):
            both = spread(0)
            for w in range(words):
                helped = load(bits.action_words, (cell * words + w) * WIDTH)
                both += bits_by_byte(helped & spread(bits.view_words[i, w]))
            both = both * spread(0x01010101) >> spread(24)  # the sum of each lane's four bytes
            luck, stream = draw(stream)
            judged = below(luck, spread(bits.work[0, i]) + by_donor + both * per_both)
            bits.spare[i, cell] = judged
            good += ones(judged)
        store(population.before, cell * WIDTH, good)
    close_stream(bits.streams, stream)


@step
def assess_by_sample(rules: Rules, population: Population, bits: Bits, halt: Array) -> None:
    """A recipient for each pair, as in the paper."""
    N, stream, one = rules.N, open_stream(bits.streams), spread(1)
    bd, bc, gd, gc = rules.judged
    bd, bc, gd, gc = spread(_fixed(bd)), spread(_fixed(bc)), spread(_fixed(gd)), spread(_fixed(gc))
    for j in range(WIDTH):
        bits.work[0, j] = j
    lane = load(bits.work, 0)
    for cell in range(len(bits.actions)):
        good, actions = spread(0), bits.action_words[cell]
        for i in range(0 if halt[0] else N):
            luck, stream = draw(stream)
            k = scale(luck, spread(N))
            word, bit = k >> spread(5), k & spread(31)
            seen = below(spread(0), gather(bits.view_words[i], word) >> bit & one)
            helped = below(spread(0), gather(actions, word * spread(WIDTH) + lane) >> bit & one)
            luck, stream = draw(stream)
            judged = below(luck, choose(seen, choose(helped, gc, gd), choose(helped, bc, bd)))
            bits.spare[i, cell] = judged
            good += ones(judged)
        store(population.before, cell * WIDTH, good)
    close_stream(bits.streams, stream)


@step
def interact(rules: Rules, population: Population, bits: Bits) -> None:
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
            for cell in range(cells):
                luck, stream = draw(stream)
                acts = intends[cell] & below(luck, works)
                row[cell >> 1, i & 15, cell & 1] = acts
                helped += count_bits(acts)
                store(population.received, cell * WIDTH, load(population.received, cell * WIDTH) + ones(acts))
        population.given[i] = helped
    close_stream(bits.streams, stream)


@step
def _gossip_by_events(rules: Rules, bits: Bits, m: Matrices, rng: Generator, halt: Array) -> None:
    """From the fresh judgements in `spare` to `views`: one source, a short Moran period, or none."""
    N, cells = rules.N, len(bits.actions)
    if rules.steps > 0:
        for i in range(N):
            for k in range(N):
                m.views[i, k] = bits.spare[i, k >> 4] >> (k & 15) & 1
        events.moran(rules, m.views, rng, halt)
        for i in range(N):
            for cell in range(cells):
                packed = 0
                for k in range(min(WIDTH, N - cell * WIDTH)):
                    packed |= m.views[i, np.uint64(cell * WIDTH + k)] << k
                bits.views[i, cell] = packed
        return
    stream, source = open_stream(bits.streams), bits.spare[events.anyone(rng, N)]
    for i in range(N):
        for cell in range(cells):
            view = np.int64(bits.spare[i, cell])
            if rules.process == ONE_SOURCE:
                luck, stream = draw(stream)
                view ^= (view ^ source[cell]) & below(luck, spread(_fixed(rules.consult)))
            bits.views[i, cell] = view & bits.real[cell]
    close_stream(bits.streams, stream)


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
