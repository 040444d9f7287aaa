"""Numbers that describe a network, against which results can be drawn. They ignore weight and direction."""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from . import known

_DENSE = 0.05  # of all pairs; from there on, products of full matrices are the quicker way


class Facts(NamedTuple):
    n_ties: int
    n_components: int
    clustering: float  # the mean over individuals, where one with fewer than two ties has 0
    path_length: float  # the mean over the pairs that a path joins; NaN without ties


@lru_cache(maxsize=4096)
def facts_of(key: str) -> Facts:
    network = known.recall(key)
    hears = network.structure.hears
    ties = ((hears + hears.T) > 0).astype(np.float32)
    if ties.nnz > _DENSE * len(network.names) ** 2:
        ties = ties.toarray()
    return Facts(
        n_ties=int(ties.sum(dtype=float)) // 2,
        n_components=network.components,
        clustering=_clustering(ties),
        path_length=_path_length(ties),
    )


def _clustering(ties: Any) -> float:
    degree = ties.sum(axis=1, dtype=float)
    closed = ((ties @ ties) * ties).sum(axis=1, dtype=float)  # each triangle, both ways round
    return float(np.mean(closed / np.maximum(degree * (degree - 1), 1)))


def _path_length(ties: Any) -> float:
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import shortest_path

    if isinstance(ties, np.ndarray) and (ties @ ties + ties + np.eye(len(ties)) > 0).all():
        pairs = len(ties) * (len(ties) - 1)  # none is more than two steps apart
        return float(2 - ties.sum(dtype=float) / pairs)
    steps = shortest_path(csr_array(ties), "D", unweighted=True)
    joined = steps[np.isfinite(steps) & (steps > 0)]
    return float(joined.mean()) if len(joined) else np.nan
