"""The answers of `find` as curves, and as the intervals that lie to one side of them."""

import logging
from typing import Any

import numpy as np

from ..config.plot_quantities import Scan
from ..numerics.arrays import Array
from . import style
from .frame import Frame
from .labels import Labels, literal
from .layer import Layer
from .panel import Panel

_LINES = {
    "first": "least {} with {}",
    "last": "greatest {} with {}",
    "each": "edge of {1}",
    "max": "{} of greatest {}",
    "min": "{} of least {}",
}
# `first` and `last` do not tell whether the condition goes on holding, so the words do not say so.
_REGIONS = {"first": "above the least {} with {}", "last": "below the greatest {} with {}", "each": "{1}"}
_QUALIFIERS = {"first": "least ", "last": "greatest ", "each": "critical "}
log = logging.getLogger(__name__)


def describe(scan: Scan, labels: Labels, as_region: bool = False) -> str:
    """The words for a boundary or its region in a legend."""
    pattern = (_REGIONS if as_region else _LINES)[scan.goal]
    return pattern.format(labels.short(scan.vary), f"“{literal(scan.expression)}”")


def qualifier(layers: list[Layer]) -> str:
    """The word that opens the label of y, if each layer draws there the answer of one kind of `find`."""
    goals = set()
    for spec, frame in layers:
        is_found = frame.scan and spec["kind"] in ("line", "points") and spec["y"] == [frame.scan.vary]
        goals.add(frame.scan.goal if frame.scan and is_found else "")
    return _QUALIFIERS.get(goals.pop(), "") if len(goals) == 1 else ""


def without_scan_ends(panel: Panel, frame: Frame, x: Array, y: Array, color: Any) -> Array:
    """y with gaps where the answer is only an end of the scan. Those get a plus sign, except on a map."""
    at_an_end = (frame["found"] == "at_start") | (frame["found"] == "at_end")
    is_bare = not panel.has_map and all(layer["kind"] != "region" for layer in panel.spec["layers"])
    if at_an_end.any() and is_bare:
        looks: dict[str, Any] = {"marker": "+", "linestyle": ""}
        panel.ax.plot(x[at_an_end], y[at_an_end], color=color, **looks)
        panel.explain("at an end of the scan", style.GREY, **looks)
    return np.where(at_an_end, np.nan, y)


def _settings(frame: Frame, along: str) -> list[Array]:
    """The rows of each value of `along`, in order of their first appearance."""
    number = frame.number([along])
    return np.split(np.argsort(number, kind="stable"), np.cumsum(np.bincount(number))[:-1])


def branches(frame: Frame, along: str) -> list[Array]:
    """The rows of `each`, joined into curves from one value of `along` to the next.

    Only changes in the same direction are joined: in order if both settings have as many, and otherwise
    those that are each other's nearest.
    """
    assert frame.scan
    value, becomes = frame[frame.scan.vary].astype(float), frame.true("becomes")
    curves: list[list[int]] = []
    for direction in (True, False):
        open_curves: list[list[int]] = []
        for rows in _settings(frame, along):
            rows = rows[(becomes[rows] == direction) & ~np.isnan(value[rows])]
            distance = np.abs(value[rows, None] - value[[curve[-1] for curve in open_curves]])
            continued = []
            for i, row in enumerate(rows):
                j = i if len(rows) == len(open_curves) else _mutually_nearest(distance, i)
                curve = [] if j is None else open_curves[j]
                if not curve:
                    curves.append(curve)
                curve.append(row)
                continued.append(curve)
            open_curves = continued
    return list(map(np.array, curves))


def _mutually_nearest(distance: Array, row: int) -> int | None:
    """The column that is nearest to this row, if this row is also the nearest to it."""
    if not distance.size:
        return None
    column = int(distance[row].argmin())
    return column if distance[:, column].argmin() == row else None


def intervals(frame: Frame, along: str) -> tuple[Array, list[Array]]:
    """The finite values of `along` in order, and for each the intervals of the scan to shade, as pairs."""
    scan = frame.scan
    assert scan
    frame = frame.take(np.isfinite(frame[along]))
    frame = frame.take(np.argsort(frame[along], kind="stable"))
    value, (low, high) = frame[scan.vary].astype(float), scan.ends
    rises = frame.true("becomes") if scan.goal == "each" else np.full(len(frame), scan.goal == "first")
    shaded = []
    for rows in _settings(frame, along) if len(frame) else ():
        rows = rows[~np.isnan(value[rows])]
        ends = value[rows].tolist()
        if ends:
            ends = [low] * (not rises[rows[0]]) + ends + [high] * bool(rises[rows[-1]])
        shaded.append(np.reshape(ends, (-1, 2)))
    if scan.goal == "each" and (unknown := sum(not len(each) for each in shaded)):
        log.warning(
            f"At {unknown:,} of {len(shaded):,} values of {along} the condition never changes, so `each` "
            "does not say whether it holds there, and the plot leaves them unshaded."
        )
    return np.unique(frame[along]), shaded
