"""The doubts of any theory that iterates rounds of judging: they may cycle, or have several ends."""

import numpy as np

from ..diagnostics import Diagnostic
from ..numerics.arrays import Array, take
from ..numerics.fixed_point import NotSettled
from .theory import Check, Problem, Reputations

CYCLES = Diagnostic(
    "cycles",
    lambda _: (
        "whole rounds of judging swing about the equilibrium (`cycles` is true), "
        "so agents would not settle on it"
    ),
    column="cycles",
    meaning="where a theory can cycle: whole rounds of judging swing about its equilibrium for ever",
)
SEVERAL = Diagnostic(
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


def _settle_elsewhere(problem: Problem, mix: Array, found: Reputations) -> Array:
    """Whether other initial views lead elsewhere. A rough solve clears most points; the rest are solved."""
    types = problem.model.population.types
    needed = 1 + max(np.flatnonzero(mix.any(axis=0))[-1], types.resident)
    model = problem.model.among(types.names[:needed], types.resident)
    problem, mix = problem._replace(model=model).asking(absent_too=False), mix[:, :needed]
    points, starts = np.tile(np.arange(problem.size), 3), np.repeat([0.0, 0.5, 1.0], problem.size)
    untried = starts != take(model.population.initial_probability, points)
    points, starts = points[untried], starts[untried]
    for rough, alike in ((True, _ROUGHLY_ALIKE), (False, _ALIKE)):
        if len(points):
            again = take(problem, points).but(initial_views=starts).asking(rough=rough)
            elsewhere = ~(_distance(again, mix[points], take(found, points)) < alike)
            points, starts = points[elsewhere], starts[elsewhere]
    return np.isin(np.arange(problem.size), points)


def _distance(problem: Problem, mix: Array, found: Reputations) -> Array:
    """Infinite for a start that does not settle at all."""
    try:
        other = problem.solve(mix)
    except NotSettled:
        if problem.size == 1 or problem.request.rough:
            return np.full(problem.size, np.inf)
        halves = np.array_split(np.arange(problem.size), 2)
        return np.concatenate(
            [_distance(take(problem, rows), mix[rows], take(found, rows)) for rows in halves]
        )
    apart = np.abs(other.after - found.after[:, : mix.shape[1]]) * (mix > 0)
    return np.asarray(np.maximum(apart.max(axis=1), np.abs(other.d2 - found.d2)))


DIAGNOSTICS: dict[Diagnostic, Check] = {
    CYCLES: lambda problem, mix, found: _swings(found.multiplier),
    SEVERAL: _settle_elsewhere,
}
