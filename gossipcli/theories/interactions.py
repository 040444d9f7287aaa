"""From settled views to help, for types that differ only in their action rule."""

import numpy as np

from ..model.arrays import Array
from .rules import HELPS
from .theory import Problem, Reputations


def acted_out(
    problem: Problem, mix: Array, before: Array, after: Array, self_image: Array, d2: Array
) -> Reputations:
    """The three arrays of reputations are by point and type. `self_image` is the chance that it is good."""
    slip = problem.observing.slip[:, None]
    works = 1 - problem.game.ue[:, None] - slip  # how much likelier help is if it is meant
    if_bad, if_good = HELPS[problem.rules, 0], HELPS[problem.rules, 1]  # by point, type and recipient
    helps = if_bad + self_image[..., None] * (if_good - if_bad)
    to_the_bad = slip + works * helps[..., 0]
    heeds = works * (helps[..., 1] - helps[..., 0])

    def mean(values: Array) -> Array:
        return np.asarray((mix * values).sum(axis=1, keepdims=True))

    return Reputations(
        before=before,
        after=after,
        given=to_the_bad + heeds * mean(after),
        received=mean(to_the_bad) + mean(heeds) * after,
        heeds=heeds,
        d2=d2,
        multiplier=np.zeros(problem.size),
    )
