"""Rounds of judging and gossip on each type's distribution of R, at one order of moments.

`held` is by point, type that is present, (self-image) and moment. A state is the same, flat for each point.
"""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from ...model.arrays import Array
from ..theory import Problem
from . import moments
from .assessment_round import Judging, acts_of

_EVERY_ACTS = np.arange(4)


class Settled(NamedTuple):
    """By point and type, but for d2."""

    before: Array
    after: Array
    self_image: Array
    split: Array  # E[R(1 − R)]
    d2: Array


class Rounds(ABC):
    TOLERANCE: float

    def __init__(self, problem: Problem, mix: Array, order: int) -> None:
        self.problem, self.order = problem, order
        self.present = np.flatnonzero(mix.any(axis=0))
        self.shares, self.acts = mix[:, self.present], acts_of(problem.rules[:, self.present])
        self.R, self.to_weights = moments.nodes(order)
        self.judging = self._latest = Judging.of(problem, order)
        self._rows = np.arange(problem.size)

    @abstractmethod
    def packed(self, held: Array) -> Array: ...

    @abstractmethod
    def unpacked(self, state: Array) -> Array: ...

    @abstractmethod
    def start(self) -> Array:
        """From the initial views."""

    @abstractmethod
    def step(self, state: Array, rows: Array) -> Array: ...

    @abstractmethod
    def settled(self, state: Array) -> Settled:
        """Among settled views, the moments of every type, even an absent one, solve a linear system."""

    def _judging_of(self, rows: Array) -> Judging:
        """The same rows come step after step, and kernels are slow to copy."""
        if not np.array_equal(rows, self._rows):
            self._rows, self._latest = rows, self.judging.at(rows)
        return self._latest

    def _initial(self) -> Array:
        views = np.repeat(self.problem.initial_views[:, None], len(self.present), axis=1)
        return np.moveaxis(moments.polynomials(views, self.order), 0, -1)

    def _summary(self, before: Array, after: Array, self_image: Array, everyone: Array) -> Settled:
        return Settled(
            before=np.clip(before, 0, 1),
            after=np.clip(moments.mean(after), 0, 1),
            self_image=np.clip(self_image, 0, 1),
            split=moments.disagreement(after) * self.problem.distinct,
            d2=np.maximum(moments.disagreement(everyone) * self.problem.distinct, 0),
        )


class WithGossip(Rounds):
    """After any gossip the self-image is one more view, good with the chance R. States are from after it."""

    TOLERANCE = 1e-12

    def __init__(self, problem: Problem, mix: Array, order: int) -> None:
        super().__init__(problem, mix, order)
        self.period = moments.period(order, problem.amount, problem.noise, problem.beta)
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
        everyone = (self.shares[rows, :, None] * held).sum(axis=1)
        judged = self._judging_of(rows).judged(everyone, self.acts[rows].reshape(len(rows), -1)).moments
        weights = (held @ self.to_weights)[:, :, None] * self.images  # by point, type, self-image and node
        before = np.einsum("kptzi,ptzi->ptk", judged.reshape(-1, *weights.shape), weights)
        return self.packed(before @ (self.period if len(self.period) == 1 else self.period[rows]))

    def settled(self, state: Array) -> Settled:
        everyone = (self.shares[..., None] * self.unpacked(state)).sum(axis=1)
        judged = self.judging.judged(everyone, np.tile(_EVERY_ACTS, (len(state), 1))).moments
        # The axes are point, acts, the moment that follows, and the node or the moment that it follows.
        judged = np.moveaxis(judged, 0, 2)
        gossiped = self.period.swapaxes(1, 2)[:, None, 1:] @ judged  # moment 0 is always 1
        if_bad, if_good = ((self.to_weights * image).T for image in self.images)
        # Once settled, (when_bad + when_good) @ moments is 0.
        when_bad = gossiped @ if_bad - np.eye(self.order + 1)[1:]
        when_good = gossiped @ if_good

        acts_if_bad, acts_if_good = np.moveaxis(acts_of(self.problem.rules), -1, 0)
        points = np.arange(len(state))
        after = np.ones((*self.problem.rules.shape, self.order + 1))
        for own in range(after.shape[1]):  # one type at a time stays within the processor's cache
            equations = when_bad[points, acts_if_bad[:, own]]
            equations += when_good[points, acts_if_good[:, own]]
            after[:, own, 1:] = np.linalg.solve(equations[..., 1:], -equations[..., :1])[..., 0]

        to_mean = (judged[:, :, 1] @ if_bad)[points[:, None], acts_if_bad]
        to_mean += (judged[:, :, 1] @ if_good)[points[:, None], acts_if_good]
        before = (1 + (after * to_mean).sum(axis=-1)) / 2
        return self._summary(before, after, moments.mean(after), everyone)


class WithoutGossip(Rounds):
    """At τ = 0 the self-image is a person's own last verdict, so there are moments for each of the two."""

    TOLERANCE = 1e-13

    def packed(self, held: Array) -> Array:
        return held.reshape(len(held), -1)

    def unpacked(self, state: Array) -> Array:
        held = state.reshape(len(state), -1, 2, self.order + 1)
        # Or else any multiple of a solution would be one.
        return np.asarray(held / held[..., :1].sum(axis=2, keepdims=True))

    def start(self) -> Array:
        r = self.problem.initial_views[:, None, None]
        return self.packed(np.stack([(1 - r) * self._initial(), r * self._initial()], axis=2))

    def step(self, state: Array, rows: Array) -> Array:
        held = self.unpacked(state)
        everyone = (self.shares[rows, :, None] * held.sum(axis=2)).sum(axis=1)
        judged = self._judged(self._judging_of(rows), everyone, self.acts[rows])
        return self.packed(np.einsum("wkptzi,ptzi->ptwk", judged, held @ self.to_weights))

    def settled(self, state: Array) -> Settled:
        everyone = (self.shares[..., None] * self.unpacked(state).sum(axis=2)).sum(axis=1)
        judged = self._judged(self.judging, everyone, acts_of(self.problem.rules))
        size = self.order + 1
        whole_round = (judged @ self.to_weights.T).transpose(2, 3, 0, 1, 4, 5)
        system = np.eye(2 * size) - whole_round.reshape(*self.problem.rules.shape, 2 * size, 2 * size)
        system[..., 0, :] = np.arange(2 * size) % size == 0  # the two self-images' chances sum to 1
        known = np.broadcast_to(np.eye(2 * size)[:, :1], (*system.shape[:-1], 1))
        held = np.linalg.solve(system, known).reshape(*self.problem.rules.shape, 2, size)
        after = held.sum(axis=2)
        return self._summary(moments.mean(after), after, held[:, :, 1, 0], everyone)

    def _judged(self, judging: Judging, everyone: Array, acts: Array) -> Array:
        """By the next self-image, moment, point, type, self-image and node."""
        images = np.broadcast_to([0, 1], acts.shape)
        judged = judging.judged(everyone, acts.reshape(len(acts), -1), images.reshape(len(acts), -1))
        assert judged.if_content is not None
        by_image = np.stack([judged.moments - judged.if_content, judged.if_content])
        return by_image.reshape(2, -1, *acts.shape, self.order + 1)
