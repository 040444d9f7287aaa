"""The values that one parameter takes in a sweep. Ranges are worked out only where they are looked at."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import groupby
from math import comb, lcm
from typing import Any

import numpy as np

from ..numerics.arrays import Array
from .numbers import plain

MOST_ROWS = 10**9
_MOST_CHECKED = 20_000


@dataclass(frozen=True)
class Range:
    """`size` evenly spaced values, both ends included. Each is the float nearest to the exact decimal."""

    start: float
    stop: float
    size: int
    log: bool = False

    def at(self, i: Array) -> Array:
        i = np.asarray(i, np.int64)  # NumPy 1 on Windows counts in 32 bits, which these products pass
        whole = isinstance(self.start, int)
        if self.log:
            low, high = np.log10([float(self.start), float(self.stop)])
            values = 10 ** (low + (high - low) * i / (self.size - 1))
            # Twelve digits make round values round, and alike on every machine.
            values = np.array([float(f"{v:.12g}") for v in values.tolist()])
            values = np.clip(values, min(self.start, self.stop), max(self.start, self.stop))
            values = np.rint(values).astype(np.int64) if whole else values
            return np.where(i == 0, self.start, np.where(i == self.size - 1, self.stop, values))
        start = Fraction(repr(self.start))
        step = (Fraction(repr(self.stop)) - start) / (self.size - 1)
        if whole:
            return np.asarray(self.start + int(step) * i)
        unit = lcm(start.denominator, step.denominator)
        first, each = int(start * unit), int(step * unit)
        if max(unit, abs(first) + abs(each) * self.size) < 2**53:
            return np.asarray((first + each * i) / unit)
        return np.array([(first + each * k) / unit for k in i.tolist()])

    def extremes(self) -> Array:
        """The values to check: both ends, and whole numbers between, since an odd degree may be refused."""
        between = np.arange(min(self.size, _MOST_CHECKED) if isinstance(self.start, int) else 0)
        return _array([self.start, *self.at(between), self.stop])

    def plain(self) -> object:
        return {"from": self.start, "to": self.stop, "num": self.size} | (
            {"scale": "log"} if self.log else {}
        )


class Frequencies(tuple[float, ...]):
    """One composition of the population: the frequency of each type in `keys`."""

    keys: tuple[str, ...]

    def __new__(cls, keys: Iterable[str], frequencies: Iterable[float] = ()) -> "Frequencies":
        made = super().__new__(cls, frequencies)
        made.keys = tuple(keys)
        return made

    def __getnewargs__(self) -> tuple[Any, ...]:
        return self.keys, tuple(self)

    def plain(self) -> object:
        return dict(zip(self.keys, self, strict=True))


@dataclass(frozen=True)
class Simplex:
    """The grid of all compositions whose frequencies are multiples of 1/n."""

    n: int
    types: int = 3

    @property
    def size(self) -> int:
        return comb(self.n + self.types - 1, self.n)

    def at(self, i: Array) -> Array:
        """The i-th compositions. Their running sums are i's digits in the combinatorial number system."""
        totals = [np.full(len(i), self.n)]
        for k in range(self.types - 1, 0, -1):
            firsts = np.array([comb(total + k - 1, k) for total in range(self.n + 1)])
            totals.insert(0, np.searchsorted(firsts, i, "right") - 1)
            i = i - firsts[totals[0]]
        second, first, *others = np.diff(totals, axis=0, prepend=0)
        return np.asarray(np.column_stack([first, second, *others]) / self.n)

    def extremes(self) -> Array:
        most_even = np.bincount(np.arange(self.n) % self.types, minlength=self.types)
        return np.vstack([np.eye(self.types), most_even / self.n])

    def plain(self) -> object:
        return {"grid": self.n}


class _Listed:
    def __init__(self, items: list[Any]) -> None:
        self.array, self.size = _array(items), len(items)

    def at(self, i: Array) -> Array:
        return np.asarray(self.array[i])

    def extremes(self) -> Array:
        return self.array


@dataclass(frozen=True, eq=False)
class Values:
    """One parameter's values in a sweep. Each item is a number, a word, Shares, a Range or a Simplex."""

    items: tuple[Any, ...]
    where: str = ""  # empty for a default

    @cached_property
    def _stretches(self) -> list[Any]:
        stretches: list[Any] = []
        for lazy, run in groupby(self.items, lambda item: isinstance(item, Range | Simplex)):
            items = list(run)
            stretches += items if lazy else [_Listed(items)]
        return stretches

    @cached_property
    def size(self) -> int:
        return sum(getattr(item, "size", 1) for item in self.items)

    def at(self, positions: Array) -> Array:
        if len(self._stretches) == 1:
            return np.asarray(self._stretches[0].at(positions))
        starts = np.cumsum([0] + [stretch.size for stretch in self._stretches])
        which = np.searchsorted(starts, positions, side="right") - 1
        parts = [self._stretches[k].at(positions[which == k] - starts[k]) for k in np.unique(which)]
        return np.asarray(np.concatenate(parts)[np.argsort(np.argsort(which, kind="stable"))])

    @cached_property
    def extremes(self) -> Array:
        """Some values, among them the least, the greatest, a NaN if there is one, and every word."""
        values = np.concatenate([stretch.extremes() for stretch in self._stretches])
        if values.dtype.kind != "f" or values.ndim > 1:
            return values
        ends = [] if np.isnan(values).all() else [np.nanargmin(values), np.nanargmax(values)]
        return values[sorted({values.argmax(), *ends})]  # argmax finds a NaN, if there is one

    def plain(self) -> object:
        """The values as a config would give them, in strict JSON."""
        items = [item.plain() if hasattr(item, "plain") else plain(item) for item in self.items]
        return items[0] if len(items) == 1 else items


def _array(items: list[Any]) -> Array:
    """The items as an array. Whole numbers get 64 bits everywhere, since solvers multiply them together."""
    array = np.array(items)
    return array.astype(np.int64) if array.dtype.kind == "i" else array
