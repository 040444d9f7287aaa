"""Settled reputations and payoffs at any mix."""

from ..model.payoffs import equilibrium
from .base import AGREEMENT, COOPERATION, MEAN_FIELD, PAYOFFS, REPUTATIONS, Column, Rows, Solver, flatten
from .points import Points


def solve(p: Points) -> Rows:
    return flatten(equilibrium(p.game(), p.gossip(), p.mix(), p["closure"])._asdict())


SOLVER = Solver(
    name="equilibrium",
    row="any mix",
    takes=(*MEAN_FIELD, "mix"),
    columns=(
        REPUTATIONS,
        Column("r_mean", "mean reputation before gossip"),
        Column("r_after", "mean reputation after gossip"),
        Column("g2", "chance that two observers both think someone good, after gossip"),
        Column("b2", "chance that both think them bad"),
        Column("d2", "chance that the first thinks them good and the second bad"),
        AGREEMENT,
        PAYOFFS,
        COOPERATION,
        Column("df_*", "the replicator's gradient"),
    ),
    solve=solve,
)
