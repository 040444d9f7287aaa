"""Equilibrium reputations and payoffs, at any composition of the population."""

from ..analysis import outcomes
from ..model.payoffs import equilibrium
from ..spec.points import Points
from ..theories.theory import Problem
from .framework.on_theories import Method
from .framework.solver import (
    AGREEMENT,
    COOPERATION,
    MEAN_FIELD,
    MEAN_REPUTATION,
    PAYOFFS,
    REPUTATION_AFTER,
    REPUTATIONS,
    Column,
    Rows,
    by_type,
    flatten,
)


def _paper(p: Points) -> Rows:
    return flatten(equilibrium(p.model.game.second_order, p.model.gossip, p.mix(), p["closure"])._asdict())


def _general(p: Points, problem: Problem) -> Rows:
    mix = p.mixes()
    found = problem.solve(mix)
    after, payoff = outcomes.mean(mix, found.after), outcomes.payoffs(problem, found)
    gradient = mix * (payoff - outcomes.mean(mix, payoff)[:, None]) + 0.0
    rows = {
        **by_type(p.type_names.names, r=found.before, payoff=payoff, df=gradient),
        "r_mean": outcomes.mean(mix, found.before),
        "r_after": after,
        "g2": after - found.d2,
        "b2": 1 - after - found.d2,
        "d2": found.d2,
        "agreement": 1 - 2 * found.d2,
        "cooperation": outcomes.mean(mix, found.given),
    }
    return rows | outcomes.diagnostics(problem, mix, found)


SOLVER = Method(_general, _paper, facts=True).solver(
    name="equilibrium",
    row="equilibrium reputations and payoffs at one composition",
    takes=(*MEAN_FIELD, "mix"),
    columns=(
        REPUTATIONS,
        MEAN_REPUTATION,
        REPUTATION_AFTER,
        Column("g2", "probability that two observers both view someone as good, after gossip"),
        Column("b2", "probability that both view someone as bad, after gossip"),
        Column("d2", "half the probability that two observers disagree, after gossip"),
        AGREEMENT,
        PAYOFFS,
        COOPERATION,
        Column("df_*", "gradient of selection in the replicator dynamics"),
    ),
)
