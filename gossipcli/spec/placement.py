"""The trait `at`: types that are placed on named individuals of a network, or on whole groups."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from ..errors import Refusal, nearest
from ..networks.structure import Structure
from ..numerics.arrays import Array
from ..parsing.domains import Domain, Schema, closed, one_or_more
from ..parsing.nodes import Node, quoted


@dataclass(frozen=True)
class Place:
    """Some individuals by name, or one group by name or number. With neither, it stands for `at: each`."""

    people: tuple[str, ...] = ()
    group: str = ""

    def __str__(self) -> str:
        """The cell of a column such as `at_liar`."""
        return f"group {self.group}" if self.group else ", ".join(self.people)

    @property
    def key(self) -> str:
        """A unique key. The table's cell alone is ambiguous if a name has a comma."""
        return repr((self.people, self.group))

    def plain(self) -> object:
        """The place as a config would give it."""
        if self.group:
            return {"group": self.group}
        is_bare = len(self.people) == 1 and self.people[0].strip().lower() != "each"
        return self.people[0] if is_bare else {"people": list(self.people)}

    def positions(self, structure: Structure, on_network: bool, key: str) -> list[int]:
        """Its nodes of the network, or its one group. `key` is the parameter that an error names."""
        if self.group:
            return list(np.flatnonzero(structure.group == self._group_number(structure, key)))
        if not on_network:
            raise Refusal(
                f"the members of groups have no names; write {key} as in {{group: 1}}", key, "groups"
            )
        for name in (name for name in self.people if name not in structure.names):
            raise Refusal(
                f"{key}: the network has nobody called {quoted(name)}; {_near(name, structure.names)}", key
            )
        return [structure.names.index(name) for name in self.people]

    def degree(self, structure: Structure) -> float:
        """The degree of the individual, if the place is one individual on a network, or else NaN."""
        is_one = len(self.people) == 1 and self.people[0] in structure.names
        return float(structure.degree[structure.names.index(self.people[0])]) if is_one else np.nan

    def _group_number(self, structure: Structure, key: str) -> int:
        """The group's index. A group's name takes precedence over a number, which counts from 1."""
        names = structure.group_names
        if not names:
            raise Refusal(f"{key} names a group, but the network has none; give it the option groups", key)
        numbers = {str(number + 1): number for number in range(len(names))}
        numbers |= {name: number for number, name in enumerate(names)}
        if self.group not in numbers:
            raise Refusal(f"{key}: there is no group {quoted(self.group)}; {_near(self.group, names)}", key)
        return numbers[self.group]


EACH = Place()


def placing(names: Iterable[str]) -> list[str]:
    """Those of these parameters that place a type, as `at_liar` does."""
    return [name for name in names if name.startswith("at_")]


def degree_column(at_column: str) -> str:
    return "degree_" + at_column.removeprefix("at_")


def _near(name: str, known: tuple[str, ...]) -> str:
    if near := nearest(name, known):
        return f"did you mean {quoted(near)}?"
    return f"the names are {', '.join(map(quoted, known[:8]))}{', …' * (len(known) > 8)}"


class Places(Domain):
    type = str

    def item(self, node: Node, name: str) -> Place:
        if not isinstance(node.value, tuple):
            text = node.text(name)
            return EACH if text.strip().lower() == "each" else Place(people=(text,))
        given = node.fields(name, "people", "group")
        if len(given) != 1:
            raise node.error(
                f"{name} needs either people or group, as in {{people: [Ann, Bo]}} or {{group: 2}}"
            )
        if "group" in given:
            return Place(group=given["group"].text("group"))
        return Place(
            people=tuple(dict.fromkeys(each.text("a name") for each in given["people"].items("people")))
        )

    def allowed(self) -> str:
        return "a name, {people: [NAMES]}, {group: NAME}, or each"

    def schema(self) -> Schema:
        text = Domain().schema()
        return {"anyOf": [text, closed({"people": one_or_more(text), "group": text})]}


def types_by_position(
    places: Mapping[str, Place], keys: tuple[str, ...], structure: Structure, on_network: bool
) -> Array:
    """The index of the type at each position. `places` has a `Place` by type; the first type has the rest."""
    types = np.zeros(len(structure), int)
    for key, place in places.items():
        positions = place.positions(structure, on_network, f"at_{key}")
        for taken in (position for position in positions if types[position]):
            other = keys[types[taken]]
            where = quoted(structure.names[taken]) if on_network else f"group {structure.names[taken]}"
            raise Refusal(
                f"{other} and {key} are both at {where}; give each its own place", f"at_{other}", f"at_{key}"
            )
        types[positions] = keys.index(key)
    if types.all():
        problem = f"`at` leaves nobody of the first type, {keys[0]}"
        raise Refusal(f"{problem}; leave some place to it", *(f"at_{key}" for key in places))
    return types
