"""`gossip run`: any solver, with flags in place of a config."""

import sys
from functools import partial
from typing import Annotated, Any, ClassVar

import typer

from ..config.load import SOLVER, from_node
from ..errors import InputError
from ..parsing.nodes import Node
from .flags import Force, Jobs, Quiet, RuleFiles, flags_as_node, mapping_node, parameter_flags
from .phrases import Row
from .point import to_json
from .rows import print_rows
from .terminal import progress, tell

_MOST_PRINTED = 100_000  # rows


def _section(text: str) -> Any:
    """A flag that stands for the config's key of the same name."""
    return typer.Option(metavar="YAML", help=text)


@parameter_flags(None)
def run(
    context: typer.Context,
    solver: Annotated[str, typer.Argument(metavar="SOLVER", help="One of the solvers listed below.")],
    out: Annotated[
        str | None,
        typer.Option(
            "-o", metavar="PATH", help="Write the result to a .csv or .parquet file, a folder, or - for CSV."
        ),
    ] = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print a JSON list, an object for each row.")
    ] = False,
    as_config: Annotated[
        bool, typer.Option("--config", help="Print the same experiment as a config, and compute nothing.")
    ] = False,
    variables: Annotated[
        list[str] | None, _section("Your own variables, as in '{eps: [0.01, 0.02]}'.")
    ] = None,
    derive: Annotated[list[str] | None, _section("More columns, as in '{gap: r_disc - r_alld}'.")] = None,
    find: Annotated[list[str] | None, _section("Find a value, as in '{vary: tau, first: stable}'.")] = None,
    rules: RuleFiles = None,
    jobs: Jobs = None,
    force: Force = False,
    quiet: Quiet = False,
    **flags: list[str] | None,
) -> None:
    """Run any solver from flags, and print its table.

    A value may be a list or a range, written in YAML and in quotes. Every combination is computed, and the
    last flag varies fastest.

    \b
    Examples:
      gossip run threshold --norm '[SJ, SS]' --bc '{from: 2, to: 5, step: 1}'
      gossip run fixation --tau 0.4 --N '[50, 100]' -o fixation.csv
      gossip run stability --tau '[0.1, 0.4]' --config > mine.yaml
    """
    if as_config and (as_json or out is not None):
        raise InputError("--config prints a config and computes nothing, so leave out --json and -o")
    if as_json and out == "-":
        raise InputError("--json and -o - would both print the table; keep one")
    solver = SOLVER.item(Node(solver, "run"), "solver")
    params = flags_as_node({name: flags[name] for name in context.params if name in flags}, "run")
    sections = {"params": params} if params.value else {}
    root = mapping_node("run", solver=Node(solver, "run"), **sections)
    more = flags_as_node({"variables": variables, "derive": derive, "find": find}, "run")
    root = Node((*root.entries("run"), *more.entries("run")), "run")
    config = from_node(root)
    if as_config:
        print(_as_yaml(root), end="")
        return

    from ..runner.closures import caveat
    from ..runner.layout import lay_out
    from ..workbench.memory import computed
    from ..workbench.run import Run

    (sweep,) = config.sweeps
    prints = as_json or out is None
    if prints and (sweep.rows or sweep.size) > _MOST_PRINTED:
        raise InputError(f"the table is past the limit of {_MOST_PRINTED:,} rows to print; write it with -o")
    rows: list[Row] = []
    shown_progress = partial(progress, quiet=quiet)
    if out is None:
        for _, batch in computed(config, solver, shown_progress, jobs):
            rows += batch.to_pylist()
        if not quiet and (note := caveat(sweep)):
            tell(note)
    else:
        config.check_storable()
        writing = Run(shown_progress, sys.argv[1:], jobs, force=force)
        if prints:
            writing.watch = lambda _, batch: rows.extend(batch.to_pylist())
        writing.all([(config, lay_out(solver, config, out, None))])
    if as_json:
        print("[" + ",\n ".join(map(to_json, rows)) + "]")
    elif prints:
        print_rows(rows, list(sweep.parameter_types))


def _as_yaml(root: Node) -> str:
    """A config's text, with each value as it was typed."""
    import yaml

    class Dumper(yaml.SafeDumper):
        # Every value is text here, and one that looks like a number needs no quotes.
        yaml_implicit_resolvers: ClassVar[Any] = {  # type: ignore[misc]
            first: [(tag, pattern) for tag, pattern in resolvers if tag.endswith(":null")]
            for first, resolvers in yaml.SafeDumper.yaml_implicit_resolvers.items()
        }

    def convert(node: Node, depth: int) -> yaml.Node:
        if isinstance(node.value, tuple):
            pairs = [(convert(key, depth + 1), convert(value, depth + 1)) for key, value, _ in node.value]
            return yaml.MappingNode("tag:yaml.org,2002:map", pairs, flow_style=depth > 1)
        if isinstance(node.value, list):
            items = [convert(item, depth + 1) for item in node.value]
            return yaml.SequenceNode("tag:yaml.org,2002:seq", items, flow_style=True)
        if node.value is None:
            return yaml.ScalarNode("tag:yaml.org,2002:null", "null")
        return yaml.ScalarNode("tag:yaml.org,2002:str", node.value)

    unicode = sys.stdout.encoding.lower() == "utf-8"
    return str(yaml.serialize(convert(root, 0), Dumper=Dumper, allow_unicode=unicode, width=110))
