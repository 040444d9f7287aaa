"""The assessment step: the probability that an observer assesses a donor as good.

It generalises the paper's p_DISC (Methods, "Reputation assessments") to any observer and any donor, and every
theory but the closed forms is built on it. docs/derivations.md has the equations. In every array, bad and
defection have the index 0, and good and cooperation the index 1.
"""

from typing import NamedTuple

import numpy as np

from ..numerics.arrays import Array, Real
from ..spec.model import Model

# Without assessment errors a chain of views can have several ends. A vanishing ua picks the limit ua → 0.
LEAST_UA = 1e-9


def assessment_rule(model: Model, least_ua: float = LEAST_UA) -> Array:
    """The probability of a good assessment after errors, by point, donor's image, recipient's and action."""
    ua = np.maximum(model.game.ua, least_ua)[..., None, None, None]
    misperceive = np.asarray(model.observation.misperceive)[..., None, None, None]
    rule = ua + (1 - 2 * ua) * model.game.assessment_rule
    return np.asarray(rule + misperceive * (rule[..., ::-1] - rule))


def cooperation(model: Model, intention: Array) -> Array:
    """The probability of cooperating after errors, from that of intending to. The first axis is the point."""
    by_point = (..., *[None] * (intention.ndim - np.ndim(model.game.ue)))
    ue, slip = np.asarray(model.game.ue)[by_point], np.asarray(model.observation.slip)[by_point]
    return np.asarray(intention * (1 - ue) + (1 - intention) * slip)


def cooperation_by_type(model: Model) -> Array:
    """The probability of cooperating at a good self-image, by point, type and view of the recipient."""
    return np.stack(
        [cooperation(own, model.action_rules[:, k, 1]) for k, own in enumerate(model.types)], axis=1
    )


def excess_action_variance(model: Model) -> Array:
    """The variance of a donor's action, less what the sweep's `ue` alone gives, by point, type and view.

    It comes from generosity, slips and a type's own `ue`. The donor's self-image is taken to be good.
    """
    cooperates = cooperation_by_type(model)
    excess = cooperates * (1 - cooperates - model.game.ue[:, None, None])
    if model.population.has_types:  # that theory counts the view that brings cooperation as the good one
        excess = np.where(cooperates[..., :1] > cooperates[..., 1:], excess[..., ::-1], excess)
    return np.asarray(excess)


class JointViews(NamedTuple):
    """The joint distribution of an observer's and a donor's views of a random recipient, in this order."""

    bb: Real
    bg: Real
    gb: Real
    gg: Real

    @classmethod
    def of(cls, observer: Real, donor: Real, both: Real) -> "JointViews":
        """From the probabilities that the observer, the donor, and both view the recipient as good."""
        return cls(1 - observer - donor + both, donor - both, observer - both, both)

    @classmethod
    def alike(cls, good: Real, bad: Real, d2: Real) -> "JointViews":
        """Where all observers have one mean view, and two differ in a given way with probability d2."""
        return cls(bad - d2, d2, d2, good - d2)


class LinearTerms(NamedTuple):
    """An `Assessment` as a linear function of the arguments of `JointViews.of`, for large matrices."""

    constant: Real
    observer: Real
    donor: Real
    both: Real

    def at(self, observer: Real, donor: Real, both: Real) -> Real:
        return self.constant + self.observer * observer + self.donor * donor + self.both * both


class Assessment(NamedTuple):
    """The probability of a good assessment after one observation, for each of the `JointViews`."""

    bb: Real
    bg: Real
    gb: Real
    gg: Real

    @classmethod
    def of(cls, rule: Array, cooperates: Array, empathy: Real = 0.0) -> "Assessment":
        """From the observer's rule and the donor's behaviour, both after errors. Leading axes broadcast.

        Args:
            rule: The probability of a good assessment, by the observer's view of the recipient and action.
            cooperates: The probability that the donor cooperates, by its own view of the recipient.
            empathy: The probability that the observer takes the donor's view for its own.
        """

        def good(observers_view: int, donors_view: int) -> Array:
            C, by_action = cooperates[..., donors_view], rule[..., observers_view, :]
            return np.asarray((1 - C) * by_action[..., 0] + C * by_action[..., 1])

        bb, bg, gb, gg = good(0, 0), good(0, 1), good(1, 0), good(1, 1)
        return cls(bb, bg + empathy * (gg - bg), gb + empathy * (bb - gb), gg)

    def among(self, views: JointViews) -> Array:
        """The probability of a good assessment. No term is negative, so a tiny one keeps its digits."""
        return np.asarray(self.bb * views.bb + self.bg * views.bg + self.gb * views.gb + self.gg * views.gg)

    def linear(self) -> LinearTerms:
        both = self.gg - self.gb - self.bg + self.bb
        return LinearTerms(self.bb, observer=self.gb - self.bb, donor=self.bg - self.bb, both=both)


def after_looks(good: Array, looks: Array, forgive: Array) -> Array:
    """The probability that at most `forgive` of `looks` independent observations are bad: a binomial tail."""
    if np.all(looks == 1):
        return good
    from scipy.special import betainc

    return np.asarray(betainc(looks - forgive, forgive + 1, np.clip(good, 0, 1)))


def next_view(if_bad: Array, if_good: Array, observe: Real = 1.0) -> tuple[Array, Array]:
    """The next view is good with the probability anyway + kept · (the old view). Gives those two.

    `if_bad` and `if_good` are the probabilities of a good assessment of a donor who was viewed so. An
    observer who misses the donor, with the probability 1 − observe, keeps its old view.
    """
    return observe * if_bad, 1 - observe + observe * (if_good - if_bad)
