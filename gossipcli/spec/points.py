"""What a solver is given: a block of points, and beforehand the span of the grid that they come from."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..model.arrays import ByStrategy
from ..model.strategies import PAPER_TYPES, TypeNames
from ..numerics.arrays import Array
from .coded import Coded, Columns
from .model import Model


@dataclass(frozen=True)
class Points:
    """The columns of the model's parameters and of the solver's options, by name.

    A column that is the same at every point reads as a plain number or word.
    """

    columns: Columns
    size: int
    # Set to 1 from another thread to make a long computation give up.
    halt: Array = field(default_factory=lambda: np.zeros(1, np.uint8))

    def __getitem__(self, name: str) -> Any:
        return self.columns[name].decode()

    def __contains__(self, name: object) -> bool:
        return name in self.columns

    def get(self, name: str, default: Any) -> Any:
        return self.columns[name].decode() if name in self.columns else default

    @cached_property
    def model(self) -> Model:
        return Model.of({name: column.decode() for name, column in self.columns.items()})

    @property
    def type_names(self) -> TypeNames:
        names: TypeNames = self.get("types", PAPER_TYPES)
        return names

    def least(self, name: str) -> float:
        return float(np.min(self[name]))

    def most(self, name: str) -> float:
        return float(np.max(self[name]))

    def distinct(self, name: str) -> set[Any]:
        """The values of a column, or none if these points lack it."""
        return set(np.ravel(self.get(name, ())).tolist())

    def has(self, name: str, word: str) -> bool:
        return word in self.distinct(name)

    def check_halt(self) -> None:
        if self.halt[0]:
            raise InterruptedError("the sweep was stopped")

    def each(self, name: str) -> Array:
        """The column with one entry for each point, even if it is constant."""
        return np.broadcast_to(self[name], self.size)

    def take(self, rows: Array) -> "Points":
        picked = {
            k: c if c.codes is None else Coded(c.values, c.codes[rows]) for k, c in self.columns.items()
        }
        return replace(self, columns=picked, size=len(rows))

    def one(self, row: int) -> "Points":
        """One point, whose columns all read as constants."""
        columns = {
            k: c if c.codes is None else Coded(c.values[c.codes[[row]]]) for k, c in self.columns.items()
        }
        return replace(self, columns=columns, size=1)

    def but(self, **values: Any) -> "Points":
        """With these constants in place of the columns. None removes one."""
        columns = {name: column for name, column in self.columns.items() if name not in values}
        constants = {name: Coded.of(value) for name, value in values.items() if value is not None}
        return replace(self, columns=columns | constants)

    def label(self, names: Iterable[str]) -> tuple[Array, Array]:
        """Number the distinct settings of these columns: each one's first point, and each point's number."""
        first, number = np.zeros(1, int), np.zeros(self.size, int)
        for values, codes in (self.columns[name] for name in names):
            if codes is not None:
                key = number * len(values) + _numbered(values)[codes]
                _, first, number = np.unique(key, return_index=True, return_inverse=True)
        return first, number

    def groups(self, names: Iterable[str]) -> Iterator[tuple["Points", Array]]:
        """The points that share each setting of these columns, which then read as constants."""
        varying = {k: c.codes for k in names if (c := self.columns[k]).codes is not None}
        if not varying:
            yield self, np.arange(self.size)
            return
        number = self.label(varying)[1]
        for rows in np.split(np.argsort(number, kind="stable"), np.cumsum(np.bincount(number))[:-1]):
            group = self.take(rows)
            group.columns.update({k: Coded(self.columns[k].values[c[rows[:1]]]) for k, c in varying.items()})
            yield group, rows

    def besides(self, *names: str) -> list[str]:
        return [name for name in self.columns if name not in names]

    def mix(self) -> ByStrategy:
        """The frequencies of the paper's three strategies."""
        return ByStrategy(*(self[name] for name in PAPER_TYPES.mix_columns))

    def mixes(self) -> Array:
        """The frequencies by point and type. Points with placed types must share their places."""
        if self.model.population.is_placed:
            return np.tile(self.model.resident_mix, (self.size, 1))
        return np.column_stack([self.each(name) for name in self.type_names.mix_columns])

    def besides_mix(self) -> list[str]:
        return self.besides(*self.type_names.mix_columns)

    @property
    def most_present(self) -> int:
        """The largest number of types that the composition of any point holds. Without one it is 1."""
        present = sum(np.greater(self.get(name, 0), 0).astype(int) for name in self.type_names.mix_columns)
        return max(int(np.max(present)), 1)


# The extreme points of a grid, which stand for all of it in checks and estimates however large it is. Each
# parameter's words and extreme numbers lie along an axis of their own, so expressions of them broadcast.
Span = Points


def _numbered(values: Array) -> Array:
    """The same number for equal values. Networks and rules have no order, so theirs go by appearance."""
    if values.dtype != object:
        return np.unique(values, return_inverse=True)[1]
    numbers: dict[object, int] = {}
    return np.array([numbers.setdefault(value, len(numbers)) for value in values])
