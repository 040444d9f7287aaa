"""How two tables differ, worked out piece by piece."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from ..numerics.arrays import Array

_DECIMAL = re.compile(r"(\d+\.\d+(?:e[-+]?\d+)?|\d+e[-+]?\d+)")


@dataclass
class Difference:
    """How the stored and the new rows differ in one column."""

    rows: int = 0
    largest: float = 0.0  # among the numbers; inf if one is missing, or if words differ
    first: str = ""


class Comparison:
    """Two numbers are the same within their column's tolerance, times the larger of their size and 1."""

    def __init__(self, stored: Iterator[pa.Table], tolerances: Mapping[str, float]) -> None:
        self.stored, self.tolerances = stored, tolerances
        self.tolerance = 0.0  # of the column that is being compared
        self.widest = 0.0  # of the columns that are not exact
        self.held: pa.Table | None = None
        self.columns: dict[str, Difference] = {}
        self.rows = 0
        self.exact = True

    def add(self, fresh: pa.Table) -> None:
        """Compare the next rows of the new table with the stored ones."""
        while len(fresh):
            if not self.held:
                self.held = next(self.stored, None)
            if self.held is None:
                self.rows += len(fresh)
                return
            n = min(len(fresh), len(self.held))
            for name in fresh.column_names:
                if name in self.held.column_names:
                    self._column(name, self.held[name][:n].to_numpy(), fresh[name][:n].to_numpy())
            self.held, fresh, self.rows = self.held[n:], fresh[n:], self.rows + n

    def _column(self, name: str, old: Array, new: Array) -> None:
        rows = np.flatnonzero((old != new) & ((old == old) | (new == new)))
        if not len(rows):
            return
        self.exact = False
        self.tolerance = self.tolerances.get(name, 1e-10)
        self.widest = max(self.widest, self.tolerance)
        if new.dtype.kind == "f":
            gap, wrong = self._gaps(old[rows].astype(float), new[rows])
        elif new.dtype.kind == "i":
            gap, wrong = np.abs(old[rows] - new[rows]), np.ones(len(rows), bool)
        else:
            gap, wrong = np.array([self._text(str(old[i]), str(new[i])) for i in rows]).T
        rows, gap = rows[wrong > 0], gap[wrong > 0]
        if len(rows):
            found = self.columns.setdefault(name, Difference())
            found.rows += len(rows)
            found.largest = max(found.largest, float(np.nan_to_num(gap, nan=np.inf, posinf=np.inf).max()))
            found.first = (
                found.first or f"row {self.rows + rows[0] + 1}: {old[rows[0]]} then, {new[rows[0]]} now"
            )

    def _gaps(self, old: Array, new: Array) -> tuple[Array, Array]:
        gap = np.abs(old - new)
        return gap, ~(gap <= self.tolerance * np.maximum(1, np.minimum(np.abs(old), np.abs(new))))

    def _text(self, old: str, new: str) -> tuple[float, bool]:
        """The gap between two texts, and whether it counts. Numbers in them get the column's tolerance."""
        a, b = _DECIMAL.split(old), _DECIMAL.split(new)
        if a[::2] != b[::2]:
            return np.inf, True
        gap, wrong = self._gaps(np.array(a[1::2], float), np.array(b[1::2], float))
        return gap.max(), bool(wrong.any())


def in_one_order(table: pa.Table, names: list[str]) -> pa.Table:
    """The table sorted by these columns, in an order that a spreadsheet's rounding does not change."""

    def key(name: str) -> Array:
        column: Array = table[name].to_numpy()
        return column.astype(np.float32) if column.dtype.kind == "f" else column.astype(str)

    with np.errstate(over="ignore"):
        return table.take(np.lexsort([key(name) for name in reversed(names)]))
