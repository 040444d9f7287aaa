"""The values of the parameters beyond the paper: networks, groups, third-order norms and a quorum."""

import math
import re
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path, PurePath
from typing import Any

import numpy as np

from ..errors import InputError, suggest
from ..networks import known
from ..networks.families import FAMILIES, NAMED
from ..networks.ties import Options
from ..theories.rules import RULE_NAMES
from .domains import Domain, Number, Schema, closed
from .looks import read_switch
from .nodes import Names, Node, quoted
from .numbers import read_number
from .values import Range, Values

FOLDER: ContextVar[Path] = ContextVar("the config's folder", default=Path())
MOST_GROUPS = 500
_NETWORKS = Names("network", {**dict.fromkeys([*FAMILIES, *NAMED], ()), "karate": ("karate_club",)})
_SWITCHES = ("weighted", "directed")


@dataclass(frozen=True)
class Source:
    """One value of `network`. A family has no people until it has an N."""

    key: str  # a family's name, or the hash of what was read
    label: str
    people: int = 0
    has_groups: bool = False
    spec: dict[str, Any] = field(default_factory=dict, compare=False)
    note: str = field(default="", compare=False)  # what was read

    def plain(self) -> object:
        return self.spec | {"sha256": self.key} if self.people else self.key


class NetworkDomain(Domain):
    type = str

    @lru_cache(maxsize=64)  # noqa: B019 - sweeps that share a node read its file once
    def item(self, node: Node, name: str) -> Source:
        node = node.by_labels()
        if isinstance(node.value, tuple):
            given = node.fields(name, "file", "name", "sha256", *Options._fields)
        else:
            given = {"name" if _NETWORKS.get(node.text(name)) else "file": node}
        if ("file" in given) == ("name" in given):
            raise node.error(f"{name} needs either file or name")
        spec = {
            key: (read_switch if key in _SWITCHES else Node.text)(value, key) for key, value in given.items()
        }
        if "name" in spec:
            spec["name"] = _NETWORKS.find(given["name"])
        if spec.get("name") in FAMILIES:
            if len(spec) > 1:
                raise node.error(
                    f"{spec['name']} takes no options here; N, degree and rewiring are parameters"
                )
            return Source(key=str(spec["name"]), label=str(spec["name"]))
        return self._read(node, spec)

    def _read(self, node: Node, spec: dict[str, Any]) -> Source:
        key, note = spec.pop("sha256", None), ""
        options = Options(**{k: v for k, v in spec.items() if k in Options._fields})
        if key is None or " " in key or not known.has(key):
            from ..networks.reading import read_file, read_named

            folder = Path() if node.where.startswith("--") else FOLDER.get()
            if "file" in spec:
                _refuse_missing(node, folder, spec["file"])
            network, note = (read_file if "file" in spec else read_named)(
                folder, spec.get("file") or spec["name"], options
            )
            if key not in (None, network.digest):
                raise node.error(
                    "the network is no longer the one with this sha256; remove that to use it as it is"
                )
            known.remember(key := network.digest, network)

        spec = {k: _without_folders(v) if k in ("file", "groups") else v for k, v in spec.items()}
        traits = ["unweighted"] * (not options.weighted) + ["directed"] * bool(options.directed)
        traits += [f"by {PurePath(options.groups).stem}"] if options.groups else []
        traits += [f"weight {options.weight}"] if options.weight else []
        label = (spec.get("file") or spec["name"]) + (f" ({'; '.join(traits)})" if traits else "")
        network = known.recall(key)
        return Source(key, label, len(network.names), bool(network.groups), spec, note)

    def allowed(self) -> str:
        return f"{', '.join([*FAMILIES, *NAMED])}, or a file"

    def schema(self) -> Schema:
        options = {
            key: {"type": "boolean"} if key in _SWITCHES else Domain().schema() for key in Options._fields
        }
        text = {"type": "string"}
        return {"anyOf": [text, closed({"file": text, "name": text, "sha256": text} | options)]}


def _refuse_missing(node: Node, folder: Path, name: str) -> None:
    if re.match(r"\w\w+://", name):
        raise node.error("a network is read from a file, never from an address; download it first")
    try:
        found = (folder / Path(name).expanduser()).exists()
    except (OSError, RuntimeError, ValueError):
        found = False
    if not found:
        advice = "a path starts from the config's folder" if folder != Path() else "check the path"
        advice = advice if "." in name or "/" in name else suggest(name, [*FAMILIES, *NAMED])
        raise node.error(f"there is no network or file {quoted(name)}; {advice}")


def _without_folders(path: str) -> str:
    """A result says nothing about the folders outside the config's own."""
    outside = re.match(r"[\\/~]|\.\.|\w:", path)
    return re.split(r"[\\/]", path)[-1] if outside else path


class Groups(Domain):
    """A number of equal groups, or their sizes in percent."""

    type = str
    _count = Number("a number of groups", 1, MOST_GROUPS, whole=True)

    def read(self, node: Node, name: str) -> Values:
        values = super().read(node, name)
        words = (
            map(str, item.at(np.arange(item.size))) if isinstance(item, Range) else [item]
            for item in values.items
        )
        return replace(values, items=tuple(word for some in words for word in some))

    def item(self, node: Node, name: str) -> str | Range:
        if isinstance(node.value, tuple) or "/" not in node.text(name):
            count = self._count.item(node, name)
            if isinstance(count, Range) and count.size > MOST_GROUPS:
                raise node.error(f"the range of {name} is past the limit of {MOST_GROUPS} values")
            return count if isinstance(count, Range) else str(count)
        parts = node.text(name).split("/")
        sizes = [float(read_number(Node(part, node.where), name)) for part in parts[:MOST_GROUPS]]
        if min(sizes) <= 0 or abs(sum(sizes) - 100) > 1e-7:
            raise node.error(
                f"{name} is {quoted(node.text(name))}, but sizes are percentages above 0 that sum to 100"
            )
        return "/".join(f"{size:.12g}" for size in sizes)

    def allowed(self) -> str:
        return f"1 to {MOST_GROUPS}, or percentages such as 80/20"

    def schema(self) -> Schema:
        return self._count.schema()


class Letters(Domain):
    """One of the words in `every`, or `all` for each of them."""

    type = str

    def __init__(self, every: tuple[str, ...], order: str) -> None:
        self.every, self.order = every, order
        self.names = {name.upper(): rule for rule, name in RULE_NAMES.items() if rule in every}

    def read(self, node: Node, name: str) -> Values:
        values = super().read(node, name)
        return replace(
            values, items=tuple(w for item in values.items for w in (self.every if item == "ALL" else [item]))
        )

    def item(self, node: Node, name: str) -> str:
        word = re.sub(r"[\s_-]", "", node.text(name).upper())
        if word not in (*self.every, *self.names, "ALL"):
            raise node.error(f"{name} is {quoted(node.text(name))}, but needs {self.allowed()}")
        return self.names.get(word, word)

    def allowed(self) -> str:
        return f"{self.every[0][0]} or {self.every[-1][0]} for each of {self.order}; or all"

    def schema(self) -> Schema:
        return {"type": "string"}


@dataclass(frozen=True)
class Quorum(Number):
    """`none` is held as NaN, and is an empty cell."""

    def item(self, node: Node, name: str) -> Any:
        if isinstance(node.value, str) and node.value.strip().lower() == "none":
            return math.nan
        try:
            return super().item(node, name)
        except InputError as error:
            raise InputError(f"{error}; for no quorum, write none") from None

    def allowed(self) -> str:
        return f"{super().allowed()}, or none"

    def schema(self) -> Schema:
        return {"anyOf": [super().schema(), {"const": "none"}]}
