"""A product of values, from which any stretch of points can be made without making the rest."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from math import prod

import numpy as np

from ..model.arrays import Array
from ..model.norms import NORMS
from ..solvers.points import MIX, Coded, Points, Span
from .values import Values

Axis = dict[str, Values]  # parameters that move together
Located = tuple[Array, Array | None]  # the positions on an axis that some points touch, and which each has

# The columns that stand for a parameter, where they are not just itself.
COLUMNS = {
    "norm": ("norm", "norm_p", "norm_q"),
    "norm_p": ("norm", "norm_p"),
    "mu": ("noise", "beta", "mu"),
    "mix": MIX,
    "replicates": ("replicates", "replicate"),
}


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
        columns: dict[str, Coded] = {}
        stride = self.size
        for axis, length in zip(self.axes, self.lengths, strict=True):
            stride //= length
            positions, codes = locate(stride, length)
            for name, values in axis.items():
                columns |= _columns(name, values.at(positions), codes)
        if "replicates" in columns:
            columns["replicate"] = Coded(*locate(1, self.replicates))
        if "mu" in columns:
            mu, nu = (np.atleast_1d(columns[name].decode()) for name in ("mu", "nu"))
            noise = mu + nu
            codes = np.arange(len(noise)) if len(noise) > 1 else None
            columns["noise"] = Coded(noise, codes)
            columns["beta"] = Coded((nu - mu) / np.where(noise > 0, noise, 1.0), codes)
        return Points(columns, size)

    def span(self) -> Span:
        values = {name: values.extremes for name, values in self.values.items()}
        if "mix" in values:
            values["rarest"] = values["mix"].min(axis=1)
        if "mu" in values:
            values["noise"] = np.array([end(values["mu"]) + end(values["nu"]) for end in (np.min, np.max)])
        return Span(values)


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


def _columns(name: str, values: Array, codes: Array | None) -> dict[str, Coded]:
    if name == "mix":
        return {column: Coded(shares, codes) for column, shares in zip(MIX, values.T, strict=True)}
    columns = {name: Coded(values, codes)}
    if name == "norm":
        p, q = np.array([NORMS[norm][:2] for norm in values]).T
        columns |= {"norm_p": Coded(p, codes), "norm_q": Coded(q, codes)}
    if name == "norm_p":
        columns["norm"] = Coded(np.array(["custom"]))
    return columns
