"""The amounts of gossip at which the residents are stable, under any theory."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from ..diagnostics import Diagnostic
from ..numerics.arrays import Array, take
from ..numerics.stretches import positive_stretches
from ..theories.theory import Problem
from . import outcomes
from .invasion import UNDECIDED, Invasion, invasion

Windows = list[list[tuple[float, float]]]
Invade = Callable[[Problem], Invasion]  # `invasion`, against the invaders in question
_SHORTEST, _LONGEST = 1e-9, 1e18  # τ = 0 itself differs from short gossip under some rules
_UNIT = 1e-3  # the search runs in log(1 + τ/unit)
_ROUGH = 1e-3  # a rough margin nearer to 0 than this is solved in full
_PROBES = np.array([0.002, 0.1, 0.25, 0.5, 0.75, 0.998])  # places in a window at which doubts are looked for
UNREACHED = Diagnostic(
    "unreached",
    lambda _: (
        f"gossip has not run its course by τ = {_LONGEST:g}, where the search ends, "
        "so a window that reaches inf is known only up to there, and the limit τ → ∞ differs"
    ),
)
FADES = Diagnostic(
    "fades",
    lambda end: (
        f"an end of a window (such as {end:.4g}) is no threshold: "
        "past it an invader is only neutral to within rounding"
    ),
)
_PAST = 1.05  # the factor by which an end is passed, to see what lies beyond it


class Search(NamedTuple):
    windows: Windows
    # For each point:
    undecided: Array  # whether some amount hangs on an invader that cannot be told from neutral
    longest: Array  # the last amount that was tried
    unreached: Array  # whether the margin was still far from its limit then


def at_most(problem: Problem, invade: Invade) -> Invasion:
    """At τ = ∞, or Q = 1."""
    most = 1.0 if problem.model.transmission.by_source else np.inf
    return invade(problem.with_amount(np.full(problem.size, most)))


def search(problem: Problem, invade: Invade, limit: Invasion) -> Search:
    """`limit` is what `at_most` gave."""
    if problem.model.transmission.by_source:
        return _of_consulting(problem, invade)
    if not problem.theory.costly:
        return _of_peers(problem, invade, limit.margin)
    each = [_of_peers(take(problem, [row]), invade, limit.margin[[row]]) for row in range(problem.size)]
    return Search(
        windows=[found.windows[0] for found in each],
        undecided=np.concatenate([found.undecided for found in each]),
        longest=np.concatenate([found.longest for found in each]),
        unreached=np.concatenate([found.unreached for found in each]),
    )


def diagnostics(problem: Problem, invade: Invade, found: Search) -> outcomes.Diagnostics:
    """For each point, the worst in any of its windows. Without a window, those of the longest gossip."""
    worst = {
        UNDECIDED.key: found.undecided,
        UNREACHED.key: found.unreached,
        FADES.key: _fading(problem, invade, found),
    }
    if not problem.theory.diagnostics:
        return worst
    probes = [_probes(problem, *each) for each in zip(found.windows, found.longest.tolist(), strict=True)]
    if problem.theory.costly:  # this one is solved already
        problem, probes = problem.asking(rough=True), list(found.longest[:, None])
    counts = np.array([len(amounts) for amounts in probes])
    inside = take(problem, np.repeat(np.arange(problem.size), counts)).with_amount(np.concatenate(probes))
    for key, diagnostic in invasion(inside, "both").diagnostics().items():
        worst.setdefault(key, np.maximum.reduceat(diagnostic, np.cumsum(counts) - counts))
    return worst


def past_ends(windows: list[tuple[float, float]], top: float) -> list[tuple[float, float]]:
    """Each end of these windows, with an amount of gossip just outside it. `top` is the largest amount."""
    ends = [0.0, *(end for window in windows for end in window), top]
    found = []
    for low, high in zip(ends[::2], ends[1::2], strict=True):  # the gaps between the windows
        middle = (low + high) / 2
        if 0 < low < high:
            found.append((low, min(low * _PAST, middle)))
        if low < high < top:
            found.append((high, max(high / _PAST, middle)))
    return found


def _fading(problem: Problem, invade: Invade, found: Search) -> Array:
    """For each point, the last end of a window past which an invader is only neutral, or 0 if it has none."""
    top, last = 1.0 if problem.model.transmission.by_source else np.inf, np.zeros(problem.size)
    past = [
        (row, *end) for row in np.flatnonzero(found.undecided) for end in past_ends(found.windows[row], top)
    ]
    if past:
        rows, ends, amounts = map(np.array, zip(*past, strict=True))
        neutral = invade(take(problem, rows).with_amount(amounts)).undecided
        np.maximum.at(last, rows[neutral], ends[neutral])
    return last


def _probes(problem: Problem, windows: list[tuple[float, float]], longest: float) -> Array:
    amounts = [np.array([longest])] if not windows or windows[-1][1] >= longest else []
    for low, high in windows:
        if problem.model.transmission.by_source:
            amounts.append(low + _PROBES * (high - low))
        else:
            start, end = _place(low), _place(min(high, longest))
            amounts.append(_tau(start + _PROBES * (end - start)))
    return np.concatenate(amounts)


def _place(tau: Array | float) -> Array:
    return np.asarray(np.log1p(tau / _UNIT))


def _tau(place: Array | float) -> Array:
    return np.asarray(_UNIT * np.expm1(place))


def _margins(problem: Problem, invade: Invade, amounts: Array, rows: Array) -> Array:
    return invade(take(problem, rows).with_amount(amounts)).margin


def _margins_by_place(problem: Problem, invade: Invade, positions: Array, rows: Array) -> Array:
    return _margins(problem, invade, _tau(positions), rows)


def _on_grid(problem: Problem, invade: Invade, amounts: Array) -> Array:
    """By amount and point. Only the signs must be right, so a costly theory is first asked roughly."""
    rows, amounts = np.tile(np.arange(problem.size), len(amounts)), np.repeat(amounts, problem.size)
    margins = _margins(problem.asking(rough=problem.theory.costly), invade, amounts, rows)
    near = np.abs(margins) < _ROUGH
    if problem.theory.costly and near.any():
        margins[near] = _margins(problem, invade, amounts[near], rows[near])
    return margins.reshape(-1, problem.size)


def _undecided(problem: Problem, margins: Array) -> Array:
    """Without gossip an invader may be neutral by symmetry, so the first amount does not count."""
    return np.asarray(((margins[1:] <= 0) & (margins[1:] >= -2 * problem.theory.tie)).any(axis=0))


def _of_consulting(problem: Problem, invade: Invade) -> Search:
    grid = np.linspace(0, 1, 101)
    margins = _on_grid(problem, invade, grid)
    windows = positive_stretches(lambda Q, rows: _margins(problem, invade, Q, rows), grid, margins)
    return Search(windows, _undecided(problem, margins), np.ones(problem.size), np.zeros(problem.size, bool))


def _grid(problem: Problem) -> tuple[list[float], float]:
    """Values of τ from below the fastest rate of the model to past its slowest, and the factor between them.

    Noise wears down every view at its own rate. Without it, the slowest is that of gossip itself.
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


def _of_peers(problem: Problem, invade: Invade, limit: Array) -> Search:
    """Past the slowest rate, τ grows until each margin nears its limit or, without noise, heads for it."""
    taus, factor = _grid(problem)
    margins = _on_grid(problem, invade, np.array(taus))
    while (
        not (arrived := _has_arrived(margins, limit, quiet=problem.model.transmission.noise == 0)).all()
        and taus[-1] < _LONGEST
    ):
        taus.append(taus[-1] * factor)
        margins = np.vstack([margins, _on_grid(problem, invade, np.array(taus[-1:]))])

    grid = _place(np.array(taus))
    exact, rough = (
        partial(_margins_by_place, each, invade) for each in (problem, problem.asking(rough=True))
    )
    stretches = positive_stretches(
        exact,
        grid,
        margins,
        model=rough if problem.theory.has_surrogate(problem.model, problem.request) else None,
    )
    ends = {grid[0]: 0.0, grid[-1]: np.inf}
    windows = [
        [(ends.get(low, float(_tau(low))), ends.get(high, float(_tau(high)))) for low, high in own]
        for own in stretches
    ]
    return Search(windows, _undecided(problem, margins), np.full(problem.size, taus[-1]), ~arrived)


def _has_arrived(margins: Array, limit: Array, quiet: Array) -> Array:
    gap, earlier_gap = np.abs(margins[-1] - limit), np.abs(margins[-2] - limit)
    near = np.maximum(gap, earlier_gap) < np.abs(limit) / 2
    heading = quiet & ((margins[-1] > 0) == (limit > 0)) & (gap <= earlier_gap)
    priced_out = np.isinf(limit) & ((margins[-1] > 0) == (limit > 0))  # by costs that grow with τ
    return np.asarray(near | heading | priced_out | (gap < 1e-9))
