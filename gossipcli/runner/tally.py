"""What a sweep has to say for itself, beside its rows."""

import threading
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa

from ..solvers.base import DOUBT, POINT, Solver
from .blocks import FAILURE

_MOST_NAMED = 20


@dataclass
class Tally:
    """Counts are of points, and each replicate is one."""

    reused: int = 0
    failed: int = 0
    doubtful: int = 0
    worst: float = 0.0
    failures: list[str] = field(default_factory=list)
    lock: threading.Lock = field(default_factory=threading.Lock)

    def add(self, results: pa.RecordBatch, reused: int) -> None:
        names = results.schema.names
        with self.lock:
            self.reused += reused
            if FAILURE in names:
                messages = list(filter(None, results[FAILURE].to_pylist()))
                self.failed += len(messages)
                self.failures = sorted(self.failures + messages)[:_MOST_NAMED]
            if DOUBT in names:
                doubt = np.nan_to_num(np.array(results[DOUBT].to_pylist(), float))
                owner = np.from_dlpack(results[POINT]) if POINT in names else np.arange(len(doubt))
                self.doubtful += len(np.unique(owner[doubt > 0]))
                self.worst = max(self.worst, float(doubt.max()))

    def warning(self, solver: Solver, size: int) -> str | None:
        if not (self.doubtful and solver.warn):
            return None
        where = f"At {self.doubtful:,} of {size:,} points" if size > 1 else "At this point"
        return f"{where}, {solver.warn(self.worst)}."

    def failure_report(self, size: int) -> str:
        unnamed = [f"and {self.failed - _MOST_NAMED:,} more"] * (self.failed > _MOST_NAMED)
        head = f"{self.failed:,} of {size:,} points failed, and their results are empty:"
        return "\n  ".join([head, *self.failures, *unnamed])
