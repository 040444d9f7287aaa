"""A flag for each parameter of a solver, read just as a config's value is."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from ..config.layers import Given, read_given
from ..config.parameters import NAMES
from ..config.taken import taken_by
from ..parsing.nodes import Entry, Node
from ..solvers import SOLVERS
from ..spec.part import Parameter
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
