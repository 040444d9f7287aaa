"""Where legends go: one for the picture if it can mislead nobody, or else one below like panels in a row."""

from typing import Any

from matplotlib.patches import Rectangle

from . import fitting, style
from .panel import Panel

_SPACER = "_room for a legend"


def _looks(handle: Any) -> tuple[str, ...]:
    if hasattr(handle, "get_color"):
        return str(handle.get_color()), str(handle.get_linestyle()), str(handle.get_marker())
    return (str(handle.get_facecolor()),)


def _is_line_with_marker(handle: Any) -> bool:
    return len(_looks(handle)) > 1 and "None" not in _looks(handle)


def shared(panels: list[Panel]) -> dict[str, Any]:
    """One legend for these panels. Empty if they draw one thing in two ways, or two things in one way."""
    entries = [(text, handle) for panel in panels for text, handle in panel.legend.items()]
    merged = dict(entries)
    merged |= {text: handle for text, handle in entries if _looks(handle)[0] != style.GREY}
    merged |= {text: handle for text, handle in entries if _is_line_with_marker(handle)}

    def agrees(text: str, handle: Any) -> bool:
        """Grey stands for any colour, and a line with markers also explains the line alone."""
        own, other = _looks(handle), _looks(merged[text])
        compared = slice(int(own[0] == style.GREY), 2 if own[-1] == "None" else None)
        return own[compared] == other[compared]

    def meanings(legend: dict[str, Any], look: tuple[str, ...]) -> set[str]:
        return {text for text, handle in legend.items() if _looks(handle) == look}

    # A look that already has two meanings within one panel is no reason to repeat the legend.
    is_clear = all(
        any(meanings(merged, look) <= panel.legend.keys() for panel in panels)
        for look in map(_looks, merged.values())
    )
    scales = {tuple(name for name, _ in key) for panel in panels for key in panel.colors}
    if len(panels) > 1 and not (len(scales) <= 1 and is_clear and all(agrees(*entry) for entry in entries)):
        return {}
    places = {text: place for panel in panels for text, place in panel.places.items() if len(panels) > 1}
    return dict(sorted(merged.items(), key=lambda entry: places.get(entry[0], float("inf"))))


def runs(panels: list[Panel], columns: int) -> list[list[Panel]]:
    """The neighbours in a row that share a legend. A run leaves it to the run below, if that has the same."""
    found: list[list[int]] = []
    for i in (i for i, panel in enumerate(panels) if panel.legend):
        if found and i % columns and found[-1][-1] == i - 1 and shared(panels[found[-1][0] : i + 1]):
            found[-1].append(i)
        else:
            found.append([i])

    def is_repeated_below(run: list[int]) -> bool:
        if (under := [i + columns for i in run]) not in found:
            return False
        return shared([panels[i] for i in run + under]).keys() == shared([panels[i] for i in under]).keys()

    return [[panels[i] for i in run] for run in found if not is_repeated_below(run)]


def below(run: list[Panel], room: float) -> Any:
    """Add the legend of these neighbours below their axes, within a width of `room` pixels."""
    ax = run[0].ax
    labelled = (panel.ax.axison and panel.ax.xaxis.get_tightbbox() for panel in run)
    bottom = min([*(box.y0 for box in labelled if box), *(panel.ax.bbox.y0 for panel in run)])
    depth = (ax.bbox.y0 - bottom) * 72 / ax.figure.dpi + (0 if ax.axison else 5)  # clear of corners' names
    where = {"bbox_to_anchor": (0.5, -depth), "bbox_transform": fitting.from_edge(ax, 0, ax.transAxes)}
    looks = {"loc": "upper center", "borderaxespad": 0.2, "frameon": False}
    legend = fitting.legend_within(ax, shared(run), room, **where, **looks)
    if len(run) > 1:
        # The layout would widen the first panel's margin to hold the legend, so it sees only the height.
        legend.set_in_layout(False)
        height = depth + legend.get_window_extent().height * 72 / ax.figure.dpi + 3
        spacer = Rectangle((0, 0), 1, -height, fill=False, linewidth=0, clip_on=False)
        ax.add_artist(spacer).set_transform(where["bbox_transform"])
        for earlier in [each for each in ax.patches if each.get_label() == _SPACER]:
            earlier.remove()
        spacer.set_label(_SPACER)
        centre(run)
    return legend


def centre(run: list[Panel]) -> None:
    """Move the legend of these neighbours sideways to their middle, but not off the picture."""
    ax = run[0].ax
    legend, edge = ax.get_legend(), fitting.from_edge(ax, 0, ax.transAxes)
    half = legend.get_window_extent().width / 2 + 2
    middle = min(max((ax.bbox.x0 + run[-1].ax.bbox.x1) / 2, half), ax.figure.bbox.width - half)
    legend.set_bbox_to_anchor(edge.inverted().transform((middle, legend.get_bbox_to_anchor().y0)), edge)
