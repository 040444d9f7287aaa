"""One run of a population: to fixation, or at a fixed mix."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..model.arrays import Array
from .ancestry import odds
from .estimates import BatchMeans
from .evolution import LOG, generations
from .setting import Setting
from .state import allocate, rules

_CHUNK = 4096  # generations in one call of the compiled loop
_RECORDED = [LOG.index(name) for name in ("n_allc", "n_alld", "n_disc", "cooperation")]


class Outcome(NamedTuple):
    """`records` has the columns generation, n_allc, n_alld, n_disc and cooperation."""

    records: Array  # the start, every so many generations, and the end
    cooperation: float  # the mean over the run


class Run:
    """A population that has been burnt in."""

    def __init__(self, setting: Setting, counts: Array, seed: list[int], burn_in: int, halt: Array) -> None:
        rng = np.random.Generator(np.random.SFC64(seed))
        self.setting, self.halt = setting, halt
        self.state = (rules(setting), *allocate(setting, counts, rng), odds(setting), rng, halt)
        self.start = np.array([0, *counts, np.nan])
        for log in self._live(burn_in, evolve=False):
            self.start[1:] = log[-1, _RECORDED]

    def measure(self, length: int) -> dict[str, tuple[float, float]]:
        """The mean of each logged quantity, and its standard error."""
        series = BatchMeans(length, len(LOG))
        for log in self._live(length, evolve=False):
            series.add(log)
        return dict(zip(LOG, zip(*series.estimate(), strict=True), strict=True))

    def evolve(self, cap: int, record_every: int) -> Outcome:
        """Until one strategy is left, or for `cap` generations. With mutation none is ever lost for good."""
        records, last, helped = [self.start[None]], self.start, 0.0
        chunks = self._live(cap, evolve=True)
        while not self.fixed(last) and (log := next(chunks, None)) is not None:
            lines = np.column_stack([last[0] + 1 + np.arange(len(log)), log[:, _RECORDED]])
            records.append(lines[int(-lines[0, 0] % record_every) :: record_every].copy())
            last, helped = lines[-1], helped + lines[:, -1].sum()
        if last[0] % record_every:
            records.append(last[None])
        return Outcome(np.concatenate(records), helped / last[0] if last[0] else last[-1])

    def fixed(self, record: Array) -> bool:
        return bool(self.setting.mutation == 0 and record[1:4].max() == self.setting.N)

    def _live(self, length: int, evolve: bool) -> Iterator[Array]:
        for done in range(0, length, _CHUNK):
            log = np.empty((min(_CHUNK, length - done), len(LOG)))
            filled = generations(*self.state, log, evolve)
            if self.halt[0]:
                raise InterruptedError("the run was stopped")
            yield log[:filled]
