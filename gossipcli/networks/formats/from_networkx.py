"""A networkx graph. People's names are its nodes."""

from typing import Any

from ..options import Reading
from ..ties import Ties
from .listing import Edge, Listing, unique_names


def read(graph: Any, reading: Reading) -> Ties:
    reading.refuse_table_options("a graph")
    reading.refuse_options(["layer"], "a graph")
    one_way = graph.is_directed()
    if reading.options.directed and not one_way:
        raise reading.error(None, f"its ties have no direction; give {reading.advice(directed=None)}")
    reading.check_size(None, people=len(graph))

    listing = Listing(reading)
    for node, attributes in graph.nodes(data=True):
        listing.add_node(node, _by_text(attributes), None)
    for source, target, attributes in graph.edges(data=True):
        listing.add_edge(Edge(source, target, one_way, _by_text(attributes), None))
    return listing.ties(unique_names({node: _as_text(node) for node in graph}))


def _by_text(attributes: dict[object, object]) -> dict[str, object]:
    return {str(key): value for key, value in attributes.items() if value is not None}


def _as_text(node: object) -> str:
    """A node's name as text, with lone surrogates escaped, since no file could hold them."""
    return str(node).encode(errors="backslashreplace").decode()
