"""A user's rule by share, among N well-mixed people. docs/hearing.md has the equations."""

from functools import lru_cache

import numpy as np

from ..custom.rule import UpdateRule
from ..errors import Refusal
from ..model.arrays import Array, Share, take
from ..numerics.fixed_point import attractor
from ..numerics.markov import Powers, binomial
from . import attractors
from .features import BY_SHARE, FINITE, Settings
from .mean_field import standing_among
from .theory import Problem, Reputations, Spread, Theory, too_noisy

LARGEST = 1000  # people


@lru_cache(maxsize=2)
def _chain(hearing: UpdateRule, noise: float, beta: float) -> Powers:
    return Powers(hearing.rates(noise * (1 - beta) / hearing.N, noise * (1 + beta) / hearing.N))


@lru_cache(maxsize=512)
def _period(hearing: UpdateRule, tau: float, noise: float, beta: float) -> Array:
    """E[R] and E[R(1 − R)] after gossip, by the count of good views before it."""
    R = np.linspace(0, 1, hearing.N + 1)
    return _chain(hearing, noise, beta).expected(np.column_stack([R, R * (1 - R)]), tau * hearing.N**2 / 2)


def _gossiped(periods: Array, r: Array) -> Array:
    """The same two along a new first axis, from reputations whose last axis is the point."""
    N = periods.shape[1] - 1
    counts = binomial(np.arange(N + 1), N, np.clip(r, 0, 1)[..., None])
    return np.asarray(np.moveaxis((counts[..., None, :] @ periods)[..., 0, :], -1, 0))


def _among(problem: Problem, mix: Array, periods: Array, r: Array) -> Reputations:
    """Where the types had these reputations before gossip. `before` is then that of the next round."""
    after, split = _gossiped(periods, r.T)
    mean, d2 = (mix.T * after).sum(axis=0), (mix.T * split).sum(axis=0)
    found = standing_among(problem, mix, Share(mean, 1 - mean), d2, lambda _: after[:, None])
    return found._replace(spread=Spread.of(after.T, split.T))


def _standing(problem: Problem, mix: Array) -> Reputations:
    assert problem.hearing is not None
    settings = np.column_stack([problem.amount, problem.noise, problem.beta])
    periods = np.array([_period(problem.hearing, *setting) for setting in settings.tolist()])

    def step(r: Array, rows: Array) -> Array:
        return _among(take(problem, rows), mix[rows], periods[rows], r).before

    start = np.repeat(problem.initial_views[:, None], mix.shape[1], axis=1)
    r, multipliers = attractor(step, start, tolerance=1e-13, leap_from=1e-5)
    return _among(problem, mix, periods, r)._replace(multiplier=attractors.largest(multipliers))


def _objection(given: Settings) -> Refusal | None:
    if np.max(given.get("N", 0)) > LARGEST:
        problem = f"with a rule of hearing, N counts people, up to {LARGEST} in theory (by default 100)"
        return Refusal(problem, "N", "hearing")
    return too_noisy(given)


def _slowest(problem: Problem) -> float:
    """A rule that changes few minds takes that much longer than copying."""
    assert problem.hearing is not None
    busiest = problem.hearing.rates(0, 0).sum(axis=1).max()
    return float(1 / np.clip(2 * busiest, 1e-9, 1))


THEORY = Theory(
    name="a rule by share",
    covers=(BY_SHARE, FINITE),
    standing=_standing,
    objection=_objection,
    diagnostics=attractors.DIAGNOSTICS,
    seconds=lambda given: 1e-5 * float(np.max(given.get("N", 100))),
    fastest=lambda problem: 0.01 / float(problem.N.max()),
    slowest=_slowest,
)
