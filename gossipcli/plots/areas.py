"""Layers that shade a region: over a grid, along the stable windows, or beside what `find` found."""

from typing import Any

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch

from ..analysis.windows import Windows
from ..errors import InputError
from ..numerics.arrays import Array
from . import boundaries, curves, style
from .grids import inside
from .layer import Layer, Series
from .panel import Panel

_ALPHA = 0.25


def region(panel: Panel, layer: Layer, series: list[Series]) -> None:
    words = panel.labels.short(layer.spec.get("z", "all-DISC stable"))
    looks = _looks(panel, style.GREY if series and series[0].color else None)
    if layer.fills:
        for s in series or [Series(layer.frame, "", (), ())]:
            _over_grid(panel, Layer(layer.spec, s.frame), s)
        looks = _looks(panel, style.GREY if series else None, hatched=False)
    elif layer.frame.scan and layer.is_boundary:
        for s in series:
            _beside_boundary(panel, layer, s)
        unnamed = {key: value for key, value in layer.spec.items() if key != "label"}
        curves.line(panel, Layer(unnamed, layer.frame), series)
        words = boundaries.describe(layer.frame.scan, panel.labels, as_region=True)
    else:
        for s in series:
            _windows(panel, s, layer.spec["x"])
    panel.legend[panel.words(layer.spec.get("label", "")) or words] = Patch(**looks)


def _looks(panel: Panel, color: Any, hatched: bool = True) -> dict[str, Any]:
    """A translucent shade or, where that would change the colours of a map, hatching."""
    if hatched and panel.has_map:
        return {"facecolor": "none", "edgecolor": color or "black", "hatch": "///", "linewidth": 0}
    return {"facecolor": color or style.SHADE, "alpha": _ALPHA, "linewidth": 0}


def _over_grid(panel: Panel, layer: Layer, s: Series) -> None:
    x, y, z = inside(layer, layer.spec.get("z", "stable"))
    if min(z.shape) < 2 or x.dtype == object or y.dtype == object:
        return
    color = panel.colors.get(s.color, style.SHADE)
    panel.ax.contourf(x, y, z, [0, abs(z.max()) + 1], colors=[color], alpha=_ALPHA)
    if s.color and z.min() < 0 < z.max():  # overlapping shades are hard to tell apart without their edges
        dash = style.DASHES[panel.second_dash.get(s.color, 0)]
        panel.ax.contour(x, y, z, [0], colors=[color], linestyles=[dash])


def _beside_boundary(panel: Panel, layer: Layer, s: Series) -> None:
    assert s.frame.scan
    is_sideways = layer.spec["x"] == s.frame.scan.vary
    along = s.y if is_sideways else layer.spec["x"]
    if s.frame[along].dtype == object:
        raise InputError(f"a region needs numbers on both axes, but {along} holds words; try kind: points")
    _shade(panel, s, *boundaries.intervals(s.frame, along), is_sideways)


def _windows(panel: Panel, s: Series, x_name: str) -> None:
    x = s.frame[x_name]
    if x.dtype == object or not np.isfinite(x).any():
        return
    order = np.argsort(x)[: np.isfinite(x).sum()]
    windows = [np.reshape(Windows.from_cell(cell).ends, (-1, 2)) for cell in s.frame["windows"][order]]
    panel.ax.update_datalim([[x[order[0]], 0], [x[order[-1]], 0]])
    _shade(panel, s, x[order], windows)


def _shade(panel: Panel, s: Series, x: Array, windows: list[Array], is_sideways: bool = False) -> None:
    """Shade the intervals at each x. Where their number changes, each side takes half of the gap."""
    if not len(x):
        return
    axes = slice(None, None, -1 if is_sideways else 1)
    halves = np.concatenate([x[:1], (x[1:] + x[:-1]) / 2, x[-1:]])
    counts = np.array([len(w) for w in windows])
    # An open window is shaded up to far above the panel.
    finite_ends = [end for w in windows for end in w[np.isfinite(w)]]
    top = 1e3 * max(1, *panel.spec.get("ylim", []), 0, *finite_ends)
    outlines = []
    for run in np.split(np.arange(len(x)), np.flatnonzero(np.diff(counts)) + 1):
        xs = np.concatenate([halves[run[:1]], x[run], halves[run[-1:] + 1]])
        for low, high in np.array([windows[i] for i in (run[0], *run, run[-1])]).transpose(1, 2, 0):
            reach = np.column_stack([[*xs, *xs], [*low, *np.where(high < np.inf, high, low)]])
            panel.ax.update_datalim(reach[:, axes])
            outline = np.column_stack([[*xs, *xs[::-1]], np.minimum([*low, *high[::-1]], top)])
            outlines.append(outline[:, axes])
    looks = _looks(panel, panel.colors.get(s.color))
    shade = PolyCollection(outlines, zorder=1.2 if panel.has_map else 0.5, **looks)
    panel.ax.add_collection(shade, autolim=False)
    panel.ax.autoscale_view()
