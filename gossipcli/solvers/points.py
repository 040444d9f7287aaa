"""What a solver is given: a block of points, and beforehand the span of the grid they come from."""

import inspect
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from ..custom import known as rules
from ..custom.rule import UpdateRule
from ..model.arrays import Array, ByStrategy
from ..model.gossip import KINDS, Gossip
from ..model.norms import Game
from ..model.observing import Observing
from ..model.payoffs import MeanField
from ..model.strategies import PAPER_TYPES, TypeNames
from ..networks import known
from ..networks.families import FAMILIES, Recipe, key_of
from ..networks.structure import Structure, in_groups
from ..numerics.apportionment import head_counts
from ..theories.features import Settings

KIND_TAKES = {kind: tuple(inspect.signature(function).parameters) for kind, function in KINDS.items()}


def type_names_of(given: Settings) -> TypeNames:
    """All points of a sweep have the same."""
    if "types" not in given:
        return PAPER_TYPES
    return TypeNames(tuple(str(np.ravel(given.get("types", ""))[0]).split(",")))


def mix_columns(cast: TypeNames) -> tuple[str, ...]:
    return tuple(f"f_{key}" for key in cast.keys)


class Coded(NamedTuple):
    """A column as a few values and an index into them for each point. A constant has no index."""

    values: Array
    codes: Array | None = None

    def decode(self) -> Any:
        return self.values[0].item() if self.codes is None else self.values[self.codes]


@dataclass(frozen=True)
class Points:
    """Parameter columns by name. One that is the same at every point reads as a plain number or word."""

    columns: dict[str, Coded]
    size: int
    # Set to 1 from another thread to make a long computation give up.
    halt: Array = field(default_factory=lambda: np.zeros(1, np.uint8))

    def __getitem__(self, name: str) -> Any:
        return self.columns[name].decode()

    def __contains__(self, name: object) -> bool:
        return name in self.columns

    def get(self, name: str, default: Any) -> Any:
        return self.columns[name].decode() if name in self.columns else default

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
        constants = {name: Coded(np.array([value])) for name, value in values.items() if value is not None}
        return replace(self, columns=columns | constants)

    def label(self, names: Iterable[str]) -> tuple[Array, Array]:
        """Number the distinct settings of these columns: each one's first point, and each point's number."""
        first, number = np.zeros(1, int), np.zeros(self.size, int)
        for values, codes in (self.columns[name] for name in names):
            if codes is not None:
                same = np.unique(values, return_inverse=True)[1]
                key = number * len(values) + same[codes]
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

    def game(self) -> Game:
        return Game(*(self[name] for name in Game._fields))

    def observing(self) -> Observing:
        return Observing(*(self.get(name, usual) for name, usual in Observing._field_defaults.items()))

    def mix(self) -> ByStrategy:
        return ByStrategy(*(self[name] for name in mix_columns(PAPER_TYPES)))

    def mixes(self) -> Array:
        """By point and type."""
        return np.column_stack([self.each(name) for name in mix_columns(type_names_of(self))])

    def besides_mix(self) -> list[str]:
        return self.besides(*mix_columns(type_names_of(self)))

    def gossip(self, **instead: Any) -> Gossip:
        kind = next(kind for kind in KINDS if kind in self)
        return KINDS[kind](
            **{name: instead.get(name, self[name]) for name in KIND_TAKES[kind] if name in self}
        )

    def model(self, **instead: Any) -> MeanField:
        return MeanField.of(self.game(), self.gossip(**instead), self.get("closure", "agents"))

    def quorum(self) -> Array:
        """How many of the sources must think someone good, or 0."""
        needed = np.ceil(np.round(self.get("quorum", np.nan) * self.get("sources", 1), 9))
        return np.asarray(np.nan_to_num(np.maximum(needed, 1)), int)

    def hearing(self) -> UpdateRule | None:
        """Of points that share their rule, its arguments and N."""
        if "hearing" not in self:
            return None
        rule = rules.recall(self["rule_handle"])
        given = {name: self[name] for name in self.hearing_arguments()}
        return UpdateRule(rule, int(self["N"]), rule.arguments(given))

    def hearing_arguments(self) -> list[str]:
        return [name for name in self.columns if name.startswith("hearing_")]

    def network_key(self) -> str:
        """Of points that share their network."""
        if self["network_key"] not in FAMILIES:
            return str(self["network_key"])
        recipe = Recipe(
            int(self["N"]), self.get("degree", 0), self.get("rewiring", 0.0), self.get("network_seed", 0)
        )
        return key_of(self["network_key"], recipe)

    def structure(self) -> Structure | None:
        """Likewise. None if they are well mixed."""
        if "network" in self:
            return known.recall(self.network_key()).structure
        return (
            in_groups(group_sizes(self["groups"], int(self["N"])), self["mixing"])
            if "groups" in self
            else None
        )


def group_sizes(groups: str, N: int) -> tuple[int, ...]:
    shares = (
        [float(part) / 100 for part in groups.split("/")]
        if "/" in groups
        else [1 / int(groups)] * int(groups)
    )
    return tuple(head_counts(shares, N).tolist())


@dataclass(frozen=True)
class Span:
    """For each column of a grid, its words or its extreme numbers. A grid holds every combination."""

    values: dict[str, Array]

    def __contains__(self, name: object) -> bool:
        return name in self.values

    def get(self, name: str, default: Any) -> Any:
        return self.values.get(name, default)

    def least(self, name: str) -> float:
        return float(self.values[name].min())

    def most(self, name: str) -> float:
        return float(self.values[name].max())

    def has(self, name: str, word: str) -> bool:
        return name in self and word in self.values[name]
