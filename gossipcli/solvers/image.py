"""The mean image matrix of an agent-based simulation at a fixed composition."""

import numpy as np

from ..errors import Refusal
from ..spec.points import Points, Span
from . import measure
from .framework import on_agents
from .framework.solver import OBSERVER, POINT, SUBJECT, VIEW, Column, Rows, Solver, stack, without_payoffs

LARGEST = 2000  # four million rows a run


def solve(points: Points) -> Rows:
    pieces = []
    for index, (p, run) in enumerate(on_agents.runs(points)):
        view = run.image(p["generations"])
        observer, subject = np.indices(view.shape).reshape(2, -1)
        strategy = np.array(p.type_names.names)[run.world.agents.strategy]
        pieces.append(
            {
                "observer": observer,
                "subject": subject,
                "observer_strategy": strategy[observer],
                "subject_strategy": strategy[subject],
                "view": view.ravel(),
                POINT: index,
            }
        )
    return stack(pieces)


def _check(span: Span) -> None:
    if span.has("method", "counts"):
        raise Refusal("the approximation method: counts has no image matrix; use method: auto", "method")
    on_agents.check(span)
    if span.most("N") > LARGEST:
        problem = f"N is {span.most('N'):g}, past the limit of {LARGEST} for an image matrix"
        raise Refusal(f"{problem}; use measure", "N")


SOLVER = Solver(
    name="image",
    row="one entry of the simulated image matrix, averaged over time",
    takes=on_agents.TAKES,
    columns=(
        OBSERVER._replace(type=int),
        SUBJECT._replace(type=int),
        Column("observer_strategy", "the observer's strategy or type", str),
        Column("subject_strategy", "the subject's strategy or type", str),
        VIEW,
    ),
    solve=solve,
    seconds=lambda span: 2 * measure.SOLVER.seconds(span) + 1e-6 * span.most("N") ** 2,
    check=_check,
    ignores=without_payoffs,
    finite=True,
    defaults=measure.SOLVER.defaults,
    ragged=True,
    least_rows=lambda span: int(span.least("N")) ** 2,
)
