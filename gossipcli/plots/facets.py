"""From a plot's spec to its panels: one for each value of a facet, on scales that they share."""

import logging
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import AutoLocator, LogLocator

from ..config.plot import MOST_PANELS, Spec
from ..config.plot_keys import KINDS
from ..errors import InputError
from ..numerics.arrays import Array
from . import areas, boundaries, curves, distribution, grids, invasion, landmarks, network, simplex, two_types
from .frame import Frame
from .labels import Key, Labels
from .layer import Layer, Series
from .palette import Palette
from .panel import Panel, type_keys
from .signs import Dashes
from .sources import Frames as Frames
from .sources import source_of

_DRAW = {
    "line": curves.line,
    "points": curves.points,
    "hline": curves.reference,
    "vline": curves.reference,
    "heatmap": grids.heatmap,
    "contour": grids.contour,
    "network": network.draw,
    "region": areas.region,
    "flow": simplex.flow,
    "basin": simplex.basin,
    "rest_points": simplex.rest_points,
    "path": simplex.path,
    "distribution": distribution.draw,
    "invasion": invasion.draw,
}
_MOST_SHARED_COLORS = 6
_ROWS_OF_A_POINT = ("generation", "member", "observer", "subject", "rule")
log = logging.getLogger(__name__)


class Facet(NamedTuple):
    spec: Spec  # of its panel; the facets of one panel share the object
    key: Key
    layers: list[Layer]
    warnings: tuple[str, ...] = ()  # about what its panel leaves out

    def series(self) -> list[list[Series]]:
        """The series of each layer. Reference lines have none, and nor do most layers that fill the panel."""
        return [
            [] if layer.spec["kind"] in ("hline", "vline") else list(layer.series()) for layer in self.layers
        ]

    @property
    def has_axes(self) -> bool:
        return self.layers[0].canvas == "axes"

    @property
    def labels(self) -> Labels:
        """The first layer's words count, and a solver's column keeps its own whatever a table calls it."""
        frames = [frame for _, frame in reversed(self.layers)]
        own = {
            name: words
            for frame in frames
            for name, words in frame.titles.items()
            if all(name not in other or name in other.titles for other in frames)
        }
        errors = {name: bars for frame in frames for name, bars in frame.errors.items()}
        return replace(self.layers[0].frame.labels, own=own, errors=errors)

    def settings(self) -> list[str]:
        """The values that set this panel apart from the other facets, in words."""
        return [self.layers[0].frame.labels.describe((pair,)) for pair in self.key]

    def closure_note(self) -> str:
        """The panel's closure in words, if its results depend on it and nothing else names it, or ""."""
        frames = [frame for spec, frame in self.layers if "closure" in frame and "data" not in spec]
        averaged_over_noise = [frame for frame in frames if "noise" not in frame]
        noisy = averaged_over_noise + [frame for frame in frames if "noise" in frame and frame["noise"].any()]
        if "closure" in dict(self.key) or any(frame.varies("closure") for frame in noisy):
            return ""
        closures = dict.fromkeys(str(closure) for frame in noisy for closure in frame["closure"][:1])
        words = " and ".join(self.labels.tick("closure", closure) for closure in closures)
        return f"under noise, {words}" if words else ""


def facets_of(spec: Spec, frames: Frames) -> list[Facet]:
    facets = [facet for panel in spec["panels"] for facet in _split(panel, frames)]
    if len(facets) > MOST_PANELS:
        raise InputError(f"the plot would have {len(facets)} panels, past the limit of {MOST_PANELS}")
    return facets


def _split(panel: Spec, frames: Frames) -> Iterator[Facet]:
    """A panel for each value of the facet in the first layer. A layer that has one value is in them all."""
    layers = [_layer(spec, frames[source_of(spec)], panel.get("facet", [])) for spec in panel["layers"]]
    first, names = layers[0], panel.get("facet", [])
    names = [*names, *(first.loose(*names, *first.overlaid) if first.fills else ())]
    if first.frame.count(names) > MOST_PANELS:
        raise InputError(
            f"the plot would have a panel for each {', '.join(names)}, past the limit of {MOST_PANELS}"
        )
    settings = [values for values, _ in first.frame.split(names)] or [{}]
    warnings = (*_rows_in_no_panel(layers, settings), *_unused_z(layers))
    for values in settings:
        narrowed = []
        for layer in layers:
            rows = _rows_in(layer, values, first)
            narrowed.append(layer if rows.all() else Layer(layer.spec, layer.frame.take(rows)))
        yield Facet(panel, tuple(values.items()), narrowed, warnings)


def _rows_in(layer: Layer, values: dict[str, Any], first: Layer) -> Array:
    """Whether each of a layer's rows belongs in the facet that has these values in the first layer."""
    spec, frame = layer
    is_data = "data" in spec  # which was measured at one setting, and is typed less exactly
    apart = (name for name in values if name in frame and (is_data or frame.varies(name)))
    return frame.matches({name: [values[name]] for name in apart}, exact=not is_data or layer is first)


def _rows_in_no_panel(layers: list[Layer], settings: list[dict[str, Any]]) -> Iterator[str]:
    """A warning for each of the user's tables that has rows which match no facet."""
    for layer in (layer for layer in layers if "data" in layer.spec):
        lost = ~np.logical_or.reduce([_rows_in(layer, values, layers[0]) for values in settings])
        if lost.any():
            row = lost.argmax()
            example = ", ".join(f"{k} = {layer.frame[k][row]}" for k in settings[0] if k in layer.frame)
            yield (
                f"{layer.spec['data']}: no panel matches {lost.sum():,} of its {len(lost):,} rows, "
                f"so the plot leaves them out. The first has {example}."
            )


def _unused_z(layers: list[Layer]) -> Iterator[str]:
    """A warning for each z of points or a line, unless it may just be inherited from the panel's map."""
    mapped = {layer.spec.get("z") for layer in layers if layer.fills}
    for spec, _ in layers:
        if spec["kind"] not in ("points", "line") or "z" not in spec:
            continue
        if spec["z"] not in mapped or ("data" in spec and spec["kind"] == "points"):
            yield (
                f"A {spec['kind']} layer does not show z, which is {spec['z']}; "
                "to colour it by a column, use `color`."
            )


def _layer(spec: Spec, whole: Frame, facets: list[str]) -> Layer:
    """A layer with the rows that it keeps. A count becomes a line over a new table, zeros included."""

    def kept(frame: Frame) -> Frame:
        return frame.where(spec.get("where", {})).above(spec.get("above", {}))

    if spec["kind"] == "distribution":  # the labels of its axes, if it has two types
        spec = spec | {"x": whole.type_names.mix_columns[0], "y": [spec["z"]]}
    if Layer(spec, whole).canvas != KINDS[spec["kind"]].canvas:
        spec = {"x": whole.type_names.mix_columns[0], "y": [f"df_{whole.type_names.keys[0]}"]} | spec
    if "data" in spec:
        whole = _with_parameters(whole, spec, facets)
    if "average" in spec and spec["kind"] != "count":
        frame = kept(whole)
        apart = [name for name in _ROWS_OF_A_POINT if name != "generation" or spec.get("x") == name]
        return Layer(spec, frame.averaged(spec["average"], apart) if len(frame) else frame)
    if spec["kind"] != "count":
        return Layer(spec, kept(whole))
    apart = [*facets, *spec.get("color", []), *spec.get("style", []), spec["x"], *spec.get("average", [])]
    names = list(dict.fromkeys(apart))
    parts = list(whole.split(names))
    columns = {name: np.array([values[name] for values, _ in parts], whole[name].dtype) for name in names}
    columns["rows"] = np.array([len(kept(frame)) for _, frame in parts], float)
    counts = Frame(columns, tuple(names), whole.networks, whole.type_names, titles=whole.titles)
    counts = replace(counts, is_theory=not whole.is_simulated)
    if "average" in spec:
        counts = counts.averaged(spec["average"], [])
    return Layer(spec | {"kind": "line", "y": ["rows"], "counted": True}, counts)


def _with_parameters(frame: Frame, spec: Spec, facets: list[str]) -> Frame:
    """The user's own table, in which the columns that place a layer's rows count as parameters."""
    axes = [spec["x"], *(spec["y"] if KINDS[spec["kind"]].fills else ())] if "x" in spec else []
    apart = [*spec.get("color", []), *spec.get("style", []), *spec.get("average", []), *facets]
    measured = {name for key in ("y", "error") for name in spec.get(key, ())} | {spec.get("z")}
    names = [*(name for name in frame.parameters if name not in measured), *axes, *apart]
    return replace(frame, parameters=tuple(name for name in dict.fromkeys(names) if name in frame))


def fill(facets: list[Facet], axes: list[Axes]) -> list[Panel]:
    """Draw each facet in its axes."""
    with_z = [layer for facet in facets for layer in facet.layers if "z" in layer.spec and layer.fills]
    names = {layer.spec["z"] for layer in with_z}
    z_values = {
        name: grids.finite_values([each for each in with_z if each.spec["z"] == name]) for name in names
    }
    series = [facet.series() for facet in facets]

    palette = Palette(_color_keys(facet, own) for facet, own in zip(facets, series, strict=True))
    dashes = Dashes([*zip(chain(*(facet.layers for facet in facets)), chain(*series), strict=True)])

    panels = []
    for facet, own, ax in zip(facets, series, axes, strict=True):
        siblings = (each for other, each in zip(facets, series, strict=True) if other.spec is facet.spec)
        together = [s for each in siblings for some in each for s in some]
        few = len({s.color for s in together}) <= _MOST_SHARED_COLORS
        panel = Panel(ax, facet.spec, palette, dashes, z_values, facet.labels)
        panel.assign(together if few else [s for some in own for s in some], facet.layers)
        for layer, some in zip(facet.layers, own, strict=True):
            _draw_layer(panel, layer, some)
        if facet.has_axes:
            landmarks.draw(panel, facet.layers)
            _label_axes(panel, facet.layers)
        elif facet.layers[0].canvas == "simplex":
            colored = any(layer.spec["kind"] == "distribution" for layer in facet.layers)
            simplex.outline(panel, facet.layers[0].frame.type_names, colored)
        panels.append(panel)
    _share_heights(facets, axes)
    return panels


def _color_keys(facet: Facet, series: list[list[Series]]) -> list[Key]:
    """The keys that need a colour in a panel: those of its series, and its types if it colours them."""
    by_type = [
        frame.type_names for spec, frame in facet.layers if spec["kind"] in ("distribution", "invasion")
    ]
    return [*(s.color for s in chain(*series) if s.color), *chain(*map(type_keys, by_type))]


def warn_of_omissions(facets: list[Facet]) -> None:
    """Warn once of each thing that the panels leave out."""
    warnings = (text for facet in facets for text in (*facet.warnings, _nothing_to_draw(facet)))
    for warning in dict.fromkeys(filter(None, warnings)):
        log.warning(warning)


def _nothing_to_draw(facet: Facet) -> str:
    """Why a panel lacks lines that its reader would expect, or "" if it does not."""
    if not any(len(frame) for _, frame in facet.layers):
        return "A panel of the plot is empty, since no row meets its `where` and `above`."
    for spec, frame in facet.layers:
        follows_runs = spec["kind"] == "path" or spec.get("x") == "generation"
        counts = [f"n_{key}" for key in frame.type_names.keys]
        if not follows_runs or not all(name in frame for name in ("generation", "mutation", *counts)):
            continue
        starts = frame.where({"generation": [0]})
        one_type = np.sum([starts[name] > 0 for name in counts], axis=0) == 1
        if (fixed := one_type & (starts["mutation"] == 0)).any():
            return (
                f"{'The' if fixed.all() else 'Some'} runs were fixed from the start, so they have no "
                "trajectory to draw: a run ends once everyone has one strategy. "
                "Start from several strategies, or give mutation."
            )
    return ""


def _draw_layer(panel: Panel, layer: Layer, series: list[Series]) -> None:
    if layer.fills and (loose := layer.loose(*layer.overlaid)):
        raise InputError(
            f"the {layer.spec['kind']} layer has several values of {loose[0]}; add facet: {loose[0]}"
        )
    if len(layer.frame):
        is_on_line = layer.canvas == "axes" and layer.spec["kind"] in two_types.DRAW
        (two_types.DRAW if is_on_line else _DRAW)[layer.spec["kind"]](panel, layer, series)
    elif "data" not in layer.spec or "facet" not in panel.spec:  # data need not reach every facet
        panel.explain("no rows match `where`", "none")


def _label_axes(panel: Panel, layers: list[Layer]) -> None:
    spec = panel.spec
    with_axes = [each for each, _ in layers if "x" in each and "y" in each]
    named: Spec = min(with_axes, key=lambda each: "data" in each, default={"x": "", "y": [""]})
    labels = {
        "x": panel.labels.axis(named["x"]),
        "y": boundaries.qualifier(layers) + panel.labels.shared_axis(named["y"]),
    }
    for axis, label in labels.items():
        panel.ax.set(**{f"{axis}label": panel.label(spec, f"{axis}label", label)})
        for setting in (f"{axis}scale", f"{axis}lim"):
            if setting in spec:
                panel.ax.set(**{setting: spec[setting]})
    for ticks, name in ((panel.ax.xaxis, named["x"]), (panel.ax.yaxis, named["y"][0])):
        low, high = sorted(ticks.get_view_interval())
        columns = [frame[name] for _, frame in layers if name in frame and frame[name].dtype != object]
        is_whole = columns and all((column == np.floor(column * 1.0)).all() for column in columns)
        if is_whole and high - low > 5 and isinstance(locator := ticks.get_major_locator(), AutoLocator):
            locator.set_params(steps=[1, 2, 5, 10])  # no ticks at 2.5
        if ticks.get_scale() == "log" and 4 * low < high < 50 * low:  # it may hold only one power of ten
            ticks.set_major_locator(LogLocator(subs=(1, 2, 5)))
            ticks.set_major_formatter("{x:g}")
            ticks.set_tick_params(which="minor", label1On=False)


def _share_heights(facets: list[Facet], axes: list[Axes]) -> None:
    """Give the facets of one panel the same y limits, so that they can be compared."""
    groups: dict[int, list[Axes]] = {}
    for facet, ax in zip(facets, axes, strict=True):
        if facet.has_axes and "ylim" not in facet.spec and not facet.layers[0].fills:
            groups.setdefault(id(facet.spec), []).append(ax)
    for group in (group for group in groups.values() if len(group) > 1):
        if any(layer["kind"] == "points" for layer in facets[axes.index(group[0])].spec["layers"]):
            # A margin that suits one facet's own range can be too thin for a marker on the shared one.
            extremes = [(0, y) for ax in group for y in ax.dataLim.intervaly if np.isfinite(y)]
            group[0].update_datalim(extremes, updatex=False)
            group[0].autoscale_view(scalex=False)
        ends = [end for ax in group for end in ax.get_ylim()]
        for ax in group:
            ax.set_ylim(min(ends), max(ends))
