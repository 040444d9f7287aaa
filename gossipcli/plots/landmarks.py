"""What a reader looks for on a map: the lines of neutrality, and the named norms."""

from typing import Any

import numpy as np

from ..model.norms import NORMS
from ..numerics.arrays import Array
from ..spec.game import TOWARDS_THE_GOOD
from . import style
from .grids import cells
from .layer import Layer
from .panel import Panel

_NEUTRAL = 1e-7  # a fitness below this fraction of the greatest differs from 0 only by rounding
_LINE: dict[str, Any] = {"color": "black", "linewidth": 0.8}


def draw(panel: Panel, layers: list[Layer]) -> None:
    """Add the landmarks of a panel's first layer that covers a grid."""
    layer = next((each for each in layers if each.fills and "x" in each.spec and len(each.frame)), None)
    if layer is None or layer.spec["kind"] not in ("heatmap", "contour", "region"):
        return
    _named_norms(panel, layer)
    if panel.has_map and "z" in layer.spec and style.is_signed(layer.spec["z"]) and not layer.overlaid:
        has_own_edge = any(each.spec["kind"] in ("contour", "line") for each in layers if each is not layer)
        _neutral_lines(panel, layer, with_contour=not has_own_edge)


def _neutral_lines(panel: Panel, layer: Layer, with_contour: bool) -> None:
    """Draw where a signed z is 0. That includes the diagonal, on a pairwise invasibility plot."""
    x, y, z = cells(layer, layer.spec["z"])
    if object in (x.dtype, y.dtype) or min(z.shape) < 2 or not np.isfinite(z).any():
        return
    z = np.where(np.isfinite(z), z, np.nan)
    is_neutral = np.abs(z) <= _NEUTRAL * np.nanmax(np.abs(z))
    on_diagonal = np.isclose(y[:, None], x, rtol=1e-9, atol=0)
    if on_diagonal.sum() > 2 and is_neutral[on_diagonal].all() and not is_neutral.all():
        ends = [max(x[0], y[0]), min(x[-1], y[-1])]
        panel.ax.plot(ends, ends, linestyle="dotted", **_LINE)
        panel.explain("mutant = resident", linestyle="dotted", **_LINE)
        z, is_neutral = _slopes(x, y, z, on_diagonal), is_neutral & ~on_diagonal
    if with_contour and (z[~is_neutral] < 0).any() and (z[~is_neutral] > 0).any():
        panel.ax.contour(x, y, np.ma.masked_invalid(z), [0], colors="black", linewidths=_LINE["linewidth"])
        panel.explain(f"{panel.labels.short(layer.spec['z'])} = 0", **_LINE)


def _slopes(x: Array, y: Array, fitness: Array, on_diagonal: Array) -> Array:
    """The fitness divided by y − x, which has only the zeros that lie off the diagonal."""
    slopes = fitness / np.where(on_diagonal, 1, y[:, None] - x)
    return np.where(on_diagonal, np.gradient(fitness, y, axis=0), slopes)


def _named_norms(panel: Panel, layer: Layer) -> None:
    """On a map of p and q, mark the four second-order norms that have a name, where the map reaches them."""
    frame, axes = layer.frame, (layer.spec["x"], layer.spec["y"][0])
    others_differ = any((frame[k] != v).any() for k, v in TOWARDS_THE_GOOD.items() if k in frame)
    if set(axes) != {"norm_p", "norm_q"} or others_differ:
        return
    for name, norm in NORMS.items():
        at = (norm.p, norm.q) if axes[0] == "norm_p" else (norm.q, norm.p)
        spans = [panel.spec.get(f"{axis}lim", frame[column]) for axis, column in zip("xy", axes, strict=True)]
        if all(np.min(span) <= value <= np.max(span) for span, value in zip(spans, at, strict=True)):
            color, inwards = style.FIXED_COLORS[name], 14 - 28 * np.array(at)
            panel.ax.annotate(
                name,
                at,
                inwards,
                textcoords="offset points",
                ha="center",
                va="center",
                bbox={"boxstyle": "round,pad=0.2", "facecolor": "white", "edgecolor": color},
                arrowprops={"arrowstyle": "-", "color": color, "shrinkA": 0, "shrinkB": 0},
            )
