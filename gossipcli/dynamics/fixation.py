"""Fixation in the pairwise comparison process, for any rule of imitation (docs/derivations.md).

Each generation one individual, drawn with replacement, may copy another. An edge of the simplex is a
birth–death chain, solved exactly in logs. For three types, the edges bound one sparse interior solve.
"""

from itertools import combinations, permutations
from typing import NamedTuple

import numpy as np

from ..numerics.arrays import Array
from .fermi_rule import Imitation


class Edge(NamedTuple):
    """Logs of the fixation probabilities of a and b, and of the mean time to fixation, for n_a = 0 … N."""

    a_wins: Array
    b_wins: Array
    time: Array


class Chain:
    """The Markov chain of the types' counts, for one setting of the parameters."""

    def __init__(self, imitation: Imitation, N: int, types: int) -> None:
        self.imitation, self.N, self.types = imitation, N, types
        self.edges = {(a, b): self._edge(a, b) for a, b in combinations(range(types), 2)}

    def log_rho(self, mutant: int, resident: int) -> float:
        """The log of the fixation probability of one mutant among these residents."""
        if mutant < resident:
            return float(self.edges[mutant, resident].a_wins[1])
        return float(self.edges[resident, mutant].b_wins[-2])

    def stationary(self) -> Array:
        """The stationary distribution over the vertices, in the small-mutation limit.

        By Grassmann, Taksar and Heyman's elimination (1985, Oper. Res. 33, 1107), which never subtracts.
        """
        moves = np.full((self.types, self.types), -np.inf)  # logs of the rates, by resident and mutant
        for resident, mutant in permutations(range(self.types), 2):
            moves[resident, mutant] = self.log_rho(mutant, resident)
        for last in range(self.types - 1, 0, -1):
            moves[:last, last] -= np.logaddexp.reduce(moves[last, :last])
            through_last = moves[:last, [last]] + moves[last, :last]
            moves[:last, :last] = np.logaddexp(moves[:last, :last], through_last)
        weights = np.zeros(self.types)
        for last in range(1, self.types):
            weights[last] = np.logaddexp.reduce(weights[:last] + moves[:last, last])
        return np.asarray(np.exp(weights - np.logaddexp.reduce(weights)))

    def outcomes(self, counts: Array) -> tuple[Array, Array]:
        """From each column of counts: each type's fixation probability, and the mean time."""
        logs = self._on_boundary(counts)
        with np.errstate(over="ignore"):
            result = np.exp(logs)
            inside = (counts > 0).sum(axis=0) > 2
            if inside.any():
                result[:, inside] = self._interior()[:, self._index(counts[:, inside])]
        return result[:-1], result[-1]

    def _edge(self, a: int, b: int) -> Edge:
        N, n = self.N, np.arange(1, self.N)
        counts = np.zeros((self.types, N - 1))
        counts[a], counts[b] = n, N - n
        copies = self.imitation(counts, [(a, b)])
        difference = copies[a, b] - copies[b, a]
        odds = np.concatenate([[0.0], -np.cumsum(difference)])  # log Π (down/up)
        odds -= odds.max()
        below, above = np.logaddexp.accumulate(odds), np.logaddexp.accumulate(odds[::-1])[::-1]
        a_wins, b_wins = np.append(-np.inf, below - below[-1]), np.append(above - above[0], -np.inf)
        # The time sums the chain's Green function over the states on either side of the start.
        stay = -copies[a, b] - np.log(n * (N - n) / N**2) - odds[1:]
        left = np.append(-np.inf, np.logaddexp.accumulate(below[:-1] + stay)[:-1])
        right = np.logaddexp.accumulate((above[1:] + stay)[::-1])[::-1]
        time = np.logaddexp(b_wins[1:-1] + left, a_wins[1:-1] + right)
        return Edge(a_wins, b_wins, np.concatenate([[-np.inf], time, [-np.inf]]))

    def _on_boundary(self, counts: Array) -> Array:
        """Logs of the fixation probabilities and of the time, for the columns of counts on an edge."""
        logs = np.full((self.types + 1, counts.shape[1]), -np.inf)
        for (a, b), edge in self.edges.items():
            on = counts[a] + counts[b] == self.N
            logs[a, on], logs[b, on], logs[-1, on] = (values[counts[a, on]] for values in edge)
        return logs

    def _index(self, counts: Array) -> Array:
        rest = counts[0] + counts[1] - 2
        return np.asarray(rest * (rest + 1) // 2 + counts[1] - 1)

    def _interior(self) -> Array:
        from scipy.sparse import csc_array
        from scipy.sparse.linalg import splu

        rest, alld = np.tril_indices(self.N - 2)
        counts = np.array([rest - alld + 1, alld + 1, self.N - 2 - rest])
        copies, size = self.imitation(counts, list(self.edges)), len(rest)
        # Times on an edge with a stable mixture can pass the largest float, so they are scaled.
        shift = max(0.0, max(edge.time.max() for edge in self.edges.values()) - 600)
        known, leaving, entries = np.zeros((5, size)), np.zeros(size), []
        known[4] = 1
        for gain, loss in permutations(range(3), 2):
            move = counts[gain] * counts[loss] / self.N**2 * np.exp(copies[gain, loss])
            after = counts.copy()
            after[gain] += 1
            after[loss] -= 1
            out = after[loss] == 0
            leaving += move
            known[:4, out] += move[out] * np.exp(self._on_boundary(after[:, out]) - [[0], [0], [0], [shift]])
            entries.append((-move[~out], np.flatnonzero(~out), self._index(after[:, ~out])))
        entries.append((leaving, np.arange(size), np.arange(size)))
        value, row, column = map(np.concatenate, zip(*entries, strict=True))
        # An M-matrix needs no pivoting, and without it even tiny probabilities keep their digits.
        matrix = csc_array((value, (row.astype(np.int32), column.astype(np.int32))))
        lu = splu(matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
        solved = lu.solve(known.T).T
        if not np.abs(solved[:3].sum(axis=0) - 1).max() < 1e-7:
            raise ArithmeticError(
                "the process stays too long near an interior rest point to be solved; lower N or omega"
            )
        with np.errstate(divide="ignore"):
            time = solved[4] + np.exp(np.log(np.maximum(solved[3], 0)) + shift)
        return np.vstack([np.clip(solved[:3], 0, 1), time])
