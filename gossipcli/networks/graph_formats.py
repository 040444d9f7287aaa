"""GraphML, GEXF, GML and Pajek, as networkx reads them."""

import io
import re
import warnings
from typing import Any

from ..errors import InputError, suggest
from .ties import Options, Ties, checked_weight

_MOST_CHARACTERS = 12_000_000  # networkx holds some fifty times a file's size
_OPENINGS = {
    "GraphML": r"(?s)\s*<.{0,5000}?graphml",
    "GEXF": r"(?s)\s*<.{0,5000}?gexf",
    "XML": r"\s*<[?!]",
    "Pajek": r"(?i)(?:[ \t]*(?:%.*)?\n)*[ \t]*\*(?:vertices|network)",
    "GML": r"(?:[ \t]*(?:(?:#|Creator|Version).*)?\n)*\s*graph\s*\[",
}


def format_of(text: str) -> str | None:
    return next((name for name, opening in _OPENINGS.items() if re.match(opening, text[:10_000])), None)


def read_graph(text: str, format: str, name: str, options: Options) -> Ties:
    if len(text) > _MOST_CHARACTERS:
        raise InputError(
            f"{name}: {format} is past the limit of {_MOST_CHARACTERS // 10**6} MB; use an edge list"
        )
    try:
        with warnings.catch_warnings(action="ignore"):
            graph = _parse(text, format)
    except Exception as error:  # networkx's parsers raise whatever they run into
        place = re.search(r"line (\d+)|at \((\d+),", str(error))
        line = (place[1] or place[2]) if place else 1
        cause = (
            "it defines entities, which are not allowed"
            if "Forbidden" in type(error).__name__
            else str(error)
        )
        raise InputError(
            f"{name}:{line}: it cannot be read as {format}: {cause[:200] or 'it ends early'}"
        ) from None
    return ties_of(graph, name, options, text)


def _parse(text: str, format: str) -> Any:
    import networkx as nx

    if format == "Pajek":
        return nx.parse_pajek(
            [line for line in text.split("\n") if line.strip() and not line.startswith("%")]
        )
    if format == "GML":
        return nx.parse_gml(re.sub(r"graph\s*\[", r"\g<0> multigraph 1", text, count=1), label=None)
    from defusedxml import ElementTree

    xml = re.sub(r"^\s*<\?xml[^>]*\?>", "", text).encode()  # its encoding has been dealt with
    ElementTree.fromstring(xml)  # only to refuse entities and references to other files
    return (nx.read_gexf if format == "GEXF" else nx.read_graphml)(io.BytesIO(xml))


def ties_of(graph: Any, name: str, options: Options, text: str = "") -> Ties:
    if options.source or options.target or (options.directed and not graph.is_directed()):
        raise InputError(f"{name}: source, target and directed are for edge lists; this network has its own")
    ties = Ties(directed=graph.is_directed() and options.directed is not False)
    names = _names(graph)
    for node, attributes in graph.nodes(data=True):
        ties.person(names[node], name)
        for key, value in attributes.items():
            ties.attributes.setdefault(str(key), {})[names[node]] = " ".join(str(value).split())
    present = {str(key) for *_, attributes in graph.edges(data=True) for key in attributes}
    if options.weight and options.weight not in present:
        raise InputError(
            f"{name}: its ties have no {options.weight!r}; {suggest(options.weight, present or ['none'])}"
        )
    for source, target, attributes in graph.edges(data=True):
        typed = attributes.get(options.weight or "weight", 1) if options.weighted else 1
        try:
            weight = checked_weight(float(typed), typed, name)
        except (TypeError, ValueError, OverflowError):
            line = text.count("\n", 0, max(text.find(str(typed).removesuffix(".0")), 0)) + 1
            negative = isinstance(typed, int | float) and typed < 0
            weight = checked_weight(-1 if negative else None, typed, f"{name}:{line}")
        ties.add(names[source], names[target], weight, name)
    return ties


def _names(graph: Any) -> dict[Any, str]:
    """People's labels, if each has its own, and otherwise their ids."""
    for key in ("label", "name", None):
        names = {
            node: " ".join(str(data.get(key, "") if key else node).split())
            for node, data in graph.nodes(data=True)
        }
        if all(names.values()) and len(set(names.values())) == len(names):
            return names
    return {node: repr(node) for node in graph}
