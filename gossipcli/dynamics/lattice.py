"""The states of a population of N individuals of two or three types, and an order in which to eliminate them.

The order is a nested dissection (George 1973, SIAM J. Numer. Anal. 10, 345). A step of the process changes
each count by at most 1, so the states at which one type has a given count cut the others in two. Each side
is eliminated before the cut, and is itself cut in the same way. For three types that takes about N³
operations, where eliminating the states row by row takes N⁴.
"""

from functools import lru_cache
from itertools import permutations
from typing import NamedTuple

import numpy as np

from ..numerics.arrays import Array

_SMALLEST_CUT = 24  # a region with fewer states is eliminated as it is


class Lattice(NamedTuple):
    """Every way to divide N individuals among the types, and the steps between those states."""

    counts: Array  # by type and state
    moves: list[tuple[int, int]]  # the type that gains an individual, and the type that loses one
    neighbours: Array  # by state and move: the state reached, or the same one if the move is impossible
    reverse: Array  # for each move, the one that undoes it


class Dissection(NamedTuple):
    """Groups of states, called fronts, in the order in which they are eliminated.

    A front holds its own states, and then the later states that border on them or on its descendants.
    The last front holds only the one state that is never eliminated.
    """

    states: Array  # of all fronts, one front after another
    starts: Array  # where each front begins in `states`, and where the last one ends
    own: Array  # by front: how many of its states it eliminates
    parent: Array  # by front: a later one that holds all of its border
    offset: Array  # by front: where its matrix lies in a workspace, just behind its parent's


@lru_cache(maxsize=2)
def lattice_of(N: int, types: int) -> Lattice:
    """The states in lexicographic order of their counts."""
    is_state = np.indices((N + 1,) * (types - 1)).sum(axis=0) <= N
    leading = np.array(np.nonzero(is_state))
    counts = np.vstack([leading, N - leading.sum(axis=0)])
    number = np.cumsum(is_state).reshape(is_state.shape) - 1

    moves = [(gain, loss) for gain, loss in permutations(range(types), 2)]
    neighbours = np.empty((counts.shape[1], len(moves)), np.int64)
    for move, (gain, loss) in enumerate(moves):
        possible = counts[loss] > 0
        after = counts.copy()
        after[gain] += possible
        after[loss] -= possible
        neighbours[:, move] = number[tuple(after[:-1])]
    reverse = np.array([moves.index((loss, gain)) for gain, loss in moves])
    return Lattice(counts, moves, neighbours, reverse)


@lru_cache(maxsize=2)
def dissection_of(N: int, types: int) -> Dissection:
    """A nested dissection of `lattice_of(N, types)`."""
    counts, _, neighbours, _ = lattice_of(N, types)
    last = counts.shape[1] - 1
    # Each front is listed before its descendants here, and the lists are reversed at the end.
    fronts, own, parents, offsets = [np.array([last])], [0], [0], [0]
    last_touched_by = np.zeros(last + 1, np.int64)

    def dissect(region: Array, parent: int) -> None:
        front, around = len(fronts), fronts[parent]
        last_touched_by[neighbours[region]] = front
        border = around[last_touched_by[around] == front]
        cut, sides = _cut(region, counts) if len(region) >= _SMALLEST_CUT else (region, ())
        fronts.append(np.concatenate([cut, border]))
        own.append(len(cut))
        parents.append(parent)
        offsets.append(offsets[parent] + len(around) ** 2)
        for side in sides:
            dissect(side, front)

    dissect(np.arange(last), 0)
    return Dissection(
        states=np.concatenate(fronts[::-1]),
        starts=np.cumsum([0, *map(len, fronts[::-1])]),
        own=np.array(own[::-1]),
        parent=len(fronts) - 1 - np.array(parents[::-1]),
        offset=np.array(offsets[::-1]),
    )


def _cut(region: Array, counts: Array) -> tuple[Array, tuple[Array, ...]]:
    """The states halfway along the count that varies most in a region, and those on either side."""
    inside = counts.take(region, axis=1)
    low, high = inside.min(axis=1), inside.max(axis=1)
    widest = (high - low).argmax()
    count, middle = inside[widest], (low[widest] + high[widest]) // 2
    return region[count == middle], (region[count < middle], region[count > middle])
