"""Text made to fit its place by measuring it, and a check that nothing overlaps or is cut off."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import combinations, pairwise
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.ticker import AutoLocator, MaxNLocator
from matplotlib.transforms import Affine2D, ScaledTranslation, Transform, blended_transform_factory

MOVABLE = "a name"
_SIDES = ((0, 1), (0, -1), (1, 0), (-1, 0))
_SMALLEST_PANEL = 0.4  # inches
_WORD = re.compile(r"(?:\\\$|\$(?:\\.|[^$\\])*\$|\S)+\s*")  # a formula is never broken


def wrap(text: Text, words: str, room: float) -> None:
    """Set these words, broken into lines of at most `room` pixels."""
    upright = text.get_rotation() == 90

    def length(line: str) -> float:
        text.set_text(line.rstrip())
        return float(text.get_window_extent().size[int(upright)])

    def broken(paragraph: str, room: float) -> list[str]:
        lines = [""]
        for word in _WORD.findall(paragraph):
            if lines[-1] and length(lines[-1] + word) > room:
                lines.append("")
            lines[-1] += word
        return [line.rstrip() for line in lines]

    lines = []
    for paragraph in words.split("\n"):
        if (whole := length(paragraph)) <= room:
            lines.append(paragraph)
            continue
        filled = broken(paragraph, room)
        even = broken(paragraph, min(room, 1.25 * whole / len(filled)))  # so that no word is left alone
        lines += even if len(even) == len(filled) else filled
    text.set_text("\n".join(lines))


def legend_within(place: Any, entries: dict[str, Artist], room: float, **where: Any) -> Any:
    """Add a legend to a figure or axes, with as few lines as a width of `room` pixels allows."""
    for columns in sorted({-(-len(entries) // lines) for lines in range(1, len(entries) + 1)}, reverse=True):
        # Some versions of matplotlib leave out a label that begins with _.
        legend = place.legend(entries.values(), ["-"] * len(entries), ncols=columns, **where)
        for text, words in zip(legend.texts, entries, strict=True):
            text.set_text(words)
        excess = legend.get_window_extent().width - room
        if excess <= 0 or columns == 1:
            break
        legend.remove()
    if excess > 0:
        widest = max(text.get_window_extent().width for text in legend.texts)
        for text in legend.texts:
            wrap(text, text.get_text(), widest - excess)
    return legend


def from_edge(ax: Any, edge: float, across: Transform) -> Transform:
    """Coordinates with x as in `across`, and y in points above the axes' bottom (edge 0) or top (1)."""
    points = Affine2D().scale(1 / 72) + ax.figure.dpi_scale_trans + ScaledTranslation(0, edge, ax.transAxes)
    return blended_transform_factory(across, points)


def tick_labels(axis: Axis) -> list[Text]:
    """The tick labels that an axis really draws, which are those within its limits."""
    low, high = sorted(axis.get_view_interval())
    slack = 1e-9 * (high - low)
    ticks = [*zip(axis.get_majorticklocs(), axis.get_major_ticks(), strict=False)]
    ticks += zip(axis.get_minorticklocs(), axis.get_minor_ticks(), strict=False)
    labels = [
        label
        for at, tick in ticks
        if low - slack <= at <= high + slack
        for label in (tick.label1, tick.label2)
    ]
    return [label for label in labels if label.get_visible() and label.get_text()]


def thin_ticks(ax: Axes) -> None:
    """Relieve crowded axes: numbers get fewer ticks, and names are turned upright."""
    for axis in (ax.xaxis, ax.yaxis):
        boxes = [label.get_window_extent().padded(2 * (axis is ax.xaxis)) for label in tick_labels(axis)]
        if not any(one.overlaps(other) for one, other in pairwise(boxes)):
            continue
        if axis.get_scale() == "log":
            axis.set_tick_params(which="minor", label1On=False)
        elif isinstance(axis.get_major_locator(), AutoLocator | MaxNLocator):
            axis.set_major_locator(MaxNLocator(max(len(boxes) // 2, 1), steps=[1, 2, 2.5, 5, 10]))
        elif axis is ax.xaxis and tick_labels(axis)[0].get_rotation() == 0:
            axis.set_tick_params(labelrotation=90)
        else:
            axis.set_ticks(
                axis.get_ticklocs()[::2], [label.get_text() for label in axis.get_ticklabels()][::2]
            )


def separate_names(ax: Any) -> None:
    """Each name stands on the side of its point where it covers the least of the others."""
    names = [text for text in ax.texts if text.get_gid() == MOVABLE]

    def covered(name: Any, side: tuple[int, int]) -> float:
        reach, (across, up) = max(map(abs, name.xyann)), side
        name.xyann = across * reach, up * reach
        name.set(ha=("center", "left", "right")[across], va=("center", "bottom", "top")[up])
        box = name.get_window_extent()
        shared = (box.intersection(box, other.get_window_extent()) for other in names if other is not name)
        return float(sum(part.width * part.height for part in shared if part))

    for name in names * 2:
        if covered(name, _SIDES[0]):
            covered(name, min(_SIDES, key=partial(covered, name)))
        name.set_gid(None)  # an SVG's ids are unique


def misfit(figure: Figure, panels: list[Axes]) -> str | None:
    """The first thing that is too small, cut off, or lying over another."""
    for ax in panels:
        if min(ax.bbox.size) < _SMALLEST_PANEL * figure.dpi:
            return "a panel would be under 10 mm across"
    placed = [(name, box.padded(-0.5)) for name, box in _parts(figure)]
    for name, box in placed:
        if not (figure.bbox.contains(*box.min) and figure.bbox.contains(*box.max)):
            return f"{name} would be cut off"
    for (name, box), (other_name, other) in combinations(placed, 2):
        if box.overlaps(other):
            return f"{name} would overlap {other_name}"
    return None


def _parts(figure: Any) -> Iterator[tuple[str, Any]]:
    texts, legends = list(figure.texts), list(figure.legends)
    for ax in figure.axes:
        yield "a panel", ax.bbox
        texts += [ax._left_title]
        legends += filter(None, [ax.get_legend()])
        for axis in (ax.xaxis, ax.yaxis) if ax.axison else ():
            texts += [axis.label, *tick_labels(axis)]
    for text in texts:
        if text.get_visible() and text.get_text():
            yield repr(" ".join(text.get_text().split())[:40]), text.get_window_extent()
    for legend in legends:
        yield "the legend", legend.get_window_extent().padded(-2)
