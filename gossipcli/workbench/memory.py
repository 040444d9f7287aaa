"""Running a config without writing any file."""

from collections.abc import Iterator

import pyarrow as pa

from ..config.load import Config
from ..config.sweep import Sweep
from ..runner.pipeline import Pipeline
from ..runner.workers import Workers
from .run import Progress, report, report_networks, warn_if_long


def computed(
    config: Config, name: str, progress: Progress, jobs: int | None, keep_going: bool = False
) -> Iterator[tuple[Sweep, pa.RecordBatch]]:
    """Each sweep's rows in batches, with the usual notes and warnings. A lone sweep is called `name`."""
    config.check_rules()
    report_networks(config)
    warn_if_long([(sweep, None) for sweep in config.sweeps], jobs)
    for sweep in config.sweeps:
        with progress(sweep.name or name, sweep.size) as advance:
            pipeline = Pipeline(sweep, Workers(jobs), advance=advance, keep_going=keep_going)
            for batch in pipeline.batches():
                yield sweep, batch
        report(pipeline)
