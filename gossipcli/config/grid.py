"""A product of values, from which any stretch of points can be made without making the rest."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from math import prod

import numpy as np

from ..custom.known import handle_of
from ..model.arrays import Array
from ..parsing.values import Values
from ..solvers.points import Coded, Points, Span, mix_columns, type_names_of
from ..theories.rules import NAMED, P_AND_Q, SPELT

Axis = dict[str, Values]  # parameters that move together
Located = tuple[Array, Array | None]  # the positions on an axis that some points touch, and which each has

# The columns that stand for a parameter, where they are not just itself.
COLUMNS: dict[str, tuple[str, ...]] = {
    "norm": ("norm", "norm_p", "norm_q"),
    "norm_p": ("norm", "norm_p"),
    "judge": ("norm", "judge"),
    "network": ("N", "network"),
    "mu": ("noise", "beta", "mu"),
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
        if "mix" in columns:
            shares, codes = columns.pop("mix")
            keys = mix_columns(type_names_of(Points(columns, size)))
            columns |= {name: Coded(own, codes) for name, own in zip(keys, shares.T, strict=True)}
        if "replicates" in columns:
            columns["replicate"] = Coded(*locate(1, self.replicates))
        if "mu" in columns:
            mu, nu = (np.atleast_1d(columns[name].decode()) for name in ("mu", "nu"))
            noise = mu + nu
            codes = np.arange(len(noise)) if len(noise) > 1 else None
            columns["noise"] = Coded(noise, codes)
            columns["beta"] = Coded((nu - mu) / np.where(noise > 0, noise, 1.0), codes)
        if "judge" in columns:
            spelt = np.char.add(*(np.atleast_1d(columns[name].decode()) for name in ("judge", "act")))
            codes = np.arange(len(spelt)) if len(spelt) > 1 else None
            names = np.array([NAMED.get(each, "custom") for each in spelt.tolist()])
            columns |= {"norm": Coded(names, codes), **_norm_columns(spelt, codes)}
        if "people" in columns:
            people = np.atleast_1d(columns.pop("people").decode())
            N = np.where(people > 0, people, columns["N"].decode() if "N" in columns else 0)
            columns["N"] = Coded(N.astype(np.int64), np.arange(len(N)) if len(N) > 1 else None)
        return Points(columns, size)

    @cached_property
    def span(self) -> Span:
        values = {name: values.extremes for name, values in self.values.items()}
        if "mix" in values:
            values["present"] = (values["mix"] > 0).sum(axis=1)
        if "judge" in values:
            spelt = np.char.add(np.unique(values["judge"])[:, None], np.unique(values["act"])).ravel()
            values["norm_p"] = _norm_columns(spelt, None)["norm_p"].values
        elif "norm" in values:
            values["norm_p"] = _columns("norm", values["norm"], None)["norm_p"].values
        if "hearing" in values:
            values["rule_form"] = np.array([rule.form for rule in values["hearing"]])
        if "mu" in values:
            values["noise"] = np.array([end(values["mu"]) + end(values["nu"]) for end in (np.min, np.max)])
        if "network" in values:
            people = [source.people for source in values["network"] if source.people]
            values["given_N"] = values.get("N", np.zeros(0))
            values["N"] = np.append(values["given_N"], people)
        for name in values.keys() & {"N", "degree"} if "network" in values else ():
            if name in self.values:  # a family must exist at every one
                every = self.values[name]
                values[f"every_{name}"] = every.at(np.arange(min(every.size, 20_000)))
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
    if name == "network":
        fields = {"network": "label", "network_key": "key", "people": "people"}
        return {
            column: Coded(np.array([getattr(s, field) for s in values]), codes)
            for column, field in fields.items()
        }
    if name == "hearing":
        return {
            "hearing": Coded(np.array([rule.name for rule in values]), codes),
            "rule_form": Coded(np.array([rule.form for rule in values]), codes),
            "rule_handle": Coded(np.array([handle_of(rule) for rule in values]), codes),
        }
    columns = {name: Coded(values, codes)}
    if name == "norm":
        columns |= _norm_columns(np.array([SPELT[norm] for norm in values]), codes)
    if name == "degree":
        columns["mean_degree"] = columns[name]
    if name == "norm_p":
        columns["norm"] = Coded(np.array(["custom"]))
    return columns


def _norm_columns(spelt: Array, codes: Array | None) -> dict[str, Coded]:
    """p and q are missing for a norm that is truly of the third order."""
    p, q = np.full((2, len(spelt)), np.nan)
    for letters, (its_p, its_q) in P_AND_Q.items():
        rows = spelt == letters
        p[rows], q[rows] = its_p, its_q
    return {"norm_p": Coded(p, codes), "norm_q": Coded(q, codes), "spelt": Coded(spelt, codes)}
