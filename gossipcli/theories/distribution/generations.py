"""Generations of assessment and gossip on each type's distribution of R, at one order of moments.

`held` is by point, type that is present, (self-image) and moment. A state is the same, flat for each point.
"""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from ...numerics.arrays import Array
from ...spec.model import Model
from ..theory import Request
from . import moments
from .assessment_round import AssessmentRound, responses_of


class Summary(NamedTuple):
    """The equilibrium reputations, by point and type. Only d2 is by point alone."""

    before: Array
    after: Array
    self_image: Array
    split: Array  # E[R(1 − R)]
    d2: Array


class Generations(ABC):
    TOLERANCE: float

    def __init__(self, model: Model, mix: Array, request: Request, order: int) -> None:
        self.model, self.request, self.order = model, request, order
        self.every_types_responses = responses_of(model)
        self.initial_views = np.broadcast_to(model.population.initial_probability, model.size)
        self.present = np.flatnonzero(mix.any(axis=0))
        self.frequencies, self.responses = mix[:, self.present], self.every_types_responses[:, self.present]
        self.R, self.to_weights = moments.nodes(order)
        self.round = self._latest = AssessmentRound.of(model, request, order)
        self._rows = np.arange(model.size)

    @abstractmethod
    def packed(self, held: Array) -> Array: ...

    @abstractmethod
    def unpacked(self, state: Array) -> Array: ...

    @abstractmethod
    def start(self) -> Array:
        """The state that the initial views give."""

    @abstractmethod
    def step(self, state: Array, rows: Array) -> Array: ...

    @abstractmethod
    def settled(self, state: Array) -> Summary:
        """Every type's reputation at an equilibrium. Its moments solve a linear system, even if absent."""

    def _round_of(self, rows: Array) -> AssessmentRound:
        """The assessment round of these rows. It is cached, because kernels are slow to copy."""
        if not np.array_equal(rows, self._rows):
            self._rows, self._latest = rows, self.round.at(rows)
        return self._latest

    def _initial(self) -> Array:
        views = np.repeat(self.initial_views[:, None], len(self.present), axis=1)
        return np.moveaxis(moments.polynomials(views, self.order), 0, -1)

    def _summary(self, before: Array, after: Array, self_image: Array, everyone: Array) -> Summary:
        return Summary(
            before=np.clip(before, 0, 1),
            after=np.clip(moments.mean(after), 0, 1),
            self_image=np.clip(self_image, 0, 1),
            split=moments.disagreement(after) * self.request.distinct,
            d2=np.maximum(moments.disagreement(everyone) * self.request.distinct, 0),
        )


class WithGossip(Generations):
    """At τ > 0 the self-image is one more view, good with probability R. States are from after gossip."""

    TOLERANCE = 1e-12

    def __init__(self, model: Model, mix: Array, request: Request, order: int) -> None:
        super().__init__(model, mix, request, order)
        gossip = model.transmission
        self.period = moments.period(order, gossip.tau, gossip.noise, gossip.beta)
        self.images = np.stack([1 - self.R, self.R])

    def packed(self, held: Array) -> Array:
        return held[..., 1:].reshape(len(held), -1)

    def unpacked(self, state: Array) -> Array:
        rest = state.reshape(len(state), -1, self.order)
        return np.concatenate([np.ones((*rest.shape[:2], 1)), rest], axis=-1)

    def start(self) -> Array:
        return self.packed(self._initial() @ self.period)

    def step(self, state: Array, rows: Array) -> Array:
        held = self.unpacked(state)
        everyone = (self.frequencies[rows, :, None] * held).sum(axis=1)
        responses = self.responses[rows].reshape(len(rows), -1)
        assessed = self._round_of(rows).assessed(everyone, responses).moments
        weights = (held @ self.to_weights)[:, :, None] * self.images  # by point, type, self-image and node
        before = np.einsum("kptzi,ptzi->ptk", assessed.reshape(-1, *weights.shape), weights)
        return self.packed(before @ (self.period if len(self.period) == 1 else self.period[rows]))

    def settled(self, state: Array) -> Summary:
        everyone = (self.frequencies[..., None] * self.unpacked(state)).sum(axis=1)
        every_response = np.indices(self.round.cooperates.shape[:2])[1]
        assessed = self.round.assessed(everyone, every_response).moments
        # The axes are point, responses, the moment that follows, and the node or the moment that it follows.
        assessed = np.moveaxis(assessed, 0, 2)
        gossiped = self.period.swapaxes(1, 2)[:, None, 1:] @ assessed  # moment 0 is always 1
        if_bad, if_good = ((self.to_weights * image).T for image in self.images)
        # Once settled, (when_bad + when_good) @ moments is 0.
        when_bad = gossiped @ if_bad - np.eye(self.order + 1)[1:]
        when_good = gossiped @ if_good

        responses_if_bad, responses_if_good = np.moveaxis(self.every_types_responses, -1, 0)
        points = np.arange(len(state))
        after = np.ones((*self.every_types_responses.shape[:2], self.order + 1))
        for own in range(after.shape[1]):  # one type at a time stays within the processor's cache
            equations = when_bad[points, responses_if_bad[:, own]]
            equations += when_good[points, responses_if_good[:, own]]
            after[:, own, 1:] = np.linalg.solve(equations[..., 1:], -equations[..., :1])[..., 0]

        to_mean = (assessed[:, :, 1] @ if_bad)[points[:, None], responses_if_bad]
        to_mean += (assessed[:, :, 1] @ if_good)[points[:, None], responses_if_good]
        before = (1 + (after * to_mean).sum(axis=-1)) / 2
        return self._summary(before, after, moments.mean(after), everyone)


class WithoutGossip(Generations):
    """At τ = 0 the self-image is the last self-assessment, so each self-image has its own moments."""

    TOLERANCE = 1e-13

    def packed(self, held: Array) -> Array:
        return held.reshape(len(held), -1)

    def unpacked(self, state: Array) -> Array:
        held = state.reshape(len(state), -1, 2, self.order + 1)
        # Normalise, or any multiple of a solution would be a solution too.
        return np.asarray(held / held[..., :1].sum(axis=2, keepdims=True))

    def start(self) -> Array:
        r = self.initial_views[:, None, None]
        return self.packed(np.stack([(1 - r) * self._initial(), r * self._initial()], axis=2))

    def step(self, state: Array, rows: Array) -> Array:
        held = self.unpacked(state)
        everyone = (self.frequencies[rows, :, None] * held.sum(axis=2)).sum(axis=1)
        assessed = self._assessed(self._round_of(rows), everyone, self.responses[rows])
        return self.packed(np.einsum("wkptzi,ptzi->ptwk", assessed, held @ self.to_weights))

    def settled(self, state: Array) -> Summary:
        everyone = (self.frequencies[..., None] * self.unpacked(state).sum(axis=2)).sum(axis=1)
        assessed = self._assessed(self.round, everyone, self.every_types_responses)
        size, by_type = self.order + 1, self.every_types_responses.shape[:2]
        whole_round = (assessed @ self.to_weights.T).transpose(2, 3, 0, 1, 4, 5)
        system = np.eye(2 * size) - whole_round.reshape(*by_type, 2 * size, 2 * size)
        system[..., 0, :] = np.arange(2 * size) % size == 0  # the two self-images' probabilities sum to 1
        known = np.broadcast_to(np.eye(2 * size)[:, :1], (*system.shape[:-1], 1))
        held = np.linalg.solve(system, known).reshape(*by_type, 2, size)
        after = held.sum(axis=2)
        return self._summary(moments.mean(after), after, held[:, :, 1, 0], everyone)

    def _assessed(self, assessment: AssessmentRound, everyone: Array, responses: Array) -> Array:
        """The moments after a round, by next self-image, moment, point, type, self-image and node."""
        images = np.broadcast_to([0, 1], responses.shape)
        flat = len(responses), -1
        assessed = assessment.assessed(everyone, responses.reshape(flat), images.reshape(flat))
        assert assessed.if_self_good is not None
        by_image = np.stack([assessed.moments - assessed.if_self_good, assessed.if_self_good])
        return by_image.reshape(2, -1, *responses.shape, self.order + 1)
