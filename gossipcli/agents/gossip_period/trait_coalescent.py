"""A gossip period with gossip traits, from the coalescing dual as in `coalescent`. A lie ends a lineage."""

import numpy as np

from ...numerics.arrays import Array
from ...numerics.compiler import inline, step
from ..lanes import CERTAIN, PRECISION, WIDTH, below, broadcast, count_bits, load, wide_product
from ..state import Agents, Bits, Params
from ..stream import Word, advance, fraction, quick_binomial, raw
from . import coalescent
from .coalescent import ENDED, HOLDER, LINEAGE, LONG_BATCH, ORIGIN, PLACE, SPEAKER
from .gossip_traits import Voters, prepare
from .ties import Individual, speaker_of


@step
def moran(params: Params, agents: Agents, bits: Bits, voters: Voters, rng: Array, halt: Array) -> None:
    _, busiest = prepare(params.N, voters)
    types = len(voters.cumulative)
    for own in range(types):
        for other in range(WIDTH):
            relative_rate = (
                min(voters.cumulative[own, other] / busiest, 1.0) if other < types and busiest > 0 else 1.0
            )
            voters.steps[own * WIDTH + other] = round(relative_rate * CERTAIN)

    left = np.floor(params.steps * busiest + 0.5)
    for k in range(0 if halt[0] else params.N):
        events = quick_binomial(rng, left, 1 / (params.N - k))
        left -= events
        coalescent.start(params.N, voters.ties.work)
        alive = _back(params.N, voters, busiest, Word(k), events, rng, halt)
        coalescent.finish(params.N, agents, bits, voters.ties, k, alive, rng)


@inline
def _back(N: int, voters: Voters, busiest: float, k: Word, events: float, rng: Array, halt: Array) -> int:
    """Follow the lineages of subject k back through its events, and return how many survive.

    An event that is thinned away is a move to the same individual, which spares a branch.
    """
    work, group = voters.ties.work, voters.ties.group
    place, lineage, holder, upcoming = work[PLACE], work[LINEAGE], work[HOLDER], work[SPEAKER]
    silent = Word(N) if voters.self_reports else k
    unmoved = _set_aside_non_listeners(N, voters)
    for slot in range(N - unmoved):
        upcoming[slot] = _speaker_or_nobody(N, voters, Word(place[slot]), busiest, raw(rng), raw(rng))
    slots = alive = N - unmoved
    events = quick_binomial(rng, events, alive / N) if alive else 0.0
    while events > 0 and not halt[0]:
        state, batch, played = (rng[0], rng[1], rng[2], rng[3]), int(min(events, LONG_BATCH)), 0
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

            kind = np.uint32(voters.strategy[speaker])
            subject = Word(speaker != k) + Word(group[speaker] != group[k])
            is_fabricated = (fraction(rest) < voters.fabricated[kind, subject]) & (speaks == Word(1))
            if is_fabricated | (origin != N):
                origin = N + (fraction(rest) < voters.to_good[kind, subject]) if is_fabricated else origin
                work[ORIGIN, own], work[ENDED, Word(N - unmoved - alive)] = origin, own
                alive -= 1
                last = Word(alive)
                place[slot], lineage[slot], upcoming[slot] = place[last], lineage[last], upcoming[last]
            else:
                word, state = advance(state)
                other, state = advance(state)
                place[slot], holder[speaker] = speaker, own
                upcoming[slot] = _speaker_or_nobody(N, voters, speaker, busiest, word, other)
        rng[0], rng[1], rng[2], rng[3] = state
        events = quick_binomial(rng, events - played, alive / slots) if alive else 0.0
        slots = alive
    for slot in range(unmoved):
        place[alive + slot] = lineage[alive + slot] = place[N - unmoved + slot]
    return alive + unmoved


@inline
def _set_aside_non_listeners(N: int, voters: Voters) -> int:
    """Put those who never listen in the last slots, since their lineages never move, and count them."""
    work, unmoved = voters.ties.work, 0
    for individual in range(N):
        never_listens = voters.traits.listen[voters.strategy[individual]] == 0
        slot = N - 1 - unmoved if never_listens else individual - unmoved
        work[PLACE, slot] = work[LINEAGE, slot] = individual
        unmoved += never_listens
    return unmoved


@inline
def _speaker_or_nobody(
    N: int, voters: Voters, listener: Individual, busiest: float, word: Word, other: Word
) -> Word:
    """Whom the listener hears next, or N. `word` decides whether, and which type; `other` decides whom."""
    own, uniform_draw = np.uint32(voters.strategy[listener]), np.int64(word >> Word(64 - PRECISION))
    if voters.structured:
        if voters.ties.degree[listener] == 0:
            return Word(N)
        speaker = speaker_of(voters.ties, listener, other)
        rate = voters.traits.listen[own] * voters.traits.speak[voters.strategy[speaker]]
        return speaker if uniform_draw * busiest < rate * 2**PRECISION else Word(N)
    kind = Word(count_bits(below(load(voters.steps, np.int64(own) * WIDTH), broadcast(uniform_draw + 1))))
    first = Word(voters.first[kind])
    return Word(voters.members[first + wide_product(other, Word(voters.first[kind + Word(1)]) - first)[0]])
