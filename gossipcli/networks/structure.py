"""Who hears whom, by classes of interchangeable individuals. On a network each individual is a class."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from ..numerics.arrays import Array

MOST_GROUPS = 500


@dataclass(frozen=True, eq=False)
class Structure:
    """A member of class `listeners[e]` hears one of class `speakers[e]` with `probabilities[e]`.

    Entries are sorted by listener. A class without any hears nothing.
    """

    key: str  # the same for the same population structure, on any machine
    names: tuple[str, ...]
    sizes: Array
    group: Array  # of each class, as an index into group_names
    group_names: tuple[str, ...]
    listeners: Array
    speakers: Array
    probabilities: Array
    reversible_measure: Array | None  # if ties are mutual, the weights w for which w_a L_ac = w_c L_ca

    def __len__(self) -> int:
        return len(self.sizes)

    @property
    def N(self) -> int:
        return int(self.sizes.sum())

    @cached_property
    def degree(self) -> Array:
        """For each class, the number of classes from which it hears gossip."""
        return np.bincount(self.listeners, minlength=len(self))

    @cached_property
    def hears(self) -> Any:
        """The sparse matrix L, where L_ac is the probability that a member of class a hears one of c."""
        from scipy.sparse import csr_array

        places = self.listeners.astype(np.int32), self.speakers.astype(np.int32)
        return csr_array((self.probabilities, places), shape=(len(self), len(self)))

    @cached_property
    def circles(self) -> Array:
        """Each class's circle, or −1 if it is in none. A circle is a closed communicating set of L."""
        from scipy.sparse.csgraph import connected_components

        _, component = connected_components(self.hears, connection="strong")
        leaks = component[self.listeners] != component[self.speakers]
        closed = ~np.isin(component, component[self.listeners[leaks]])
        circle = np.full(len(self), -1)
        circle[closed] = np.unique(component[closed], return_inverse=True)[1]
        return circle

    @cached_property
    def modes(self) -> tuple[Array, Array]:
        """For mutual ties: eigenvalues and eigenvectors of I − L, symmetrised by the reversible measure."""
        hears = self.hears.toarray()
        rates, vectors = np.linalg.eigh(np.diag(self.degree > 0) - np.sqrt(hears * hears.T))
        return rates, vectors

    @cached_property
    def meeting_time(self) -> float:
        """Roughly the longest coalescence time in the voter model's dual, in conversations each.

        That is the time of the slowest mode, and half the sum of all modes' times (Kemeny's constant).
        """
        if self.reversible_measure is None:
            rates = np.linalg.eigvals(np.diag(self.degree > 0) - self.hears.toarray()).real
        else:
            rates = self.modes[0]
        times = 1 / np.maximum(np.sort(rates)[self.circles.max() + 1 :], 1e-16)  # each circle keeps one mode
        within_classes = self.N - len(self)
        return float(times.max(initial=1.0) + (times.sum() + within_classes) / 2)

    @cached_property
    def stationary(self) -> Array:
        """L's stationary distribution in each circle: the probability that consensus takes a class's view."""
        from scipy.sparse import eye_array
        from scipy.sparse.linalg import spsolve

        stationary = np.zeros(len(self))
        for circle in range(self.circles.max() + 1):
            members = np.flatnonzero(self.circles == circle)
            weights = np.ones(len(members))
            if len(members) > 1 and self.reversible_measure is not None:
                weights = self.reversible_measure[members]
            elif len(members) > 1:
                inflow = (eye_array(len(members)) - self.hears[members][:, members]).T.tocsc()
                weights[1:] = spsolve(inflow[1:, 1:], -inflow[1:, [0]].toarray().ravel())
            stationary[members] = weights / weights.sum()
        return stationary


@lru_cache(maxsize=16)
def in_groups(sizes: tuple[int, ...], mixing: float) -> Structure:
    """A fraction `mixing` of conversations is with anyone at all, and the rest within one's own group."""
    n = np.array(sizes, np.int64)
    hears = (1 - mixing) * np.eye(len(n)) + mixing * n / n.sum()
    listeners, speakers = np.nonzero(hears)
    names = tuple(str(number + 1) for number in range(len(n)))
    return Structure(
        key=f"groups {sizes} {mixing!r}",
        names=names,
        sizes=n,
        group=np.arange(len(n)),
        group_names=names,
        listeners=listeners,
        speakers=speakers,
        probabilities=hears[listeners, speakers],
        reversible_measure=n / n.sum(),
    )
