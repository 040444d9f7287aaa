"""Judging in the fast engine: from the views and the actions to the fresh judgements in `spare`."""

from functools import cache

import numpy as np

from ..numerics.arrays import Array
from ..numerics.compiler import inline, variant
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
from .state import AHEAD, Bits, Matrices, Population, Rules, Step

Terms = tuple[int, int, int, int]


@cache
def assessment(averaged: bool, third_order: bool, rival_norms: bool) -> Step:
    """The step of judging. The choices are fixed as it is compiled, so the other branches cost nothing."""

    @variant(f"{averaged}_{third_order}_{rival_norms}")
    def assess(
        rules: Rules, population: Population, bits: Bits, m: Matrices, rng: Array, halt: Array
    ) -> None:
        if averaged:
            _on_average(rules, population, bits, third_order, rival_norms)
        else:
            _by_sample(rules, population, bits, halt, third_order, rival_norms)

    return assess


@inline
def _on_average(
    rules: Rules, population: Population, bits: Bits, third_order: bool, rival_norms: bool
) -> None:
    """One draw for each pair, with its chance averaged over the recipient.

    That chance is linear in three counts: those whom i thinks good, those whom j helped, and both.
    """
    N, words = rules.N, bits.view_words.shape[1]
    for i in range(N):
        if_bad, if_good = terms_of(rules, population.strategy[i])
        liked = 0
        for w in range(words):
            liked += count_bits(bits.view_words[i, w])
        bits.work[0, i] = if_bad[0] + liked * if_bad[1]
        if third_order:
            bits.work[1, i] = if_good[0] + liked * if_good[1]
    stream = open_stream(bits.streams)
    if_bad, if_good = terms_of(rules, 0)
    for cell in range(len(bits.actions)):
        given, good = load(population.given, cell * WIDTH), spread(0)
        for i in range(N):
            if rival_norms:
                if_bad, if_good = terms_of(rules, population.strategy[i])
            both = spread(0)
            for w in range(words):
                helped = load(bits.action_words, (cell * words + w) * WIDTH)
                both += bits_by_byte(helped & spread(bits.view_words[i, w]))
            both = both * spread(0x01010101) >> spread(24)  # the sum of each lane's four bytes
            chance = spread(bits.work[0, i]) + given * spread(if_bad[2]) + both * spread(if_bad[3])
            if third_order:
                other = spread(bits.work[1, i]) + given * spread(if_good[2]) + both * spread(if_good[3])
                chance = choose(bits.views[i, cell], other, chance)
            luck, stream = draw(stream)
            judged = below(luck, chance)
            bits.spare[i, cell] = judged
            good += ones(judged)
        store(population.before, cell * WIDTH, good)
    close_stream(bits.streams, stream)


@inline
def _by_sample(
    rules: Rules, population: Population, bits: Bits, halt: Array, third_order: bool, rival_norms: bool
) -> None:
    """A recipient for each pair, as in the paper."""
    N, stream, one = rules.N, open_stream(bits.streams), spread(1)
    words, places, lucks = bits.drawn[0], bits.drawn[1], bits.drawn[2]
    if_bad, if_good = terms_of(rules, 0)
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
                if rival_norms:
                    if_bad, if_good = terms_of(rules, population.strategy[i])
                bit, helped = load(places, at), spread(0)
                seen = spread(0) - (gather(bits.view_words[i], words, at) >> bit & one)
                if anyone_helped:
                    helped -= gather_rows(actions, words, at) >> bit & one
                chance = chance_of_good(if_bad, seen, helped)
                if third_order:
                    chance = choose(bits.views[i, cell], chance_of_good(if_good, seen, helped), chance)
                judged = below(load(lucks, at), chance)
                bits.spare[i, cell] = judged
                good += ones(judged)
        store(population.before, cell * WIDTH, good)
    close_stream(bits.streams, stream)


@inline
def terms_of(rules: Rules, kind: int) -> tuple[Terms, Terms]:
    """Of an observer of this type: if it thinks the donor bad, and if good."""
    bad, good = rules.terms[kind, 0], rules.terms[kind, 1]
    return (bad[0], bad[1], bad[2], bad[3]), (good[0], good[1], good[2], good[3])


@inline
def chance_of_good(terms: Terms, seen: Lanes, helped: Lanes) -> Lanes:
    """`seen` and `helped` have all bits or none in each lane."""
    anyway, if_seen, if_helped, if_both = (
        spread(terms[0]),
        spread(terms[1]),
        spread(terms[2]),
        spread(terms[3]),
    )
    return anyway + (helped & if_helped) + (seen & (if_seen + (helped & if_both)))
