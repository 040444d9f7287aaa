"""`gossip init` and `gossip schema`: help with writing a config."""

import json
from pathlib import Path
from typing import Annotated

import typer

from ..config.bundled import bundled
from ..errors import InputError, suggest
from .flags import Force
from .terminal import say, table, tell


def init(
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="The config to copy.")] = None,
    force: Force = False,
) -> None:
    """List the bundled configs, or copy one to this folder.

    \b
    Example:
      gossip init fig3 && gossip sweep fig3.yaml
    """
    configs = bundled()
    if name is None:
        import yaml

        table([], [[key, yaml.safe_load(path.read_bytes())["title"]] for key, path in configs.items()])
        say("\nCopy one with `gossip init NAME`.")
        return
    source = next(
        (p for key, p in configs.items() if key.lower() == name.lower().removesuffix(".yaml")), None
    )
    if source is None:
        raise InputError(f'there is no bundled config "{name}"; {suggest(name, configs)}')
    target = Path(source.name)
    try:
        if target.exists() and not force and target.read_bytes() != source.read_bytes():
            raise InputError(f"{target} is already here, and differs; use --force to replace it")
        target.write_bytes(source.read_bytes())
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
