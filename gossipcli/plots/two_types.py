"""The phase portrait of two types, whose simplex is a line: the frequency of the first."""

import numpy as np
from matplotlib.patches import Patch

from . import style
from .layer import Layer, Series
from .panel import Panel
from .simplex import escaping, mark_rest_points

_ARROWS = 12


def _flow(panel: Panel, layer: Layer, series: list[Series]) -> None:
    """Draw the gradient of selection as a curve, and its direction as arrowheads along zero."""
    key = layer.frame.type_names.keys[0]
    frame = layer.frame.take(np.argsort(layer.frame[f"f_{key}"]))
    x, gradient = frame[f"f_{key}"], frame[f"df_{key}"]
    panel.ax.axhline(0, color=style.GREY, linewidth=0.8)
    panel.ax.plot(x, gradient, color="black")
    rows = np.unique(((np.arange(_ARROWS) + 0.5) * len(x) / _ARROWS).astype(int))
    for marker, sign in ((">", 1), ("<", -1)):
        moving = x[rows][sign * gradient[rows] > 1e-12]
        panel.ax.plot(moving, np.zeros(len(moving)), marker, color=style.GREY)


def _basin(panel: Panel, layer: Layer, series: list[Series]) -> None:
    escapes, inside, words = escaping(layer.frame)
    x = layer.frame[layer.frame.type_names.mix_columns[0]][inside]
    if escapes[inside].any():
        order = np.argsort(x)
        heights = np.pad(escapes[inside][order] * 1.0, 1, "edge")
        looks = {"color": style.BASIN, "alpha": 0.3, "linewidth": 0}
        whole_height = panel.ax.get_xaxis_transform()
        panel.ax.fill_between([0, *x[order], 1], 0, heights, step="mid", transform=whole_height, **looks)
        panel.legend[panel.label(layer.spec, "label", words)] = Patch(**looks)  # type: ignore[arg-type]


def _rest_points(panel: Panel, layer: Layer, series: list[Series]) -> None:
    frame, key = layer.frame, layer.frame.type_names.keys[0]
    along = (frame[f"{prefix}_{key}"] for prefix in ("x", "from", "to"))
    mark_rest_points(panel, frame, [np.column_stack([x, np.zeros(len(x))]) for x in along])


DRAW = {"flow": _flow, "basin": _basin, "rest_points": _rest_points}
