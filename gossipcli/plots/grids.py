"""Layers that show z over a grid of x and y: heat maps and contours."""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, ListedColormap, LogNorm, Normalize, TwoSlopeNorm
from matplotlib.patches import Patch
from matplotlib.ticker import LogLocator, MaxNLocator

from ..errors import InputError
from ..numerics.arrays import Array
from . import edges, style
from .frame import Frame
from .layer import Layer, Series
from .panel import Panel, Scale

_GREY, _DARK_GREY = "#D0D0D0", "#8A8A8A"
_MOST_NAMES = 12  # on an axis
_LOG_RANGE = 1e-8  # by default, a log scale ends at this fraction of the greatest value


class Cells(NamedTuple):
    """z[j, i] lies at x[i] and y[j]."""

    x: Array
    y: Array
    z: Array


def cells(layer: Layer, name: str) -> Cells:
    frame, axes = layer.frame, (layer.spec["x"], layer.spec["y"][0])
    for axis in axes:
        if frame[axis].dtype != object:
            frame = frame.take(np.isfinite(frame[axis]))
    (x, i), (y, j) = (_positions(frame, axis) for axis in axes)
    if len(x) * len(y) > 4 * len(frame) + 10_000:
        raise InputError(
            f"{layer.spec['kind']} needs x and y to be parameters that form a grid; try kind: points"
        )
    z, values = np.full((len(y), len(x)), np.nan), frame[name].astype(float)
    z[j, i] = values
    if not np.array_equal(z[j, i], values, equal_nan=True):
        raise InputError(_several_rows(frame, axes, name))
    return Cells(x, y, z)


def inside(layer: Layer, name: str) -> Cells:
    """A field over the grid that is positive just where this column holds. Its zero contour is smooth."""
    x, y, z = cells(layer, name)
    columns = [f"lambda_{key}" for key in layer.frame.type_names.keys] if name == "stable" else []
    fitnesses = [
        cells(layer, column).z for column in columns if column in layer.frame and "data" not in layer.spec
    ]
    return Cells(x, y, edges.on_grid(z > 0, fitnesses) if min(z.shape) > 1 else z)


def _is_continuous(axis: Array) -> bool:
    """Whether an axis has so many values that it stands for a continuum."""
    return len(axis) > 20 and axis.dtype.kind == "f"


def _positions(frame: Frame, axis: str) -> tuple[Array, Array]:
    """An axis's distinct values, and each row's index among them. Numbers ascend; words keep their order."""
    if frame[axis].dtype != object:
        return np.unique(frame[axis], return_inverse=True)
    number = frame.number([axis])
    return frame[axis][np.unique(number, return_index=True)[1]], number


def _several_rows(frame: Frame, axes: tuple[str, str], name: str) -> str:
    others = [other for other in frame.columns if other not in (*axes, name)]
    others.sort(key=lambda other: frame[other].dtype != object)
    telling = [other for other in others if frame.count([*axes, other]) > frame.count(axes)][:3]
    example = f", as in where: {{{telling[0]}: {frame[telling[0]][0]}}}" if telling else ""
    return (
        f"cells of {axes[0]} and {axes[1]} hold several rows with different {name}; they also differ in "
        f"{', '.join(telling) or 'nothing else'}. Choose one row with `where`{example}, "
        "or split them with `facet`"
    )


def finite_values(layers: list[Layer]) -> Array:
    """The finite values of z that these layers show, in order. Without any, 0 and 1 give the scale."""
    shown = [
        (frame.take(frame.true(spec["mask"])) if "mask" in spec else frame)[spec["z"]]
        for spec, frame in layers
    ]
    values = np.concatenate(shown).astype(float)
    values = values[np.isfinite(values)]
    return np.sort(values) if len(values) else np.array([0.0, 1.0])


def color_scale(panel: Panel, layer: Layer, cmap: str = style.ORDERED) -> Scale:
    """The colours for a layer's z, alike in all panels. `cmap` applies unless the panel names another."""
    name = layer.spec["z"]
    own_least, own_most = finite_values([layer])[[0, -1]]
    values, cmap = panel.z_values[name], panel.spec.get("cmap", cmap)
    least, most = values[[0, -1]].tolist()
    if panel.spec.get("zscale") == "log":
        if least < 0 or most == 0:
            raise InputError(
                f"{name} has negative values or only 0, so it has no log scale; use zscale: linear"
            )
        low, high = sorted(panel.spec.get("zlim") or (max(values[values > 0][0], most * _LOG_RANGE), most))
        colors = ScalarMappable(LogNorm(low if low < high else high / 10, high, clip=True), cmap)
        return Scale(panel.zlabel(name), colors, extension(own_least < low, own_most > high))
    diverges = style.is_signed(name) and "cmap" not in panel.spec
    reach = max(-least, most)
    low, high = sorted(panel.spec.get("zlim") or ((-reach, reach) if diverges else (least, most)))
    if low == high:
        low, high = low - 0.5, high + 0.5
    colors = ScalarMappable(Normalize(low, high), cmap)
    if diverges and low < 0 < high:
        colors = ScalarMappable(TwoSlopeNorm(0, low, high), style.DIVERGING)
    return Scale(panel.zlabel(name), colors, extension(own_least < low, own_most > high))


def extension(below: bool, above: bool) -> str:
    """The ends of a colour bar that get an arrow, since some values lie beyond them."""
    return ("neither", "min", "max", "both")[int(below) + 2 * int(above)]


def heatmap(panel: Panel, layer: Layer, series: list[Series]) -> None:
    x, y, z = _placed(panel, layer)
    if not z.size:
        return
    panel.scale = color_scale(panel, layer)
    colors = panel.scale.colors
    beneath = _filled_from_neighbours(z) if _has_smooth_gaps(layer, x, y, z) else z
    _mesh(panel, x, y, np.ma.masked_invalid(beneath), cmap=colors.cmap, norm=colors.norm)
    _gaps(panel, layer, x, y, z)
    for values, limit in ((x, panel.ax.set_xlim), (y, panel.ax.set_ylim)):
        if _is_continuous(values):
            limit(values[0], values[-1])
    _name_strategies(panel, layer)


def _has_smooth_gaps(layer: Layer, x: Array, y: Array, z: Array) -> bool:
    """Whether a heat map's grey parts get smooth edges, which need a fine grid without missing values."""
    is_complete = np.isfinite(z).any() and not np.isnan(z).any()
    return bool(layer.spec["kind"] == "heatmap" and _is_continuous(x) and _is_continuous(y) and is_complete)


def _filled_from_neighbours(z: Array) -> Array:
    """z with a neighbour's value in each infinite cell, since a smooth edge may uncover part of that cell."""
    finite = np.pad(np.where(np.isfinite(z), z, np.nan), 1, "edge")
    neighbours = np.lib.stride_tricks.sliding_window_view(finite, (3, 3))
    return np.where(np.isinf(z), np.fmax.reduce(neighbours, axis=(2, 3)), z)


def _name_strategies(panel: Panel, layer: Layer) -> None:
    """In an image matrix, label each block of individuals by its strategy, if they do lie in blocks."""
    frame, ax = layer.frame, panel.ax
    for name, axis, border in (
        (layer.spec["x"], ax.xaxis, ax.axvline),
        (layer.spec["y"][0], ax.yaxis, ax.axhline),
    ):
        if f"{name}_strategy" not in frame:
            continue
        individuals, first = np.unique(frame[name], return_index=True)
        strategies = frame[f"{name}_strategy"][first]
        blocks = np.split(individuals, np.flatnonzero(strategies[1:] != strategies[:-1]) + 1)
        if len(blocks) == len(set(strategies)):
            axis.set_ticks([block.mean() for block in blocks], list(dict.fromkeys(strategies)))
            axis.set_tick_params(length=0)
            for block in blocks[1:]:
                border(block[0] - 0.5, color="white", linewidth=0.8)


def contour(panel: Panel, layer: Layer, series: list[Series]) -> None:
    """Draw the levels of z. With `color`, each series has lines of its own colour, and nothing is filled."""
    for s in series or [Series(layer.frame, "", (), ())]:
        _contour(panel, Layer(layer.spec, s.frame), s)


def _contour(panel: Panel, layer: Layer, s: Series) -> None:
    name = layer.spec["z"]
    x, y, z = _placed(panel, layer)
    if min(z.shape) < 2:
        raise InputError("a contour needs at least two values of x and of y; try kind: heatmap")
    known = np.ma.masked_invalid(z)
    scale, yes_or_no = color_scale(panel, layer), layer.frame[name].dtype.kind in "bO"
    locator = LogLocator() if isinstance(scale.colors.norm, LogNorm) else MaxNLocator(8)
    ticks = locator.tick_values(scale.colors.norm.vmin, scale.colors.norm.vmax)
    levels = layer.spec.get("levels") or ([0.5] if yes_or_no else ticks)
    fills = panel.scale is None and len(levels) > 1 and not s.color
    if fills and known.count():
        least, most = panel.z_values[name][[0, -1]]
        extend = extension(least < levels[0], most > levels[-1])
        cmap = scale.colors.cmap
        if isinstance(scale.colors.norm, TwoSlopeNorm):  # each band keeps the colour of its own side of 0
            edges = [*[-np.inf] * int(least < levels[0]), *levels, *[np.inf] * int(most > levels[-1])]
            cmap = ListedColormap([scale.colors.to_rgba((low + high) / 2) for low, high in pairwise(edges)])
        colors = ScalarMappable(BoundaryNorm(levels, cmap.N, extend=extend), cmap)  # type: ignore[arg-type]
        panel.ax.contourf(x, y, known, levels, cmap=colors.cmap, norm=colors.norm, extend=extend)
        panel.scale = Scale(scale.label, colors, extend)
        _gaps(panel, layer, x, y, z)
    crossed = [level for level in levels if known.count() and known.min() < level < known.max()]
    dash = layer.spec.get("dash") or style.DASHES[panel.second_dash.get(s.color, 0)]
    width = 1.4 if s.color else 0.7
    if crossed:
        color = panel.colors.get(s.color, "black")
        if yes_or_no:
            known, crossed = np.ma.masked_array(inside(layer, name).z, np.isnan(z)), [0]
        lines = panel.ax.contour(x, y, known, crossed, colors=[color], linewidths=width, linestyles=[dash])
        if not (fills or yes_or_no or (len(levels) == 1 and "label" in layer.spec)):
            panel.ax.clabel(lines, fmt="%g")
    if not fills:
        words = "stability" if name == "stable" else panel.labels.short(name)
        text = panel.words(layer.spec.get("label", "")) or (f"edge of {words}" if yes_or_no else words)
        looks = {"linewidth": width, "linestyle": layer.spec.get("dash", "solid")}
        panel.explain(text, style.GREY if s.color else "black", **looks)


def _placed(panel: Panel, layer: Layer) -> Cells:
    """A layer's cells, with words on an axis turned into positions that are labelled by them."""
    x, y, z = cells(layer, layer.spec["z"])
    places = []
    for values, axis, name in ((x, panel.ax.xaxis, layer.spec["x"]), (y, panel.ax.yaxis, layer.spec["y"][0])):
        if values.dtype == object:
            every = -(-len(values) // _MOST_NAMES) or 1
            words = [layer.frame.labels.tick(name, str(value)) for value in values[::every]]
            axis.set_ticks(range(0, len(values), every), words)
        places.append(np.arange(len(values)) if values.dtype == object else values)
    return Cells(places[0], places[1], z)


def _mesh(panel: Panel, x: Array, y: Array, z: Array, **looks: Any) -> None:
    borders = [
        _edges(values, panel.spec.get(f"{axis}scale") == "log") for axis, values in (("x", x), ("y", y))
    ]
    panel.ax.pcolormesh(*borders, z, rasterized=True, **looks)


def _edges(centres: Array, log: bool) -> Array:
    if log and centres.min() > 0:
        return np.asarray(np.exp(_edges(np.log(centres), False)))
    if len(centres) == 1:
        return centres[0] + np.array([-0.5, 0.5])  # type: ignore[no-any-return]
    middles = (centres[1:] + centres[:-1]) / 2
    return np.concatenate([2 * centres[:1] - middles[:1], middles, 2 * centres[-1:] - middles[-1:]])


def _gaps(panel: Panel, layer: Layer, x: Array, y: Array, z: Array) -> None:
    """Cells without a colour: grey where the answer is "never", and white where there is no answer."""
    masked = np.zeros(z.shape, bool)
    kinds = {
        panel.labels.infinite(layer.spec["z"]): (
            np.isinf(z),
            _DARK_GREY if "mask" in layer.spec else _GREY,
        )
    }
    if "mask" in layer.spec:
        masked = cells(layer, layer.spec["mask"]).z == 0
        kinds[f"not {panel.labels.short(layer.spec['mask'])}"] = (masked, _GREY)
    for text, (where, color) in kinds.items():
        if not where.any():
            continue
        panel.legend[text] = Patch(facecolor=color)
        if _has_smooth_gaps(layer, x, y, z):
            field = inside(layer, layer.spec["mask"]).z if where is masked else edges.on_grid(~where, [])
            panel.ax.contourf(x, y, field, [field.min() - 1, 0], colors=[color])
        else:
            _mesh(panel, x, y, np.ma.masked_array(where * 1.0, ~where), cmap=ListedColormap([color]))
    if (np.isnan(z) & ~masked).any():
        panel.legend["no data"] = Patch(facecolor="white", edgecolor=style.GREY)
