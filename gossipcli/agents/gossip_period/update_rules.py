"""Gossip by a user's rule. One by share runs from its table, and one by views is called from here."""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from ...custom import compiled
from ...custom.compiled import BATCH, HONEST, LISTENER, SPEAKER, SUBJECT, TOLD
from ...custom.rule import UpdateRule, place_of
from ...errors import InputError, RunError
from ...numerics.arrays import Array
from ...numerics.compiler import inline, step
from ...numerics.markov import transition
from ..events import count_good
from ..lanes import CERTAIN, WIDTH, close_stream, draw, open_stream, scale, spread, store
from ..simulation import Simulation
from ..state import Matrices, Population, Rules, fixed
from ..stream import anyone, raw, uniform
from . import gossip_traits
from .ancestry import Odds

_LONG = 2**20  # events between looks at the halt flag


@lru_cache(maxsize=3)
def odds(hearing: UpdateRule, flips: tuple[float, float], events: float) -> Odds:
    """For the shortcut: from each count of good views to each count after the period."""
    table = transition(hearing.rates(*flips), events / hearing.N)
    return Odds(one_in=fixed(1 / np.arange(hearing.N, 0, -1)), table=np.cumsum(table, axis=1, out=table))


@step
def by_share(rules: Rules, m: Matrices, plan: tuple[Array, Array], rng: Array, halt: Array) -> None:
    table, counts = plan
    count_good(m.views, counts)
    left = rules.steps
    while left > 0 and not halt[0]:
        for _ in range(int(min(left, _LONG))):
            i, k = anyone(rng, rules.N), anyone(rng, rules.N)
            own = np.int64(m.views[i, k])
            good = np.int64(uniform(rng) < table[own, counts[k]])
            m.views[i, k] = good
            counts[k] += good - own
        left -= _LONG


class Conversations(NamedTuple):
    """They are drawn here, a batch at a time, and played by the compiled rule."""

    talk: gossip_traits.Talk
    as_in_the_paper: bool  # anyone hears anyone, and nobody lies
    views: Array  # as the rule takes them
    streams: Array
    drawn: Array
    batch: Array
    lucks: Array  # the listener ends with a good view if this is below the rule's probability
    values: Array  # the rule's later arguments
    player: int  # an address
    failure: Array  # if the rule has failed: 1, and then the listener, the speaker and the subject


def conversations(s: Simulation, population: Population) -> Conversations:
    rule = s.model.update_rule
    assert rule is not None
    player = compiled.player(rule)
    return Conversations(
        talk=gossip_traits.talk_of(s, population),
        as_in_the_paper=not s.has_gossip_traits and s.model.structure is None,
        views=np.zeros((s.N, s.N), player.kind),
        streams=np.zeros((4, 8), np.uint64),
        drawn=np.zeros(BATCH, np.int32),
        batch=np.full((4, BATCH), HONEST, np.int32),
        lucks=np.zeros(BATCH),
        values=compiled.later_arguments(rule),
        player=player.function.address,
        failure=np.zeros(4, np.int64),
    )


@step
def by_views(rules: Rules, m: Matrices, plan: Conversations, rng: Array, halt: Array) -> None:
    """After a failure, `plan.views` stay as the rule was given them."""
    if plan.failure[0]:
        return
    for place in range(plan.streams.size):
        plan.streams.flat[place] = raw(rng)
    for place in range(m.views.size):
        plan.views.flat[place] = m.views.flat[place]
    highest, _ = gossip_traits.prepare(rules.N, plan.talk)
    left = np.floor(rules.steps * highest + 0.5)
    while left > 0 and not halt[0] and not plan.failure[0]:
        size = int(min(left, BATCH))
        if plan.as_in_the_paper:
            _draw_anyone(rules, plan, size)
        else:
            size = _draw_by_habits(rules.N, plan, highest, size, rng)
        arrays = (
            plan.views.ctypes.data,
            plan.batch.ctypes.data,
            plan.lucks.ctypes.data,
            plan.values.ctypes.data,
        )
        played = _call(plan.player, arrays[0], arrays[1], arrays[2], arrays[3], rules.N, size)
        if played < size:
            _keep_evidence(plan, played)
        left -= BATCH
    for place in range(m.views.size):
        m.views.flat[place] = plan.views.flat[place] > 0


@inline
def _draw_anyone(rules: Rules, plan: Conversations, size: int) -> None:
    stream, people = open_stream(plan.streams), spread(rules.N)
    for at in range(0, size, WIDTH):
        for row in (LISTENER, SPEAKER, SUBJECT):
            luck, stream = draw(stream)
            store(plan.batch[row], at, scale(luck, people))
        luck, stream = draw(stream)
        store(plan.drawn, at, luck)
    close_stream(plan.streams, stream)
    stretch = 1 / max(1 - rules.to_bad - rules.to_good, 1e-300)
    for event in range(size):
        plan.lucks[event] = (plan.drawn[event] * (1 / CERTAIN) - rules.to_good) * stretch


@inline
def _draw_by_habits(N: int, plan: Conversations, highest: float, proposals: int, rng: Array) -> int:
    talk, size = plan.talk, 0
    for _ in range(proposals):
        i, j, k, takes_place = gossip_traits.propose(N, talk, highest, rng)
        if takes_place:
            plan.batch[LISTENER, size], plan.batch[SPEAKER, size], plan.batch[SUBJECT, size] = i, j, k
            plan.batch[TOLD, size] = gossip_traits.told(talk, HONEST, j, k, rng)
            redraw, to_good = gossip_traits.noise_of(talk, j, k)
            plan.lucks[size] = (uniform(rng) - to_good) / max(1 - redraw, 1e-300)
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
    """The C function at this address, whose six arguments are pointers or integers."""

    def generate(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> ir.Value:
        word = ir.IntType(64)
        function = builder.inttoptr(values[0], ir.FunctionType(word, [word] * 6).as_pointer())
        return builder.call(function, values[1:])

    return types.int64(*[types.int64] * 7), generate


def report_failure(hearing: UpdateRule, plan: Conversations) -> None:
    """Compiled code cannot say where it failed, so the same call is made in plain Python."""
    failed, *people = plan.failure.tolist()
    if not failed:
        return
    try:
        hearing.rule.probability((compiled.read_only(plan.views), *people), hearing.arguments)
    except InputError as error:
        raise RunError(str(error)) from error
    raise RunError(
        f"{place_of(hearing.rule.code())}: {hearing.rule.name} failed or gave no probability "
        "when it was compiled, though not in plain Python; look for a division by 0"
    )
