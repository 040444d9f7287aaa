"""The names that a config adds to a table: its `variables`, and the columns under `derive`."""

import keyword
import re
from math import inf
from typing import TYPE_CHECKING

from ..parsing.domains import Number
from ..parsing.nodes import Entry, Node, quoted
from ..spec.part import Parameter, Presence
from ..spec.points import Points
from .parameters import PARAMETERS

if TYPE_CHECKING:
    from ..expressions import Expression

# A variable is swept like a parameter. Its key has this prefix, so that no model or solver can mistake it.
PREFIX = "variable:"
VARIABLE = Parameter("", Number("a variable", -inf, inf), presence=Presence.IF_IMPLIED)
QUESTION = "find:"  # the key of the column that the points of a search have
OWN_NAME = r"[^\W\d_]\w{0,59}"
MOST_NAMES = 100


def key_of(variable: str) -> str:
    """A variable's key in a sweep's `params`, and among the columns of its points."""
    return PREFIX + variable


def name_of(key: str) -> str:
    """The name of a variable or parameter, as configs and tables have it."""
    return key.removeprefix(PREFIX)


def is_variable(key: str) -> bool:
    return key.startswith(PREFIX)


def without_variables(points: Points) -> Points:
    """The points as they would be if their values had been typed, which is how solvers get them.

    The points of a search keep their variables, since it computes the tied parameters again.
    """
    if QUESTION in points:
        return points
    variables = list(filter(is_variable, points.columns))
    return points.but(**dict.fromkeys(variables)) if variables else points


def read_variables(node: Node) -> dict[str, Entry]:
    return {key_of(name): entry for name, entry in _named(node, "variables").items()}


def read_derive(node: Node) -> dict[str, "Expression"]:
    from ..expressions import Expression

    return {name: Expression.parse(entry.value, name) for name, entry in _named(node, "derive").items()}


def _named(node: Node, what: str) -> dict[str, Entry]:
    """A mapping's entries. Its keys are the user's own names, which expressions must be able to read."""
    from ..expressions.syntax import CONSTANTS, FUNCTIONS

    if len(node.entries(what)) > MOST_NAMES:
        raise node.error(f"{what} is past the limit of {MOST_NAMES} names")

    def checked(key: Node) -> str:
        name = key.text(f"a name under {what}")
        if not (re.fullmatch(OWN_NAME, name) and name.isidentifier()):
            hint = "use a letter, and then up to 59 letters, digits and _"
            if name.count(")") > name.count("("):
                hint = "inside { }, put an expression that has a comma in quotes"
            raise key.error(f"{quoted(name)} cannot be a name under {what}; {hint}")
        if keyword.iskeyword(name) or name in FUNCTIONS or name.lower() in CONSTANTS:
            raise key.error(f"{name} is a reserved word in expressions; rename it")
        if name in PARAMETERS:
            raise key.error(f"{name} is a parameter; put it under `params:`, or rename it")
        return name

    return node.by_name(what, checked)
