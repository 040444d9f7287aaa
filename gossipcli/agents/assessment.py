"""The fast engine's assessment step for the paper's solitary observation. It writes to `bits.spare`."""

from functools import cache

import numpy as np

from ..numerics.arrays import Array
from ..numerics.compiler import inline, variant
from .lanes import (
    WIDTH,
    Lanes,
    below,
    bits_by_byte,
    broadcast,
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
    store,
)
from .state import AHEAD, Agents, Bits, Params, Step

Terms = tuple[int, int, int, int]


@cache
def assessment(averaged: bool, third_order: bool, rival_norms: bool) -> Step:
    """Compile the assessment step. The options are constants in it, so unused branches cost nothing."""

    @variant(f"{averaged}_{third_order}_{rival_norms}")
    def assess(params: Params, agents: Agents, bits: Bits, plan: None, rng: Array, halt: Array) -> None:
        if averaged:
            _averaged(params, agents, bits, third_order, rival_norms)
        else:
            _sampled(params, agents, bits, halt, third_order, rival_norms)

    return assess


@inline
def _averaged(params: Params, agents: Agents, bits: Bits, third_order: bool, rival_norms: bool) -> None:
    """Assess with one draw for each observer i and donor j, averaging its probability over recipients.

    That probability is linear in three counts: those whom i views as good, those with whom j cooperated, and
    those who are both.
    """
    N, words = params.N, bits.view_words.shape[1]
    for i in range(N):
        if_bad, if_good = terms_of(params, agents.strategy[i])
        good_views = 0
        for w in range(words):
            good_views += count_bits(bits.view_words[i, w])
        bits.work[0, i] = if_bad[0] + good_views * if_bad[1]
        if third_order:
            bits.work[1, i] = if_good[0] + good_views * if_good[1]
    stream = open_stream(bits.streams)
    if_bad, if_good = terms_of(params, 0)
    for cell in range(len(bits.actions)):
        given, good = load(agents.given, cell * WIDTH), broadcast(0)
        for i in range(N):
            if rival_norms:
                if_bad, if_good = terms_of(params, agents.strategy[i])
            both = broadcast(0)
            for w in range(words):
                cooperated = load(bits.action_words, (cell * words + w) * WIDTH)
                both += bits_by_byte(cooperated & broadcast(bits.view_words[i, w]))
            both = both * broadcast(0x01010101) >> broadcast(24)  # the sum of each lane's four bytes
            probability = _linear(bits.work[0, i], if_bad, given, both)
            if third_order:
                for_the_good = _linear(bits.work[1, i], if_good, given, both)
                probability = choose(bits.views[i, cell], for_the_good, probability)
            uniform_draw, stream = draw(stream)
            assessed = below(uniform_draw, probability)
            bits.spare[i, cell] = assessed
            good += ones(assessed)
        store(agents.before, cell * WIDTH, good)
    close_stream(bits.streams, stream)


@inline
def _linear(baseline: int, terms: Terms, given: Lanes, both: Lanes) -> Lanes:
    return broadcast(baseline) + given * broadcast(terms[2]) + both * broadcast(terms[3])


@inline
def _sampled(
    params: Params, agents: Agents, bits: Bits, halt: Array, third_order: bool, rival_norms: bool
) -> None:
    """Assess by drawing a recipient for each observer and donor, as the paper does."""
    N, stream, one = params.N, open_stream(bits.streams), broadcast(1)
    words, places, uniform_draws = bits.drawn[0], bits.drawn[1], bits.drawn[2]
    if_bad, if_good = terms_of(params, 0)
    for cell in range(len(bits.actions)):
        good, actions = broadcast(0), bits.action_words[cell]
        anyone_cooperated = below(broadcast(0), load(agents.given, cell * WIDTH))
        for first in range(0, 0 if halt[0] else N, AHEAD):
            observers = min(AHEAD, N - first)
            # Indices that wait in memory are cheaper to use one by one than those in a vector.
            for at in range(0, observers * WIDTH, WIDTH):
                uniform_draw, stream = draw(stream)
                k = scale(uniform_draw, broadcast(N))
                store(words, at, k >> broadcast(5))
                store(places, at, k & broadcast(31))
                uniform_draw, stream = draw(stream)
                store(uniform_draws, at, uniform_draw)
            for ahead in range(observers):
                i, at = np.uint64(first + ahead), ahead * WIDTH
                if rival_norms:
                    if_bad, if_good = terms_of(params, agents.strategy[i])
                bit, cooperated = load(places, at), broadcast(0)
                recipient_good = broadcast(0) - (gather(bits.view_words[i], words, at) >> bit & one)
                if anyone_cooperated:
                    cooperated -= gather_rows(actions, words, at) >> bit & one
                probability = probability_of_good(if_bad, recipient_good, cooperated)
                if third_order:
                    probability = choose(
                        bits.views[i, cell],
                        probability_of_good(if_good, recipient_good, cooperated),
                        probability,
                    )
                assessed = below(load(uniform_draws, at), probability)
                bits.spare[i, cell] = assessed
                good += ones(assessed)
        store(agents.before, cell * WIDTH, good)
    close_stream(bits.streams, stream)


@inline
def terms_of(params: Params, kind: int | np.uint32) -> tuple[Terms, Terms]:
    """An observer's terms (see `state._terms`), for a donor viewed as bad and one viewed as good."""
    bad, good = params.terms[kind, 0], params.terms[kind, 1]
    return (bad[0], bad[1], bad[2], bad[3]), (good[0], good[1], good[2], good[3])


@inline
def probability_of_good(terms: Terms, recipient_good: Lanes, cooperated: Lanes) -> Lanes:
    """The probability of a good assessment. In each lane the two masks have all their bits set, or none."""
    baseline, if_good_recipient, if_cooperated, if_both = terms
    for_the_good = broadcast(if_good_recipient) + (cooperated & broadcast(if_both))
    return broadcast(baseline) + (cooperated & broadcast(if_cooperated)) + (recipient_good & for_the_good)
