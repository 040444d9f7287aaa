"""GraphML, with defaults, nested graphs and yEd's labels. Each graph at the top is a layer."""

from typing import NamedTuple

from ..options import Reading
from ..ties import Ties
from .listing import Attributes, Edge, Listing
from .xml import Element, typed


class _Key(NamedTuple):
    name: str | None  # yEd's keys for graphics have none
    kind: str
    owner: str
    default: str | None


def read(root: Element, reading: Reading) -> Ties:
    graphs = root.all("graph")
    if not graphs:
        raise reading.error(root.line, "it has no graph")
    names = [graph.attributes.get("id", str(number)) for number, graph in enumerate(graphs, 1)]
    keys = {key.needed("id", reading): _key(key) for key in root.all("key")}
    listing = Listing(reading)
    boxes: set[str] = set()  # nodes that hold a graph

    def add(graph: Element, box: str | None, one_way: bool) -> None:
        if "edgedefault" in graph.attributes:
            one_way = graph.attributes["edgedefault"] == "directed"
        for element in graph.children:
            if element.tag == "hyperedge":
                raise reading.error(element.line, "a hyperedge is no tie; list its pairs as edges")
            if element.tag == "node":
                id, attributes = element.needed("id", reading), _data(element, keys, reading)
                for inner in element.all("graph"):
                    boxes.add(id)
                    add(inner, str(attributes.get("label") or id), one_way)
                if id not in boxes:
                    listing.add_node(id, attributes | ({"box": box} if box else {}), element.line)
            if element.tag == "edge":
                source, target = (element.needed(end, reading) for end in ("source", "target"))
                own = element.attributes.get("directed")
                directed = one_way if own is None else own.casefold() in ("true", "1")
                listing.add_edge(Edge(source, target, directed, _data(element, keys, reading), element.line))

    add(graphs[reading.pick_layer(names, graphs[0].line)], box=None, one_way=False)
    for edge in listing.edges:
        for end in (edge.source, edge.target):
            listing.nodes.setdefault(end, {})
    listing.drop_boxes(boxes)
    return listing.ties(listing.labels())


def _data(element: Element, keys: dict[str, _Key], reading: Reading) -> Attributes:
    found: Attributes = {}
    for key in keys.values():
        if key.name and key.default is not None and key.owner in (element.tag, "all"):
            found[key.name] = typed(key.default, key.kind)
    for data in element.all("data"):
        id = data.needed("key", reading)
        key = keys.get(id, _Key(id, "string", "all", None))
        labels = (each.text for each in data.descendants() if each.tag in ("NodeLabel", "EdgeLabel"))
        if label := next(filter(str.strip, labels), None):
            found["label"] = label
        elif key.name and not data.children and data.text.strip():
            found[key.name] = typed(data.text, key.kind)
    return found


def _key(key: Element) -> _Key:
    given = key.attributes
    return _Key(
        name=given.get("attr.name", None if "yfiles.type" in given else given["id"]),
        kind=given.get("attr.type", "string"),
        owner=given.get("for", "all"),
        default=next((each.text for each in key.all("default") if each.text.strip()), None),
    )
