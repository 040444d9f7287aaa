"""Layers that draw y against x: lines, points and reference lines."""

from typing import Any

import numpy as np
from matplotlib.patches import Patch
from matplotlib.transforms import offset_copy

from ..config.plot import Spec
from ..numerics.arrays import Array
from . import boundaries, style
from .frame import Frame, deviation_of
from .labels import literal
from .layer import Layer, Series
from .panel import Infinity, Panel
from .signs import shows_stability


def finite(frame: Frame, name: str) -> Array:
    """A column ready to draw, with gaps in place of infinities, so that no line runs to them."""
    column, labels = frame[name], frame.labels
    if column.dtype == object:
        return np.array([labels.tick(name, str(word)) for word in column], dtype=object)
    return np.where(np.isfinite(column), column, np.nan)


def line(panel: Panel, layer: Layer, series: list[Series]) -> None:
    dash, x_name = layer.spec.get("dash"), layer.spec["x"]
    stands_out = _stands_out(panel, layer)
    for s in (part for whole in series for part in _pieces(layer, whole)):
        x, y, color = finite(s.frame, x_name), finite(s.frame, s.y), panel.color(s, stands_out)
        if layer.is_boundary:
            y = boundaries.without_scan_ends(panel, s.frame, x, y, color)
        looks = {"color": color, "path_effects": style.outline(panel.has_map)}
        if layer.spec.get("counted"):  # nothing is known between them
            looks |= {"marker": "o", "linewidth": 0.6, **style.face(s.frame.is_simulated)}
        index = panel.dashes.index.get(s.style, panel.second_dash.get(s.color, 0))
        looks["linestyle"] = dash or style.DASHES[index]
        if shows_stability(layer, s):
            _line_by_stability(panel, layer, s, x, y, looks)
        else:
            panel.ax.plot(x, y, **looks)
        shown = np.pad(~np.isnan(y) & (x == x), 1)
        alone = shown[1:-1] & ~shown[:-2] & ~shown[2:]
        if alone.any():
            panel.ax.plot(
                x[alone], y[alone], "o", color=color, markersize=3, **style.face(s.frame.is_simulated)
            )
        if deviation_of(s.y) in s.frame and "error" not in layer.spec:
            deviation = s.frame[deviation_of(s.y)]
            panel.ax.fill_between(x, y - deviation, y + deviation, color=color, alpha=0.2, linewidth=0)
            panel.legend[f"{_deviation_label(layer)} (band)"] = Patch(
                color=style.GREY, alpha=0.3, linewidth=0
            )
        elif not _has_own_points(panel, layer):  # they bring the bars, and may be set apart
            _error_bars(panel, layer, s, x, y, color)
        _mark_infinite(panel, layer, s, x, color)
    _name(panel, layer, series, linestyle=dash or "solid")


def _line_by_stability(panel: Panel, layer: Layer, s: Series, x: Array, y: Array, looks: Spec) -> None:
    """Draw a line whose unstable parts are dashed, or pale if dashes have another meaning in the picture."""

    def unstable(color: Any) -> Spec:
        if panel.dashes.mean_unstable:
            return {"color": color, "linestyle": "dashed"}
        return {"color": style.pale(color)}

    x, y, side = _with_changes_of_stability(s.frame, x, y)
    panel.ax.plot(x, np.where(side >= 0, y, np.nan), **looks)
    panel.ax.plot(x, np.where(side <= 0, y, np.nan), **looks | unstable(looks["color"]))
    words = f"{'residents' if 'types' in s.frame else 'all-DISC'} unstable"
    if "bc" in layer.frame and not layer.frame.varies("bc") and "bc" not in panel.spec.get("facet", ()):
        words += f" at {s.frame.labels.describe((('bc', s.frame['bc'][0]),))}"
    panel.explain(words if panel.dashes.mean_unstable else f"{words} (pale)", **unstable(style.GREY))


def _with_changes_of_stability(frame: Frame, x: Array, y: Array) -> tuple[Array, Array, Array]:
    """A line's points, with one added wherever stability changes between two, and the side of each.

    The side is 1 where stable, −1 where unstable and 0 at a change. A change is put at the crossing of
    an invasion fitness through 0 that is nearest to the stable point, or midway if none crosses.
    """
    stable = frame.true("stable")
    side = np.where(stable, 1, -1)
    after = 1 + np.flatnonzero(stable[1:] != stable[:-1])
    if object in (x.dtype, y.dtype):  # nothing lies between two names, so the stable one ends the dashes
        side[np.where(stable[after], after, after - 1)] = 0
        return x, y, side
    inside, outside = after - ~stable[after], after - stable[after]
    fraction = np.full(len(after), np.nan)  # of the way from the stable point to the unstable one
    for name in (f"lambda_{key}" for key in frame.type_names.keys if f"lambda_{key}" in frame):
        near, far = finite(frame, name)[inside], finite(frame, name)[outside]
        crossing = np.divide(near, near - far, out=np.full(len(after), np.nan), where=(near < 0) & (far >= 0))
        fraction = np.fmin(fraction, crossing)
    fraction = np.nan_to_num(fraction, nan=0.5)
    x, y = (np.insert(v, after, v[inside] + fraction * (v[outside] - v[inside])) for v in (x, y))
    return x, y, np.insert(side, after, 0)


def _pieces(layer: Layer, s: Series) -> list[Series]:
    """A series in the order that its line joins the rows. Under `each`, every branch is a piece."""
    frame, x_name, (along, *_) = s.frame, layer.spec["x"], layer.running()
    along = x_name if along == "mix" else along
    if frame[along].dtype != object and (layer.is_boundary or along in (x_name, *frame.sources(x_name))):
        frame = frame.take(np.argsort(finite(frame, along), kind="stable"))
    if frame.scan and frame.scan.goal == "each":
        return [s._replace(frame=frame.take(rows)) for rows in boundaries.branches(frame, along)]
    return [s._replace(frame=frame)]


def _stands_out(panel: Panel, layer: Layer) -> bool:
    """Whether a layer lies over others that it must be told from: data beside a sweep, or a line on a map."""
    beside_a_sweep = "data" in layer.spec and any("data" not in other for other in panel.spec["layers"])
    return beside_a_sweep or panel.has_map


def _has_own_points(panel: Panel, layer: Layer) -> bool:
    """Whether a layer of points shows the very rows and columns that this one does."""
    keys = ("sweep", "data", "where", "average", "x", "y", "error")
    return any(
        other["kind"] == "points" and all(other.get(key) == layer.spec.get(key) for key in keys)
        for other in panel.spec["layers"]
    )


def points(panel: Panel, layer: Layer, series: list[Series]) -> None:
    x_name = layer.spec["x"]
    places = [(finite(s.frame, x_name), finite(s.frame, s.y)) for s in series]
    for s, (x, y), shifts in zip(series, places, _set_apart(places), strict=True):
        color = panel.color(s, _stands_out(panel, layer))
        marker = style.MARKERS[panel.dashes.index.get(s.style, panel.second_mark.get(s.color, 0))]
        looks = style.face(s.frame.is_simulated) | {"path_effects": style.outline(panel.has_map)}
        panel.ax.xaxis.update_units(x)  # names keep their order, whichever points are drawn first
        for shift in np.unique(shifts):
            rows = shifts == shift
            (drawn,) = panel.ax.plot(x[rows], y[rows], marker, color=color, zorder=3, **looks)
            across = shift * 1.15 * drawn.get_markersize()
            moved = offset_copy(panel.ax.transData, panel.ax.figure, across, units="points")
            drawn.set_transform(moved)
            bars = _error_bars(panel, layer, s._replace(frame=s.frame.take(rows)), x[rows], y[rows], color)
            if bars:
                bars.set_transform(moved)
        if deviation_of(x_name) in s.frame:
            deviation = s.frame[deviation_of(x_name)]
            panel.ax.hlines(y, x - deviation, x + deviation, color=color, linewidth=1)
        if deviation_of(s.y) in s.frame and "error" not in layer.spec:
            panel.explain(_deviation_label(layer), style.GREY, linestyle="", marker="|", markersize=9)
        _mark_infinite(panel, layer, s, x, color)
    _name(panel, layer, series, point=True, **style.face(layer.frame.is_simulated))


def _set_apart(places: list[tuple[Array, Array]]) -> list[Array]:
    """For each point of each series, a shift in markers' widths, so that equal ones lie side by side."""
    rounded = [[(a, f"{b:.6g}") for a, b in zip(x.tolist(), y.tolist(), strict=True)] for x, y in places]
    holders: dict[object, list[int]] = {}
    for index, own in enumerate(rounded):
        for place in set(own):
            holders.setdefault(place, []).append(index)
    return [
        np.array([holders[place].index(index) - (len(holders[place]) - 1) / 2 for place in own])
        for index, own in enumerate(rounded)
    ]


def _deviation_label(layer: Layer) -> str:
    return f"± 1 s.d. over {_averaged(layer)}"


def _averaged(layer: Layer) -> str:
    return ", ".join(map(layer.frame.labels.short, layer.spec["average"]))


def _mark_infinite(panel: Panel, layer: Layer, s: Series, x: Array, color: Any) -> None:
    """Note where a series is infinite or `find` found nothing, which is not the same as not computed."""
    rows = np.flatnonzero((s.frame[s.y] == np.inf) & (x == x))
    if s.y == "consult_star" and "n_windows" in s.frame:
        rows = np.flatnonzero(s.frame["n_windows"] == 0)
    words = s.frame.labels.infinite(s.y)
    if s.frame.scan and s.frame.scan.vary in s.frame.sources(s.y) and not panel.has_map:
        rows, words = np.flatnonzero((s.frame["found"] == "never") & (x == x)), "not found"
    if np.isnan(s.frame[s.y].astype(float)).all() and not len(rows):
        panel.explain(f"{s.frame.labels.short(s.y)}: no data", "none")
    if not len(rows):
        return
    marked = rows[np.unique(np.linspace(0, len(rows) - 1, 1 + 25 * len(rows) // len(x)).round().astype(int))]
    panel.infinities.append(Infinity(x[marked], color, words))
    if "average" in layer.spec:  # one infinite row makes the mean so
        panel.explain(f"{words} for some {_averaged(layer)}", style.GREY, linestyle="", marker="x")


def _error_bars(panel: Panel, layer: Layer, s: Series, x: Array, y: Array, color: Any) -> Any:
    """Draw a series' error bars and return them, or return None if it has none."""
    names = layer.spec.get("error") or s.frame.bars_of(s.y)
    if not names:
        return None
    ends = [finite(s.frame, name) for name in names]
    low, high = ends if len(ends) == 2 else (y - ends[0], y + ends[0])
    return panel.ax.vlines(x, low, high, color=color, linewidth=1)


def _name(panel: Panel, layer: Layer, series: list[Series], **looks: Any) -> None:
    """Put the layer in the legend, if it has a label or would otherwise be hard to tell from the others."""
    stands_out, scan = _stands_out(panel, layer), layer.frame.scan
    default = ""
    if stands_out and "data" in layer.spec:
        default = literal(layer.spec["data"])
    elif stands_out and scan and layer.is_boundary and layer.spec["kind"] == "line":
        default = boundaries.describe(scan, panel.labels)
    elif panel.has_theory and _is_all_simulated(layer):
        default = panel.labels.tick("by", "simulation")
    text = panel.label(layer.spec, "label", default)
    if text and series:
        panel.explain(text, style.GREY if series[0].color else panel.color(series[0], stands_out), **looks)


def _is_all_simulated(layer: Layer) -> bool:
    frame = layer.frame
    return "data" not in layer.spec and frame.is_simulated and not ("by" in frame and frame.varies("by"))


def reference(panel: Panel, layer: Layer, series: list[Series]) -> None:
    draw = panel.ax.axhline if layer.spec["kind"] == "hline" else panel.ax.axvline
    dash = layer.spec.get("dash", panel.dashes.of_references)
    for at in layer.spec["at"]:
        values = np.unique(layer.frame[at]) if at in layer.frame else np.array([float(at)])
        # Rounding merges values that differ only in their last digits.
        for value in np.unique(values[np.isfinite(values)].round(12))[:50]:
            draw(value, color=style.GREY, linewidth=1, linestyle=dash, zorder=1.5)
        if "label" in layer.spec or at in layer.frame:
            text = panel.label(layer.spec, "label", layer.frame.labels.short(str(at)))
            panel.explain(text, style.GREY, linestyle=dash, linewidth=1)
