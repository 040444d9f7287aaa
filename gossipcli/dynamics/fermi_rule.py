"""The Fermi rule of the pairwise comparison process (docs/derivations.md).

A learner copies a role model with the probability 1 / (1 + exp(−ω (π_model − π_learner))).
"""

from collections.abc import Callable

import numpy as np

from ..numerics.arrays import Array
from .surface import Payoffs

# From columns of counts and some pairs of types: for each pair, both ways round as (gain, loss), the log of
# the probability that a member of `loss` copies a member of `gain` whom it has picked.
Imitation = Callable[[Array, list[tuple[int, int]]], dict[tuple[int, int], Array]]


def by_mean_payoffs(payoffs: Payoffs, N: int, omega: float) -> Imitation:
    """The Fermi rule where every member of a type has that type's mean payoff."""

    def imitation(counts: Array, pairs: list[tuple[int, int]]) -> dict[tuple[int, int], Array]:
        payoff = omega * payoffs((counts / N).T).T
        ways = [way for a, b in pairs for way in ((a, b), (b, a))]
        return {(gain, loss): -np.logaddexp(0, payoff[loss] - payoff[gain]) for gain, loss in ways}

    return imitation
