"""What the layers of one panel share: the axes, who has which colour and dash, and the legend."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import matplotlib
import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.lines import Line2D

from ..config.plot import KINDS, Spec
from ..errors import InputError
from ..solvers.points import MIX
from . import style
from .frame import Frame, Key

_MOST_SERIES = 2000
_MOST_IN_LEGEND = 12
_WHICH_Y = "column"


class Series(NamedTuple):
    frame: Frame
    y: str
    color: Key
    style: Key


class Layer(NamedTuple):
    spec: Spec
    frame: Frame

    @property
    def fills(self) -> bool:
        """It takes the whole panel, so it cannot show several settings at once."""
        kind = self.spec["kind"]
        windows = self.spec.get("y") == ["tau_star"] and "z" not in self.spec
        return kind in ("heatmap", "flow", "basin", "rest_points") or (kind == "region" and not windows)

    def running(self) -> list[str]:
        """The columns that change within one series."""
        spec, frame = self.spec, self.frame
        if KINDS[spec["kind"]].simplex:
            return ["eta", "generation"] if spec["kind"] == "path" else ["mix"]
        names = [spec["x"], *(spec["y"] if self.fills or spec["kind"] == "points" else ())]
        if set(names) & set(MIX):
            return ["mix"]
        varying = [name for name in frame.parameters if frame.varies(name) and name != "replicate"]
        if spec["x"] in (*frame.parameters, "generation", "noise", "beta") or self.fills or not varying:
            return names
        return [max(varying, key=lambda name: frame.count([name]))]  # one result against another

    def loose(self, *named: str) -> list[str]:
        return self.frame.unexplained([name for name in (*self.running(), *named) if name in self.frame])

    def series(self) -> Iterator[Series]:
        """Whatever else varies goes to colour, then to dashes, so no line ever joins two settings."""
        spec, ys = self.spec, self.spec.get("y", [""])
        color, dash = list(spec.get("color", [])), list(spec.get("style", []))
        loose = self.loose(*color, *dash)
        for name in [_WHICH_Y] * (len(ys) > 1) + [name for name in loose if name != "replicate"]:
            free = not (dash or "dash" in spec or "stable" in self.frame or spec["kind"] == "region")
            few = name == _WHICH_Y or self.frame.count([name]) <= len(style.DASHES)
            (dash if color and free and few else color).append(name)
        names = [name for name in dict.fromkeys([*color, *dash, *loose]) if name != _WHICH_Y]
        if (count := self.frame.count(names)) > _MOST_SERIES:
            raise InputError(
                f"the plot would have {count:,} series, by {', '.join(names)}; narrow it with `where`"
            )
        for values, frame in self.frame.split(names):
            for y in ys:
                values[_WHICH_Y] = style.label(y)
                yield Series(frame, y, *(tuple((k, values[k]) for k in keys) for keys in (color, dash)))


@dataclass
class Panel:
    ax: Any
    spec: Spec
    colors: dict[Key, Any] = field(default_factory=dict)
    styles: dict[Key, int] = field(default_factory=dict)
    legend: dict[str, Any] = field(default_factory=dict)

    def assign(self, series: list[Series], markers: bool) -> None:
        """Give each key its colour and dash, alike in every layer, and explain them."""
        keys = list(dict.fromkeys(s.color for s in series if s.color))
        numbers = all(
            len(k) == 1 and k[0][0] == keys[0][0][0] and isinstance(k[0][1], np.number) for k in keys
        )
        ordered = matplotlib.colormaps[style.ORDERED]
        values = np.array([key[0][1] for key in keys] if numbers else [], float)
        if len(values) > _MOST_IN_LEGEND and np.isfinite(values).all():
            scale = ScalarMappable(Normalize(values.min(), values.max()), ordered)
            self.colors = {key: scale.to_rgba(value) for key, value in zip(keys, values, strict=True)}
            self.ax.figure.colorbar(scale, ax=self.ax, label=style.axis_label(keys[0][0][0]))
        else:
            keys = [keys[i] for i in np.argsort(values)] if numbers else keys
            spectrum = ordered(np.linspace(0, 0.85, len(keys)))
            distinct = len(keys) <= len(style.DISTINCT) and not (numbers and len(keys) > 2)
            self.colors = {
                k: style.DISTINCT[i] if distinct else tuple(spectrum[i]) for i, k in enumerate(keys)
            }
            for key in keys if len(keys) <= 2 * _MOST_IN_LEGEND else ():
                self.explain(style.describe(key), self.colors[key], marker=markers)
        for i, key in enumerate(dict.fromkeys(s.style for s in series if s.style)):
            self.styles[key] = i % len(style.DASHES)
            self.legend.pop(style.describe(key), None)  # one entry for a key that has a colour too
            self.explain(style.describe(key), self.colors.get(key, style.GREY), self.styles[key], markers)

    def color(self, series: Series) -> Any:
        """A series that has no colour of its own is grey among those that do."""
        return self.colors.get(series.color, style.GREY if self.colors else style.DISTINCT[0])

    def explain(self, text: str, color: Any, look: int = 0, marker: bool = False, **more: Any) -> None:
        looks = (
            {"marker": style.MARKERS[look], "linestyle": "", "markersize": 4.5}
            if marker
            else {"linestyle": style.DASHES[look]}
        )
        self.legend.setdefault(text, Line2D([], [], color=color, **(looks | more)))
