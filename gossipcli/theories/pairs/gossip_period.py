"""One period of gossip among classes: what it does to the mean views, and to the disagreement.

Gossip is a voter model. Its pair equations (docs/derivations.md) are linear, so all subjects of one kind
are summed before they are solved.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property, lru_cache

import numpy as np

from ...networks.structure import Structure
from ...numerics.arrays import Array
from ...numerics.exponential import Propagator, products
from ...numerics.fixed_point import NotSettled
from .coalescent import Lineages, states

_USUAL_TAU = 8
_MOST_STATES = 820  # of a matrix: 39 classes
_LEAST_REDRAW = 1e-8  # below this, a limit that is found by iteration has too few digits
Halt = Callable[[], None]  # raises if the work is to stop


class Period(ABC):
    """A gossip period. Subjects are of one kind, or of one kind for each group if the bias is by group."""

    def __init__(self, structure: Structure, tau: float, noise: float, betas: tuple[float, float]) -> None:
        self.structure = structure
        self.time = tau * structure.N / 2
        self.redraw = 2 * noise / structure.N
        self.kind = _kinds(structure, noise, betas)  # of each class, as a subject
        shares_group = self.kind[:, None] == np.arange(self.kind.max() + 1)
        # The frequency of subjects, by class and kind
        self.frequency = shares_group * structure.sizes[:, None] / structure.N
        self.beta = np.where(shares_group, *betas)  # by the speaker's class and the subject's kind
        self.distinct = 1 - 1 / structure.sizes  # the probability that two draws from a class differ

    @abstractmethod
    def means(self, views: Array, kinds: Array, check_halt: Halt) -> Array:
        """The mean views after gossip, from views[observer, subject] before it and each subject's kind."""

    def pairs(self, views: Array, weights: Array, check_halt: Halt) -> tuple[Array, Array]:
        """Each class's mean view after gossip, and the probability that two classes' members disagree.

        The columns of `views` stand for all subjects, in the proportions `weights[column, kind]`.
        """
        mean, differ = self._of_distinct_observers(views, weights, check_halt)
        differ[np.diag_indices(len(differ))] *= self.distinct
        return mean, differ

    @abstractmethod
    def _of_distinct_observers(self, views: Array, weights: Array, check_halt: Halt) -> tuple[Array, Array]:
        """The mean views and the disagreement after gossip, for two distinct observers."""


@lru_cache(maxsize=4)
def period_of(
    structure: Structure, tau: float, noise: float, betas: tuple[float, float], solves: int
) -> Period:
    """The gossip period, by whichever method is the quickest for this many solves."""
    arguments = structure, tau, noise, betas
    if tau == np.inf and noise == 0 and structure.circles.min() >= 0:
        return _Consensus(*arguments)
    size, jumps = states(len(structure)), tau * structure.N
    kinds = _kinds(structure, noise, betas).max() + 1
    by_matrix = kinds * (14 + np.log2(1 + min(jumps, 1e15))) * (3e-5 + 6e-11 * size**3)  # seconds
    by_series = solves * 3e-4 * products(jumps, structure.reversible_measure is not None)
    return _Matrices(*arguments) if size <= _MOST_STATES and by_matrix < by_series else _Series(*arguments)


def _kinds(structure: Structure, noise: float, betas: tuple[float, float]) -> Array:
    biased = noise > 0 and betas[0] != betas[1]
    return structure.group if biased else np.zeros(len(structure), int)


def _differ(views: Array, weights: Array) -> Array:
    """The probability that independent views differ, by the two observers."""
    total = views @ weights
    return np.asarray(total[:, None] + total - 2 * (views * weights) @ views.T)


class _Consensus(Period):
    """Endless gossip without noise, where everyone is in a closed component that reaches consensus."""

    def means(self, views: Array, kinds: Array, check_halt: Halt) -> Array:
        circles = self.structure.circles
        sums = np.zeros((circles.max() + 1, views.shape[1]))
        np.add.at(sums, circles, self.structure.stationary[:, None] * views)
        return np.asarray(sums[circles])

    def _of_distinct_observers(self, views: Array, weights: Array, check_halt: Halt) -> tuple[Array, Array]:
        circles = self.structure.circles
        agreed = self.means(views, self.kind, check_halt)
        return agreed @ weights[:, 0], _differ(agreed, weights[:, 0]) * (circles[:, None] != circles)


class _Matrices(Period):
    """The coalescing dual as a transition matrix: for a few classes, at any N and τ."""

    @cached_property
    def _lineages(self) -> Lineages:
        """The coalescing dual for each kind of subject."""
        sizes = self.structure.sizes
        to_good, to_bad = self.redraw * (1 + self.beta.T) / 2, self.redraw * (1 - self.beta.T) / 2
        return Lineages.of(self.structure.hears.toarray() / sizes, sizes, to_good, to_bad, self.time)

    def means(self, views: Array, kinds: Array, check_halt: Halt) -> Array:
        by_kind = self._lineages.means(views.T[:, None])  # subject, kind, observer
        return np.asarray(by_kind[np.arange(len(kinds)), kinds].T)

    def _of_distinct_observers(self, views: Array, weights: Array, check_halt: Halt) -> tuple[Array, Array]:
        check_halt()
        frequency = weights.sum(axis=0)
        weighted = views * (weights / frequency).T[:, None]  # kind, observer, subject
        m, g = weighted.sum(axis=2), weighted @ views.T
        mean = frequency @ self._lineages.means(m)
        both_good = np.tensordot(frequency, self._lineages.pairs(m, g), 1)
        return mean, mean[:, None] + mean - 2 * both_good


class _Series(Period):
    """Uniformisation, for many classes, of the disagreement D_ab = m_a + m_b − 2 g_ab over all subjects."""

    def means(self, views: Array, kinds: Array, check_halt: Halt) -> Array:
        fresh_good = self._fresh_good[:, kinds]
        deaf = self.structure.degree[:, None] == 0

        def jump(state: Array) -> Array:
            check_halt()
            held = state[:-1].reshape(views.shape)
            return np.append(self._copies @ held + state[-1] * fresh_good + deaf * held, state[-1])

        return self._flow(jump, views.size + 1, rate=1)(np.append(views, 1.0))[:-1].reshape(views.shape)

    def _of_distinct_observers(self, views: Array, weights: Array, check_halt: Halt) -> tuple[Array, Array]:
        differ = _differ(views, weights.sum(axis=1))
        differ[np.diag_indices(len(differ))] *= self.distinct > 0
        before = np.concatenate([differ.ravel(), (views @ weights).ravel(), [1.0]])
        differ, means, _ = self._split(self._pair_flow(check_halt)(before))
        return means.sum(axis=1), differ

    @cached_property
    def _copies(self) -> Array:
        hears, size = self.structure.hears, len(self.structure)
        dense = size <= 64 or hears.nnz > size**2 / 12
        return (1 - self.redraw) * (hears.toarray() if dense else hears)  # type: ignore[no-any-return]

    @cached_property
    def _fresh_good(self) -> Array:
        """The probability of hearing "good" through noise, by the listener and the subject's kind."""
        return np.asarray(self.structure.hears @ (self.redraw * (1 + self.beta) / 2))

    def _flow(self, jump: Callable[[Array], Array], size: int, rate: float) -> Propagator:
        if self.time == np.inf and 0 < self.redraw < _LEAST_REDRAW:
            raise NotSettled(
                f"among {len(self.structure)} groups or individuals, a noise below {_LEAST_REDRAW / 2:g} N "
                "is too weak to follow to tau: inf; give a finite tau, or more noise"
            )
        usual = _USUAL_TAU * self.structure.N / 2
        return Propagator(jump, size, rate, self.time, usual, self.structure.reversible_measure is not None)

    def _split(self, state: Array) -> tuple[Array, Array, float]:
        size = len(self.structure)
        return state[: size * size].reshape(size, size), state[size * size : -1].reshape(size, -1), state[-1]

    def _pair_flow(self, check_halt: Halt) -> Propagator:
        size, listens = len(self.structure), (self.structure.degree > 0) * 1.0
        deaf = np.flatnonzero(listens == 0)
        half_copies, weights = self._copies / 2, self.frequency.sum(axis=0)
        alone, in_groups = self.distinct == 0, self.distinct.any()
        diagonal = np.diag_indices(size)

        def jump(state: Array) -> Array:
            """One of the two observers, picked at random, hears someone."""
            check_halt()
            differ, means, one = self._split(state)
            if in_groups:
                drawn = differ.copy()
                drawn[diagonal] *= self.distinct
            first = half_copies @ (drawn if in_groups else differ)
            first[deaf] = differ[deaf] / 2
            if self.redraw:
                left = np.column_stack([self._fresh_good, self.redraw * listens])
                first += left @ np.vstack([one * weights[:, None] - 2 * means.T, means.sum(axis=1)]) / 2

            following = np.empty_like(state)
            new_differ, new_means, _ = self._split(following)
            np.add(first, first.T, out=new_differ)
            new_differ[alone, alone] = 0
            heard = self._copies @ means + one * self._fresh_good * weights
            new_means[:] = means + (heard - listens[:, None] * means) / 2
            following[-1] = one
            return following

        return self._flow(jump, size * size + self.frequency.size + 1, rate=2)
