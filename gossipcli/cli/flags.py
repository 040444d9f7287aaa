"""A flag for each parameter of a solver, read just as a config's value is."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from ..config.layers import Given, read_given
from ..config.parameters import NAMES, PARAMETERS
from ..config.taken import taken_by
from ..parsing.nodes import Entry, Node
from ..solvers import SOLVERS
from ..solvers.framework import options
from ..spec.model import PARTS
from ..spec.part import Parameter, parameters_in
from .guard import sign

Jobs = Annotated[
    int | None,
    typer.Option(
        min=1, max=1024, metavar="N", help="Number of parallel workers. Default: one for each core."
    ),
]
Quiet = Annotated[bool, typer.Option("--quiet", help="Show no progress bar and no summary.")]
Force = Annotated[bool, typer.Option("--force", help="Replace files that gossip did not write.")]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Compute on the Dask cluster at tcp://HOST:PORT.")
]
RuleFiles = Annotated[
    list[Path] | None,
    typer.Option(
        "--rules", metavar="FILE", help="Run this Python file, for its opinion-update rules. Repeatable."
    ),
]
Command = Callable[..., None]


def spelling(token: str) -> str:
    """A flag's standard spelling: --BC and --b/c become --bc, and --burn_in becomes --burn-in."""
    name = NAMES.get(token) if len(token) > 1 or not token.isascii() or token in "pqQnN" else None
    return (name or (token.lower() if len(token) > 1 else token)).replace("_", "-")


def describe(parameter: Parameter) -> str:
    """A parameter's meaning, range and default, as the help gives them."""
    return f"{parameter.meaning} [{parameter.domain.allowed()}; default {parameter.shown_default}]"


def by_heading(parameters: Mapping[str, Parameter]) -> dict[str, dict[str, Parameter]]:
    """These parameters under the titles of the model's parts, and last the solvers' options.

    The paper's parameters come first in each part, and the parts that have any come before the others.
    """

    def among(names: Iterable[str]) -> dict[str, Parameter]:
        own = (name for name in names if name in parameters)
        return {name: parameters[name] for name in sorted(own, key=lambda n: not parameters[n].in_paper)}

    parts = {part.TITLE: among(parameters_in(part)) for part in PARTS.values()}
    titles = sorted(parts, key=lambda title: not any(each.in_paper for each in parts[title].values()))
    groups = {title: parts[title] for title in titles} | {options.TITLE: among(options.OPTIONS)}
    return {title: group for title, group in groups.items() if group}


def _flag(name: str, text: str, heading: str) -> inspect.Parameter:
    """The argument from which Typer makes a flag. It is a list, so that a flag given twice is noticed."""
    spellings = [f"--{name.replace('_', '-')}", *["-N"] * (name == "N")]
    option = typer.Option(*spellings, metavar="X", help=text, show_default=False, rich_help_panel=heading)
    annotation = Annotated[list[str] | None, option]
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation)


def parameter_flags(
    solver: str | None, leave_out: tuple[str, ...] = (), **defaults: Any
) -> Callable[[Command], Command]:
    """Give a command a flag for each parameter of a solver, or with None for those of all solvers.

    The command receives them through its ** argument.
    """
    parameters = taken_by(SOLVERS[solver]) if solver else PARAMETERS

    def add(command: Command) -> Command:
        own = [p for p in inspect.signature(command).parameters.values() if p.kind is not p.VAR_KEYWORD]
        flags = [
            _flag(name, describe(replace(each, default=defaults.get(name, each.default))), heading)
            for heading, group in by_heading(parameters).items()
            for name, each in group.items()
            if name not in leave_out
        ]
        sign(command, [*flags, *(p.replace(kind=p.KEYWORD_ONLY) for p in own)])
        return command

    return add


def read_flags(flags: Mapping[str, list[str] | None]) -> Given:
    """Parse the texts of flags as a config's `params` are parsed. An error then quotes the flag."""
    return read_given(flags_as_node(flags), "flags")


def flags_as_node(flags: Mapping[str, list[str] | None], command: str = "") -> Node:
    """The flags as a mapping in a config, where a text that opens with a bracket is YAML.

    A command that takes lists gives its name, so that an error's advice is that for a config.
    """
    entries = []
    for name, texts in flags.items():
        for text in texts or ():
            node = Node(text, f"{command} --{name.replace('_', '-')} {text}".strip())
            if text.lstrip().startswith(("[", "{")):
                from ..parsing.text import parse

                node = parse(text, lambda _: node.where)  # noqa: B023
            entries.append(Entry(Node(name, node.where), node))
    return Node(tuple(entries), command or "flags")


def mapping_node(where: str, /, **values: Node) -> Node:
    """A mapping in a config that a command puts together."""
    return Node(tuple(Entry(Node(key, where), value) for key, value in values.items()), where)
