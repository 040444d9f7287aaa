"""A voter model with gossip traits: i hears j at the rate w_ij of docs/derivations.md, and j may lie.

Events are proposed at the highest rate that anyone has, and then thinned to each one's own rate.
"""

from typing import NamedTuple

import numpy as np

from ...networks.structure import in_groups
from ...numerics.arrays import Array
from ...numerics.compiler import inline, step
from ..lanes import WIDTH
from ..simulation import GossipTraits, Simulation
from ..state import Agents, Matrices, Params
from ..stream import Word, anyone, raw, uniform
from .coalescent import LONG_BATCH
from .ties import Ties, speaker_of, ties_of


class Voters(NamedTuple):
    traits: GossipTraits  # by type, with the probability of a redraw in place of the noise
    # By the speaker's type, and by whether the subject is itself, in its group, or in another:
    to_good: Array  # the probability of a report that is good whatever the speaker's view
    fabricated: Array  # and of one that is either good or bad for that reason
    mixing: float
    listen_cost: float  # for the whole period
    speak_cost: float
    self_reports: bool
    strategy: Array  # this array and the next are those of Agents
    gossip_cost: Array
    # Groups or a network
    structured: bool
    ties: Ties
    place: Array  # each individual's class
    entries: Array  # as in Structure: listeners' and speakers' classes
    probabilities: Array  # of hearing one given member of that class
    # Worked out in each generation
    members: Array  # individuals in the order of their types, and lastly N for nobody
    first: Array  # each type's first place among them, then that of nobody, and the end
    cumulative: Array  # by the listener's type: its rate of hearing each type and all earlier ones
    steps: Array  # the same as fractions of the highest total, in lanes
    totals: Array  # rows of scratch, by class or type


def voters_of(s: Simulation, agents: Agents) -> Voters:
    tau, costs = s.model.transmission.tau, s.model.population
    structure = s.model.structure or in_groups((s.N,), 1.0)
    traits = GossipTraits(*np.array(s.gossip_traits, float).T.copy())
    redraw, types = 2 * traits.noise / s.N, len(s.types)
    up = np.stack([traits.boast, traits.flatter, traits.flatter])
    down = np.stack([np.zeros(types), traits.slander, traits.slander])
    beta = np.stack([traits.beta, traits.beta, traits.beta_out])
    return Voters(
        traits=traits._replace(noise=redraw),
        to_good=((1 - redraw) * up + redraw * (1 + beta) / 2).T.copy(),
        fabricated=((1 - redraw) * (up + down) + redraw).T.copy(),
        mixing=s.circle_mixing,
        listen_cost=tau * costs.listen_cost,
        speak_cost=tau * costs.speak_cost,
        self_reports=bool(costs.self_reports),
        strategy=agents.strategy,
        gossip_cost=agents.gossip_cost,
        structured=s.model.structure is not None,
        ties=ties_of(s, structure),
        place=np.repeat(np.arange(len(structure)), structure.sizes),
        entries=np.column_stack([structure.listeners, structure.speakers]).astype(np.int64),
        probabilities=structure.probabilities / structure.sizes[structure.speakers],
        members=np.full(s.N + 1, s.N, np.uint32),
        first=np.full(types + 2, s.N + 1),
        cumulative=np.zeros((types, types)),
        steps=np.zeros(types * WIDTH, np.int32),
        totals=np.zeros((4, max(types, len(structure)))),
    )


@step
def prepare(N: int, voters: Voters) -> tuple[float, float]:
    """Sort individuals by type and charge for gossip. Returns the highest listen · speak and total rate."""
    listen, speak, strategy = voters.traits.listen, voters.traits.speak, voters.strategy
    most_listen = most_speak = 0.0
    for kind in range(len(listen)):
        placed = voters.first[kind] if kind else 0
        voters.first[kind] = placed
        for i in range(N):
            if strategy[i] == kind:
                voters.members[placed] = i
                placed += 1
                most_listen, most_speak = max(most_listen, listen[kind]), max(most_speak, speak[kind])
        voters.first[kind + 1] = placed

    heard, asked = voters.totals[0], voters.totals[1]  # Σ_j speak_j L_ij and Σ_j listen_j L_ji
    for place in range(voters.totals.size):
        voters.totals.flat[place] = 0
    busiest = most_listen * most_speak
    if voters.structured:
        _along_ties(N, voters)
    else:
        busiest = _in_circles(N, voters)
    for i in range(len(voters.gossip_cost)):
        kind, place = strategy[i], voters.place[i] if voters.structured else strategy[i]
        listening, speaking = listen[kind] * heard[place], speak[kind] * asked[place]
        voters.gossip_cost[i] = voters.listen_cost * listening + voters.speak_cost * speaking
    return most_listen * most_speak, busiest


@inline
def _along_ties(N: int, voters: Voters) -> None:
    heard, asked, speaking, listening = voters.totals[0], voters.totals[1], voters.totals[2], voters.totals[3]
    for i in range(N):
        speaking[voters.place[i]] += voters.traits.speak[voters.strategy[i]]
        listening[voters.place[i]] += voters.traits.listen[voters.strategy[i]]
    for entry in range(len(voters.probabilities)):
        listeners, speakers = voters.entries[entry, 0], voters.entries[entry, 1]
        heard[listeners] += voters.probabilities[entry] * speaking[speakers]
        asked[speakers] += voters.probabilities[entry] * listening[listeners]


@inline
def _in_circles(N: int, voters: Voters) -> float:
    traits, first, busiest = voters.traits, voters.first, 0.0
    heard, asked, types = voters.totals[0], voters.totals[1], len(traits.circle)
    for a in range(types):
        size = 0
        for c in range(types):
            size += (traits.circle[c] == traits.circle[a]) * (first[c + 1] - first[c])
        for c in range(types if first[a + 1] > first[a] else 0):
            within = (traits.circle[c] == traits.circle[a]) * (1 - voters.mixing) / size
            meets = (voters.mixing / N + within) * (first[c + 1] - first[c])
            heard[a] += meets * traits.speak[c]
            asked[a] += meets * traits.listen[c]
            voters.cumulative[a, c] = traits.listen[a] * heard[a]
            busiest = max(busiest, voters.cumulative[a, c])
    return busiest


@step
def by_events(params: Params, agents: Agents, m: Matrices, voters: Voters, rng: Array, halt: Array) -> None:
    """Play the gossip period event by event, as the reference for `trait_coalescent`."""
    highest, _ = prepare(params.N, voters)
    left = np.floor(params.steps * highest + 0.5)
    while left > 0 and not halt[0]:
        for _ in range(int(min(left, LONG_BATCH))):
            i, j, k, takes_place = propose(params.N, voters, highest, rng)
            if takes_place:
                report = reported(voters, m.views[j, k], j, k, rng)
                redraw, to_good = noise_of(voters, j, k)
                m.views[i, k] = uniform(rng) < (1 - redraw) * report + to_good
        left -= LONG_BATCH


@inline
def propose(N: int, voters: Voters, highest: float, rng: Array) -> tuple[Word, Word, Word, bool]:
    """Draw a listener, a speaker, a subject, and whether their conversation takes place."""
    i, k = anyone(rng, N), anyone(rng, N)
    if voters.ties.degree[i] == 0:
        return i, i, k, False
    j = _met(N, voters, i, rng)
    rate = voters.traits.listen[voters.strategy[i]] * voters.traits.speak[voters.strategy[j]]
    return i, j, k, uniform(rng) * highest < rate and (j != k or voters.self_reports)


@inline
def _met(N: int, voters: Voters, i: Word, rng: Array) -> Word:
    if voters.structured:
        return speaker_of(voters.ties, i, raw(rng))
    j, circle = anyone(rng, N), voters.traits.circle
    if uniform(rng) >= voters.mixing:
        while circle[voters.strategy[j]] != circle[voters.strategy[i]]:
            j = anyone(rng, N)
    return j


@inline
def reported(voters: Voters, view: int, j: Word, k: Word, rng: Array) -> int:
    """What j says of k: this view, or a lie."""
    traits, kind, uniform_draw = voters.traits, voters.strategy[j], uniform(rng)
    if j == k:
        return 1 if uniform_draw < traits.boast[kind] else int(view)
    lies = uniform_draw < traits.flatter[kind] + traits.slander[kind]
    return int(uniform_draw < traits.flatter[kind] if lies else view)


@inline
def noise_of(voters: Voters, j: Word, k: Word) -> tuple[float, float]:
    """The probabilities that j's report on k is redrawn, and that it is redrawn as good."""
    traits, kind = voters.traits, voters.strategy[j]
    beta = traits.beta[kind] if voters.ties.group[j] == voters.ties.group[k] else traits.beta_out[kind]
    return traits.noise[kind], traits.noise[kind] * (1 + beta) / 2
