"""Invasion fitness at each position of a network, or in each group."""

import numpy as np

from ..analysis import outcomes
from ..errors import Refusal
from ..numerics.arrays import Array, take
from ..spec.points import Points, Span
from ..theories.theory import Positions, Problem
from . import views
from .framework.solver import MEAN_FIELD, POINT, Column, Rows, by_type, check_moments, stack


def _general(p: Points, problem: Problem) -> Rows:
    structure, resident, pieces = problem.model.structure, p.type_names.resident, []
    assert structure is not None
    mixes = np.tile(problem.model.resident_mix, (problem.size, 1))
    for index, positions, diagnostics in views.positions_by_point(problem, mixes):
        point = take(problem, [index])
        bc = point.model.game.bc.item()
        payoff = bc * positions.received - positions.given - outcomes.spent(point, positions.cost)
        growth = _of_one_invader(point, positions) if "types" in p else payoff - payoff[resident]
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
                **diagnostics,
                POINT: index,
            }
        )
    return stack(pieces)


def _of_one_invader(point: Problem, positions: Positions) -> Array:
    """One invader's payoff less the first type's mean, by type and position. NaN at a taken position."""
    growth = np.full(positions.before.shape, np.nan)
    for (invader, position), found in positions.invaded.items():
        payoff = outcomes.payoffs(point, found)[0]
        growth[invader, position] = payoff[invader] - payoff[0]
    return growth


def _check(span: Span) -> None:
    if not span.model.contacts.is_structured:
        raise Refusal(
            "this solver needs groups or a network; in a well-mixed population, use equilibrium or stability"
        )
    check_moments(span)


SOLVER = views.by_position(_general).solver(
    name="positions",
    row="one position: an individual of a network, or a group",
    takes=MEAN_FIELD,
    columns=(
        Column("member", "the individual's name, or the group's number from 1", str),
        Column("group", "the group of that position, if there are groups", str),
        Column(
            "degree",
            "number of neighbours heard; the parameter `degree` becomes `mean_degree`",
        ),
        Column("reputation", "reputation of the resident at that position, before gossip"),
        Column(
            "lambda_*",
            "the invader's payoff there, less DISC's there; with types, less the first type's mean",
            of_invaders=True,
        ),
        Column("reputation_after", "reputation of the resident at that position, after gossip"),
        Column("payoff", "payoff per co-player of the resident at that position"),
    ),
    check=_check,
    beyond=True,
    ragged=True,
    least_rows=views.least_members,
)
