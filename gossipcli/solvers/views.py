"""Who thinks well of whom, in groups or on a network."""

import numpy as np

from ..theories.classes import Settled
from . import theory
from .base import MEAN_FIELD, POINT, SOCIETY, Column, Refusal, Rows, Solver, stack
from .points import Points, Span
from .structure import has_society


def solve(points: Points) -> Rows:
    pieces = []
    for index, p, case in theory.each_case(points):
        settled = Settled(case, p.mix())
        names = np.array(settled.society.names, dtype=object)
        view = sum(share * views for share, views in zip(p.mix(), settled.after(), strict=True))
        pieces.append(
            {
                "observer": np.repeat(names, len(names)),
                "subject": np.tile(names, len(names)),
                "view": np.clip(view, 0, 1).ravel(),
                "agreement": np.clip(1 - settled.differ, 0, 1).ravel(),
                POINT: index,
            }
        )
    return stack(pieces)


def least_members(span: Span) -> int:
    return int(span.least("N")) if "network" in span else 1


def check(span: Span) -> None:
    if not has_society(span):
        raise Refusal(
            "this solver needs groups or a network; in a well-mixed population, use equilibrium or stability"
        )
    theory.check_covered(span)


SOLVER = Solver(
    name="views",
    row="what one group or person thinks of another, in theory",
    takes=(*MEAN_FIELD, *SOCIETY, "mix"),
    columns=(
        Column("observer", "a group, numbered from 1, or a person of the network", str),
        Column("subject", "likewise", str),
        Column("view", "chance that the observer thinks the subject good, after gossip"),
        Column("agreement", "chance that the two agree about a third person, after gossip"),
    ),
    solve=solve,
    seconds=lambda span: theory.seconds(span, closed_form=0, solves=3),
    check=check,
    beyond=True,
    ragged=True,
    least_rows=lambda span: least_members(span) ** 2,
    tolerance=1e-6,
)
