"""`gossip portrait`: the phase portrait of the replicator dynamics, with no config."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from ..config.load import Config, from_node
from ..parsing.nodes import Node, from_python
from .flags import Force, Jobs, Quiet, RuleFiles, flags_as_node, mapping_node, parameter_flags
from .phrases import gossip_amount, setting
from .plot import picture_path
from .rows import print_rows
from .terminal import progress

# By the number of types: steps along the simplex's side, for the gradient of selection and for the basin.
_GRIDS = {2: (100, 400), 3: (14, 100)}
_KINDS = ("basin", "flow", "rest_points")
_SHOWN = ("location", "kind", "basin", "cooperation")


@parameter_flags("rest_points")
def portrait(
    out: Annotated[
        str | None,
        typer.Option(
            "--output",
            "-o",
            metavar="PATH",
            help="A .png, .svg, .pdf, .eps or .tiff file, or a folder. Default: portrait.png.",
        ),
    ] = None,
    rules: RuleFiles = None,
    jobs: Jobs = None,
    force: Force = False,
    quiet: Quiet = False,
    **flags: list[str] | None,
) -> None:
    """Draw the phase portrait, and list its rest points.

    It shows the gradient of selection on the simplex, the rest points of the replicator dynamics, and their
    basins of attraction. It needs --tau or --consult. A list of values, in YAML, gives a panel for each.

    \b
    Examples:
      gossip portrait --norm SJ --tau 0.4 -o sj.pdf
      gossip portrait --tau '[0, 0.4]'
    """
    import pyarrow as pa

    from ..runner.outputs import Output
    from ..workbench.limits import check_picture
    from ..workbench.memory import computed
    from ..workbench.pictures import write_picture

    config = _config(flags_as_node(flags, "portrait"))
    check_picture(config, advice="")
    output = Output(picture_path(Path("portrait"), out, None), config, force)
    batches: dict[str | None, list[pa.RecordBatch]] = {sweep.name: [] for sweep in config.sweeps}
    with output.claimed():
        for sweep, batch in computed(config, "portrait", partial(progress, quiet=quiet), jobs):
            batches[sweep.name].append(batch)
        tables = {name: pa.Table.from_batches(own) for name, own in batches.items()}
        rest, rows = config.sweeps[0], tables["rest_points"].to_pylist()
        if rest.size == 1:
            config = replace(config, title=f"{setting(rows[0])}, {gossip_amount(rows[0])}")
        write_picture(config, tables, output)
    frequencies = [f"x_{key}" for key in rest.solver.type_names.keys]
    names = [*rest.parameter_types, *frequencies, *_SHOWN]
    print_rows([{name: row[name] for name in names} for row in rows], list(rest.parameter_types))


def _config(params: Node) -> Config:
    """The three sweeps of a portrait, each named after the kind of layer that draws it."""

    def config_of(sweeps: object, **more: Node) -> Config:
        root = mapping_node("portrait", params=params, sweeps=from_python(sweeps, "portrait"), **more)
        return from_node(root)

    sweeps: dict[str, object] = {"rest_points": {"solver": "rest_points"}}
    flow, basin = _GRIDS[len(config_of(sweeps).sweeps[0].solver.type_names)]
    sweeps["flow"] = {"solver": "equilibrium", "params": {"mix": {"grid": flow}}}
    sweeps["basin"] = {"solver": "destination", "params": {"mix": {"grid": basin}}}
    layers = [{"kind": kind, "sweep": kind} for kind in _KINDS]
    return config_of(sweeps, plot=from_python({"layers": layers}, "portrait"))
