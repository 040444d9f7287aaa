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
from .options import Reading
from .text import read_text


def read_network(reading: Reading, folder: Path, graph: Any = None) -> tuple[Network, str]:
    """Read a file, a named network or a networkx graph. Gives the network and a line that describes it."""
    if reading.origin == "name":
        import networkx

        graph = getattr(networkx, NAMED[reading.name])()
    if reading.origin == "file":
        ties = read(read_text(folder / Path(reading.name).expanduser(), reading.name), reading)
    else:
        ties = from_networkx.read(graph, reading)

    groups = groups_of(ties, folder)
    if len(ties.people) < 2:
        people = counted(len(ties.people), "person", "people")
        raise reading.error(1, f"it has {people}, and gossip needs two")
    network = replace(ties.network(), groups=groups)
    _point_out_twins(network.names, "people", reading)
    _point_out_twins(dict.fromkeys(groups), "groups", reading)
    return network, visible("; ".join([network.summary(), *reading.notes]))


def _point_out_twins(names: Iterable[str], what: str, reading: Reading) -> None:
    """Warn of the first two names that differ only in case, punctuation or leading zeros."""
    seen: dict[str, str] = {}
    for name in names:
        twin = seen.setdefault(unicodedata.normalize("NFKC", name).casefold().strip(" .,").lstrip("0"), name)
        if twin != name:
            reading.warn(f"{twin[:40]!r} and {name[:40]!r} are read as two {what}")
            return
