"""What compiled code is handed: the rules of a run, and its arrays."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ..numerics.arrays import Array
from ..numerics.compiler import inline
from .lanes import CERTAIN, WIDTH
from .simulation import NEVER, Simulation

IDLE = -1  # in place of the rule NEVER, for a type that the fast engine makes no draws for
AHEAD = 32
# Averaging over all recipients is the cheaper way to judge for a small N. Its counts must fit in a byte.
AVERAGE_UP_TO = 255
Step = Callable[..., None]  # a compiled part of a generation


class Rules(NamedTuple):
    N: int
    b: float
    ua: float
    ue: float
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
    scatter: bool  # whether positions differ, so that strategies are dealt to them at random
    # By type:
    norm: Array  # Type.verdicts
    terms: Array  # of the chance of "good" after errors, by the donor's image: see `_terms`
    rule: Array  # Type.rule, or IDLE


class Population(NamedTuple):
    """Each array has a place for each individual, padded to whole lanes."""

    strategy: Array
    before: Array  # how many think the individual good, before gossip
    after: Array  # and after it
    given: Array  # games in which the individual helped
    received: Array  # and was helped
    spent: Array  # on gossip; empty unless the types have habits


class Matrices(NamedTuple):
    """A byte for each pair: views[observer, subject] and actions[donor, recipient]."""

    views: Array
    spare: Array
    actions: Array
    # Looking these up is quicker than multiplying.
    rows: Array  # the flat place at which each row starts
    columns: Array  # the column of each flat place; empty where it would crowd the CPU's cache


class Sight(NamedTuple):
    """How acts are observed, with the arrays that this takes."""

    shared: bool
    observe: float
    misperceive: float
    empathy: float
    looks: int
    forgive: int
    recipients: Array  # event by event: those of shared acts, by donor and look
    regard: Array  # in the fast engine: the donors' views, laid out as their actions are
    bad: Array  # and for each observer, the bad verdicts on sixteen donors


class Bits(NamedTuple):
    """The same as bits, sixteen to a cell. Each has a second name that reads two cells as a word."""

    views: Array  # [observer, subject // 16]
    view_words: Array
    spare: Array
    actions: Array  # [donor // 16, recipient // 32, donor % 16, recipient // 16 % 2]: donors lie in lanes
    action_words: Array
    real: Array  # for each cell, the bits that stand for individuals rather than padding
    work: Array  # three rows of scratch
    drawn: Array  # three more, for the draws of AHEAD observers
    streams: Array
    sight: Any  # a Sight, or None where the fast engine needs none


def fixed(chance: Array) -> Array:
    """Chances for `draw`. Rounding up keeps 0 impossible and makes parts that sum to 1 certain."""
    return np.asarray(np.ceil(np.minimum(chance, 1.0) * CERTAIN), dtype=np.uint32)


@inline
def in_units(chance: float) -> int:
    """`fixed`, for compiled code."""
    return math.ceil(chance * CERTAIN)


def is_averaged(s: Simulation) -> bool:
    return s.N <= AVERAGE_UP_TO and s.observes_as_in_the_paper


def _terms(s: Simulation, verdicts: tuple[float, ...]) -> list[int]:
    """The chance of "good" for refusing the bad, and what a good recipient, help, and both add to it.

    When judging is averaged, the last three are for each of the N recipients.
    """
    recipients = s.N if is_averaged(s) else 1
    misperceive = s.model.observation.misperceive
    perceived = (good + misperceive * (verdicts[i ^ 1] - good) for i, good in enumerate(verdicts))
    judged = (round(s.model.game.ua + (1 - 2 * s.model.game.ua) * good, 30) for good in perceived)
    bd, bc, gd, gc = (math.ceil(good / recipients * CERTAIN) for good in judged)
    return [recipients * bd, gd - bd, bc - bd, gc - gd - bc + bd]


def rules(s: Simulation) -> Rules:
    everyone = s.types
    rule = [IDLE if each.rule == NEVER and not s.model.observation.slip else each.rule for each in everyone]
    if not s.has_own_types:
        rule[-1] = everyone[-1].rule  # seeded runs have always drawn for DISC, whatever its rule
    to_bad, to_good = s.flips()
    return Rules(
        N=s.N,
        b=s.model.game.bc,
        ua=s.model.game.ua,
        ue=s.model.game.ue,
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
        scatter=s.model.structure is not None,
        norm=np.array([each.verdicts for each in everyone]),
        terms=np.array([[_terms(s, each.verdicts[:4]), _terms(s, each.verdicts[4:])] for each in everyone]),
        rule=np.array(rule),
    )


def allocate(s: Simulation) -> tuple[Population, Matrices, Bits]:
    """Arrays that the method does not use are empty."""
    N, cells = s.N, -(-s.N // WIDTH)
    words = -(-cells // 2)
    plain, fast = (N, 0) if s.by_events else (0, N)
    copied = N if s.steps and not s.shortcut else plain
    matrices = Matrices(
        views=_aligned((copied, copied), np.uint8),
        spare=np.zeros((copied, copied), np.uint8),
        actions=np.zeros((plain, plain), np.uint8),
        rows=N * np.arange(copied, dtype=np.uint64),
        columns=np.tile(np.arange(copied if N < 256 else 0, dtype=np.uint8), N),
    )
    views = np.zeros((fast, 2 * words), np.uint16)
    donor_cells = cells if fast else 0
    needs_sight = s.by_events or not s.observes_as_in_the_paper
    actions = _aligned((donor_cells, words, WIDTH, 2), np.uint16)
    bits = Bits(
        views=views,
        view_words=views.view(np.uint32),
        spare=np.zeros_like(views),
        actions=actions,
        action_words=actions.view(np.uint32),
        real=np.packbits(np.arange(32 * words) < N, bitorder="little").view("<u2").astype(np.uint16),
        work=_aligned((3, cells * WIDTH), np.int32),
        drawn=_aligned((3, AHEAD * WIDTH), np.int32),
        streams=_aligned((4, 8), np.uint64),
        sight=_sight(s, (donor_cells, words, WIDTH)) if needs_sight else None,
    )
    strategy, before, after, given, received = _aligned((5, cells * WIDTH), np.int32)
    spent = np.zeros(N if s.has_gossip_traits else 0)
    return Population(strategy, before, after, given, received, spent), matrices, bits


def _sight(s: Simulation, shape_of_actions: tuple[int, ...]) -> Sight:
    way = s.model.observation
    return Sight(
        shared=way.is_simultaneous,
        observe=float(way.observe),
        misperceive=float(way.misperceive),
        empathy=float(way.empathy),
        looks=int(way.looks),
        forgive=int(way.forgive),
        recipients=np.zeros((s.N, way.looks), np.uint64),
        regard=_aligned(shape_of_actions, np.uint32),
        bad=_aligned((s.N * WIDTH,), np.int32),
    )


def _aligned(shape: tuple[int, ...], dtype: type) -> Array:
    """Zeros that start on a cache line, with slack behind them for lanes that reach past the end."""
    size = int(np.prod(shape)) * np.dtype(dtype).itemsize
    raw = np.zeros(size + 64 + WIDTH, np.uint8)
    start = -raw.ctypes.data % 64
    return raw[start : start + size].view(dtype).reshape(shape)
