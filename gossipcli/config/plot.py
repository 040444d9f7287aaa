"""The `plot` grammar: a picture is panels, a panel is layers, and a layer draws columns of one sweep."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from ..errors import suggest
from ..parsing.domains import Schema, closed, one_or_more
from ..parsing.nodes import Names, Node, quoted
from ..spec.placement import placing
from .looks import check_formula
from .plot_keys import FIGURE_KEYS, KINDS, LAYER_KEYS, LOOKS, PANEL_KEYS
from .sweep import Sweep

MOST_PANELS = 48
Spec = dict[str, Any]
WORDS = ("title", "xlabel", "ylabel", "zlabel", "label")
_SPELLINGS = {"color": ("colour",), "colors": ("colours",)}
_PANEL = Names("plot key", dict.fromkeys([*LAYER_KEYS, *PANEL_KEYS, *FIGURE_KEYS, "layers"], ()) | _SPELLINGS)
_FIGURE = Names("key", dict.fromkeys([*FIGURE_KEYS, *LOOKS, "panels"], ()) | {"colors": ("colours",)})
_LAYER = Names("layer key", {**dict.fromkeys(LAYER_KEYS, ()), "color": ("colour",)})


class Plot(NamedTuple):
    """`spec` has the panels with each layer's keys spelt out. `places` says where each layer was typed."""

    spec: Spec
    places: list[dict[str, Node]]


def read_plot(nodes: Sequence[tuple[Node, str | None]], names: list[str | None]) -> Plot:
    """Read the config's `plot` and those of its sweeps, each with the sweep that it draws by default."""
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
    panel["layers"] = []
    for item in given["layers"].items("layers") if "layers" in given else [Node((), node.where)]:
        nodes = given | {key: entry.value for key, entry in item.mapping("a layer", _LAYER).items()}
        layer = {key: known.read(nodes[key], key) for key, known in LAYER_KEYS.items() if key in nodes}
        layer = {"kind": "heatmap" if "z" in layer else "line"} | layer
        if layer["kind"] == "network":
            layer.setdefault("z", layer.pop("color", ["lambda_alld"])[0])
            nodes.setdefault("z", nodes.get("color", item))
        if layer["kind"] == "distribution" and layer.setdefault("z", "probability") == "probability":
            panel.setdefault("zscale", "log")
        for key in KINDS[layer["kind"]].keys:
            if key not in layer:
                raise item.error(f"a {layer['kind']} plot needs {key}: {LAYER_KEYS[key].meaning}")
        for key in WORDS if panel.get("math") else ():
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
    if len({KINDS[layer["kind"]].canvas for layer in panel["layers"]}) > 1:
        raise node.error(
            "a panel is a simplex or a network or an invasion diagram, or has x and y axes; "
            "put these layers in two panels"
        )
    for axis in "xyz":
        if panel.get(f"{axis}scale") == "log" and min(panel.get(f"{axis}lim", [1])) <= 0:
            raise given[f"{axis}lim"].error(f"{axis}lim must be above 0 on a log scale")
    if "zscale" in panel and not any("z" in layer for layer in panel["layers"]):
        raise given["zscale"].error("zscale is the scale of z, but no layer of this panel has one; remove it")
    return panel


def check_columns(plot: Plot, sweeps: Sequence[Sweep]) -> None:
    """Every column that the plot names must be in its sweep's table."""
    tables = {sweep.name: sweep for sweep in sweeps}
    layers = [(panel, layer) for panel in plot.spec["panels"] for layer in panel["layers"]]
    for (panel, layer), nodes in zip(layers, plot.places, strict=True):
        sweep, kind = tables[layer.get("sweep")], KINDS[layer["kind"]]
        types = sweep.types
        sizes = (2, 3) if layer["kind"] == "distribution" else (3,)
        if kind.canvas == "simplex" and len(sweep.solver.type_names) not in sizes:
            count = "two or three" if 2 in sizes else "just three"
            raise nodes[""].error(f"{layer['kind']} is drawn on a simplex, which needs {count} types")
        for needed in kind.columns:
            if not types.keys() & needed.replace("*", sweep.solver.type_names.keys[0]).split("|"):
                raise nodes[""].error(f"{layer['kind']} ({kind.meaning}) cannot draw {sweep.solver.name}")
        if kind.canvas == "network" and "member" not in types and not placing(types):
            raise nodes[""].error(
                "a network is coloured by a row for each individual; use positions, or `at: each`"
            )
        keys = (*kind.keys, "z", "mask", "color", "style", "error", "where", "above", "average")
        named = {key: [layer[key]] if isinstance(layer.get(key), str) else layer.get(key, []) for key in keys}
        is_bare_region = layer["kind"] == "region" and "z" not in layer
        if is_bare_region and layer["y"] != ["tau_star"] and "stable" not in types:
            raise nodes[""].error("a region needs y: tau_star, or z: a column that is true inside it")
        if "average" in layer and kind.canvas != "axes":
            raise nodes["average"].error(f"{layer['kind']} cannot average; choose one row with `where`")
        for column in (name for name in layer.get("average", ()) if name in sweep.solver.types):
            raise nodes["average"].error(f"{column} is a result, but average needs a parameter, such as seed")
        if layer is panel["layers"][0]:
            named["facet"] = panel.get("facet", [])
        if "average" in layer:
            _check_average(layer["average"], named, sweep, nodes)
        for key, columns in named.items():
            for column in columns:
                if not isinstance(column, str) or column in ("inf", "-inf"):
                    continue
                if column not in types and not (column == "mix" and key in ("color", "style", "facet")):
                    problem = f"{sweep.solver.name} gives no column {quoted(column)}"
                    raise nodes[key].error(f"{problem}; {suggest(column, types)}")
                takes_words = key not in ("y", "z", "mask", "error", "at", "above") or (
                    key == "y" and "z" in layer
                )
                if not takes_words and types[column] is str:
                    raise nodes[key].error(f"{column} holds words, but {key} needs numbers; use it for color")


def _check_average(averaged: list[str], named: Spec, sweep: Sweep, nodes: dict[str, Node]) -> None:
    """Refuse to use an averaged column in another key, or a single row's error for an average."""
    errors = {name for names in sweep.solver.errors.values() for name in names}
    for key, columns in named.items():
        for column in columns:
            if column in averaged and key not in ("average", "where", "above"):
                raise nodes[key].error(
                    f"{column} is averaged over, so it cannot also be {key}; remove it from one of the two"
                )
            if key == "error" and column in errors:
                raise nodes[key].error(
                    f"{column} is the error of one row, not of an average; "
                    "remove error, and the bars show one standard deviation of the rows"
                )


def plot_schema() -> Schema:
    layer, panel, figure, looks = (
        {name: key.schema | {"description": key.meaning} for name, key in keys.items()}
        for keys in (LAYER_KEYS, PANEL_KEYS, FIGURE_KEYS, LOOKS)
    )
    panels = one_or_more(closed(layer | panel | figure | {"layers": one_or_more(closed(layer))}))
    return {"anyOf": [panels, closed({"panels": panels} | figure | looks, "panels")]}
