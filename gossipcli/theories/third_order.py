"""Third-order norms under peer gossip, in a large population.

Given a person's self-image, the share R who think them good becomes a + bR in a round of judging. After any
gossip the self-image is one more view, good with the chance R. docs/beyond.md has the equations.
"""

import numpy as np

from ..model.arrays import Array, ByStrategy, take
from ..numerics.fixed_point import NotSettled, attractor, fixed_point
from . import moments
from .judging import Judging
from .rules import ALLC, ALLD
from .theory import Case, Standing, Theory, largest

_ORDERS = (8, 12, 16, 24, 32, 48, 64, 96)
_AGREED = 2e-8  # between one order and the next


class _Rounds:
    """At one order. A state has the moments from the first on, for each strategy that is present."""

    def __init__(self, case: Case, mix: ByStrategy, order: int) -> None:
        self.judging, self.order = Judging.of(case, mix), order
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
        """Views of ½ and a period of gossip, or what a lower order found."""
        size, strategies = self.judging.shares.shape
        if coarser is None:
            halves = moments.polynomials(np.full((size, strategies), 0.5), self.order)
            return np.asarray((np.moveaxis(halves, 0, -1) @ self.period)[..., 1:].reshape(size, -1))
        known = coarser.reshape(size, strategies, -1)
        return np.pad(known, [(0, 0), (0, 0), (0, self.order - known.shape[2])]).reshape(size, -1)

    def standing(self, state: Array, every_rule: bool) -> Standing:
        """Among settled views, each rule's moments solve a linear system."""
        judging, held = self.judging, self._whole(state)
        earned = self._earned(judging, held)[..., None]
        next_R = earned[:, :, 0] + (earned[:, :, 1] - earned[:, :, 0]) * self.R
        polynomials = np.moveaxis(moments.polynomials(next_R, self.order), 0, -1)  # point, acts, node, moment
        if_bad, if_good = ((self.to_weights * weight) @ polynomials for weight in (1 - self.R, self.R))
        period = self.period[:, None]
        if_bad_after, if_good_after = if_bad @ period, if_good @ period

        each = np.arange(len(state))[:, None]
        rules = np.tile(np.arange(16), (len(state), 1))
        if not every_rule:
            rules = np.column_stack([rules[:, [ALLC, ALLD]], judging.resident])
        whole_round = if_bad_after[each, rules // 4] + if_good_after[each, rules % 4]
        system = np.eye(self.order) - whole_round[..., 1:, 1:].swapaxes(-1, -2)
        after = np.insert(np.linalg.solve(system, whole_round[..., 0, 1:, None])[..., 0], 0, 1.0, axis=-1)
        to_mean = if_bad[each, rules // 4, :, 1] + if_good[each, rules % 4, :, 1]

        before, reputation = np.full((2, len(state), 16), np.nan)
        before[each, rules] = (1 + (after * to_mean).sum(axis=-1)) / 2
        reputation[each, rules] = moments.mean(after)
        return judging.standing(before, reputation, reputation, *self._views(judging, held))

    def _whole(self, state: Array) -> Array:
        rest = state.reshape(len(state), -1, self.order)
        return np.concatenate([np.ones((*rest.shape[:2], 1)), rest], axis=-1)

    def _views(self, judging: Judging, held: Array) -> tuple[Array, Array]:
        everyone = (judging.shares[..., None] * held[..., :3]).sum(axis=1)
        return moments.mean(everyone), moments.disagreement(everyone)

    def _earned(self, judging: Judging, held: Array) -> Array:
        return judging.earned(*self._views(judging, held))


def _standing(case: Case, mix: ByStrategy, every_rule: bool) -> Standing:
    """Each point takes more moments until that changes nothing."""
    rounds = _Rounds(case, mix, _ORDERS[0])
    state, multipliers = attractor(rounds.step, rounds.start(None), 1e-12, leap_from=1e-4, bounds=(-2, 2))
    found = rounds.standing(state, every_rule)._replace(multiplier=largest(multipliers))
    rows, present = np.arange(case.size), Judging.present(mix)
    for order in _ORDERS[1:]:
        case.check_halt()
        rounds = _Rounds(take(case, rows), take(mix, rows), order)
        still_present = Judging.present(take(mix, rows))
        state = state.reshape(len(rows), len(present), -1)[:, np.isin(present, still_present)]
        present = still_present
        start = rounds.start(state)
        start = rounds.step(rounds.step(start, np.arange(len(rows))), np.arange(len(rows)))
        state = fixed_point(rounds.step, start, 1e-12, leap_from=1e-4, bounds=(-2, 2))
        finer = rounds.standing(state, every_rule)
        change = np.maximum(
            np.nanmax(np.abs(finer.after - found.after[rows]), axis=1), np.abs(finer.d2 - found.d2[rows])
        )
        for whole, part in zip(found[:-1], finer, strict=False):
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
    applies=lambda case: np.isnan(case.game.norm_p),
    standing=_standing,
    seconds=lambda _: 1e-4,
)
