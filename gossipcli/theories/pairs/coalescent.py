"""One gossip period about one subject, among a few classes: the voter model's coalescing dual.

Two individuals' views are traced back in time. Each lineage moves to the speaker's class, ends in an invented
report, or coalesces with the other. This Markov chain solves the pair equations of docs/derivations.md.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from ...numerics.arrays import Array
from ...numerics.markov import transition


def states(classes: int) -> int:
    """The number of states: each pair of classes, each class, "all good" and "not all good"."""
    return classes * (classes + 1) // 2 + classes + 2


@cache
def pairs_of(classes: int) -> tuple[Array, Array, Array]:
    """The two classes of each pair, and the number of the pair by its classes."""
    first, second = np.triu_indices(classes)
    number = np.zeros((classes, classes), int)
    number[first, second] = number[second, first] = np.arange(len(first))
    return first, second, number


def _weight_of_itself(hears: Array, sizes: Array) -> Array:
    """How much of its class one observer makes up: 1, even in a class of less than one individual.

    The rest of such a class is then negative. That is a small correction if the observer soon takes over
    another's view. If it is heard more often than it listens, the correction would grow without bound, so
    there the observer counts for no more than its class has.
    """
    listens = (hears * sizes).sum(axis=-1)[..., None, :]
    is_heard = hears.max(axis=-2, keepdims=True)
    return np.where(listens < 0.99 * is_heard, np.minimum(sizes, 1), 1.0)


class Lineages(NamedTuple):
    """The transition matrix of the dual. Leading axes, here and in arguments, are different subjects."""

    matrix: Array

    @classmethod
    def of(cls, hears: Array, sizes: Array, to_good: Array, to_bad: Array, time: float) -> "Lineages":
        """`hears[a, c]` is the rate at which a member of a hears one given member of c.

        `to_good[c]` and `to_bad[c]` are the probabilities that it says "good" or "bad" whatever its view.
        """
        classes = hears.shape[-1]
        first, second, number = pairs_of(classes)
        pair, single = np.arange(len(first)), len(first) + np.arange(classes)
        good, bad = -2, -1
        sizes, to_good, to_bad = (by_class[..., None, :] for by_class in (sizes, to_good, to_bad))
        copies = hears * (1 - to_good - to_bad)
        ends_good = (hears * sizes * to_good).sum(axis=-1)
        ends_bad = (hears * sizes * to_bad).sum(axis=-1)

        rates = np.zeros((*ends_good.shape[:-1], states(classes), states(classes)))
        rates[..., single[:, None], single] = copies * sizes
        rates[..., single, good] = ends_good
        rates[..., single, bad] = ends_bad
        itself = _weight_of_itself(hears, sizes)
        for mover, other in ((first, second), (second, first)):
            strangers = sizes - np.eye(classes)[other] * itself
            meets = copies[..., mover, other] * itself[..., 0, other]
            rates[..., pair[:, None], number[other]] += copies[..., mover, :] * strangers
            rates[..., pair, single[other]] += meets + ends_good[..., mover]
            rates[..., pair, bad] += ends_bad[..., mover]
        return cls(transition(rates, time))

    def means(self, m: Array) -> Array:
        """The probability m[class] of a good view after gossip, from that before it."""
        singles = slice(-2 - m.shape[-1], -2)
        copied = self.matrix[..., singles, singles] @ m[..., None]
        return np.asarray(copied[..., 0] + self.matrix[..., singles, -2])

    def pairs(self, m: Array, g: Array) -> Array:
        """The probability g[class, class] that two individuals both have a good view, after gossip."""
        first, second, number = pairs_of(m.shape[-1])
        before = np.concatenate([g[..., first, second], m, np.ones_like(m[..., :1])], axis=-1)
        after = self.matrix[..., : len(first), :-1] @ before[..., None]
        return np.asarray(after[..., number, 0])
