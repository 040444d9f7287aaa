"""Configs to files: claim every file, then compute what is not there yet."""

import logging
import time
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, ExitStack, closing
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import pyarrow as pa

from ..config.load import Config
from ..config.sweep import Sweep
from ..custom.rule import BY_VIEWS
from ..networks.options import WARNING
from ..runner.blocks import plan, points_of
from ..runner.cache import Cache, keys_of, worthwhile
from ..runner.checkpoints import Checkpoints
from ..runner.closures import caveat
from ..runner.job import open_store, open_workers, resumable, write
from ..runner.layout import Layout
from ..runner.outputs import Output
from ..runner.pipeline import Advance, Pipeline
from ..runner.workers import cores
from ..solvers.framework.on_agents import RULE_SECONDS, extreme_update_rules
from ..spec.points import Span
from ..tables.provenance import Header, describe_run

Progress = Callable[[str, int], AbstractContextManager[Advance]]
_LONG = 1800  # seconds, from which a run says so before it starts
log = logging.getLogger(__name__)


@dataclass
class Run:
    """One `gossip sweep`, or one call of `gossipcli.sweep` with a folder."""

    progress: Progress
    arguments: Sequence[str] | None = None  # of the command
    jobs: int | None = None
    scheduler: str | None = None
    force: bool = False
    recompute: bool = False
    keep_going: bool = False
    watch: Callable[[Sweep, pa.RecordBatch], None] | None = None
    failed: int = field(default=0, init=False)

    def all(self, plans: Sequence[tuple[Config, Layout]]) -> None:
        outputs = {path: output for plan in plans for path, output in self._outputs(*plan).items()}
        with ExitStack() as stack:
            workers = stack.enter_context(closing(open_workers(self.jobs, self.scheduler)))
            for output in outputs.values():
                stack.enter_context(output.claimed())
            tables = [pair for config, to in plans for pair in zip(config.sweeps, to.tables, strict=True)]
            warn_if_long(tables, self.jobs, self.scheduler, self.recompute)
            stores = stack.enter_context(resumable())
            for config, layout in plans:
                report_networks(config)
                for sweep, path in zip(config.sweeps, layout.tables, strict=True):
                    header = describe_run(config.resolved, config.sha256, self.arguments, config.held(sweep))
                    pipeline = Pipeline(sweep, workers, keep_going=self.keep_going)
                    if path:
                        pipeline.store = open_store(sweep, outputs[path], self.recompute)
                        stores.append(pipeline.store)
                    self._one(pipeline, outputs[path] if path else None, layout.format, header)
                if layout.picture:
                    from .pictures import draw_after_sweep

                    draw_after_sweep(config, outputs[layout.picture])

    def _outputs(self, config: Config, layout: Layout) -> dict[Path, Output]:
        tables = zip(layout.tables, config.sweeps, strict=True)
        outputs = {path: Output(path, config, self.force, sweep) for path, sweep in tables if path}
        if layout.picture:
            picture = Output(layout.picture, config, self.force)
            picture.tables = list(outputs.values())
            outputs[layout.picture] = picture
        return outputs

    def _one(self, pipeline: Pipeline, output: Output | None, format: str, header: Header) -> None:
        sweep, watch, began = pipeline.sweep, self.watch, time.monotonic()
        with ExitStack() as stack:
            if output and worthwhile(sweep):
                pipeline.cache = Cache(output.real.parent, sweep, read=not self.recompute)
                stack.callback(pipeline.cache.close)
            if output:
                pipeline.advance = stack.enter_context(self.progress(output.path.name, sweep.size))
            rows = write(pipeline, output, format, header, partial(watch, sweep) if watch else None)

        place = output.path if output else "standard output"
        reused = pipeline.tally.reused
        reuse = f" (reused {reused:,} of {sweep.size:,} {unit(sweep)})" if reused else ""
        log.info(f"Wrote {place}: {rows:,} row{'s' * (rows != 1)} in {time.monotonic() - began:.1f} s{reuse}")
        if log.isEnabledFor(logging.INFO) and not pipeline.tally.failed and (note := caveat(sweep)):
            log.info(f"  {note}")
        report(pipeline)
        self.failed += pipeline.tally.failed


def report_networks(config: Config) -> None:
    for note in dict.fromkeys(note for sweep in config.sweeps for note in sweep.notes):
        log.log(logging.WARNING if WARNING in note else logging.INFO, note)


def report(pipeline: Pipeline) -> None:
    """Warn of a finished sweep's parameters without effect, its flagged points and its failures."""
    sweep, tally = pipeline.sweep, pipeline.tally
    for warning in (*sweep.warnings, *tally.warnings(sweep.solver, sweep.rows or sweep.size)):
        log.warning(f"Warning from {sweep.name or sweep.solver.name}: {warning}")
    if tally.failed:
        log.warning(tally.failure_report(sweep.size))


def unit(sweep: Sweep) -> str:
    if sweep.solver.summarise:
        return "runs"
    return "points" if sweep.solver.ragged else "rows"


def warn_if_long(
    tables: Sequence[tuple[Sweep, Path | None]],
    jobs: int | None,
    scheduler: str | None = None,
    recompute: bool = False,
) -> None:
    """Warn beforehand of each sweep that will take long. Each is given with the path of its table."""
    for sweep, path in tables:
        at_most = sum(cost * grid.size for cost, grid in zip(_costs(sweep), sweep.grids, strict=True))
        if at_most < _LONG:  # which spares a look into the cache
            continue
        points, seconds = forecast(sweep, path, recompute)
        threads = 1 if scheduler else min(jobs or cores(), cores(), max(points, 1))
        hours = seconds / threads / 3600
        if hours * 3600 >= _LONG:
            length = f"{hours / 24:,.0f} days" if hours > 48 else f"{hours:.1f} hours"
            log.warning(
                f"{sweep.name or sweep.solver.name} will take roughly {length} on {threads} "
                f"core{'s' * (threads > 1)}. If that is too long, stop it with Ctrl-C and make it smaller."
            )


def _costs(sweep: Sweep) -> list[float]:
    """Roughly the seconds that a point of each grid takes, with a microsecond for writing it."""
    return [sweep.solver.seconds(_with_rule_timed(grid.span)) + 1e-6 for grid in sweep.grids]


def _with_rule_timed(span: Span) -> Span:
    """Add the measured cost of a general opinion-update rule, which only a trial can tell."""
    if not any(rule.form == BY_VIEWS for rule in span.distinct("hearing")):
        return span
    from ..custom.compiled import conversation_seconds

    seconds = max(map(conversation_seconds, extreme_update_rules(span, BY_VIEWS)))
    return span.but(**{RULE_SECONDS: seconds})


def forecast(sweep: Sweep, path: Path | None, recompute: bool) -> tuple[int, float]:
    """The points that a run would compute, and roughly how many seconds they take on one core."""
    reusing = path is not None and not recompute
    real = (path or Path()).resolve()
    cache = Cache(real.parent, sweep) if reusing and worthwhile(sweep) else None
    store = Checkpoints(real.parent / f".{real.name}.partial", sweep, recompute)
    costs = _costs(sweep)
    points, seconds = 0, 0.0
    for block in plan(sweep):
        if not store.holds(block):
            missing = (
                cache.find(keys_of(points_of(sweep, block)), use=False).count(None) if cache else block.size
            )
            along = sweep.grids[block.grid].cycle(sweep.solver.along)[0] if sweep.solver.along else 1
            points += missing
            seconds += missing * costs[block.grid] / along
    if cache:
        cache.close()
    return points, seconds
