"""Where the replicator dynamics of many types end, by following them until they stand still."""

import numpy as np

from ..numerics.arrays import Array
from .basins import UNSETTLED
from .surface import Payoffs
from .trajectories import replicate_with

_TIMES = 10.0 ** np.arange(1, 8)
_GONE = 1e-9  # a frequency


class Ends:
    """The destinations of more than three types, whose rest points are unknown. `scale` is b + c."""

    def __init__(self, payoffs: Payoffs, scale: float) -> None:
        self.payoffs, self.scale = payoffs, scale

    def destinations(self, initial: Array) -> tuple[Array, Array]:
        ends = np.column_stack([self._end(start) for start in initial.T])
        return np.where(np.isnan(ends[0]), UNSETTLED, 0), ends

    def _end(self, start: Array) -> Array:
        x, still = start, 1e-8 * self.scale
        for time in _TIMES:
            payoff = self.payoffs(x[None])[0]
            growth = (payoff - payoff @ x)[start > 0]
            gone = x[start > 0] < _GONE
            if np.where(gone, growth, np.abs(growth)).max() < still:
                x = np.where(x < _GONE, 0.0, x)
                return np.asarray(x / x.sum())
            try:
                # A type that has nearly gone may come back, so it must not be rounded away.
                x = np.maximum(x, 1e-300 * (start > 0))
                x = replicate_with(self.payoffs, x[:, None], np.array([time]), self.scale)[0, :, 0]
            except ArithmeticError:  # it keeps turning
                break
        return np.full(len(start), np.nan)
