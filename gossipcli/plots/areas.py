"""Layers that shade where all-DISC is stable."""

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch

from ..analysis.windows import Windows
from . import style
from .grids import cells
from .panel import Layer, Panel, Series

_ALPHA = 0.25


def region(panel: Panel, layer: Layer, series: list[Series]) -> None:
    if layer.fills:
        x, y, z = cells(layer, layer.spec.get("z", "stable"))
        if min(z.shape) > 1 and x.dtype != object and y.dtype != object:
            panel.ax.contourf(x, y, (z > 0) * 1.0, [0.5, 2], colors=[style.SHADE], alpha=_ALPHA)
    for s in series:
        _windows(panel, s, layer.spec["x"])
    text = panel.words(layer.spec.get("label", "")) or style.label(layer.spec.get("z", "all-DISC stable"))
    panel.legend[text] = Patch(
        color=style.GREY if series and series[0].color else style.SHADE, alpha=_ALPHA, linewidth=0
    )


def _windows(panel: Panel, s: Series, x_name: str) -> None:
    """Shade a series' windows along x. Where their number changes, each side takes half of the gap."""
    x = s.frame[x_name]
    if x.dtype == object:
        return
    order = np.argsort(x)[: np.isfinite(x).sum()]
    x = x[order]
    windows = [np.reshape(Windows.from_cell(cell).ends, (-1, 2)) for cell in s.frame["windows"][order]]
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
