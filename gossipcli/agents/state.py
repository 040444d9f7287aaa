"""What compiled code is given: the parameters of a run, its image matrix and its other arrays."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..numerics.arrays import Array
from ..numerics.compiler import inline
from .lanes import CERTAIN, WIDTH
from .simulation import ALLD, Simulation, TypeRules

IDLE = -1  # in place of the rule ALLD, for a type that the fast engine makes no draws for
AHEAD = 32  # observers whose recipients are drawn at once
STREAM_WORDS = 32  # that seed the fast engine's generators
BATCH = 2**20  # events between checks of the halt flag
# Averaging over all recipients is the cheaper way to assess for a small N. Its counts must fit in a byte.
AVERAGE_UP_TO = 255
OBSERVE, EMPATHY = range(2)  # the rows of ObservationPlan.fixed_point
Step = Callable[..., None]  # a compiled part of a generation


class Params(NamedTuple):
    N: int
    b: float
    co_players: int  # over whom a payoff is averaged: N, or N − 1 without self-play
    slip: float
    omega: float
    mutation: float
    consult: float
    steps: float
    to_bad: float
    to_good: float
    sources: int
    quorum: int
    initial_views: float
    placement: Array  # each individual's first strategy, if the types are placed; otherwise empty
    shuffled: bool  # whether positions differ, so that strategies are dealt to them at random
    # By type:
    norm: Array  # TypeRules.assessment
    terms: Array  # of the probability of "good" after errors, by the donor's image: see `_terms`
    rule: Array  # TypeRules.action, or IDLE
    generosity: Array
    ua: Array
    ue: Array
    cooperates: Array  # in fixed point and after errors, by whether `rule` says to cooperate


class Agents(NamedTuple):
    """The state of the individuals. Each array has a place for each, padded to whole lanes."""

    strategy: Array
    before: Array  # how many view the individual as good, before gossip
    after: Array  # and after it
    given: Array  # games in which the individual cooperated
    received: Array  # and in which its donor did
    to_self: Array  # 1 if it cooperated with itself; empty unless that game is left out of the payoffs
    gossip_cost: Array  # empty unless the types have gossip traits


class Matrices(NamedTuple):
    """The image matrix views[observer, subject], and actions[donor, recipient], with a byte an entry."""

    views: Array
    spare: Array
    actions: Array
    # Looking these up is quicker than multiplying.
    rows: Array  # the flat place at which each row starts
    columns: Array  # the column of each flat place; empty where it would crowd the CPU's cache


class ObservationPlan(NamedTuple):
    """How actions are observed, with the scratch arrays that this takes."""

    shared: bool
    observe: Array  # by type
    misperceive: float
    empathy: Array  # by type
    has_empathy: bool  # whether any type has
    fixed_point: Array  # `observe` and `empathy` as the fast engine compares them
    looks: int
    forgive: int
    recipients: Array  # event by event: those of simultaneous observation, by donor and observation
    donor_views: Array  # in the fast engine: the donors' views, laid out as their actions are
    bad: Array  # and for each observer, the bad observations of sixteen donors


class Bits(NamedTuple):
    """The image matrix and the actions as bits, sixteen to a cell. `…_words` reads two cells at once."""

    views: Array  # [observer, subject // 16]
    view_words: Array
    spare: Array
    actions: Array  # [donor // 16, recipient // 32, donor % 16, recipient // 16 % 2]: donors lie in lanes
    action_words: Array
    real: Array  # for each cell, the bits that stand for individuals rather than padding
    work: Array  # three rows of scratch
    drawn: Array  # three more, for the draws of AHEAD observers
    streams: Array


def as_fixed_point(probability: Array) -> Array:
    """Probabilities on the scale of `lanes.draw`. Rounding up keeps 0 impossible, and a sum of 1 certain."""
    return np.asarray(np.ceil(np.minimum(probability, 1.0) * CERTAIN), dtype=np.uint32)


@inline
def fixed_point(probability: float) -> int:
    """One probability on the scale of `lanes.draw`, in compiled code."""
    return math.ceil(probability * CERTAIN)


def is_averaged(s: Simulation) -> bool:
    return s.N <= AVERAGE_UP_TO and s.observes_as_in_the_paper


def _terms(s: Simulation, assessment: tuple[float, ...], ua: float) -> list[int]:
    """The probability of "good" as a sum of four terms, in fixed point and after errors.

    The first is for defecting against the bad. The others are what a good recipient, cooperation, and both
    add to it. When assessment is averaged, those three are for each of the N recipients.
    """
    recipients = s.N if is_averaged(s) else 1
    misperceive = s.model.observation.misperceive
    perceived = (good + misperceive * (assessment[i ^ 1] - good) for i, good in enumerate(assessment))
    assessed = (round(ua + (1 - 2 * ua) * good, 30) for good in perceived)
    bd, bc, gd, gc = (math.ceil(good / recipients * CERTAIN) for good in assessed)
    return [recipients * bd, gd - bd, bc - bd, gc - gd - bc + bd]


def _cooperates(own: TypeRules, slip: float) -> list[int]:
    """The probabilities of cooperating, in fixed point, where the action rule says not to, and says to."""
    unasked = own.generosity * (1 - own.ue) + (1 - own.generosity) * slip
    return as_fixed_point(np.array([unasked, 1 - own.ue])).astype(int).tolist()  # type: ignore[no-any-return]


def params_of(s: Simulation) -> Params:
    everyone, slips = s.types, s.model.observation.slip
    rule = [
        IDLE if each.action == ALLD and not (slips or each.generosity) else each.action for each in everyone
    ]
    if not s.has_own_types:
        rule[-1] = everyone[-1].action  # seeded runs have always drawn for DISC, whatever its rule
    to_bad, to_good = s.flips()
    return Params(
        N=s.N,
        b=s.model.game.bc,
        co_players=s.co_players,
        slip=s.model.observation.slip,
        omega=s.model.evolution.omega,
        mutation=s.model.evolution.mutation,
        consult=s.model.transmission.consult or 0.0,
        steps=s.steps,
        to_bad=to_bad,
        to_good=to_good,
        sources=s.model.transmission.n_sources,
        quorum=int(s.model.transmission.votes_needed),
        initial_views=float(s.model.population.initial_views or 0),
        placement=np.array(() if s.model.placement is None else s.model.placement, np.int64),
        shuffled=s.model.structure is not None,
        norm=np.array([each.assessment for each in everyone]),
        terms=np.array(
            [[_terms(s, each.assessment[at : at + 4], each.ua) for at in (0, 4)] for each in everyone]
        ),
        rule=np.array(rule),
        generosity=np.array([each.generosity for each in everyone]),
        ua=np.array([each.ua for each in everyone]),
        ue=np.array([each.ue for each in everyone]),
        cooperates=np.array([_cooperates(each, slips) for each in everyone]),
    )


def agents_of(s: Simulation) -> Agents:
    strategy, before, after, given, received = _aligned((5, -(-s.N // WIDTH) * WIDTH), np.int32)
    to_self = np.zeros(s.N if s.co_players < s.N else 0, np.int32)
    gossip_cost = np.zeros(s.N if s.has_gossip_traits else 0)
    return Agents(strategy, before, after, given, received, to_self, gossip_cost)


def matrices_of(s: Simulation) -> Matrices:
    N = s.N
    return Matrices(
        views=_aligned((N, N), np.uint8),
        spare=np.zeros((N, N), np.uint8),
        actions=np.zeros((N, N) if s.by_events else (0, 0), np.uint8),
        rows=N * np.arange(N, dtype=np.uint64),
        columns=np.tile(np.arange(N if N < 256 else 0, dtype=np.uint8), N),
    )


def bits_of(s: Simulation) -> Bits:
    cells, words = -(-s.N // WIDTH), -(-s.N // 32)
    views = np.zeros((s.N, 2 * words), np.uint16)
    actions = _aligned((cells, words, WIDTH, 2), np.uint16)
    return Bits(
        views=views,
        view_words=views.view(np.uint32),
        spare=np.zeros_like(views),
        actions=actions,
        action_words=actions.view(np.uint32),
        real=np.packbits(np.arange(32 * words) < s.N, bitorder="little").view("<u2").astype(np.uint16),
        work=_aligned((3, cells * WIDTH), np.int32),
        drawn=_aligned((3, AHEAD * WIDTH), np.int32),
        streams=_aligned((4, 8), np.uint64),
    )


def observation_plan(s: Simulation) -> ObservationPlan:
    way, cells = s.model.observation, 0 if s.by_events else -(-s.N // WIDTH)
    rates = np.array([[each.observe for each in s.types], [each.empathy for each in s.types]])
    return ObservationPlan(
        shared=way.is_simultaneous,
        observe=rates[OBSERVE],
        misperceive=float(way.misperceive),
        empathy=rates[EMPATHY],
        has_empathy=bool(rates[EMPATHY].any()),
        fixed_point=as_fixed_point(rates),
        looks=int(way.looks),
        forgive=int(way.forgive),
        recipients=np.zeros((s.N, way.looks), np.uint64),
        donor_views=_aligned((cells, -(-s.N // 32), WIDTH), np.uint32),
        bad=_aligned((s.N * WIDTH,), np.int32),
    )


def _aligned(shape: tuple[int, ...], dtype: type) -> Array:
    """Zeros that start on a cache line, with slack behind them for lanes that reach past the end."""
    size = int(np.prod(shape)) * np.dtype(dtype).itemsize
    raw = np.zeros(size + 64 + WIDTH, np.uint8)
    start = -raw.ctypes.data % 64
    return raw[start : start + size].view(dtype).reshape(shape)
