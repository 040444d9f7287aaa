"""One round of assessment under any norm, however actions are observed (docs/derivations.md).

It takes the fraction R who view a donor as good, at each of Chebyshev's nodes, to the moments of the next R.
"""

from typing import NamedTuple

import numpy as np

from ...numerics.arrays import Array, take
from ...spec.model import Model
from ..assessment import Assessment, after_looks, assessment_rule, cooperation, next_view
from ..theory import Request
from . import moments

# A response is what an action rule intends at one self-image, towards a bad and towards a good recipient.
_RESPONSES = np.array([[0, 0], [0, 1], [1, 0], [1, 1]], float)
_NEVER = len(_RESPONSES)  # with generosity, the index of one more response: that of ALLD, which has none


def responses_of(model: Model) -> Array:
    """Indices into the responses, by point, type and self-image."""
    if not model.game.generous_action.any():
        return np.asarray(model.action_rules @ [2, 1], int)
    strict = model.by_type(lambda own: own.game.strict_action_rule, axes=2)
    responses = np.asarray(strict @ [2, 1], int)
    return np.where(responses.any(axis=-1, keepdims=True), responses, _NEVER)


def _intentions(model: Model) -> Array:
    """The probability of intending to cooperate, by point, response and view of the recipient."""
    generous = _RESPONSES + model.game.generous_action[:, None, None] * (1 - _RESPONSES)
    if not model.game.generous_action.any():
        return np.asarray(generous)
    return np.concatenate([generous, np.zeros((model.size, 1, 2))], axis=1)


class Assessed(NamedTuple):
    """The moments of R after a round of assessment, by moment, point, response and node."""

    moments: Array
    # Without gossip: the same, counting only the rounds after which the donor's self-image is good.
    if_self_good: Array | None = None


class AssessmentRound(NamedTuple):
    """The constants of a round of assessment. Each array has a row for each point."""

    rule: Array  # the probability of a good assessment, by the donor's image, the recipient's and the action
    cooperates: Array  # its probability, by the donor's response and its view of the recipient
    # A good assessment after one observation is linear in 1, the mean reputation and d2. These are its
    # coefficients, by the donor's response and image.
    terms: Array
    observe: Array | None  # each of these three is None if it is the paper's at every point
    looks: Array | None
    forgive: Array | None
    # With simultaneous observation: by the donor's view y, the action, moment, R and the recipient's R.
    # It has one row if all points are alike.
    kernel: Array | None

    @classmethod
    def of(cls, model: Model, request: Request, order: int) -> "AssessmentRound":
        observation, rule = model.observation, assessment_rule(model)
        cooperates = cooperation(model, _intentions(model))
        # An observer who is the donor has the donor's view anyway.
        empathy = 1 - (1 - observation.empathy) * request.distinct
        step = Assessment.of(rule[:, None], cooperates[:, :, None], empathy[:, None, None])
        kernel = _kernel(rule, observation.observe, empathy, order) if observation.is_simultaneous else None
        linear = step.linear()
        terms = np.stack(
            [linear.constant, linear.observer + linear.donor + linear.both, -linear.both], axis=-1
        )
        observe = observation.observe[:, None, None] if (observation.observe < 1).any() else None
        if (observation.looks == 1).all():
            return cls(rule, cooperates, terms, observe, None, None, kernel)
        looks, forgive = observation.looks[:, None, None], observation.forgive[:, None, None]
        return cls(rule, cooperates, terms, observe, looks, forgive, kernel)

    def at(self, points: Array) -> "AssessmentRound":
        if self.kernel is None or len(self.kernel) > 1:
            return take(self, points)
        return take(self._replace(kernel=None), points)._replace(kernel=self.kernel)

    def assessed(self, everyone: Array, responses: Array, images: Array | None = None) -> Assessed:
        """One round, from the population's moments. `responses` and self-`images` are by point and donor."""
        if self.kernel is not None:
            return self._simultaneously(everyone, responses, images)
        mean, d2 = moments.mean(everyone)[:, None, None], moments.disagreement(everyone)[:, None, None]
        each, order = np.arange(len(responses))[:, None], everyone.shape[1] - 1

        constant, by_mean, by_d2 = self.terms.transpose(3, 0, 1, 2)
        in_agreement = constant + by_mean * mean
        good = self._after_looks(in_agreement + by_d2 * d2)[each, responses]
        anyway, kept = good[..., :1], good[..., 1:] - good[..., :1]
        if self.observe is not None:
            anyway, kept = next_view(good[..., :1], good[..., 1:], self.observe)
        found = moments.polynomials(anyway + kept * moments.nodes(order)[0], order)
        if images is None:
            return Assessed(found)
        own = in_agreement[each, responses, images]  # a donor agrees with itself
        return Assessed(found, found * self._after_looks(own[..., None]))

    def _after_looks(self, good: Array) -> Array:
        return (
            good
            if self.looks is None or self.forgive is None
            else after_looks(good, self.looks, self.forgive)
        )

    def _simultaneously(self, everyone: Array, responses: Array, images: Array | None) -> Assessed:
        assert self.kernel is not None
        (points, donors), size = responses.shape, everyone.shape[1]
        X, to_weights = moments.nodes(size - 1)
        recipients = (everyone @ to_weights)[:, None] * np.stack([1 - X, X])  # by point, y and X
        by_event = (self.kernel @ recipients[:, :, None, :, None]).reshape(points, 4, -1)

        def expected(probabilities: Array) -> Array:
            found = (probabilities.reshape(points, donors, 4) @ by_event).reshape(points, donors, size, size)
            return np.asarray(np.moveaxis(found, 2, 0))

        each = np.arange(points)[:, None]
        cooperates = self.cooperates[each, responses]
        probabilities = np.stack([1 - cooperates, cooperates], axis=-1)  # of each action, by donor and y
        if images is None:
            return Assessed(expected(probabilities))
        return Assessed(expected(probabilities), expected(probabilities * self.rule[each, images]))


def _kernel(rule: Array, observe: Array, empathy: Array, order: int) -> Array:
    settings = np.column_stack([rule.reshape(-1, 8), observe, empathy])
    points = slice(1 if (settings == settings[0]).all() else None)
    # The axes are point, the donor's image, y, the action, R and X.
    P = rule[points, ..., None, None]
    E, q = (values[points].reshape(-1, 1, 1, 1, 1, 1) for values in (empathy, observe))
    X = moments.nodes(order)[0]
    R = X[:, None]
    v = (1 - X) * P[:, :, :1] + X * P[:, :, 1:]
    if E.any():  # or else y plays no part, which halves the work
        v = v + E * (P - v)
    anyway, kept = next_view(v[:, 0], v[:, 1], q[:, 0])
    found = np.moveaxis(moments.polynomials(anyway + kept * R, order), 0, 3)
    return np.asarray(found.reshape(*found.shape[:3], -1, order + 1))
