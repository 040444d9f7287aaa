"""A config as a tree of text that remembers where each piece was typed."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from types import FunctionType
from typing import Any, NamedTuple

from ..errors import InputError, suggest
from ..labels import labels_of, members_of, plain_form
from ..model.gossip import Gossip
from ..model.norms import Game

DEEPEST = 20
MOST_VALUES = 500_000  # as many as the largest config could spell out
_ESCAPES = "[\x00-\x09\x0b-\x1f\x85\u2028\u2029]"


class Entry(NamedTuple):
    key: "Node"
    value: "Node"
    merged: tuple[int, ...] = ()  # the way in through each `<<`; of two like keys, the lesser wins


@dataclass(frozen=True, eq=False)
class Node:
    """Text, a list of nodes, a mapping (a tuple of entries), or None where nothing was typed."""

    value: str | list["Node"] | tuple[Entry, ...] | None
    where: str
    hint: str = ""  # a likely cause of any error here
    caution: str = ""  # a warning, for a list that turns out to be a parameter's values
    labels: tuple[str, ...] = ()  # of a list's members, as a pandas Series has them
    thing: Any = None  # from Python, an object that no text can stand for, such as a graph

    def error(self, message: str) -> InputError:
        return InputError(f"{self.where}: {message}{self.hint}")

    def text(self, what: str) -> str:
        if isinstance(self.value, str):
            return self.value
        if self.value is None:
            raise self.error(f"{what} is empty; give it a value or remove it")
        raise self.error(f"{what} must be one value, not a list or mapping; put text with brackets in quotes")

    def items(self, what: str) -> list["Node"]:
        """The members of a list, or the node alone."""
        if self.value == []:
            raise self.error(f"{what} is an empty list; give it a value or remove it")
        return self.value if isinstance(self.value, list) else [self]

    def by_labels(self, names: "Names | None" = None) -> "Node":
        """A labelled list as a mapping, unless none of its labels is among these names."""
        if not self.labels or (names and not any(map(names.get, self.labels))):
            return self
        pairs = zip(self.labels, self.items("a list"), strict=True)
        return Node(tuple(Entry(Node(label, self.where), member) for label, member in pairs), self.where)

    def entries(self, what: str) -> tuple[Entry, ...]:
        if isinstance(self.value, tuple):
            return self.value
        if self.labels:
            return self.by_labels().entries(what)
        if self.value is None:
            raise self.error(f"{what} is empty; fill it (indented, on the lines below) or remove it")
        raise self.error(f'{what} must hold "name: value" pairs, with a space after each colon')

    def mapping(self, what: str, names: "Names") -> dict[str, Entry]:
        """The entries under their proper names, in the order typed."""
        return self.by_name(what, names.find)

    def by_name(self, what: str, name_of: Callable[["Node"], str]) -> dict[str, Entry]:
        """The entries under the names that their keys stand for. A typed key overrides one merged by `<<`."""
        found: dict[str, Entry] = {}
        for entry in self.entries(what):
            name = name_of(entry.key)
            earlier = found.get(name)
            if earlier and earlier.merged == entry.merged:
                raise entry.key.error(f"{name} is given twice, here and at {earlier.key.where}; keep one")
            if not earlier or entry.merged < earlier.merged:
                found[name] = entry
        return found

    def fields(self, what: str, *names: str) -> dict[str, "Node"]:
        """The values of a mapping, by key. Any key but these names is refused."""
        known = Names("key", dict.fromkeys(names, ()))
        return {name: entry.value for name, entry in self.mapping(what, known).items()}


class Names:
    """Known names and their other spellings, found whatever their case, spacing and hyphens."""

    def __init__(self, kind: str, spellings: Mapping[str, Iterable[str]]) -> None:
        self.kind = kind
        self.proper = {other: name for name, others in spellings.items() for other in (name, *others)}
        self.folded = {fold(other): name for other, name in self.proper.items()}

    def get(self, word: str) -> str | None:
        return self.proper.get(word.strip()) or self.folded.get(fold(word))

    def find(self, node: Node) -> str:
        word = node.text(f"the {self.kind}")
        if name := self.get(word):
            return name
        if re.search(r"\w[:=]", word):
            raise node.error(
                f'unknown {self.kind} {quoted(word)}; write "name: value", with a colon and a space'
            )
        raise node.error(
            f"unknown {self.kind} {quoted(word)}; {suggest(word, self.proper.values(), self.proper)}"
        )


def fold(word: str) -> str:
    return re.sub(r"[\s_\-‐-―−\u200b\ufeff“”‘’]", "", unicodedata.normalize("NFKC", word).casefold())


def quoted(text: str) -> str:
    """Users' text inside a message: short, and with no control characters."""
    shown = "".join(c if c.isprintable() else repr(c)[1:-1] for c in text[:60])
    return f'"{shown}{"…" * (len(text) > 60)}"'


def lost_backslash(text: str, anywhere: bool = False) -> bool:
    r"""Whether LaTeX such as \tau or \nu has been read as an escape. A line break is fine outside $…$."""
    in_maths = any(re.search(_ESCAPES + "|\n[a-z]", part) for part in text.split("$")[1:-1:2])
    return in_maths or bool(anywhere and re.search(_ESCAPES, text))


def from_python(data: Any, where: str = "config", stored: bool = False) -> Node:
    """The tree of a dict, or of the config `stored` in a result's header. Positions are paths of keys."""
    count = 0

    def convert(data: Any, where: str, depth: int) -> Node:
        nonlocal count
        count += 1
        if depth > DEEPEST or count > MOST_VALUES:
            raise InputError(f"{where}: past the limit of {DEEPEST} levels or {MOST_VALUES:,} values")
        if isinstance(data, str) and not stored and lost_backslash(data):
            raise InputError(f"{where}: Python read a backslash in {quoted(data)} as an escape; write r'…'")
        if data is None or isinstance(data, str | int | float):
            return Node(None if data is None else str(data), where)
        if hasattr(data, "adj") and hasattr(data, "is_directed"):  # networkx
            return Node("a graph", where, thing=data)
        if isinstance(function := getattr(data, "py_func", data), FunctionType):
            return Node(function.__name__, where, thing=function)
        if isinstance(data, Game | Gossip):
            raise InputError(
                f"{where}: a {type(data).__name__} is for the functions of gossipcli.model; "
                "a config takes its parameters by name, as in tau: 0.4"
            )
        data = plain_form(data)
        if isinstance(data, Mapping):
            pairs = ((Node(str(k), f"{where}.{k}"), v) for k, v in data.items())
            return Node(tuple(Entry(key, convert(v, key.where, depth + 1)) for key, v in pairs), where)
        members = members_of(data)
        if members is None:
            return Node(None if data is None else str(data), where)
        return Node([convert(item, where, depth + 1) for item in members], where, labels=labels_of(data))

    return convert(data, where, 0)
