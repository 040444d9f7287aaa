"""A strip above a panel's axes that shows where a series is infinite, so that no mark reads as a value."""

from typing import Any

import matplotlib
from matplotlib.patches import Rectangle
from matplotlib.transforms import Bbox, TransformedBbox

from .fitting import from_edge
from .panel import Panel

_GAP, _ROW = 3.0, 4.0  # in points: between the axes and the strip, and between its rows
_MOST_ROWS = 12


def top(panel: Panel) -> float:
    """How far a panel's strip reaches above its axes, in points. It is 0 if there is no strip."""
    if not panel.infinities:
        return 0
    return (
        _GAP + _ROW * min(len(panel.infinities), _MOST_ROWS) + 1.3 * float(matplotlib.rcParams["font.size"])
    )


def draw(panel: Panel) -> None:
    """Draw a row of crosses for each series that is infinite somewhere, below the words for that."""
    if not panel.infinities:
        return
    ax = panel.ax
    across, by_value = from_edge(ax, 1, ax.transAxes), from_edge(ax, 1, ax.transData)
    box = Bbox([[0, _GAP], [1, top(panel)]])
    band = Rectangle((0, _GAP), 1, box.height, facecolor="#EEEEEE", linewidth=0, clip_on=False)
    ax.add_artist(band).set_transform(across)
    words = "; ".join(dict.fromkeys(each.words for each in panel.infinities))
    ax.text(0.5, box.y1 - 1, words, transform=across, ha="center", va="top", color="#444444")
    for row, (x, color, _) in enumerate(panel.infinities):
        heights = [_GAP + _ROW * (row % _MOST_ROWS + 0.7)] * len(x)
        looks: dict[str, Any] = {"markersize": 2.6, "markeredgewidth": 0.8, "in_layout": False}
        (crosses,) = ax.plot(x, heights, "x", color=color, transform=by_value, scaley=False, **looks)
        crosses.set_clip_box(TransformedBbox(box, across))
