"""Second-order norms where gossip follows groups or a network. A network has a class for each person."""

import logging
import threading
import time
from collections import OrderedDict
from collections.abc import Callable

import numpy as np

from ..model.arrays import Array, ByStrategy, take
from ..model.norms import assessment
from ..numerics.fixed_point import fixed_point
from .period import period_of
from .second_order import three_strategies
from .theory import Case, Standing, Theory

LARGEST = 2000  # classes
_REPORT_EVERY = 5.0  # seconds
_KEPT = 4096  # solved settings; b/c and `against` do not change reputations, and a search comes back to them
_solved: OrderedDict[tuple[object, ...], Array] = OrderedDict()
_lock = threading.Lock()
_last_report = time.monotonic()
log = logging.getLogger(__name__)


class Settled:
    """The settled views of one point. Their columns are DISC in each class, then ALLC, then ALLD."""

    def __init__(self, case: Case, mix: ByStrategy) -> None:
        assert case.society is not None
        self.society, self.mix, self.P = case.society, mix, assessment(case.game)
        betas = float(case.beta), float(case.beta_out)
        self.period = period_of(case.society, float(case.amount), float(case.noise), betas, case.check_halt)
        self.share = case.society.sizes / case.society.N
        of_kinds = self.period.share.sum(axis=0)
        self.weights = np.vstack([mix.disc * self.period.share, mix.allc * of_kinds, mix.alld * of_kinds])
        size = len(case.society)
        start = np.full((1, size * (size + 2)), 0.5)
        # The equation is convex, so leaps from ½ end where half steps would.
        found = fixed_point(self._step, start, 1e-10, leap_from=np.inf, watch=_reporter(case))
        self.before = found.reshape(size, size + 2)

    def _step(self, state: Array, _: Array) -> Array:
        views, P = state.reshape(len(self.society), -1), self.P
        self.mean, self.differ = self.period.pairs(views, self.weights)

        observer, donor = self.mean[:, None], self.mean
        both_good = (observer + donor - self.differ) / 2
        disc = (
            P.bd.good + observer * (P.gd.good - P.bd.good) + donor * (P.bc.good - P.bd.good) + P.k * both_good
        )
        allc = observer * P.gc.good + (1 - observer) * P.bc.good
        alld = observer * P.gd.good + (1 - observer) * P.bd.good
        return np.hstack([disc, allc, alld]).reshape(1, -1)

    def after(self) -> ByStrategy:
        """For each strategy, the views after gossip by observer and subject."""
        kind, kinds = self.period.kind, np.arange(self.period.share.shape[1])
        allc, alld = (
            self.period.means(np.tile(self.before[:, [s]], len(kinds)), kinds)[:, kind] for s in (-2, -1)
        )
        return ByStrategy(allc, alld, self.period.means(self.before[:, :-2], kind))

    def summary(self) -> Array:
        """Three reputations before gossip, the three after it, the mean view, and d2."""
        weights = self.period.share.sum(axis=0)
        kinds = np.arange(len(weights))
        by_kind = [np.tile(self.before[:, [s]], len(kinds)) for s in (-2, -1)]
        by_kind.append(self.before[:, :-2] @ self.period.share / weights)
        before = [self.share @ views @ weights for views in by_kind]
        after = [self.share @ self.period.means(views, kinds) @ weights for views in by_kind]
        found: Array = np.clip(
            [*before, *after, self.share @ self.mean, self.share @ self.differ @ self.share / 2], 0, 1
        )
        return found


def _reporter(case: Case) -> Callable[[float], None]:
    began = time.monotonic()

    def report(residual: float) -> None:
        global _last_report
        now = time.monotonic()
        if now - began > 0.5 and now - _last_report > _REPORT_EVERY:
            _last_report = now
            log.info(
                f"  {case.N:g} people at τ = {case.amount:.4g}: views still move by {residual:.0e}, of 1e-10"
            )

    return report


def _summary(case: Case, mix: ByStrategy) -> Array:
    assert case.society is not None
    key = case.society.key, case.game._replace(bc=0), case.amount, case.noise, case.beta, case.beta_out, mix
    if (found := _solved.get(key)) is None:
        found = Settled(case, mix).summary()
        with _lock:
            _solved[key] = found
            if len(_solved) > _KEPT:
                _solved.popitem(last=False)
    return found


def _standing(case: Case, mix: ByStrategy, every_rule: bool) -> Standing:
    found = np.array([_summary(take(case, row), take(mix, row)) for row in range(case.size)])
    return three_strategies(before=found[:, :3], after=found[:, 3:6], gives=found[:, 6], d2=found[:, 7])


THEORY = Theory(
    name="classes",
    applies=lambda case: np.full(case.size, case.society is not None),
    standing=_standing,
    seconds=lambda classes: 4e-3 + 3e-7 * classes**2.5,
    costly=True,
    tie=1e-9,
)
