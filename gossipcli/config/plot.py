"""The `plot` grammar: a picture is panels, a panel is layers, and a layer draws columns of one sweep."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from ..errors import InputError, suggest
from .domains import SCALE, Choice, Domain, Number, Schema, closed, one_or_more
from .looks import check_formula, read_cmap, read_colors, read_length, read_switch
from .nodes import Names, Node, quoted
from .numbers import plain, read_number
from .parameters import NAMES, PARAMETERS
from .sweep import Sweep

MOST_PANELS = 48
Spec = dict[str, Any]


class Kind(NamedTuple):
    meaning: str
    keys: tuple[str, ...] = ()  # that it needs
    columns: tuple[str, ...] = ()  # that it reads unasked; any one of them, if separated by |
    simplex: bool = False


KINDS = {
    "line": Kind("y against x, dashed where `stable` is false", ("x", "y")),
    "points": Kind("y against x as markers", ("x", "y")),
    "heatmap": Kind("z over x and y", ("x", "y", "z")),
    "contour": Kind("levels of z over x and y: filled, or as lines over a heat map", ("x", "y", "z")),
    "region": Kind("shades the stable windows over x, or where z (by default `stable`) holds", ("x", "y")),
    "hline": Kind("horizontal reference lines", ("at",)),
    "vline": Kind("vertical reference lines", ("at",)),
    "flow": Kind("arrows on the simplex, from `equilibrium` on a grid of mixes", (), ("df_disc",), True),
    "basin": Kind(
        "shades the starts that escape ALLD, from `destination` on a grid", (), ("x_alld", "f_alld"), True
    ),
    "rest_points": Kind("filled if stable, open if not, grey if neutral", (), ("location",), True),
    "path": Kind("trajectories, from `replicator` or `simulate`", (), ("eta|generation",), True),
}


class Key(NamedTuple):
    meaning: str
    read: Callable[[Node, str], Any]
    schema: Schema


def _column(node: Node, key: str) -> str:
    word = node.text(key).strip()
    return NAMES.get(word) or word.lower()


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


def _levels(node: Node, key: str) -> list[float]:
    return sorted({float(Number("a level", -1e100, 1e100).exact(item, key)) for item in node.items(key)})


def _one(meaning: str, number: Number) -> Key:
    return Key(meaning, lambda node, key: number.cast(number.exact(node, key)), number.scalar_schema())


def _choice(meaning: str, choice: Choice) -> Key:
    return Key(f"{meaning}: {choice.allowed()}", choice.item, choice.schema())


_TEXT = Domain().schema()
_PAIR = {"type": "array", "items": _TEXT, "minItems": 2, "maxItems": 2}

LAYER_KEYS = {
    "kind": _choice("what to draw", Choice("kind of plot", [*KINDS])),
    "sweep": Key("the sweep to draw, if there are several", Node.text, _TEXT),
    "x": Key("a column", _column, _TEXT),
    "y": Key("a column, or a list of them", _columns, one_or_more(_TEXT)),
    "z": Key("the column that a heat map, contour or region shows", _column, _TEXT),
    "mask": Key("a true-or-false column; a heat map is grey where it is false", _column, _TEXT),
    "levels": Key("the values of z that get a contour", _levels, one_or_more(_TEXT)),
    "color": Key("columns told apart by colour", _columns, one_or_more(_TEXT)),
    "style": Key("columns told apart by dashes or markers", _columns, one_or_more(_TEXT)),
    "dash": _choice("the dashes of the whole layer", Choice("dash", ["solid", "dashed", "dotted"])),
    "error": Key(
        "a column for ± bars, or two for their ends; by default y's own", _columns, one_or_more(_TEXT)
    ),
    "at": Key("where reference lines go: numbers or columns", _at, one_or_more(_TEXT)),
    "where": Key("keeps the rows with these values", _where, {"type": "object"}),
    "label": Key("the layer's name in the legend", Node.text, _TEXT),
}
LOOKS = {  # for the whole picture, or for one panel
    "colors": Key(
        "the series' colours: a list, or a mapping from their values",
        read_colors,
        {"type": ["string", "array", "object"]},
    ),
    "cmap": Key("a matplotlib colour map, for z and for ordered series", read_cmap, _TEXT),
    "math": Key("if true, `$…$` in labels is mathematics", read_switch, {"type": "boolean"}),
}
FIGURE_KEYS = {
    "columns": _one("panels in a row", Number("a row of panels", 1, 12, whole=True)),
    "width": Key("of the whole picture, as in `86mm` or `3.4in`", read_length, _TEXT),
    "height": Key("likewise; by default, what the panels need", read_length, _TEXT),
    "font_size": _one("of all text, in points", Number("a font size", 3, 72)),
    "dpi": _one("dots per inch, of a PNG and of heat maps", Number("dpi", 20, 2400, whole=True)),
}
PANEL_KEYS = {
    "title": Key("text above the panel", Node.text, _TEXT),
    "facet": Key("columns that get a panel for each value", _columns, one_or_more(_TEXT)),
    **{
        f"{axis}{name}": key
        for axis in "xy"
        for name, key in {
            "label": Key(f"text on the {axis} axis", Node.text, _TEXT),
            "lim": Key("its two ends", _limits, _PAIR),
            "scale": _choice("its scale", SCALE),
        }.items()
    },
    "zlabel": Key("text on the colour bar", Node.text, _TEXT),
    "zlim": Key("the ends of its colours", _limits, _PAIR),
    **LOOKS,
}
_WORDS = ("title", "xlabel", "ylabel", "zlabel", "label")
_SPELLINGS = {"color": ("colour",), "colors": ("colours",)}
_PANEL = Names("plot key", dict.fromkeys([*LAYER_KEYS, *PANEL_KEYS, *FIGURE_KEYS, "layers"], ()) | _SPELLINGS)
_FIGURE = Names("key", dict.fromkeys([*FIGURE_KEYS, *LOOKS, "panels"], ()) | {"colors": ("colours",)})
_LAYER = Names("layer key", {**dict.fromkeys(LAYER_KEYS, ()), "color": ("colour",)})


class Plot(NamedTuple):
    """`spec` has the panels with each layer's keys spelt out. `places` says where each layer was typed."""

    spec: Spec
    places: list[dict[str, Node]]


def read_plot(nodes: Sequence[tuple[Node, str | None]], names: list[str | None]) -> Plot:
    """From the config's `plot` and those of its sweeps, each with the sweep that it draws by default."""
    plot = Plot({"panels": []}, [])
    for node, sweep in nodes:
        looks: dict[str, Node] = {}
        if isinstance(node.value, tuple) and any(str(e.key.value).lower() == "panels" for e in node.value):
            fields = {key: entry.value for key, entry in node.mapping("plot", _FIGURE).items()}
            _read_figure(fields, plot.spec)
            looks = {key: fields[key] for key in LOOKS if key in fields}
            node = fields["panels"]
        for panel in node.items("plot"):
            if len(plot.spec["panels"]) == MOST_PANELS:
                raise panel.error(f"the plot is past the limit of {MOST_PANELS} panels")
            given = looks | {key: entry.value for key, entry in panel.mapping("a panel", _PANEL).items()}
            _read_figure(given, plot.spec)
            plot.spec["panels"].append(_panel(panel, given, sweep, names, plot.places))
    return plot


def _read_figure(given: dict[str, Node], spec: Spec) -> None:
    for key in (key for key in FIGURE_KEYS if key in given):
        value = FIGURE_KEYS[key].read(given[key], key)
        if spec.setdefault(key, value) != value and key != "columns":
            raise given[key].error(f"{key} is of the whole picture, and is already {spec[key]}; keep one")
        spec[key] = value


def _panel(
    node: Node,
    given: dict[str, Node],
    sweep: str | None,
    names: list[str | None],
    places: list[dict[str, Node]],
) -> Spec:
    panel = {key: known.read(given[key], key) for key, known in PANEL_KEYS.items() if key in given}
    for axis in "xy":
        if panel.get(f"{axis}scale") == "log" and min(panel.get(f"{axis}lim", [1])) <= 0:
            raise given[f"{axis}lim"].error(f"{axis}lim must be above 0 on a log scale")
    panel["layers"] = []
    for item in given["layers"].items("layers") if "layers" in given else [Node((), node.where)]:
        nodes = given | {key: entry.value for key, entry in item.mapping("a layer", _LAYER).items()}
        layer = {key: known.read(nodes[key], key) for key, known in LAYER_KEYS.items() if key in nodes}
        layer = {"kind": "heatmap" if "z" in layer else "line"} | layer
        for key in KINDS[layer["kind"]].keys:
            if key not in layer:
                raise item.error(f"a {layer['kind']} plot needs {key}: {LAYER_KEYS[key].meaning}")
        for key in _WORDS if panel.get("math") else ():
            if key in nodes:
                check_formula(nodes[key], key)
        if len(layer.get("error", ())) > 2:
            raise nodes["error"].error(f"error is {LAYER_KEYS['error'].meaning}")
        drawn = layer.pop("sweep", sweep or (names[0] if len(names) == 1 else ""))
        if drawn not in names:
            problem = f"unknown sweep {quoted(drawn)}" if drawn else "say which sweep to draw, with `sweep:`"
            advice = (
                suggest(drawn, map(str, names)) if names[0] else "this config has one sweep, with no name"
            )
            raise nodes.get("sweep", item).error(f"{problem}; {advice}")
        panel["layers"].append(layer | ({"sweep": drawn} if drawn else {}))
        places.append(nodes | {"": item})
    if len({KINDS[layer["kind"]].simplex for layer in panel["layers"]}) > 1:
        raise node.error("a panel is either a simplex or has x and y axes; put these layers in two panels")
    return panel


def check_columns(plot: Plot, sweeps: Sequence[Sweep]) -> None:
    """Every column that the plot names must be in its sweep's table."""
    tables = {sweep.name: sweep for sweep in sweeps}
    layers = [(panel, layer) for panel in plot.spec["panels"] for layer in panel["layers"]]
    for (panel, layer), nodes in zip(layers, plot.places, strict=True):
        sweep, kind = tables[layer.get("sweep")], KINDS[layer["kind"]]
        types = sweep.types
        for needed in kind.columns:
            if not types.keys() & needed.split("|"):
                raise nodes[""].error(f"{layer['kind']} ({kind.meaning}) cannot draw {sweep.solver.name}")
        named = {
            key: layer.get(key, []) for key in (*kind.keys, "z", "mask", "color", "style", "error", "where")
        }
        if (
            layer["kind"] == "region"
            and "z" not in layer
            and layer["y"] != ["tau_star"]
            and "stable" not in types
        ):
            raise nodes[""].error("a region needs y: tau_star, or z: a column that is true inside it")
        if layer is panel["layers"][0]:
            named["facet"] = panel.get("facet", [])
        for key, columns in named.items():
            for column in [columns] if isinstance(columns, str) else columns:
                if not isinstance(column, str) or column in ("inf", "-inf"):
                    continue
                if column not in types and not (column == "mix" and key in ("color", "style", "facet")):
                    problem = f"{sweep.solver.name} gives no column {quoted(column)}"
                    raise nodes[key].error(f"{problem}; {suggest(column, types)}")
                if (
                    key in ("y", "z", "mask", "error", "at")
                    and types[column] is str
                    and not (key == "y" and "z" in layer)
                ):
                    raise nodes[key].error(f"{column} holds words, but {key} needs numbers; use it for color")


def plot_schema() -> Schema:
    layer, panel, figure, looks = (
        {name: key.schema | {"description": key.meaning} for name, key in keys.items()}
        for keys in (LAYER_KEYS, PANEL_KEYS, FIGURE_KEYS, LOOKS)
    )
    panels = one_or_more(closed(layer | panel | figure | {"layers": one_or_more(closed(layer))}))
    return {"anyOf": [panels, closed({"panels": panels} | figure | looks, "panels")]}
