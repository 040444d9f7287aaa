"""A flag for each parameter of a solver, read just as a config's value is."""

import inspect
import json
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from ..config.layers import Given, Layer, read_given, resolve
from ..config.parameters import NAMES
from ..config.sweep import Sweep
from ..config.taken import taken_by
from ..diagnostics import PREFIX
from ..errors import InputError
from ..parsing.nodes import Entry, Node
from ..parsing.numbers import plain
from ..parsing.values import Values
from ..solvers import SOLVERS
from ..spec.part import Parameter
from ..spec.points import Points
from .guard import sign

Jobs = Annotated[
    int | None,
    typer.Option(min=1, max=1024, metavar="N", help="Blocks to compute at once. Default: one for each core."),
]
Quiet = Annotated[bool, typer.Option("--quiet", help="No progress bar and no summary.")]
Force = Annotated[bool, typer.Option("--force", help="Replace files that gossip did not write.")]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Compute on the Dask cluster at tcp://HOST:PORT.")
]
RuleFiles = Annotated[
    list[Path] | None,
    typer.Option(
        "--rules", metavar="FILE", help="Run this Python file, for its rules of hearing. Repeatable."
    ),
]
Command = Callable[..., None]


def spelling(token: str) -> str:
    """--BC, --b/c and --burn_in are --bc and --burn-in."""
    name = NAMES.get(token) if len(token) > 1 or not token.isascii() or token in "pqQnN" else None
    return (name or (token.lower() if len(token) > 1 else token)).replace("_", "-")


def describe(parameter: Parameter) -> str:
    """Its meaning, range and default."""
    return f"{parameter.meaning} [{parameter.domain.allowed()}; default {parameter.shown_default}]"


def parameter_flags(
    solver: str, leave_out: tuple[str, ...] = (), **defaults: Any
) -> Callable[[Command], Command]:
    """Add the flags to a command, which gets them through its ** argument."""

    def add(command: Command) -> Command:
        own = [p for p in inspect.signature(command).parameters.values() if p.kind is not p.VAR_KEYWORD]
        flags = []
        for name, parameter in taken_by(SOLVERS[solver]).items():
            if name not in leave_out:
                text = describe(replace(parameter, default=defaults.get(name, parameter.default)))
                spellings = [f"--{name.replace('_', '-')}", *["-N"] * (name == "N")]
                option = typer.Option(*spellings, metavar="X", help=text, show_default=False)
                annotation = Annotated[list[str] | None, option]  # a list, to notice a flag given twice
                flags.append(
                    inspect.Parameter(
                        name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation
                    )
                )
        sign(command, [*flags, *(p.replace(kind=p.KEYWORD_ONLY) for p in own)])
        return command

    return add


def read_flags(flags: Mapping[str, list[str] | None]) -> Given:
    entries = []
    for name, texts in flags.items():
        for text in texts or ():
            node = Node(text, f"--{name.replace('_', '-')} {text}".strip())
            if text.lstrip().startswith(("[", "{")):
                from ..parsing.text import parse

                node = parse(text, lambda _: node.where)  # noqa: B023
            entries.append(Entry(Node(name, node.where), node))
    return read_given(Node(tuple(entries), "flags"), "flags")


def one_point(command: str, solver: str, given: Given, **fixed: object) -> Sweep:
    """The sweep of a single point. `fixed` holds values that the flags can replace."""
    base = read_flags({name: [str(value)] for name, value in fixed.items()})
    sweep = resolve(None, SOLVERS[solver], [Layer(base), Layer(given)], Node(None, f"gossip {command}"))
    for name, values in sweep.params.items():
        if values.size > 1:
            raise InputError(f"{values.where}: {name} takes one value here; for several, use `gossip sweep`")
    _ = sweep.rule_records  # finds a rule's mistakes
    return sweep


def solve_point(sweep: Sweep, **instead: object) -> dict[str, Any]:
    """The one row of a one-point sweep, as plain numbers and words. Its hidden doubts are among them."""
    points = point_of(sweep, instead)
    rows = sweep.solver.rows(points)
    parameters = parameter_cells(sweep, points)
    return parameters | {name: rows[name].tolist()[0] for name in sweep.solver.kept_types}


def parameter_cells(sweep: Sweep, point: Points) -> dict[str, Any]:
    """The parameters of one point, as a table holds them."""
    return {
        name: kind(point[name]) if kind is str else point[name]
        for name, kind in sweep.parameter_types.items()
    }


def warnings_of(sweep: Sweep, row: Mapping[str, Any]) -> list[str]:
    """What is in doubt about a row from `solve_point`. Each is the end of a sentence."""
    return [
        diagnostic.sentence(row[diagnostic.key])
        for diagnostic in sweep.solver.diagnostics
        if row[diagnostic.key]
    ]


def print_json(row: Mapping[str, Any]) -> None:
    shown = {k: None if v != v else plain(v) for k, v in row.items() if not k.startswith(PREFIX)}
    print(json.dumps(shown, allow_nan=False))


def solve_rows(sweep: Sweep, **instead: object) -> list[dict[str, Any]]:
    """The results of a one-point sweep that gives several rows."""
    rows = sweep.solver.rows(point_of(sweep, instead))
    columns = [rows[name].tolist() for name in sweep.solver.types]
    return [dict(zip(sweep.solver.types, cells, strict=True)) for cells in zip(*columns, strict=True)]


def point_of(sweep: Sweep, instead: Mapping[str, object]) -> Points:
    return sweep.grid({name: Values((value,)) for name, value in instead.items()}).points(0, 1)
