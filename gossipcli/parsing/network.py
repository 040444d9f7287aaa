"""The values of `network`: a family, a named network, a file or a graph, each with its options and label."""

import re
from collections.abc import Iterable
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path, PurePath
from typing import Any

from ..errors import suggest
from ..networks import known
from ..networks.families import ALIASES, FAMILIES, NAMED
from ..networks.network import Network
from ..networks.options import SHAPES, GroupsFile, Options, Reading
from .domains import Choice, Domain, Schema, Switch, Text, closed, one_or_more
from .nodes import Names, Node, quoted

FOLDER: ContextVar[Path] = ContextVar("the config's folder", default=Path())
STORED: ContextVar[bool] = ContextVar("whether the config comes from a result", default=False)
_SPELLINGS = {**dict.fromkeys([*FAMILIES, *NAMED], ()), "karate": ("karate_club",)}
_NEVER_FILES = Names("network", _SPELLINGS)
_NETWORKS = Names("network", _SPELLINGS | ALIASES)
_ORIGINS = ("file", "name", "graph")
_SWITCHES = ("weighted", "directed")
_TELLING = ("source", "target", "missing", "split")  # a label names these only to tell networks apart
_SHAPE = Choice("shape", SHAPES)


@dataclass(frozen=True)
class Source:
    """One value of `network`. For a family, whose size is the parameter N, `people` is 0."""

    key: str  # a family's name, or the hash of what was read
    label: str
    people: int = 0
    has_groups: bool = False
    spec: dict[str, Any] = field(default_factory=dict, compare=False)
    note: str = field(default="", compare=False)  # what was read

    def __str__(self) -> str:
        """The cell of the column `network`."""
        return self.label

    def plain(self) -> object:
        return self.spec | {"sha256": self.key} if self.people else self.key

    def labelled(self, label: str) -> "Source":
        return replace(self, label=label, spec=self.spec | {"label": label})


class NetworkDomain(Text):
    @lru_cache(maxsize=64)  # noqa: B019 - sweeps that share a node read its file once
    def item(self, node: Node, name: str) -> Source:
        given = _fields(node.by_labels(), name)
        spec = {key: _option(value, key) for key, value in given.items()}
        if spec.get("name") in FAMILIES:
            if len(spec) > 1:
                raise node.error(
                    f"{spec['name']} takes no options here; N, degree and rewiring are parameters"
                )
            return Source(key=spec["name"], label=spec["name"])

        key, note = spec.pop("sha256", None), ""
        graph = given["graph"].thing if "graph" in given else None
        # Only where there is nothing to read may a hash stand for the network.
        unreadable = STORED.get() or ("graph" in given and graph is None)
        if not (unreadable and key and " " not in key and known.has(key)):
            network, note = _read(node, spec, graph)
            if key not in (None, network.digest):
                raise node.error(
                    "the network is no longer the one with this sha256; remove that to use it as it is"
                )
            key = network.digest
            known.remember(key, network)

        network, spec = known.recall(key), _without_folders(spec)
        return Source(key, _label(spec), len(network.names), bool(network.groups), spec, note)

    def allowed(self) -> str:
        return f"{', '.join([*FAMILIES, *NAMED])}, or a file"

    def schema(self) -> Schema:
        text = Domain().schema()
        options = dict.fromkeys([*_ORIGINS, "sha256", "label", *Options._fields], text)
        options |= {key: {"type": "boolean"} for key in _SWITCHES}
        options["target"] = one_or_more(text)
        options["missing"] = {"anyOf": [text, {"type": "array", "items": text}]}
        options["groups"] = {"anyOf": [text, closed(dict.fromkeys(GroupsFile._fields, text), "file")]}
        options["shape"] = _SHAPE.schema()
        return {"anyOf": [{"type": "string"}, closed(options)]}


def _fields(node: Node, name: str) -> dict[str, Node]:
    if node.thing is not None:
        return {"graph": node}
    if not isinstance(node.value, tuple):
        text = node.text(name)
        is_name = _NEVER_FILES.get(text) or (_NETWORKS.get(text) and not (_folder(node) / text).is_file())
        return {"name" if is_name else "file": node}
    given = node.fields(name, *_ORIGINS, "sha256", "label", *Options._fields)
    if len(given.keys() & set(_ORIGINS)) != 1:
        raise node.error(f"{name} needs either file or name, or from Python a graph")
    return given


def _folder(node: Node) -> Path:
    """Where a path starts: the config's folder or, for a flag, the working directory."""
    return Path() if node.where.startswith("--") else FOLDER.get()


def _option(node: Node, key: str) -> Any:
    if key in _SWITCHES:
        return Switch().item(node, key)
    if key == "name":
        return _NETWORKS.find(node)
    if key == "shape":
        return _SHAPE.item(node, key)
    if key == "graph" and node.thing is not None:
        return str(getattr(node.thing, "name", "")) or "graph"
    if key == "target" and isinstance(node.value, list):
        return [item.text(key) for item in node.items(key)]
    if key == "missing":
        cells = [] if node.value == [] else node.items(key)
        return [cell.text("a cell of missing (put the word null in quotes)").strip() for cell in cells]
    if key == "groups" and isinstance(node.value, tuple):
        parts = {part: value.text(part) for part, value in node.fields(key, *GroupsFile._fields).items()}
        if "file" not in parts:
            raise node.error("groups needs a file, as in {file: people.csv, person: id, group: ward}")
        return parts
    if key == "label" and not node.text(key).strip():
        raise node.error("label is empty; give it a value or remove it")
    return node.text(key)


def _read(node: Node, spec: dict[str, Any], graph: Any) -> tuple[Network, str]:
    from ..networks.reading import read_network

    options = Options(**{key: value for key, value in spec.items() if key in Options._fields})
    if isinstance(spec.get("target"), list):
        options = options._replace(target=tuple(spec["target"]))
    if "missing" in spec:
        options = options._replace(missing=tuple(spec["missing"]))
    if isinstance(spec.get("groups"), dict):
        options = options._replace(groups=GroupsFile(**spec["groups"]))

    folder = _folder(node)
    origin = next(key for key in _ORIGINS if key in spec)
    if origin == "file":
        _refuse_missing(node, folder, spec["file"])
    if origin == "graph" and not hasattr(graph, "is_directed"):
        raise node.error(
            "graph needs a networkx graph, from Python; a result holds its graph, for `gossip rerun`"
        )
    return read_network(Reading(spec[origin], options, origin), folder, graph)


def _refuse_missing(node: Node, folder: Path, name: str) -> None:
    if re.match(r"\w\w+://", name):
        raise node.error("a network is read from a file, never from an address; download it first")
    try:
        found = (folder / Path(name).expanduser()).exists()
    except (OSError, RuntimeError, ValueError):
        found = False
    if not found:
        advice = "a path starts from the config's folder" if folder != Path() else "check the path"
        advice = (
            advice if "." in name or "/" in name else suggest(name, [*FAMILIES, *NAMED], _NETWORKS.proper)
        )
        raise node.error(f"there is no network or file {quoted(name)}; {advice}")


def _without_folders(spec: dict[str, Any]) -> dict[str, Any]:
    """The spec with paths outside the config's folder cut down to file names, for a result's header."""

    def shortened(path: str | dict[str, Any]) -> object:
        if isinstance(path, dict):
            return _without_folders(path)
        outside = re.match(r"[\\/~]|\.\.|\w:", path)
        return re.split(r"[\\/]", path)[-1] if outside else path

    return {key: shortened(value) if key in ("file", "groups") else value for key, value in spec.items()}


def _label(spec: dict[str, Any], more: Iterable[str] = ()) -> str:
    """A network's label: its own, or its origin and options. `more` are options to name as well."""
    if "label" in spec:
        return str(spec["label"])
    details = ["unweighted"] if spec.get("weighted") is False else []
    if spec.get("directed"):
        details.append("directed")
    if isinstance(groups := spec.get("groups"), dict):
        column = groups.get("group", "")
        details.append(f"by {PurePath(groups['file']).stem} {column}".rstrip())
    elif groups:
        details.append(f"by {PurePath(groups).stem}")
    for key in ("weight", "layer", *more):
        if key in spec:
            value = spec[key]
            value = ", ".join(value) or "[]" if isinstance(value, list) else value
            details.append(f"{key} {value!r}" if key == "split" else f"{key} {value}")
    origin = next(str(spec[key]) for key in _ORIGINS if key in spec)
    return f"{origin} ({'; '.join(details)})" if details else origin


def told_apart(sources: Iterable[Source]) -> dict[Source, Source]:
    """New labels for different networks that share one: by their options, or else by their order."""
    by_label: dict[str, list[Source]] = {}
    for source in dict.fromkeys(sources):
        by_label.setdefault(source.label, []).append(source)

    taken, renamed = set(by_label), {}
    for label, namesakes in by_label.items():
        read = [source for source in namesakes if source.people] if len(namesakes) > 1 else []
        differing = [key for key in _TELLING if len({str(s.spec.get(key)) for s in read}) > 1]
        labels = [_label(source.spec, differing) for source in read]
        number = 0
        for source, new in zip(read, labels, strict=True):
            while new in taken or labels.count(new) > 1:
                number += 1
                new = f"{label} ({number})"
            taken.add(new)
            renamed[source] = source.labelled(new)
    return renamed
