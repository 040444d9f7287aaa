"""The pair equations among a few classes of any size: types, groups, or types in groups.

Gossip is followed for one subject of each kind. Its observers are each class without it, and last the subject
itself. A period is then one small matrix, whatever N and τ are, and many points are solved at once.
"""

from typing import NamedTuple

import numpy as np

from ...numerics.arrays import Array, take
from ...numerics.fixed_point import NotSettled
from ...spec.model import Model
from .. import attractors
from ..theory import Request
from .coalescent import Lineages, pairs_of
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

_ENDLESS = 1e40  # conversations for each individual
_SMALL = 4  # below so many individuals, the equations may diverge for fractions of one


class _Views(NamedTuple):
    m: Array
    g: Array

    def packed(self) -> Array:
        first, second, _ = pairs_of(self.m.shape[-1])
        return np.concatenate([self.m, self.g[..., first, second]], axis=-1).reshape(len(self.m), -1)

    @classmethod
    def unpacked(cls, state: Array, subjects: int, classes: int) -> "_Views":
        state = state.reshape(len(state), subjects, -1)
        return cls(state[..., :classes], state[..., classes:][..., pairs_of(classes)[2]])


def _without(census: Census, taken: Array) -> Array:
    """The counts once some individuals are `taken` out. Its axes come between the point and the class.

    Frequencies need not make whole individuals, so taking one away can leave less than none. The rest of its
    position then makes up for that.
    """
    together = census.position[:, None] == census.position
    left = census.counts.reshape(len(census.counts), *[1] * (taken.ndim - 1), -1) - taken
    kept = np.maximum(left, 0)
    return np.asarray(kept * np.maximum(left @ together, 0) / np.maximum(kept @ together, 1e-300))


class _Generation(NamedTuple):
    """All that stays the same from one generation to the next. Each array has a row for each point."""

    fractions: Array  # of N, in each class of observers
    # The weights of each kind of subject in M and H, as fractions of N:
    for_one: Array  # by an observer's class, of the subjects other than that observer
    for_two: Array  # by two observers' classes, of the subjects other than those
    as_itself: Array  # by an observer's class, of that observer as a subject
    lineages: Lineages
    encounters: Encounters

    @classmethod
    def of(cls, model: Model, observers: Observers, hears: Array) -> "_Generation":
        census, N = observers.census, model.population.N[:, None, None]
        one, kinds = np.eye(len(census.type)), census.subject_class
        others = _without(census, one)
        sizes = np.concatenate([others[:, kinds], np.ones((model.size, len(kinds), 1))], axis=-1)

        reports = observers.reports(model)
        time = np.minimum(model.transmission.tau[:, None, None] * N / 2, _ENDLESS)
        heard = (
            hears[:, observers.classes[..., None], observers.classes[:, None]]
            * (time * reports.speaks)[:, :, None]
        )
        return cls(
            fractions=sizes / N,
            for_one=others[..., kinds] * census.frequency[:, None] / N,
            for_two=_without(census, one[:, None] + one)[..., kinds]
            * (census.frequency[:, None] / N)[:, None],
            as_itself=census.within_classes / N,
            lineages=Lineages.of(heard, sizes, reports.to_good, reports.to_bad, time=1.0),
            encounters=Encounters.of(model, observers),
        )

    def gossiped(self, before: _Views) -> _Views:
        return _Views(self.lineages.means(before.m), self.lineages.pairs(*before))

    def overall(self, after: _Views) -> tuple[Array, Array]:
        """M by point and class, and H by two classes. The observers are among the subjects."""
        M = np.einsum("pak,pka->pa", self.for_one, after.m[..., :-1])
        M += np.einsum("pak,pk->pa", self.as_itself, after.m[..., -1])
        about_the_first = self.as_itself @ after.g[..., -1, :-1]
        H = np.einsum("pabk,pkab->pab", self.for_two, after.g[..., :-1, :-1])
        return M, H + about_the_first + about_the_first.swapaxes(1, 2)

    def assessed(self, after: _Views, observers: Observers) -> _Views:
        M, H = self.overall(after)
        kinds = observers.census.subject_class
        observer, donor = M[:, observers.classes], M[:, kinds, None]
        both = np.concatenate([H[:, kinds], donor], axis=-1)  # a donor agrees with itself
        if (tiny := self.fractions[..., -1:] > 1 / _SMALL).any():
            # A class of at most one individual has no pair of members. Nothing else depends on that pair's
            # views, but here they would feed on themselves and diverge, so they count as independent.
            no_pair = tiny & (self.fractions == 0) & (observers.classes == kinds[:, None])
            both = np.where(no_pair, observer * donor, both)
        anyway, kept = self.encounters.next_view(observer, donor, both)
        m = anyway + kept * after.m
        return _Views(
            m, assessed_pairs(after.g, _crossed(after.m), _crossed(m), np.multiply(*_crossed(kept)))
        )

    def variance(self, after: _Views, worth: Array) -> Array:
        """The variance of a weighted reputation: the observers' mean of each view times its worth."""
        weights = self.fractions * worth
        between = np.einsum("pka,pkab,pkb->pk", weights, after.g - np.multiply(*_crossed(after.m)), weights)
        alone = after.m - np.diagonal(after.g, axis1=-2, axis2=-1)
        return np.asarray(between + self.fractions[..., -1] * (weights * worth * alone).sum(axis=-1))


def _crossed(values: Array) -> tuple[Array, Array]:
    """The value of the first and of the second observer of each pair of classes."""
    return values[..., :, None], values[..., None, :]


def solve(model: Model, census: Census, request: Request) -> PairEquilibrium:
    subjects, classes = len(census.subject_class), len(census.type)
    stands_for = np.column_stack([np.tile(np.arange(classes), (subjects, 1)), census.subject_class])
    observers = Observers(census, stands_for, np.arange(classes + 1) == classes)
    hears = hearing_rates(model, census)
    generation = _Generation.of(model, observers, hears)

    def step(state: Array, rows: Array) -> Array:
        request.check_halt()
        some = generation if len(rows) == model.size else take(generation, rows)
        return some.assessed(some.gossiped(_Views.unpacked(state, subjects, classes + 1)), observers).packed()

    initial = np.reshape(model.population.initial_probability, (-1, 1, 1))
    m = np.broadcast_to(initial, generation.fractions.shape)
    try:
        state, multiplier = attractors.settled(
            step, _Views(m, np.multiply(*_crossed(m))).packed(), model, request
        )
    except NotSettled as error:
        _blame_fractions(census, error)
        raise

    before = _Views.unpacked(state, subjects, classes + 1)
    after = generation.gossiped(before)
    M, H = generation.overall(after)
    found = played_by_subjects(
        generation.encounters,
        generation.fractions,
        before.m,
        after.m,
        own=(M[:, census.subject_class], after.m[..., -1]),
        variance=lambda worth: generation.variance(after, worth),
    )
    found = found._replace(multiplier=multiplier, cost=gossip_cost(model, census, hears))
    return PairEquilibrium(census, found, after.m[..., :-1], agreement=1 - M[:, :, None] - M[:, None] + 2 * H)


def _blame_fractions(census: Census, error: NotSettled) -> None:
    """Name the cause if a tiny population has classes that are no whole numbers of individuals."""
    N, counts = census.counts.sum(axis=1).min(), census.counts
    if N < _SMALL - 1e-9 and ((counts < 1) | (np.abs(counts - counts.round()) > 1e-9)).any():
        raise NotSettled(
            f"reputations have not settled: among only N = {N:g}, the pair equations can fail for a type "
            "that is absent or has a fraction of an individual; use a larger N, give each type whole "
            "individuals, or use the solver measure"
        ) from error
