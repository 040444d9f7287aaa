"""A product of values, from which any stretch of points can be made without making the rest."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property, partial
from math import prod

import numpy as np

from ..errors import InputError, Refusal
from ..model.strategies import PAPER_TYPES
from ..numerics.arrays import Array
from ..parsing.values import Frequencies, Values
from ..spec.coded import Coded, Columns
from ..spec.contacts import Contacts
from ..spec.model import PARTS
from ..spec.placement import degree_column, placing
from ..spec.points import Points, Span
from .ties import Tie, in_order, tie_of
from .variables import is_variable, name_of

Axis = dict[str, Values]  # parameters that move together
Located = tuple[Array, Array | None]  # the positions on an axis that some points touch, and which each has
_AT_ONCE = 2**16  # settings at which ties are checked
_MOST_WHOLE = 20_000  # whole numbers of a tied parameter that are checked one by one


@dataclass(frozen=True, eq=False)
class _Tied(Values):
    """A tied parameter as a part of one grid, which decides the values that it reaches."""

    reached: Callable[[], Array] = field(kw_only=True)

    @cached_property
    def extremes(self) -> Array:
        return self.reached()


@dataclass(frozen=True)
class Grid:
    """The last axis runs fastest, and the replicates of a point faster still."""

    axes: tuple[Axis, ...]

    @cached_property
    def values(self) -> dict[str, Values]:
        def own(key: str, values: Values) -> Values:
            if not tie_of(values):
                return values
            return _Tied(values.items, values.where, reached=lambda: self._reached[key])

        return {key: own(key, values) for axis in self.axes for key, values in axis.items()}

    @cached_property
    def ties(self) -> dict[str, Tie]:
        """The tied parameters and variables, each after those that it needs."""
        ties = {key: tie for key, values in self.values.items() if (tie := tie_of(values))}
        if not ties:
            return {}
        types = {name: _type_of(self.values[key]) for name, key in self._keys.items()}
        return in_order(ties, self._keys, types | dict.fromkeys(types.keys() & {"N"}, float))

    @cached_property
    def _keys(self) -> dict[str, str]:
        """For each name that a tie can use, the key of the values that give its column."""
        keys = {name_of(key): key for key in self.values if key != "mix"}
        if "mix" in self.values:
            types = self.values["types"].items[0] if "types" in self.values else PAPER_TYPES
            keys |= dict.fromkeys(types.mix_columns, "mix")
        return ({"N": "network"} if "network" in self.values else {}) | keys

    def only(self, keys: Iterable[str]) -> "Grid":
        """The grid of these parameters alone, with all that they are tied to."""
        kept = set(keys)
        for key, tie in reversed(self.ties.items()):
            if key in kept:
                kept.update(self._keys[name] for name in tie.names)
                kept.update(["network"] * ("N" in tie.names))
        kept.update(["types"] * ("mix" in kept))
        axes = ({key: axis[key] for key in axis if key in kept} for axis in self.axes)
        return Grid(tuple(filter(None, axes)))

    @cached_property
    def _linked(self) -> "Grid":
        """The grid of the tied parameters, and of what they are tied to."""
        return self.only(self.ties)

    @cached_property
    def _reached(self) -> dict[str, Array]:
        """The extremes of each tied parameter. Finding them checks every one of its values."""
        linked = self._linked
        reached: dict[str, Array] = {}
        for start in range(0, linked.size, _AT_ONCE):
            columns = linked._columns(partial(_locate, start, min(start + _AT_ONCE, linked.size)))
            for key in self.ties:
                values = columns[key].values
                reached[key] = _extremes(np.concatenate([reached.get(key, values[:0]), values]))
        return reached

    def check(self, check_span: Callable[["Grid"], None]) -> None:
        """Run a check that looks at a grid's span, and raises a `Refusal`, on the points that occur.

        A span combines the extremes of tied parameters freely, though they may never occur together.
        So after a refusal, ever fewer settings are checked at once, until one is refused on its own.
        """
        try:
            check_span(self)
        except Refusal:
            if not self.ties:
                raise
            size = self._linked.size
            for start in range(0, size, _AT_ONCE):
                self._check_settings(check_span, start, min(start + _AT_ONCE, size))

    def _check_settings(self, check_span: Callable[["Grid"], None], start: int, stop: int) -> None:
        try:
            check_span(Grid(tuple(self._untied(start, stop))))
        except Refusal:
            if stop - start == 1:
                raise
            self._check_settings(check_span, start, (start + stop) // 2)
            self._check_settings(check_span, (start + stop) // 2, stop)

    def _untied(self, start: int, stop: int) -> Iterator[Axis]:
        """The axes, with plain values for what is linked: its extremes over some of its settings."""
        columns = self._linked._columns(partial(_locate, start, stop))
        numbers = {key for key in self._linked.values if columns[key].values.dtype.kind in "if"}
        for axis in self.axes:
            if rest := {key: values for key, values in axis.items() if key not in numbers}:
                yield rest
            for key in (key for key in axis if key in numbers):
                items = _extremes(columns[key].values).tolist()
                if key == "mix":
                    items = [Frequencies((), frequencies) for frequencies in items]
                yield {key: Values(tuple(items), axis[key].where)}

    @cached_property
    def lengths(self) -> list[int]:
        return [next(iter(axis.values())).size for axis in self.axes]

    @property
    def replicates(self) -> int:
        return int(self.values["replicates"].items[0]) if "replicates" in self.values else 1

    @cached_property
    def size(self) -> int:
        """The number of points, counting each replicate."""
        return prod(self.lengths) * self.replicates

    def cycle(self, name: str) -> tuple[int, int]:
        """How many values a parameter has, and after how many points they start again."""
        k = next(k for k, axis in enumerate(self.axes) if name in axis)
        return self.lengths[k], prod(self.lengths[k:]) * self.replicates

    def located(self, refusal: Refusal, elsewhere: str = "") -> InputError:
        """The refusal, with the places in the config that gave the values which it names."""
        given = (self.values[name].where for name in refusal.names if name in self.values)
        return InputError(f"{' and '.join(dict.fromkeys(filter(None, given))) or elsewhere}: {refusal}")

    def points(self, start: int, stop: int) -> Points:
        return self._points(stop - start, partial(_locate, start, stop))

    def sample(self, indices: Array) -> Points:
        def locate(stride: int, length: int) -> Located:
            return (
                (indices // stride % length, np.arange(len(indices)))
                if length > 1
                else (np.zeros(1, int), None)
            )

        return self._points(len(indices), locate)

    def varied(self, points: Points, key: str, values: Array) -> Points:
        """Some of this grid's points, each with a new value for one parameter or variable.

        All that is tied to it or follows from it is computed again.
        """
        given = {name: points.columns[name] for name in (*self.values, "replicate") if name in points}
        if "mix" in self.values:
            given["mix"] = Coded(points.mixes(), np.arange(points.size))
            if all(points.columns[name].codes is None for name in points.type_names.mix_columns):
                given["mix"] = Coded(given["mix"].values[:1])
        given[key] = Coded.of(values)
        varied = _with_degrees(_with_derived(self._with_ties(given), points.size))
        return Points(varied.columns, points.size, points.halt)

    def _points(self, size: int, locate: Callable[[int, int], Located]) -> Points:
        return _with_degrees(_with_derived(self._columns(locate), size))

    def _columns(self, locate: Callable[[int, int], Located]) -> Columns:
        columns: Columns = {}
        stride = self.size
        for axis, length in zip(self.axes, self.lengths, strict=True):
            stride //= length
            positions, codes = locate(stride, length)
            columns |= {name: Coded(values.at(positions), codes) for name, values in axis.items()}
        if "replicates" in columns:
            columns["replicate"] = Coded(*locate(1, self.replicates))
        return self._with_ties(columns)

    def _with_ties(self, columns: Columns) -> Columns:
        for key, tie in self.ties.items():
            columns[key] = tie.column({name: self._source(name, columns) for name in tie.names})
        return columns

    def _source(self, name: str, columns: Columns) -> Coded:
        """The column that a name in a tie stands for."""
        if name == "N" and "network" in columns:
            return Contacts.derived(columns)["N"]
        values, codes = columns[key := self._keys[name]]
        if key == "mix":
            names = [each for each, its_key in self._keys.items() if its_key == "mix"]
            values = values[:, names.index(name)]
        return Coded(values, codes)

    @cached_property
    def span(self) -> Span:
        """The extreme points. Parameters that move together keep all their values, to stay paired."""
        columns: Columns = {}
        shape: tuple[int, ...] = (-1,)
        for axis, length in zip(self.axes, self.lengths, strict=True):
            for name in axis:
                values = self.values[name]
                kept = values.at(np.arange(length)) if len(axis) > 1 else values.extremes
                if not is_variable(name):
                    columns[name] = Coded(
                        kept, np.arange(len(kept)).reshape(shape) if len(kept) > 1 else None
                    )
            if len(kept) > 1 and not is_variable(name):
                shape += (1,)
        return _with_derived(columns, 1)


def _type_of(values: Values) -> type:
    """The type of a parameter's column in an expression: float, bool, or str for anything else."""
    kind = "f" if tie_of(values) else values.at(np.zeros(1, int)).dtype.kind
    return {"f": float, "i": float, "b": bool}.get(kind, str)


def _extremes(values: Array) -> Array:
    """The values of a tied parameter that stand for all in a span, as `Values.extremes` do."""
    if values.ndim == 2:  # compositions
        fullest = (values > 0).sum(axis=1).argmax()
        return np.unique(values[[fullest, *values.argmin(axis=0), *values.argmax(axis=0)]], axis=0)
    if values.dtype.kind == "i":
        return np.union1d(np.unique(values)[:_MOST_WHOLE], values.max())
    return np.unique([values.min(), values.max()])


def _with_derived(columns: Columns, size: int) -> Points:
    """Add a column for each type's frequency, and the parameters that follow from the others."""
    if "mix" in columns:
        frequencies, codes = columns.pop("mix")
        names = Points(columns, size).type_names.mix_columns
        columns |= {name: Coded(own, codes) for name, own in zip(names, frequencies.T, strict=True)}
    for part in PARTS.values():
        columns |= part.derived(columns)
    return Points(columns, size)


def _with_degrees(points: Points) -> Points:
    """Add the degree of each type that is placed on one individual of a network."""
    names = placing(points.columns) if "network" in points else []
    if not names:
        return points
    degrees = np.full((len(names), points.size), np.nan)
    for group, rows in points.groups(name for name in points.model.shared_parameters if name in points):
        degrees[:, rows] = [[group[name].degree(group.model.structure)] for name in names]
    return points.but(**dict(zip(map(degree_column, names), degrees, strict=True)))


def _locate(start: int, stop: int, stride: int, length: int) -> Located:
    first, last = start // stride, (stop - 1) // stride
    if first == last or length == 1:
        return np.array([first % length]), None
    steps = np.arange(first, last + 1)
    positions, codes = (
        (steps % length, steps - first) if len(steps) <= length else (np.arange(length), steps % length)
    )
    if stride > 1:
        bounds = np.clip(np.arange(first, last + 2) * stride, start, stop)
        codes = np.repeat(codes, bounds[1:] - bounds[:-1])
    return positions, codes
