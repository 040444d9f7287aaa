"""One layer of a panel: its rows, and how they fall into series."""

from collections.abc import Iterator
from typing import NamedTuple

from ..config.plot import Spec
from ..config.plot_keys import KINDS
from ..errors import InputError
from . import style
from .frame import Frame
from .labels import WHICH_Y, Key

_MOST_SERIES = 2000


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
        ys = spec["y"] if self.fills or spec["kind"] == "points" else []
        if spec["x"] in frame.parameters and not self.fills:  # a result must not hide what else varies
            ys = [name for name in ys if name in frame.parameters]
        names = [spec["x"], *ys]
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
