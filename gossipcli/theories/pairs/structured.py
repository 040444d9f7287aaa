"""Second-order norms where gossip follows groups or a network. A network has a class for each person."""

import logging
import threading
import time
from collections import OrderedDict
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...diagnostics import Doubt
from ...errors import Refusal
from ...model.arrays import Array, ByStrategy, take
from ...model.norms import assessment
from ...numerics.fixed_point import fixed_point
from ..features import BIAS_BY_GROUP, FINITE, GROUPS, NETWORK, Settings
from ..interactions import acted_out
from ..theory import Case, Places, Spread, Standing, Theory, too_noisy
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

    def __init__(self, case: Case, mix: ByStrategy) -> None:
        assert case.society is not None
        self.case, self.society, self.P = case, case.society, assessment(case.game)
        betas = float(case.beta), float(case.beta_out)
        self.period = period_of(case.society, float(case.amount), float(case.noise), betas, case.solves)
        self.share = case.society.sizes / case.society.N
        self.weights = self._weights(mix)
        size = len(case.society)
        start = np.full((1, size * (size + 2)), 0.5)
        # The equation is convex, so it has one solution, and leaps from ½ end there.
        tolerance = 1e-5 if case.rough else 1e-10
        found = fixed_point(self._step, start, tolerance, leap_from=np.inf, watch=_reporter(case))
        self.before = found.reshape(size, size + 2)

    def _weights(self, mix: ByStrategy) -> Array:
        """Of all subjects, by column and kind."""
        of_kinds = self.period.share.sum(axis=0)
        return np.vstack([mix.disc * self.period.share, mix.allc * of_kinds, mix.alld * of_kinds])

    def _step(self, state: Array, _: Array) -> Array:
        views, P = state.reshape(len(self.society), -1), self.P
        self.mean, self.differ = self.period.pairs(views, self.weights, self.case.check_halt)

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
        return self.period.means(views, kinds, self.case.check_halt)

    def places(self, mix: ByStrategy) -> Places:
        kind, kinds = self.period.kind, np.arange(self.period.share.shape[1])
        allc, alld, disc = self._by_kind(-2), self._by_kind(-1), self.before[:, :-2]
        before = np.stack([allc[:, kind], alld[:, kind], disc])
        after = [self._gossiped(allc, kinds)[:, kind], self._gossiped(alld, kinds)[:, kind]]
        views = np.stack([*after, self._gossiped(disc, kind)])
        works = 1 - self.case.game.ue
        return Places(
            names=self.society.names,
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
        split = [self._split(strategy) if self.case.people < np.inf else np.nan for strategy in np.eye(3)]
        d2 = self.share @ self.differ @ self.share / 2
        return _Summary(*(np.clip(shares, 0, 1) for shares in (before, after, split, d2)))

    def _split(self, strategy: Array) -> float:
        weights = self._weights(ByStrategy(*strategy))
        differ = self.period.pairs(self.before, weights, self.case.check_halt)[1]
        return float(self.share @ differ @ self.share / 2)


def _reporter(case: Case) -> Callable[[float], None]:
    began = time.monotonic()

    def report(residual: float) -> None:
        global _last_report
        now = time.monotonic()
        if now - began > 0.5 and now - _last_report > _REPORT_EVERY:
            _last_report = now
            digits = max(0, int(-np.log10(residual + 1e-16)))
            log.info(f"  Solving {case.N:g} people at τ = {case.amount:.4g}: {digits} of 10 digits are found")

    return report


def _key(case: Case, mix: Array) -> tuple[object, ...]:
    """Of one point."""
    assert case.society is not None
    gossip = case.amount, case.noise, case.beta, case.beta_out
    return (
        case.society.key,
        case.game._replace(bc=0),
        gossip,
        tuple(mix),
        case.rough,
        case.people,
        case.solves,
    )


def _summaries(case: Case, mix: Array) -> list[_Summary]:
    keys = [_key(take(case, row), mix[row]) for row in range(case.size)]
    found = {key: summary for key in keys if (summary := _solved.get(key))}
    unsolved = np.array(list({key: row for row, key in enumerate(keys) if key not in found}.values()), int)
    quick = unsolved[rank_one.applies(case, mix)[unsolved]]
    for row, settled in zip(quick, rank_one.solve(take(case, quick)) if len(quick) else (), strict=True):
        if settled:
            found[keys[row]] = _Summary(
                settled.before, settled.after, np.full(3, np.nan), np.array(settled.d2)
            )
    for row in (row for row in unsolved if keys[row] not in found):
        found[keys[row]] = Settled(take(case, row), ByStrategy(*mix[row])).summary()
    with _lock:
        _solved.update(found)
        while len(_solved) > _KEPT:
            _solved.popitem(last=False)
    return [found[key] for key in keys]


def _standing(case: Case, mix: Array) -> Standing:
    found = _Summary(*map(np.array, zip(*_summaries(case, mix), strict=True)))
    standing = acted_out(case, mix, found.before, found.after, found.after, found.d2)
    return standing._replace(spread=Spread.of(found.after, found.split))


def _has_model(case: Case) -> bool:
    return bool(rank_one.applies(case._replace(amount=np.ones(case.size)), np.ones((case.size, 1))).all())


def _places(case: Case, mix: Array) -> Places:
    shares = ByStrategy(*mix[0])
    return Settled(take(case, 0), shares).places(shares)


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


def _slowest(case: Case) -> float:
    assert case.society is not None
    return 2 * case.society.meeting_time / case.society.N


WANDERS = Doubt(
    "wanders",
    lambda _: (
        "the mean reputation of so few people wanders widely, which the theory leaves out, "
        "so agents may agree more than it says; check it with the solver measure"
    ),
)


def _wanders(case: Case, mix: Array, found: Standing) -> Array:
    """Where a verdict follows the act alone, as under Scoring, a chance swing is hardly damped."""
    P = assessment(case.game)
    if_kind, if_harsh = P.gc.good, P.bd.good  # the verdicts on a discriminator with whom one agrees
    kept = mix[:, case.cast.resident] * (if_kind - if_harsh)
    mean = (mix * found.after).sum(axis=1)
    variance = mean * (1 - mean) / (case.N * np.maximum(1 - kept**2, 1e-9))
    return np.asarray((kept > 0.8) & (variance > _STEADY))


THEORY = Theory(
    name="groups and networks",
    covers=(GROUPS, NETWORK, BIAS_BY_GROUP, FINITE),
    standing=_standing,
    objection=_objection,
    doubts={WANDERS: _wanders},
    places=_places,
    seconds=lambda given: 2e-3 + 1.5e-7 * _classes(given) ** 2.5,
    costly=True,
    has_model=_has_model,
    slowest=_slowest,
    tie=1e-9,
)
