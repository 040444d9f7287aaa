"""Layers that draw y against x: lines, points and reference lines."""

from typing import Any

import numpy as np

from ..model.arrays import Array
from . import style
from .panel import Layer, Panel, Series


def finite(column: Array) -> Array:
    """With gaps in place of infinities, so that no line runs to them."""
    if column.dtype == object:
        return column
    return np.where(np.isfinite(column), column, np.nan)


def line(panel: Panel, layer: Layer, series: list[Series]) -> None:
    dash = layer.spec.get("dash")
    for s in series:
        x = finite(s.frame[layer.spec["x"]])
        ordered = x.dtype != object and layer.running() in ([layer.spec["x"]], ["mix"])
        s = s._replace(frame=s.frame.take(np.argsort(x, kind="stable"))) if ordered else s
        x, y, color = finite(s.frame[layer.spec["x"]]), finite(s.frame[s.y]), panel.color(s)
        if "stable" in s.frame and not (dash or s.style or s.frame["stable"].all()):
            stable = s.frame["stable"]
            touching = np.convolve(~stable, np.ones(3), "full")[1:-1] > 0
            panel.ax.plot(x, np.where(stable, y, np.nan), color=color)
            panel.ax.plot(x, np.where(touching, y, np.nan), color=color, linestyle="dashed")
            panel.explain("all-DISC unstable", style.GREY, linestyle="dashed")
        else:
            panel.ax.plot(x, y, color=color, linestyle=dash or style.DASHES[panel.styles.get(s.style, 0)])
        shown = np.pad(~np.isnan(y) & (x == x), 1)
        alone = shown[1:-1] & ~shown[:-2] & ~shown[2:]
        panel.ax.plot(x[alone], y[alone], "o", color=color, markersize=3)
        _error_bars(panel, layer, s, x, y, color)
    _name(panel, layer, series, linestyle=dash or "solid")
    if series and not any(np.isfinite(s.frame[s.y]).any() for s in series):
        panel.explain(f"{style.label(series[0].y)}: no finite value", "none")


def points(panel: Panel, layer: Layer, series: list[Series]) -> None:
    x_name = layer.spec["x"]
    for s in series:
        x, y, color = finite(s.frame[x_name]), finite(s.frame[s.y]), panel.color(s)
        marker = style.MARKERS[panel.styles.get(s.style, 0)]
        panel.ax.plot(x, y, marker, color=color, markersize=4.5, zorder=3)
        _error_bars(panel, layer, s, x, y, color)
    _name(panel, layer, series, marker=True)


def _error_bars(panel: Panel, layer: Layer, s: Series, x: Array, y: Array, color: Any) -> None:
    own = ([f"{s.y}_low", f"{s.y}_high"], [f"{s.y}_se"])
    names = layer.spec.get("error") or next((names for names in own if names[0] in s.frame), None)
    if names:
        ends = [finite(s.frame[name]) for name in names]
        low, high = ends if len(ends) == 2 else (y - ends[0], y + ends[0])
        panel.ax.vlines(x, low, high, color=color, linewidth=1)


def _name(panel: Panel, layer: Layer, series: list[Series], **looks: Any) -> None:
    if "label" in layer.spec and series:
        color = style.GREY if series[0].color else panel.color(series[0])
        panel.explain(style.literal(layer.spec["label"]), color, **looks)


def reference(panel: Panel, layer: Layer, series: list[Series]) -> None:
    draw = panel.ax.axhline if layer.spec["kind"] == "hline" else panel.ax.axvline
    dash = layer.spec.get("dash", "dashed")
    for at in layer.spec["at"]:
        values = np.unique(layer.frame[at]) if at in layer.frame else np.array([float(at)])
        # Rounding merges values that differ only in their last digits.
        for value in np.unique(values[np.isfinite(values)].round(12))[:50]:
            draw(value, color=style.GREY, linewidth=1, linestyle=dash, zorder=1.5)
        if "label" in layer.spec or at in layer.frame:
            text = style.literal(layer.spec["label"]) if "label" in layer.spec else style.label(at)
            panel.explain(text, style.GREY, linestyle=dash, linewidth=1)
