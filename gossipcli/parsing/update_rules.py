"""Opinion-update rules, as `hearing` gives them. Each argument becomes a parameter, `hearing_NAME`."""

from contextvars import ContextVar
from dataclasses import replace
from types import FunctionType

from ..custom import known
from ..custom.rule import Rule
from ..errors import suggest
from .domains import Schema, Text
from .network import STORED
from .nodes import Entry, Names, Node, quoted
from .values import Values

DRAWING = ContextVar("drawing", default=False)  # nothing is computed, so a recorded rule will do
_OWN_KEYS = ("name", "sha256")
_SWITCH = dict.fromkeys(("false", "no", "off"), "0") | dict.fromkeys(("true", "yes", "on"), "1")


class UpdateRules(Text):
    def read(self, node: Node, name: str) -> Values:
        return Values(rules_in(node), node.where)

    def allowed(self) -> str:
        return "the name of a function marked with @gossipcli.hearing"

    def schema(self) -> Schema:
        return {"anyOf": [{"type": "string"}, {"type": "object", "required": ["name"]}]}


def _fields(node: Node) -> dict[str, Node]:
    if not isinstance(node.value, tuple):
        return {"name": node}
    fields = {entry.key.text("a key of hearing").lower(): entry.value for entry in node.value}
    if "name" not in fields:
        raise node.error("hearing needs the rule's name, as in {name: wary, distrust: 0.5}")
    return fields


def rules_in(node: Node) -> tuple[Rule, ...]:
    found = []
    for item in node.items("hearing"):
        fields = _fields(item)
        if item is not node and fields.keys() - set(_OWN_KEYS):
            raise item.error("to give several rules each its own arguments, put each under `cases:`")
        sha256 = fields["sha256"].text("sha256") if "sha256" in fields else None
        found += [_rule(name, sha256) for name in fields["name"].items("hearing")]
    return tuple(found)


def _rule(node: Node, sha256: str | None) -> Rule:
    """The rule of this name. A stored result gets the rule that it recorded, whatever else has the name."""
    if STORED.get() and sha256 and sha256 in known.recorded():
        return known.recorded()[sha256]
    name = node.text("hearing")
    function = node.thing if isinstance(node.thing, FunctionType) else known.marked().get(name)
    if function:
        rule = known.use(function)
        if sha256 not in (None, rule.sha256):
            raise node.error(f"the rule {name} is not the one that this config was made with; remove sha256")
        return rule
    for rule in known.recorded().values() if DRAWING.get() else ():
        if rule.name == name and sha256 in (None, rule.sha256):
            return rule
    advice = "name its file with --rules FILE or, in Python, mark it with @gossipcli.hearing"
    raise node.error(
        f"unknown rule {quoted(name)}; {suggest(name, known.marked()) if known.marked() else advice}"
    )


def arguments_in(node: Node) -> dict[str, Entry]:
    """The arguments that a `hearing` node gives its rules, by the names of their columns."""
    if not isinstance(node.value, tuple):
        return {}
    rules = rules_in(node)
    arguments = (name.lower() for rule in rules for name in rule.defaults)
    switches = {name.lower() for rule in rules for name in rule.switches}
    given = node.mapping("hearing", Names("argument", dict.fromkeys([*_OWN_KEYS, *arguments], ())))
    return {
        f"hearing_{name}": entry._replace(value=_as_numbers(entry.value)) if name in switches else entry
        for name, entry in given.items()
        if name not in _OWN_KEYS
    }


def _as_numbers(node: Node) -> Node:
    """The node with false and true as 0 and 1, since every argument's column holds numbers."""
    if isinstance(node.value, list):
        return replace(node, value=list(map(_as_numbers, node.value)))
    if isinstance(node.value, str):
        return replace(node, value=_SWITCH.get(node.value.lower(), node.value))
    return node
