"""A Figure that keeps its print settings when it is saved or shown later, and leaves matplotlib's alone."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.collections import Collection
from matplotlib.figure import Figure
from matplotlib.patches import Patch


class Page(Figure):
    settings: dict[str, Any]

    def savefig(self, fname: Any, **options: Any) -> None:
        format = options.get("format") or str(fname).rpartition(".")[2]
        with (
            matplotlib.style.context(["default", self.settings]),
            self._opaque(format.lower() in ("eps", "ps")),
        ):
            super().savefig(fname, **options)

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
