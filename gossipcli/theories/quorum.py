"""Several sources whose verdict is "good" if enough of them think so. With Q = 1 they are an institution."""

import numpy as np

from ..model.arrays import Array, Share, take
from ..model.norms import assessment
from ..model.reputations import Views, p_disc
from ..numerics.fixed_point import attractor
from . import attractors
from .features import BY_SOURCE, EVERY_RULE, FINITE, QUORUM, SOURCES
from .mean_field import standing_among
from .theory import Problem, Reputations, Spread, Theory


def _verdict(problem: Problem, r: Array) -> Array:
    """The chance that enough of the sources think someone good."""
    from scipy.special import betainc

    return np.asarray(betainc(problem.quorum, problem.sources - problem.quorum + 1, np.clip(r, 0, 1)))


def _spread(problem: Problem, r: Array) -> Spread:
    """After gossip R = (1 − Q) r + Q · verdict, so a type has two parts. `r` has a row for each type."""
    Q, good = problem.amount, _verdict(problem, r)
    weight = np.stack([1 - good, good])
    mean = np.stack([(1 - Q) * r, (1 - Q) * r + Q])
    return Spread(weight.T, mean.T, (mean * (1 - mean)).T / problem.people)


def _views(problem: Problem, mix: Array, r: Array) -> Views:
    Q, verdict, f = problem.amount, _verdict(problem, r), mix.T[:3]
    after = (1 - Q) * r + Q * verdict
    d2 = (after * (1 - after) - Q * Q * verdict * (1 - verdict)) * problem.distinct
    before, mean = (f * r).sum(axis=0), (f * after).sum(axis=0)
    return Views(Share(before, 1 - before), Share(mean, 1 - mean), (f * d2).sum(axis=0))


def _standing(problem: Problem, mix: Array) -> Reputations:
    def step(r: Array, rows: Array) -> Array:
        some = take(problem, rows)
        P, held = assessment(some.game), _views(some, mix[rows], r.T)
        return np.column_stack(
            [held.after.weigh(P.gc, P.bc).good, held.after.weigh(P.gd, P.bd).good, p_disc(held, P)]
        )

    def after(r: Array) -> Array:
        return np.asarray((1 - problem.amount) * r + problem.amount * _verdict(problem, r))

    start = np.repeat(problem.initial_views[:, None], 3, axis=1)
    r, multipliers = attractor(step, start, tolerance=1e-13, leap_from=1e-5)
    held = _views(problem, mix, r.T)
    found = standing_among(problem, mix, held.after, held.d2, after)
    return found._replace(multiplier=attractors.largest(multipliers), spread=_spread(problem, found.before.T))


THEORY = Theory(
    name="quorum",
    covers=(FINITE, BY_SOURCE, SOURCES, QUORUM, EVERY_RULE),
    standing=_standing,
    diagnostics=attractors.DIAGNOSTICS,
    tie=1e-12,
)
