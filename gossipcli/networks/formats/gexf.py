"""GEXF up to 1.3, as Gephi writes it. Each `kind` of edge is a layer."""

from collections.abc import Iterator
from typing import NamedTuple

from ..options import Reading
from ..ties import Ties
from .listing import Attributes, Edge, Listing
from .xml import Element, typed

_CHANGING = "one that changes over time"


class _Column(NamedTuple):
    title: str
    kind: str
    default: str | None


def read(root: Element, reading: Reading) -> Ties:
    if len(root.all("graph")) != 1:
        raise reading.error(root.line, f"GEXF holds one graph, but this has {len(root.all('graph'))}")
    (graph,) = root.all("graph")
    listing = Listing(reading)
    _add_edges(graph, listing)
    _add_nodes(graph, listing)
    if graph.attributes.get("mode") == "dynamic":
        reading.warn("its times are not used, so every tie that ever held counts")
    return listing.ties(listing.labels())


def _add_edges(graph: Element, listing: Listing) -> None:
    reading, columns = listing.reading, _columns(graph, "edge")
    edges = [each for each in graph.descendants() if each.tag == "edge"]
    kinds = list({edge.attributes.get("kind", ""): None for edge in edges}) or [""]
    kind = kinds[reading.pick_layer([kind or "no kind" for kind in kinds], graph.line)]
    usual = graph.attributes.get("defaultedgetype", "undirected")
    for edge in edges:
        if edge.attributes.get("kind", "") == kind:
            source, target = (edge.needed(end, reading) for end in ("source", "target"))
            one_way = edge.attributes.get("type", usual) == "directed"
            own: Attributes = {
                key: edge.attributes[key] for key in ("weight", "label") if key in edge.attributes
            }
            defaults, values = _values(edge, columns)
            listing.add_edge(Edge(source, target, one_way, defaults | own | values, edge.line))


def _add_nodes(graph: Element, listing: Listing) -> None:
    """Add the graph's people to the listing. A node that only holds others is a box, and is dropped."""
    reading, columns = listing.reading, _columns(graph, "node")
    nodes = list(_nested(graph, None))
    tied = {end: None for edge in listing.edges for end in (edge.source, edge.target)}
    boxes = {parent for _, parents in nodes for parent in parents if parent not in tied}
    labels = {node.needed("id", reading): node.attributes.get("label") for node, _ in nodes}
    for node, parents in nodes:
        id = node.attributes["id"]
        defaults, values = _values(node, columns)
        own: Attributes = {"label": labels[id]} if labels[id] else {}
        if parents:
            own["box"] = ", ".join(labels.get(parent) or parent for parent in parents)
        listing.add_node(id, defaults | values | own, node.line)
    for end in tied:
        listing.nodes.setdefault(end, {})
    listing.drop_boxes(boxes)


def _nested(holder: Element, parent: str | None) -> Iterator[tuple[Element, list[str]]]:
    """Each node with the ids of its parents, whether it lists them, gives a `pid` or lies inside one."""
    for node in holder.within("nodes", "node"):
        listed = [each.attributes.get("for") for each in node.within("parents", "parent")]
        yield node, [id for id in listed or [node.attributes.get("pid", parent)] if id is not None]
        yield from _nested(node, node.attributes.get("id"))


def _columns(graph: Element, owner: str) -> dict[str, _Column]:
    columns = {}
    for holder in graph.all("attributes"):
        for column in holder.all("attribute") if holder.attributes.get("class") == owner else ():
            id = column.attributes.get("id", "")
            default = next((each.text for each in column.all("default")), None)
            columns[id] = _Column(
                column.attributes.get("title", id), column.attributes.get("type", ""), default
            )
    return columns


def _values(element: Element, columns: dict[str, _Column]) -> tuple[Attributes, Attributes]:
    """The default values of a node's or edge's attributes, and the values that it gives itself."""
    defaults = {c.title: typed(c.default, c.kind) for c in columns.values() if c.default is not None}
    values: Attributes = {}
    for entry in element.within("attvalues", "attvalue"):
        id = entry.attributes.get("for", entry.attributes.get("id", ""))
        column = columns.get(id, _Column(id, "", None))
        value = typed(entry.attributes.get("value", ""), column.kind)
        if str(values.setdefault(column.title, value)) != str(value):
            values[column.title] = _CHANGING
    values.pop("networkx_key", None)
    return defaults, values
