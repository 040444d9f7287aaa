"""Colours that colour-blind readers can tell apart, dashes, markers and the sizes of text."""

from typing import Any

import matplotlib
from matplotlib.patheffects import withStroke

from .text import is_truetype

# Okabe and Ito's palette, and viridis for ordered values.
DISTINCT = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#999999")
ORDERED, DIVERGING = "viridis", "RdBu_r"
LIGHT = "YlOrBr"  # ordered too, and pale enough for dark arrows to be drawn over it
# The paper's colours for its strategies, and for other types colours that are dark enough for text.
STRATEGY_COLORS = {"allc": "#0072B2", "alld": "#D7191C", "disc": "#7B3294"}
TYPE_COLORS = (
    *("#00875F", "#C77C00", "#333333", "#C2569B", "#2A9DB8", "#8C510A"),
    *("#7A8A00", "#808080", "#1B2A80", "#E0603A", "#004D40", "#8F7FD6"),
)
GREY, SHADE = "#666666", "#E69F00"
DASHES: tuple[Any, ...] = ("solid", "dashed", "dotted", "dashdot", (0, (7, 2, 1, 2, 1, 2)), (0, (9, 3)))
MARKERS = "osD^vP"
ARROWS: dict[str, Any] = {"angles": "xy", "scale_units": "xy"}  # for quiver: vectors are in data units


def settings(font_size: float | None, dpi: int, font: str | None = None) -> dict[str, Any]:
    """matplotlib's settings for a picture. If a font size is given, all text has just that size."""
    size = font_size or 9
    # Type 42 holds only TrueType outlines. With others, matplotlib would write an invalid file.
    font_type = 42 if font is None or is_truetype(font) else 3
    return {
        "font.size": size,
        **({"font.family": [font, "DejaVu Sans"]} if font else {}),  # which has the symbols that it may lack
        "axes.titlesize": font_size or 10,
        "figure.titlesize": font_size or 11,
        "legend.fontsize": font_size or 8,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.formatter.useoffset": False,
        "axes.linewidth": 0.08 * size,
        "lines.linewidth": 0.17 * size,
        "lines.markersize": 0.5 * size,
        "legend.frameon": False,
        "legend.columnspacing": 1.2,
        "legend.handlelength": 2.4,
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
