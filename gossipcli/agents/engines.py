"""The steps that a setting needs, and a generation made of them. Only those steps are ever compiled."""

import threading
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from ..numerics.arrays import Array
from ..numerics.compiler import entry, inline, variant
from . import assessment, bitrows, events, observation
from .evolution import has_fixed, place, record, update
from .gossip_period import coalescent, gossip_traits, shortcut, trait_coalescent
from .gossip_period.ancestry import odds
from .gossip_period.ties import ties_of
from .simulation import MORAN, ONE_SOURCE, Simulation
from .state import Bits, Matrices, Population, Rules, Step, is_averaged

_ONE_AT_A_TIME = threading.Lock()


class World(NamedTuple):
    """All that a generation works on."""

    rules: Rules
    population: Population
    bits: Bits
    matrices: Matrices
    plan: Any
    rng: Array
    halt: Array


class Engine(NamedTuple):
    generations: Callable[..., int]
    plan: Any  # what its kind of gossip has worked out beforehand


def engine(s: Simulation, population: Population, generator: np.random.Generator) -> Engine:
    if s.by_events:
        play, plan = _event_by_event(s, population)
        steps = events.begin, events.assess, _on_matrices(play), events.interact
        name = f"events_{play.__name__}"
    else:
        gossip, plan, name = _fast(s, population, generator)
        assess, how = _assessment(s)
        steps = bitrows.begin, assess, gossip, bitrows.interact
        name += f"_{how}"
    prime = _leave_random
    if s.model.population.initial_views is not None:
        prime = events.prime if s.by_events else bitrows.prime
        name += "_primed"
    with _ONE_AT_A_TIME:
        return Engine(_compose(name, prime, *steps), plan)


@inline
def _leave_random(
    rules: Rules, population: Population, bits: Bits, m: Matrices, rng: Array, halt: Array
) -> None:
    """The first views and acts stay as `begin` drew them."""


def _event_by_event(s: Simulation, population: Population) -> tuple[Step, object]:
    if s.model.update_rule:
        from .gossip_period import update_rules

        if s.model.update_rule.by_share:
            return update_rules.by_share, (s.model.update_rule.table(*s.flips()), np.zeros(s.N, np.int64))
        return update_rules.by_views, update_rules.conversations(s, population)
    if s.has_gossip_traits:
        return gossip_traits.by_events, gossip_traits.talk_of(s, population)
    if s.process == ONE_SOURCE:
        several = s.model.transmission.n_sources > 1 or s.model.transmission.votes_needed
        return (events.consult_several, np.zeros(s.N, np.uint32)) if several else (events.consult, None)
    if s.model.structure is not None:
        return events.moran_on_ties if s.process == MORAN else events.wright_fisher_on_ties, ties_of(
            s, s.model.structure
        )
    return events.moran if s.process == MORAN else events.wright_fisher, None


def _assessment(s: Simulation) -> tuple[Step, str]:
    if not s.observes_as_in_the_paper:
        return observation.assess, "observing"
    norms = {each.verdicts for each in s.types}
    third_order, rival_norms = any(norm[:4] != norm[4:] for norm in norms), len(norms) > 1
    name = f"{'averaged' if is_averaged(s) else 'sampled'}_{3 if third_order else 2}{'_rivals' * rival_norms}"
    return assessment.assessment(is_averaged(s), third_order, rival_norms), name


def _fast(s: Simulation, population: Population, generator: np.random.Generator) -> tuple[Step, object, str]:
    if s.process == ONE_SOURCE:
        play, plan = _event_by_event(s, population)
        return bitrows.consult if plan is None else bitrows.consult_several, plan, play.__name__
    if s.steps == 0:
        return bitrows.silence, None, "silence"
    if not s.shortcut:
        play, plan = _event_by_event(s, population)
        return bitrows.by_events(play), plan, play.__name__
    if s.model.update_rule:
        from .gossip_period import update_rules

        with _ONE_AT_A_TIME:
            return shortcut.by_table, update_rules.odds(s.model.update_rule, s.flips(), s.steps), "table"
    if s.has_gossip_traits:
        return trait_coalescent.moran, gossip_traits.talk_of(s, population), "habits"
    if s.model.structure is not None:
        back = coalescent.moran if s.process == MORAN else coalescent.wright_fisher
        return back, ties_of(s, s.model.structure), f"{back.__name__}_back"
    chances = odds(s)
    if s.process == MORAN:
        return shortcut.by_lineages, chances, "lineages"
    return (
        (shortcut.by_rounds, (chances, generator), "rounds")
        if chances.rounds
        else (shortcut.by_table, chances, "table")
    )


@cache
def _on_matrices(play: Step) -> Step:
    @variant(play.__name__)
    def gossip(
        rules: Rules, population: Population, bits: Bits, m: Matrices, plan: object, rng: Array, halt: Array
    ) -> None:
        play(rules, m, plan, rng, halt)

    return gossip


@cache
def _compose(
    name: str, prime: Step, begin: Step, assess: Step, gossip: Step, interact: Step
) -> Callable[..., int]:
    def generations(world: World, log: Array, counts: Array, burn_in: int, evolve: bool) -> int:
        """Fill `log` from its second line, a line a generation, unless a strategy fixes first.

        With `counts`, a new population is made and burnt in first, and gets the first line.
        Returns the generations logged.
        """
        rules, population, bits, m, plan, rng, halt = world
        if len(counts):
            begin(rules, population, bits, m, rng)
            place(rules, population, counts, log[0], rng)
            prime(rules, population, bits, m, rng, halt)
        for g in range(1 - burn_in, len(log)):
            line = max(g, 0)
            if halt[0] or (evolve and g > 0 and has_fixed(rules, log[g - 1])):
                return g - 1
            assess(rules, population, bits, m, rng, halt)
            gossip(rules, population, bits, m, plan, rng, halt)
            interact(rules, population, bits, m, rng, halt)
            if g >= 0:
                record(rules, population, log[line])
            if evolve and g > 0:
                update(rules, population, log[line], rng)
        return len(log) - 1

    return entry(generations, f"_{name}")
