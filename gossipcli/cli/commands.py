"""The commands under one name. Each imports its heavy libraries only when it runs."""

import shlex
import textwrap
from collections.abc import Iterable
from importlib import import_module
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

from ..config.parameters import PARAMETERS
from ..errors import nearest
from ..identity import VERSION
from ..solvers import SOLVERS
from ..spec.model import FEATURES
from .flags import by_heading, describe, spelling
from .guard import Debug, guarded

_MANUAL = "The manual is in the folder docs/ of the source. Start with docs/tutorial.md."
# The module of each command
COMMANDS = {
    "stability": "stability",
    "simulate": "simulate",
    "run": "run",
    "portrait": "portrait",
    "sweep": "sweep",
    "init": "configs",
    "plot": "plot",
    "info": "results",
    "rerun": "results",
    "methods": "results",
    "schema": "configs",
}


class _Command(TyperCommand):
    """A command whose help groups its flags, and which reports an unknown flag just as it was typed."""

    def format_options(self, ctx: Any, formatter: Any) -> None:
        """List the flags under their headings. Typer does so only through rich, which is slow to import."""
        sections: dict[str, list[tuple[str, str]]] = {}
        for param in self.get_params(ctx):
            if record := param.get_help_record(ctx):
                heading = getattr(param, "rich_help_panel", None) or f"{param.param_type_name.title()}s"
                sections.setdefault(heading, []).append(record)
        for heading, records in sections.items():
            with formatter.section(heading):
                formatter.write_dl(records)

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        flags = [arg.partition("=")[0] for arg in args if arg.startswith("-")]
        try:
            return super().parse_args(ctx, args)
        except Exception as error:
            # Some versions of Typer have their own copy of Click, so its class cannot be imported.
            if type(error).__name__ != "NoSuchOption":
                raise
            unknown = vars(error)["option_name"]
            typed = next((flag for flag in flags if _as_parsed(flag) == unknown), unknown)
            options = (option for param in self.get_params(ctx) for option in param.opts)
            near = nearest(spelling(typed.lstrip("-")), (each[2:] for each in options if each[:2] == "--"))
            advice = f". Did you mean --{near}?" if near else ""
            raise type(error)(typed, f"No such option: {typed}{advice}", None, ctx) from None


class _Commands(TyperGroup):
    """The group of all commands, which points to `gossip run` when it is given the name of a solver."""

    def resolve_command(self, ctx: Any, args: list[str]) -> Any:
        name = args[0].lower().replace("-", "_")
        if name in SOLVERS and name not in COMMANDS and not ctx.resilient_parsing:
            ctx.fail(f"{name} is a solver, not a command; use `gossip run {shlex.join([name, *args[1:]])}`")
        return super().resolve_command(ctx, args)


def _as_parsed(flag: str) -> str:
    """A flag as the parser names it. After a single dash, only the first letter is the flag."""
    return f"--{spelling(flag[2:])}" if flag.startswith("--") else f"-{spelling(flag[1:2])}"


def app_with(names: Iterable[str]) -> typer.Typer:
    app = typer.Typer(
        cls=_Commands,
        no_args_is_help=True,
        epilog=_MANUAL,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"token_normalize_func": spelling, "help_option_names": ["--help", "-h"]},
    )
    app.callback()(gossip)
    for name in names:
        command = getattr(import_module(f"{__package__}.{COMMANDS[name]}"), name)
        more_help = {"sweep": _config_help, "run": _solver_help}.get(name)
        epilog = f"{more_help()}\n\n{_MANUAL}" if more_help else _MANUAL
        app.command(name, cls=_Command, epilog=epilog)(guarded(command))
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
      gossip run threshold --norm '[SJ, SS]' --bc '{from: 2, to: 5, step: 1}'
      gossip init fig3 && gossip sweep fig3.yaml
    """


def _listing(heading: str, entries: dict[str, str]) -> str:
    lines = (
        textwrap.fill(text, 76, initial_indent=f"  {name:<13} ", subsequent_indent=" " * 16)
        for name, text in entries.items()
    )
    return "\n".join(["\b", heading, *lines])


def _config_help() -> str:
    """The solvers and the parameters that a config can name."""
    return _solver_help(
        _listing(f"{heading}:", {name: describe(each) for name, each in group.items()})
        for heading, group in by_heading(PARAMETERS).items()
    )


def _solver_help(between: Iterable[str] = ()) -> str:
    """The list of solvers, then the paragraphs `between`, and last the solvers' own defaults."""
    rows = {name: solver.row for name, solver in SOLVERS.items()}
    paragraphs = [_listing("Solvers, and what one row of their tables holds:", rows), *between]
    finite = ", ".join(name for name, solver in SOLVERS.items() if solver.finite)
    features = ", ".join(feature.phrase for feature in FEATURES if feature.counts_individuals)
    notes = [f"N is 100 by default for the solvers {finite}, and with any of these: {features}."]
    for name, solver in SOLVERS.items():
        notes += [f"For {name}, {key} is {value} by default." for key, value in solver.defaults.items()]
    return "\n\n".join([*paragraphs, " ".join(notes)])
