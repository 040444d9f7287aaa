"""What `method: counts` computes once for a model. docs/numerics.md describes the method."""

from functools import lru_cache
from math import comb, exp, log1p
from typing import NamedTuple

import numpy as np

from ...numerics.arrays import Array
from ...numerics.markov import transition
from ..gossip_period.ancestry import lineage_counts
from ..simulation import ONE_SOURCE, Simulation

_MOST_FOLLOWED = 2000  # lineages, above which their number falls all but steadily
_STIRLING = np.array([[1, 0, 0, 0, 0], [0, 1, 0, 0, 0], [0, 1, 1, 0, 0], [0, 1, 3, 1, 0], [0, 1, 7, 6, 1]])


class Terms(NamedTuple):
    """The probability of "good" for defecting against the bad, and what each other case adds to it."""

    baseline: float
    if_good: float
    if_cooperated: float
    if_both: float


class Plan(NamedTuple):
    N: int
    b: float
    co_players: int  # N, or N − 1 without self-play
    ue: float
    omega: float
    mutation: float
    terms: Terms
    first_views: float  # the probability of a good view at the start
    acts_follow: bool  # whether the first actions follow those views, or are random
    draws_everyone: bool
    own_weight: float  # the probability that an observer's own assessment outlasts gossip
    by_source: bool
    consult: float
    # Among peers, the final views descend from a few founders as in Pólya's urn, where noise adds balls.
    fewest_founders: int
    founders: Array  # cumulative probabilities, from that number on
    good_balls: float
    bad_balls: float
    moments: Array  # from the probability that n observers all say good before gossip, to E[Rⁿ] after it


def plan_of(s: Simulation) -> Plan:
    ua = s.model.game.ua
    bd, bc, gd, gc = (ua + (1 - 2 * ua) * good for good in s.types[0].assessment[:4])
    by_source, (to_bad, to_good) = s.process == ONE_SOURCE, s.flips()
    fewest, founders = _founders(s.N, s.steps, to_bad + to_good)
    balls = s.N / (1 - to_bad - to_good)
    return Plan(
        N=s.N,
        b=s.model.game.bc,
        co_players=s.co_players,
        ue=s.model.game.ue,
        omega=s.model.evolution.omega,
        mutation=s.model.evolution.mutation,
        terms=Terms(bd, gd - bd, bc - bd, gc - gd - bc + bd),
        first_views=s.model.population.initial_probability,
        acts_follow=s.model.population.initial_views is not None,
        draws_everyone=s.draws_everyone,
        own_weight=1 - s.model.transmission.amount if by_source else exp(s.steps * log1p(-1 / s.N**2)),
        by_source=by_source,
        consult=s.model.transmission.amount if by_source else 0.0,
        fewest_founders=fewest,
        founders=founders,
        good_balls=to_good * balls,
        bad_balls=to_bad * balls,
        moments=_to_powers(s.N)
        @ (_by_source(s.N, s.model.transmission.amount) if by_source else _among_peers(s)),
    )


def _falls(N: int, lineages: Array, flip: float) -> Array:
    """The probability that one event ends one of so many lineages of a subject."""
    return np.asarray(lineages / N**2 * (flip + (1 - flip) * (lineages - 1) / N))


@lru_cache(maxsize=8)
def _founders(N: int, events: float, flip: float) -> tuple[int, Array]:
    waits = np.cumsum(1 / _falls(N, np.arange(N, _MOST_FOLLOWED, -1), flip))
    if len(waits) and waits[-1] >= events:
        return N - int(np.searchsorted(waits, events)), np.ones(1)
    left = np.floor(events - waits[-1]) if len(waits) else events
    probabilities = lineage_counts(N, left, flip, min(N, _MOST_FOLLOWED))
    fewest, most = np.flatnonzero(probabilities > 1e-12)[[0, -1]].tolist()
    return fewest, np.append(np.cumsum(probabilities[fewest:most]), 1.0)


def _to_powers(N: int) -> Array:
    """Convert the probability that n distinct observers all hold a good view into E[Rⁿ]."""
    distinct = np.cumprod([1.0, N, N - 1, N - 2, N - 3])
    return np.asarray(_STIRLING * distinct / float(N) ** np.arange(5)[:, None])


def _among_peers(s: Simulation) -> Array:
    """The coalescing dual of four views: n lineages become n − 1, or one ends in a bad view (state 5)."""
    to_bad, to_good = s.flips()
    n, rates = np.arange(1, 5), np.zeros((6, 6))
    rates[n, 5] = n / s.N**2 * to_bad
    rates[n, n - 1] = _falls(s.N, n, to_bad + to_good) - rates[n, 5]
    return transition(rates, s.steps)[:5, :5]


def _by_source(N: int, Q: float) -> Array:
    """From the probability that n observers all say good to the same after they may consult a source.

    The source is one of the n, or another. Those who consult it share one view.
    """
    matrix = np.zeros((5, 5))
    matrix[0, 0] = 1
    for n in range(1, 5):
        for kept in range(n + 1):
            matrix[n, min(kept + 1, n)] += (1 - n / N) * comb(n, kept) * (1 - Q) ** kept * Q ** (n - kept)
        for kept in range(n):
            matrix[n, kept + 1] += n / N * comb(n - 1, kept) * (1 - Q) ** kept * Q ** (n - 1 - kept)
    return matrix
