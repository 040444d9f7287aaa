"""GML: nested lists of keys and values. Each graph is a layer."""

import html
import re
from typing import NamedTuple

from ..options import Reading
from ..ties import Ties
from .listing import Attributes, Edge, Listing, check_length

_TOKEN = re.compile(r'#[^\n]*|"[^"]*"|[\[\]]|[^\s\[\]"]+|"|\n')
_KEY = re.compile(r"[A-Za-z_][\w.-]*")
_WHOLE = re.compile(r"[-+]?[0-9]{1,30}")
_ENTITY = re.compile(r"&(?:\w{1,30}|#[0-9]{1,7}|#x[0-9A-Fa-f]{1,6});")


class _Entry(NamedTuple):
    key: str
    value: "str | float | list[_Entry]"
    line: int


def read(text: str, reading: Reading) -> Ties:
    check_length(text, "GML", reading)
    graphs = [entry for entry in _parse(text, reading) if entry.key == "graph"]
    if not graphs:
        raise _error(reading, 1, "it has no graph")
    tops = [_attributes(graph) for graph in graphs]
    names = [str(top.get("label", top.get("name", number))) for number, top in enumerate(tops, 1)]
    layer = reading.pick_layer(names, graphs[0].line)

    listing = Listing(reading)
    one_way = tops[layer].get("directed") == 1
    for entry in _members(graphs[layer]):
        attributes = _attributes(entry)
        if entry.key == "node":
            listing.add_node(_take(attributes, "id", entry, reading), attributes, entry.line)
        if entry.key == "edge":
            source, target = (_take(attributes, end, entry, reading) for end in ("source", "target"))
            if tops[layer].get("multigraph") == 1:
                attributes.pop("key", None)
            directed = attributes.pop("directed", one_way) == 1
            listing.add_edge(Edge(source, target, directed, attributes, entry.line))
    _open_boxes(listing)
    return listing.ties(listing.labels())


def _open_boxes(listing: Listing) -> None:
    """yEd marks a box of people with `isGroup`, and each of its members with the box's id in `gid`."""
    boxes = {id: node.get("label") or id for id, node in listing.nodes.items() if node.get("isGroup") == 1}
    for node in listing.nodes.values():
        if str(node.get("gid")) in boxes:
            node["box"] = boxes[str(node.pop("gid"))]
    listing.drop_boxes(boxes)


def _parse(text: str, reading: Reading) -> list[_Entry]:
    open_lists: list[list[_Entry]] = [[]]
    key, line = None, 1
    for found in _TOKEN.finditer(text):
        token = found[0]
        if token == "\n" or token.startswith("#"):
            pass
        elif key is None and token == "]" and len(open_lists) > 1:
            open_lists.pop()
        elif key is None:
            if not _KEY.fullmatch(token):
                raise _error(reading, line, f"{token[:40]!r} stands where a key should")
            key = token
        elif token == "[":
            inner: list[_Entry] = []
            open_lists[-1].append(_Entry(key, inner, line))
            open_lists.append(inner)
            key = None
        else:
            open_lists[-1].append(_Entry(key, _value(token, line, reading), line))
            key = None
        line += token.count("\n")
    if key is not None or len(open_lists) > 1:
        raise _error(reading, line, "it ends early")
    return open_lists[0]


def _value(token: str, line: int, reading: Reading) -> str | float:
    if token.startswith('"') and len(token) > 1:
        return _ENTITY.sub(lambda entity: _character(entity[0]), token[1:-1])
    try:
        return int(token) if _WHOLE.fullmatch(token) else float(token)
    except ValueError:
        if not _KEY.fullmatch(token):
            raise _error(reading, line, f"{token[:40]!r} stands where a value should") from None
        return token


def _character(entity: str) -> str:
    """Decode an entity such as &#10;. `html.unescape` alone would drop a control character."""
    if re.fullmatch("&#[0-9]{1,2};", entity) and int(entity[2:-1]):
        return chr(int(entity[2:-1]))
    return html.unescape(entity)


def _members(entry: _Entry) -> list[_Entry]:
    return entry.value if isinstance(entry.value, list) else []


def _attributes(entry: _Entry) -> Attributes:
    """The keys and values of a graph, node or edge, without inner lists, which hold graphics."""
    return {key: value for key, value, _ in _members(entry) if not isinstance(value, list)}


def _take(attributes: Attributes, key: str, entry: _Entry, reading: Reading) -> str:
    if key not in attributes:
        raise _error(reading, entry.line, f"this {entry.key} has no {key}")
    return str(attributes.pop(key))


def _error(reading: Reading, line: int, problem: str) -> Exception:
    return reading.error(line, f"it cannot be read as GML: {problem}")
