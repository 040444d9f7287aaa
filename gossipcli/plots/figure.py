"""A whole picture: panels in rows, their titles and their legends."""

import logging
import re
import textwrap
import warnings
from collections.abc import Iterator, Mapping
from typing import Any, BinaryIO

import matplotlib.style
import numpy as np
from matplotlib.figure import Figure
from matplotlib.transforms import offset_copy

from ..config.plot import KINDS, MOST_PANELS, Spec
from ..errors import InputError
from . import areas, curves, simplex, style
from .frame import Frame, Key
from .panel import Layer, Panel

_DRAW = {
    "line": curves.line,
    "points": curves.points,
    "hline": curves.reference,
    "vline": curves.reference,
    "heatmap": areas.heatmap,
    "region": areas.region,
    "flow": simplex.flow,
    "basin": simplex.basin,
    "rest_points": simplex.rest_points,
    "path": simplex.path,
}
_WIDTH, _HEIGHT = 3.4, 3.0  # inches a panel
_LETTERS_PER_INCH = 13
_METADATA = {"png": "Description", "svg": "Description", "pdf": "Subject"}
Frames = Mapping[str | None, Frame]


def save(spec: Spec, frames: Frames, title: str | None, file: BinaryIO, format: str, mark: str) -> None:
    with matplotlib.style.context(["default", style.RC]), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(format, {})
        figure = draw(spec, frames, title)
        figure.savefig(
            file, format=format, metadata={_METADATA[format]: mark, **undated}, bbox_inches="tight"
        )
    if any("missing from" in str(warning.message) for warning in caught):
        logging.getLogger(__name__).warning(
            "The plot's font lacks some characters of its text; they show as boxes."
        )


def draw(spec: Spec, frames: Frames, title: str | None) -> Figure:
    facets = [(panel, *facet) for panel in spec["panels"] for facet in _facets(panel, frames)]
    if len(facets) > MOST_PANELS:
        raise InputError(f"the plot would have {len(facets)} panels, past the limit of {MOST_PANELS}")
    columns = min(spec.get("columns") or (2 if len(facets) == 4 else 3), len(facets))
    rows = -(-len(facets) // columns)
    zoom = 1.4 if len(facets) == 1 else 1.0
    figure = Figure((zoom * _WIDTH * columns, zoom * _HEIGHT * rows + 0.5), layout="constrained")
    panels = []
    for index, (panel_spec, key, layers) in enumerate(facets):
        panel = Panel(figure.add_subplot(rows, columns, index + 1), panel_spec)
        _fill(panel, layers)
        letter = chr(ord("A") + index % 26) * (1 + index // 26) if len(facets) > 1 else ""
        _head(panel, letter, key, layers, zoom * _WIDTH)
        panels.append(panel)
    _legends(figure, panels, zoom * _WIDTH, rows)
    if title:
        figure.suptitle(_wrapped(title, 0.9 * figure.get_figwidth()), fontsize=11)
    return figure


def _facets(panel: Spec, frames: Frames) -> Iterator[tuple[Key, list[Layer]]]:
    """A panel for each value of the facet in the first layer. A layer that has one value is in them all."""
    layers = [Layer(spec, frames[spec.get("sweep")].where(spec.get("where", {}))) for spec in panel["layers"]]
    first, names = layers[0], panel.get("facet", [])
    names = [*names, *(first.loose(*names) if first.fills else ())]
    if first.frame.count(names) > MOST_PANELS:
        raise InputError(
            f"the plot would have a panel for each {', '.join(names)}, past the limit of {MOST_PANELS}"
        )
    for values, _ in list(first.frame.split(names)) or [({}, first.frame)]:
        narrowed = [
            layer._replace(
                frame=frame.where({k: [v] for k, v in values.items() if k in frame and frame.varies(k)})
            )
            for layer in layers
            for frame in [layer.frame]
        ]
        yield tuple(values.items()), narrowed


def _fill(panel: Panel, layers: list[Layer]) -> None:
    ax, spec = panel.ax, panel.spec
    plain = [layer.fills or ("at" in layer.spec and layer.spec["kind"].endswith("line")) for layer in layers]
    series = [[] if skip else list(layer.series()) for layer, skip in zip(layers, plain, strict=True)]
    markers = not any(layer.spec["kind"] in ("line", "path") for layer in layers)
    panel.assign([s for some in series for s in some], markers)
    for layer, some in zip(layers, series, strict=True):
        if layer.fills and (loose := layer.loose()):
            raise InputError(
                f"the {layer.spec['kind']} layer has several values of {loose[0]}; add facet: {loose[0]}"
            )
        if len(layer.frame):
            _DRAW[layer.spec["kind"]](panel, layer, some)
        else:
            panel.explain("no rows match `where`", "none")
    if KINDS[layers[0].spec["kind"]].simplex:
        simplex.outline(ax)
        return
    named: Spec = next(
        (layer.spec for layer in layers if "x" in layer.spec and "y" in layer.spec), {"x": "", "y": [""]}
    )
    labels = {
        "x": style.axis_label(named["x"]),
        "y": style.axis_label(named["y"][0]) if len(named["y"]) == 1 else "value",
    }
    for axis, label in labels.items():
        ax.set(**{f"{axis}label": style.literal(spec[f"{axis}label"]) if f"{axis}label" in spec else label})
        for setting in (f"{axis}scale", f"{axis}lim"):
            if setting in spec:
                ax.set(**{setting: spec[setting]})


def _head(panel: Panel, letter: str, key: Key, layers: list[Layer], width: float) -> None:
    """The letter and title, and below them the closure wherever there is noise."""
    noisy = [f for _, f in layers if "closure" in f and (f["noise"] > 0).any()]
    closures = dict.fromkeys(str(closure) for frame in noisy for closure in frame["closure"])
    note = f"closure: {', '.join(closures)}" if closures and "closure" not in dict(key) else ""
    words = ", ".join(filter(None, [_wrapped(panel.spec.get("title", ""), width - 0.9), style.describe(key)]))
    heading = rf"$\mathbf{{{letter}}}$  {words}" if letter else words
    panel.ax.set_title(heading, loc="left", pad=15 if note else 6)
    if note:
        looks = {"fontsize": 7.5, "color": style.GREY, "textcoords": "offset points"}
        panel.ax.annotate(note, (0, 1), (0, 4), "axes fraction", **looks)


def _legends(figure: Figure, panels: list[Panel], width: float, rows: int) -> None:
    """Never over the data: one below the picture if the panels agree, else one below each."""

    def looks(handle: Any) -> str:
        return str(handle.get_color() if hasattr(handle, "get_color") else handle.get_facecolor())

    def across(texts: Any, inches: float) -> tuple[int, int]:
        widths = [0.48 + len(re.sub(r"[$_]", "", text)) / 17 for text in texts]
        for lines in range(1, len(widths) + 1):
            columns = np.array_split(widths, -(-len(widths) // lines))
            if sum(map(max, columns)) <= inches:
                break
        return len(columns), lines

    merged = {text: handle for panel in panels for text, handle in panel.legend.items()}
    if not merged:
        return
    keyed = {tuple(panel.colors) for panel in panels if panel.colors}
    if len(keyed) <= 1 and all(
        looks(h) == looks(merged[t]) for panel in panels for t, h in panel.legend.items()
    ):
        ncols, lines = across(merged, figure.get_figwidth())
        figure.legend(merged.values(), merged.keys(), loc="outside lower center", ncols=ncols)
        figure.set_figheight(figure.get_figheight() + 0.17 * lines)
        return
    most = 0
    for panel in (panel for panel in panels if panel.legend):
        ncols, lines = across(panel.legend, width - 0.3)
        below = offset_copy(panel.ax.transAxes, figure, y=-30 if panel.ax.axison else 0, units="points")
        place = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "bbox_transform": below}
        panel.ax.legend(panel.legend.values(), panel.legend.keys(), ncols=ncols, **place)
        most = max(most, lines)
    figure.set_figheight(figure.get_figheight() + 0.17 * most * rows)


def _wrapped(text: str, inches: float) -> str:
    lines = (textwrap.fill(line, int(inches * _LETTERS_PER_INCH)) for line in text[:600].splitlines()[:8])
    return style.literal("\n".join(lines))
