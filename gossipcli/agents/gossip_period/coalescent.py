"""A period of gossip in groups or on a network, exact in distribution, by following views back in time.

Each final view of a subject was copied from someone, who had it from someone else. Lineages that meet go on
as one, and noise ends one with a fresh view, so most events need never be played.
"""

import math

import numpy as np

from ...numerics.arrays import Array
from ...numerics.compiler import inline, step
from ..lanes import WIDTH, wide_product
from ..state import Bits, Matrices, Population, Rules
from ..stream import Word, advance, binomial, fraction, raw, uniform
from .ties import Ties, speaker_of

# Rows of Ties.work. A lineage is named after the person whose final view it explains.
PLACE = 0  # by slot: who holds the lineage now
LINEAGE = 1  # by slot
HOLDER = 2  # by person: the lineage that is there, or N
ORIGIN = 3  # by lineage: the one that it joined, or N + its view
ENDED = 4  # lineages, in the order in which they ended
_CELL = 5  # by person: the final views of sixteen subjects
SPEAKER = 6  # by slot: whom its holder hears next, or N
BATCH = 2.0**22  # events between looks at the halt flag


@step
def moran(
    rules: Rules, population: Population, bits: Bits, m: Matrices, ties: Ties, rng: Array, halt: Array
) -> None:
    left = rules.steps
    for k in range(0 if halt[0] else rules.N):
        events = binomial(rng, left, 1 / (rules.N - k))  # of those left, the ones about this subject
        left = left if left == math.inf else left - events
        start(rules.N, ties.work)
        slots = _moran_back(rules, ties, k, events, rng, halt)
        finish(rules.N, population, bits, ties, k, slots, rng)


@step
def wright_fisher(
    rules: Rules, population: Population, bits: Bits, m: Matrices, ties: Ties, rng: Array, halt: Array
) -> None:
    for k in range(0 if halt[0] else rules.N):
        start(rules.N, ties.work)
        slots = _rounds_back(rules, ties, k, rng, halt)
        finish(rules.N, population, bits, ties, k, slots, rng)


@inline
def start(N: int, work: Array) -> None:
    for i in range(N):
        work[PLACE, i] = work[LINEAGE, i] = work[HOLDER, i] = i


@inline
def _moran_back(rules: Rules, ties: Ties, k: int, events: float, rng: Array, halt: Array) -> int:
    """Each event falls on a uniform slot, and the first `alive` hold lineages.

    Now and then the empty slots are dropped, which thins the events that are left. A lineage's next speaker
    is drawn as it arrives, so that the next event need not wait for that draw.
    """
    N, work, redraw = rules.N, ties.work, rules.to_bad + rules.to_good
    place, lineage, holder, upcoming = work[PLACE], work[LINEAGE], work[HOLDER], work[SPEAKER]
    state = rng[0], rng[1], rng[2], rng[3]
    for person in range(N):
        word, state = advance(state)
        upcoming[person] = _speaker_or_nobody(N, ties, Word(person), word)
    rng[0], rng[1], rng[2], rng[3] = state
    slots = alive = N
    while events > 0 and alive > ties.lasting and not halt[0]:
        state, batch, played = (rng[0], rng[1], rng[2], rng[3]), int(min(events, BATCH)), 0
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
                    ends, origin = True, N + _fresh_view(rules, ties, speaker, k, fraction(word))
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
def _rounds_back(rules: Rules, ties: Ties, k: int, rng: Array, halt: Array) -> int:
    N, work, redraw = rules.N, ties.work, rules.to_bad + rules.to_good
    place, lineage, holder = work[PLACE], work[LINEAGE], work[HOLDER]
    rounds, alive = rules.steps, N
    while rounds > 0 and alive > ties.lasting and not halt[0]:
        slots = alive
        for slot in range(slots):
            if ties.degree[place[slot]]:
                holder[place[slot]] = N
        for slot in range(slots):
            if ties.degree[place[slot]] == 0:
                continue
            speaker, own = speaker_of(ties, place[slot], raw(rng)), lineage[slot]
            luck = uniform(rng) if redraw > 0 else 1.0
            if luck < redraw or holder[speaker] != N:
                origin = N + _fresh_view(rules, ties, speaker, k, luck) if luck < redraw else holder[speaker]
                work[ORIGIN, own], work[ENDED, N - alive], place[slot] = origin, own, N
                alive -= 1
            else:
                place[slot], holder[speaker] = speaker, own
        _compact(N, work, slots)
        rounds -= 1
    return alive


@inline
def _fresh_view(rules: Rules, ties: Ties, speaker: Word, k: int, luck: float) -> int:
    return int(luck < (rules.to_good if ties.group[speaker] == ties.group[k] else ties.to_good_out))


@inline
def _compact(N: int, work: Array, slots: int) -> int:
    kept = 0
    for slot in range(slots):
        where = work[PLACE, slot]
        work[PLACE, Word(kept)], work[LINEAGE, Word(kept)] = where, work[LINEAGE, slot]
        kept += where != N
    return kept


@step
def finish(N: int, population: Population, bits: Bits, ties: Ties, k: int, alive: int, rng: Array) -> None:
    """Lineages that last take their holder's judgement, and hand it on to those that joined them."""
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
    population.after[k] = good
    if bit == WIDTH - 1 or k == N - 1:
        for i in range(N):
            bits.views[i, cell] = work[_CELL, i]


@inline
def _after_endless_walk(ties: Ties, holder: int, rng: Array) -> int:
    luck, circle = uniform(rng), ties.circle[holder]
    for person in range(len(ties.stationary)):
        if ties.circle[person] == circle and luck >= 0:
            holder = np.uint32(person)  # type: ignore[assignment]
            luck -= ties.stationary[person]
    return holder
