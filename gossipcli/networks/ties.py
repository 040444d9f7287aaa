"""Ties as a reader finds them, before they become a network."""

import math
from array import array
from dataclasses import dataclass, field
from typing import NamedTuple

from ..errors import InputError
from .network import MOST_PEOPLE, MOST_TIES


class Options(NamedTuple):
    """What a config may say about a network. Columns are names, or numbers from 1."""

    source: str | None = None
    target: str | None = None
    weight: str | None = None
    weighted: bool = True
    directed: bool | None = None
    groups: str | None = None


@dataclass
class Ties:
    directed: bool
    people: dict[str, int] = field(default_factory=dict)
    ends: "array[int]" = field(default_factory=lambda: array("i"))  # source, target, source, …
    weights: "array[float]" = field(default_factory=lambda: array("d"))
    attributes: dict[str, dict[str, str]] = field(default_factory=dict)  # by attribute, then person
    notes: list[str] = field(default_factory=list)  # of choices that were made for the user

    def person(self, name: str, where: str) -> int:
        if name not in self.people and len(self.people) == MOST_PEOPLE:
            raise InputError(f"{where}: the network is past the limit of {MOST_PEOPLE:,} people")
        return self.people.setdefault(name, len(self.people))

    def add(self, source: str, target: str, weight: float, where: str) -> None:
        self.ends.extend((self.person(source, where), self.person(target, where)))
        self.weights.append(weight)
        self.check_size(where)

    def check_size(self, where: str) -> None:
        if len(self.weights) > MOST_TIES:
            raise InputError(f"{where}: the network is past the limit of {MOST_TIES:,} ties")


def checked_weight(value: float | None, typed: object, where: str) -> float:
    if value is None or math.isnan(value) or not 0 <= value < 1e100:
        problem = "is negative" if value is not None and value < 0 else "cannot be read as a finite number"
        raise InputError(
            f"{where}: the weight {str(typed)[:40]!r} {problem}; mend it, or give weighted: false"
        )
    return value
