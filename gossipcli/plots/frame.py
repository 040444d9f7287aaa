"""The rows that a layer draws, and how they fall into series."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..config.plot_quantities import Scan
from ..model.strategies import PAPER_TYPES, TypeNames
from ..networks.families import FAMILIES
from ..numerics.arrays import Array
from ..spec.placement import degree_column, placing
from .labels import Labels


def deviation_of(name: str) -> str:
    """The column for the standard deviation of an average. No result has a space in a column's name."""
    return f"{name} s.d."


def tie_column(name: str) -> str:
    """The column that says what a parameter is tied to, where that differs between cases."""
    return f"tie of {name}"


@dataclass(frozen=True)
class Frame:
    columns: dict[str, Array]
    parameters: tuple[str, ...]
    networks: Mapping[str, str] = field(default_factory=dict)  # the key of each one in the column `network`
    type_names: TypeNames = PAPER_TYPES
    errors: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # the columns of each one's bars
    is_average: bool = False  # and so the errors of single rows do not apply
    titles: Mapping[str, str] = field(
        default_factory=dict
    )  # the user's own names, which are their own labels
    formulas: Mapping[str, Mapping[str, str]] = field(
        default_factory=dict
    )  # each expression's names, as columns
    is_theory: bool = False  # its solver draws no random numbers
    scan: Scan | None = None  # if its rows are the answers of `find`

    @classmethod
    def of(
        cls, columns: dict[str, Array], parameters: Sequence[str], type_names: TypeNames = PAPER_TYPES
    ) -> "Frame":
        """A table's frame, with the frequencies also joined as `mix`. Derived parameters make no series."""
        frequencies = type_names.mix_columns
        derived = {*frequencies, "replicates", *(("noise", "beta") if "mu" in columns else ())}
        derived.update(map(degree_column, placing(parameters)))
        if "judge" in columns:
            derived.add("norm")
        if "network" in columns:  # which may set N, and so comes before it
            parameters = ["network", *(name for name in parameters if name != "network")]
        names = [name for name in parameters if name not in derived]
        if all(name in columns for name in frequencies):
            mixes, which = np.unique(
                np.column_stack([columns[name] for name in frequencies]), axis=0, return_inverse=True
            )
            words = np.array(["/".join(f"{100 * f:.4g}" for f in mix) for mix in mixes], dtype=object)
            columns, names = columns | {"mix": words[which.ravel()]}, [*names, "mix"]
        return cls(columns, tuple(names), type_names=type_names)

    def __getitem__(self, name: str) -> Array:
        return self.columns[name]

    def __contains__(self, name: str) -> bool:
        return name in self.columns

    def __len__(self) -> int:
        return len(next(iter(self.columns.values())))

    @property
    def labels(self) -> Labels:
        """The words for this table's columns and values."""
        families = frozenset(name for name, key in self.networks.items() if key in FAMILIES)
        numbered = "individual" if "network" in self or "subject_strategy" in self else ""
        numbered = numbered or ("group" if "groups" in self else "")
        return Labels(self.titles, self.errors, self.type_names.names, families, numbered)

    @property
    def is_simulated(self) -> bool:
        """Whether the rows come from agent-based simulation or the user's data, and not from a theory."""
        return bool((self["by"] == "simulation").any()) if "by" in self else not self.is_theory

    @property
    def individuals(self) -> str:
        """The column that names the individual whom a row is about: `member`, or the most varied `at`."""
        return (
            "member"
            if "member" in self
            else max(placing(self.parameters), key=lambda name: self.count([name]))
        )

    def bars_of(self, name: str) -> tuple[str, ...]:
        """The columns for this one's error bars: a half-width, two ends, or none."""
        if deviation_of(name) in self:
            return (deviation_of(name),)
        own = self.errors.get(name, ())
        return own if not self.is_average and all(each in self for each in own) else ()

    def true(self, name: str) -> Array:
        """A true-or-false column, in which a point that failed counts as false."""
        return np.asarray(self[name].astype(float) > 0)

    def sources(self, name: str) -> list[str]:
        """The columns that an expression is computed from, or else the column itself."""
        return list(self.formulas[name].values()) if name in self.formulas else [name]

    def take(self, rows: Array) -> "Frame":
        return replace(self, columns={name: column[rows] for name, column in self.columns.items()})

    def matches(self, wanted: Mapping[str, Sequence[Any]], exact: bool = False) -> Array:
        """Whether each row has one of the wanted values in every one of these columns."""
        keep = np.ones(len(self), bool)
        for name, values in wanted.items():
            keep &= np.logical_or.reduce([_equals(self[name], value, exact) for value in values])
        return keep

    def where(self, wanted: Mapping[str, Sequence[Any]]) -> "Frame":
        keep = self.matches(wanted)
        return self if keep.all() else self.take(keep)

    def above(self, bounds: Mapping[str, Any]) -> "Frame":
        keep = np.ones(len(self), bool)
        for name, bound in bounds.items():
            keep &= self[name].astype(float) > float(bound)
        return self if keep.all() else self.take(keep)

    def averaged(self, over: Sequence[str], apart: Sequence[str]) -> "Frame":
        """One row for all that differ only in `over`. `apart` are results that tell rows apart too.

        Each number that varies gets a column for its standard deviation. Something is true if it always is.
        """
        kept = [name for name in self.parameters if name not in over]
        group = self.number([*kept, *(name for name in apart if name in self)])
        first, sizes = np.unique(group, return_index=True)[1], np.bincount(group)
        columns = {}
        for name, column in self.columns.items():
            if name in over:
                continue
            columns[name] = column[first]
            if column.dtype.kind == "b":
                columns[name] = np.bincount(group, ~column) == 0
            elif column.dtype.kind in "fi" and (column != column[first][group]).any():
                with np.errstate(invalid="ignore", divide="ignore"):
                    columns[name] = np.bincount(group, column) / sizes
                    squares = np.bincount(group, (column - columns[name][group]) ** 2)
                    columns[deviation_of(name)] = np.sqrt(squares / (sizes - 1))
        return replace(self, columns=columns, parameters=tuple(kept), is_average=True)

    def varies(self, name: str) -> bool:
        column = self[name]
        return len(column) > 1 and not _equals(column, column[0], exact=True).all()

    def number(self, names: Sequence[str]) -> Array:
        """Rows that agree in these columns get the same number, counted in order of first appearance."""
        number = np.zeros(len(self), int)
        for name in filter(self.varies, names):
            column = self[name]
            sortable = column.astype(str) if column.dtype == object else column
            _, codes = np.unique(sortable, return_inverse=True)
            _, first, number = np.unique(number * len(self) + codes, return_index=True, return_inverse=True)
            number = np.argsort(np.argsort(first))[number]
        return number

    def count(self, names: Sequence[str]) -> int:
        return int(self.number(names).max(initial=-1)) + 1

    def split(self, names: Sequence[str]) -> Iterator[tuple[dict[str, Any], "Frame"]]:
        number = self.number(names)
        for rows in np.split(np.argsort(number, kind="stable"), np.cumsum(np.bincount(number))[:-1]):
            if len(rows):
                yield {name: self[name][rows[0]] for name in names}, self.take(rows)

    def unexplained(self, known: Sequence[str]) -> list[str]:
        """Parameters that still tell rows apart once these columns are fixed."""
        found: list[str] = []
        count = self.count(known)
        shown = set(map(tie_column, known))  # the parameter's own values already tell these apart
        for name in (name for name in self.parameters if name not in shown and self.varies(name)):
            if (more := self.count([*known, *found, name])) > count:
                found, count = [*found, name], more
        return found


def _equals(column: Array, value: Any, exact: bool = False) -> Array:
    if column.dtype.kind in "fi":
        try:
            return np.isclose(column, float(value), rtol=0 if exact else 1e-12, atol=0, equal_nan=True)
        except ValueError:
            return np.zeros(len(column), bool)
    same = np.asarray(column == value)
    if exact or same.any():  # a word in another case counts only if no row has this very one
        return same
    # np.char.lower would cut off a word that grows in lower case, as one with İ does.
    words, codes = np.unique(column.astype(str), return_inverse=True)
    return np.array([word.lower() == str(value).lower() for word in words.tolist()], bool)[codes]
