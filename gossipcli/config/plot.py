"""The `plot` grammar: a picture is panels, a panel is layers, and a layer draws columns of one sweep."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from ..errors import suggest
from ..parsing.domains import Schema, closed, one_or_more
from ..parsing.nodes import Names, Node, quoted
from .looks import check_formula
from .plot_files import DataFiles
from .plot_keys import (
    FIGURE_KEYS,
    KINDS,
    LAYER_KEYS,
    LOOKS,
    OWN_NAMES,
    PANEL_KEYS,
    QUANTITY_KEYS,
    column_name,
)
from .sweep import Sweep

if TYPE_CHECKING:  # only a plot that has data should wait for its reader
    from .plot_data import DataTable

MOST_PANELS = 48
Spec = dict[str, Any]
WORDS = ("title", "xlabel", "ylabel", "zlabel", "label")
_SPELLINGS = {"color": ("colour",), "colors": ("colours",)}
_PANEL = Names("plot key", dict.fromkeys([*LAYER_KEYS, *PANEL_KEYS, *FIGURE_KEYS, "layers"], ()) | _SPELLINGS)
_FIGURE = Names("key", dict.fromkeys([*FIGURE_KEYS, *LOOKS, "panels"], ()) | {"colors": ("colours",)})
_LAYER = Names("layer key", {**dict.fromkeys(LAYER_KEYS, ()), "color": ("colour",)})


@dataclass
class Plot:
    spec: Spec  # has the panels, with each layer's keys in full
    places: list[dict[str, Node]] = field(default_factory=list)  # where each layer's keys were typed
    data: dict[str, "DataTable"] = field(default_factory=dict)  # the user's own tables, by name


def read_plot(
    nodes: Sequence[tuple[Node, str | None]],
    names: list[str | None],
    own_names: Collection[str] = (),
    table: "DataTable | None" = None,
) -> Plot:
    """Read the config's `plot` and those of its sweeps, each with the sweep that it draws by default.

    `names` are those of the sweeps, and `own_names` those of their variables and derived columns.
    With a `table`, layers draw that in place of a sweep.
    """
    plot, files = Plot({"panels": []}), DataFiles()
    reader = _LayerReader(plot, files, names, own_names, table)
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
            files.given |= plot.spec.pop("data_files", {})
            plot.spec["panels"].append(_panel(panel, given, sweep, reader))
    if files.used:
        plot.spec["data_files"] = files.used
    return plot


@dataclass
class _LayerReader:
    """Reads the keys of a plot's layers, together with the tables that they draw."""

    plot: Plot
    files: DataFiles
    names: list[str | None]
    own_names: Collection[str]
    table: "DataTable | None"

    def read(self, inherited: dict[str, Node], own: dict[str, Node], sweep: str | None, item: Node) -> Spec:
        """A layer's keys, with `sweep` or `data` for what it draws. `item` is where it was typed."""
        if "data" in own and "sweep" in own:
            raise own["data"].error("a layer draws either data or a sweep; keep one")
        nodes = inherited | own
        if "data" in nodes and "sweep" not in own:
            from .plot_data import read_data

            name = self.files.take(nodes["data"])
            return self._of_data(read_data(name, self.files.used[name]), nodes, own)
        if self.table:
            if "sweep" in nodes:
                raise nodes["sweep"].error(
                    "one table is drawn here, so there is no sweep to choose; remove it"
                )
            return self._of_data(self.table, nodes, nodes)
        layer = _read_keys(nodes, LAYER_KEYS.keys() - {"data"}, self.own_names)
        drawn = layer.pop("sweep", sweep or (self.names[0] if len(self.names) == 1 else ""))
        if drawn not in self.names:
            problem = f"unknown sweep {quoted(drawn)}" if drawn else "say which sweep to draw, with `sweep:`"
            advice = "this config has one sweep, with no name"
            advice = suggest(drawn, map(str, self.names)) if self.names[0] else advice
            raise nodes.get("sweep", item).error(f"{problem}; {advice}")
        return layer | ({"sweep": drawn} if drawn else {})

    def _of_data(self, table: "DataTable", nodes: dict[str, Node], own: dict[str, Node]) -> Spec:
        """A layer of the user's table. Of the panel's other keys, it inherits only columns that it has."""
        self.plot.data[table.name] = table
        layer = _read_keys(nodes, LAYER_KEYS.keys() - {"data", "sweep"}, ())

        def column(text: str) -> str:
            return column_name(text) if column_name(text) in table.columns else text

        for key in layer.keys() & set(QUANTITY_KEYS):
            layer[key] = column(layer[key]) if isinstance(layer[key], str) else list(map(column, layer[key]))
        for key in layer.keys() & {"color", "style", "average", "error", "where", "above"} - own.keys():
            kept = [name for name in layer[key] if name in table.columns]
            layer[key] = {name: layer[key][name] for name in kept} if isinstance(layer[key], dict) else kept
        for key in layer.keys() & {"z", "mask"} - own.keys():
            if layer[key] not in table.columns and "data" in own:
                del layer[key]
        return {key: value for key, value in layer.items() if value not in ([], {})} | {"data": table.name}


def _read_keys(nodes: dict[str, Node], keys: Collection[str], own_names: Collection[str]) -> Spec:
    """Read those of these keys that were given."""
    token = OWN_NAMES.set(own_names)
    try:
        known = LAYER_KEYS | PANEL_KEYS
        return {key: known[key].read(nodes[key], key) for key in known if key in keys and key in nodes}
    finally:
        OWN_NAMES.reset(token)


def _read_figure(given: dict[str, Node], spec: Spec) -> None:
    for key in (key for key in FIGURE_KEYS if key in given):
        value = FIGURE_KEYS[key].read(given[key], key)
        if spec.setdefault(key, value) != value and key != "columns":
            raise given[key].error(f"{key} is of the whole picture, and is already {spec[key]}; keep one")
        spec[key] = value


def _panel(node: Node, given: dict[str, Node], sweep: str | None, reader: _LayerReader) -> Spec:
    panel = _read_keys(given, PANEL_KEYS, reader.own_names)
    panel["layers"] = []
    for item in given["layers"].items("layers") if "layers" in given else [Node((), node.where)]:
        own = {key: entry.value for key, entry in item.mapping("a layer", _LAYER).items()}
        nodes = given | own
        layer = (
            reader.read(given, own, sweep, item) if "layers" in given else reader.read({}, given, sweep, item)
        )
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
        source = {key: layer.pop(key) for key in ("sweep", "data") if key in layer}
        panel["layers"].append(layer | source)
        reader.plot.places.append(nodes | {"": item})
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
    """Every column that the plot names must be in the table that its layer draws."""
    from .plot_checks import check_data_layer, check_sweep_layer

    by_name = {sweep.name: sweep for sweep in sweeps}
    layers = [(panel, layer) for panel in plot.spec["panels"] for layer in panel["layers"]]
    for (panel, layer), nodes in zip(layers, plot.places, strict=True):
        keys = layer | {"facet": panel.get("facet", []) if layer is panel["layers"][0] else []}
        if "data" in layer:
            check_data_layer(keys, nodes, plot.data[layer["data"]])
        else:
            check_sweep_layer(keys, nodes, by_name[layer.get("sweep")])


def plot_schema() -> Schema:
    layer, panel, figure, looks = (
        {name: key.schema | {"description": key.meaning} for name, key in keys.items()}
        for keys in (LAYER_KEYS, PANEL_KEYS, FIGURE_KEYS, LOOKS)
    )
    panels = one_or_more(closed(layer | panel | figure | {"layers": one_or_more(closed(layer))}))
    return {"anyOf": [panels, closed({"panels": panels} | figure | looks, "panels")]}
