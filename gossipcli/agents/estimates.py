"""Error bars for what runs measure."""

import numpy as np

from ..numerics.arrays import Array, Real

_Z95 = 1.959963984540054
_MOST_BATCHES = 4096


def wilson(wins: Real, runs: Real) -> tuple[Real, Real]:
    """Wilson's 95 % interval for a probability."""

    def lower(k: Real) -> Real:
        return 2 * k * k / runs / (2 * k + _Z95**2 + _Z95 * np.sqrt(_Z95**2 + 4 * k * (runs - k) / runs))

    return lower(wins), 1 - lower(runs - wins)


class BatchMeans:
    """Several series of any length in bounded memory: the means of consecutive batches."""

    def __init__(self, length: int, width: int) -> None:
        self.length, self.batch, self.seen = length, -(-length // _MOST_BATCHES), 0
        self.sums = np.zeros((-(-length // self.batch), width))

    def add(self, lines: Array) -> None:
        batch = (self.seen + np.arange(len(lines), dtype=np.int64)) // self.batch
        starts = np.flatnonzero(np.diff(batch, prepend=-1))
        self.sums[batch[starts]] += np.add.reduceat(lines, starts)
        self.seen += len(lines)

    def estimate(self) -> tuple[Array, Array]:
        """Each series' mean and its standard error."""
        whole = self.sums[: self.length // self.batch] / self.batch
        return self.sums.sum(axis=0) / self.length, standard_errors(whole)

    def memory(self, column: int) -> float:
        """Roughly how many lines it takes one series to forget a disturbance."""
        whole = self.sums[: self.length // self.batch, [column]] / self.batch
        if len(whole) < 4 or whole.std() < 1e-12:
            return 1.0
        correlation_time = float(standard_errors(whole)[0] ** 2 * len(whole) / whole.var())
        return 1 + self.batch * (correlation_time - 1) / 2


def standard_errors(series: Array) -> Array:
    """Each column mean's error, by Geyer's initial monotone sequence (1992, Statist. Sci. 7, 473)."""
    n = len(series)
    if n < 4:
        return np.full(series.shape[1], np.nan)
    spectrum = np.fft.rfft(series - series.mean(axis=0), 2 * n, axis=0)
    covariance = np.fft.irfft(np.abs(spectrum) ** 2, axis=0)[: n - n % 2] / n
    pairs = np.minimum.accumulate(np.maximum(covariance[0::2] + covariance[1::2], 0))
    # Never below the error of independent draws: a short series can look anticorrelated by accident.
    return np.asarray(np.sqrt(np.maximum(2 * pairs.sum(axis=0) - covariance[0], covariance[0]) / (n - 1)))
