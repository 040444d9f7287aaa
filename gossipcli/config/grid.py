"""A product of values, from which any stretch of points can be made without making the rest."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from math import prod

import numpy as np

from ..errors import InputError, Refusal
from ..numerics.arrays import Array
from ..parsing.values import Values
from ..spec.coded import Coded, Columns
from ..spec.model import PARTS
from ..spec.placement import degree_column, placing
from ..spec.points import Points, Span

Axis = dict[str, Values]  # parameters that move together
Located = tuple[Array, Array | None]  # the positions on an axis that some points touch, and which each has


@dataclass(frozen=True)
class Grid:
    """The last axis runs fastest, and the replicates of a point faster still."""

    axes: tuple[Axis, ...]

    @cached_property
    def values(self) -> dict[str, Values]:
        return {name: values for axis in self.axes for name, values in axis.items()}

    @cached_property
    def lengths(self) -> list[int]:
        return [next(iter(axis.values())).size for axis in self.axes]

    @property
    def replicates(self) -> int:
        return int(self.values["replicates"].items[0]) if "replicates" in self.values else 1

    @cached_property
    def size(self) -> int:
        """Points, counting each replicate."""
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

    def _points(self, size: int, locate: Callable[[int, int], Located]) -> Points:
        columns: Columns = {}
        stride = self.size
        for axis, length in zip(self.axes, self.lengths, strict=True):
            stride //= length
            positions, codes = locate(stride, length)
            columns |= {name: Coded(values.at(positions), codes) for name, values in axis.items()}
        if "replicates" in columns:
            columns["replicate"] = Coded(*locate(1, self.replicates))
        return _with_degrees(_with_derived(columns, size))

    @cached_property
    def span(self) -> Span:
        """The extreme points. Parameters that move together keep all their values, to stay paired."""
        columns: Columns = {}
        shape: tuple[int, ...] = (-1,)
        for axis, length in zip(self.axes, self.lengths, strict=True):
            for name, values in axis.items():
                kept = values.at(np.arange(length)) if len(axis) > 1 else values.extremes
                columns[name] = Coded(kept, np.arange(len(kept)).reshape(shape) if len(kept) > 1 else None)
            if length > 1:
                shape += (1,)
        return _with_derived(columns, 1)


def _with_derived(columns: Columns, size: int) -> Points:
    """With a column for each type's frequency, and with the parameters that follow from the others."""
    if "mix" in columns:
        frequencies, codes = columns.pop("mix")
        names = Points(columns, size).type_names.mix_columns
        columns |= {name: Coded(own, codes) for name, own in zip(names, frequencies.T, strict=True)}
    for part in PARTS.values():
        columns |= part.derived(columns)
    return Points(columns, size)


def _with_degrees(points: Points) -> Points:
    """With the degree of each type that is placed on one individual of a network."""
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
