"""What the layers of one panel share: the axes, who has which colour and dash, and the legend."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import matplotlib
import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.lines import Line2D

from ..config.plot import Spec
from ..errors import InputError
from ..model.strategies import TypeNames
from ..numerics.arrays import Array
from . import style
from .labels import WHICH_Y, Key, Labels, literal
from .layer import Layer, Series
from .palette import MOST_IN_LEGEND, Palette
from .signs import Dashes


def type_keys(types: TypeNames) -> list[Key]:
    """The keys that the types have as series, when a layer draws a column for each."""
    return [((WHICH_Y, name),) for name in types.names]


class Infinity(NamedTuple):
    """The values of x at which a series is infinite, with its colour and the words for what that means."""

    x: Array
    color: Any
    words: str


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
    palette: Palette
    dashes: Dashes
    z_values: dict[str, Array] = field(default_factory=dict)  # by column, in order, over all panels
    labels: Labels = field(default_factory=Labels)  # those of its layers' frames
    colors: dict[Key, Any] = field(default_factory=dict)
    legend: dict[str, Any] = field(default_factory=dict)
    places: dict[str, int] = field(default_factory=dict)  # of the series' entries in a legend of the picture
    scale: Scale | None = None
    # Besides their colours, points get markers, and many lines get dashes if those are free.
    second_dash: dict[Key, int] = field(default_factory=dict)
    second_mark: dict[Key, int] = field(default_factory=dict)
    infinities: list[Infinity] = field(default_factory=list)
    has_theory: bool = False  # whether any of its layers comes from a theory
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
        palette, kinds = self.palette, {layer.spec["kind"] for layer in layers}
        self.has_theory = any(not s.frame.is_simulated for s in series)
        has_lines = "line" in kinds or any(layer.overlaid or layer.is_boundary for layer in layers)
        only_points = not has_lines and "path" not in kinds
        frames = {key: s.frame for s in series for key in (s.color, s.style)}
        simulated = {key for s in series if s.frame.is_simulated for key in (s.color, s.style)}
        keys = list(dict.fromkeys(s.color for s in series if s.color))
        are_numbers = all(len(key) == 1 and isinstance(key[0][1], np.number) for key in keys)
        if are_numbers:
            keys.sort(key=palette.rank.__getitem__)

        if keys and keys[0] in palette.on_bar:
            colors = ScalarMappable(Normalize(*palette.on_bar[keys[0]]), self.cmap)
            self.colors = {key: colors.to_rgba(key[0][1]) for key in keys}
            self.scale = Scale(self.zlabel(keys[0][0][0]), colors)
            keys = []
        else:
            self.colors = self._choose_colors(keys)
        is_ordered = are_numbers and ("cmap" in self.spec or not palette.colors.keys() & set(keys))
        if len(keys) > 1 and not is_ordered and "path" not in kinds and "colors" not in self.spec:
            looks = {key: palette.rank[key] % len(style.DASHES) for key in keys}
            if has_lines and self.dashes.are_free and keys[0] in palette.crowded:
                self.second_dash = looks
            self.second_mark = looks if "points" in kinds and not any(s.style for s in series) else {}

        for key in keys if len(keys) <= 2 * MOST_IN_LEGEND else ():
            words = frames[key].labels.describe(key)
            mark = {"marker": style.MARKERS[self.second_mark[key]]} if key in self.second_mark else {}
            face = style.face(key in simulated)
            self.explain(words, self.colors[key], self.second_dash.get(key, 0), only_points, **mark, **face)
            self.places[words] = palette.order.index(key)
        for key in dict.fromkeys(s.style for s in series if s.style):
            words, color = frames[key].labels.describe(key), self.colors.get(key, style.GREY)
            self.legend.pop(words, None)  # one entry for a key that has a colour too
            self.explain(words, color, self.dashes.index[key], only_points, **style.face(key in simulated))

    def type_colors(self, types: TypeNames) -> list[Any]:
        """A colour for each type, which is also that of its series in the picture's other panels."""
        return list(self._choose_colors(type_keys(types)).values())

    def _choose_colors(self, keys: list[Key]) -> dict[Key, Any]:
        """The colour that `colors` gives each key, or else the picture's."""
        asked, palette = self.spec.get("colors", {}), self.palette
        if isinstance(asked, list):
            if len(asked) < len(keys):
                raise InputError(f"colors has {len(asked)} colours, but the panel has {len(keys)} series")
            return dict(zip(keys, asked, strict=False))
        chosen = {}
        for key in keys:
            by_map = key not in palette.colors or ("cmap" in self.spec and key not in palette.fixed)
            default = self.cmap(palette.position[key]) if by_map else palette.colors[key]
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

    def zlabel(self, column: str) -> str:
        return self.label(self.spec, "zlabel", self.labels.axis(column))

    def color(self, series: Series, stands_out: bool = False) -> Any:
        """A series' colour. Without one of its own, it is black if it `stands_out`, and grey among others.

        A series that is alone in its panel is blue, unless colours have a meaning elsewhere in the picture.
        """
        asked = self.spec.get("colors")
        alone = style.INK if self.palette.order else style.DISTINCT[0]
        alone = asked[0] if isinstance(asked, list) else alone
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
