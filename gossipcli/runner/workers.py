"""Where blocks are computed. NumPy, Arrow and the simulator release the GIL, so threads fill the cores."""

import math
import os
from contextlib import AbstractContextManager, nullcontext, suppress
from pathlib import Path

import pyarrow as pa

from ..config.sweep import Sweep
from ..numerics.arrays import Array
from .blocks import Block, compute

_CGROUPS, _OWN_CGROUPS = Path("/sys/fs/cgroup"), Path("/proc/self/cgroup")
_WORTH_BLAS_THREADS = 3.0  # seconds a point


def cores() -> int:
    """The number of cores that this process may use, within a container's or a batch job's quota."""
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return max(1, math.ceil(min([allowed, *_quotas()])))


def _quotas() -> list[float]:
    """The CPU quotas of this process's control groups and their parents, in either version of cgroups."""
    groups = [Path()]
    with suppress(OSError):
        groups += [Path(line.split(":", 2)[-1].lstrip("/")) for line in _OWN_CGROUPS.read_text().splitlines()]
    quotas = []
    for group in {above for own in groups for above in (own, *own.parents)}:
        for files in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
            folder = _CGROUPS / group if len(files) == 1 else _CGROUPS / "cpu" / group
            with suppress(OSError, ValueError):  # no file, or "max"
                quota, period = " ".join((folder / name).read_text() for name in files).split()
                quotas.append(int(quota) / int(period))
    return [quota for quota in quotas if quota > 0]


class Workers:
    """The threads of this process."""

    def __init__(self, jobs: int | None = None) -> None:
        self.jobs = jobs or cores()  # the most blocks that can ever be computed at once

    def limiting(self, sweep: Sweep) -> AbstractContextManager[object]:
        """Limit BLAS's threads during a sweep, since they slow down all but large matrices."""
        seconds = max((sweep.solver.seconds(grid.span) for grid in sweep.grids), default=0.0)
        if seconds < 1e-5:  # closed forms do not call it
            return nullcontext()
        from threadpoolctl import threadpool_limits

        if os.environ.get("OPENBLAS_NUM_THREADS") != "1":
            import scipy.linalg  # noqa: F401 - it brings a BLAS of its own, and only loaded ones are limited

        threads = min(self.jobs, cores()) if seconds > _WORTH_BLAS_THREADS else 1
        limits: AbstractContextManager[object] = threadpool_limits(threads, "blas")
        return limits

    def in_flight(self) -> int:
        """How many blocks to have under way now: enough that one slow block idles no thread."""
        return 4 * self.jobs

    def compute(self, sweep: Sweep, block: Block, halt: Array) -> pa.RecordBatch:
        return compute(sweep, block, halt)

    def close(self) -> None:
        """Release the workers. Local threads need nothing, since they end with their sweep."""
