"""Whether all-DISC resists invasion at one amount of gossip."""

from ..model.invasion import stability
from .base import AGREEMENT, COOPERATION, MEAN_FIELD, REPUTATIONS, Column, Rows, Solver, flatten
from .points import Points


def solve(p: Points) -> Rows:
    found = stability(p.game(), p.gossip(), p["closure"], p["against"])
    return flatten(found._asdict() | vars(found))


SOLVER = Solver(
    name="stability",
    row="all-DISC at one τ or Q",
    takes=(*MEAN_FIELD, "against"),
    columns=(
        REPUTATIONS,
        AGREEMENT,
        Column("lambda_allc", "growth rate of rare ALLC"),
        Column("lambda_alld", "growth rate of rare ALLD"),
        Column("stable", "whether the invaders named by `against` all shrink; a neutral one does not", bool),
        Column("bc_min", "stable above this b/c; inf if no b/c is stable"),
        Column("bc_max", "stable below this b/c; empty if no b/c is stable"),
        COOPERATION,
    ),
    solve=solve,
    verdict=lambda rows: rows["stable"],
)
