"""For theories that iterate rounds of assessment: where they settle, and their cycles and bistability."""

import numpy as np

from ..diagnostics import Diagnostic
from ..numerics.arrays import Array, take
from ..numerics.fixed_point import NotSettled, Step, attractor, fixed_point
from ..spec.model import Model
from .theory import Check, Problem, Reputations, Request

CYCLES = Diagnostic(
    "cycles",
    lambda _: (
        "reputations reach a limit cycle from one generation to the next (`cycles` is true), "
        "so a simulation would not settle on the equilibrium"
    ),
    column="cycles",
    meaning="whether reputations reach a limit cycle, at any composition tested",
)
SEVERAL = Diagnostic(
    "several",
    lambda _: (
        "reputations are bistable: other initial views lead to another equilibrium (`unique` is false), "
        "so the answer depends on `initial_views`"
    ),
    column="unique",
    meaning="false if reputations are bistable, at any composition tested",
    if_sound=True,
)
_ROUGHLY_ALIKE, _ALIKE = 0.01, 1e-4


def settled(
    step: Step, start: Array, model: Model, request: Request, near: bool = False
) -> tuple[Array, Array]:
    """The state that rounds of assessment lead to, and its multiplier. If `near`, `start` is almost it."""
    slowness = float(model.by_type(lambda own: own.observation.observe).min())
    if model.structure is None:
        tolerance, anderson_from = 1e-13, 1e-3 * slowness
    else:
        tolerance = (1e-5 if request.rough else 1e-11) * slowness
        anderson_from = (0.1 if near else 3e-3) * slowness
    # In groups, the g of a class with less than one individual is no probability, and can pass 1.
    bounds = (0.0, 1.0) if model.contacts.groups is None else (-10.0, 10.0)
    if near or (request.rough and model.structure is not None):
        return fixed_point(step, start, tolerance, anderson_from, bounds), np.zeros(len(start), complex)
    # A network's step takes one state at a time, so even a small Jacobian would be slow.
    state, multipliers = attractor(
        step, start, tolerance, anderson_from, bounds, dense=model.contacts.network is None
    )
    return state, largest(multipliers)


def largest(multipliers: Array) -> Array:
    """The dominant eigenvalue in each row. An unstable oscillation comes first, since it means a cycle."""
    rank = np.abs(multipliers) + 1e3 * _oscillates(multipliers)
    return np.asarray(multipliers[np.arange(len(multipliers)), rank.argmax(axis=1)])


def _oscillates(multiplier: Array) -> Array:
    return np.asarray((np.abs(multiplier) > 1 + 1e-6) & (multiplier.real < 1))


def _settle_elsewhere(problem: Problem, mix: Array, found: Reputations) -> Array:
    """Whether other initial views lead elsewhere. A rough solve clears most points; the rest are solved."""
    types = problem.model.population.types
    needed = 1 + max(np.flatnonzero(mix.any(axis=0))[-1], types.resident, problem.request.invader or 0)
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
    """How far each point's equilibrium is from the one `found`; infinite if it does not converge."""
    try:
        other = problem.solve(mix)
    except NotSettled:
        if problem.size == 1 or problem.request.rough:
            return np.full(problem.size, np.inf)
        halves = np.array_split(np.arange(problem.size), 2)
        distances = [_distance(take(problem, rows), mix[rows], take(found, rows)) for rows in halves]
        return np.concatenate(distances)
    apart = np.abs(other.after - found.after[:, : mix.shape[1]]) * (mix > 0)
    return np.asarray(np.maximum(apart.max(axis=1), np.abs(other.d2 - found.d2)))


DIAGNOSTICS: dict[Diagnostic, Check] = {
    CYCLES: lambda problem, mix, found: _oscillates(found.multiplier),
    SEVERAL: _settle_elsewhere,
}
