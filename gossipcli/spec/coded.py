"""A column of a parameter's values, stored as few values and an index into them."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ..numerics.arrays import Array


class Coded(NamedTuple):
    """The column `values[codes]`. A column that is the same at every point has no codes."""

    values: Array
    codes: Array | None = None

    @classmethod
    def of(cls, column: Any) -> "Coded":
        """The column with these entries. A single number or word stands for all points."""
        column = np.asarray(column)
        codes = np.arange(column.size).reshape(column.shape) if column.ndim else None
        return cls(column.ravel(), codes)

    def decode(self) -> Any:
        """An array, or a plain number, word or object if the column is constant."""
        return self.values.item(0) if self.codes is None else self.values[self.codes]

    def map(self, function: Callable[[Any], Any]) -> "Coded":
        """The function of each entry, which is called only once for each stored value."""
        return Coded(np.array([function(value) for value in self.values.tolist()]), self.codes)


Columns = dict[str, Coded]
