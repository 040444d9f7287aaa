"""What `find` asks about the points of one grid, and their rows at any value of the varied parameter."""

import json
from dataclasses import dataclass, replace

import numpy as np

from ..diagnostics import Diagnostic
from ..expressions import Expression
from ..numerics.arrays import Array
from ..solvers import SOLVERS
from ..solvers.framework.solver import Rows, Solver, stack
from ..spec.points import Points
from .grid import Grid
from .sweep import Sweep
from .variables import QUESTION, without_variables

BY_ZERO = Diagnostic("division by zero", lambda _: "a division by zero leaves an expression empty")


@dataclass(frozen=True, eq=False)
class Question:
    """A constant column of the points of a search, which thereby becomes part of their cache keys."""

    sweep: Sweep  # without `find`
    grid: Grid  # one of that sweep's
    key: str  # of what is varied
    goal: str
    expression: Expression

    def __str__(self) -> str:
        """All that decides an answer, apart from the point's own values."""
        ties = {key: tie.plain() for key, tie in self.grid.ties.items()}
        derive = {name: expression.text for name, expression in self.sweep.derive.items()}
        runs = self.grid.replicates if self.sweep.solver.summarise else None
        scan = self.grid.values[self.key].plain()
        return json.dumps([self.key, scan, self.goal, self.expression.text, ties, derive, runs])


def rows_at(points: Points, values: Array) -> Rows:
    """Every column of the scanned sweep's table, for these points with a new value each."""
    question: Question = points[QUESTION]
    sweep, solver = question.sweep, question.sweep.solver
    points = question.grid.varied(points, question.key, values)
    typed = without_variables(points)
    results = _summaries(solver, typed) if solver.summarise else solver.rows(typed)

    # A case may lack a parameter, or a result such as the facts of a network.
    rows: Rows = {name: "" if kind is str else np.nan for name, kind in sweep.types.items()}
    rows |= {name: points.get(sweep.key_of(name), rows[name]) for name in sweep.parameter_types} | results
    by_zero = np.zeros(points.size, bool)
    for name, expression in sweep.derive.items():
        rows[name], emptied = expression.compute(rows)
        by_zero |= emptied
    if "/" in question.expression.text:
        by_zero |= question.expression.compute(rows).by_zero
    return rows | {BY_ZERO.key: by_zero}


def _summaries(solver: Solver, points: Points) -> Rows:
    """For each point, the one row that sums up all its replicates."""
    assert solver.summarise
    of_runs = replace(SOLVERS[solver.name], type_names=solver.type_names)
    rows = []
    for point in map(points.one, range(points.size)):
        replicates = np.arange(point["replicates"])
        runs = of_runs.rows(point.take(replicates).but(replicate=replicates))
        rows.append(solver.summarise(runs, point))
    return stack(rows)
