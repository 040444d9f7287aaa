"""Colours that colour-blind readers can tell apart, dashes, markers and the sizes of text."""

from typing import Any

import matplotlib
from matplotlib.colors import to_rgb
from matplotlib.patheffects import withStroke

from .text import is_truetype

# Okabe and Ito's palette comes first, then further colours for many series. Ordered values get viridis.
DISTINCT = (
    *("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#999999"),
    *("#8C510A", "#1B2A80", "#7A8A00", "#004D40", "#8F7FD6", "#DC267F", "#44CCBB", "#AA3300"),
)
ORDERED, DIVERGING = "viridis", "RdBu_r"
LIGHT = "YlOrBr"  # ordered too, and pale enough for dark arrows to be drawn over it
# The paper's colours for its strategies, and one for each norm. L3 is SS, and L6 is SJ.
FIXED_COLORS = {
    "ALLC": "#0072B2",
    "ALLD": "#D7191C",
    "DISC": "#601A8A",
    "SJ": "#E69F00",
    "SS": "#009E73",
    "SH": "#663333",
    "SC": "#56B4E9",
    "L1": "#5E81EB",
    "L2": "#A61180",
    "L4": "#EE99AA",
    "L5": "#6B6B00",
    "L7": "#000000",
    "L8": "#2222CC",
}
GREY, INK = "#666666", "#222222"
SHADE, BASIN = "#E69F00", "#9A7FD1"  # of a region, and of a basin of attraction
SMALLEST_TEXT = 7  # points, which is what journals accept
SPARSE_DOTS = (0, (1, 3.5))
DASHES: tuple[Any, ...] = (
    "solid",
    "dashed",
    "dotted",
    "dashdot",
    (0, (7, 2, 1, 2, 1, 2)),
    (0, (9, 3)),
    (0, (1, 1, 1, 3)),
    (0, (3, 1, 3, 3)),
)
MARKERS = "osD^vP<>"
ARROWS: dict[str, Any] = {"angles": "xy", "scale_units": "xy"}  # for quiver: vectors are in data units


def settings(size: float, dpi: int, font: str | None = None) -> dict[str, Any]:
    """matplotlib's settings for a picture in which all text has this size, in points."""
    # Type 42 holds only TrueType outlines. With others, matplotlib would write an invalid file.
    font_type = 42 if font is None or is_truetype(font) else 3
    return {
        "font.size": size,
        **({"font.family": [font, "DejaVu Sans"]} if font else {}),  # which has the symbols that it may lack
        "axes.titlesize": size,
        "figure.titlesize": size,
        "legend.fontsize": size,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.formatter.useoffset": False,
        "axes.linewidth": 0.08 * size,
        "lines.linewidth": 0.17 * size,
        "lines.markersize": 0.5 * size,
        "legend.frameon": False,
        "legend.columnspacing": 1.2,
        "legend.handlelength": 2.2,
        "legend.handletextpad": 0.6,
        "legend.labelspacing": 0.35,
        "text.hinting": "no_hinting",  # so that text measures the same in every format
        "savefig.dpi": dpi,
        "pdf.fonttype": font_type,
        "ps.fonttype": font_type,
        "svg.fonttype": "none",
        "svg.hashsalt": "gossip",
    }


def is_signed(column: str) -> bool:
    """Whether a column's sign is what matters most, so that its colours should diverge from 0."""
    signed = ("lambda_", "df_", "gradient_", "eigenvalue_1", "eigenvalue_2")
    return column == "growth" or (column.isidentifier() and column.startswith(signed))


def glyph(symbol: str, scale: float) -> dict[str, Any]:
    """The looks of a legend entry whose sign is a mathematical symbol, at this multiple of the font size."""
    size = scale * matplotlib.rcParams["font.size"]
    return {"linestyle": "", "marker": f"${symbol}$", "markersize": size, "markeredgewidth": 0}


def outline(needed: bool) -> list[Any]:
    """matplotlib's path effects for a thin white edge, with which a mark shows on any colour of a map."""
    width = 2 * matplotlib.rcParams["lines.linewidth"]
    return [withStroke(linewidth=width, foreground="white")] if needed else []


def is_dark(colors: Any) -> Any:
    """For each RGBA colour, whether marks on it should be white."""
    return colors[:, :3] @ [0.3, 0.6, 0.1] < 0.45


def face(is_simulated: bool) -> dict[str, Any]:
    """The looks of a marker, which is filled for simulation or the user's data, and open for theory."""
    return {} if is_simulated else {"markerfacecolor": "white"}


def pale(color: Any) -> tuple[float, ...]:
    """A colour mixed with white."""
    return tuple(0.65 + 0.35 * part for part in to_rgb(color))
