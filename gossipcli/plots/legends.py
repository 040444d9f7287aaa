"""Where legends go: one for the whole picture if it can mislead nobody, and else one below each panel."""

from typing import Any

from matplotlib.transforms import offset_copy

from . import fitting, style
from .panel import Panel


def _looks(handle: Any) -> tuple[str, ...]:
    if hasattr(handle, "get_color"):
        return str(handle.get_color()), str(handle.get_linestyle()), str(handle.get_marker())
    return (str(handle.get_facecolor()),)


def shared(panels: list[Panel]) -> dict[str, Any]:
    """One legend for all panels. Empty if they draw one thing in two ways, or two things in one way."""
    entries = [(text, handle) for panel in panels for text, handle in panel.legend.items()]
    merged = dict(entries)
    merged |= {text: handle for text, handle in entries if _looks(handle)[0] != style.GREY}

    def agrees(text: str, handle: Any) -> bool:
        """Grey stands for any colour."""
        first = _looks(handle)[0] == style.GREY
        return _looks(handle)[first:] == _looks(merged[text])[first:]

    ambiguous = len({_looks(handle) for handle in merged.values()}) < len(merged)
    keyed = {tuple(panel.colors) for panel in panels if panel.colors}
    alike = len(keyed) <= 1 and all(agrees(*entry) for entry in entries)
    return merged if len(panels) == 1 or (alike and not ambiguous) else {}


def below(panel: Panel, room: float) -> Any:
    """Add a panel's legend below its axes, within a width of `room` pixels."""
    ax = panel.ax
    depth = ax.bbox.y0 - ax.xaxis.get_tightbbox().y0 if ax.axison and ax.xaxis.get_tightbbox() else 0
    under = offset_copy(ax.transAxes, ax.figure, y=-depth / ax.figure.dpi)
    where = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "bbox_transform": under, "borderaxespad": 0.2}
    return fitting.legend_within(ax, panel.legend, room, frameon=False, **where)
