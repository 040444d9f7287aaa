"""One sweep into one file."""

import logging
import sys
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, nullcontext
from typing import Any

import pyarrow as pa

from ..config.sweep import Sweep
from ..errors import PointError, RunError
from ..tables.files import open_writer
from ..tables.provenance import Header, describe_table
from ..tables.seal import BLANK
from .checkpoints import Checkpoints
from .outputs import Output
from .pipeline import Pipeline
from .workers import Workers

log = logging.getLogger(__name__)


def open_workers(jobs: int | None, scheduler: str | None) -> Workers:
    if scheduler is None:
        return Workers(jobs)
    from .cluster import Cluster

    return Cluster(scheduler, jobs)


def open_store(sweep: Sweep, output: Output, afresh: bool) -> Checkpoints:
    store = Checkpoints(output.folder, sweep, afresh)
    if store.kept:
        log.info(f"{output.path}: resuming from {len(store.kept):,} finished blocks")
    if store.others():
        log.info(
            f"{output.folder.name} also holds blocks of another config or version, which are left unused"
        )
    return store


def write(
    pipeline: Pipeline,
    output: Output | None,
    format: str,
    run: Header,
    watch: Callable[[pa.RecordBatch], None] | None = None,
) -> int:
    """Run a sweep into its file or standard output, and count the rows. `watch` sees each batch in order."""
    sweep = pipeline.sweep
    header = describe_table(run, sweep.name, sweep.types, sweep.rows)
    if output:
        header = {"format": header["format"], "checksum": BLANK} | header
    if pipeline.keep_going:
        header["failed"] = None
    with output.writing() if output else nullcontext(sys.stdout.buffer) as file:
        writer = open_writer(format, file, header, can_seek=bool(output))

        def prepare(batch: pa.RecordBatch) -> tuple[Any, Any]:
            return batch if watch else None, writer.prepare(batch)

        pipeline.prepare = prepare
        try:
            with closing(pipeline.batches()) as batches:
                for batch, prepared in batches:
                    writer.write(prepared)
                    if watch:
                        watch(batch)
            writer.finish({"rows": pipeline.rows, "failed": pipeline.tally.failed})
        except BaseException:
            writer.abandon()
            raise
        file.flush()
    return pipeline.rows


@contextmanager
def resumable() -> Iterator[list[Checkpoints]]:
    """Collects checkpoints, and discards them only if every sweep finishes, so none is computed twice."""
    stores: list[Checkpoints] = []
    try:
        yield stores
    except PointError as error:
        error.add_note("With --keep-going, such a point gets a row with empty results, and the others go on.")
        raise
    except (KeyboardInterrupt, RunError, OSError, MemoryError) as error:
        if stores:
            error.add_note(
                "Finished blocks are saved as checkpoints. Run the same command again to go on from there."
            )
        raise
    for store in stores:
        store.discard()
