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
    "line": Kind("y against x, dashed where `stable` is false", _XY),
    "points": Kind("y against x as markers", _XY),
    "count": Kind("the number of rows at each x", ("x",)),
    "heatmap": Kind("z over x and y", _XYZ, fills=True),
    "contour": Kind("levels of z over x and y: filled, or as lines over a heat map", _XYZ, fills=True),
    "region": Kind(
        "shades the stable windows over x, one side of what `find` found, "
        "or where z (by default `stable`) holds",
        _XY,
        fills=True,
    ),
    "network": Kind(
        "the ties, with the individuals coloured by z, from `positions` or from a sweep of `at`",
        ("z",),
        ("network",),
        "network",
        True,
    ),
    "hline": Kind("horizontal reference lines", ("at",)),
    "vline": Kind("vertical reference lines", ("at",)),
    "flow": Kind(
        "the gradient of selection, from `equilibrium` on a grid of mixes", (), ("df_*",), "simplex", True
    ),
    "basin": Kind(
        "shades the initial conditions that escape ALLD, from `destination` on a grid",
        (),
        ("x_*", "f_*", "winner"),
        "simplex",
        True,
    ),
    "rest_points": Kind("filled if stable, open if not, grey if neutral", (), ("location",), "simplex", True),
    "path": Kind("trajectories, from `replicator` or `simulate`", (), ("eta|generation",), "simplex"),
    "distribution": Kind(
        "the stationary distribution and the gradient of selection, from `stationary` with `output: states`",
        ("z",),
        ("probability", "gradient_*"),
        "simplex",
        True,
    ),
    "invasion": Kind(
        "the types' stationary probabilities, and Nρ where ρ > 1/N, from `fixation`",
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


_TEXT = Domain().schema()
_PAIR = {"type": "array", "items": _TEXT, "minItems": 2, "maxItems": 2}

LAYER_KEYS = {
    "kind": _choice("what to draw", Choice("kind of plot", [*KINDS])),
    "sweep": PlotKey("the sweep to draw, if there are several", Node.text, _TEXT),
    "data": PlotKey(
        "your own table, in place of a sweep: a CSV file, or a mapping of columns",
        Node.text,
        {"type": ["string", "object", "array"]},
    ),
    "x": PlotKey("a column or an expression", _quantity, _TEXT),
    "y": PlotKey("a column or an expression, or a list of them", _quantities, one_or_more(_TEXT)),
    "z": PlotKey(
        "the column or expression that a heat map, contour, region, network or distribution shows",
        _quantity,
        _TEXT,
    ),
    "mask": PlotKey(
        "a true-or-false column or a condition; a heat map is grey where it is false", _quantity, _TEXT
    ),
    "levels": PlotKey("the values of z that get a contour", _levels, one_or_more(_TEXT)),
    "color": PlotKey("columns told apart by colour", _columns, one_or_more(_TEXT)),
    "style": PlotKey("columns told apart by dashes or markers", _columns, one_or_more(_TEXT)),
    "dash": _choice("the dashes of the whole layer", Choice("dash", ["solid", "dashed", "dotted"])),
    "error": PlotKey(
        "a column or expression for ± bars, or two for their ends; by default y's own",
        _quantities,
        one_or_more(_TEXT),
    ),
    "average": PlotKey(
        "columns such as `network_seed`: rows that differ only there are drawn as their mean, "
        "with a band or bars of one standard deviation",
        _columns,
        one_or_more(_TEXT),
    ),
    "at": PlotKey("where reference lines go: numbers or columns", _at, one_or_more(_TEXT)),
    "where": PlotKey("keeps the rows with these values", _where, {"type": "object"}),
    "above": PlotKey("keeps the rows whose columns exceed these numbers", _above, {"type": "object"}),
    "label": PlotKey("the layer's name in the legend", Node.text, _TEXT),
}
LOOKS = {  # for the whole picture, or for one panel
    "colors": PlotKey(
        "the colours of the series or types: a list, or a mapping from their values",
        read_colors,
        {"type": ["string", "array", "object"]},
    ),
    "cmap": PlotKey(
        "a matplotlib colour map, for z and for ordered series; by default a signed z diverges from 0",
        read_cmap,
        _TEXT,
    ),
    "math": PlotKey("if true, `$…$` in labels is mathematics", read_switch, {"type": "boolean"}),
}
FIGURE_KEYS = {
    "columns": _one("panels in a row", Number("a row of panels", 1, 12, whole=True)),
    "width": PlotKey("of the whole picture, as in `86mm` or `3.4in`", read_length, _TEXT),
    "height": PlotKey("of the whole picture; by default, what the panels need", read_length, _TEXT),
    "font": PlotKey("a font family, also for names in other scripts", Node.text, _TEXT),
    "font_size": _one("of all text, in points", Number("a font size", 3, 72)),
    "dpi": _one("dots per inch, of a PNG or TIFF, and of heat maps", Number("dpi", 20, 2400, whole=True)),
    "data_files": PlotKey(
        "the text of each `data` file, by name, as a result holds it; it is used in place of the file",
        _texts,
        {"type": "object", "additionalProperties": {"type": "string"}},
    ),
}
PANEL_KEYS = {
    "title": PlotKey("text above the panel", Node.text, _TEXT),
    "facet": PlotKey("columns that get a panel for each value", _columns, one_or_more(_TEXT)),
    **{
        f"{axis}{name}": key
        for axis in "xy"
        for name, key in {
            "label": PlotKey(f"text on the {axis} axis", Node.text, _TEXT),
            "lim": PlotKey("its two ends", _limits, _PAIR),
            "scale": _choice("its scale", SCALE),
        }.items()
    },
    "zlabel": PlotKey("text on the colour bar", Node.text, _TEXT),
    "zlim": PlotKey("the ends of its colours", _limits, _PAIR),
    "zscale": _choice("its scale, by default log for a distribution's probability", SCALE),
    **LOOKS,
}
