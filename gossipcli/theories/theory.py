"""What a theory is given, and what it must find. The rest is the same for all: see `answers`."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..model.arrays import Array, ByStrategy
from ..model.norms import Game
from ..networks.society import Society


class Case(NamedTuple):
    """Some points. Each array has an entry for each; the other fields hold for them all."""

    game: Game  # p and q are NaN for a third-order norm
    spelt: Array  # judge and act in a row, or empty for a norm given by p and q
    by_source: bool
    amount: Array  # of gossip: τ, or Q if it is by source
    noise: Array
    beta: Array  # in a society, where speaker and subject share a group
    beta_out: Array
    N: Array
    sources: Array
    quorum: Array  # the sources who must think someone good; 0 if there is no quorum
    society: Society | None
    check_halt: Callable[[], None]  # raises if the work is to stop

    @property
    def size(self) -> int:
        return len(self.amount)


class Standing(NamedTuple):
    """Settled reputations. The first four have a row for each point and a column for each action rule."""

    before: Array  # the share who think a follower of the rule good, before gossip
    after: Array
    gives: Array  # the chance that it means to help
    gets: Array  # the chance that a discriminator means to help it
    resident: Array  # the column of DISC
    d2: Array
    multiplier: Array  # of a whole round of judging: the eigenvalue that is largest in size


class Theory(NamedTuple):
    """`standing(case, mix, every_rule)` fills the columns of ALLC, ALLD and DISC, or else all sixteen."""

    name: str
    applies: Callable[[Case], Array]
    standing: Callable[[Case, ByStrategy, bool], Standing]
    seconds: Callable[[int], float] = lambda classes: 1e-5  # roughly, a point
    costly: bool = False  # so a search for windows takes few values of τ
    tie: float = 1e-10  # growth below this, for b + c = 1, cannot be told from none


def by_rule(size: int) -> Array:
    return np.full((size, 16), np.nan)


def largest(multipliers: Array) -> Array:
    """Of each row. One that swings outwards comes first, since it decides whether rounds cycle."""
    rank = np.abs(multipliers) + 1e3 * swings(multipliers)
    return np.asarray(multipliers[np.arange(len(multipliers)), rank.argmax(axis=1)])


def swings(multiplier: Array) -> Array:
    return np.asarray((np.abs(multiplier) > 1 + 1e-6) & (multiplier.real < 1))
