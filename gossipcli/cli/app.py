"""The commands under one name. Each imports its heavy libraries only when it runs."""

import textwrap
from typing import Annotated

import typer

from ..config.parameters import PARAMETERS
from ..identity import VERSION
from ..solvers import SOLVERS
from .configs import init, schema
from .flags import describe, spelling
from .guard import Debug, guarded
from .plot import plot
from .results import info, rerun
from .simulate import simulate
from .stability import stability
from .sweep import sweep

app = typer.Typer(
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"token_normalize_func": spelling, "help_option_names": ["--help", "-h"]},
)


def _version(asked: bool) -> None:
    if asked:
        print(f"gossip {VERSION}")
        raise typer.Exit


@app.callback()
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


_CONFIG_HELP = "\n\n".join(
    [
        _listing(
            "Solvers, and what one row of their tables holds:", {name: s.row for name, s in SOLVERS.items()}
        ),
        _listing("Parameters:", {name: describe(p) for name, p in PARAMETERS.items()}),
        "N is 100 by default for agents, fixation, groups and families of networks. "
        "measure and image run 1000 generations.",
    ]
)

for _command in (stability, simulate, sweep, init, plot, info, rerun, schema):
    app.command(_command.__name__, epilog=_CONFIG_HELP if _command is sweep else None)(guarded(_command))
