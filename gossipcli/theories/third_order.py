"""Third-order norms under peer gossip, in a large population.

Given a person's self-image, the share R who think them good becomes a + bR in a round of judging. After any
gossip the self-image is one more view, good with the chance R. docs/beyond.md has the equations.
"""

from typing import NamedTuple

import numpy as np

from ..model.arrays import Array, take
from ..numerics.fixed_point import NotSettled, attractor, fixed_point
from . import moments, rounds
from .acting import acted_out
from .features import EVERY_RULE, THIRD_ORDER
from .judging import Judging
from .theory import Case, Spread, Standing, Theory

_ORDERS = (8, 12, 16, 24, 32, 48, 64, 96)
_ROUGH_ORDER = 4
_AGREED = 2e-8  # between one order and the next
_BOUNDS = (-2, 2)  # of a moment


class _Settled(NamedTuple):
    """By point and type, but for d2."""

    before: Array
    after: Array
    split: Array  # E[R(1 − R)]
    d2: Array


class _Rounds:
    """At one order. A state has the moments from the first on, for each type that is present."""

    def __init__(self, case: Case, mix: Array, order: int) -> None:
        self.case, self.judging, self.order = case, Judging.of(case, mix), order
        self.R, self.to_weights = moments.nodes(order)
        self.period = moments.period(order, case.amount, case.noise, case.beta)

    def step(self, state: Array, rows: Array) -> Array:
        judging, held = take(self.judging, rows), self._whole(state)
        weights = held @ self.to_weights
        shares = judging.of_strategies(self._earned(judging, held))[..., None]
        next_R = shares[:, :, :, 0] + (shares[:, :, :, 1] - shares[:, :, :, 0]) * self.R
        by_image = weights[:, :, None] * np.stack([1 - self.R, self.R])
        before = np.einsum("knszi,nszi->nsk", moments.polynomials(next_R, self.order), by_image)
        after = before @ (self.period if len(self.period) == 1 else self.period[rows])
        return np.asarray(after[..., 1:].reshape(len(rows), -1))

    def start(self, coarser: Array | None) -> Array:
        """The initial views and a period of gossip, or what a lower order found."""
        size, types = self.judging.shares.shape
        if coarser is None:
            views = np.repeat(self.case.initial_views[:, None], types, axis=1)
            before = np.moveaxis(moments.polynomials(views, self.order), 0, -1)
            return np.asarray((before @ self.period)[..., 1:].reshape(size, -1))
        known = coarser.reshape(size, types, -1)
        return np.pad(known, [(0, 0), (0, 0), (0, self.order - known.shape[2])]).reshape(size, -1)

    def settled(self, state: Array) -> _Settled:
        """Among settled views, each type's moments solve a linear system."""
        judging, held = self.judging, self._whole(state)
        earned = self._earned(judging, held)[..., None]
        next_R = earned[:, :, 0] + (earned[:, :, 1] - earned[:, :, 0]) * self.R
        polynomials = np.moveaxis(moments.polynomials(next_R, self.order), 0, -1)  # point, acts, node, moment
        if_bad, if_good = ((self.to_weights * weight) @ polynomials for weight in (1 - self.R, self.R))
        period = self.period[:, None]
        if_bad_after, if_good_after = if_bad @ period, if_good @ period

        each = np.arange(len(state))[:, None]
        acts_if_bad, acts_if_good = np.divmod(self.case.rules, 4)
        whole_round = if_bad_after[each, acts_if_bad] + if_good_after[each, acts_if_good]
        system = np.eye(self.order) - whole_round[..., 1:, 1:].swapaxes(-1, -2)
        after = np.insert(np.linalg.solve(system, whole_round[..., 0, 1:, None])[..., 0], 0, 1.0, axis=-1)
        to_mean = if_bad[each, acts_if_bad, :, 1] + if_good[each, acts_if_good, :, 1]
        return _Settled(
            before=np.clip((1 + (after * to_mean).sum(axis=-1)) / 2, 0, 1),
            after=np.clip(moments.mean(after), 0, 1),
            split=moments.disagreement(after) * self.case.distinct,
            d2=np.maximum(self._views(judging, held)[1], 0),
        )

    def _whole(self, state: Array) -> Array:
        rest = state.reshape(len(state), -1, self.order)
        return np.concatenate([np.ones((*rest.shape[:2], 1)), rest], axis=-1)

    def _views(self, judging: Judging, held: Array) -> tuple[Array, Array]:
        everyone = (judging.shares[..., None] * held[..., :3]).sum(axis=1)
        return moments.mean(everyone), moments.disagreement(everyone) * self.case.distinct

    def _earned(self, judging: Judging, held: Array) -> Array:
        return judging.earned(*self._views(judging, held))


def _standing(case: Case, mix: Array) -> Standing:
    if case.rough:
        first = _Rounds(case, mix, _ROUGH_ORDER)
        found = first.settled(fixed_point(first.step, first.start(None), 1e-5, 3e-3, _BOUNDS))
        multiplier = np.zeros(case.size)
    else:
        first = _Rounds(case, mix, _ORDERS[0])
        state, multipliers = attractor(first.step, first.start(None), 1e-12, 1e-4, _BOUNDS)
        found = _refined(case, mix, state, first.settled(state))
        multiplier = rounds.largest(multipliers)
    standing = acted_out(case, mix, found.before, found.after, found.after, found.d2)
    return standing._replace(multiplier=multiplier, spread=Spread.of(found.after, found.split))


def _refined(case: Case, mix: Array, state: Array, found: _Settled) -> _Settled:
    """Each point takes more moments until that changes nothing."""
    rows, present = np.arange(case.size), Judging.present(mix)
    for order in _ORDERS[1:]:
        case.check_halt()
        finer = _Rounds(take(case, rows), mix[rows], order)
        still_present = Judging.present(mix[rows])
        state = state.reshape(len(rows), len(present), -1)[:, np.isin(present, still_present)]
        present = still_present
        each = np.arange(len(rows))
        start = finer.step(finer.step(finer.start(state), each), each)
        state = fixed_point(finer.step, start, 1e-12, 1e-4, _BOUNDS)

        new = finer.settled(state)
        change = np.maximum(
            np.abs(new.after - found.after[rows]).max(axis=1), np.abs(new.d2 - found.d2[rows])
        )
        for whole, part in zip(found, new, strict=True):
            whole[rows] = part
        rows, state = rows[change > _AGREED], state[change > _AGREED]
        if not len(rows):
            return found
    raise NotSettled(
        f"reputations have not converged with {_ORDERS[-1]} moments (they still move by {change.max():.1g}); "
        "longer gossip or larger error rates need fewer, and the solver measure shows what agents do"
    )


THEORY = Theory(
    name="third order",
    covers=(THIRD_ORDER, EVERY_RULE),
    standing=_standing,
    doubts=rounds.DOUBTS,
)
