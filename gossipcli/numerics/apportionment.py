"""Whole individuals from the frequencies of a composition, by the largest remainder method."""

from collections.abc import Sequence

import numpy as np

from .arrays import Array, Real


def head_counts(mix: Sequence[Real], N: int) -> Array:
    """Largest remainders: round each count down, then give the individuals left to the largest fractions.

    Ties go to the earlier: ALLC, then ALLD. The first axis of the result is the strategy.
    """
    exact = np.array(np.broadcast_arrays(*mix)) * N
    counts = np.floor(np.round(exact, 9))  # 0.29 × 100 is 29, though not in floating point
    order = np.argsort(np.round(counts - exact, 9), axis=0, kind="stable")
    return np.asarray(counts + (np.argsort(order, axis=0) < N - counts.sum(axis=0)), dtype=np.int64)
