"""The kinds and keys of the `plot` grammar, each declared once."""

import re
from collections.abc import Callable, Collection
from contextvars import ContextVar
from typing import Any, NamedTuple

from ..errors import InputError
from ..parsing.domains import SCALE, Choice, Domain, Number, Schema, one_or_more
from ..parsing.nodes import Node
from ..parsing.numbers import plain, read_number
from ..spec.placement import placing
from .looks import read_cmap, read_colors, read_length, read_switch
from .parameters import NAMES, PARAMETERS


class Kind(NamedTuple):
    meaning: str
    keys: tuple[str, ...] = ()  # the plot keys that it needs
    columns: tuple[str, ...] = ()  # the columns that it needs; any one of them, if separated by |
    canvas: str = "axes"  # what it is drawn on; the layers of a panel must agree in this
    fills: bool = False  # it takes the whole panel, so each setting of the parameters gets its own


_XY, _XYZ = ("x", "y"), ("x", "y", "z")
KINDS = {
    "line": Kind("curves", _XY),
    "points": Kind("markers", _XY),
    "count": Kind("the number of rows", ("x",)),
    "heatmap": Kind("z as colours", _XYZ, fills=True),
    "contour": Kind("levels of z", _XYZ, fills=True),
    "region": Kind(
        "stable intervals, one side of a `find`, or where z (by default `stable`) holds",
        _XY,
        fills=True,
    ),
    "network": Kind(
        "individuals coloured by z, from `positions` or a swept `at`",
        ("z",),
        ("network",),
        "network",
        True,
    ),
    "hline": Kind("horizontal lines", ("at",)),
    "vline": Kind("vertical lines", ("at",)),
    "flow": Kind("the gradient of selection, from `equilibrium`", (), ("df_*",), "simplex", True),
    "basin": Kind(
        "initial conditions outside the basin of ALLD, from `destination`",
        (),
        ("x_*", "f_*", "winner"),
        "simplex",
        True,
    ),
    "rest_points": Kind("rest points: black if stable, grey if neutral", (), ("location",), "simplex", True),
    "path": Kind("trajectories, from `replicator` or `simulate`", (), ("eta|generation",), "simplex"),
    "distribution": Kind(
        "the stationary distribution, from `stationary` with `output: states`",
        ("z",),
        ("probability", "gradient_*"),
        "simplex",
        True,
    ),
    "invasion": Kind(
        "the invasion diagram of up to 12 types, from `fixation`",
        (),
        ("stationary_*",),
        "circle",
        True,
    ),
}
_NAME_COLUMNS = ("member", "group", "groups", "observer", "subject", "network")  # in which 007 is not 7

QUANTITY_KEYS = ("x", "y", "z", "mask", "error")  # these take expressions as well as columns
# While a plot is read: the config's variables and derived columns, which are never taken for an alias.
OWN_NAMES: ContextVar[Collection[str]] = ContextVar("the names that a config adds", default=())


class PlotKey(NamedTuple):
    meaning: str
    read: Callable[[Node, str], Any]
    schema: Schema


def column_name(word: str) -> str:
    """The column that a word stands for, whatever its case. A parameter's alias stands for the parameter."""
    word = word.strip()
    return word if word in OWN_NAMES.get() else NAMES.get(word) or word.lower()


def _column(node: Node, key: str) -> str:
    return column_name(node.text(key))


def _quantity(node: Node, key: str) -> str:
    """A column's name, or else the text as typed, which may be an expression."""
    text = " ".join(node.text(key).split())
    return column_name(text) if re.fullmatch(r"[\w\u0307]*", text) or NAMES.get(text) else text


def _quantities(node: Node, key: str) -> list[str]:
    return [_quantity(item, key) for item in node.items(key)]


def _texts(node: Node, key: str) -> dict[str, str]:
    return {entry.key.text("a file's name"): entry.value.text("its text") for entry in node.entries(key)}


def _columns(node: Node, key: str) -> list[str]:
    return [_column(item, key) for item in node.items(key)]


def _number(node: Node, key: str) -> object:
    return plain(float(read_number(node, key)))


def _limits(node: Node, key: str) -> list[float]:
    ends = [float(Number("a limit", -1e100, 1e100).exact(item, key)) for item in node.items(key)]
    if len(ends) != 2 or ends[0] == ends[1]:
        raise node.error(f"{key} needs two different numbers, as in [0, 1.2]")
    return ends


def _at(node: Node, key: str) -> list[object]:
    def is_column(text: str) -> bool:
        return text[:1].isalpha() and text.lower() not in ("inf", "nan")

    return [(_column if is_column(item.text(key)) else _number)(item, key) for item in node.items(key)]


def _where(node: Node, key: str) -> dict[str, list[object]]:
    def value(item: Node, column: str) -> object:
        domain = PARAMETERS[column].domain if column in PARAMETERS else None
        if column in _NAME_COLUMNS or placing([column]):
            return item.text(column)
        if isinstance(domain, Choice):
            return domain.item(item, column)
        try:
            return _number(item, column)
        except InputError:
            if isinstance(domain, Number):
                raise
            return item.text(column)

    found: dict[str, list[object]] = {}
    for entry in node.entries(key):
        column = _column(entry.key, key)
        if column in found:
            raise entry.key.error(f"{column} is given twice; write one list of values")
        found[column] = [value(item, column) for item in entry.value.items(column)]
    return found


def _above(node: Node, key: str) -> dict[str, object]:
    return {_column(entry.key, key): _number(entry.value, key) for entry in node.entries(key)}


def _levels(node: Node, key: str) -> list[float]:
    return sorted({float(Number("a level", -1e100, 1e100).exact(item, key)) for item in node.items(key)})


def _one(meaning: str, number: Number) -> PlotKey:
    return PlotKey(meaning, lambda node, key: number.cast(number.exact(node, key)), number.scalar_schema())


def _choice(meaning: str, choice: Choice) -> PlotKey:
    return PlotKey(f"{meaning}: {choice.allowed()}", choice.item, choice.schema())


_KIND = Choice("kind of plot", [*KINDS])
_TEXT = Domain().schema()
_PAIR = {"type": "array", "items": _TEXT, "minItems": 2, "maxItems": 2}

LAYER_KEYS = {
    "kind": PlotKey("what to draw", _KIND.item, _KIND.schema()),
    "sweep": PlotKey("which sweep to draw", Node.text, _TEXT),
    "data": PlotKey(
        "a CSV file or mapping of columns",
        Node.text,
        {"type": ["string", "object", "array"]},
    ),
    "x": PlotKey("a column or expression", _quantity, _TEXT),
    "y": PlotKey("one or more columns or expressions", _quantities, one_or_more(_TEXT)),
    "z": PlotKey(
        "the column or expression to map",
        _quantity,
        _TEXT,
    ),
    "mask": PlotKey("a condition; false cells turn grey", _quantity, _TEXT),
    "levels": PlotKey("the contours' values", _levels, one_or_more(_TEXT)),
    "color": PlotKey("columns shown by colour", _columns, one_or_more(_TEXT)),
    "style": PlotKey("columns shown by dashes or markers", _columns, one_or_more(_TEXT)),
    "dash": _choice("line style", Choice("dash", ["solid", "dashed", "dotted"])),
    "error": PlotKey(
        "the bars' half-width, or their two ends",
        _quantities,
        one_or_more(_TEXT),
    ),
    "average": PlotKey(
        "parameters to average over, showing one standard deviation",
        _columns,
        one_or_more(_TEXT),
    ),
    "at": PlotKey("numbers or columns for reference lines", _at, one_or_more(_TEXT)),
    "where": PlotKey("keeps rows with these values", _where, {"type": "object"}),
    "above": PlotKey("keeps rows above these values", _above, {"type": "object"}),
    "label": PlotKey("its legend entry", Node.text, _TEXT),
}
LOOKS = {  # for the whole picture, or for one panel
    "colors": PlotKey(
        "a list of colours, or a mapping from values",
        read_colors,
        {"type": ["string", "array", "object"]},
    ),
    "cmap": PlotKey(
        "a Matplotlib colour map",
        read_cmap,
        _TEXT,
    ),
    "math": PlotKey("whether `$…$` is mathematics", read_switch, {"type": "boolean"}),
}
FIGURE_KEYS = {
    "columns": _one("panels per row", Number("a row of panels", 1, 12, whole=True)),
    "width": PlotKey("such as `86mm` or `3.4in`", read_length, _TEXT),
    "height": PlotKey("such as `60mm`", read_length, _TEXT),
    "font": PlotKey("a font family", Node.text, _TEXT),
    "font_size": _one("in points", Number("a font size", 3, 72)),
    "dpi": _one("dots per inch", Number("dpi", 20, 2400, whole=True)),
    "data_files": PlotKey(
        "stored copies of `data` files",
        _texts,
        {"type": "object", "additionalProperties": {"type": "string"}},
    ),
}
PANEL_KEYS = {
    "title": PlotKey("its title", Node.text, _TEXT),
    "facet": PlotKey("columns shown as separate panels", _columns, one_or_more(_TEXT)),
    **{
        f"{axis}{name}": key
        for axis in "xy"
        for name, key in {
            "label": PlotKey(f"the {axis} axis label", Node.text, _TEXT),
            "lim": PlotKey("axis limits", _limits, _PAIR),
            "scale": _choice("scale", SCALE),
        }.items()
    },
    "zlabel": PlotKey("colour bar label", Node.text, _TEXT),
    "zlim": PlotKey("colour limits", _limits, _PAIR),
    "zscale": _choice("scale", SCALE),
    **LOOKS,
}
