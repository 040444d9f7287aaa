"""Moran gossip among types with habits: i hears j at the rate w_ij of docs/types.md, and j may lie.

Events are proposed at the highest rate that anyone has, and then thinned to each one's own rate.
"""

from typing import NamedTuple

import numpy as np

from ...networks.structure import in_groups
from ...numerics.arrays import Array
from ...numerics.compiler import inline, step
from ..lanes import WIDTH
from ..simulation import GossipTraits, Simulation
from ..state import Matrices, Population, Rules
from ..stream import Word, anyone, raw, uniform
from .coalescent import BATCH
from .ties import Ties, speaker_of, ties_of


class Talk(NamedTuple):
    habits: GossipTraits  # by type, with the chance of a redraw in place of the noise
    # By the speaker's type, and by whether the subject is itself, in its group, or in another:
    to_good: Array  # the chance of a report that is good whatever the speaker thinks
    made_up: Array  # and of one that is either good or bad for that reason
    mixing: float
    listen_cost: float  # for the whole period
    speak_cost: float
    self_reports: bool
    strategy: Array  # the population's own two arrays
    spent: Array
    # Groups or a network
    structured: bool
    ties: Ties
    place: Array  # each person's class
    entries: Array  # as in Society: listeners' and speakers' classes
    chances: Array  # of hearing one given member of that class
    # Worked out in each generation
    members: Array  # people in the order of their types, and lastly N for nobody
    first: Array  # each type's first place among them, then that of nobody, and the end
    cumulative: Array  # by the listener's type: its rate of hearing each type and all earlier ones
    steps: Array  # the same as shares of the highest total, in lanes
    totals: Array  # rows of scratch, by class or type


def talk_of(s: Simulation, population: Population) -> Talk:
    tau, costs = s.model.transmission.tau, s.model.population
    structure = s.model.structure or in_groups((s.N,), 1.0)
    habits = GossipTraits(*np.array(s.gossip_traits, float).T.copy())
    redraw, types = 2 * habits.noise / s.N, len(s.types)
    up = np.stack([habits.boast, habits.flatter, habits.flatter])
    down = np.stack([np.zeros(types), habits.slander, habits.slander])
    beta = np.stack([habits.beta, habits.beta, habits.beta_out])
    return Talk(
        habits=habits._replace(noise=redraw),
        to_good=((1 - redraw) * up + redraw * (1 + beta) / 2).T.copy(),
        made_up=((1 - redraw) * (up + down) + redraw).T.copy(),
        mixing=s.circle_mixing,
        listen_cost=tau * costs.listen_cost,
        speak_cost=tau * costs.speak_cost,
        self_reports=bool(costs.self_reports),
        strategy=population.strategy,
        spent=population.spent,
        structured=s.model.structure is not None,
        ties=ties_of(s, structure),
        place=np.repeat(np.arange(len(structure)), structure.sizes),
        entries=np.column_stack([structure.listeners, structure.speakers]).astype(np.int64),
        chances=structure.chances / structure.sizes[structure.speakers],
        members=np.full(s.N + 1, s.N, np.uint32),
        first=np.full(types + 2, s.N + 1),
        cumulative=np.zeros((types, types)),
        steps=np.zeros(types * WIDTH, np.int32),
        totals=np.zeros((4, max(types, len(structure)))),
    )


@step
def prepare(N: int, talk: Talk) -> tuple[float, float]:
    """Sort people by type, and charge them. Gives the highest listen · speak, and the highest total rate."""
    listen, speak, strategy = talk.habits.listen, talk.habits.speak, talk.strategy
    most_listen = most_speak = 0.0
    for kind in range(len(listen)):
        placed = talk.first[kind] if kind else 0
        talk.first[kind] = placed
        for i in range(N):
            if strategy[i] == kind:
                talk.members[placed] = i
                placed += 1
                most_listen, most_speak = max(most_listen, listen[kind]), max(most_speak, speak[kind])
        talk.first[kind + 1] = placed

    heard, asked = talk.totals[0], talk.totals[1]  # Σ_j speak_j L_ij and Σ_j listen_j L_ji
    for place in range(talk.totals.size):
        talk.totals.flat[place] = 0
    busiest = most_listen * most_speak
    if talk.structured:
        _along_ties(N, talk)
    else:
        busiest = _in_circles(N, talk)
    for i in range(len(talk.spent)):
        kind, place = strategy[i], talk.place[i] if talk.structured else strategy[i]
        listening, speaking = listen[kind] * heard[place], speak[kind] * asked[place]
        talk.spent[i] = talk.listen_cost * listening + talk.speak_cost * speaking
    return most_listen * most_speak, busiest


@inline
def _along_ties(N: int, talk: Talk) -> None:
    heard, asked, speaking, listening = talk.totals[0], talk.totals[1], talk.totals[2], talk.totals[3]
    for i in range(N):
        speaking[talk.place[i]] += talk.habits.speak[talk.strategy[i]]
        listening[talk.place[i]] += talk.habits.listen[talk.strategy[i]]
    for entry in range(len(talk.chances)):
        listeners, speakers = talk.entries[entry, 0], talk.entries[entry, 1]
        heard[listeners] += talk.chances[entry] * speaking[speakers]
        asked[speakers] += talk.chances[entry] * listening[listeners]


@inline
def _in_circles(N: int, talk: Talk) -> float:
    habits, first, busiest = talk.habits, talk.first, 0.0
    heard, asked, types = talk.totals[0], talk.totals[1], len(habits.circle)
    for a in range(types):
        size = 0
        for c in range(types):
            size += (habits.circle[c] == habits.circle[a]) * (first[c + 1] - first[c])
        for c in range(types if first[a + 1] > first[a] else 0):
            within = (habits.circle[c] == habits.circle[a]) * (1 - talk.mixing) / size
            meets = (talk.mixing / N + within) * (first[c + 1] - first[c])
            heard[a] += meets * habits.speak[c]
            asked[a] += meets * habits.listen[c]
            talk.cumulative[a, c] = habits.listen[a] * heard[a]
            busiest = max(busiest, talk.cumulative[a, c])
    return busiest


@step
def by_events(rules: Rules, m: Matrices, talk: Talk, rng: Array, halt: Array) -> None:
    """The reference."""
    highest, _ = prepare(rules.N, talk)
    left = np.floor(rules.steps * highest + 0.5)
    while left > 0 and not halt[0]:
        for _ in range(int(min(left, BATCH))):
            i, j, k, takes_place = propose(rules.N, talk, highest, rng)
            if takes_place:
                report = told(talk, m.views[j, k], j, k, rng)
                redraw, to_good = noise_of(talk, j, k)
                m.views[i, k] = uniform(rng) < (1 - redraw) * report + to_good
        left -= BATCH


@inline
def propose(N: int, talk: Talk, highest: float, rng: Array) -> tuple[Word, Word, Word, bool]:
    """A listener, a speaker, a subject, and whether they talk."""
    i, k = anyone(rng, N), anyone(rng, N)
    if talk.ties.degree[i] == 0:
        return i, i, k, False
    j = _met(N, talk, i, rng)
    rate = talk.habits.listen[talk.strategy[i]] * talk.habits.speak[talk.strategy[j]]
    return i, j, k, uniform(rng) * highest < rate and (j != k or talk.self_reports)


@inline
def _met(N: int, talk: Talk, i: Word, rng: Array) -> Word:
    if talk.structured:
        return speaker_of(talk.ties, i, raw(rng))
    j, circle = anyone(rng, N), talk.habits.circle
    if uniform(rng) >= talk.mixing:
        while circle[talk.strategy[j]] != circle[talk.strategy[i]]:
            j = anyone(rng, N)
    return j


@inline
def told(talk: Talk, view: int, j: Word, k: Word, rng: Array) -> int:
    """What j says of k: this view, or a lie."""
    habits, kind, luck = talk.habits, talk.strategy[j], uniform(rng)
    if j == k:
        return 1 if luck < habits.boast[kind] else int(view)
    return int(luck < habits.flatter[kind] if luck < habits.flatter[kind] + habits.slander[kind] else view)


@inline
def noise_of(talk: Talk, j: Word, k: Word) -> tuple[float, float]:
    """The chances that j's report on k is redrawn, and that it is redrawn as good."""
    habits, kind = talk.habits, talk.strategy[j]
    beta = habits.beta[kind] if talk.ties.group[j] == talk.ties.group[k] else habits.beta_out[kind]
    return habits.noise[kind], habits.noise[kind] * (1 + beta) / 2
