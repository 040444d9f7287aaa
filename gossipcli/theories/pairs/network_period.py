"""One gossip period on a network, for many subjects that each have their own pair equations.

Add an individual N whose view is always good, and let a made-up good report be a copy of that view.
Then m_a = g_aN, and each g_ab relaxes to those of the pairs in which a or b is replaced by whom they hear.
The exponential of that sparse generator is summed as a series, with the subjects along the fastest axis.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...numerics.arrays import Array
from ...numerics.compiler import entry
from ...numerics.exponential import Propagator, series_weights
from .equations import Reports

_USUAL_TAU = 8


class Pairs(NamedTuple):
    """The rows of a state: the pairs a < b of individuals if they are followed, then each m_a, then 1."""

    first: Array
    second: Array
    row: Array  # by the two individuals of a pair


@lru_cache(maxsize=4)
def pairs_among(N: int, followed: bool) -> Pairs:
    real = np.triu_indices(N if followed else 0, 1)
    first, second = np.append(real[0], np.arange(N + 1)), np.append(real[1], np.full(N + 1, N))
    row = np.zeros((N + 1, N + 1), np.int64)
    row[first, second] = row[second, first] = np.arange(len(first))
    np.fill_diagonal(row, row[:, N])  # g_aa = m_a
    return Pairs(first.astype(np.int64), second.astype(np.int64), row)


class _Jump(NamedTuple):
    """One step of the uniformised process. Ties are sorted by listener, and each has a weight by subject."""

    first_tie: Array  # of each listener, and lastly the number of ties
    speaker: Array
    weight: Array
    leaves: Array  # by listener and subject: the probability that its view is replaced in this step


@entry
def _next_term(
    pairs: Pairs, jump: _Jump, term: Array, earlier: Array, total: Array, factors: tuple[float, float, float]
) -> None:
    """Replace `earlier` with scale · jump(term) − carry · earlier, and add a multiple of it to `total`."""
    scale, carry, multiple = factors
    subjects = term.shape[1]
    jumped = np.empty(subjects)
    for row in range(len(term)):
        a, b = pairs.first[row], pairs.second[row]
        for k in range(subjects):
            jumped[k] = (1 - jump.leaves[a, k] - jump.leaves[b, k]) * term[row, k]
        for listener, other in ((a, b), (b, a)):
            for tie in range(jump.first_tie[listener], jump.first_tie[listener + 1]):
                source = pairs.row[jump.speaker[tie], other]
                for k in range(subjects):
                    jumped[k] += jump.weight[tie, k] * term[source, k]
        for k in range(subjects):
            earlier[row, k] = scale * jumped[k] - carry * earlier[row, k]
            total[row, k] += multiple * earlier[row, k]


class NetworkPeriod(Propagator):
    """Takes a state by row of `Pairs` and subject, from before gossip to after it."""

    def __init__(
        self,
        hears: Array,
        reports: Reports,
        pairs: Pairs,
        time: float,
        real: bool,
        accuracy: float,
        check_halt: Callable[[], None],
    ) -> None:
        """`hears[a, c]` is the rate at which a hears c. `reports` is by subject and speaker."""
        N, heard = len(hears), reports.speaks.T
        leaves, fresh = hears @ heard, hears @ (heard * reports.to_good.T)
        listeners, speakers = np.nonzero(np.column_stack([hears, fresh.any(axis=1)]))
        copied = np.vstack([heard * (1 - reports.to_good - reports.to_bad).T, np.zeros(heard.shape[1])])
        rates = np.pad(hears, ((0, 0), (0, 1)))[listeners, speakers, None] * copied[speakers]
        rates[speakers == N] = fresh[listeners[speakers == N]]

        rate = 2 * max(float(leaves.max()), 1e-300)
        first_tie = np.searchsorted(listeners, np.arange(N + 2)).astype(np.int64)
        leaves = np.pad(leaves, ((0, 1), (0, 0)))
        self.uniformised = _Jump(first_tie, speakers.astype(np.int64), rates / rate, leaves / rate)
        self.pairs, self.accuracy, self.check_halt = pairs, accuracy, check_halt
        self.shape = len(pairs.first), heard.shape[1]
        time = time if leaves.any() else 0.0
        super().__init__(self._jumped, self.shape[0] * self.shape[1], rate, time, _USUAL_TAU * N / 2, real)

    def gossiped(self, state: Array) -> Array:
        """The state after one gossip period. `state` is given without its last row, which is always 1."""
        with_ones = np.append(state, np.ones(self.shape[1]))
        return self(with_ones).reshape(self.shape)[:-1]

    def _jumped(self, x: Array) -> Array:
        self.check_halt()
        jumped, unused = np.zeros((2, *self.shape))
        _next_term(self.pairs, self.uniformised, x.reshape(self.shape), jumped, unused, (1.0, 0.0, 0.0))
        return np.asarray(jumped.ravel())

    def _series(self, x: Array, jumps: float) -> Array:
        """The series that `Propagator` sums, computed in one pass over memory for each term."""
        weights = _weights(jumps, self.real, self.accuracy)
        term, earlier = x.reshape(self.shape).copy(), np.zeros(self.shape)
        total = weights[0] * term
        for order, weight in enumerate(weights[1:], 1):
            self.check_halt()
            scale, carry = (2.0, 1.0) if self.real and order > 1 else (1.0, 0.0)
            _next_term(self.pairs, self.uniformised, term, earlier, total, (scale, carry, weight))
            term, earlier = earlier, term
        return np.asarray(total.ravel())


@lru_cache(maxsize=16)
def _weights(jumps: float, real: bool, accuracy: float) -> list[float]:
    return list(series_weights(jumps, real, accuracy))
