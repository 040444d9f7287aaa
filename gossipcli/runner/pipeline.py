"""A sweep's rows in order, with a bounded number of blocks in memory."""

from collections import deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyarrow as pa

from ..config.sweep import Sweep
from ..model.arrays import Array
from ..solvers.base import POINT, stack
from ..solvers.points import Points
from ..tables.arrays import schema_of, to_arrow, to_dictionary, to_numpy
from .blocks import LARGEST, Block, plan
from .store import Store
from .workers import Workers

_MOST_POINTS = 12 * LARGEST  # under way, however many cores there are


@dataclass
class Pipeline:
    """`prepare` runs in the threads, on each batch of whole rows. `advance` hears of finished points."""

    sweep: Sweep
    workers: Workers = field(default_factory=Workers)
    store: Store | None = None
    prepare: Callable[[pa.RecordBatch], Any] = lambda batch: batch
    advance: Callable[[int], None] = lambda points: None
    rows: int = 0

    def batches(self) -> Generator[Any, None, None]:
        """Close it to stop the work."""
        halt, pool = np.zeros(1, np.uint8), ThreadPoolExecutor(self.workers.threads())
        try:
            done = self._in_order(lambda block: pool.submit(self._work, block, halt))
            for rows, prepared in (
                self._summaries(done) if self.sweep.solver.summarise else (r for _, r in done)
            ):
                self.rows += rows
                yield prepared
        finally:
            halt[0] = 1
            pool.shutdown(wait=False, cancel_futures=True)

    def table(self) -> pa.Table:
        return pa.Table.from_batches(list(self.batches())).cast(schema_of(self.sweep.types))

    def _in_order(self, submit: Callable[[Block], Future[Any]]) -> Iterator[tuple[Block, Any]]:
        waiting: deque[tuple[Block, Future[Any]]] = deque()
        blocks, points = plan(self.sweep), 0
        while True:
            room = self.workers.in_flight()
            while len(waiting) < room and points < _MOST_POINTS and (block := next(blocks, None)):
                waiting.append((block, submit(block)))
                points += block.size
            if not waiting:
                return
            if wait([waiting[0][1]], timeout=0.5).done:
                block, future = waiting.popleft()
                points -= block.size
                yield block, future.result()

    def _work(self, block: Block, halt: Array) -> Any:
        results = self.store.load(block) if self.store else None
        if results is None:
            results = self.workers.compute(self.sweep, block, halt)
            if self.store:
                self.store.keep(block, results)
        self.advance(block.size)
        if self.sweep.solver.summarise:
            return results
        points = self.sweep.grids[block.grid].points(block.start, block.stop)
        if self.sweep.solver.ragged:
            points = points.take(results[POINT].to_numpy())
        return self._whole_rows(points, results)

    def _summaries(self, done: Iterator[tuple[Block, pa.RecordBatch]]) -> Iterator[tuple[int, Any]]:
        solver, held = self.sweep.solver, []
        assert solver.summarise
        for block, results in done:
            held.append(results)
            grid = self.sweep.grids[block.grid]
            if block.stop % (n := grid.replicates):
                continue
            table = pa.Table.from_batches(held)
            runs, held = to_numpy(table), []
            rows = stack(
                [
                    solver.summarise({k: v[i : i + n] for k, v in runs.items()})
                    for i in range(0, len(table), n)
                ]
            )
            points = grid.sample(np.arange(block.stop - len(table), block.stop, n))
            yield self._whole_rows(points, {k: to_arrow(rows[k], kind) for k, kind in solver.types.items()})

    def _whole_rows(self, points: Points, results: Any) -> tuple[int, Any]:
        """The parameters beside their results."""
        columns, constant = [], np.zeros(points.size, np.int32)
        for name, kind in self.sweep.parameter_types.items():
            values, codes = points.columns.get(name, (None, None))
            columns.append(to_dictionary(values, constant if codes is None else codes, kind))
        columns += [results[name] for name in self.sweep.solver.types]
        return points.size, self.prepare(pa.RecordBatch.from_arrays(columns, list(self.sweep.types)))
