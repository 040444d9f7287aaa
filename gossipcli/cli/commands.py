"""The commands under one name. Each imports its heavy libraries only when it runs."""

import textwrap
from collections.abc import Iterable
from importlib import import_module
from typing import Annotated

import typer

from ..config.parameters import PARAMETERS
from ..identity import VERSION
from ..solvers import SOLVERS
from .flags import describe, spelling
from .guard import Debug, guarded

# The module of each command
COMMANDS = {
    "stability": "stability",
    "simulate": "simulate",
    "sweep": "sweep",
    "init": "configs",
    "plot": "plot",
    "info": "results",
    "rerun": "results",
    "schema": "configs",
}


def app_with(names: Iterable[str]) -> typer.Typer:
    app = typer.Typer(
        no_args_is_help=True,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"token_normalize_func": spelling, "help_option_names": ["--help", "-h"]},
    )
    app.callback()(gossip)
    for name in names:
        command = getattr(import_module(f"{__package__}.{COMMANDS[name]}"), name)
        app.command(name, epilog=_config_help() if name == "sweep" else None)(guarded(command))
    return app


def _version(asked: bool) -> None:
    if asked:
        print(f"gossip {VERSION}")
        raise typer.Exit


def gossip(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Show the version.")
    ] = False,
    debug: Debug = False,
) -> None:
    """Gossip, reputations and cooperation, in the model of Kawakatsu, Kessinger and Plotkin.

    \b
    Examples:
      gossip stability --norm SJ --bc 5
      gossip simulate --norm SJ --tau 0.4 --mix 0.2,0.3,0.5
      gossip init fig3 && gossip sweep fig3.yaml
    """


def _listing(heading: str, entries: dict[str, str]) -> str:
    lines = (
        textwrap.fill(text, 76, initial_indent=f"  {name:<14}", subsequent_indent=" " * 16)
        for name, text in entries.items()
    )
    return "\n".join(["\b", heading, *lines])


def _config_help() -> str:
    rows = {name: solver.row for name, solver in SOLVERS.items()}
    parameters = {name: describe(parameter) for name, parameter in PARAMETERS.items()}
    paragraphs = (
        _listing("Solvers, and what one row of their tables holds:", rows),
        _listing("Parameters:", parameters),
        "N is 100 by default for agents, fixation, groups, families of networks, types and hearing. "
        "measure and image run 1000 generations.",
    )
    return "\n\n".join(paragraphs)
