"""Layers that fill: heat maps and stable regions."""

import matplotlib
import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch

from ..errors import InputError
from ..model.arrays import Array
from ..solvers.threshold import read_windows
from . import style
from .panel import Layer, Panel, Series

_ALPHA = 0.25
_INFINITE = "#D0D0D0"


def heatmap(panel: Panel, layer: Layer, series: list[Series]) -> None:
    name = layer.spec["z"]
    x, y, z = _grid(layer, name)
    if not z.size:
        return
    known = np.isfinite(z)
    low, high = sorted(
        panel.spec.get("zlim") or ((z[known].min(), z[known].max()) if known.any() else (0, 1))
    )
    colors = matplotlib.colormaps[style.ORDERED].with_extremes(bad=_INFINITE)
    mesh = panel.ax.pcolormesh(
        x, y, np.ma.masked_invalid(z), shading="nearest", cmap=colors, vmin=low, vmax=high, rasterized=True
    )
    beyond = ("neither", "min", "max", "both")[(z[known] < low).any() + 2 * (z[known] > high).any()]
    panel.ax.figure.colorbar(mesh, ax=panel.ax, label=style.label(name), extend=beyond)
    for values, limit in ((x, panel.ax.set_xlim), (y, panel.ax.set_ylim)):
        if values.dtype != object and len(values) > 20:
            limit(values[0], values[-1])
    if not known.all():
        words = ["∞"] * bool(np.isinf(z).any()) + ["no value"] * bool(np.isnan(z).any())
        panel.legend[" or ".join(words)] = Patch(color=_INFINITE)


def region(panel: Panel, layer: Layer, series: list[Series]) -> None:
    if layer.fills:
        x, y, z = _grid(layer, layer.spec.get("z", "stable"))
        if min(z.shape) > 1 and x.dtype != object and y.dtype != object:
            panel.ax.contourf(x, y, (z > 0) * 1.0, [0.5, 2], colors=[style.SHADE], alpha=_ALPHA)
    for s in series:
        _windows(panel, s, layer.spec["x"])
    text = style.literal(layer.spec.get("label") or style.label(layer.spec.get("z", "all-DISC stable")))
    panel.legend[text] = Patch(
        color=style.GREY if series and series[0].color else style.SHADE, alpha=_ALPHA, linewidth=0
    )


def _windows(panel: Panel, s: Series, x_name: str) -> None:
    """Neighbours with equally many windows are joined. Where the number changes, each takes half the gap."""
    x = s.frame[x_name]
    if x.dtype == object:
        return
    order = np.argsort(x)[: np.isfinite(x).sum()]
    x, windows = x[order], [np.reshape(read_windows(text), (-1, 2)) for text in s.frame["windows"][order]]
    if not len(x):
        return
    halves = np.concatenate([x[:1], (x[1:] + x[:-1]) / 2, x[-1:]])
    counts = np.array([len(w) for w in windows])
    # An open window is shaded up to far above the panel.
    top = 1e3 * max(1, *panel.spec.get("ylim", [0, *(end for w in windows for end in w[np.isfinite(w)])]))
    outlines = []
    for run in np.split(np.arange(len(x)), np.flatnonzero(np.diff(counts)) + 1):
        xs = np.concatenate([halves[run[:1]], x[run], halves[run[-1:] + 1]])
        for low, high in np.array([windows[i] for i in (run[0], *run, run[-1])]).transpose(1, 2, 0):
            panel.ax.update_datalim(
                np.column_stack([[*xs, *xs], [*low, *np.where(high < np.inf, high, low)]])
            )
            outlines.append(np.column_stack([[*xs, *xs[::-1]], np.minimum([*low, *high[::-1]], top)]))
    shade = PolyCollection(
        outlines, facecolor=panel.colors.get(s.color, style.SHADE), alpha=_ALPHA, linewidth=0, zorder=0.5
    )
    panel.ax.add_collection(shade, autolim=False)
    panel.ax.update_datalim([[x[0], 0], [x[-1], 0]])
    panel.ax.autoscale_view()


def _grid(layer: Layer, name: str) -> tuple[Array, Array, Array]:
    """The column as a matrix over the values of x and y."""
    frame = layer.frame
    for axis in (layer.spec["x"], layer.spec["y"][0]):
        if frame[axis].dtype != object:
            frame = frame.take(np.isfinite(frame[axis]))
    (x, i), (y, j) = (
        np.unique(frame[axis], return_inverse=True) for axis in (layer.spec["x"], layer.spec["y"][0])
    )
    if len(x) * len(y) > 4 * len(frame) + 10_000:
        raise InputError(
            f"{layer.spec['kind']} needs x and y to be parameters that form a grid; try kind: points"
        )
    z = np.full((len(y), len(x)), np.nan)
    z[j, i] = frame[name]
    return x, y, z
