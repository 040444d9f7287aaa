"""A shortcut for the pair equations in groups or on a network, where no view outlasts an assessment.

All subjects can then be summed before the gossip period is solved, so N individuals take N² numbers and not
N³. That holds for second-order norms, observed as in the paper. docs/derivations.md has the equations.
"""

import logging
import threading
import time
from collections import OrderedDict
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...diagnostics import Diagnostic
from ...errors import Refusal
from ...model.arrays import ByStrategy
from ...numerics.arrays import Array, take
from ...numerics.fixed_point import fixed_point
from ...spec.contacts import GROUPS, NETWORK
from ...spec.game import GENEROSITY, STOCHASTIC_NORM
from ...spec.model import Model
from ...spec.population import FINITE
from ...spec.transmission import BIAS_BY_GROUP
from ..assessment import cooperation
from ..mean_field import second_order_assessment, with_cooperation
from ..theory import Mixture, Positions, Problem, Reputations, Request, Theory
from . import rank_one
from .gossip_period import period_of

LARGEST = 2000  # classes
_LEAST_GC = 0.5  # from this norm_gc up, rounds of assessment are a contraction at their equilibrium
_STEADY = 0.01  # a variance of the mean reputation, up to which the theory has been near simulations
_REPORT_EVERY = 5.0  # seconds
_KEPT = 4096  # solved settings; b/c and `against` do not change reputations, and a search comes back to them
_lock = threading.Lock()
_last_report = time.monotonic()
log = logging.getLogger(__name__)


class _Summary(NamedTuple):
    """The reputations averaged over all classes. The first three fields are by strategy."""

    before: Array
    after: Array
    split: Array  # E[R(1 − R)], or NaN unless the variation of payoffs is wanted
    d2: Array


_solved: OrderedDict[tuple[object, ...], _Summary] = OrderedDict()


class EquilibriumViews:
    """The equilibrium image matrix of one point. Its columns are DISC in each class, ALLC and ALLD."""

    def __init__(self, model: Model, mix: ByStrategy, request: Request) -> None:
        assert model.structure is not None
        self.model, self.request, self.structure = model, request, model.structure
        self.terms = rank_one.strategy_terms(model)
        gossip = model.transmission
        tau, noise, beta_in, beta_out = (value.item() for value in (gossip.tau, gossip.noise, *gossip.biases))
        self.period = period_of(model.structure, tau, noise, (beta_in, beta_out), request.solves)
        self.frequency = model.structure.sizes / model.structure.N
        self.weights = self._weights(mix)
        size = len(model.structure)
        start = np.full((1, size * (size + 2)), 0.5)
        # The equation is quadratic, so it has one solution, which Anderson steps from ½ reach.
        tolerance = 1e-5 if request.rough else 1e-10
        found = fixed_point(self._step, start, tolerance, anderson_from=np.inf, watch=_reporter(model))
        self.before = found.reshape(size, size + 2)

    def _weights(self, mix: ByStrategy) -> Array:
        """The fraction of all subjects that each column stands for, by column and kind."""
        of_kinds = self.period.frequency.sum(axis=0)
        return np.vstack([mix.disc * self.period.frequency, mix.allc * of_kinds, mix.alld * of_kinds])

    def _step(self, state: Array, _: Array) -> Array:
        views = state.reshape(len(self.structure), -1)
        self.mean, self.differ = self.period.pairs(views, self.weights, self.request.check_halt)

        observer, donor = self.mean[:, None], self.mean
        both_good = (observer + donor - self.differ) / 2
        allc, alld = (terms.at(observer, 0.0, 0.0) for terms in self.terms[:2])  # whatever the donor's view
        disc = self.terms.disc.at(observer, donor, both_good)
        return np.hstack([disc, allc, alld]).reshape(1, -1)

    def _by_kind(self, column: int) -> Array:
        """The views of ALLC or ALLD, who are assessed alike in every class, for each kind of subject."""
        return np.tile(self.before[:, [column]], self.period.frequency.shape[1])

    def _gossiped(self, views: Array, kinds: Array) -> Array:
        return self.period.means(views, kinds, self.request.check_halt)

    def positions(self, mix: ByStrategy) -> Positions:
        kind, kinds = self.period.kind, np.arange(self.period.frequency.shape[1])
        allc, alld, disc = self._by_kind(-2), self._by_kind(-1), self.before[:, :-2]
        before = np.stack([allc[:, kind], alld[:, kind], disc])
        after = [self._gossiped(allc, kinds)[:, kind], self._gossiped(alld, kinds)[:, kind]]
        views = np.stack([*after, self._gossiped(disc, kind)])
        to_the_bad, to_the_good = cooperation(self.model, self.model.action_rules)[0, :, 1].T
        discrimination = to_the_good - to_the_bad
        return Positions(
            names=self.structure.names,
            views=np.clip(views, 0, 1),
            agreement=np.clip(1 - self.differ, 0, 1),
            overall=_reputations(self.model, np.array([mix]), [self.summary()]),
            before=self.frequency @ before,
            after=self.frequency @ views,
            given=to_the_bad[:, None] + discrimination[:, None] * self.mean,
            received=np.dot(mix, to_the_bad) + np.dot(mix, discrimination) * (self.frequency @ views),
        )

    def summary(self) -> _Summary:
        weights = self.period.frequency.sum(axis=0)
        kinds = np.arange(len(weights))
        by_kind = [
            self._by_kind(-2),
            self._by_kind(-1),
            self.before[:, :-2] @ self.period.frequency / weights,
        ]
        before = [self.frequency @ views @ weights for views in by_kind]
        after = [self.frequency @ self._gossiped(views, kinds) @ weights for views in by_kind]
        split = [self._split(each) if self.request.individuals < np.inf else np.nan for each in np.eye(3)]
        d2 = self.frequency @ self.differ @ self.frequency / 2
        return _Summary(*(np.clip(values, 0, 1) for values in (before, after, split, d2)))

    def _split(self, strategy: Array) -> float:
        weights = self._weights(ByStrategy(*strategy))
        differ = self.period.pairs(self.before, weights, self.request.check_halt)[1]
        return float(self.frequency @ differ @ self.frequency / 2)


def _reporter(model: Model) -> Callable[[float], None]:
    began, N, tau = time.monotonic(), model.population.N.item(), model.transmission.tau.item()

    def report(residual: float) -> None:
        global _last_report
        now = time.monotonic()
        if now - began > 0.5 and now - _last_report > _REPORT_EVERY:
            _last_report = now
            digits = max(0, int(-np.log10(residual + 1e-16)))
            log.info(f"  Solving {N:g} individuals at τ = {tau:.4g}: {digits} of 10 digits are found")

    return report


def _keys(model: Model, mix: Array, request: Request) -> list[tuple[object, ...]]:
    """The cache key of each point: everything that decides its reputations."""
    assert model.structure is not None
    gossip = model.transmission
    numbers = gossip.tau, gossip.noise, *gossip.biases, *second_order_assessment(model), mix
    rows = np.hstack([values.reshape(model.size, -1) for values in numbers])
    common = model.structure.key, request.rough, request.individuals, request.solves
    return [(*common, row.tobytes()) for row in rows]


def _summaries(model: Model, mix: Array, request: Request) -> list[_Summary]:
    keys = _keys(model, mix, request)
    found = {key: summary for key in keys if (summary := _solved.get(key))}
    unsolved = np.array(list({key: row for row, key in enumerate(keys) if key not in found}.values()), int)
    quick = unsolved[rank_one.applies(model, mix, request)[unsolved]]
    shortcuts = rank_one.solve(take(model, quick), request) if len(quick) else ()
    for row, views in zip(quick, shortcuts, strict=True):
        if views:
            found[keys[row]] = _Summary(views.before, views.after, np.full(3, np.nan), np.array(views.d2))
    for row in (row for row in unsolved if keys[row] not in found):
        found[keys[row]] = EquilibriumViews(take(model, [row]), ByStrategy(*mix[row]), request).summary()
    with _lock:
        _solved.update(found)
        while len(_solved) > _KEPT:
            _solved.popitem(last=False)
    return [found[key] for key in keys]


def _solve(model: Model, mix: Array, request: Request) -> Reputations:
    return _reputations(model, mix, _summaries(model, mix, request))


def _reputations(model: Model, mix: Array, summaries: list[_Summary]) -> Reputations:
    found = _Summary(*map(np.array, zip(*summaries, strict=True)))
    reputations = with_cooperation(model, mix, found.before, found.after, found.after, found.d2)
    return reputations._replace(mixture=Mixture.of(found.after, found.split))


def _has_surrogate(model: Model, request: Request) -> bool:
    return bool(rank_one.applies(model.but(tau=np.ones(model.size)), np.ones((model.size, 1)), request).all())


def _positions(model: Model, mix: Array, request: Request) -> Positions:
    frequencies = ByStrategy(*mix[0])
    return EquilibriumViews(model, frequencies, request).positions(frequencies)


def _classes(model: Model) -> int:
    return model.contacts.most_classes(model.population.N)


def _objection(model: Model) -> Refusal | None:
    if _classes(model) > LARGEST:
        reason = f"the network has {_classes(model):,} individuals, past the theory's limit of {LARGEST:,}"
        return Refusal(reason, "network", "N")
    if np.min(model.game.norm_gc) < _LEAST_GC:
        reason = f"with norm_gc below {_LEAST_GC}, reputations can cycle, which the pair equations would miss"
        return Refusal(reason, "norm_gc", "groups", "network")
    return None


def _slowest(model: Model) -> float:
    assert model.structure is not None
    return 2 * model.structure.meeting_time / model.structure.N


FLUCTUATES = Diagnostic(
    "wanders",
    lambda _: (
        "the mean reputation of so few individuals fluctuates widely, which the theory leaves out, "
        "so agreement may be higher than it says; check it with the solver measure"
    ),
)


def _fluctuates(problem: Problem, mix: Array, found: Reputations) -> Array:
    """Whether the mean reputation fluctuates widely, as under Scoring, where little damps a deviation."""
    step = take(second_order_assessment(problem.model), np.s_[:, -1, 1])
    kept = mix[:, -1] * (step.gg - step.bb)  # the assessments of a discriminator with whom one agrees
    mean = (mix * found.after).sum(axis=1)
    variance = mean * (1 - mean) / (problem.model.population.N * np.maximum(1 - kept**2, 1e-9))
    return np.asarray((kept > 0.8) & (variance > _STEADY))


# It has no test for limit cycles or bistability.
THEORY = Theory(
    name="the pair equations, summed over subjects",
    covers=(GROUPS, NETWORK, BIAS_BY_GROUP, FINITE, STOCHASTIC_NORM, GENEROSITY),
    solve=_solve,
    needs=(GROUPS, NETWORK),
    objection=_objection,
    diagnostics={FLUCTUATES: _fluctuates},
    positions=_positions,
    seconds=lambda model: 2e-3 + 1.5e-7 * _classes(model) ** 2.5,
    costly=True,
    has_surrogate=_has_surrogate,
    slowest=_slowest,
    tie=1e-9,
)
