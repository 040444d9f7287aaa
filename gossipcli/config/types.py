"""`types`, as a config gives it. Each trait becomes a parameter of its own, such as `slander_liar`."""

import re

from ..model.strategies import TypeNames
from ..parsing.domains import Domain, Schema
from ..parsing.nodes import Entry, Names, Node, quoted
from ..parsing.values import Values
from ..solvers.traits import DEFAULTS, MOST_TYPES, says_what_it_is

TRAITS = ("norm", "judge", "act", *DEFAULTS, "circle", "noise", "beta")
_TRAIT_NAMES = Names("trait", dict.fromkeys(TRAITS, ()) | {"noise": ("μ+ν",), "beta": ("β",)})
_NAME = r"[^\W\d_]\w{0,29}"
# Each would repeat a column, or a word that has another meaning in one.
_TAKEN = ("p", "q", "in", "out", "cost", "mean", "after", "none", "mixture", "grid", "both", "all")


class JoinedNames(str):
    """With commas between them."""

    def plain(self) -> object:
        return {name: {} for name in self.split(",")}


class Types(Domain):
    type = str

    def read(self, node: Node, name: str) -> Values:
        return Values((JoinedNames(",".join(cast_in(node).names)),), node.where)

    def allowed(self) -> str:
        return f"2 to {MOST_TYPES} names with their traits, or norms and rules such as SJ,SS,ALLD"

    def schema(self) -> Schema:
        return {"type": ["string", "object"]}


def _entries(node: Node) -> tuple[Entry, ...]:
    if isinstance(node.value, tuple):
        return node.value
    words = node.items("types")
    if isinstance(node.value, str):
        words = [Node(word, node.where) for word in re.split(r"[\s,]+", node.value.strip())]
    for word in words:
        if not isinstance(word.value, str):
            raise word.error(
                "types is one list of norms and rules, or a mapping from names to traits; "
                "to compare several lists, use `sweeps:`"
            )
        if not says_what_it_is(word.value):
            raise word.error(
                f"the type {quoted(word.value)} is no norm and no action rule; "
                "to name a type yourself, give its traits, as in types: {stern: {norm: SJ}, liar: {boast: 1}}"
            )
    return tuple(Entry(word, Node((), word.where)) for word in words)


def cast_in(node: Node) -> TypeNames:
    found: dict[str, Entry] = {}
    for entry in _entries(node):
        name = entry.key.text("a type's name")
        if not re.fullmatch(_NAME, name):
            raise entry.key.error(
                f"the type {quoted(name)} cannot be part of a column's name; "
                "use a letter, and then up to 29 letters, digits and _"
            )
        if name.lower() in _TAKEN:
            raise entry.key.error(f"a type named {name} would repeat a column, or a word in one; rename it")
        if earlier := found.get(name.lower()):
            raise entry.key.error(
                f"the type {name} is given twice, here and at {earlier.key.where}; rename one"
            )
        found[name.lower()] = entry
    if not 2 <= len(found) <= MOST_TYPES:
        raise node.error(f"types has {len(found)}, but needs 2 to {MOST_TYPES}")
    return TypeNames(tuple(str(entry.key.value) for entry in found.values()))


def traits_in(node: Node) -> dict[str, Entry]:
    """By the name of each one's column."""
    found = {}
    for name, traits, _ in _entries(node):
        if traits.value is not None:
            for trait, entry in traits.mapping(f"the type {name.value}", _TRAIT_NAMES).items():
                found[f"{trait}_{str(name.value).lower()}"] = entry
    return found
