"""The counts of a sweep's reused, failed and flagged points, and the warnings about them."""

import threading
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa

from ..diagnostics import PREFIX
from ..expressions import Outcome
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
    by_zero: dict[str, int] = field(default_factory=dict)  # rows, for each derived column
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

    def add_divisions(self, derived: Mapping[str, Outcome]) -> None:
        """Count the cells of derived columns that a division by zero has left empty."""
        with self.lock:
            for name, outcome in derived.items():
                self.by_zero[name] = self.by_zero.get(name, 0) + int(np.count_nonzero(outcome.by_zero))

    def warnings(self, solver: Solver, size: int) -> list[str]:
        """A sentence for each diagnostic that flagged some of `size` points, and one for divisions by 0."""
        found = []
        for diagnostic in (diagnostic for diagnostic in solver.diagnostics if diagnostic.key in self.worst):
            where = f"At {self.flagged[diagnostic.key]:,} of {size:,} points" if size > 1 else "At this point"
            found.append(f"{where}, {diagnostic.sentence(self.worst[diagnostic.key])}.")
        if emptied := [f"{name} in {n:,} row{'s' * (n > 1)}" for name, n in self.by_zero.items() if n]:
            found.append(f"A division by zero leaves cells empty: {', '.join(emptied)}.")
        return found

    def failure_report(self, size: int) -> str:
        unnamed = [f"and {self.failed - _MOST_NAMED:,} more"] * (self.failed > _MOST_NAMED)
        head = f"{self.failed:,} of {size:,} points failed, and their results are empty:"
        return "\n  ".join([head, *self.failures, *unnamed])
