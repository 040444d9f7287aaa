"""The fast engine's assessment step for every other way of observing, as in docs/observing.md."""

import numpy as np

from ..numerics.arrays import Array
from ..numerics.compiler import inline, step
from .assessment import probability_of_good, terms_of
from .lanes import (
    WIDTH,
    below,
    broadcast,
    choose,
    close_stream,
    draw,
    gather,
    gather_rows,
    load,
    ones,
    open_stream,
    scale,
    store,
)
from .state import AHEAD, EMPATHY, OBSERVE, Agents, Bits, ObservationPlan, Params


@step
def assess(
    params: Params, agents: Agents, bits: Bits, plan: ObservationPlan, rng: Array, halt: Array
) -> None:
    for j in range(params.N if plan.has_empathy else 0):
        for word in range(bits.view_words.shape[1]):
            plan.donor_views[j >> 4, word, j & 15] = bits.view_words[j, word]
    for cell in range(len(bits.actions)):
        for i in range(params.N):
            store(plan.bad, i * WIDTH, broadcast(0))
        for _ in range(0 if halt[0] else plan.looks):
            _observe_once(params, agents, bits, plan, cell)
        _update_images(params, agents, bits, plan, cell)


@inline
def _observe_once(params: Params, agents: Agents, bits: Bits, plan: ObservationPlan, cell: int) -> None:
    """Everyone observes one action of each of the sixteen donors in `cell`, and counts the bad ones."""
    N, stream, one = params.N, open_stream(bits.streams), broadcast(1)
    words, places = bits.drawn[0], bits.drawn[1]
    for first in range(0, N, AHEAD):
        observers = min(AHEAD, N - first)
        recipients = int(first == 0) if plan.shared else observers
        for at in range(0, recipients * WIDTH, WIDTH):
            uniform_draw, stream = draw(stream)
            k = scale(uniform_draw, broadcast(N))
            store(words, at, k >> broadcast(5))
            store(places, at, k & broadcast(31))
        for ahead in range(observers):
            i, at = first + ahead, 0 if plan.shared else ahead * WIDTH
            kind, bit = np.uint32(agents.strategy[np.uint64(i)]), load(places, at)
            cooperated = gather_rows(bits.action_words[cell], words, at) >> bit & one
            recipient_good = gather(bits.view_words[np.uint64(i)], words, at) >> bit & one
            if plan.has_empathy:
                uniform_draw, stream = draw(stream)
                by_the_donor = gather_rows(plan.donor_views[cell], words, at) >> bit & one
                empathy = broadcast(plan.fixed_point[EMPATHY, kind])
                recipient_good = choose(below(uniform_draw, empathy), by_the_donor, recipient_good)

            recipient_good, cooperated = broadcast(0) - recipient_good, broadcast(0) - cooperated
            if_bad, if_good = terms_of(params, kind)
            for_the_bad = probability_of_good(if_bad, recipient_good, cooperated)
            for_the_good = probability_of_good(if_good, recipient_good, cooperated)
            probability = choose(bits.views[i, cell], for_the_good, for_the_bad)
            uniform_draw, stream = draw(stream)
            is_bad = one - ones(below(uniform_draw, probability))
            store(plan.bad, i * WIDTH, load(plan.bad, i * WIDTH) + is_bad)
    close_stream(bits.streams, stream)


@inline
def _update_images(params: Params, agents: Agents, bits: Bits, plan: ObservationPlan, cell: int) -> None:
    """Turn counts of bad observations into views. An observer who missed a donor keeps its old view."""
    stream, good = open_stream(bits.streams), broadcast(0)
    too_many = broadcast(plan.forgive + 1)
    for i in range(params.N):
        assessments = np.int64(below(load(plan.bad, i * WIDTH), too_many))
        uniform_draw, stream = draw(stream)
        itself = (i >> 4 == cell) << (i & 15)
        observe = broadcast(plan.fixed_point[OBSERVE, np.uint32(agents.strategy[i])])
        observed = np.int64(below(uniform_draw, observe)) | itself
        views = assessments & observed | bits.views[i, cell] & ~observed
        bits.spare[i, cell] = views
        good += ones(views)
    store(agents.before, cell * WIDTH, good)
    close_stream(bits.streams, stream)
