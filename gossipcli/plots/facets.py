"""From a plot's spec to its panels: one for each value of a facet, on scales that they share."""

import logging
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ..config.plot import MOST_PANELS, Spec
from ..config.plot_keys import KINDS
from ..errors import InputError
from ..numerics.arrays import Array
from .frame import Frame
from .labels import Key, Labels
from .layer import Layer, Series
from .sources import Frames as Frames
from .sources import source_of

_ROWS_OF_A_POINT = ("generation", "member", "observer", "subject", "rule")
log = logging.getLogger(__name__)


class Facet(NamedTuple):
    spec: Spec  # of its panel; the facets of one panel share the object
    key: Key
    layers: list[Layer]
    warnings: tuple[str, ...] = ()  # about what its panel leaves out

    def series(self) -> list[list[Series]]:
        """The series of each layer. Reference lines have none, and nor do most layers that fill the panel."""
        return [
            [] if layer.spec["kind"] in ("hline", "vline") else list(layer.series()) for layer in self.layers
        ]

    @property
    def has_axes(self) -> bool:
        return self.layers[0].canvas == "axes"

    @property
    def labels(self) -> Labels:
        """The first layer's words count, and a solver's column keeps its own whatever a table calls it."""
        frames = [frame for _, frame in reversed(self.layers)]
        own = {
            name: words
            for frame in frames
            for name, words in frame.titles.items()
            if all(name not in other or name in other.titles for other in frames)
        }
        errors = {name: bars for frame in frames for name, bars in frame.errors.items()}
        return replace(self.layers[0].frame.labels, own=own, errors=errors)

    def settings(self) -> list[str]:
        """The values that set this panel apart from the other facets, in words."""
        return [self.layers[0].frame.labels.describe((pair,)) for pair in self.key]

    def closure_note(self) -> str:
        """The panel's closure in words, if its results depend on it and nothing else names it, or ""."""
        frames = [frame for spec, frame in self.layers if "closure" in frame and "data" not in spec]
        averaged_over_noise = [frame for frame in frames if "noise" not in frame]
        noisy = averaged_over_noise + [frame for frame in frames if "noise" in frame and frame["noise"].any()]
        if "closure" in dict(self.key) or any(frame.varies("closure") for frame in noisy):
            return ""
        closures = dict.fromkeys(str(closure) for frame in noisy for closure in frame["closure"][:1])
        words = " and ".join(self.labels.tick("closure", closure) for closure in closures)
        return f"under noise, {words}" if words else ""


def facets_of(spec: Spec, frames: Frames) -> list[Facet]:
    facets = [facet for panel in spec["panels"] for facet in _split(panel, frames)]
    if len(facets) > MOST_PANELS:
        raise InputError(f"the plot would have {len(facets)} panels, past the limit of {MOST_PANELS}")
    return facets


def _split(panel: Spec, frames: Frames) -> Iterator[Facet]:
    """A panel for each value of the facet in the first layer. A layer that has one value is in them all."""
    layers = [_layer(spec, frames[source_of(spec)], panel.get("facet", [])) for spec in panel["layers"]]
    first, names = layers[0], panel.get("facet", [])
    names = [*names, *(first.loose(*names, *first.overlaid) if first.fills else ())]
    if first.frame.count(names) > MOST_PANELS:
        raise InputError(
            f"the plot would have a panel for each {', '.join(names)}, past the limit of {MOST_PANELS}"
        )
    settings = [values for values, _ in first.frame.split(names)] or [{}]
    warnings = (*_rows_in_no_panel(layers, settings), *_unused_z(layers))
    for values in settings:
        narrowed = []
        for layer in layers:
            rows = _rows_in(layer, values, first)
            narrowed.append(layer if rows.all() else Layer(layer.spec, layer.frame.take(rows)))
        yield Facet(panel, tuple(values.items()), narrowed, warnings)


def _rows_in(layer: Layer, values: dict[str, Any], first: Layer) -> Array:
    """Whether each of a layer's rows belongs in the facet that has these values in the first layer."""
    spec, frame = layer
    is_data = "data" in spec  # which was measured at one setting, and is typed less exactly
    apart = (name for name in values if name in frame and (is_data or frame.varies(name)))
    return frame.matches({name: [values[name]] for name in apart}, exact=not is_data or layer is first)


def _rows_in_no_panel(layers: list[Layer], settings: list[dict[str, Any]]) -> Iterator[str]:
    """A warning for each of the user's tables that has rows which match no facet."""
    for layer in (layer for layer in layers if "data" in layer.spec):
        lost = ~np.logical_or.reduce([_rows_in(layer, values, layers[0]) for values in settings])
        if lost.any():
            row = lost.argmax()
            example = ", ".join(f"{k} = {layer.frame[k][row]}" for k in settings[0] if k in layer.frame)
            yield (
                f"{layer.spec['data']}: no panel matches {lost.sum():,} of its {len(lost):,} rows, "
                f"so the plot leaves them out. The first has {example}."
            )


def _unused_z(layers: list[Layer]) -> Iterator[str]:
    """A warning for each z of points or a line, unless it may just be inherited from the panel's map."""
    mapped = {layer.spec.get("z") for layer in layers if layer.fills}
    for spec, _ in layers:
        if spec["kind"] not in ("points", "line") or "z" not in spec:
            continue
        if spec["z"] not in mapped or ("data" in spec and spec["kind"] == "points"):
            yield (
                f"A {spec['kind']} layer does not show z, which is {spec['z']}; "
                "to colour it by a column, use `color`."
            )


def _layer(spec: Spec, whole: Frame, facets: list[str]) -> Layer:
    """A layer with the rows that it keeps. A count becomes a line over a new table, zeros included."""

    def kept(frame: Frame) -> Frame:
        return frame.where(spec.get("where", {})).above(spec.get("above", {}))

    if spec["kind"] == "distribution":  # the labels of its axes, if it has two types
        spec = spec | {"x": whole.type_names.mix_columns[0], "y": [spec["z"]]}
    if Layer(spec, whole).canvas != KINDS[spec["kind"]].canvas:
        spec = {"x": whole.type_names.mix_columns[0], "y": [f"df_{whole.type_names.keys[0]}"]} | spec
    if "data" in spec:
        whole = _with_parameters(whole, spec, facets)
    if "average" in spec and spec["kind"] != "count":
        frame = kept(whole)
        apart = [name for name in _ROWS_OF_A_POINT if name != "generation" or spec.get("x") == name]
        return Layer(spec, frame.averaged(spec["average"], apart) if len(frame) else frame)
    if spec["kind"] != "count":
        return Layer(spec, kept(whole))
    apart = [*facets, *spec.get("color", []), *spec.get("style", []), spec["x"], *spec.get("average", [])]
    names = list(dict.fromkeys(apart))
    parts = list(whole.split(names))
    columns = {name: np.array([values[name] for values, _ in parts], whole[name].dtype) for name in names}
    columns["rows"] = np.array([len(kept(frame)) for _, frame in parts], float)
    counts = Frame(columns, tuple(names), whole.networks, whole.type_names, titles=whole.titles)
    counts = replace(counts, is_theory=not whole.is_simulated)
    if "average" in spec:
        counts = counts.averaged(spec["average"], [])
    return Layer(spec | {"kind": "line", "y": ["rows"], "counted": True}, counts)


def _with_parameters(frame: Frame, spec: Spec, facets: list[str]) -> Frame:
    """The user's own table, in which the columns that place a layer's rows count as parameters."""
    axes = [spec["x"], *(spec["y"] if KINDS[spec["kind"]].fills else ())] if "x" in spec else []
    apart = [*spec.get("color", []), *spec.get("style", []), *spec.get("average", []), *facets]
    measured = {name for key in ("y", "error") for name in spec.get(key, ())} | {spec.get("z")}
    names = [*(name for name in frame.parameters if name not in measured), *axes, *apart]
    return replace(frame, parameters=tuple(name for name in dict.fromkeys(names) if name in frame))


def warn_of_omissions(facets: list[Facet]) -> None:
    """Warn once of each thing that the panels leave out."""
    warnings = (text for facet in facets for text in (*facet.warnings, _nothing_to_draw(facet)))
    for warning in dict.fromkeys(filter(None, warnings)):
        log.warning(warning)


def _nothing_to_draw(facet: Facet) -> str:
    """Why a panel lacks lines that its reader would expect, or "" if it does not."""
    if not any(len(frame) for _, frame in facet.layers):
        return "A panel of the plot is empty, since no row meets its `where` and `above`."
    for spec, frame in facet.layers:
        follows_runs = spec["kind"] == "path" or spec.get("x") == "generation"
        counts = [f"n_{key}" for key in frame.type_names.keys]
        if not follows_runs or not all(name in frame for name in ("generation", "mutation", *counts)):
            continue
        starts = frame.where({"generation": [0]})
        one_type = np.sum([starts[name] > 0 for name in counts], axis=0) == 1
        if (fixed := one_type & (starts["mutation"] == 0)).any():
            return (
                f"{'The' if fixed.all() else 'Some'} runs were fixed from the start, so they have no "
                "trajectory to draw: a run ends once everyone has one strategy. "
                "Start from several strategies, or give mutation."
            )
    return ""
