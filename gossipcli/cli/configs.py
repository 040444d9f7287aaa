"""`gossip init` and `gossip schema`: aids to writing a config."""

import json
from pathlib import Path
from typing import Annotated

import typer

from ..config.bundled import bundled
from ..errors import InputError, suggest
from .flags import Force
from .terminal import say, table, tell

_BLANK = """\
title: My experiment

solver: stability             # `gossip sweep --help` lists the solvers and their parameters
params:                       # each takes one value, a list or a range, and every combination is computed
  norm: [SJ, SS, SH]
  bc: 5
  tau: {from: 0, to: 1, step: 0.05}

plot: {x: tau, y: cooperation, color: norm}   # the plot is optional; x and y name columns of the table
"""


def init(
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="The config to copy.")] = None,
    force: Force = False,
) -> None:
    """List the bundled configs, or copy one to this folder. `blank` is a short template for your own.

    \b
    Example:
      gossip init fig3 && gossip sweep fig3.yaml
    """
    configs = bundled()
    if name is None:
        import yaml

        table([], [[key, yaml.safe_load(path.read_bytes())["title"]] for key, path in configs.items()])
        say("\nCopy one with `gossip init NAME`, or start your own with `gossip init blank`.")
        return
    known = {key.lower(): key for key in ("blank", *configs)}
    key = known.get(name.lower().removesuffix(".yaml"))
    if key is None:
        raise InputError(f'there is no bundled config "{name}"; {suggest(name, known.values())}')
    target = Path(f"{key}.yaml")
    content = configs[key].read_bytes() if key in configs else _BLANK.encode()
    try:
        if target.exists() and not force and target.read_bytes() != content:
            raise InputError(f"{target} is already here, and differs; use --force to replace it")
        target.write_bytes(content)
    except OSError as error:
        raise InputError(f"{target}: cannot write it: {error.strerror}") from None
    tell(f"Wrote {target}. Run it with `gossip sweep {target}`.")


def schema() -> None:
    """Print the JSON Schema of a config, for editors.

    \b
    Example:
      gossip schema > gossip.schema.json
    """
    from ..config.schema import schema

    print(json.dumps(schema(), indent=2))
