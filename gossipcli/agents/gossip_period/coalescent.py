"""A gossip period in groups or on a network, drawn exactly from the voter model's coalescing dual.

Each final view of a subject is followed back in time as a random walk. Lineages that meet coalesce, and noise
ends one with a fresh view, so most events need never be played. docs/derivations.md has the model.
"""

import math

import numpy as np

from ...numerics.arrays import Array
from ...numerics.compiler import inline, step
from ..lanes import WIDTH, wide_product
from ..state import Agents, Bits, Params
from ..stream import Word, advance, binomial, fraction, raw, uniform
from .ties import Ties, speaker_of

# Rows of Ties.work. A lineage is named after the individual whose final view it explains.
PLACE = 0  # by slot: who holds the lineage now
LINEAGE = 1  # by slot
HOLDER = 2  # by individual: the lineage that is there, or N
ORIGIN = 3  # by lineage: the one that it joined, or N + its view
ENDED = 4  # lineages, in the order in which they ended
_CELL = 5  # by individual: the final views of sixteen subjects
SPEAKER = 6  # by slot: whom its holder hears next, or N
LONG_BATCH = 2.0**22  # events between checks of the halt flag


@step
def moran(params: Params, agents: Agents, bits: Bits, ties: Ties, rng: Array, halt: Array) -> None:
    left = params.steps
    for k in range(0 if halt[0] else params.N):
        events = binomial(rng, left, 1 / (params.N - k))  # of those left, the ones about this subject
        left = left if left == math.inf else left - events
        start(params.N, ties.work)
        slots = _moran_back(params, ties, k, events, rng, halt)
        finish(params.N, agents, bits, ties, k, slots, rng)


@step
def wright_fisher(params: Params, agents: Agents, bits: Bits, ties: Ties, rng: Array, halt: Array) -> None:
    for k in range(0 if halt[0] else params.N):
        start(params.N, ties.work)
        slots = _rounds_back(params, ties, k, rng, halt)
        finish(params.N, agents, bits, ties, k, slots, rng)


@inline
def start(N: int, work: Array) -> None:
    for i in range(N):
        work[PLACE, i] = work[LINEAGE, i] = work[HOLDER, i] = i


@inline
def _moran_back(params: Params, ties: Ties, k: int, events: float, rng: Array, halt: Array) -> int:
    """Follow the lineages of subject k back through its Moran events, and return how many survive.

    Each event falls on a uniform slot, and the first `alive` slots hold lineages. Now and then the empty
    slots are dropped, which thins the remaining events. A lineage's next speaker is drawn as it arrives, so
    that the next event need not wait for that draw.
    """
    N, work, redraw = params.N, ties.work, params.to_bad + params.to_good
    place, lineage, holder, upcoming = work[PLACE], work[LINEAGE], work[HOLDER], work[SPEAKER]
    state = rng[0], rng[1], rng[2], rng[3]
    for individual in range(N):
        word, state = advance(state)
        upcoming[individual] = _speaker_or_nobody(N, ties, Word(individual), word)
    rng[0], rng[1], rng[2], rng[3] = state
    slots = alive = N
    while events > 0 and alive > ties.lasting and not halt[0]:
        state, batch, played = (rng[0], rng[1], rng[2], rng[3]), int(min(events, LONG_BATCH)), 0
        fewest = max(slots - 1 - slots // 8, ties.lasting)
        while played < batch and alive > fewest:
            played += 1
            word, state = advance(state)
            slot, rest = wide_product(word, slots)
            if slot >= Word(alive) or upcoming[slot] == N:
                continue
            speaker, own = Word(upcoming[slot]), lineage[slot]
            holder[place[slot]] = N
            origin = int(np.int64(holder[speaker]))
            ends = origin != N
            if redraw > 0:
                word, state = advance(state)
                if fraction(word) < redraw:
                    ends, origin = True, N + _fresh_view(params, ties, speaker, k, fraction(word))
            if ends:
                work[ORIGIN, own], work[ENDED, Word(N - alive)] = origin, own
                alive -= 1
                last = Word(alive)
                place[slot], lineage[slot], upcoming[slot] = place[last], lineage[last], upcoming[last]
            else:
                if ties.in_groups:  # which need all 64 bits
                    rest, state = advance(state)
                place[slot], holder[speaker] = speaker, own
                upcoming[slot] = _speaker_or_nobody(N, ties, speaker, rest)
        rng[0], rng[1], rng[2], rng[3] = state
        events = binomial(rng, events - played, alive / slots) if alive else 0.0
        slots = alive
    return alive


@inline
def _speaker_or_nobody(N: int, ties: Ties, listener: Word, word: Word) -> Word:
    return speaker_of(ties, listener, word) if ties.degree[listener] else Word(N)


@inline
def _rounds_back(params: Params, ties: Ties, k: int, rng: Array, halt: Array) -> int:
    N, work, redraw = params.N, ties.work, params.to_bad + params.to_good
    place, lineage, holder = work[PLACE], work[LINEAGE], work[HOLDER]
    rounds, alive = params.steps, N
    while rounds > 0 and alive > ties.lasting and not halt[0]:
        slots = alive
        for slot in range(slots):
            if ties.degree[place[slot]]:
                holder[place[slot]] = N
        for slot in range(slots):
            if ties.degree[place[slot]] == 0:
                continue
            speaker, own = speaker_of(ties, place[slot], raw(rng)), lineage[slot]
            uniform_draw = uniform(rng) if redraw > 0 else 1.0
            if uniform_draw < redraw or holder[speaker] != N:
                origin = holder[speaker]
                if uniform_draw < redraw:
                    origin = N + _fresh_view(params, ties, speaker, k, uniform_draw)
                work[ORIGIN, own], work[ENDED, N - alive], place[slot] = origin, own, N
                alive -= 1
            else:
                place[slot], holder[speaker] = speaker, own
        _compact(N, work, slots)
        rounds -= 1
    return alive


@inline
def _fresh_view(params: Params, ties: Ties, speaker: Word, k: int, uniform_draw: float) -> int:
    return int(uniform_draw < (params.to_good if ties.group[speaker] == ties.group[k] else ties.to_good_out))


@inline
def _compact(N: int, work: Array, slots: int) -> int:
    kept = 0
    for slot in range(slots):
        where = work[PLACE, slot]
        work[PLACE, Word(kept)], work[LINEAGE, Word(kept)] = where, work[LINEAGE, slot]
        kept += where != N
    return kept


@step
def finish(N: int, agents: Agents, bits: Bits, ties: Ties, k: int, alive: int, rng: Array) -> None:
    """Write subject k's final views: each surviving lineage passes on its holder's assessment."""
    work, cell, bit = ties.work, k // WIDTH, k % WIDTH
    origin = work[ORIGIN]
    origin[N], origin[N + 1] = N, N + 1  # a view is its own origin
    for slot in range(alive):
        holder = work[PLACE, slot]
        if len(ties.stationary):
            holder = _after_endless_walk(ties, holder, rng)
        origin[work[LINEAGE, slot]] = N + (bits.spare[holder, cell] >> bit & 1)
    for order in range(N - alive - 1, -1, -1):
        ended = work[ENDED, order]
        origin[ended] = origin[origin[ended]]

    good = 0
    for i in range(N):
        view = origin[i] > N
        good += view
        work[_CELL, i] = (work[_CELL, i] if bit else 0) | view << bit
    agents.after[k] = good
    if bit == WIDTH - 1 or k == N - 1:
        for i in range(N):
            bits.views[i, cell] = work[_CELL, i]


@inline
def _after_endless_walk(ties: Ties, holder: int, rng: Array) -> int:
    uniform_draw, circle = uniform(rng), ties.circle[holder]
    for individual in range(len(ties.stationary)):
        if ties.circle[individual] == circle and uniform_draw >= 0:
            holder = np.uint32(individual)  # type: ignore[assignment]
            uniform_draw -= ties.stationary[individual]
    return holder
