"""Where in a network, or in which group, an invader does best."""

import numpy as np

from ..errors import Refusal
from ..spec.points import Points, Span
from ..theories.theory import Problem
from . import views
from .framework.solver import MEAN_FIELD, POINT, Column, Rows, check_moments, stack


def _general(p: Points, problem: Problem) -> Rows:
    structure, resident, pieces = problem.model.structure, problem.model.population.types.resident, []
    assert structure is not None
    mixes = np.zeros(problem.shape)
    mixes[:, resident] = 1
    for index, positions in views.each_places(problem, mixes):
        bc = problem.model.game.bc[index]
        payoff = bc * positions.received - positions.given
        growth = payoff - payoff[resident]
        growth[np.abs(growth) <= problem.theory.tie * (1 + bc)] = 0
        pieces.append(
            {
                "member": np.array(positions.names, dtype=object),
                "group": np.array(structure.group_names or [""], dtype=object)[structure.group],
                "degree": structure.degree if "network" in p else np.nan,
                "reputation": positions.before[resident],
                **{
                    f"lambda_{name.lower()}": growth[i]
                    for i, name in enumerate(problem.model.population.types.names)
                },
                "reputation_after": positions.after[resident],
                "payoff": payoff[resident],
                POINT: index,
            }
        )
    return stack(pieces)


def _check(span: Span) -> None:
    if not span.model.contacts.is_structured:
        raise Refusal(
            "this solver needs groups or a network; in a well-mixed population, use equilibrium or stability"
        )
    check_moments(span)


SOLVER = views.by_place(_general).solver(
    name="positions",
    row="one person of a network, or one group, at all-DISC",
    takes=MEAN_FIELD,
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
        Column("reputation_after", "as `reputation`, after gossip"),
        Column("payoff", "what a discriminator earns there, per co-player"),
    ),
    check=_check,
    beyond=True,
    ragged=True,
    least_rows=views.least_members,
)
