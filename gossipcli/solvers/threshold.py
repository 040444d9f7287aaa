"""How much peer gossip all-DISC needs."""

from functools import partial

import numpy as np

from ..analysis import windows
from ..analysis.invasion import UNDECIDED, invasion
from ..model.windows import threshold
from ..numerics.arrays import Array
from ..spec.points import Points
from ..spec.transmission import AMOUNTS, SOURCES
from ..theories.theory import Problem
from .framework.on_theories import Method
from .framework.options import features_asked
from .framework.solver import MEAN_FIELD, Column, Rows, flatten


def _paper(p: Points) -> Rows:
    found = threshold(p.model.game.second_order, p["noise"], p["beta"], p["N"], p["closure"], p["against"])
    ends = found.windows.reshape(-1, *found.windows.shape[-2:])
    return flatten(found._asdict() | vars(found)) | {"windows": _as_text(ends)}


def _general(p: Points, problem: Problem) -> Rows:
    invade = partial(invasion, against=p["against"], turned=p.get("turned", False))
    limit = windows.at_most(problem, invade)
    search = windows.search(problem, invade, limit)
    found = search.windows
    ends = np.full((p.size, max(1, *map(len, found)), 2), np.nan)
    for row, own in enumerate(found):
        ends[row, : len(own)] = np.reshape(own, (-1, 2))
    start, end = ends[:, 0].T
    return {
        "tau_star": np.nan
        if problem.model.transmission.by_source
        else np.where(np.isnan(start), np.inf, start),
        "tau_max": np.nan if problem.model.transmission.by_source else end,
        "n_windows": [len(own) for own in found],
        "windows": _as_text(ends),
        "consult_star": start if problem.model.transmission.by_source else np.nan,
        "bc_star": limit.bc_min,
        "bc_star_max": limit.bc_max,
        "cooperation_limit": limit.cooperation,
        **windows.diagnostics(problem, invade, search),
    }


def _as_text(ends: Array) -> Array:
    text = np.full(len(ends), "none", dtype=object)
    for i in range(ends.shape[1]):
        rows = np.flatnonzero(~np.isnan(ends[:, i, 0]))
        lows, highs = ends[rows, i].T.tolist()
        window = np.array(
            [f"{low!r} to {high!r}" for low, high in zip(lows, highs, strict=True)], dtype=object
        )
        text[rows] = text[rows] + "; " + window if i else window
    return text


def _shape(rows: Rows) -> Array:
    """The number of windows, and whether the first starts at 0 and stays open."""
    return np.asarray(4 * rows["n_windows"] + 2 * (rows["tau_star"] == 0) + (rows["tau_max"] == np.inf))


def read_windows(text: str) -> list[tuple[float, float]]:
    """The ends of the windows in a cell of the column `windows`."""
    pairs = (window.split(" to ") for window in text.split("; ") if window != "none")
    return [(float(low), float(high)) for low, high in pairs]


_METHOD = Method(
    _general,
    _paper,
    paper_fits=lambda p: not features_asked(p) and not SOURCES.used(p.model),
    solves=lambda span: 50,
    facts=True,
)
SOLVER = _METHOD.solver(
    name="threshold",
    row="the amounts of gossip that keep all-DISC stable",
    takes=(*(name for name in MEAN_FIELD if name not in AMOUNTS), "against"),
    columns=(
        Column(
            "tau_star",
            "start of the first stable window: 0 if any gossip will do, however short; inf if none suffices. "
            "For τ = 0 itself, ask `stability`",
        ),
        Column("tau_max", "its end: inf if it stays open, empty if there is no window"),
        Column("n_windows", "number of stable windows", int),
        Column(
            "windows",
            "all of them, as `0.05 to 0.14; 0.4 to inf`, or `none`; in Q if `sources` or `quorum` is given",
            str,
        ),
        Column(
            "consult_star",
            "the Q from which one source does as well, in the paper's model without noise; "
            "with `sources`, the first window's start",
        ),
        Column("bc_star", "lowest stable b/c as τ → ∞; inf if there is none"),
        Column("bc_star_max", "highest stable b/c as τ → ∞; empty if there is none"),
        Column("cooperation_limit", "share of games with help at all-DISC, as τ → ∞"),
    ),
    seconds=lambda span: 4e-6,
    diagnostics=(UNDECIDED, windows.FADES, windows.UNREACHED),
    verdict=_shape,
    tolerance=1e-9,
)
