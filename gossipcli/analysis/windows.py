"""The stable windows: the intervals of τ, or of Q, in which the residents resist invasion, under any theory.

The residents' margin over the invaders is scanned on a grid, and each change of sign is then refined.
"""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple, Self

import numpy as np

from ..diagnostics import Diagnostic
from ..numerics.arrays import Array, take
from ..numerics.stretches import positive_stretches
from ..theories.theory import Problem
from . import outcomes
from .invasion import UNDECIDED, Invasion, invasion

Window = tuple[float, float]
Invade = Callable[[Problem], Invasion]  # `invasion`, against the invaders in question
_SHORTEST, _LONGEST = 1e-9, 1e18  # τ = 0 itself differs from short gossip under some rules
_UNIT = 1e-3  # the search runs in log(1 + τ/unit)
_ROUGH = 1e-3  # a rough margin nearer to 0 than this is solved in full
_PROBES = np.array([0.002, 0.1, 0.25, 0.5, 0.75, 0.998])  # where in a window diagnostics are taken
UNREACHED = Diagnostic(
    "unreached",
    lambda _: (
        f"gossip has not reached its limit by τ = {_LONGEST:g}, where the search ends, "
        "so a stable interval that reaches inf is known only up to there, and the limit τ → ∞ differs"
    ),
)
FADES = Diagnostic(
    "fades",
    lambda end: (
        f"an end of a stable interval (such as {end:.4g}) is no threshold: "
        "past it an invader is only neutral to within rounding"
    ),
)
_PAST = 1.05  # the factor by which an end is passed, to see what lies beyond it


class Fading(float):
    """An end of a window at which invasion fitness only fades below rounding error. It is no threshold."""


@dataclass(frozen=True)
class Windows:
    """Disjoint intervals of the amount of gossip, in ascending order. `str` gives their cell in a table."""

    intervals: tuple[Window, ...] = ()
    by_source: bool = False  # whether the amount is Q, rather than τ

    @classmethod
    def from_cell(cls, text: str | None) -> Self:
        """Read the column `windows` of a stored table. The text does not say whether the amount is Q."""
        pairs = (window.split(" to ") for window in (text or "none").split("; ") if window != "none")
        return cls(tuple((float(low), float(high)) for low, high in pairs))

    def __str__(self) -> str:
        return "; ".join(f"{float(low)!r} to {float(high)!r}" for low, high in self) or "none"

    def __iter__(self) -> Iterator[Window]:
        return iter(self.intervals)

    def __len__(self) -> int:
        return len(self.intervals)

    @property
    def top(self) -> float:
        """The largest possible amount of gossip."""
        return 1.0 if self.by_source else np.inf

    @property
    def ends(self) -> list[float]:
        """The start and the end of each interval, in ascending order."""
        return [end for window in self for end in window]

    def gaps(self, min_width: float = 0.0) -> Self:
        """The intervals that these leave out, if they are wider than `min_width` times their start."""
        ends = [0.0, *self.ends, self.top]
        gaps = zip(ends[::2], ends[1::2], strict=True)
        return replace(self, intervals=tuple(gap for gap in gaps if gap[1] > gap[0] * (1 + min_width)))

    def fading_at(self, ends: Collection[float]) -> Self:
        """The same intervals, with these ends marked as `Fading`."""
        marked = {end: Fading(end) for end in ends if 0 < end < self.top}
        intervals = tuple((marked.get(low, low), marked.get(high, high)) for low, high in self)
        return replace(self, intervals=intervals)


class Search(NamedTuple):
    """The result of `search`. Each field has an entry for each point."""

    windows: list[Windows]
    undecided: Array  # whether stability at some amount depends on an invader that may be neutral
    longest: Array  # the last amount that was tried
    unreached: Array  # whether the margin was still far from its limit then


def at_most(problem: Problem, invade: Invade) -> Invasion:
    """The invasion analysis under the most gossip: τ = ∞, or Q = 1."""
    most = 1.0 if problem.model.transmission.by_source else np.inf
    return invade(problem.with_amount(np.full(problem.size, most)))


def search(problem: Problem, invade: Invade, limit: Invasion) -> Search:
    """Find where the margin of `invade` is positive, at each point. `limit` is the result of `at_most`."""
    if problem.model.transmission.by_source:
        return _search_consult(problem, invade)
    if not problem.theory.costly:
        return _search_tau(problem, invade, limit.margin)
    each = [_search_tau(take(problem, [row]), invade, limit.margin[[row]]) for row in range(problem.size)]
    windows, *arrays = zip(*each, strict=True)
    return Search([own for (own,) in windows], *map(np.concatenate, arrays))


def mark_fading(problem: Problem, invade: Invade, found: Search) -> Search:
    """Mark as `Fading` each end of a window just past which an invader is only neutral."""
    windows = list(found.windows)
    past = [(row, *end) for row in np.flatnonzero(found.undecided) for end in _past_ends(windows[row])]
    if past:
        rows, ends, amounts = map(np.array, zip(*past, strict=True))
        neutral = invade(take(problem, rows).with_amount(amounts)).undecided
        for row, end in zip(rows[neutral], ends[neutral], strict=True):
            windows[row] = windows[row].fading_at([end])
    return found._replace(windows=windows)


def diagnostics(problem: Problem, found: Search) -> outcomes.Diagnostics:
    """Each point's worst diagnostics in any of its windows or, if it has none, under the longest gossip."""
    fading = ([end for end in own.ends if isinstance(end, Fading)] for own in found.windows)
    worst = {
        UNDECIDED.key: found.undecided,
        UNREACHED.key: found.unreached,
        FADES.key: np.array([max(ends, default=0.0) for ends in fading]),
    }
    if not problem.theory.diagnostics:
        return worst
    probes = list(map(_probes, found.windows, found.longest.tolist()))
    if problem.theory.costly:  # the longest gossip is solved already
        problem, probes = problem.asking(rough=True), list(found.longest[:, None])
    counts = np.array([len(amounts) for amounts in probes])
    inside = take(problem, np.repeat(np.arange(problem.size), counts)).with_amount(np.concatenate(probes))
    for key, diagnostic in invasion(inside, "both").diagnostics().items():
        worst.setdefault(key, np.maximum.reduceat(diagnostic, np.cumsum(counts) - counts))
    return worst


def _past_ends(windows: Windows) -> Iterator[tuple[float, float]]:
    """Each end of these windows, with an amount of gossip just outside it."""
    for low, high in windows.gaps():
        middle = (low + high) / 2
        if low > 0:
            yield low, min(low * _PAST, middle)
        if high < windows.top:
            yield high, max(high / _PAST, middle)


def _probes(windows: Windows, longest: float) -> Array:
    """The amounts of gossip at which the diagnostics of these windows are taken."""
    amounts = [np.array([longest])] if not windows or windows.ends[-1] >= longest else []
    for low, high in windows:
        if windows.by_source:
            amounts.append(low + _PROBES * (high - low))
        else:
            start, end = _log_tau(low), _log_tau(min(high, longest))
            amounts.append(_tau(start + _PROBES * (end - start)))
    return np.concatenate(amounts)


def _log_tau(tau: Array | float) -> Array:
    return np.asarray(np.log1p(tau / _UNIT))


def _tau(log_tau: Array | float) -> Array:
    return np.asarray(_UNIT * np.expm1(log_tau))


def _margins(problem: Problem, invade: Invade, amounts: Array, rows: Array) -> Array:
    return invade(take(problem, rows).with_amount(amounts)).margin


def _margins_by_log_tau(problem: Problem, invade: Invade, log_taus: Array, rows: Array) -> Array:
    return _margins(problem, invade, _tau(log_taus), rows)


def _on_grid(problem: Problem, invade: Invade, amounts: Array) -> Array:
    """Margins by amount and point. Only their signs matter, so a costly theory is first solved roughly."""
    rows, amounts = np.tile(np.arange(problem.size), len(amounts)), np.repeat(amounts, problem.size)
    margins = _margins(problem.asking(rough=problem.theory.costly), invade, amounts, rows)
    near = np.abs(margins) < _ROUGH
    if problem.theory.costly and near.any():
        margins[near] = _margins(problem, invade, amounts[near], rows[near])
    return margins.reshape(-1, problem.size)


def _undecided(problem: Problem, margins: Array) -> Array:
    """Whether any margin on the grid is a tie. The first is left out, since symmetry can tie it."""
    return np.asarray(((margins[1:] <= 0) & (margins[1:] >= -2 * problem.theory.tie)).any(axis=0))


def _search_consult(problem: Problem, invade: Invade) -> Search:
    grid = np.linspace(0, 1, 101)
    margins = _on_grid(problem, invade, grid)
    stretches = positive_stretches(partial(_margins, problem, invade), grid, margins)
    windows = [Windows(tuple(own), by_source=True) for own in stretches]
    return Search(windows, _undecided(problem, margins), np.ones(problem.size), np.zeros(problem.size, bool))


def _grid(problem: Problem) -> tuple[list[float], float]:
    """Values of τ from below the fastest rate of the model to past its slowest, and the factor between them.

    Noise erodes every view at its own rate. Without it, the slowest is that of gossip itself.
    """
    noise = problem.model.transmission.noise[problem.model.transmission.noise > 0]
    slowest = 1 / noise.min(initial=1.0)
    if len(noise) < problem.size or not problem.theory.costly:
        slowest = max(slowest, problem.theory.slowest(problem.model))
    first = min(1e-3, 0.1 / noise.max(initial=1.0), 0.1 * problem.theory.fastest(problem.model))
    if problem.theory.costly:
        factor, last = (2.0, 4 * slowest) if len(noise) else (3.0, 3 * slowest)
    else:
        factor, last = 1.4, 30 * slowest
    steps = np.arange(np.log(min(last, _LONGEST) / first) / np.log(factor))
    return [_SHORTEST, *(first * factor**steps)], factor


def _search_tau(problem: Problem, invade: Invade, limit: Array) -> Search:
    """Search peer gossip. The grid is extended until each margin has reached its limit as τ → ∞."""
    taus, factor = _grid(problem)
    margins = _on_grid(problem, invade, np.array(taus))
    noiseless = problem.model.transmission.noise == 0
    while not (arrived := _has_arrived(margins, limit, noiseless)).all() and taus[-1] < _LONGEST:
        taus.append(taus[-1] * factor)
        margins = np.vstack([margins, _on_grid(problem, invade, np.array(taus[-1:]))])

    grid = _log_tau(np.array(taus))
    exact, rough = (
        partial(_margins_by_log_tau, each, invade) for each in (problem, problem.asking(rough=True))
    )
    stretches = positive_stretches(
        exact,
        grid,
        margins,
        model=rough if problem.theory.has_surrogate(problem.model, problem.request) else None,
    )
    outermost = {grid[0]: 0.0, grid[-1]: np.inf}

    def end(log_tau: float) -> float:
        return outermost.get(log_tau, float(_tau(log_tau)))

    windows = [Windows(tuple((end(low), end(high)) for low, high in own)) for own in stretches]
    return Search(windows, _undecided(problem, margins), np.full(problem.size, taus[-1]), ~arrived)


def _has_arrived(margins: Array, limit: Array, noiseless: Array) -> Array:
    """Whether each point's last margins are near their limit or, without noise, are heading for it."""
    gap, earlier_gap = np.abs(margins[-1] - limit), np.abs(margins[-2] - limit)
    near = np.maximum(gap, earlier_gap) < np.abs(limit) / 2
    heading = noiseless & ((margins[-1] > 0) == (limit > 0)) & (gap <= earlier_gap)
    priced_out = np.isinf(limit) & ((margins[-1] > 0) == (limit > 0))  # by costs that grow with τ
    return np.asarray(near | heading | priced_out | (gap < 1e-9))
