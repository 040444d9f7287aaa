"""People and ties with attributes, as the graph formats list them, and how they become `Ties`."""

from collections import Counter
from collections.abc import Collection, Hashable
from dataclasses import dataclass, field
from typing import NamedTuple

from ...errors import suggest
from ..network import counted
from ..options import Reading, by_name, listed
from ..ties import Ties, number_in

TWO_KINDS = (
    "it has two kinds of node, such as people and events, so these are not all people; "
    "project it onto the people first, as with networkx.bipartite"
)
MOST_CHARACTERS = 12_000_000  # a tree of attributes takes some fifty times a file's size
_ONLY_FOR_DRAWING = {"id", "label", "name", "x", "y", "z", "shape"}
Attributes = dict[str, object]


class Edge(NamedTuple):
    source: Hashable
    target: Hashable
    one_way: bool
    attributes: Attributes
    line: int | None


@dataclass
class Listing:
    reading: Reading
    nodes: dict[Hashable, Attributes] = field(default_factory=dict)
    edges: list[Edge] = field(default_factory=list)

    def add_node(self, id: Hashable, attributes: Attributes, line: int | None) -> None:
        if id in self.nodes:
            raise self.reading.error(line, f"the node {str(id)[:40]!r} is listed twice")
        self.nodes[id] = attributes

    def add_edge(self, edge: Edge) -> None:
        self.reading.check_size(edge.line, ties=len(self.edges) + 1)
        self.edges.append(edge)

    def drop_boxes(self, boxes: Collection[Hashable]) -> None:
        """Removes the nodes that only hold other nodes, and so are no people."""
        for edge in self.edges:
            for end in (edge.source, edge.target):
                if end in boxes:
                    raise self.reading.error(
                        edge.line, f"this tie ends at the box {end!r}, which is no person; move or remove it"
                    )
        self.nodes = {id: attributes for id, attributes in self.nodes.items() if id not in boxes}
        if boxes:
            self.reading.notes.append(f"{counted(len(boxes), 'box', 'boxes')} of people opened")

    def labels(self) -> dict[Hashable, str]:
        """People's labels, if each has its own, and otherwise their ids."""
        for key in ("label", "name"):
            names = {id: one_line(attributes.get(key, "")) for id, attributes in self.nodes.items()}
            if all(names.values()) and len(set(names.values())) == len(names):
                return names
        if any("label" in attributes or "name" in attributes for attributes in self.nodes.values()):
            self.reading.notes.append("people go by their ids, since labels are missing or repeat")
        return unique_names({id: one_line(id) for id in self.nodes})

    def ties(self, names: dict[Hashable, str]) -> Ties:
        ties = Ties(self.reading)
        number = {id: ties.person(names[id], None) for id in self.nodes}
        for id, attributes in self.nodes.items():
            for name, value in attributes.items():
                ties.attributes.setdefault(name, {})[names[id]] = one_line(value)

        key = self._weight_key()
        for source, target, one_way, attributes, line in self.edges:
            for end in (source, target):
                if end not in number:
                    raise self.reading.error(
                        line, f"a tie names {str(end)[:40]!r}, who is not among its nodes"
                    )
            typed = 1 if key is None else attributes.get(key, 1)
            ties.add(number[source], number[target], ties.weight(_number(typed), typed, line), one_way, line)

        self._refuse_two_kinds()
        self._note_unused(key, [name for name in ties.attributes if name not in _ONLY_FOR_DRAWING])
        return ties

    def _weight_key(self) -> str | None:
        keys = list({key: None for edge in self.edges for key in edge.attributes})
        wanted = self.reading.options.weight or "weight"
        key = by_name(wanted, keys)
        if key is None and self.reading.options.weight:
            advice = suggest(wanted, keys[:50]) if keys else "they have no attributes"
            raise self.reading.error(None, f"its ties have no {wanted[:40]!r}; {advice}")
        return key

    def _refuse_two_kinds(self) -> None:
        """Refuse a bipartite network, which networkx marks by `bipartite` and igraph by `type`."""
        for key in ("bipartite", "type"):
            kind = {id: str(attributes.get(key)).casefold() for id, attributes in self.nodes.items()}
            marks = set(kind.values())
            marked = marks == {"true", "false"} or (key == "bipartite" and len(marks) == 2)
            across = marked and all(kind[edge.source] != kind[edge.target] for edge in self.edges)
            if across and self.reading.options.groups != key:
                raise self.reading.ask(None, TWO_KINDS, {"or if both kinds are people": {"groups": key}})

    def _note_unused(self, weight: str | None, of_people: list[str]) -> None:
        first_values: Attributes = {}
        for edge in self.edges:
            first_values = edge.attributes | first_values if edge.attributes else first_values
        unused = [key for key in first_values if key not in (weight, "id")]
        numeric = [key for key in unused if _number(first_values[key]) is not None]
        self.reading.note_unused(unused, could_weigh=numeric if weight is None else [])

        without = sum(weight not in edge.attributes for edge in self.edges)
        if without and weight is not None and self.reading.options.weighted:
            self.reading.notes.append(f"{counted(without, 'tie')} without a weight taken as 1")
        if of_people := [name for name in of_people if name != self.reading.options.groups]:
            self.reading.notes.append(f"people's {listed(of_people)} not used")


def check_length(text: str, format: str, reading: Reading) -> None:
    reading.refuse_table_options(format)
    if len(text) > MOST_CHARACTERS:
        limit = MOST_CHARACTERS // 10**6
        raise reading.error(None, f"{format} is past the limit of {limit} MB; use an edge list")


def unique_names(names: dict[Hashable, str]) -> dict[Hashable, str]:
    """Make names unique, by adding their place in the list to those that are repeated or empty."""
    while True:
        counts = Counter(names.values())
        if len(counts) == len(names) and "" not in counts:
            return names
        names = {
            id: name if name and counts[name] == 1 else f"{name} ({place})".lstrip()
            for place, (id, name) in enumerate(names.items(), 1)
        }


def one_line(value: object) -> str:
    """A label on one line, however it was wrapped and indented in its file."""
    return " ".join(str(value).split())


def _number(value: object) -> float | None:
    try:
        return number_in(value) if isinstance(value, str) else float(value)  # type: ignore[arg-type]
    except (TypeError, ValueError, OverflowError):
        return None
