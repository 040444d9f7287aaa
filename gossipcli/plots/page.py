"""A Figure that keeps its print settings when it is saved or shown later, and leaves matplotlib's alone."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import Collection
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from PIL import Image


class Page(Figure):
    settings: dict[str, Any]

    def savefig(self, fname: Any, **options: Any) -> None:
        format = options.get("format") or str(fname).rpartition(".")[2]
        with (
            matplotlib.style.context(["default", self.settings]),
            self._opaque(format.lower() in ("eps", "ps")),
        ):
            if format.lower() in ("tif", "tiff") and not options.get("transparent"):
                self._save_rgb_tiff(fname, options)
            else:
                super().savefig(fname, **options)

    def _save_rgb_tiff(self, fname: Any, options: dict[str, Any]) -> None:
        """matplotlib's own TIFF has an alpha channel, which journals refuse."""
        for_pillow = options.pop("pil_kwargs", None) or {}
        dpi = options.get("dpi") or self.settings["savefig.dpi"]
        dpi = self.dpi if dpi == "figure" else dpi
        options["format"] = "rgba"  # only draws, into the canvas
        own_canvas, canvas = self.canvas, FigureCanvasAgg(self)
        try:
            super().savefig(io.BytesIO(), **options)
        finally:
            self.set_canvas(own_canvas)
        picture = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
        picture.save(fname, format="tiff", **{"dpi": (dpi, dpi)} | for_pillow)

    def _repr_png_(self) -> bytes:
        """For a notebook in which pyplot has not been imported."""
        picture = io.BytesIO()
        self.savefig(picture, format="png", dpi=130)
        return picture.getvalue()

    @contextmanager
    def _opaque(self, needed: bool) -> Iterator[None]:
        """PostScript has no transparency, so shades are mixed with white while it is written."""
        clear: list[Any] = self.findobj(lambda artist: needed and artist.get_alpha() not in (None, 0, 1))
        before = [(artist, artist.get_alpha()) for artist in clear]
        fills: list[tuple[Any, Any]] = [
            (artist, artist.get_facecolor()) for artist in clear if isinstance(artist, Collection | Patch)
        ]
        for artist, _ in before:
            artist.set_alpha(1)
        for artist, color in fills:
            rgba = np.array(color, float)
            artist.set_facecolor(1 - rgba[..., 3:] * (1 - rgba[..., :3]))
        try:
            yield
        finally:
            for artist, color in fills:
                artist.set_facecolor(color)
            for artist, alpha in before:
                artist.set_alpha(alpha)
