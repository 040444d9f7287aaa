"""Settled reputations and payoffs at any mix."""

from ..model.payoffs import equilibrium
from ..theories import answers
from ..theories.theory import Case, swings
from . import theory
from .base import (
    AGREEMENT,
    BEYOND,
    COOPERATION,
    MEAN_FIELD,
    PAYOFFS,
    REPUTATIONS,
    Column,
    Rows,
    Solver,
    flatten,
)
from .points import Points


def _paper(p: Points) -> Rows:
    return flatten(equilibrium(p.game(), p.gossip(), p.mix(), p["closure"])._asdict()) | theory.STEADY


def _beyond(p: Points, case: Case) -> Rows:
    found = answers.standing(case, p.mix())
    return flatten(answers.equilibrium(case, p.mix(), found)._asdict()) | theory.cycle_columns(
        swings(found.multiplier)
    )


SOLVER = Solver(
    name="equilibrium",
    row="the settled reputations and payoffs of one mix of strategies",
    takes=(*MEAN_FIELD, *BEYOND, "mix"),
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
        theory.CYCLES,
        *theory.FACTS,
    ),
    solve=theory.by_theory(_paper, _beyond),
    seconds=lambda span: theory.seconds(span, closed_form=1e-7),
    check=theory.check_covered,
    adapt=theory.adapt,
)
