"""How much peer gossip all-DISC needs."""

import numpy as np

from ..model.arrays import Array
from ..model.windows import threshold
from .base import GAME, NOISE, Column, Rows, Solver, flatten
from .points import Points


def solve(p: Points) -> Rows:
    found = threshold(p.game(), p["noise"], p["beta"], p["N"], p["closure"], p["against"])
    ends = found.windows.reshape(-1, *found.windows.shape[-2:])
    return flatten(found._asdict() | vars(found)) | {"windows": _as_text(ends)}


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


SOLVER = Solver(
    name="threshold",
    row="a point without τ",
    takes=(*GAME, *NOISE, "closure", "against"),
    columns=(
        Column(
            "tau_star", "start of the first stable window: 0 if no gossip is needed, inf if none suffices"
        ),
        Column("tau_max", "its end: inf if it stays open, empty if there is no window"),
        Column("n_windows", "number of stable windows", int),
        Column("windows", "all of them, as `0.05 to 0.14; 0.4 to inf`, or `none`", str),
        Column("consult_star", "the Q that equals tau_star; empty with noise or with no window"),
        Column("bc_star", "lowest stable b/c as τ → ∞; inf if there is none"),
        Column("bc_star_max", "highest stable b/c as τ → ∞; empty if there is none"),
        Column("cooperation_limit", "share of games with help at all-DISC, as τ → ∞"),
    ),
    solve=solve,
    seconds=lambda span: 4e-6,
    verdict=_shape,
    tolerance=1e-9,
)
