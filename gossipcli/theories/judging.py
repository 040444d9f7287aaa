"""One round of judging under a third-order norm."""

from typing import NamedTuple

import numpy as np

from ..model.arrays import Array
from ..model.norms import Game
from .rules import HELPS, verdicts
from .theory import Case

_LEAST_UA = 1e-9  # without errors a chain of views can have several ends; this picks the limit ua → 0
# What a rule does at one self-image, by intention and recipient. Rule r has r // 4 if bad, and r % 4 if good.
_ACTS = np.stack([1 - HELPS[:4, 1], HELPS[:4, 1]], axis=1)


def with_errors(verdicts: Array, game: Game) -> Array:
    """From a norm's verdicts, by point and lastly by act, to the chances of "good" by intention."""
    by_point = (slice(None), *[None] * (verdicts.ndim - 2))
    ua, ue = np.maximum(game.ua, _LEAST_UA)[by_point], game.ue[by_point]
    refused, helped = ua + (1 - 2 * ua) * np.moveaxis(verdicts, -1, 0)
    return np.stack([refused, (1 - ue) * helped + ue * refused], axis=-1)


class Judging(NamedTuple):
    """Each array has a row for each point."""

    verdict: Array  # the chance of "good", by the donor's image, the recipient's and the donor's intention
    shares: Array  # of the types that are present
    rules: Array  # and their rules

    @staticmethod
    def present(mix: Array) -> Array:
        return np.flatnonzero(mix.any(axis=0))

    @classmethod
    def of(cls, case: Case, mix: Array) -> "Judging":
        verdict = with_errors(verdicts(case.spelt), case.game)
        present = cls.present(mix)
        return cls(verdict, mix[:, present], case.rules[:, present])

    def earned(self, mean: Array, d2: Array) -> Array:
        """The chance of an observer's "good", by point, the donor's acts, and the donor's image."""
        pairs = np.stack([1 - mean - d2, d2, d2, mean - d2], axis=1).reshape(-1, 1, 2, 2)
        by_intention = self.verdict.swapaxes(2, 3) @ pairs  # and by the donor's own view of the recipient
        return np.asarray((by_intention.reshape(-1, 2, 4) @ _ACTS.reshape(4, 4).T).swapaxes(1, 2))

    def own_verdict(self, mean: Array) -> Array:
        """The same for the donor itself, whose two views of the recipient are one."""
        return self.earned(mean, np.zeros_like(mean))

    def of_strategies(self, by_acts: Array, rules: Array | None = None) -> Array:
        """By point, rule and self-image in place of point and acts."""
        rules = self.rules if rules is None else rules
        return np.asarray(
            by_acts[np.arange(len(rules))[:, None, None], np.stack([rules // 4, rules % 4], axis=2)]
        )
