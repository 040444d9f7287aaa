"""The tables that `shortcut` draws from: the coalescing dual of the well-mixed voter model.

docs/numerics.md, under "Simulation engines", describes them. They are computed once for a model.
"""

import threading
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...numerics.arrays import Array
from ...numerics.compiler import entry
from ..simulation import MORAN, Simulation
from ..state import as_fixed_point

LARGEST_TABLE = 4096
_NEGLIGIBLE = 1e-18
_FORGOTTEN = 30  # after this many relaxation times, the start has a weight of 10⁻¹³
_ONE_AT_A_TIME = threading.Lock()  # replicates on several threads share one table


class Tables(NamedTuple):
    one_in: Array  # 1/(N − s)
    # Moran
    most: int = 0  # lineages that can survive a period
    lineages: Array = np.zeros(0, np.uint32)  # cumulative probabilities of the counts just below `most`
    # View s is good with the probability per_good · (good views so far) + noise.
    per_good: Array = np.zeros(0, np.uint32)
    noise: Array = np.zeros(0, np.uint32)
    # Wright–Fisher
    table: Array = np.zeros((0, 0))
    rounds: int = 0
    first_up: float = 0.0  # the first round stands for all that are skipped
    first_kept: float = 1.0


def tables_of(s: Simulation) -> Tables:
    with _ONE_AT_A_TIME:
        return _tables(s.process, s.N, s.steps, *s.flips())


@lru_cache(maxsize=3)
def _tables(process: int, N: int, steps: float, to_bad: float, to_good: float) -> Tables:
    s, flip = np.arange(N), to_bad + to_good
    one_in = as_fixed_point(1 / (N - s))
    if process == MORAN:
        probabilities = lineage_counts(N, steps, flip, N)
        least, most = np.flatnonzero(probabilities > 1e-12)[[0, -1]].tolist()
        weight = np.maximum((1 - flip) * s + flip * N, 1e-300)
        cumulative = as_fixed_point(np.cumsum(probabilities[least:most]))
        per_good, noise = as_fixed_point((1 - flip) / weight), as_fixed_point(to_good * N / weight)
        return Tables(one_in, most, cumulative, per_good, noise)
    slowest = min(1 / N, flip, 2 - flip) if flip > 1e-20 else 1 / N
    rounds = int(min(steps, _FORGOTTEN / max(slowest, 1e-20)))
    if N <= LARGEST_TABLE:
        table = transition_matrix(N, rounds, to_bad, to_good)
        return Tables(one_in, table=np.cumsum(table, axis=1, out=table))
    # Everyone descends from one view within the last rounds, so before them only the mean matters.
    played = min(rounds, _FORGOTTEN * N)
    lost = -np.expm1((rounds - played + 1) * np.log1p(-flip)) if flip < 1 else flip
    return Tables(
        one_in,
        rounds=played,
        first_up=float(lost * to_good / flip) if flip else 0.0,
        first_kept=float(1 - lost),
    )


def transition_matrix(N: int, rounds: int, to_bad: float, to_good: float) -> Array:
    """The probabilities from each count of good views to each, over these Wright–Fisher rounds."""
    from scipy.special import gammaln, xlogy

    n = np.arange(N + 1)
    good = (n * (1 - to_bad) + (N - n) * to_good) / N
    bad = (n * to_bad + (N - n) * (1 - to_good)) / N
    once = xlogy(n, good[:, None])
    once += xlogy(N - n, bad[:, None])
    once += gammaln(N + 1) - gammaln(n + 1) - gammaln(N - n + 1)

    def tidy(matrix: Array) -> Array:
        matrix[matrix < 1e-100] = 0  # subnormal products are slow
        matrix /= matrix.sum(axis=1, keepdims=True)
        return matrix

    power = once = tidy(np.exp(once, out=once))
    for bit in f"{rounds:b}"[1:]:
        power = tidy(power @ power)
        if bit == "1":
            power = tidy(power @ once)
    return power


@entry
def lineage_counts(N: int, events: float, flip: float, start: int) -> Array:
    """The distribution of the number of lineages that `start` final views of a subject go back to.

    This is the pure death chain of the coalescing dual. Most events cannot lower the number, so each pass
    counts those that could (a binomial number, about 30) and plays them alone.
    """
    probabilities, total, falls = np.zeros(start + 1), np.zeros(start + 1), np.zeros(start + 1)
    for n in range(1, start + 1):
        falls[n] = n / N**2 * (flip + (1 - flip) * (n - 1) / N)
    probabilities[start], low, high = 1.0, start, start
    while events > 0 and falls[high] > 1e-290:
        top = falls[high]
        batch = min(events, np.ceil(30 / top))
        weight, k = np.exp(batch * np.log1p(-top)), 0
        while weight > _NEGLIGIBLE or k < batch * top:
            low = max(low - 1, 0)
            for n in range(low, high + 1):
                total[n] += weight * probabilities[n]
                arriving = probabilities[n + 1] * falls[n + 1] if n < high else 0.0
                probabilities[n] += (arriving - probabilities[n] * falls[n]) / top
            weight *= (batch - k) / (k + 1) * top / (1 - top)
            k += 1
        for n in range(low, high + 1):
            probabilities[n], total[n] = total[n] if total[n] > _NEGLIGIBLE else 0.0, 0.0
        while probabilities[high] == 0:
            high -= 1
        while probabilities[low] == 0:
            low += 1
        events -= batch
    return probabilities
