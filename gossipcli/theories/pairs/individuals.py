"""The pair equations on a network, where each individual is a class and each subject has its own g.

That takes N³ numbers. A kind of subject that nobody is affects no one else, so it needs only its m.
"""

import numpy as np

from ...numerics.arrays import Array, take
from ...spec.model import Model
from .. import attractors
from ..theory import Request
from .equations import (
    Census,
    Encounters,
    Observers,
    PairEquilibrium,
    assessed_pairs,
    gossip_cost,
    hearing_rates,
    played_by_subjects,
)

LARGEST = 200  # individuals


class NetworkEquations:
    """The equations at one point. Here m is by observer and subject, and g by pair and followed subject."""

    def __init__(self, model: Model, census: Census, request: Request) -> None:
        from .network_period import NetworkPeriod, pairs_among

        assert model.structure is not None
        self.model, self.census, self.request, self.N = model, census, request, len(census.type)
        classes = np.tile(np.arange(self.N), (len(census.subject_class), 1))
        observers = Observers(census, classes, classes == census.subject_class[:, None])
        self.encounters, self.hears = Encounters.of(model, observers), hearing_rates(model, census)

        self.weights = census.subjects[0]
        self.followed = (self.weights > 0) | (request.individuals < np.inf)
        self.pairs = pairs_among(self.N, followed=True)
        self.first, self.second = self.pairs.first[: -self.N - 1], self.pairs.second[: -self.N - 1]
        reports, time = take(observers.reports(model), 0), model.transmission.tau.item() * self.N / 2
        is_real = model.structure.reversible_measure is not None
        accuracy = 1e-7 if request.rough else 1e-12

        def period(followed: bool) -> NetworkPeriod | None:
            subjects, pairs = self.followed == followed, pairs_among(self.N, followed)
            arguments = self.hears[0], take(reports, subjects), pairs, time, is_real, accuracy
            return NetworkPeriod(*arguments, request.check_halt) if subjects.any() else None

        self.with_pairs, self.means_only = period(followed=True), period(followed=False)

    def settled(self, start: Array | None = None) -> tuple[Array, Array]:
        """The state before gossip, and its multiplier. A `start` must be near the equilibrium."""
        if start is not None:
            return attractors.settled(self._step, start, self.model, self.request, near=True)
        initial = np.ravel(self.model.population.initial_probability)[0]
        m = np.full((self.N, len(self.weights)), initial)
        g = np.full((len(self.first), self.followed.sum()), initial**2)
        return attractors.settled(self._step, np.append(m, g)[None], self.model, self.request)

    def equilibrium(self, state: Array, multiplier: Array) -> PairEquilibrium:
        before = self._unpacked(state)
        m, g = self._gossiped(*before)
        M, H = self._overall(m, g)
        covariance = g - np.multiply(*self._of_pairs(m))

        def variance(worth: Array) -> Array:
            weights = worth[0].T / self.N
            total = (weights**2 * m * (1 - m)).sum(axis=0)
            total[self.followed] += 2 * (np.multiply(*self._of_pairs(weights)) * covariance).sum(axis=0)
            return np.asarray(total[None])

        donors = self.census.subject_class
        own = M[None, donors], m[None, donors, np.arange(len(donors))]
        fractions = np.full(self.N, 1 / self.N)
        found = played_by_subjects(self.encounters, fractions, before[0].T[None], m.T[None], own, variance)
        found = found._replace(multiplier=multiplier, cost=gossip_cost(self.model, self.census, self.hears))
        return PairEquilibrium(self.census, found, m.T[None], agreement=(1 - M[:, None] - M + 2 * H)[None])

    def _unpacked(self, state: Array) -> tuple[Array, Array]:
        m, g = np.split(state[0], [self.N * len(self.weights)])
        return m.reshape(self.N, -1), g.reshape(len(self.first), -1)

    def _of_pairs(self, values: Array) -> tuple[Array, Array]:
        """From values by observer and subject to those of each pair's observers, for followed subjects."""
        followed = np.ascontiguousarray(values[:, self.followed])
        return followed[self.first], followed[self.second]

    def _gossiped(self, m: Array, g: Array) -> tuple[Array, Array]:
        assert self.with_pairs is not None
        after, both = np.empty_like(m), self.with_pairs.gossiped(np.vstack([g, m[:, self.followed]]))
        after[:, self.followed] = both[len(g) :]
        if self.means_only:
            after[:, ~self.followed] = self.means_only.gossiped(m[:, ~self.followed])
        return after, both[: len(g)]

    def _overall(self, m: Array, g: Array) -> tuple[Array, Array]:
        """M by observer, and H by two observers."""
        M = m @ self.weights
        return M, np.append(g @ self.weights[self.followed], M)[self.pairs.row[:-1, :-1]]

    def _step(self, states: Array, _: Array) -> Array:
        return np.concatenate([self._generation(state[None]) for state in states])

    def _generation(self, state: Array) -> Array:
        m, g = self._gossiped(*self._unpacked(state))
        (M, H), donors = self._overall(m, g), self.census.subject_class
        anyway, kept = (each[0].T for each in self.encounters.next_view(M, M[donors, None], H[donors]))
        new_m = anyway + kept * m
        new_g = assessed_pairs(
            g, self._of_pairs(m), self._of_pairs(new_m), np.multiply(*self._of_pairs(kept))
        )
        return np.append(new_m, new_g)[None]
