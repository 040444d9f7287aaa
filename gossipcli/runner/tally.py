"""The counts of a sweep's reused, failed and flagged points, and the warnings about them."""

import threading
from collections import Counter
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa

from ..diagnostics import PREFIX
from ..solvers.framework.solver import POINT, Solver
from ..tables.arrays import plain_array
from .blocks import FAILURE

_MOST_NAMED = 20


@dataclass
class Tally:
    """Counts of points. Each replicate counts as one, except in the warnings about a summary."""

    reused: int = 0
    failed: int = 0
    flagged: Counter[str] = field(default_factory=Counter)  # by the diagnostic's key
    worst: dict[str, float] = field(default_factory=dict)
    failures: list[str] = field(default_factory=list)
    lock: threading.Lock = field(default_factory=threading.Lock)

    def add(self, results: pa.RecordBatch, reused: int, diagnostics: bool = True) -> None:
        names = results.schema.names
        with self.lock:
            self.reused += reused
            if FAILURE in names:
                messages = list(filter(None, results[FAILURE].to_pylist()))
                self.failed += len(messages)
                self.failures = sorted(self.failures + messages)[:_MOST_NAMED]
            for key in (name for name in names if diagnostics and name.startswith(PREFIX)):
                column = results[key]
                severity = plain_array(column.fill_null(0) if column.null_count else column)
                rows = np.flatnonzero(severity > 0)
                if len(rows):
                    owners = np.from_dlpack(results[POINT])[rows] if POINT in names else rows
                    self.flagged[key] += len(np.unique(owners))
                    self.worst[key] = max(self.worst.get(key, 0.0), float(severity.max()))

    def warnings(self, solver: Solver, size: int) -> list[str]:
        """A sentence for each diagnostic that flagged some of the sweep's `size` points."""
        found = []
        for diagnostic in (diagnostic for diagnostic in solver.diagnostics if diagnostic.key in self.worst):
            where = f"At {self.flagged[diagnostic.key]:,} of {size:,} points" if size > 1 else "At this point"
            found.append(f"{where}, {diagnostic.sentence(self.worst[diagnostic.key])}.")
        return found

    def failure_report(self, size: int) -> str:
        unnamed = [f"and {self.failed - _MOST_NAMED:,} more"] * (self.failed > _MOST_NAMED)
        head = f"{self.failed:,} of {size:,} points failed, and their results are empty:"
        return "\n  ".join([head, *self.failures, *unnamed])
