"""Colours that colour-blind readers can tell apart, and the words for columns and values."""

from collections.abc import Mapping
from typing import Any

import matplotlib
import numpy as np
from matplotlib.patheffects import withStroke

from ..config.parameters import PARAMETERS
from ..encoding import visible
from ..spec.model import TRAITS
from ..spec.types import says_what_it_is
from .frame import Key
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
Labels = Mapping[str, str]  # for the columns whose words are given, and not read off their names
WHICH_Y = "column"  # stands in a key for which of several y a series draws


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


# By the prefix of a column about one type: the quantity, and its label with the type's name.
_QUANTITIES = {
    "r": ("reputation", "reputation of {}"),
    "f": ("frequency", "frequency of {}"),
    "x": ("frequency", "frequency of {}"),
    "n": ("individuals", "individuals with {}"),
    "p": ("fixation probability", "fixation probability of {}"),
    "payoff": ("payoff", "payoff of {}"),
    "lambda": ("invasion fitness", "invasion fitness of {}"),
    "share": ("mean frequency", "mean frequency of {}"),
    "stationary": ("stationary probability", "stationary probability of {}"),
    **{trait: ("", f"{trait} ({{}})") for trait in TRAITS},
    "gradient": ("gradient of selection", "gradient of selection for {}"),
    "df": ("gradient of selection", "gradient of selection for {}"),
    "hearing": ("", "{}"),
}
_LABELS = {
    **{p.name: p.label for p in PARAMETERS.values() if p.label},
    "observe": "fraction who observe",
    "n_windows": "number of stable windows",
    "p_none": "probability of no fixation",
    "listen_cost": "cost of listening",
    "speak_cost": "cost of speaking",
    "reputation_after": "reputation of DISC there, after gossip",
    "rewiring": "fraction of ties rewired",
    "sources": "sources",
    "n_ties": "number of ties",
    "n_components": "number of components",
    "clustering": "clustering coefficient",
    "path_length": "mean path length",
    "tau_star": "critical gossip duration τ*",
    "consult_star": "critical Q*",
    "equivalent_tau": "equivalent gossip duration τ",
    "equivalent_consult": "equivalent probability Q of consulting the source",
    "bc_star": "(b/c)*",
    "bc_min": "lowest stable b/c",
    "bc_max": "highest stable b/c",
    "tau_max": "longest stable gossip τ",
    "g2": r"both think good, $\tilde g_2$",
    "b2": r"both think bad, $\tilde b_2$",
    "d2": r"they differ, $\tilde d_2$",
    "agreement": "agreement after gossip",
    "cooperation": "cooperation rate",
    "cooperation_limit": "cooperation rate as τ → ∞",
    "mean_cooperation": "mean cooperation rate over initial conditions",
    "cooperative_basin": "fraction of initial conditions that escape ALLD",
    "r_mean": "mean reputation",
    "r_after": "mean reputation after gossip",
    "view": "probability of a good view",
    "reputation": "reputation of DISC there",
    "growth": "invasion fitness",
    "probability": "stationary probability",
}
# Columns whose values say too little without the column's name.
_NAMED_VALUES = (
    "closure",
    "against",
    "fittest",
    "groups",
    "group",
    "payoffs",
    "witness",
    "observer",
    "subject",
)
_NEVER_STABLE = ("tau_star", "consult_star", "bc_star", "bc_min")
_AXES = {
    "bc": "benefit-to-cost ratio",
    "ua": "assessment error",
    "ue": "execution error",
    "tau": "gossip duration",
    "consult": "probability of consulting the source",
    "noise": "noise",
    "beta": "gossip bias",
    "t": "time",
    "eta": "time",
    "omega": "strength of selection",
    "N": "population size",
    "norm_p": "cooperating with bad is good,",
    "norm_q": "defecting against bad is good,",
}


def label(column: str, own: Labels | None = None) -> str:
    """The words for a column. Those in `own` are taken as they are."""
    if own and column in own:
        return literal(own[column])
    if name := type_in(column, own):
        return _QUANTITIES[_split(column)[0]][1].format(name)
    return _LABELS.get(column, literal(column.replace("_", " ")))


def _split(column: str) -> tuple[str, str]:
    """A column's quantity and what follows it. The name of a trait may have an underscore of its own."""
    traits = (trait for trait in TRAITS if "_" in trait and column.startswith(f"{trait}_"))
    prefix = next(traits, column.partition("_")[0])
    return prefix, column[len(prefix) + 1 :]


def type_in(column: str, own: Labels | None = None) -> str | None:
    """The name of the type that a column is about."""
    prefix, key = _split(column)
    if column in _LABELS or prefix not in _QUANTITIES or column in (own or ()):
        return None
    return key.upper().replace("PDISC", "pDISC") if says_what_it_is(key) else key


def series_labels(columns: list[str], own: Labels) -> list[str]:
    """Columns of one family need only their types' names, since the axis has the rest."""
    names = [type_in(column, own) for column in columns]
    alike = len({column.partition("_")[0] for column in columns}) == 1
    if alike and all(names) and len(columns) > 1:
        return list(filter(None, names))
    return [label(column, own) for column in columns]


def is_signed(column: str) -> bool:
    """Whether a column's sign is what matters most, so that its colours should diverge from 0."""
    signed = ("lambda_", "df_", "gradient_", "eigenvalue_1", "eigenvalue_2")
    return column == "growth" or (column.isidentifier() and column.startswith(signed))


def axis_label(column: str, own: Labels) -> str:
    return f"{'' if column in own else _AXES.get(column, '')} {label(column, own)}".strip()


def common_label(columns: list[str], own: Labels) -> str:
    """For an axis that several columns share."""
    prefixes = {column.split("_")[0] for column in columns}
    is_family = len(columns) > 1 and len(prefixes) == 1 and not own.keys() & set(columns)
    if is_family and (quantity := _QUANTITIES.get(prefixes.pop(), [""])[0]):
        return quantity
    return "; ".join(axis_label(column, own) for column in columns)


def infinite(column: str, own: Labels) -> str:
    """What an infinite value of this column means."""
    return "never stable" if column in _NEVER_STABLE else f"{label(column, own)} = ∞"


def describe(key: Key) -> str:
    """A key in words, as in "SJ, μ+ν = 0.5". Most words stand alone, without their column's name."""

    def one(column: str, value: Any) -> str:
        if isinstance(value, str):
            text = value if column == WHICH_Y else literal(value)
            return f"{column}: {text}" if column in _NAMED_VALUES else text
        if value is None:
            return f"no {label(column)}"
        if isinstance(value, bool | np.bool_):
            return f"{'' if value else 'not '}{label(column)}"
        number = f"{value:.6g}".replace("inf", "∞").replace("-", "−")
        return f"no {label(column)}" if np.isnan(value) else f"{label(column)} = {number}"

    return ", ".join(one(*pair) for pair in key)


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


def literal(text: str) -> str:
    """Users' text, which matplotlib must not read as mathematics. No SVG could hold a control character."""
    return visible(text, keep="\n").replace("$", r"\$")
