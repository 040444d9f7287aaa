"""The doubts of any theory that iterates rounds of judging: they may cycle, or have several ends."""

import numpy as np

from ..diagnostics import Doubt
from ..model.arrays import Array, take
from ..numerics.fixed_point import NotSettled
from .theory import Case, Check, Standing

CYCLES = Doubt(
    "cycles",
    lambda _: (
        "whole rounds of judging swing about the equilibrium (`cycles` is true), "
        "so agents would not settle on it"
    ),
    column="cycles",
    meaning="where a theory can cycle: whole rounds of judging swing about its equilibrium for ever",
)
SEVERAL = Doubt(
    "several",
    lambda _: (
        "reputations that start otherwise, as all good or all bad, settle elsewhere (`unique` is false), "
        "so the answer depends on `initial_views`"
    ),
    column="unique",
    meaning="beside `cycles`: false if reputations that start all good, all bad or at ½ settle elsewhere",
    if_sound=True,
)
_ROUGHLY_ALIKE, _ALIKE = 0.01, 1e-4


def largest(multipliers: Array) -> Array:
    """Of each row. One that swings outwards comes first, since it decides whether rounds cycle."""
    rank = np.abs(multipliers) + 1e3 * _swings(multipliers)
    return np.asarray(multipliers[np.arange(len(multipliers)), rank.argmax(axis=1)])


def _swings(multiplier: Array) -> Array:
    return np.asarray((np.abs(multiplier) > 1 + 1e-6) & (multiplier.real < 1))


def _settle_elsewhere(case: Case, mix: Array, found: Standing) -> Array:
    """A rough solve from each other start clears most points. The others are solved in full."""
    types = np.arange(1 + max(np.flatnonzero(mix.any(axis=0))[-1], case.cast.resident))
    case, mix = case.among(types)._replace(absent_too=False), mix[:, types]
    points, starts = np.tile(np.arange(case.size), 3), np.repeat([0.0, 0.5, 1.0], case.size)
    untried = starts != case.initial_views[points]
    points, starts = points[untried], starts[untried]
    for rough, alike in ((True, _ROUGHLY_ALIKE), (False, _ALIKE)):
        if len(points):
            again = take(case, points)._replace(initial_views=starts, rough=rough)
            elsewhere = ~(_distance(again, mix[points], take(found, points)) < alike)
            points, starts = points[elsewhere], starts[elsewhere]
    return np.isin(np.arange(case.size), points)


def _distance(case: Case, mix: Array, found: Standing) -> Array:
    """Infinite for a start that does not settle at all."""
    try:
        other = case.theory.standing(case, mix)
    except NotSettled:
        if case.size == 1 or case.rough:
            return np.full(case.size, np.inf)
        halves = np.array_split(np.arange(case.size), 2)
        return np.concatenate([_distance(take(case, rows), mix[rows], take(found, rows)) for rows in halves])
    apart = np.abs(other.after - found.after[:, : mix.shape[1]]) * (mix > 0)
    return np.asarray(np.maximum(apart.max(axis=1), np.abs(other.d2 - found.d2)))


DOUBTS: dict[Doubt, Check] = {
    CYCLES: lambda case, mix, found: _swings(found.multiplier),
    SEVERAL: _settle_elsewhere,
}
