"""The mean-field model where it has no closed form: a stochastic norm, a quorum of sources, or a user's rule.

Observers assess independently, so each period starts from a binomial number of good views of a subject. The
kinds of gossip differ only in what they make of it, and rounds are iterated to their equilibrium.
docs/derivations.md has the equations.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..custom.rule import UpdateRule
from ..errors import Refusal
from ..model.arrays import Share
from ..model.gossip import Gossip
from ..numerics.arrays import Array, take
from ..numerics.fixed_point import attractor
from ..numerics.markov import Powers, binomial
from ..spec.game import GENEROSITY, STOCHASTIC_NORM
from ..spec.model import Model
from ..spec.population import EVERY_RULE, FINITE
from ..spec.transmission import BY_SHARE, BY_SOURCE, QUORUM, SOURCES
from . import attractors
from .assessment import JointViews
from .mean_field import finite_gossip, reputations_among, second_order_assessment
from .theory import Mixture, Reputations, Request, Theory

LARGEST = 1000  # individuals, with a user's rule


class _Linear(NamedTuple):
    """The paper's gossip, among peers or from sources, which is linear in the views."""

    gossip: Gossip  # each coefficient is a column, with a row for each point

    def __call__(self, r: Array) -> Mixture:
        before = Share(r, 1 - r)
        return Mixture.of(self.gossip.mean(before).good, self.gossip.disagreement(before, r * (1 - r)))


class _Quorum(NamedTuple):
    """Sources whose report is "good" if enough of their views are. With Q = 1 they are an institution."""

    consult: Array  # each is a column, with a row for each point
    sources: Array
    needed: Array
    individuals: float

    def __call__(self, r: Array) -> Mixture:
        """The distribution of R = (1 − Q) r + Q · report after gossip, with a component for each report."""
        from scipy.special import betainc

        good = betainc(self.needed, self.sources - self.needed + 1, np.clip(r, 0, 1))
        own = (1 - self.consult) * r
        mean = np.stack([own, own + self.consult], axis=-1)
        return Mixture(np.stack([1 - good, good], axis=-1), mean, mean * (1 - mean) / self.individuals)


class _ByRule(NamedTuple):
    """Gossip by an opinion-update rule in the well-mixed form: a birth–death chain of the good views."""

    moments: Array  # E[R] and E[R(1 − R)] after gossip, by point and the number of good views before it

    def __call__(self, r: Array) -> Mixture:
        N = self.moments.shape[1] - 1
        after = binomial(np.arange(N + 1), N, np.clip(r, 0, 1)[..., None]) @ self.moments
        return Mixture.of(after[..., 0], after[..., 1])


@lru_cache(maxsize=2)
def _chain(rule: UpdateRule, noise: float, beta: float) -> Powers:
    return Powers(rule.rates(noise * (1 - beta) / rule.N, noise * (1 + beta) / rule.N))


@lru_cache(maxsize=512)
def _moments(rule: UpdateRule, tau: float, noise: float, beta: float) -> Array:
    R = np.linspace(0, 1, rule.N + 1)
    return _chain(rule, noise, beta).expected(np.column_stack([R, R * (1 - R)]), tau * rule.N**2 / 2)


def _period(model: Model, request: Request) -> _Linear | _Quorum | _ByRule:
    """A function from the reputations before gossip, by point and type, to their distribution after it."""
    gossip = model.transmission
    if model.update_rule is None and not QUORUM.used(model).any():
        coefficients = (np.broadcast_to(each, model.size) for each in finite_gossip(model, request))
        return _Linear(Gossip(*(each[:, None] for each in coefficients)))
    if model.update_rule is None:
        columns = np.broadcast_arrays(gossip.consult, gossip.n_sources, gossip.votes_needed)
        consult, sources, needed = (column[:, None] for column in columns)
        return _Quorum(consult, sources, needed, request.individuals)
    settings = np.column_stack([gossip.tau, gossip.noise, gossip.beta]).tolist()
    return _ByRule(np.array([_moments(model.update_rule, *setting) for setting in settings]))


def _solve(model: Model, mix: Array, request: Request) -> Reputations:
    period = _period(model, request)
    present = mix[:, :3]  # the paper's strategies, none of which depends on its self-image
    assessment = take(second_order_assessment(model), np.s_[:, :3, 1])

    def views(r: Array, rows: Array) -> tuple[Array, Array]:
        """The mean view and the disagreement after gossip, as columns."""
        after = take(period, rows)(r)
        mean = (present[rows] * after.expected).sum(axis=1, keepdims=True)
        return mean, (present[rows] * after.disagreement).sum(axis=1, keepdims=True)

    def generation(r: Array, rows: Array) -> Array:
        mean, d2 = views(r, rows)
        return take(assessment, rows).among(JointViews.alike(mean, 1 - mean, d2))

    def gossiped(r: Array) -> Array:
        return period(r.reshape(model.size, -1)).expected.reshape(r.shape)

    start = np.full(present.shape, np.reshape(model.population.initial_probability, (-1, 1)))
    r, multipliers = attractor(generation, start, tolerance=1e-13, anderson_from=1e-5)
    mean, d2 = (column[:, 0] for column in views(r, np.arange(model.size)))
    found = reputations_among(model, mix, Share(mean, 1 - mean), d2, gossiped)
    return found._replace(multiplier=attractors.largest(multipliers), mixture=period(found.before))


def _objection(model: Model) -> Refusal | None:
    if np.max(model.population.N) > LARGEST:
        problem = f"with an opinion-update rule, N counts individuals, up to {LARGEST} in theory"
        return Refusal(f"{problem} (by default 100)", "N", "hearing")
    return None


def _slowest(model: Model) -> float:
    """The τ in which gossip runs its course, which is longer for a rule that changes few opinions."""
    assert model.update_rule is not None
    busiest = model.update_rule.rates(0, 0).sum(axis=1).max()
    return float(1 / np.clip(2 * busiest, 1e-9, 1))


LINEAR_THEORY = Theory(
    name="the mean-field model, with a stochastic norm or generosity",
    covers=(FINITE, BY_SOURCE, SOURCES, EVERY_RULE, STOCHASTIC_NORM, GENEROSITY),
    solve=_solve,
    needs=(STOCHASTIC_NORM, GENEROSITY),
    diagnostics=attractors.DIAGNOSTICS,
    tie=1e-12,
)
QUORUM_THEORY = Theory(
    name="the binomial approximation, with a quorum",
    covers=(FINITE, BY_SOURCE, SOURCES, QUORUM, EVERY_RULE, STOCHASTIC_NORM, GENEROSITY),
    solve=_solve,
    needs=(QUORUM,),
    diagnostics=attractors.DIAGNOSTICS,
    tie=1e-12,
)
UPDATE_RULE_THEORY = Theory(
    name="the binomial approximation, with an opinion-update rule",
    covers=(BY_SHARE, FINITE, STOCHASTIC_NORM, GENEROSITY),
    solve=_solve,
    needs=(BY_SHARE,),
    objection=_objection,
    diagnostics=attractors.DIAGNOSTICS,
    seconds=lambda model: 1e-5 * float(np.max(model.population.N)),
    fastest=lambda model: 0.01 / float(np.max(model.population.N)),
    slowest=_slowest,
)
