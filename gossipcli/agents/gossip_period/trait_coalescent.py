"""A period of gossip with habits, by following views back in time as `lineages` does. A lie ends one."""

import numpy as np

from ...numerics.arrays import Array
from ...numerics.compiler import inline, step
from ..lanes import CERTAIN, PRECISION, WIDTH, below, count_bits, load, spread, wide_product
from ..state import Bits, Matrices, Population, Rules
from ..stream import Word, advance, fraction, quick_binomial, raw
from . import coalescent
from .coalescent import BATCH, ENDED, HOLDER, LINEAGE, ORIGIN, PLACE, SPEAKER
from .gossip_traits import Talk, prepare
from .ties import Person, speaker_of


@step
def moran(
    rules: Rules, population: Population, bits: Bits, m: Matrices, talk: Talk, rng: Array, halt: Array
) -> None:
    _, busiest = prepare(rules.N, talk)
    types = len(talk.cumulative)
    for own in range(types):
        for other in range(WIDTH):
            share = min(talk.cumulative[own, other] / busiest, 1.0) if other < types and busiest > 0 else 1.0
            talk.steps[own * WIDTH + other] = round(share * CERTAIN)

    left = np.floor(rules.steps * busiest + 0.5)
    for k in range(0 if halt[0] else rules.N):
        events = quick_binomial(rng, left, 1 / (rules.N - k))
        left -= events
        coalescent.start(rules.N, talk.ties.work)
        alive = _back(rules.N, talk, busiest, Word(k), events, rng, halt)
        coalescent.finish(rules.N, population, bits, talk.ties, k, alive, rng)


@inline
def _back(N: int, talk: Talk, busiest: float, k: Word, events: float, rng: Array, halt: Array) -> int:
    """An event that does not take place is a move to the same person, which spares a jump in the code."""
    work, group = talk.ties.work, talk.ties.group
    place, lineage, holder, upcoming = work[PLACE], work[LINEAGE], work[HOLDER], work[SPEAKER]
    silent = Word(N) if talk.self_reports else k
    deaf = _set_aside_the_deaf(N, talk)
    for slot in range(N - deaf):
        upcoming[slot] = _speaker_or_nobody(N, talk, Word(place[slot]), busiest, raw(rng), raw(rng))
    slots = alive = N - deaf
    events = quick_binomial(rng, events, alive / N) if alive else 0.0
    while events > 0 and not halt[0]:
        state, batch, played = (rng[0], rng[1], rng[2], rng[3]), int(min(events, BATCH)), 0
        fewest = slots - 1 - slots // 4
        while played < batch and alive > fewest:
            played += 1
            word, state = advance(state)
            slot, rest = wide_product(word, slots)
            if slot >= Word(alive):
                continue
            listener, speaker, own = Word(place[slot]), Word(upcoming[slot]), lineage[slot]
            speaks = Word((speaker != Word(N)) & (speaker != silent))
            speaker = listener + speaks * (speaker - listener)
            holder[listener] = N
            origin = np.int64(holder[speaker])

            kind = np.uint32(talk.strategy[speaker])
            subject = Word(speaker != k) + Word(group[speaker] != group[k])
            is_made_up = (fraction(rest) < talk.made_up[kind, subject]) & (speaks == Word(1))
            if is_made_up | (origin != N):
                origin = N + (fraction(rest) < talk.to_good[kind, subject]) if is_made_up else origin
                work[ORIGIN, own], work[ENDED, Word(N - deaf - alive)] = origin, own
                alive -= 1
                last = Word(alive)
                place[slot], lineage[slot], upcoming[slot] = place[last], lineage[last], upcoming[last]
            else:
                word, state = advance(state)
                other, state = advance(state)
                place[slot], holder[speaker] = speaker, own
                upcoming[slot] = _speaker_or_nobody(N, talk, speaker, busiest, word, other)
        rng[0], rng[1], rng[2], rng[3] = state
        events = quick_binomial(rng, events - played, alive / slots) if alive else 0.0
        slots = alive
    for slot in range(deaf):
        place[alive + slot] = lineage[alive + slot] = place[N - deaf + slot]
    return alive + deaf


@inline
def _set_aside_the_deaf(N: int, talk: Talk) -> int:
    """Their lineages never move, so they wait in the last slots. Gives their number."""
    work, deaf = talk.ties.work, 0
    for person in range(N):
        is_deaf = talk.habits.listen[talk.strategy[person]] == 0
        slot = N - 1 - deaf if is_deaf else person - deaf
        work[PLACE, slot] = work[LINEAGE, slot] = person
        deaf += is_deaf
    return deaf


@inline
def _speaker_or_nobody(N: int, talk: Talk, listener: Person, busiest: float, word: Word, other: Word) -> Word:
    """One word says whether anyone is heard, and of which type. The other says who."""
    own, luck = np.uint32(talk.strategy[listener]), np.int64(word >> Word(64 - PRECISION))
    if talk.structured:
        if talk.ties.degree[listener] == 0:
            return Word(N)
        speaker = speaker_of(talk.ties, listener, other)
        rate = talk.habits.listen[own] * talk.habits.speak[talk.strategy[speaker]]
        return speaker if luck * busiest < rate * 2**PRECISION else Word(N)
    kind = Word(count_bits(below(load(talk.steps, np.int64(own) * WIDTH), spread(luck + 1))))
    first = Word(talk.first[kind])
    return Word(talk.members[first + wide_product(other, Word(talk.first[kind + Word(1)]) - first)[0]])
