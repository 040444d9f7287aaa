"""Choosing the steps that a model needs, and joining them into a generation. Only those are compiled."""

import hashlib
import threading
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from ..numerics.arrays import Array
from ..numerics.compiler import entry, inline
from . import assessment, events, fast_engine, general_assessment, state
from .fermi_rule import has_fixed, place, update
from .gossip_period import ancestry, coalescent, gossip_traits, shortcut, trait_coalescent
from .gossip_period.ties import ties_of
from .recording import record
from .simulation import MORAN, ONE_SOURCE, Simulation
from .state import Agents, Bits, Matrices, Params, Step

_ONE_AT_A_TIME = threading.Lock()
Planned = tuple[Step, Any]  # a step, and the plan that it takes: what was worked out for it beforehand


class World(NamedTuple):
    """The arrays and parameters on which the steps of a generation work."""

    params: Params
    agents: Agents
    images: Matrices | Bits  # the image matrix and the actions, in the engine's own form
    assessment_plan: Any
    gossip_plan: Any
    rng: Array
    halt: Array


def engine(
    s: Simulation, generator: np.random.Generator, rng: Array, halt: Array
) -> tuple[Callable[..., int], World]:
    """The compiled loop over generations, and what it works on. `rng` is the state of `generator`."""
    agents = state.agents_of(s)
    module = events if s.by_events else fast_engine
    images = state.matrices_of(s) if s.by_events else state.bits_of(s)
    assess, assessment_plan = _assessment(s)
    gossip, gossip_plan = _event_by_event(s, agents) if s.by_events else _fast(s, agents, generator)
    first_views = _leave_random if s.model.population.initial_views is None else module.set_initial_views
    with _ONE_AT_A_TIME:
        generations = _compose(module.begin, first_views, assess, gossip, module.interact)
    return generations, World(state.params_of(s), agents, images, assessment_plan, gossip_plan, rng, halt)


@inline
def _leave_random(params: Params, agents: Agents, images: object, rng: Array, halt: Array) -> None:
    """Leave the first views and actions as `begin` drew them."""


def _assessment(s: Simulation) -> Planned:
    if s.by_events or not s.observes_as_in_the_paper:
        return events.assess if s.by_events else general_assessment.assess, state.observation_plan(s)
    norms = {(each.assessment, each.ua) for each in s.types}
    third_order = any(norm[:4] != norm[4:] for norm, _ in norms)
    with _ONE_AT_A_TIME:
        return assessment.assessment(state.is_averaged(s), third_order, len(norms) > 1), None


def _event_by_event(s: Simulation, agents: Agents) -> Planned:
    if s.model.update_rule:
        from .gossip_period import update_rules

        if s.model.update_rule.has_well_mixed_form:
            table = s.model.update_rule.table(*s.flips())
            return update_rules.play_well_mixed_form, (table, np.zeros(s.N, np.int64))
        return update_rules.by_views, update_rules.conversations(s, agents)
    if s.has_gossip_traits:
        return gossip_traits.by_events, gossip_traits.voters_of(s, agents)
    if s.process == ONE_SOURCE:
        several = s.model.transmission.n_sources > 1 or s.model.transmission.votes_needed
        return (events.consult_many, np.zeros(s.N, np.uint32)) if several else (events.consult, None)
    if s.model.structure is not None:
        period = events.moran_on_ties if s.process == MORAN else events.rounds_on_ties
        return period, ties_of(s, s.model.structure)
    return events.moran if s.process == MORAN else events.wright_fisher, None


def _fast(s: Simulation, agents: Agents, generator: np.random.Generator) -> Planned:
    if s.process == ONE_SOURCE:
        _, sources = _event_by_event(s, agents)
        return fast_engine.consult if sources is None else fast_engine.consult_many, sources
    if s.steps == 0:
        return fast_engine.no_gossip, None
    if not s.shortcut:
        period, plan = _event_by_event(s, agents)
        with _ONE_AT_A_TIME:
            return fast_engine.by_events(period), (state.matrices_of(s), plan)
    if s.model.update_rule:
        from .gossip_period import update_rules

        with _ONE_AT_A_TIME:
            return shortcut.by_table, update_rules.tables_of(s.model.update_rule, s.flips(), s.steps)
    if s.has_gossip_traits:
        return trait_coalescent.moran, gossip_traits.voters_of(s, agents)
    if s.model.structure is not None:
        period = coalescent.moran if s.process == MORAN else coalescent.wright_fisher
        return period, ties_of(s, s.model.structure)
    tables = ancestry.tables_of(s)
    if s.process == MORAN:
        return shortcut.by_lineages, tables
    return (shortcut.by_rounds, (tables, generator)) if tables.rounds else (shortcut.by_table, tables)


@cache
def _compose(*steps: Step) -> Callable[..., int]:
    begin, first_views, assess, gossip, interact = steps

    def generations(world: World, log: Array, counts: Array, burn_in: int, evolve: bool) -> int:
        """Fill `log` from its second line, a line a generation, unless a strategy fixes first.

        With `counts`, a new population is made and burnt in first, and gets the first line.
        Returns the generations logged.
        """
        params, agents, images, assessment_plan, gossip_plan, rng, halt = world
        if len(counts):
            begin(params, agents, images, rng)
            place(params, agents, counts, log[0], rng)
            first_views(params, agents, images, rng, halt)
        for g in range(1 - burn_in, len(log)):
            line = max(g, 0)
            if halt[0] or (evolve and g > 0 and has_fixed(params, log[g - 1])):
                return g - 1
            assess(params, agents, images, assessment_plan, rng, halt)
            gossip(params, agents, images, gossip_plan, rng, halt)
            interact(params, agents, images, rng, halt)
            if g >= 0:
                record(params, agents, log[line])
            if evolve and g > 0:
                update(params, agents, log[line], rng)
        return len(log) - 1

    # Each choice of steps needs a name of its own in the cache of compiled code.
    names = " ".join(f"{each.__module__}.{each.py_func.__qualname__}" for each in steps)  # type: ignore[attr-defined]
    return entry(generations, f"_{hashlib.sha256(names.encode()).hexdigest()[:12]}")
