"""Pajek networks and projects. Each relation of each network is a layer, and each partition an attribute."""

import re
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from ..options import Reading, listed
from ..table import Row
from ..ties import Ties, count_in, number_in
from .listing import TWO_KINDS, Attributes, Edge, Listing, check_length, one_line, unique_names

_WORD = re.compile(r'"((?:\\"(?=.*")|[^"])*)"?|(\S+)')
_TIES = ("arcs", "edges", "arcslist", "edgeslist", "matrix")
_BY_PERSON = ("partition", "vector")
_OTHERS = ("permutation", "cluster", "hierarchy", "description", "events")
_SHAPES = ("ellipse", "box", "diamond", "triangle", "cross", "empty", "house", "man", "woman")


class _Section(NamedTuple):
    kind: str
    words: list[str]  # of its heading
    line: int
    rows: list[Row]


@dataclass
class _Network:
    name: str
    vertices: _Section | None = None
    ties: list[_Section] = field(default_factory=list)
    by_person: dict[str, list[Row]] = field(default_factory=dict)  # partitions and vectors


def read(text: str, reading: Reading) -> Ties:
    check_length(text, "Pajek", reading)
    networks = _networks(list(_sections(text, reading)), reading)
    layers = [(network, *relation) for network in networks for relation in _relations(network).items()]
    names = [_layer_name(network, title, len(networks) > 1, len(layers)) for network, _, title in layers]
    network, relation, _ = layers[reading.pick_layer(names)]

    listing = Listing(reading)
    labels = _add_vertices(network, listing)
    by_label: dict[str, str] = {label: str(id) for id, label in labels.items()}
    in_order = sorted(labels, key=lambda id: int(str(id)))  # of a matrix's rows and columns
    for section in network.ties:
        for own, edge in _edges(section, in_order, reading):
            source, target = (end if end in labels else by_label.get(str(end), end) for end in edge[:2])
            if own == relation:
                listing.add_edge(edge._replace(source=source, target=target))
    if len(by_label) < len(labels):
        reading.notes.append("namesakes are told apart by their numbers")
    return listing.ties(unique_names(labels))


def _sections(text: str, reading: Reading) -> Iterator[_Section]:
    section = None
    for number, line in enumerate(text.split("\n"), 1):
        line = line.strip()
        if not line or line.startswith(("%", "#", "/*")):
            continue
        words = [bare or quoted.replace('\\"', '"') for quoted, bare in _WORD.findall(line[:100_000])]
        if line.startswith("*"):
            kind = words[0][1:].casefold()
            if kind not in ("network", "vertices", *_TIES, *_BY_PERSON, *_OTHERS):
                raise reading.error(number, f"Pajek has no section {words[0][:40]!r}")
            section = _Section(kind, words[1:], number, [])
            yield section
        elif section:
            section.rows.append(Row(number, words))


def _networks(sections: list[_Section], reading: Reading) -> list[_Network]:
    networks: list[_Network] = []
    skipped = []
    previous = _Section("", [], 0, [])
    for section in sections:
        title = " ".join(section.words)
        if section.kind == "network":
            networks.append(_Network(title))
        elif section.kind == "vertices" and previous.kind in _BY_PERSON:
            for network in networks:
                network.by_person[" ".join(previous.words) or previous.kind] = section.rows
        elif section.kind == "vertices" and previous.kind not in _OTHERS:
            if not networks or networks[-1].vertices:
                networks.append(_Network(""))
            networks[-1].vertices = section
        elif section.kind in _TIES and networks:
            networks[-1].ties.append(section)
        elif section.kind in _OTHERS:
            skipped.append(section.kind)
        previous = section
    if skipped:
        reading.notes.append(f"sections not used: {listed(skipped)}")
    if not networks or not all(network.vertices for network in networks):
        raise reading.error(1, "a Pajek network needs a line such as *Vertices 34")
    return networks


def _relation_of(section: _Section) -> tuple[str, str]:
    """The number and title in a heading such as *Arcs :2 "friends"."""
    found = re.match(r":\s*([0-9]+)\s*(.*)", " ".join(section.words))
    return (found[1], found[2] or found[1]) if found else ("", "")


def _relations(network: _Network) -> dict[str, str]:
    """The titles of the relations that have ties, by number. A line may give its own, as in 2: 1 3."""
    titles = dict(map(_relation_of, network.ties))
    used = {_split_relation(row, section)[0]: None for section in network.ties for row in section.rows}
    return {number: titles.get(number, number) for number in used or [""]}


def _split_relation(row: Row, section: _Section) -> tuple[str, list[str]]:
    if re.fullmatch("[0-9]+:", row.cells[0]):
        return row.cells[0][:-1], row.cells[1:]
    return _relation_of(section)[0] if section.words else "", row.cells


def _layer_name(network: _Network, title: str, several_networks: bool, layers: int) -> str:
    parts = [network.name] if several_networks or layers == 1 else []
    return ": ".join(filter(None, [*parts, title])) or "unnamed"


def _add_vertices(network: _Network, listing: Listing) -> dict[Hashable, str]:
    """Add the vertices to the listing, and give their labels. One without a line goes by its number."""
    reading, section = listing.reading, network.vertices
    assert section
    size, *first_mode = [count_in(word) for word in section.words[:2]] or [None]
    if size is None:
        raise reading.error(section.line, "*Vertices needs the number of people")
    reading.check_size(section.line, people=size)
    if first_mode and 0 < (first_mode[0] or 0) < size:
        raise reading.error(section.line, TWO_KINDS)

    rows: dict[str, Row] = {}
    for row in section.rows:
        if count_in(row.cells[0]) is None or rows.setdefault(row.cells[0], row) is not row:
            raise reading.error(row.line, "each vertex's line begins with a number of its own")
    ids = list(rows) if len(rows) == size else [str(i + 1) for i in range(size)]
    if strays := rows.keys() - set(ids):
        raise reading.error(rows[min(strays)].line, f"this vertex is beyond the {size} that it declares")

    labels: dict[Hashable, str] = {}
    places = {id: place for place, id in enumerate(sorted(ids, key=int))}  # in a partition or vector
    for id in ids:
        _, label, *rest = [*rows[id].cells, ""] if id in rows else [id, id]
        labels[id] = one_line(label) or id
        attributes = _pairs(_after_drawing(rest))
        for name, values in network.by_person.items():
            if len(values) == size:
                attributes[name] = values[places[id]].cells[0]
        listing.add_node(id, attributes, section.line)
    return labels


def _after_drawing(words: list[str]) -> list[str]:
    """The words of a vertex's line that follow its coordinates and shape."""
    for index, word in enumerate(words):
        if number_in(word) is None and word.casefold() not in _SHAPES:
            return words[index:]
    return []


def _pairs(words: list[str]) -> Attributes:
    """Attributes from alternating keys and values. A word such as [1-3] gives the times when they hold."""
    timed = [word for word in words if word.startswith("[")]
    untimed = [word for word in words if not word.startswith("[")]
    found: Attributes = dict(zip(untimed[::2], untimed[1::2], strict=False))
    return found | ({"times": timed[0]} if timed else {})


def _edges(section: _Section, ids: list[Hashable], reading: Reading) -> Iterator[tuple[str, Edge]]:
    """The edges of a section, each with the number of its relation."""
    if section.kind == "matrix":
        yield from _matrix(section, ids, reading)
        return
    one_way = section.kind.startswith("arcs")
    for row in section.rows:
        relation, words = _split_relation(row, section)
        if section.kind.endswith("list"):
            for target in words[1:]:  # a minus sign only asks for a dotted line
                yield relation, Edge(words[0], target.removeprefix("-"), one_way, {}, row.line)
            continue
        if len(words) < 2:
            raise reading.error(row.line, "a tie needs two vertices")
        source, target, *rest = words
        # Keys come in pairs with their values, so a word that is left over is the weight.
        has_weight = bool(rest) and (number_in(rest[0]) is not None or len(_pairs(rest)) == 0)
        attributes = {"weight": rest[0]} | _pairs(rest[1:]) if has_weight else _pairs(rest)
        yield relation, Edge(source, target, one_way, attributes, row.line)


def _matrix(section: _Section, ids: list[Hashable], reading: Reading) -> Iterator[tuple[str, Edge]]:
    cells = [(row.line, cell) for row in section.rows for cell in row.cells]
    if len(cells) != len(ids) ** 2:
        raise reading.error(section.line, f"this matrix has {len(cells)} cells, not {len(ids)} × {len(ids)}")
    relation, _ = _relation_of(section)
    for index, (line, cell) in enumerate(cells):
        speaker, listener = divmod(index, len(ids))
        if number_in(cell) != 0:
            yield relation, Edge(ids[speaker], ids[listener], True, {"weight": cell}, line)
