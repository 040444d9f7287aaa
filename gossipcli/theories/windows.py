"""The amounts of gossip at which all-DISC is stable, under any theory."""

import numpy as np

from ..model.arrays import Array, take
from ..numerics.fixed_point import NotSettled
from ..numerics.stretches import positive_stretches
from .answers import Invasion, invasion, theories_of
from .theory import Case

Windows = list[list[tuple[float, float]]]
_SHORTEST, _LONGEST = 1e-9, 1e13  # τ = 0 itself differs from short gossip under some rules
_UNIT = 1e-3  # the search runs in log(1 + τ/unit)


def at_most(case: Case, against: str) -> Invasion:
    """At τ = ∞, or Q = 1."""
    return invasion(case._replace(amount=np.full(case.size, 1.0 if case.by_source else np.inf)), against)


def windows(case: Case, against: str) -> Windows:
    if case.by_source:
        return _of_consulting(case, against)
    found: Windows = [[] for _ in range(case.size)]
    for theory, rows in theories_of(case._replace(amount=np.ones(case.size))):
        for some in rows[:, None] if theory.costly else [rows]:
            for row, own in zip(some, _of_peers(take(case, some), against, theory.costly), strict=True):
                found[row] = own
    return found


def _margins(case: Case, against: str, amounts: Array, rows: Array) -> Array:
    return invasion(take(case, rows)._replace(amount=amounts), against).margin


def _on_grid(case: Case, against: str, amounts: Array) -> Array:
    rows = np.tile(np.arange(case.size), len(amounts))
    return _margins(case, against, np.repeat(amounts, case.size), rows).reshape(len(amounts), -1)


def _of_consulting(case: Case, against: str) -> Windows:
    grid = np.linspace(0, 1, 101)
    return positive_stretches(
        lambda Q, rows: _margins(case, against, Q, rows), grid, _on_grid(case, against, grid)
    )


def _of_peers(case: Case, against: str, costly: bool) -> Windows:
    """τ grows by a fixed factor, until each margin is near its limit or, without noise, heads for it."""
    factor = 1.4 if not costly else 2.0 if case.noise.any() else 3.0
    first = min(1e-3, 0.1 / max(case.noise.max(), 1))
    taus = [_SHORTEST, *(first * factor ** np.arange(np.log((1 if costly else 30) / first) / np.log(factor)))]
    margins, limit = _on_grid(case, against, np.array(taus)), at_most(case, against).margin
    while not _has_arrived(margins, limit, quiet=case.noise == 0):
        taus.append(taus[-1] * factor)
        if taus[-1] > _LONGEST:
            raise NotSettled(f"stability has not settled by τ = {_LONGEST:g}; use the solver stability")
        margins = np.vstack([margins, _on_grid(case, against, np.array(taus[-1:]))])

    grid = np.log1p(np.array(taus) / _UNIT)
    stretches = positive_stretches(
        lambda v, rows: _margins(case, against, _UNIT * np.expm1(v), rows), grid, margins
    )
    ends = {grid[0]: 0.0, grid[-1]: np.inf}

    def tau(v: float) -> float:
        return ends.get(v, _UNIT * float(np.expm1(v)))

    return [[(tau(low), tau(high)) for low, high in own] for own in stretches]


def _has_arrived(margins: Array, limit: Array, quiet: Array) -> bool:
    gap, earlier_gap = np.abs(margins[-1] - limit), np.abs(margins[-2] - limit)
    near = np.maximum(gap, earlier_gap) < np.abs(limit) / 2
    heading = quiet & ((margins[-1] > 0) == (limit > 0)) & (gap <= earlier_gap)
    return bool((near | heading | (gap < 1e-9)).all())
