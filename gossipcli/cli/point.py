"""Solving the one point that a command's flags describe."""

import json
from dataclasses import replace
from typing import Any

from ..analysis.windows import Windows
from ..config.layers import Given, Layer, resolve
from ..config.sweep import Sweep
from ..diagnostics import PREFIX
from ..errors import InputError
from ..model.strategies import TypeNames
from ..parsing.nodes import Node
from ..parsing.numbers import plain
from ..parsing.values import Values
from ..solvers import SOLVERS
from ..solvers.threshold import with_window_values
from ..spec.points import Points
from .flags import read_flags
from .phrases import Row


def one_point(command: str, solver: str, given: Given, **defaults: object) -> Sweep:
    """The sweep of a single point, from the flags that were `given` to a command and these defaults."""
    base = read_flags({name: [str(value)] for name, value in defaults.items()})
    sweep = resolve(None, SOLVERS[solver], [Layer(base), Layer(given)], Node(None, f"gossip {command}"))
    for name, values in sweep.params.items():
        if values.size > 1 and name != "by":
            raise InputError(
                f"{values.where}: {name} takes one value here; "
                f"for several, use `gossip sweep` or `gossip run {solver}`"
            )
    _ = sweep.resources.rule_records  # finds the mistakes in an opinion-update rule
    return sweep


def point_of(sweep: Sweep, **instead: object) -> Points:
    """The point of a one-point sweep, with some values replaced."""
    return sweep.grid({name: Values((value,)) for name, value in instead.items()}).points(0, 1)


def solve_rows(sweep: Sweep, pair: TypeNames | None = None, /, **instead: object) -> list[dict[str, Any]]:
    """The rows of a one-point sweep as plain values: parameters, results and hidden diagnostics.

    With a `pair` of types, the first is the resident, the second invades, and any others are left out.
    """
    point, solver = point_of(sweep, **instead), sweep.solver
    # A parameter that shares a result's name has another name in the table, and is left out here.
    kinds = {name: kind for name, kind in sweep.parameter_types.items() if name in point}
    parameters = {name: str(point[name]) if kind is str else point[name] for name, kind in kinds.items()}
    if pair:
        point, solver = point.but(types=pair, against="both"), replace(solver, type_names=pair)
    rows = (with_window_values(solver) if solver.name == "threshold" else solver).rows(point)
    columns = {name: rows[name].tolist() for name in solver.kept_types}
    return [parameters | dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def solve_point(sweep: Sweep, pair: TypeNames | None = None, /, **instead: object) -> dict[str, Any]:
    """The only row that `solve_rows` gives."""
    return solve_rows(sweep, pair, **instead)[0]


def warnings_of(sweep: Sweep, row: Row) -> list[str]:
    """The warnings about a row from `solve_point`, each as the end of a sentence."""
    return [each.sentence(row[each.key]) for each in sweep.solver.diagnostics if row[each.key]]


def print_json(row: Row) -> None:
    print(to_json(row))


def to_json(row: Row) -> str:
    """A row as a JSON object, with the cells that a table would hold."""
    cells = {k: str(v) if isinstance(v, Windows) else v for k, v in row.items() if not k.startswith(PREFIX)}
    return json.dumps({k: None if v != v else plain(v) for k, v in cells.items()}, allow_nan=False)
