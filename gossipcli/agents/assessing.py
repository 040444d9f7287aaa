"""Judging in the fast engine: from the views and the actions to the fresh judgements in `spare`."""

from functools import cache

import numpy as np

from ..model.arrays import Array
from ..numerics.compiler import inline, step
from .lanes import (
    WIDTH,
    Lanes,
    below,
    bits_by_byte,
    choose,
    close_stream,
    count_bits,
    draw,
    gather,
    gather_rows,
    load,
    ones,
    open_stream,
    scale,
    spread,
    store,
)
from .state import AHEAD, Bits, Matrices, Population, Rules, Step, in_units

# Averaging over all recipients is the cheaper way for a small N. Its counts must fit in a byte.
AVERAGE_UP_TO = 255


@cache
def assessment(averaged: bool, third_order: bool) -> Step:
    """The step of judging. Both choices are fixed as it is compiled, so the other branches cost nothing."""

    @step
    def assess(
        rules: Rules, population: Population, bits: Bits, m: Matrices, rng: Array, halt: Array
    ) -> None:
        if averaged:
            _on_average(rules, population, bits, third_order)
        else:
            _by_sample(rules, population, bits, halt, third_order)

    return assess


@inline
def _on_average(rules: Rules, population: Population, bits: Bits, third_order: bool) -> None:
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
        if third_order:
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
            if third_order:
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
        in_units(judged[0] / N),
        in_units(judged[1] / N),
        in_units(judged[2] / N),
        in_units(judged[3] / N),
    )
    return N * bd, gd - bd, bc - bd, gc - gd - bc + bd


@inline
def _by_sample(rules: Rules, population: Population, bits: Bits, halt: Array, third_order: bool) -> None:
    """A recipient for each pair, as in the paper."""
    N, stream, one = rules.N, open_stream(bits.streams), spread(1)
    words, places, lucks = bits.drawn[0], bits.drawn[1], bits.drawn[2]
    if_bad, if_good = _in_lanes(rules.judged[:4]), _in_lanes(rules.judged[4:])  # by the donor's image
    for cell in range(len(bits.actions)):
        good, actions = spread(0), bits.action_words[cell]
        anyone_helped = below(spread(0), load(population.given, cell * WIDTH))
        for first in range(0, 0 if halt[0] else N, AHEAD):
            observers = min(AHEAD, N - first)
            # Indices that wait in memory are cheaper to use one by one than those in a vector.
            for at in range(0, observers * WIDTH, WIDTH):
                luck, stream = draw(stream)
                k = scale(luck, spread(N))
                store(words, at, k >> spread(5))
                store(places, at, k & spread(31))
                luck, stream = draw(stream)
                store(lucks, at, luck)
            for ahead in range(observers):
                i, at = np.uint64(first + ahead), ahead * WIDTH
                bit, helped = load(places, at), spread(0)
                seen = spread(0) - (gather(bits.view_words[i], words, at) >> bit & one)
                if anyone_helped:
                    helped -= gather_rows(actions, words, at) >> bit & one
                chance = _chance(if_bad, seen, helped)
                if third_order:
                    chance = choose(bits.views[i, cell], _chance(if_good, seen, helped), chance)
                judged = below(load(lucks, at), chance)
                bits.spare[i, cell] = judged
                good += ones(judged)
        store(population.before, cell * WIDTH, good)
    close_stream(bits.streams, stream)


@inline
def _in_lanes(judged: tuple[float, ...]) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """The chance of "good" for refusing the bad, and what help, a good recipient, and both add to it."""
    bd, bc, gd, gc = in_units(judged[0]), in_units(judged[1]), in_units(judged[2]), in_units(judged[3])
    return spread(bd), spread(bc - bd), spread(gd - bd), spread(gc - gd - bc + bd)


@inline
def _chance(terms: tuple[Lanes, Lanes, Lanes, Lanes], seen: Lanes, helped: Lanes) -> Lanes:
    """`seen` and `helped` have all bits or none in each lane."""
    return terms[0] + (helped & terms[1]) + (seen & (terms[2] + (helped & terms[3])))
