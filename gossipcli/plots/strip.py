"""A strip above a panel's axes that shows where a series is infinite, so that no mark reads as a value."""

from math import inf
from typing import Any

import matplotlib
from matplotlib.patches import Rectangle

from .fitting import from_edge
from .panel import Panel
from .style import GREY

_GAP, _ROW = 3.0, 4.0  # in points: between the axes and the strip, and between its rows
_MOST_ROWS = 12


def draw(panel: Panel, is_thin: bool = False) -> float:
    """Draw a row of crosses for each series that is infinite somewhere, below the words for that.

    A thin strip, for a cramped picture, has one row and leaves its words to the legend.
    Returns how far the strip reaches above the axes, in points.
    """
    if not panel.infinities:
        return 0
    ax, rows = panel.ax, 1 if is_thin else min(len(panel.infinities), _MOST_ROWS)
    top = _GAP + _ROW * rows + (1.5 if is_thin else 1.3 * float(matplotlib.rcParams["font.size"]))
    across, by_value = from_edge(ax, 1, ax.transAxes), from_edge(ax, 1, ax.transData)
    band = Rectangle((0, _GAP), 1, top - _GAP, facecolor="#EEEEEE", linewidth=0, clip_on=False)
    ax.add_artist(band).set_transform(across)

    looks: dict[str, Any] = {"marker": "x", "linestyle": "", "markersize": 2.6, "markeredgewidth": 0.8}
    words = "; ".join(dict.fromkeys(each.words for each in panel.infinities))
    if is_thin:
        panel.explain(words, GREY, **looks)
    else:
        ax.text(0.5, top - 1, f"× {words}", transform=across, ha="center", va="top", color="#444444")
    low, high = sorted(panel.spec.get("xlim", (-inf, inf)))
    for row, (x, color, _) in enumerate(panel.infinities):
        x = x if x.dtype == object else x[(low <= x) & (x <= high)]
        heights = [_GAP + _ROW * (row % rows + 0.7)] * len(x)
        ax.plot(x, heights, color=color, transform=by_value, clip_on=False, in_layout=False, **looks)
    return top
