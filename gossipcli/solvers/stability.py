"""Whether all-DISC resists invasion at one amount of gossip."""

from ..model.invasion import stability
from ..theories.answers import invasion, of_strategies
from ..theories.rules import ALLC, ALLD
from ..theories.theory import Case, swings
from . import theory
from .base import AGREEMENT, BEYOND, COOPERATION, MEAN_FIELD, REPUTATIONS, Column, Rows, Solver, flatten
from .points import Points


def _paper(p: Points) -> Rows:
    found = stability(p.game(), p.gossip(), p["closure"], p["against"])
    return flatten(found._asdict() | {"cooperation": found.cooperation} | theory.STEADY)


def _beyond(p: Points, case: Case) -> Rows:
    rare = invasion(case, p["against"])
    return flatten(
        {
            "r": of_strategies(rare.found, rare.found.before),
            "agreement": 1 - 2 * rare.found.d2,
            "lambda_allc": rare.growth[ALLC],
            "lambda_alld": rare.growth[ALLD],
            "stable": rare.margin > 0,
            "bc_min": rare.bc_min,
            "bc_max": rare.bc_max,
            "cooperation": rare.cooperation,
            **theory.cycle_columns(swings(rare.found.multiplier)),
        }
    )


SOLVER = Solver(
    name="stability",
    row="whether all-DISC resists invaders, at one amount of gossip",
    takes=(*MEAN_FIELD, *BEYOND, "against"),
    columns=(
        REPUTATIONS,
        AGREEMENT,
        Column("lambda_allc", "growth rate of rare ALLC"),
        Column("lambda_alld", "growth rate of rare ALLD"),
        Column("stable", "whether the invaders named by `against` all shrink; a neutral one does not", bool),
        Column("bc_min", "stable above this b/c; inf if no b/c is stable"),
        Column("bc_max", "stable below this b/c; empty if no b/c is stable"),
        COOPERATION,
        theory.CYCLES,
        *theory.FACTS,
    ),
    solve=theory.by_theory(_paper, _beyond),
    seconds=lambda span: theory.seconds(span, closed_form=1e-7),
    check=theory.check_covered,
    adapt=theory.adapt,
    verdict=lambda rows: rows["stable"],
)
