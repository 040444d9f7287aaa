"""The composition of the population (`mix`): the frequency of each type, as a config gives it."""

import re
from typing import Any

from ..model.ranges import DUST, FREQUENCY, MIX_DUST
from ..model.strategies import PAPER_TYPES, TypeNames
from .columns import by_rows, in_percent
from .domains import Domain, Number, Schema, closed
from .nodes import Names, Node, quoted
from .numbers import read_number, shown
from .values import MOST_ROWS, Frequencies, Simplex, Values


class Mix(Domain):
    frequency = Number(**vars(FREQUENCY))
    _grid = Number("a grid", 1, 40_000, whole=True)

    def __init__(self, type_names: TypeNames = PAPER_TYPES) -> None:
        self.type_names = type_names
        kind = "strategy" if type_names == PAPER_TYPES else "type"
        self._keys = Names(kind, {**{key: (f"f_{key}", f"x_{key}") for key in type_names.keys}, "grid": ()})

    def read(self, node: Node, name: str) -> Values:
        node = node.by_labels(self._keys)
        if isinstance(node.value, tuple):
            node = Node(by_rows(node, name), node.where)
        bare = all(isinstance(n.value, str) and not self._parts(n.value)[1:] for n in node.items(name))
        return Values((self.item(node, name),), node.where) if bare else super().read(node, name)

    def item(self, node: Node, name: str) -> Any:
        node = node.by_labels(self._keys)
        if isinstance(node.value, tuple):
            given = {key: entry.value for key, entry in node.mapping(name, self._keys).items()}
            if "grid" in given:
                return self._simplex(given, node, name)
            nodes = [given.get(key, Node("0", node.where)) for key in self.type_names.keys]
        elif isinstance(node.value, list):
            nodes = node.value
        else:
            nodes = [Node(part, node.where) for part in self._parts(node.text(name))]
        if len(nodes) != len(self.type_names):
            typed = quoted(node.value) if isinstance(node.value, str) else f"{len(nodes)} values"
            needed = "three" if len(self.type_names) == 3 else len(self.type_names)
            comma = " (and no decimal comma)" * (len(nodes) > len(self.type_names))
            raise node.error(f"{name} is {typed}, but needs {needed} frequencies{comma}: {self.allowed()}")
        return self.of(self._summing_to_one(nodes, node, name))

    def by_type(self, node: Node, name: str) -> dict[str, Node]:
        """Each type's frequency as it was typed, if this is one composition by name or in a list."""
        node, keys = node.by_labels(self._keys), self.type_names.keys
        if isinstance(node.value, tuple):
            given = {key: entry.value for key, entry in node.mapping(name, self._keys).items()}
            return {} if "grid" in given else {key: given.get(key, Node("0", node.where)) for key in keys}
        is_one = isinstance(node.value, list) and len(node.value) == len(keys)
        return dict(zip(keys, node.items(name), strict=True)) if is_one else {}

    def of(self, frequencies: list[float]) -> Frequencies:
        return Frequencies(self.type_names.keys, frequencies)

    def _simplex(self, given: dict[str, Node], node: Node, name: str) -> Simplex:
        if len(given) > 1:
            raise node.error(f"{name} is either frequencies or a grid; put them in a list to have both")
        simplex = Simplex(int(self._grid.exact(given["grid"], "grid")), len(self.type_names))
        if simplex.size > MOST_ROWS:
            raise node.error(f"this grid of {len(self.type_names)} types is past the limit of 10⁹ rows")
        return simplex

    def _summing_to_one(self, nodes: list[Node], node: Node, name: str) -> list[float]:
        frequencies = list(map(read_number, nodes, self.type_names.keys))
        if abs(float(sum(frequencies)) - 100) <= 100 * MIX_DUST:
            meant = ", ".join(shown(frequency / 100) for frequency in frequencies)
            raise node.error(f"{name} sums to 100, but must sum to 1; write [{meant}]")
        frequencies = list(map(self.frequency.checked, frequencies, nodes, self.type_names.keys))
        total = sum(frequencies)
        if abs(float(total) - 1) > MIX_DUST:
            hint = "a third is written 1/3, and 20/30/50 is in percent"
            raise node.error(f"{name} sums to {shown(total)}, but must sum to 1; {hint}")
        if abs(float(total) - 1) > DUST:
            frequencies = [frequency / total for frequency in frequencies]
        return list(map(float, frequencies))

    def allowed(self) -> str:
        if self.type_names == PAPER_TYPES:
            return "ALLC, ALLD and DISC, as in 0.2,0.3,0.5 or 20/30/50"
        return f"one for each of {', '.join(self.type_names.names)}, in order or by name"

    def schema(self) -> Schema:
        """The JSON schema of a composition. It allows any key, since it cannot know the types' names."""
        frequency = self.frequency.scalar_schema()
        listed = {"type": "array", "items": frequency, "minItems": 2}
        named = {"type": "object", "additionalProperties": frequency}
        grid = closed({"grid": self._grid.scalar_schema()}, "grid")
        return {"anyOf": [named, grid, listed, {"type": "string"}]}

    def _parts(self, text: str) -> list[str]:
        is_fraction = text.count("/") == 1 and len(self.type_names) != 2
        if in_percent(text) and not is_fraction:
            return [f"{percent}/100" for percent in text.strip().split("/")]
        return re.split(r"\s*[,;]\s*|\s+", text.strip())
