"""Judging in the fast engine, where acts are shared, missed, seen with empathy, or seen several times."""

import numpy as np

from ..numerics.arrays import Array
from ..numerics.compiler import inline, step
from .assessment import chance_of_good, terms_of
from .lanes import (
    WIDTH,
    below,
    choose,
    close_stream,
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
from .state import AHEAD, Bits, Matrices, Population, Rules, in_units


@step
def assess(rules: Rules, population: Population, bits: Bits, m: Matrices, rng: Array, halt: Array) -> None:
    sight = bits.sight
    for j in range(rules.N if sight.empathy else 0):
        for word in range(bits.view_words.shape[1]):
            sight.regard[j >> 4, word, j & 15] = bits.view_words[j, word]
    for cell in range(len(bits.actions)):
        for i in range(rules.N):
            store(sight.bad, i * WIDTH, spread(0))
        for _ in range(0 if halt[0] else sight.looks):
            _look(rules, population, bits, cell)
        _decide(rules, population, bits, cell)


@inline
def _look(rules: Rules, population: Population, bits: Bits, cell: int) -> None:
    """Everyone sees one act of each of sixteen donors."""
    N, sight, stream, one = rules.N, bits.sight, open_stream(bits.streams), spread(1)
    words, places, empathy = bits.drawn[0], bits.drawn[1], spread(in_units(sight.empathy))
    for first in range(0, N, AHEAD):
        observers = min(AHEAD, N - first)
        recipients = int(first == 0) if sight.shared else observers
        for at in range(0, recipients * WIDTH, WIDTH):
            luck, stream = draw(stream)
            k = scale(luck, spread(N))
            store(words, at, k >> spread(5))
            store(places, at, k & spread(31))
        for ahead in range(observers):
            i, at = first + ahead, 0 if sight.shared else ahead * WIDTH
            bit = load(places, at)
            helped = gather_rows(bits.action_words[cell], words, at) >> bit & one
            seen = gather(bits.view_words[np.uint64(i)], words, at) >> bit & one
            if sight.empathy:
                luck, stream = draw(stream)
                by_the_donor = gather_rows(sight.regard[cell], words, at) >> bit & one
                seen = choose(below(luck, empathy), by_the_donor, seen)

            seen, helped = spread(0) - seen, spread(0) - helped
            if_bad, if_good = terms_of(rules, population.strategy[i])
            chance = choose(
                bits.views[i, cell],
                chance_of_good(if_good, seen, helped),
                chance_of_good(if_bad, seen, helped),
            )
            luck, stream = draw(stream)
            store(sight.bad, i * WIDTH, load(sight.bad, i * WIDTH) + one - ones(below(luck, chance)))
    close_stream(bits.streams, stream)


@inline
def _decide(rules: Rules, population: Population, bits: Bits, cell: int) -> None:
    sight, stream, good = bits.sight, open_stream(bits.streams), spread(0)
    too_many, observe = spread(sight.forgive + 1), spread(in_units(sight.observe))
    for i in range(rules.N):
        verdicts = np.int64(below(load(sight.bad, i * WIDTH), too_many))
        luck, stream = draw(stream)
        itself = (i >> 4 == cell) << (i & 15)
        observed = np.int64(below(luck, observe)) | itself
        views = verdicts & observed | bits.views[i, cell] & ~observed
        bits.spare[i, cell] = views
        good += ones(views)
    store(population.before, cell * WIDTH, good)
    close_stream(bits.streams, stream)
