"""The size of a picture, and the number of its columns. By default it fits a journal's page."""

from typing import NamedTuple

from ..config.looks import inches
from ..config.plot import Spec
from ..errors import InputError
from .facets import Facet
from .style import SMALLEST_TEXT

PAGE_WIDTH, PAGE_HEIGHT = inches("178mm"), inches("230mm")
_LONE_PANEL = inches("114mm")  # a column and a half
_PANEL = PAGE_WIDTH / 2
_NARROWEST = 19  # the least width of a panel, in font sizes
_MOST_PIXELS = 2e8


class Sheet(NamedTuple):
    """Lengths are in inches. The height grows to hold titles and legends, up to `tallest`."""

    width: float
    height: float
    tallest: float
    columns: int
    font_size: float
    dpi: int
    is_cramped: bool = False  # and so the margins and the strips above the axes are thin


def sheet_for(spec: Spec, facets: list[Facet], on_a_page: bool = True) -> Sheet:
    """The sheet that a plot asks for. Unless `on_a_page`, a plot without a width takes all it needs."""
    panels, is_limited = len(facets), on_a_page and "width" not in spec
    columns = min(spec.get("columns") or _columns(spec, facets, is_limited), panels)
    font_size = spec.get("font_size", SMALLEST_TEXT if is_limited and columns > 3 else 8)
    width = _PANEL * columns if panels > 1 else _LONE_PANEL
    if "width" in spec:
        width = inches(spec["width"])
    else:
        width = min(width, PAGE_WIDTH) if on_a_page else width * max(font_size / 8, 1)
    tallest = PAGE_HEIGHT if is_limited else float("inf")
    height = min(_height(facets, width, columns), tallest)
    if "height" in spec:
        height = tallest = inches(spec["height"])
    dpi = spec.get("dpi", 300)
    if width * height * dpi**2 > _MOST_PIXELS:
        raise InputError(
            f"the picture is past the limit of {_MOST_PIXELS:,.0f} pixels; lower dpi or the size"
        )
    return Sheet(width, height, tallest, columns, font_size, dpi)


def _columns(spec: Spec, facets: list[Facet], is_limited: bool) -> int:
    """Three columns, or fewer in a narrow picture, or more if the rows would run off the page."""
    columns = 2 if len(facets) == 4 else 3
    room = inches(spec["width"]) if "width" in spec else PAGE_WIDTH
    columns = max(1, min(columns, int(room * 72 / (_NARROWEST * spec.get("font_size", 8)))))
    while is_limited and columns < len(facets) and _height(facets, PAGE_WIDTH, columns) > 1.1 * PAGE_HEIGHT:
        columns += 1
    return columns


def _height(facets: list[Facet], width: float, columns: int) -> float:
    """The height that the rows of panels want."""

    def aspect(facet: Facet) -> float:
        layer = facet.layers[0]
        if layer.canvas == "circle":
            return {2: 0.35, 3: 0.75}.get(len(layer.frame.type_names), 1.0)
        if columns == 1 and len(facets) > 1:
            return 0.55
        return 0.85 if columns < 3 else 1.0  # text takes more of a small panel

    return width / columns * max(map(aspect, facets)) * -(-len(facets) // columns)
