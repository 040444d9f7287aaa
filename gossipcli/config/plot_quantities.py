"""What a layer of a plot shows: the columns that it names, expressions of them, and what `find` found."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from ..expressions import Expression
from ..parsing.nodes import Node
from .find import FindSweep
from .plot_keys import KINDS, column_name
from .sweep import Sweep


class Scan(NamedTuple):
    """What a plot must know of a sweep's `find`."""

    vary: str
    goal: str  # first, last, each, max or min
    expression: str
    ends: tuple[float, float]  # the least and the greatest value that was scanned

    def is_axis_of(self, layer: Mapping[str, Any]) -> bool:
        """Whether a line or region has the value found on an axis, and so draws a boundary."""
        return layer["kind"] in ("line", "region") and (self.vary == layer["x"] or [self.vary] == layer["y"])


def scan_of(sweep: Sweep) -> Scan | None:
    """The scan of a sweep that has `find`, or None."""
    if not isinstance(sweep, FindSweep):
        return None
    search = sweep.search
    return Scan(search.vary, search.goal, search.expression.text, (search.scan[0], search.scan[-1]))


def own_names(*sweeps: Sweep) -> list[str]:
    """The columns that the user has named: these sweeps' variables and derived columns."""
    written = (sweep.scanned if isinstance(sweep, FindSweep) else sweep for sweep in sweeps)
    return [name for sweep in written for name in (*sweep.variables, *sweep.derive)]


def columns_named(layer: Mapping[str, Any], scan: Scan | None = None) -> dict[str, list[str]]:
    """By key, the columns and expressions that a layer draws. A line ignores its panel's z and mask."""
    kind = KINDS[layer["kind"]]
    has_z = kind.fills and not (scan and scan.is_axis_of(layer))
    keys = (
        *kind.keys,
        *("z", "mask") * has_z,
        "color",
        "style",
        "error",
        "where",
        "above",
        "average",
        "facet",
    )
    given = {key: [layer[key]] if isinstance(layer.get(key), str) else layer.get(key, []) for key in keys}
    return {
        key: [
            name for name in names if isinstance(name, str) and (key != "at" or name not in ("inf", "-inf"))
        ]
        for key, names in given.items()
    }


def is_expression(text: str) -> bool:
    """Whether a text that names no column could be an expression. A single word is a misspelt name."""
    return not re.fullmatch(r"[\w\u0307]*", text)


class Quantity(NamedTuple):
    """An expression on an axis. Its names may be written in any way that a plot allows for columns."""

    expression: Expression
    sources: dict[str, str]  # the column that each of its names stands for
    is_condition: bool

    @classmethod
    def read(cls, given: Node | str, key: str, types: Mapping[str, type]) -> "Quantity":
        expression = Expression.parse(given, key)
        if not expression.names:
            raise expression.error("it uses no column; for a fixed value, use kind: hline or vline")
        sources = {name: name if name in types else column_name(name) for name in expression.names}
        as_written = {name: types[column] for name, column in sources.items() if column in types}
        return cls(expression, sources, expression.check({**types, **as_written}) is bool)
