"""From equilibrium views to cooperation, for types that differ only in their action rule."""

import numpy as np

from ..numerics.arrays import Array
from ..spec.model import Model
from .assessment import cooperation
from .theory import Reputations


def played_out(
    model: Model, mix: Array, before: Array, after: Array, self_image: Array, d2: Array
) -> Reputations:
    """The reputations, and the probability of a good self-image, are by point and type."""
    if_bad, if_good = np.moveaxis(model.action_rules, 2, 0)  # by point, type and view of the recipient
    cooperates = cooperation(model, if_bad + self_image[..., None] * (if_good - if_bad))
    with_the_bad = cooperates[..., 0]
    heeds = cooperates[..., 1] - with_the_bad

    def mean(values: Array) -> Array:
        return np.asarray((mix * values).sum(axis=1, keepdims=True))

    return Reputations(
        before=before,
        after=after,
        given=with_the_bad + heeds * mean(after),
        received=mean(with_the_bad) + mean(heeds) * after,
        heeds=heeds,
        d2=d2,
        multiplier=np.zeros(model.size),
    )
