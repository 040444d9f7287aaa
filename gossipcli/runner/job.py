"""One sweep into one file."""

import logging
import sys
from collections.abc import Callable
from contextlib import closing, nullcontext
from typing import Any

import pyarrow as pa

from ..config.sweep import Sweep
from ..tables.files import open_writer
from ..tables.provenance import Header, describe_table
from .outputs import Output
from .pipeline import Pipeline
from .store import Store

log = logging.getLogger(__name__)


def open_store(sweep: Sweep, output: Output) -> Store:
    store = Store(output.folder, sweep)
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
    """To standard output if there is no file. `watch` sees every batch in order. Returns the rows."""
    sweep = pipeline.sweep
    with output.writing() if output else nullcontext(sys.stdout.buffer) as file:
        writer = open_writer(
            format, file, describe_table(run, sweep.name, sweep.types, sweep.rows), bool(output)
        )

        def prepare(batch: pa.RecordBatch) -> tuple[Any, Any]:
            return batch if watch else None, writer.prepare(batch)

        pipeline.prepare = prepare
        try:
            with closing(pipeline.batches()) as batches:
                for batch, prepared in batches:
                    writer.write(prepared)
                    if watch:
                        watch(batch)
            writer.finish(pipeline.rows)
        except BaseException:
            writer.abandon()
            raise
        file.flush()
    return pipeline.rows
