"""Where blocks are computed. NumPy, Arrow and the simulator release the GIL, so threads fill the cores."""

import os

import pyarrow as pa

from ..config.sweep import Sweep
from ..model.arrays import Array
from .blocks import Block, compute


class Workers:
    """The threads of this process."""

    def __init__(self, jobs: int | None = None) -> None:
        self.jobs = jobs

    def threads(self) -> int:
        """The most blocks that can ever be computed at once."""
        if self.jobs:
            return self.jobs
        return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1

    def in_flight(self) -> int:
        """How many blocks to have under way now: enough that one slow block idles no thread."""
        return 4 * self.threads()

    def compute(self, sweep: Sweep, block: Block, halt: Array) -> pa.RecordBatch:
        return compute(sweep, block, halt)

    def close(self) -> None:
        """Threads end with their sweep."""
