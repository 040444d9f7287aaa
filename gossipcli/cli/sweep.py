"""`gossip sweep`: check everything, claim every file, then compute."""

import logging
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..config.load import Config, load
from ..errors import InputError, RunError
from .flags import Force, Jobs, Quiet, Scheduler
from .terminal import progress

if TYPE_CHECKING:
    from ..runner.layout import Layout
    from ..runner.store import Store
    from ..runner.workers import Workers

log = logging.getLogger(__name__)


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
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Print the resolved config and count the rows.")
    ] = False,
    no_plot: Annotated[bool, typer.Option("--no-plot", help="Write the tables only.")] = False,
    force: Force = False,
    quiet: Quiet = False,
) -> None:
    """Run configs, and write their tables and pictures.

    After Ctrl-C or a crash, the same command goes on from where it stopped. `gossip init` has configs to
    start from.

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
    for config in () if no_plot or out == "-" else loaded:
        config.check_plot()
    from ..runner.layout import lay_out, refuse_clashes

    layouts = [lay_out(path.stem, config, out, format) for path, config in zip(configs, loaded, strict=True)]
    layouts = [layout._replace(picture=None) if no_plot else layout for layout in layouts]
    refuse_clashes(layouts)
    if layouts[0].tables == [None] and layouts[0].format == "parquet" and sys.stdout.isatty():
        raise InputError("-o -: Parquet is not for a terminal; pipe it, or give a file")
    if dry_run:
        for config, layout in zip(loaded, layouts, strict=True):
            _show(config, layout, len(loaded) > 1)
    else:
        _run(list(zip(loaded, layouts, strict=True)), jobs, scheduler, force, quiet)


def _show(config: Config, layout: "Layout", several: bool) -> None:
    """Valid YAML, with the counts as comments."""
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
    for each, path in zip(config.sweeps, layout.tables, strict=True):
        size = f"{each.size} points, each with several rows" if each.rows is None else f"{each.rows} rows"
        print(f"# {each.name or each.solver.name}: {size} -> {path or 'standard output'}")


def _run(
    plans: list[tuple[Config, "Layout"]], jobs: int | None, scheduler: str | None, force: bool, quiet: bool
) -> None:
    from ..runner.closures import caveat
    from ..runner.job import open_store, write
    from ..runner.outputs import Output
    from ..runner.pipeline import Pipeline
    from ..tables.provenance import describe_run

    outputs = {
        path: Output(path, config.sha256, force, name)
        for config, layout in plans
        for path, name in [
            *zip(layout.tables, (s.name for s in config.sweeps), strict=True),
            (layout.picture, None),
        ]
        if path
    }
    with ExitStack() as stack:
        workers = stack.enter_context(closing(open_workers(jobs, scheduler)))
        for output in outputs.values():
            stack.enter_context(output.claimed())
        stores = stack.enter_context(resumable())
        for config, layout in plans:
            run = describe_run(config.resolved, config.sha256, sys.argv[1:])
            for each, path in zip(config.sweeps, layout.tables, strict=True):
                began = time.monotonic()
                stores += [open_store(each, outputs[path])] if path else []
                with progress(
                    path.name if path else each.solver.name, each.size, quiet or not path
                ) as advance:
                    pipeline = Pipeline(each, workers, stores[-1] if path else None, advance=advance)
                    rows = write(pipeline, outputs[path] if path else None, layout.format, run)
                size, seconds = f"{rows:,} row{'s' * (rows != 1)}", time.monotonic() - began
                log.info(f"Wrote {path or 'standard output'}: {size} in {seconds:.1f} s")
                if note := not quiet and caveat(each):
                    log.info(f"  {note}")
            if layout.picture:
                from .pictures import draw_after_sweep

                draw_after_sweep(config, [path for path in layout.tables if path], outputs[layout.picture])


def open_workers(jobs: int | None, scheduler: str | None) -> "Workers":
    from ..runner.workers import Workers

    if scheduler is None:
        return Workers(jobs)
    from ..runner.cluster import Cluster

    return Cluster(scheduler, jobs)


@contextmanager
def resumable() -> Iterator[list["Store"]]:
    """Blocks go only once everything is done, so a sweep that finished early is not computed twice."""
    stores: list[Store] = []
    try:
        yield stores
    except (KeyboardInterrupt, RunError, OSError, MemoryError) as error:
        if stores:
            error.add_note("Finished blocks are kept. Run the same command again to go on from there.")
        raise
    for store in stores:
        store.discard()
