"""Gossip by a user's opinion-update rule: from its table in the well-mixed form, or else by calling it."""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from ...custom import compiled
from ...custom.compiled import HONEST, LISTENER, RULE_BATCH, SPEAKER, SUBJECT, TOLD
from ...custom.rule import UpdateRule, place_of
from ...errors import InputError, RunError
from ...numerics.arrays import Array
from ...numerics.compiler import inline, step
from ...numerics.markov import transition
from ..events import count_good
from ..lanes import CERTAIN, WIDTH, broadcast, close_stream, draw, open_stream, scale, store
from ..simulation import Simulation
from ..state import BATCH, Agents, Matrices, Params, as_fixed_point
from ..stream import anyone, raw, uniform
from . import gossip_traits
from .ancestry import Tables


@lru_cache(maxsize=3)
def tables_of(rule: UpdateRule, flips: tuple[float, float], events: float) -> Tables:
    """The shortcut's table: from each count of good views to each count after the gossip period."""
    table = transition(rule.rates(*flips), events / rule.N)
    return Tables(
        one_in=as_fixed_point(1 / np.arange(rule.N, 0, -1)), table=np.cumsum(table, axis=1, out=table)
    )


@step
def play_well_mixed_form(
    params: Params, agents: Agents, m: Matrices, plan: tuple[Array, Array], rng: Array, halt: Array
) -> None:
    table, counts = plan
    count_good(m.views, counts)
    left = params.steps
    while left > 0 and not halt[0]:
        for _ in range(int(min(left, BATCH))):
            i, k = anyone(rng, params.N), anyone(rng, params.N)
            own = np.int64(m.views[i, k])
            good = np.int64(uniform(rng) < table[own, counts[k]])
            m.views[i, k] = good
            counts[k] += good - own
        left -= BATCH


class Conversations(NamedTuple):
    """What a rule in the general form needs. Conversations are drawn here and played by it in batches."""

    voters: gossip_traits.Voters
    as_in_the_paper: bool  # anyone hears anyone, and nobody lies
    views: Array  # as the rule takes them
    streams: Array
    drawn: Array
    batch: Array
    uniform_draws: Array  # the listener ends with a good view if this is below the rule's probability
    values: Array  # the rule's later arguments
    player: int  # an address
    failure: Array  # if the rule has failed: 1, and then the listener, the speaker and the subject


def conversations(s: Simulation, agents: Agents) -> Conversations:
    rule = s.model.update_rule
    assert rule is not None
    player = compiled.player(rule)
    return Conversations(
        voters=gossip_traits.voters_of(s, agents),
        as_in_the_paper=not s.has_gossip_traits and s.model.structure is None,
        views=np.zeros((s.N, s.N), player.kind),
        streams=np.zeros((4, 8), np.uint64),
        drawn=np.zeros(RULE_BATCH, np.int32),
        batch=np.full((4, RULE_BATCH), HONEST, np.int32),
        uniform_draws=np.zeros(RULE_BATCH),
        values=compiled.later_arguments(rule),
        player=player.function.address,
        failure=np.zeros(4, np.int64),
    )


@step
def by_views(
    params: Params, agents: Agents, m: Matrices, plan: Conversations, rng: Array, halt: Array
) -> None:
    """Play a period by a rule in the general form. If it fails, `plan.views` stay as it saw them."""
    if plan.failure[0]:
        return
    for place in range(plan.streams.size):
        plan.streams.flat[place] = raw(rng)
    for place in range(m.views.size):
        plan.views.flat[place] = m.views.flat[place]
    highest, _ = gossip_traits.prepare(params.N, plan.voters)
    left = np.floor(params.steps * highest + 0.5)
    while left > 0 and not halt[0] and not plan.failure[0]:
        size = int(min(left, RULE_BATCH))
        if plan.as_in_the_paper:
            _draw_anyone(params, plan, size)
        else:
            size = _draw_by_traits(params.N, plan, highest, size, rng)
        views, batch, draws = plan.views.ctypes.data, plan.batch.ctypes.data, plan.uniform_draws.ctypes.data
        played = _call(plan.player, views, batch, draws, plan.values.ctypes.data, params.N, size)
        if played < size:
            _keep_evidence(plan, played)
        left -= RULE_BATCH
    for place in range(m.views.size):
        m.views.flat[place] = plan.views.flat[place] > 0


@inline
def _draw_anyone(params: Params, plan: Conversations, size: int) -> None:
    stream, sources = open_stream(plan.streams), broadcast(params.N)
    for at in range(0, size, WIDTH):
        for row in (LISTENER, SPEAKER, SUBJECT):
            uniform_draw, stream = draw(stream)
            store(plan.batch[row], at, scale(uniform_draw, sources))
        uniform_draw, stream = draw(stream)
        store(plan.drawn, at, uniform_draw)
    close_stream(plan.streams, stream)
    stretch = 1 / max(1 - params.to_bad - params.to_good, 1e-300)
    for event in range(size):
        plan.uniform_draws[event] = (plan.drawn[event] * (1 / CERTAIN) - params.to_good) * stretch


@inline
def _draw_by_traits(N: int, plan: Conversations, highest: float, proposals: int, rng: Array) -> int:
    voters, size = plan.voters, 0
    for _ in range(proposals):
        i, j, k, takes_place = gossip_traits.propose(N, voters, highest, rng)
        if takes_place:
            plan.batch[LISTENER, size], plan.batch[SPEAKER, size], plan.batch[SUBJECT, size] = i, j, k
            plan.batch[TOLD, size] = gossip_traits.reported(voters, HONEST, j, k, rng)
            redraw, to_good = gossip_traits.noise_of(voters, j, k)
            plan.uniform_draws[size] = (uniform(rng) - to_good) / max(1 - redraw, 1e-300)
            size += 1
    return size


@inline
def _keep_evidence(plan: Conversations, event: int) -> None:
    plan.failure[0] = 1
    for row in (LISTENER, SPEAKER, SUBJECT):
        plan.failure[1 + row] = plan.batch[row, event]
    if plan.batch[TOLD, event] != HONEST:
        plan.views[plan.batch[SPEAKER, event], plan.batch[SUBJECT, event]] = plan.batch[TOLD, event]


@intrinsic  # type: ignore[untyped-decorator]
def _call(_: Any, address: Any, a: Any, b: Any, c: Any, d: Any, e: Any, f: Any) -> Any:
    """Call the C function at this address, whose six arguments are pointers or integers."""

    def generate(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> ir.Value:
        word = ir.IntType(64)
        function = builder.inttoptr(values[0], ir.FunctionType(word, [word] * 6).as_pointer())
        return builder.call(function, values[1:])

    return types.int64(*[types.int64] * 7), generate


def report_failure(rule: UpdateRule, plan: Conversations) -> None:
    """Raise the error of a compiled rule that failed, repeating the call in Python to find its line."""
    failed, *sources = plan.failure.tolist()
    if not failed:
        return
    try:
        rule.rule.probability((compiled.read_only(plan.views), *sources), rule.arguments)
    except InputError as error:
        raise RunError(str(error)) from error
    raise RunError(
        f"{place_of(rule.rule.code())}: {rule.rule.name} failed or gave no probability "
        "when it was compiled, though not in plain Python; look for a division by 0"
    )
