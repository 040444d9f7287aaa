"""The expected image matrix between groups, types, or the individuals of a network."""

from collections.abc import Callable, Iterator

import numpy as np

from ..errors import Refusal
from ..numerics.arrays import Array, take
from ..spec.points import Points, Span
from ..theories.theory import Positions, Problem
from .framework.on_theories import Method
from .framework.solver import MEAN_FIELD, POINT, Column, Rows, check_moments, stack, without_payoffs


def by_position(general: Callable[[Points, Problem], Rows]) -> Method:
    return Method(general, solves=lambda span: 3, suits=lambda theory: theory.positions is not None)


def positions_by_point(problem: Problem, mixes: Array) -> Iterator[tuple[int, Positions]]:
    assert problem.theory.positions
    for index in range(problem.size):
        yield index, problem.theory.positions(take(problem.model, [index]), mixes[[index]], problem.request)


def _general(p: Points, problem: Problem) -> Rows:
    pieces, mixes = [], p.mixes()
    for index, positions in positions_by_point(problem.asking(absent_too=False), mixes):
        names = np.array(positions.names, dtype=object)
        pieces.append(
            {
                "observer": np.repeat(names, len(names)),
                "subject": np.tile(names, len(names)),
                "view": np.minimum(np.tensordot(mixes[index], positions.views, 1), 1).ravel(),
                "agreement": positions.agreement.ravel(),
                POINT: index,
            }
        )
    return stack(pieces)


def least_members(span: Span) -> int:
    return int(span.least("N")) if "network" in span else 1


def check(span: Span) -> None:
    if not span.model.contacts.is_structured and "types" not in span:
        raise Refusal(
            "this solver needs groups, a network or types; "
            "in a well-mixed population, use equilibrium or stability"
        )
    check_moments(span)


SOLVER = by_position(_general).solver(
    name="views",
    row="the expected view that one group, individual or type has of another",
    takes=(*MEAN_FIELD, "mix"),
    columns=(
        Column("observer", "a group, numbered from 1, an individual of the network, or a type", str),
        Column("subject", "the group, individual or type that is viewed", str),
        Column("view", "probability that the observer views the subject as good, after gossip"),
        Column("agreement", "probability that the two agree about a third individual, after gossip"),
    ),
    ignores=without_payoffs,
    check=check,
    beyond=True,
    ragged=True,
    least_rows=lambda span: least_members(span) ** 2,
)
