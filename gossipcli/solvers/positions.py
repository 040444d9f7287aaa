"""Where in a network, or in which group, an invader does best."""

import numpy as np

from ..model.arrays import ByStrategy
from ..theories.answers import payoff
from ..theories.classes import THEORY, Settled
from . import theory, views
from .base import MEAN_FIELD, POINT, SOCIETY, Column, Rows, Solver, stack
from .points import Points


def solve(points: Points) -> Rows:
    pieces = []
    for index, p, case in theory.each_case(points):
        settled = Settled(case, ByStrategy(0.0, 0.0, 1.0))
        society = settled.society
        allc, alld, disc = (settled.share @ each for each in settled.after())
        own = payoff(case.game, disc, settled.mean)
        growth = np.array([payoff(case.game, allc, 1.0) - own, payoff(case.game, alld, 0.0) - own])
        growth[np.abs(growth) <= THEORY.tie * (1 + case.game.bc)] = 0
        pieces.append(
            {
                "member": np.array(society.names, dtype=object),
                "group": np.array(society.group_names or [""], dtype=object)[society.group],
                "degree": society.degree if "network" in p else np.nan,
                "reputation": settled.share @ settled.before[:, :-2],
                "lambda_allc": growth[0],
                "lambda_alld": growth[1],
                POINT: index,
            }
        )
    return stack(pieces)


SOLVER = Solver(
    name="positions",
    row="one person of a network, or one group, at all-DISC",
    takes=(*MEAN_FIELD, *SOCIETY),
    columns=(
        Column("member", "the person's name, or the group's number from 1", str),
        Column("group", "their group, if there are any", str),
        Column(
            "degree",
            "how many people they hear; empty for a group. "
            "A family's parameter `degree` is then the column `mean_degree`",
        ),
        Column("reputation", "share of observers who think a discriminator there good, before gossip"),
        Column("lambda_allc", "what ALLC would earn there, less what DISC does"),
        Column("lambda_alld", "the same for ALLD: above 0, defection pays there"),
    ),
    solve=solve,
    seconds=views.SOLVER.seconds,
    check=views.check,
    beyond=True,
    ragged=True,
    least_rows=views.least_members,
    tolerance=1e-6,
)
