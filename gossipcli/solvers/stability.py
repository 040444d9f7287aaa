"""Whether all-DISC resists invasion at one amount of gossip."""

import numpy as np

from ..analysis.invasion import UNDECIDED, invasion
from ..model.invasion import stability
from ..spec.points import Points
from ..theories.theory import Problem
from .framework.on_theories import Method
from .framework.options import features_asked
from .framework.solver import AGREEMENT, COOPERATION, MEAN_FIELD, REPUTATIONS, Column, Rows, by_type, flatten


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


_METHOD = Method(_general, _paper, paper_fits=lambda p: not features_asked(p), facts=True)
SOLVER = _METHOD.solver(
    name="stability",
    row="whether all-DISC, or the first of the `types`, resists invaders, at one amount of gossip",
    takes=(*MEAN_FIELD, "against"),
    columns=(
        REPUTATIONS,
        AGREEMENT,
        Column(
            "lambda_*", "invasion fitness of each invader: its growth rate when it is rare", of_invaders=True
        ),
        Column("stable", "whether the invaders named by `against` all shrink; a neutral one does not", bool),
        Column("bc_min", "stable above this b/c; inf if no b/c is stable"),
        Column("bc_max", "stable below this b/c; empty if no b/c is stable"),
        COOPERATION,
    ),
    diagnostics=(UNDECIDED,),
    verdict=lambda rows: rows["stable"],
)
