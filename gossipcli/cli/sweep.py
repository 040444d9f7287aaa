"""`gossip sweep`: check everything, claim every file, then compute."""

import sys
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..config.load import Config, load
from ..custom.known import warn_if_unused
from ..errors import InputError
from .flags import Force, Jobs, Quiet, RuleFiles, Scheduler
from .terminal import duration, progress, tell

if TYPE_CHECKING:
    from ..runner.layout import Layout


def sweep(
    configs: Annotated[list[Path], typer.Argument(metavar="CONFIG...", help="YAML configs.", readable=False)],
    out: Annotated[
        str | None,
        typer.Option(
            "--output",
            "-o",
            metavar="PATH",
            help="A folder or, for one sweep, a .csv or .parquet file, or - to print. Default: results.",
        ),
    ] = None,
    format: Annotated[str | None, typer.Option(metavar="csv|parquet", help="Default: csv.")] = None,
    settings: Annotated[
        list[str] | None,
        typer.Option(
            "--set", metavar="KEY=VALUE", help="Replace a parameter in every sweep that takes it. Repeatable."
        ),
    ] = None,
    rules: RuleFiles = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    dry_run: Annotated[
        bool,
        typer.Option("--dry-run", help="Print the resolved config, the rows to compute and a rough time."),
    ] = False,
    no_plot: Annotated[bool, typer.Option("--no-plot", help="Write the tables only.")] = False,
    recompute: Annotated[
        bool, typer.Option("--recompute", help="Compute every row, and take none from the cache.")
    ] = False,
    keep_going: Annotated[
        bool,
        typer.Option("--keep-going", help="Give a point that fails a row with empty results, and go on."),
    ] = False,
    force: Force = False,
    quiet: Quiet = False,
) -> None:
    """Run configs, and write their tables and figures.

    Rows that are costly to compute are cached, so after an edit, Ctrl-C or a crash only the missing ones
    are computed. `gossip init` has configs to start from.

    \b
    Examples:
      gossip init fig3 && gossip sweep fig3.yaml
      gossip sweep fig3.yaml --set bc=3 --set 'noise=[0, 1]' -o trial
    \b
    A whole config:
      solver: threshold
      params:
        norm: [SJ, SS, SH]
        bc: {from: 1, to: 7, step: 0.01}
      plot: {x: bc, y: tau_star, color: norm}
    """
    loaded = [load(path, settings or ()) for path in configs]
    if not any(each.rules for config in loaded for each in config.sweeps):
        warn_if_unused()
    for config in () if no_plot or out == "-" else loaded:
        config.check_plot()
    for config in loaded:
        config.check_storable()
    from ..runner.layout import lay_out, refuse_clashes

    layouts = [lay_out(path.stem, config, out, format) for path, config in zip(configs, loaded, strict=True)]
    layouts = [layout._replace(picture=None) if no_plot else layout for layout in layouts]
    refuse_clashes(layouts)
    if layouts[0].tables == [None] and layouts[0].format == "parquet" and sys.stdout.isatty():
        raise InputError("-o -: Parquet is not for a terminal; pipe it, or give a file")
    plans = list(zip(loaded, layouts, strict=True))
    if dry_run:
        for config, layout in plans:
            if layout.picture:
                from ..workbench.limits import check_picture

                check_picture(config)
            _show(config, len(loaded) > 1)
            _forecast(config, layout, jobs, recompute)
        return
    from ..workbench.run import Run
    from .simulated import Comparisons

    comparisons = Comparisons([each for config in loaded for each in config.sweeps])
    run = Run(
        progress=partial(progress, quiet=quiet),
        arguments=sys.argv[1:],
        jobs=jobs,
        scheduler=scheduler,
        force=force,
        recompute=recompute,
        keep_going=keep_going,
        watch=comparisons.watch if comparisons.sweeps and not quiet else None,
    )
    run.all(plans)
    for line in comparisons.lines():
        tell(line)
    if run.failed:
        raise typer.Exit(1)


def _show(config: Config, several: bool) -> None:
    """Print the resolved config as valid YAML, with the notes about its sweeps as comments."""
    import yaml

    unicode = sys.stdout.encoding.lower() == "utf-8"
    text = yaml.safe_dump(
        config.resolved,
        sort_keys=False,
        default_flow_style=None,
        allow_unicode=unicode,
        explicit_start=several,
    )
    print(text, end="")
    for note in dict.fromkeys(
        note for each in config.sweeps for note in (*each.notes, *each.warnings, *each.advice)
    ):
        print(f"# {note}")


def _forecast(config: Config, layout: "Layout", jobs: int | None, recompute: bool) -> None:
    from ..runner.workers import cores
    from ..workbench.run import forecast, unit

    for each, path in zip(config.sweeps, layout.tables, strict=True):
        size = f"{each.size} points, each with several rows" if each.rows is None else f"{each.rows} rows"
        print(f"# {each.name or each.solver.name}: {size} -> {path or 'standard output'}")
        points, seconds = forecast(each, path, recompute)
        threads = min(jobs or cores(), cores(), max(points, 1))
        print(
            f"#   {points} {unit(each)} to compute, {each.size - points} reused: "
            f"{duration(seconds / threads)}"
        )
