"""Draw each facet's layers in its axes, and label and scale those axes."""

from itertools import chain

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import AutoLocator, LogLocator

from ..config.plot import Spec
from ..errors import InputError
from . import areas, boundaries, curves, distribution, grids, invasion, landmarks, network, simplex, two_types
from .facets import Facet
from .labels import Key
from .layer import Layer, Series
from .palette import Palette
from .panel import Panel, type_keys
from .signs import Dashes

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
