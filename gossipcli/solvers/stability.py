"""Whether all-DISC resists invasion at one amount of gossip."""

import numpy as np

from ..analysis.invasion import UNDECIDED, invasion
from ..model.invasion import stability
from ..spec.points import Points, Span
from ..theories.theory import Problem
from .framework import by_simulation
from .framework.by_simulation import DECIDED, Simulated
from .framework.on_theories import Method
from .framework.options import features_asked
from .framework.solver import (
    AGREEMENT,
    COOPERATION,
    MEAN_FIELD,
    REPUTATIONS,
    Column,
    Rows,
    by_type,
    flatten,
    standard_error,
)


def _paper(p: Points) -> Rows:
    found = stability(p.model.game.second_order, p.model.gossip, p["closure"], p["against"])
    return flatten(found._asdict() | {"cooperation": found.cooperation})


def _general(p: Points, problem: Problem) -> Rows:
    rare, names = invasion(problem, p["against"]), p.type_names.names
    growth = by_type(names, **{"lambda": rare.growth})
    growth |= {f"lambda_{key}": np.nan for key in problem.model.population.places}
    del growth[f"lambda_{p.type_names.keys[p.type_names.resident]}"]
    return {
        **by_type(names, r=rare.reputation),
        "agreement": rare.agreement,
        **growth,
        "stable": rare.margin > 0,
        "bc_min": rare.bc_min,
        "bc_max": rare.bc_max,
        "cooperation": rare.cooperation,
        UNDECIDED.key: rare.undecided,
        **rare.diagnostics(),
    }


def _simulated(p: Points) -> Rows:
    """Each kind of invader has a run of its own, and so have the residents alone."""
    from ..analysis.simulated_fitness import Trial, invaders_to_resist, is_twin

    model, types, effort = p.model, p.type_names, by_simulation.effort_of(p)
    counted = invaders_to_resist(model, p["against"])
    alone = Trial(model, None, effort).measure(effort.precision / (p["bc"] + 1))
    runs = {}
    for name in dict.fromkeys([*invaders_to_resist(model, "both"), *counted]):
        run = Trial(model, name, effort).measure(effort.precision)
        runs[name] = run._replace(mean=0.0, error=0.0) if is_twin(model, name) else run

    row: Rows = {"agreement": alone.agreement, "cooperation": alone.mean, "cooperation_se": alone.error}
    for index, (name, key) in enumerate(zip(types.names, types.keys, strict=True)):
        row[f"r_{key}"] = runs.get(name, alone).reputations[index]
        if name in runs:
            row |= {f"lambda_{key}": runs[name].mean, f"lambda_{key}_se": runs[name].error}
    is_unresisted = any(runs[name].sign() > 0 or is_twin(model, name) for name in counted)
    every_run = [alone, *runs.values()]
    return row | {
        "stable": all(runs[name].mean < 0 for name in counted),
        **by_simulation.verdict_cells(
            decided=is_unresisted or all(runs[name].sign() < 0 for name in counted),
            capped=any(run.capped for run in runs.values()),
            too_short=any(run.too_short for run in every_run),
        ),
    }


def _simulation_seconds(span: Span) -> float:
    return (by_simulation.invaders_run(span) + 0.3) * by_simulation.precise_seconds(span)


_INVASION_FITNESS = Column(
    "lambda_*", "invasion fitness: the invader's growth rate when rare", of_invaders=True
)
_SIMULATED = Simulated(
    _simulated,
    columns=(standard_error(_INVASION_FITNESS), standard_error(COOPERATION), DECIDED),
    seconds=_simulation_seconds,
)
_METHOD = Method(_general, _paper, paper_fits=lambda p: not features_asked(p), facts=True)
_BY_THEORY = _METHOD.solver(
    name="stability",
    row="whether all-DISC, or the first type, resists invasion at one τ or Q",
    takes=(*MEAN_FIELD, "against"),
    columns=(
        REPUTATIONS,
        AGREEMENT,
        _INVASION_FITNESS,
        Column("stable", "whether every invader in `against` has a negative invasion fitness", bool),
        Column("bc_min", "lowest stable b/c; `inf` if there is none"),
        Column("bc_max", "highest stable b/c; empty if there is none"),
        COOPERATION,
    ),
    diagnostics=(UNDECIDED,),
    verdict=lambda rows: rows["stable"],
)
SOLVER = _SIMULATED.beside(_BY_THEORY)
