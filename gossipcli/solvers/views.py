"""The expected image matrix between groups, types, or the individuals of a network."""

from collections.abc import Callable, Iterator

import numpy as np

from ..analysis import outcomes
from ..errors import Refusal
from ..numerics.arrays import Array, take
from ..spec.points import Points, Span
from ..theories.theory import Positions, Problem
from .framework.on_theories import Method
from .framework.solver import (
    MEAN_FIELD,
    OBSERVER,
    POINT,
    SUBJECT,
    VIEW,
    Column,
    Rows,
    check_moments,
    stack,
    without_payoffs,
)


def by_position(general: Callable[[Points, Problem], Rows]) -> Method:
    return Method(general, solves=lambda span: 3, suits=lambda theory: theory.positions is not None)


def positions_by_point(problem: Problem, mixes: Array) -> Iterator[tuple[int, Positions, Rows]]:
    """Each point's index, its equilibrium by position, and the diagnostics of that equilibrium."""
    assert problem.theory.positions
    for index in range(problem.size):
        point, mix = take(problem, [index]), mixes[[index]]
        positions = problem.theory.positions(point.model, mix, problem.request)
        yield index, positions, outcomes.diagnostics(point, mix, positions.overall)


def _general(p: Points, problem: Problem) -> Rows:
    pieces, mixes = [], p.mixes()
    for index, positions, diagnostics in positions_by_point(problem.asking(absent_too=False), mixes):
        names = np.array(positions.names, dtype=object)
        pieces.append(
            {
                "observer": np.repeat(names, len(names)),
                "subject": np.tile(names, len(names)),
                "view": np.minimum(np.tensordot(mixes[index], positions.views, 1), 1).ravel(),
                "agreement": positions.agreement.ravel(),
                **diagnostics,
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
    row="one entry of the expected image matrix between groups, individuals or types",
    takes=(*MEAN_FIELD, "mix"),
    columns=(
        OBSERVER,
        SUBJECT,
        VIEW,
        Column("agreement", "probability that observer and subject agree about someone, after gossip"),
    ),
    ignores=without_payoffs,
    check=check,
    beyond=True,
    ragged=True,
    least_rows=lambda span: least_members(span) ** 2,
)
