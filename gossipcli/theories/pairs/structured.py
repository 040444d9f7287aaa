"""Second-order norms where gossip follows groups or a network. A network has a class for each person."""

import logging
import threading
import time
from collections import OrderedDict
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...diagnostics import Diagnostic
from ...errors import Refusal
from ...model.arrays import Array, ByStrategy, take
from ...model.norms import assessment
from ...numerics.fixed_point import fixed_point
from ..features import BIAS_BY_GROUP, FINITE, GROUPS, NETWORK, Settings
from ..interactions import acted_out
from ..theory import Positions, Problem, Reputations, Spread, Theory, too_noisy
from . import rank_one
from .gossip_period import period_of

LARGEST = 2000  # classes
_STEADY = 0.01  # a variance of the mean reputation, up to which the theory has been near agents
_REPORT_EVERY = 5.0  # seconds
_KEPT = 4096  # solved settings; b/c and `against` do not change reputations, and a search comes back to them
_lock = threading.Lock()
_last_report = time.monotonic()
log = logging.getLogger(__name__)


class _Summary(NamedTuple):
    """Over all classes. The first three are by strategy."""

    before: Array
    after: Array
    split: Array  # E[R(1 − R)], or NaN unless the spread is wanted
    d2: Array


_solved: OrderedDict[tuple[object, ...], _Summary] = OrderedDict()


class Settled:
    """The settled views of one point. Their columns are DISC in each class, then ALLC, then ALLD."""

    def __init__(self, problem: Problem, mix: ByStrategy) -> None:
        assert problem.structure is not None
        self.problem, self.structure, self.P = problem, problem.structure, assessment(problem.game)
        betas = float(problem.beta), float(problem.beta_out)
        self.period = period_of(
            problem.structure, float(problem.amount), float(problem.noise), betas, problem.solves
        )
        self.share = problem.structure.sizes / problem.structure.N
        self.weights = self._weights(mix)
        size = len(problem.structure)
        start = np.full((1, size * (size + 2)), 0.5)
        # The equation is convex, so it has one solution, and leaps from ½ end there.
        tolerance = 1e-5 if problem.rough else 1e-10
        found = fixed_point(self._step, start, tolerance, leap_from=np.inf, watch=_reporter(problem))
        self.before = found.reshape(size, size + 2)

    def _weights(self, mix: ByStrategy) -> Array:
        """Of all subjects, by column and kind."""
        of_kinds = self.period.share.sum(axis=0)
        return np.vstack([mix.disc * self.period.share, mix.allc * of_kinds, mix.alld * of_kinds])

    def _step(self, state: Array, _: Array) -> Array:
        views, P = state.reshape(len(self.structure), -1), self.P
        self.mean, self.differ = self.period.pairs(views, self.weights, self.problem.check_halt)

        observer, donor = self.mean[:, None], self.mean
        both_good = (observer + donor - self.differ) / 2
        disc = (
            P.bd.good + observer * (P.gd.good - P.bd.good) + donor * (P.bc.good - P.bd.good) + P.k * both_good
        )
        allc = observer * P.gc.good + (1 - observer) * P.bc.good
        alld = observer * P.gd.good + (1 - observer) * P.bd.good
        return np.hstack([disc, allc, alld]).reshape(1, -1)

    def _by_kind(self, column: int) -> Array:
        """Of ALLC or ALLD, who are judged alike in every class."""
        return np.tile(self.before[:, [column]], self.period.share.shape[1])

    def _gossiped(self, views: Array, kinds: Array) -> Array:
        return self.period.means(views, kinds, self.problem.check_halt)

    def positions(self, mix: ByStrategy) -> Positions:
        kind, kinds = self.period.kind, np.arange(self.period.share.shape[1])
        allc, alld, disc = self._by_kind(-2), self._by_kind(-1), self.before[:, :-2]
        before = np.stack([allc[:, kind], alld[:, kind], disc])
        after = [self._gossiped(allc, kinds)[:, kind], self._gossiped(alld, kinds)[:, kind]]
        views = np.stack([*after, self._gossiped(disc, kind)])
        works = 1 - self.problem.game.ue
        return Positions(
            names=self.structure.names,
            views=np.clip(views, 0, 1),
            agreement=np.clip(1 - self.differ, 0, 1),
            before=self.share @ before,
            after=self.share @ views,
            given=works * np.stack([np.ones_like(self.mean), np.zeros_like(self.mean), self.mean]),
            received=works * (mix.allc + mix.disc * self.share @ views),
        )

    def summary(self) -> _Summary:
        weights = self.period.share.sum(axis=0)
        kinds = np.arange(len(weights))
        by_kind = [self._by_kind(-2), self._by_kind(-1), self.before[:, :-2] @ self.period.share / weights]
        before = [self.share @ views @ weights for views in by_kind]
        after = [self.share @ self._gossiped(views, kinds) @ weights for views in by_kind]
        split = [self._split(strategy) if self.problem.people < np.inf else np.nan for strategy in np.eye(3)]
        d2 = self.share @ self.differ @ self.share / 2
        return _Summary(*(np.clip(shares, 0, 1) for shares in (before, after, split, d2)))

    def _split(self, strategy: Array) -> float:
        weights = self._weights(ByStrategy(*strategy))
        differ = self.period.pairs(self.before, weights, self.problem.check_halt)[1]
        return float(self.share @ differ @ self.share / 2)


def _reporter(problem: Problem) -> Callable[[float], None]:
    began = time.monotonic()

    def report(residual: float) -> None:
        global _last_report
        now = time.monotonic()
        if now - began > 0.5 and now - _last_report > _REPORT_EVERY:
            _last_report = now
            digits = max(0, int(-np.log10(residual + 1e-16)))
            log.info(
                f"  Solving {problem.N:g} people at τ = {problem.amount:.4g}: {digits} of 10 digits are found"
            )

    return report


def _key(problem: Problem, mix: Array) -> tuple[object, ...]:
    """Of one point."""
    assert problem.structure is not None
    gossip = problem.amount, problem.noise, problem.beta, problem.beta_out
    return (
        problem.structure.key,
        problem.game._replace(bc=0),
        gossip,
        tuple(mix),
        problem.rough,
        problem.people,
        problem.solves,
    )


def _summaries(problem: Problem, mix: Array) -> list[_Summary]:
    keys = [_key(take(problem, row), mix[row]) for row in range(problem.size)]
    found = {key: summary for key in keys if (summary := _solved.get(key))}
    unsolved = np.array(list({key: row for row, key in enumerate(keys) if key not in found}.values()), int)
    quick = unsolved[rank_one.applies(problem, mix)[unsolved]]
    for row, settled in zip(quick, rank_one.solve(take(problem, quick)) if len(quick) else (), strict=True):
        if settled:
            found[keys[row]] = _Summary(
                settled.before, settled.after, np.full(3, np.nan), np.array(settled.d2)
            )
    for row in (row for row in unsolved if keys[row] not in found):
        found[keys[row]] = Settled(take(problem, row), ByStrategy(*mix[row])).summary()
    with _lock:
        _solved.update(found)
        while len(_solved) > _KEPT:
            _solved.popitem(last=False)
    return [found[key] for key in keys]


def _standing(problem: Problem, mix: Array) -> Reputations:
    found = _Summary(*map(np.array, zip(*_summaries(problem, mix), strict=True)))
    standing = acted_out(problem, mix, found.before, found.after, found.after, found.d2)
    return standing._replace(spread=Spread.of(found.after, found.split))


def _has_model(problem: Problem) -> bool:
    return bool(
        rank_one.applies(problem._replace(amount=np.ones(problem.size)), np.ones((problem.size, 1))).all()
    )


def _places(problem: Problem, mix: Array) -> Positions:
    shares = ByStrategy(*mix[0])
    return Settled(take(problem, 0), shares).positions(shares)


def _classes(given: Settings) -> int:
    if "network" in given:
        return int(np.max(given.get("N", 0)))
    groups = np.atleast_1d(given.get("groups", "1")).tolist()
    return max(text.count("/") + 1 if "/" in text else int(text) for text in groups)


def _objection(given: Settings) -> Refusal | None:
    if _classes(given) > LARGEST:
        problem = f"the network has {_classes(given):,} people, past the theory's limit of {LARGEST:,}"
        return Refusal(problem, "network", "N")
    return too_noisy(given)


def _slowest(problem: Problem) -> float:
    assert problem.structure is not None
    return 2 * problem.structure.meeting_time / problem.structure.N


WANDERS = Diagnostic(
    "wanders",
    lambda _: (
        "the mean reputation of so few people wanders widely, which the theory leaves out, "
        "so agents may agree more than it says; check it with the solver measure"
    ),
)


def _wanders(problem: Problem, mix: Array, found: Reputations) -> Array:
    """Where a verdict follows the act alone, as under Scoring, a chance swing is hardly damped."""
    P = assessment(problem.game)
    if_kind, if_harsh = P.gc.good, P.bd.good  # the verdicts on a discriminator with whom one agrees
    kept = mix[:, problem.type_names.resident] * (if_kind - if_harsh)
    mean = (mix * found.after).sum(axis=1)
    variance = mean * (1 - mean) / (problem.N * np.maximum(1 - kept**2, 1e-9))
    return np.asarray((kept > 0.8) & (variance > _STEADY))


THEORY = Theory(
    name="groups and networks",
    covers=(GROUPS, NETWORK, BIAS_BY_GROUP, FINITE),
    standing=_standing,
    objection=_objection,
    diagnostics={WANDERS: _wanders},
    positions=_places,
    seconds=lambda given: 2e-3 + 1.5e-7 * _classes(given) ** 2.5,
    costly=True,
    has_model=_has_model,
    slowest=_slowest,
    tie=1e-9,
)
