"""The pairwise comparison process with mutation, in the long run (docs/derivations.md)."""

from itertools import combinations
from typing import NamedTuple

import numpy as np

from ..numerics.arrays import Array
from .fermi_rule import Imitation
from .lattice import lattice_of


class LongRun(NamedTuple):
    """Each array has a row for each state of the population."""

    frequencies: Array  # by type
    probability: Array  # in the stationary distribution
    gradient: Array  # of selection: each type's rate of gain less its rate of loss


def long_run(imitation: Imitation, N: int, types: int, mutation: float) -> LongRun:
    """The stationary distribution for two or three types, where `mutation` is above 0."""
    from .elimination import stationary_distribution

    lattice = lattice_of(N, types)
    rates = transition_rates(imitation, N, types, mutation)
    gradient = np.zeros((len(rates), types))
    for move, (gain, loss) in enumerate(lattice.moves):
        gradient[:, gain] += rates[:, move]
        gradient[:, loss] -= rates[:, move]
    return LongRun((lattice.counts / N).T, stationary_distribution(rates, N, types), gradient)


def transition_rates(imitation: Imitation, N: int, types: int, mutation: float) -> Array:
    """The rate per generation at which one individual changes type, by state and move of the `Lattice`.

    From s to t it is f_s · (f_t · P(s copies t) + N · mutation / types).
    """
    lattice = lattice_of(N, types)
    f = lattice.counts / N
    log_copying = imitation(lattice.counts, list(combinations(range(types), 2)))
    rates = [
        f[loss] * (f[gain] * np.exp(log_copying[gain, loss]) + N * mutation / types)
        for gain, loss in lattice.moves
    ]
    return np.column_stack(rates)
