"""Colours that colour-blind readers can tell apart, and the words for columns and values."""

from typing import Any

import numpy as np

from ..config.parameters import PARAMETERS
from ..model.arrays import STRATEGIES
from .frame import Key

# Okabe and Ito's palette, and viridis for ordered values.
DISTINCT = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#999999")
ORDERED = "viridis"
GREY, SHADE = "#666666", "#E69F00"
DASHES: tuple[Any, ...] = ("solid", "dashed", "dotted", "dashdot", (0, (7, 2, 1, 2, 1, 2)), (0, (9, 3)))
MARKERS = "osD^vP"

RC = {
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "lines.linewidth": 1.6,
    "legend.frameon": False,
    "legend.fontsize": 8,
    "legend.columnspacing": 1.2,
    "savefig.dpi": 150,
    "pdf.fonttype": 42,
    "svg.hashsalt": "gossip",
}

_BY_STRATEGY = {
    "r": "reputation of {}",
    "f": "share of {}",
    "x": "share of {}",
    "n": "individuals with {}",
    "p": "chance that {} wins",
    "payoff": "payoff of {}",
    "lambda": "growth rate of rare {}",
}
_LABELS = {
    **{p.name: p.label for p in PARAMETERS.values() if p.label},
    **{f"{k}_{s}": words.format(s.upper()) for k, words in _BY_STRATEGY.items() for s in STRATEGIES},
    "tau_star": "critical gossip duration τ*",
    "consult_star": "critical Q*",
    "equivalent_tau": "equivalent gossip duration τ",
    "equivalent_consult": "equivalent chance Q of consulting the source",
    "bc_star": "(b/c)*",
    "g2": r"$\tilde g_2$",
    "b2": r"$\tilde b_2$",
    "d2": r"$\tilde d_2$",
}
_AXES = {
    "bc": "benefit-to-cost ratio",
    "ua": "assessment error",
    "ue": "execution error",
    "tau": "gossip duration",
    "consult": "chance of consulting the source",
    "noise": "noise",
    "beta": "gossip bias",
    "t": "time",
    "eta": "time",
    "N": "population size",
    "norm_p": "helping the bad is good,",
    "norm_q": "refusing the bad is good,",
}


def label(column: str) -> str:
    return _LABELS.get(column, column.replace("_", " "))


def axis_label(column: str) -> str:
    return f"{_AXES.get(column, '')} {label(column)}".strip()


def describe(key: Key) -> str:
    """As in "SJ, μ+ν = 0.5". Words speak for themselves, but for a closure's."""

    def one(column: str, value: Any) -> str:
        if isinstance(value, str):
            return f"{column}: {value}" if column in ("closure", "against", "fittest") else value
        if isinstance(value, bool | np.bool_):
            return f"{'' if value else 'not '}{label(column)}"
        number = f"{value:.6g}".replace("inf", "∞").replace("-", "−")
        return f"no {label(column)}" if np.isnan(value) else f"{label(column)} = {number}"

    return ", ".join(one(*pair) for pair in key)


def literal(text: str) -> str:
    """Users' text, which matplotlib must not read as mathematics."""
    return text.replace("$", r"\$")
