"""Reputations and payoffs, measured in an agent-based simulation at a fixed composition."""

import math
from dataclasses import replace

import numpy as np

from ..diagnostics import Diagnostic
from ..model.arrays import ByStrategy
from ..model.gossip import consult_to_tau
from ..model.reputations import memory
from ..numerics.arrays import Array
from ..numerics.fixed_point import NotSettled
from ..spec.contacts import Contacts
from ..spec.model import Model
from ..spec.observation import Observation
from ..spec.points import Points
from ..theories.choice import candidates, theories_of
from ..theories.theory import Problem
from .framework import checked_ranges, counting, on_agents
from .framework.solver import (
    AGREEMENT,
    COOPERATION,
    PAYOFFS,
    REPUTATION_AFTER,
    REPUTATIONS,
    Column,
    Rows,
    Solver,
    columns_of,
    stack,
    standard_error,
)

_MEASURED = (REPUTATIONS, REPUTATION_AFTER, AGREEMENT, PAYOFFS, COOPERATION)
_LENGTH = 50  # relaxation times that a run needs for its error bars to be right
_BURN_IN = 5  # relaxation times that a burn-in needs, at the least
_ERRORS = 20  # assessment errors that each observer must make in a run


def solve(points: Points) -> Rows:
    from ..agents.recording import R_AFTER, logged

    type_names, rows = points.type_names, []
    earlier, in_theory = None, 0.0
    for p, run in on_agents.runs(points):
        if run is not earlier:  # a point's replicates share their run, and their relaxation time
            earlier, in_theory = run, _relaxation_time(p.model, p.mixes())
        series = run.measure(p["generations"])
        row: Rows = {"method_used": on_agents.method_used(run.simulation)}
        for name, mean, error in zip(logged(type_names.keys), *series.estimate(), strict=True):
            row |= {name: mean, f"{name}_se": np.hypot(error, counting.allowance(p, name))}
        payoffs = [row[f"payoff_{s}"] for s in type_names.keys]
        row["fittest"] = type_names.names[np.nanargmax(payoffs)]
        # The run's own estimate is rough, so it counts only where it is far above the theory's.
        row[_TOO_SHORT.key] = _shortfall(p, max(in_theory, series.memory(R_AFTER) / 2))
        rows.append(row)
    return stack(rows)


def _relaxation_time(model: Model, mix: Array) -> float:
    """The relaxation time of reputations, in generations, in the nearest model that has a theory.

    That one is well mixed, since the error rates decide the time far more than the contacts do.
    """
    model = model.but(hearing=None, process="moran")
    if model.contacts.is_structured:
        model = replace(model, contacts=Contacts()).but(beta_in=None, beta_out=None)
    if not model.counts_individuals:
        model = model.but(N=np.inf)
    gossip, observation = model.transmission, model.observation
    if gossip.by_source and not candidates(model.features):  # peer gossip that brings as much agreement
        tau = consult_to_tau(gossip.consult / np.sqrt(gossip.n_sources))
        model = model.but(tau=tau, consult=None, sources=None, quorum=np.nan)
    several_shared = observation.is_simultaneous and observation.looks > 1
    with_types = model.population.has_types and observation.differs_from_paper()
    if several_shared or with_types or not candidates(model.features):
        return _relaxation_time(replace(model, observation=Observation()), mix) / float(observation.observe)
    ((theory, _),) = theories_of(model, 1)
    if theory.closed_form:
        return memory(model.mean_field("agents").P, model.gossip, ByStrategy(*mix[0]))
    try:
        multiplier = abs(Problem(theory, model.by_point(1)).asking(absent_too=False).solve(mix).multiplier[0])
    except NotSettled:
        return np.inf
    # A limit cycle does not relax, so the run's own estimate holds.
    return (
        float(1 / (1 - multiplier))
        if multiplier < 1
        else 1 / min(float(own["observe"]) for own in model.types)
    )


def _shortfall(p: Points, generations: float) -> float:
    """0 if the run is long enough for this relaxation time. Otherwise the time that a run must allow for."""
    burn_in = generations * max(_BURN_IN, math.log(p["N"] / 7))  # a large population shows a smaller bias
    ua = np.dot(p.mixes()[0], [own["ua"] for own in p.model.types])
    if ua > 0:
        generations = max(generations, _ERRORS / (p["N"] * ua) / _LENGTH)
    return 0.0 if p["burn_in"] >= burn_in and p["generations"] >= _LENGTH * generations else generations


def _warn(generations: float) -> str:
    problem = (
        "the run is too short for the reputations' relaxation time, "
        "so its standard errors may be too small (`settled` is false)"
    )
    if generations > 1e9:
        return f"{problem}; no length would do, since these reputations hardly relax: raise ua"
    burn_in, length = (_round_up(times * generations) for times in (2 * _BURN_IN, 2 * _LENGTH))
    return f"{problem}; burn_in: {burn_in} and generations: {length} would do"


def _round_up(number: float) -> int:
    unit = 10 ** math.floor(math.log10(number))
    return int(math.ceil(number / unit) * unit)


_TOO_SHORT = Diagnostic(
    "too short",
    _warn,
    column="settled",
    meaning="false if the burn-in or run is too short for reputations to relax",
    if_sound=True,
)
SOLVER = Solver(
    name="measure",
    row="time averages of an agent-based simulation at a fixed composition",
    takes=(*on_agents.TAKES, "self_play"),
    columns=(
        *_MEASURED,
        *map(standard_error, _MEASURED),  # they allow for autocorrelation
        Column("fittest", "the strategy with the highest mean payoff", str),
        on_agents.METHOD_USED,
        *columns_of([_TOO_SHORT]),
    ),
    solve=solve,
    seconds=lambda s: 1e-3 + on_agents.generation_seconds(s) * (s.most("burn_in") + s.most("generations")),
    check=on_agents.check,
    finite=True,
    largest=counting.MOST_COUNTED,
    cautions=lambda span: [
        *checked_ranges.of_counts(span),
        *checked_ranges.of_replicates(span),
    ],
    diagnostics=(_TOO_SHORT,),
    defaults={"generations": 1000},
)
