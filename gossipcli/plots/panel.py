"""What the layers of one panel share: the axes, who has which colour and dash, and the legend."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import matplotlib
import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.lines import Line2D

from ..config.plot import Spec
from ..config.plot_keys import KINDS
from ..errors import InputError
from ..model.strategies import TypeNames
from ..numerics.arrays import Array
from . import style
from .frame import Frame
from .labels import WHICH_Y, Key, Labels, literal

_MOST_SERIES = 2000
_MOST_IN_LEGEND = 12


class Series(NamedTuple):
    frame: Frame
    y: str
    color: Key
    style: Key


class Layer(NamedTuple):
    spec: Spec
    frame: Frame

    @property
    def canvas(self) -> str:
        """What the layer is drawn on. The simplex of two types is a line, which gets ordinary axes."""
        canvas = KINDS[self.spec["kind"]].canvas
        return "axes" if canvas == "simplex" and len(self.frame.type_names) == 2 else canvas

    @property
    def fills(self) -> bool:
        """Whether the layer takes the whole panel, so that it cannot show several settings at once."""
        kind = self.spec["kind"]
        windows = self.spec.get("y") == ["tau_star"] and "z" not in self.spec
        return KINDS[kind].fills and not (kind == "region" and (windows or self.is_boundary))

    @property
    def is_boundary(self) -> bool:
        """Whether the layer is a line or region with the value that `find` found on an axis.

        A line's axis may also be an expression of that value and the parameters.
        """
        spec, frame = self.spec, self.frame
        if frame.scan is None:
            return False
        if spec["kind"] == "line" and len(spec["y"]) == 1:
            results = ({*frame.sources(axis)} - {*frame.parameters} for axis in (spec["x"], *spec["y"]))
            return {frame.scan.vary} in results or frame.scan.is_axis_of(spec)
        return frame.scan.is_axis_of(spec)

    @property
    def overlaid(self) -> list[str]:
        """For a contour or a region over a grid, the columns whose settings share a panel by colour."""
        return self.spec.get("color", []) if self.fills and self.spec["kind"] in ("contour", "region") else []

    def running(self) -> list[str]:
        """The columns that change within one series."""
        spec, frame = self.spec, self.frame
        if spec["kind"] == "network":
            return [] if "member" in frame else [frame.individuals]
        if KINDS[spec["kind"]].canvas != "axes":
            return ["eta", "generation"] if spec["kind"] == "path" else ["mix"]
        names = [spec["x"], *(spec["y"] if self.fills or spec["kind"] == "points" else ())]
        if set(names) & set(frame.type_names.mix_columns):
            return ["mix"]
        varying = [name for name in frame.parameters if frame.varies(name) and name != "replicate"]
        if spec["x"] in (*frame.parameters, "generation", "noise", "beta") or self.fills or not varying:
            return names
        # One result against another runs along a parameter, and preferably one that an axis shows.
        axes = [spec["x"], *(spec["y"] if self.is_boundary else ())]
        shown = [name for axis in axes for name in frame.sources(axis) if name in (*varying, "generation")]
        return [max(shown or varying, key=lambda name: frame.count([name]))]

    def loose(self, *named: str) -> list[str]:
        return self.frame.unexplained([name for name in (*self.running(), *named) if name in self.frame])

    def series(self) -> Iterator[Series]:
        """Split the rows into one series for each setting, told apart by colour and then by dashes."""
        spec, ys = self.spec, self.spec.get("y", [""])
        if self.fills:
            for values, frame in self.frame.split(self.overlaid) if self.overlaid else ():
                yield Series(frame, "", tuple(values.items()), ())
            return
        color, dash = list(spec.get("color", [])), list(spec.get("style", []))
        loose = self.loose(*color, *dash)
        for name in [WHICH_Y] * (len(ys) > 1) + [name for name in loose if name != "replicate"]:
            free = not (dash or "dash" in spec or "stable" in self.frame or spec["kind"] == "region")
            few = name == WHICH_Y or self.frame.count([name]) <= len(style.DASHES)
            (dash if color and free and few else color).append(name)
        names = [name for name in dict.fromkeys([*color, *dash, *loose]) if name != WHICH_Y]
        if (count := self.frame.count(names)) > _MOST_SERIES:
            raise InputError(
                f"the plot would have {count:,} series, by {', '.join(names)}; narrow it with `where`"
            )
        for values, frame in self.frame.split(names):
            for y, words in zip(ys, frame.labels.series(ys), strict=True):
                values[WHICH_Y] = words
                yield Series(frame, y, *(tuple((k, values[k]) for k in keys) for keys in (color, dash)))


class Scale(NamedTuple):
    """A colour bar that a panel asks for."""

    label: str
    colors: Any  # a ScalarMappable
    extend: str = "neither"
    shrink: float = 1.0  # the bar's height, as a fraction of the room that the panel has


@dataclass
class Panel:
    ax: Any
    spec: Spec
    z_values: dict[str, Array] = field(default_factory=dict)  # by column, in order, over all panels
    labels: Labels = field(default_factory=Labels)  # those of its layers' frames
    colors: dict[Key, Any] = field(default_factory=dict)
    styles: dict[Key, int] = field(default_factory=dict)
    legend: dict[str, Any] = field(default_factory=dict)
    scale: Scale | None = None
    # Colours that are alike in grey also get dashes, or else marks along their lines.
    second_dash: dict[Key, int] = field(default_factory=dict)
    second_mark: dict[Key, int] = field(default_factory=dict)
    infinities: int = 0  # series that have marked where they are infinite
    after_layout: Callable[[], None] = lambda: None  # arranges what depends on the panel's final size

    def words(self, text: str) -> str:
        """The user's text as matplotlib should get it: literal, unless the panel has `math: true`."""
        return text if self.spec.get("math") else literal(text)

    def label(self, spec: Spec, key: str, default: str) -> str:
        """The text that a layer's or panel's spec gives under this key, or else the default."""
        return self.words(spec[key]) if key in spec else default

    @property
    def cmap(self) -> Any:
        return matplotlib.colormaps[self.spec.get("cmap", style.ORDERED)]

    def assign(self, series: list[Series], layers: list[Layer]) -> None:
        """Give each key its colour and dash, alike in every layer, and explain them."""
        kinds = {layer.spec["kind"] for layer in layers}
        only_points = not kinds & {"line", "path"} and not any(
            layer.overlaid or layer.is_boundary for layer in layers
        )
        words = {key: s.frame.labels.describe(key) for s in series for key in (s.color, s.style)}
        keys = list(dict.fromkeys(s.color for s in series if s.color))
        numbers = all(
            len(k) == 1 and k[0][0] == keys[0][0][0] and isinstance(k[0][1], np.number) for k in keys
        )
        values = np.array([key[0][1] for key in keys] if numbers else [], float)
        if len(values) > _MOST_IN_LEGEND and np.isfinite(values).all():
            colors = ScalarMappable(Normalize(values.min(), values.max()), self.cmap)
            self.colors = {key: colors.to_rgba(value) for key, value in zip(keys, values, strict=True)}
            self.scale = Scale(self.zlabel(keys[0][0][0]), colors)
            keys = []
        else:
            keys = [keys[i] for i in np.argsort(values)] if numbers else keys
            ordered = (numbers and len(keys) > 2) or len(keys) > len(style.DISTINCT) or "cmap" in self.spec
            shades = list(map(tuple, self.cmap(np.linspace(0, 0.85, len(keys)))))
            self.colors = self._choose_colors(keys, shades if ordered else style.DISTINCT)
            needs_more = len(keys) > 1 and not (numbers and ordered)
            if needs_more and "path" not in kinds and "colors" not in self.spec:
                self._tell_apart_in_grey(keys, series, layers)

        for key in keys if len(keys) <= 2 * _MOST_IN_LEGEND else ():
            mark = {"marker": style.MARKERS[self.second_mark[key]]} if key in self.second_mark else {}
            self.explain(words[key], self.colors[key], self.second_dash.get(key, 0), only_points, **mark)
        for i, key in enumerate(dict.fromkeys(s.style for s in series if s.style)):
            self.styles[key] = i % len(style.DASHES)
            self.legend.pop(words[key], None)  # one entry for a key that has a colour too
            self.explain(words[key], self.colors.get(key, style.GREY), self.styles[key], only_points)

    def type_colors(self, types: TypeNames) -> list[Any]:
        """A colour for each type: the one that `colors` gives, or else the paper's for its strategies."""
        others = iter(style.TYPE_COLORS)
        palette = [style.STRATEGY_COLORS.get(key) or next(others) for key in types.keys]
        return list(self._choose_colors([(("type", name),) for name in types.names], palette).values())

    def _choose_colors(self, keys: list[Key], palette: Sequence[Any]) -> dict[Key, Any]:
        """The colour that `colors` gives each key, or else the palette's."""
        asked = self.spec.get("colors", {})
        if isinstance(asked, list):
            if len(asked) < len(keys):
                raise InputError(f"colors has {len(asked)} colours, but the panel has {len(keys)} series")
            return dict(zip(keys, asked, strict=False))
        chosen = {}
        for key, default in zip(keys, palette, strict=False):
            named = (color for name, color in asked.items() if self._is_named(key, name))
            exact = (asked[value] for _, value in key if value in asked)
            chosen[key] = next(exact, next(named, default))
        return chosen

    def _is_named(self, key: Key, name: str) -> bool:
        """Whether a name in `colors` is one of a series' values, or the column that it draws."""
        try:
            return any(value in (float(name), name) for _, value in key)
        except ValueError:
            spellings = (name, self.labels.short(name), self.labels.type_in(name) or name)
            return any(str(value).casefold() in map(str.casefold, spellings) for _, value in key)

    def _tell_apart_in_grey(self, keys: list[Key], series: list[Series], layers: list[Layer]) -> None:
        looks = {key: i % len(style.DASHES) for i, key in enumerate(keys)}
        kinds = [layer.spec["kind"] for layer in layers]
        styled = any(s.style for s in series)
        dashed = any(
            "dash" in spec or ("stable" in frame and spec["kind"] == "line") for spec, frame in layers
        )
        if not (styled or dashed) and ("line" in kinds or any(layer.overlaid for layer in layers)):
            self.second_dash = looks
        if ("points" in kinds and not styled) or (
            "points" not in kinds and "line" in kinds and not self.second_dash
        ):
            self.second_mark = looks

    def zlabel(self, column: str) -> str:
        return self.label(self.spec, "zlabel", self.labels.axis(column))

    def color(self, series: Series, stands_out: bool = False) -> Any:
        """A series' colour. Without one of its own, it is black if it `stands_out`, and grey among others."""
        asked = self.spec.get("colors")
        alone = asked[0] if isinstance(asked, list) else style.DISTINCT[0]
        return self.colors.get(series.color, "black" if stands_out else style.GREY if self.colors else alone)

    @property
    def has_map(self) -> bool:
        """Whether a heat map or filled contours cover the panel, so that marks need an outline to show."""
        kinds = {layer["kind"] for layer in self.spec["layers"]}
        return self.scale is not None and bool(kinds & {"heatmap", "contour"})

    def explain(self, text: str, color: Any, look: int = 0, point: bool = False, **more: Any) -> None:
        looks = (
            {"marker": style.MARKERS[look], "linestyle": ""} if point else {"linestyle": style.DASHES[look]}
        )
        self.legend.setdefault(text, Line2D([], [], color=color, **(looks | more)))
