"""The amounts of gossip for which all-DISC is stable: the threshold τ*, and every stable window."""

from dataclasses import replace
from functools import cache, partial

import numpy as np

from ..analysis import windows
from ..analysis.invasion import UNDECIDED, invasion
from ..analysis.windows import Windows
from ..model.windows import threshold
from ..numerics.arrays import Array
from ..spec.points import Points, Span
from ..spec.transmission import AMOUNTS, SOURCES
from ..theories.theory import Problem
from .framework import by_simulation
from .framework.by_simulation import DECIDED, Simulated
from .framework.on_theories import Method
from .framework.options import features_asked
from .framework.solver import MEAN_FIELD, Column, Rows, Solver, flatten


def _paper(p: Points, as_text: bool) -> Rows:
    found = threshold(p.model.game.second_order, p["noise"], p["beta"], p["N"], p["closure"], p["against"])
    ends = found.windows.reshape(-1, *found.windows.shape[-2:])
    values = (Windows(tuple(map(tuple, own[~np.isnan(own[:, 0])].tolist()))) for own in ends)
    cells = _as_text(ends) if as_text else np.fromiter(values, object)
    return flatten(found._asdict() | vars(found)) | {"windows": cells}


def _general(p: Points, problem: Problem, as_text: bool) -> Rows:
    invade, by_source = partial(invasion, against=p["against"]), problem.model.transmission.by_source
    limit = windows.at_most(problem, invade)
    found = windows.mark_fading(problem, invade, windows.search(problem, invade, limit))
    start, end = np.array([own.ends[:2] or [np.nan, np.nan] for own in found.windows]).T
    return {
        "tau_star": np.nan if by_source else np.where(np.isnan(start), np.inf, start),
        "tau_max": np.nan if by_source else end,
        "n_windows": [len(own) for own in found.windows],
        "windows": np.fromiter(map(str, found.windows) if as_text else found.windows, object),
        "consult_star": start if by_source else np.nan,
        "bc_star": limit.bc_min,
        "bc_star_max": limit.bc_max,
        "cooperation_limit": limit.cooperation,
        **windows.diagnostics(problem, found),
    }


def _as_text(ends: Array) -> Array:
    """The text of `Windows` for many points at once, from their ends by point and window."""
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


def _simulated(p: Points, as_text: bool) -> Rows:
    from ..analysis.simulated_fitness import invaders_to_resist
    from ..analysis.simulated_windows import search

    found = search(p.model, invaders_to_resist(p.model, p["against"]), by_simulation.effort_of(p))
    start = found.start
    row: Rows = {}
    if not found.windows.by_source:
        row = {"tau_star": start.amount, "tau_star_se": start.error, "tau_scanned": found.longest}
        row["tau_max"] = found.windows.ends[1] if found.windows else np.nan
    elif found.windows:
        row = {"consult_star": start.amount, "consult_star_se": start.error}
    return row | {
        "n_windows": len(found.windows),
        "windows": np.fromiter([str(found.windows) if as_text else found.windows], object),
        "fitness_slope": start.slope,
        **by_simulation.verdict_cells(found.decided, found.capped, found.too_short),
    }


def _simulation_seconds(span: Span) -> float:
    """A scan with a rough run for each invader at each amount of gossip, and about two precise runs."""
    if span.model.transmission.by_source:
        scan, near_threshold = [span.but(consult=0.5)] * 11, span.but(consult=0.5)
    else:
        scan, near_threshold = [span.but(tau=8 / 2**n) for n in range(14)], span.but(tau=0.1)
    rough = by_simulation.invaders_run(span) * sum(map(by_simulation.rough_seconds, scan))
    return rough + 2 * by_simulation.precise_seconds(near_threshold)


_COLUMNS = (
    Column(
        "tau_star",
        "τ*, where the first stable interval starts; 0 if any τ > 0 is enough, `inf` if none is",
    ),
    Column("tau_max", "end of the first stable interval, possibly `inf`; empty if there is none"),
    Column("n_windows", "number of stable intervals", int),
    Column(
        "windows",
        "every stable interval of τ, or of Q with `sources` or `quorum`",
        str,
    ),
    Column(
        "consult_star",
        "Q*: the Q equivalent to τ* without noise; with `sources`, where the first interval starts",
    ),
    Column("bc_star", "lowest stable b/c as τ → ∞; `inf` if there is none"),
    Column("bc_star_max", "highest stable b/c as τ → ∞; empty if there is none"),
    Column("cooperation_limit", "cooperation rate at all-DISC, as τ → ∞"),
)
_OF_SIMULATION = (
    Column("tau_star_se", "standard error of τ*, if an invasion fitness crosses 0 there"),
    Column("consult_star_se", "standard error of Q*, with `sources`"),
    Column("fitness_slope", "slope of the invasion fitness in τ or Q, where it crosses 0"),
    DECIDED,
    Column("tau_scanned", "largest τ tried; `inf` in `windows` means up to here"),
)


@cache
def _solver(as_text: bool) -> Solver:
    method = Method(
        partial(_general, as_text=as_text),
        partial(_paper, as_text=as_text),
        paper_fits=lambda p: not features_asked(p) and not SOURCES.used(p.model),
        solves=lambda span: 50,
        facts=True,
    )
    by_theory = method.solver(
        name="threshold",
        row="the intervals of τ or Q in which all-DISC, or the first type, is stable",
        takes=(*(name for name in MEAN_FIELD if name not in AMOUNTS), "against"),
        columns=_COLUMNS,
        seconds=lambda span: 4e-6,
        diagnostics=(UNDECIDED, windows.FADES, windows.UNREACHED),
        verdict=_shape,
        tolerance=1e-9,
    )
    simulated = Simulated(partial(_simulated, as_text=as_text), _OF_SIMULATION, _simulation_seconds)
    return simulated.beside(by_theory, without=AMOUNTS)


def with_window_values(solver: Solver) -> Solver:
    """The solver `threshold`, changed so that its column `windows` holds `Windows` rather than their text."""
    other = _solver(as_text=False)
    if "decided" in solver.types and other.by_simulation:
        other = other.by_simulation
    return replace(solver, solve=other.solve)


SOLVER = _solver(as_text=True)
