"""From a file or a name, with its options, to a network and a line that says what was read."""

import unicodedata
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..errors import InputError
from .edge_list import read_edge_list
from .families import NAMED
from .graph_formats import format_of, read_graph, ties_of
from .lines import Table, read_text
from .matrix import read_matrix
from .network import Network, counted
from .ties import Options, Ties

_HEADINGS = {"person", "name", "id", "node", "member", "vertex", "label", "individual", "who"}


def read_file(folder: Path, name: str, options: Options) -> tuple[Network, str]:
    text = read_text(folder / Path(name).expanduser(), name)
    if format := format_of(text):
        return _finish(read_graph(text, format, name, options), folder, name, options)
    table = Table(text, name)
    ties = read_matrix(table, options) or read_edge_list(table, options)
    if table.title:
        ties.notes.append("the first line is a title")
    return _finish(ties, folder, name, options)


def read_named(folder: Path, name: str, options: Options) -> tuple[Network, str]:
    import networkx

    return _finish(ties_of(getattr(networkx, NAMED[name])(), name, options), folder, name, options)


def _finish(ties: Ties, folder: Path, name: str, options: Options) -> tuple[Network, str]:
    groups = _groups(ties, folder, name, options.groups) if options.groups else {}
    if len(ties.people) < 2:
        raise InputError(
            f"{name}:1: it has {counted(len(ties.people), 'person', 'people')}, and gossip needs two"
        )
    source, target = np.array(ties.ends, int).reshape(-1, 2).T
    weight = np.array(ties.weights, float)
    network = Network.of(list(ties.people), source, target, weight, ties.directed)
    if not options.weighted:
        network = Network.of(
            network.names, network.source, network.target, np.ones(len(network.weight)), network.directed
        )
    network = replace(network, groups=tuple(groups[person] for person in ties.people) if groups else ())

    dropped = {"self-tie": (source == target) & (weight > 0), "tie of weight 0": weight == 0}
    notes = [
        f"{counted(int(which.sum()), what, what.replace('tie', 'ties'))} dropped"
        for what, which in dropped.items()
        if which.any()
    ]
    return network, "; ".join([network.summary(), *notes, *ties.notes, *_near_twins(network.names)])


def _near_twins(names: tuple[str, ...]) -> list[str]:
    """A slip of the keyboard makes one person two. The first such pair is pointed out."""
    seen: dict[str, str] = {}
    for name in names:
        twin = seen.setdefault(unicodedata.normalize("NFKC", name).casefold().strip(" .,"), name)
        if twin != name:
            return [f"{twin[:40]!r} and {name[:40]!r} are read as two people"]
    return []


def _groups(ties: Ties, folder: Path, name: str, given: str) -> dict[str, str]:
    """By person. Someone who is only in the groups file joins the network, with no ties."""
    path = folder / Path(given).expanduser()
    if given in ties.attributes:
        groups, where = ties.attributes[given], f"{name}:1"
    elif "." not in given and not path.exists():
        offer = (
            f"its people have {', '.join(ties.attributes)}"
            if ties.attributes
            else "give a file of person and group"
        )
        raise InputError(f"{name}: groups is {given!r}, which is no attribute and no file; {offer}")
    else:
        table = Table(read_text(path, given), given)
        groups, where = _read_groups(table, ties), f"{given}:{table.numbers[-1]}"
    if missing := [person for person in ties.people if not groups.get(person)]:
        others = f" and {len(missing) - 1:,} more" * (len(missing) > 1)
        raise InputError(f"{where}: no group is given for {missing[0][:60]!r}{others}, of {name}; add it")
    return groups


def _read_groups(table: Table, ties: Ties) -> dict[str, str]:
    rows = list(table.rows())
    first = rows[0][1]
    if first[0] == "" or len(first) == table.width - 1 == 2:  # an index column
        rows = [(number, row[-2:] if len(row) <= 3 else row) for number, row in rows]
        first = rows[0][1]
    lone_group = sum(row[-1] == first[-1] for _, row in rows) == 1
    is_header = first[0] not in ties.people and (first[0].casefold() in _HEADINGS or lone_group)
    groups: dict[str, str] = {}
    for number, row in rows[is_header:]:
        if len(row) != 2 or not all(row):
            raise table.error(number, "a line of a groups file has two cells: a person and a group")
        if groups.setdefault(row[0], row[1]) != row[1]:
            raise table.error(number, f"{row[0][:60]!r} is in two groups")
        ties.person(row[0], f"{table.name}:{number}")
    return groups
