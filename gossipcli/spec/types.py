"""The types of individual: reading their names from a config, and what a name such as SJ or ALLD implies."""

import re
from math import nan
from typing import Any

from ..model.norms import NORM_ALIASES, NORMS
from ..model.strategies import TypeNames
from ..parsing.domains import Domain, Schema
from ..parsing.nodes import Entry, Names, Node, quoted
from ..parsing.values import Values
from .game import NORM_ENTRIES, TOWARDS_THE_GOOD, entries_of, letters_of
from .norms import ACTION_RULE_NAMES, ACTION_RULES, DISC, NORM_CODES

MOST_TYPES = 12
_NAME = r"[^\W\d_]\w{0,29}"
# Each would repeat a column, or a word that has another meaning in one.
_TAKEN = ("p", "q", "in", "out", "cost", "mean", "after", "none", "mixture", "grid", "both", "all")
_IN_LETTERS = {"norm_p": nan, "norm_q": nan, **TOWARDS_THE_GOOD}  # the entries of a norm that `judge` holds
FULL_NAMES = {norm.full_name.upper().replace(" ", ""): name for name, norm in NORMS.items()}
_ALIASES = Names("norm", NORM_ALIASES)
_ACTION_RULES = {rule: rule for rule in ACTION_RULES} | {
    name.upper(): rule for rule, name in ACTION_RULE_NAMES.items()
}


class Types(Domain):
    """The names under `types`. Each of their traits becomes a parameter, such as `slander_liar`."""

    type = str

    def read(self, node: Node, name: str) -> Values:
        return Values((names_in(node),), node.where)

    def allowed(self) -> str:
        return f"2 to {MOST_TYPES} names with their traits, or norms and rules such as SJ,SS,ALLD"

    def schema(self) -> Schema:
        return {"type": ["string", "object"]}


def entries_in(node: Node) -> tuple[Entry, ...]:
    """Each type's name with its traits. A plain list of norms and action rules gives no traits."""
    if isinstance(node.value, tuple):
        return node.value
    words = node.items("types")
    if isinstance(node.value, str):
        words = [Node(word, node.where) for word in re.split(r"[\s,]+", node.value.strip())]
    words = list(map(_without_alias, words))
    for word in words:
        if not isinstance(word.value, str):
            raise word.error(
                "types is one list of norms and rules, or a mapping from names to traits; "
                "to compare several lists, use `sweeps:`"
            )
        if not says_what_it_is(word.value):
            raise word.error(
                f"the type {quoted(word.value)} is neither a norm nor an action rule; "
                "to name a type yourself, give its traits, as in types: {stern: {norm: SJ}, liar: {boast: 1}}"
            )
    return tuple(Entry(word, Node((), word.where)) for word in words)


def _without_alias(word: Node) -> Node:
    """In a plain list of types, IS stands for SC. In a mapping it stays the name of the user's own type."""
    if isinstance(word.value, str) and not says_what_it_is(word.value) and (norm := _ALIASES.get(word.value)):
        return Node(norm, word.where)
    return word


def names_in(node: Node) -> TypeNames:
    found: dict[str, Entry] = {}
    for entry in entries_in(node):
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


def _norm_named(name: str) -> str | None:
    """The norm with this short or full name, in any case. A type's name has _ or nothing for a space."""
    return name.upper() if name.upper() in NORM_CODES else FULL_NAMES.get(name.upper().replace("_", ""))


def says_what_it_is(name: str) -> bool:
    """Whether a type's name is that of a norm or of an action rule, as SJ and ALLD are."""
    return _norm_named(name) is not None or name.upper() in _ACTION_RULES


def implied_by(name: str, traits: dict[str, Any]) -> dict[str, Any]:
    """A type's traits, together with the values of other parameters that they and its name imply."""
    own: dict[str, Any] = {}
    norm = traits.get("norm", _norm_named(name))
    if "judge" in traits:
        own = {"norm": "custom", **_IN_LETTERS, "act": DISC}
    elif {"norm_p", "norm_q"} <= traits.keys():
        own = {"norm": "custom", "act": DISC, **(TOWARDS_THE_GOOD if norm else {})}
    elif "norm" not in traits and norm and traits.keys() & set(NORM_ENTRIES):  # as in SJ: {norm_gd: 0.1}
        own = {"norm": "custom", **entries_of(norm), "act": DISC}
    elif norm is not None:
        own = {"norm": norm, **_IN_LETTERS, **letters_of(norm)}
    if name.upper() in _ACTION_RULES and name.upper() != "DISC":  # DISC follows the norm's own action rule
        own["act"] = _ACTION_RULES[name.upper()]
    if "beta" in traits:
        own |= {"beta_in": None, "beta_out": None}
    return own | traits
