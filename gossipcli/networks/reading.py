"""From a file, a name or a graph, with its options, to a network and a line that says what was read."""

import unicodedata
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..encoding import visible
from .families import NAMED
from .formats import from_networkx
from .formats.choice import read
from .groups import groups_of
from .network import Network, counted
from .options import Options, Reading
from .text import read_text
from .ties import Ties


def read_file(folder: Path, name: str, options: Options) -> tuple[Network, str]:
    text = read_text(folder / Path(name).expanduser(), name)
    return _finish(read(text, Reading(name, options)), folder)


def read_named(folder: Path, name: str, options: Options) -> tuple[Network, str]:
    import networkx

    graph = getattr(networkx, NAMED[name])()
    return _finish(from_networkx.read(graph, Reading(name, options, origin="name")), folder)


def read_graph(folder: Path, name: str, options: Options, graph: Any) -> tuple[Network, str]:
    return _finish(from_networkx.read(graph, Reading(name, options, origin="graph")), folder)


def _finish(ties: Ties, folder: Path) -> tuple[Network, str]:
    reading = ties.reading
    groups = groups_of(ties, folder)
    if len(ties.people) < 2:
        raise reading.error(
            1, f"it has {counted(len(ties.people), 'person', 'people')}, and gossip needs two"
        )
    network = replace(ties.network(), groups=groups)
    _point_out_twins(network.names, "people", reading)
    _point_out_twins(dict.fromkeys(groups), "groups", reading)
    return network, visible("; ".join([network.summary(), *reading.notes]))


def _point_out_twins(names: Iterable[str], what: str, reading: Reading) -> None:
    """A slip of the keyboard makes two of one. The first such pair is pointed out."""
    seen: dict[str, str] = {}
    for name in names:
        twin = seen.setdefault(unicodedata.normalize("NFKC", name).casefold().strip(" .,").lstrip("0"), name)
        if twin != name:
            reading.warn(f"{twin[:40]!r} and {name[:40]!r} are read as two {what}")
            return
