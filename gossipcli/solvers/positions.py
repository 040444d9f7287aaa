"""Invasion fitness at each position of a network, or in each group."""

import numpy as np

from ..errors import Refusal
from ..spec.points import Points, Span
from ..theories.theory import Problem
from . import views
from .framework.solver import MEAN_FIELD, POINT, Column, Rows, by_type, check_moments, stack


def _general(p: Points, problem: Problem) -> Rows:
    structure, resident, pieces = problem.model.structure, p.type_names.resident, []
    assert structure is not None
    mixes = np.zeros(problem.shape)
    mixes[:, resident] = 1
    for index, positions in views.positions_by_point(problem, mixes):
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
                **by_type(p.type_names.names, **{"lambda": growth.T}),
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


SOLVER = views.by_position(_general).solver(
    name="positions",
    row="one individual of a network, or one group, at all-DISC",
    takes=MEAN_FIELD,
    columns=(
        Column("member", "the individual's name, or the group's number from 1", str),
        Column("group", "their group, if there are any", str),
        Column(
            "degree",
            "the number of individuals they hear from; empty for a group. "
            "A family's parameter `degree` is then the column `mean_degree`",
        ),
        Column("reputation", "fraction of observers who view DISC there as good, before gossip"),
        Column("lambda_allc", "invasion fitness of ALLC there: its payoff less that of DISC"),
        Column("lambda_alld", "invasion fitness of ALLD there: above 0, defection pays there"),
        Column("reputation_after", "as `reputation`, after gossip"),
        Column("payoff", "payoff of DISC there, per co-player"),
    ),
    check=_check,
    beyond=True,
    ragged=True,
    least_rows=views.least_members,
)
