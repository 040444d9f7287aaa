"""The paper's well-mixed mean-field model, extended to several sources and to every action rule.

docs/model.md has the equations.
"""

from collections.abc import Callable

import numpy as np

from ..model.arrays import ByStrategy, Share
from ..model.gossip import Gossip, among
from ..model.norms import VANISHING_UA, assessment
from ..model.reputations import settle, views
from ..numerics.arrays import Array
from ..spec.model import Model
from ..spec.population import EVERY_RULE, FINITE
from ..spec.transmission import BY_SOURCE, SOURCES
from .assessment import Assessment, JointViews, assessment_rule, cooperation
from .theory import Reputations, Request, Theory


def finite_gossip(model: Model, request: Request) -> Gossip:
    """The model's gossip period, among as many individuals as the request names."""
    consult = model.transmission.consult if model.transmission.by_source else 0.0
    return among(model.gossip, request.individuals, consult)


def _solve(model: Model, mix: Array, request: Request) -> Reputations:
    gossip = finite_gossip(model, request)
    f = ByStrategy(*mix.T[:3])
    held = views(settle(assessment(model.game.second_order), gossip, f, "agents"), f, gossip)
    return reputations_among(model, mix, held.after, held.d2, lambda r: (gossip.up + gossip.kept * r.T).T)


def second_order_assessment(model: Model) -> Assessment:
    """How the donors of each type are assessed under a second-order norm, by point, type and self-image."""
    rule = assessment_rule(model, VANISHING_UA)[:, None, None, 0]
    return Assessment.of(rule, cooperation(model, model.action_rules))


def reputations_among(
    model: Model, mix: Array, mean: Share, d2: Array, after: Callable[[Array], Array]
) -> Reputations:
    """The reputation of each type, where the views after gossip have this mean and this disagreement.

    `after` gives the reputations after gossip from those before it, with the point as their first axis.
    An action rule may depend on the self-image. A second-order assessment does not, so the self-image is a
    Markov chain with two states.
    """
    step, transmission = second_order_assessment(model), model.transmission
    good, bad, differ = (np.reshape(value, (-1, 1, 1)) for value in (*mean, d2))
    earned = step.among(JointViews.alike(good, bad, differ))  # by point, type and self-image
    self_assessed = step.among(JointViews.alike(good, bad, 0.0))
    gossiped = after(earned)

    # Peer gossip of any length replaces the self-assessment with one more view.
    keeps_own = 1 - transmission.consult if transmission.by_source else (transmission.tau == 0)
    next_image = gossiped + keeps_own[:, None, None] * (self_assessed - earned)
    rises = next_image[..., 0]
    falls = np.maximum(1 - next_image[..., 1], rises * 1e-16)
    self_image = rises / (rises + falls)
    images = np.stack([1 - self_image, self_image], axis=-1)
    before, held = (images * earned).sum(axis=-1), (images * gossiped).sum(axis=-1)
    return with_cooperation(model, mix, before, held, self_image, d2)


def with_cooperation(
    model: Model, mix: Array, before: Array, after: Array, self_image: Array, d2: Array
) -> Reputations:
    """How much each type cooperates and receives, from its reputation and self-image (by point and type)."""
    if_bad, if_good = np.moveaxis(model.action_rules, 2, 0)  # by point, type and view of the recipient
    cooperates = cooperation(model, if_bad + self_image[..., None] * (if_good - if_bad))
    with_the_bad = cooperates[..., 0]
    discrimination = cooperates[..., 1] - with_the_bad

    def mean(values: Array) -> Array:
        return np.asarray((mix * values).sum(axis=1, keepdims=True))

    return Reputations(
        before=before,
        after=after,
        given=with_the_bad + discrimination * mean(after),
        received=mean(with_the_bad) + mean(discrimination) * after,
        discrimination=discrimination,
        with_itself=with_the_bad + discrimination * after,  # as with any other member of its type
        d2=d2,
        multiplier=np.zeros(model.size),
    )


THEORY = Theory(
    name="the paper's mean-field model",
    covers=(FINITE, BY_SOURCE, SOURCES, EVERY_RULE),
    solve=_solve,
    seconds=lambda model: 1e-5,
    closed_form=True,
)
