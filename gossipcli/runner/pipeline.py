"""A sweep's rows in order, with a bounded number of blocks in memory."""

from collections import deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyarrow as pa

from ..config.sweep import Sweep
from ..numerics.arrays import Array
from ..solvers.framework.solver import POINT
from ..spec.points import Points
from ..tables.arrays import joined, plain_array, schema_of, to_batch, to_dictionary
from .blocks import FAILURE, LARGEST, Block, plan, points_of
from .cache import Cache, gather, keys_of, spans
from .checkpoints import Checkpoints
from .derived import derive, derived_columns
from .tally import Tally
from .workers import Workers

_MOST_POINTS = 12 * LARGEST  # under way, however many cores there are
Advance = Callable[[int, int], None]  # is told of finished points, and how many of them were reused


@dataclass
class Pipeline:
    """Computes one sweep. `prepare` runs in the threads, on each batch of finished rows."""

    sweep: Sweep
    workers: Workers = field(default_factory=Workers)
    store: Checkpoints | None = None
    prepare: Callable[[pa.RecordBatch], Any] = lambda batch: batch
    advance: Advance = lambda points, reused: None
    cache: Cache | None = None
    keep_going: bool = False
    rows: int = 0
    tally: Tally = field(default_factory=Tally)

    def batches(self) -> Generator[Any, None, None]:
        """Yield the prepared batches in order. Closing the generator stops the work."""
        halt, pool = np.zeros(1, np.uint8), ThreadPoolExecutor(self.workers.jobs)
        try:
            with self.workers.limiting(self.sweep):
                done = self._in_order(lambda block: pool.submit(self._work, block, halt))
                whole = self._summaries(done) if self.sweep.solver.summarise else (rows for _, rows in done)
                for rows, prepared in whole:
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
        results = self._through_cache(self.cache, block, halt) if self.cache else self._fetch(block, halt)
        if self.sweep.solver.summarise:
            return results.select([name for name in results.schema.names if name != FAILURE])
        points = points_of(self.sweep, block)
        if self.sweep.solver.ragged:
            points = points.take(np.from_dlpack(results[POINT]))
        return self._whole_rows(points, results)

    def _fetch(self, block: Block, halt: Array) -> pa.RecordBatch:
        """A block's results, from its checkpoint if it has one, or else newly computed."""
        store = None if block.only else self.store
        if store and (results := store.load(block)) is not None:
            self._count(results, block.size, reused=True)
            return results
        results = self.workers.compute(self.sweep, block._replace(keep_going=self.keep_going), halt)
        if store and FAILURE not in results.schema.names:
            store.keep(block, results)
        self._count(results, len(block.only) or block.size, reused=False)
        return results

    def _count(self, results: pa.RecordBatch, points: int, reused: bool) -> None:
        self.tally.add(results, points * reused, diagnostics=not self.sweep.solver.summarise)
        self.advance(points, points * reused)

    def _through_cache(self, cache: Cache, block: Block, halt: Array) -> pa.RecordBatch:
        keys = keys_of(points_of(self.sweep, block))
        found = cache.find(keys)
        missing = tuple(i for i, rows in enumerate(found) if rows is None)
        if len(missing) < block.size:
            self._count(gather(found), block.size - len(missing), reused=True)
        if not missing:
            return gather(found)

        fresh = self._fetch(block._replace(only=missing) if len(missing) < block.size else block, halt)
        failures = [None] * len(fresh)
        if FAILURE in fresh.schema.names:
            failures = fresh[FAILURE].to_pylist()
            fresh = fresh.select(fresh.schema.names[:-1])
        solved = []
        for i, rows in zip(missing, spans(fresh, len(missing)), strict=True):
            found[i] = rows
            if rows and not failures[rows[1]]:
                solved.append(i)
        if solved:
            cache.keep([keys[i] for i in solved], gather([found[i] for i in solved]))
        return gather(found)

    def _summaries(self, done: Iterator[tuple[Block, pa.RecordBatch]]) -> Iterator[tuple[int, Any]]:
        held = []
        for block, results in done:
            held.append(results)
            grid = self.sweep.grids[block.grid]
            if block.stop % (n := grid.replicates):
                continue
            runs, held = joined(held), []
            points = grid.sample(np.arange(block.stop - len(runs), block.stop, n))
            summaries = joined(
                [self._summary(runs.slice(i * n, n), points.one(i)) for i in range(points.size)]
            )
            self.tally.add(summaries, reused=0)
            yield self._whole_rows(points, summaries)

    def _summary(self, runs: pa.RecordBatch, point: Points) -> pa.RecordBatch:
        solver = self.sweep.solver
        assert solver.summarise
        if runs.column(0).null_count:  # a run failed
            return to_batch({}, 1, solver.kept_types)
        row = solver.summarise({name: plain_array(runs[name]) for name in runs.schema.names}, point)
        return to_batch({name: np.array([row[name]]) for name in solver.kept_types}, 1, solver.kept_types)

    def _whole_rows(self, points: Points, results: Any) -> tuple[int, Any]:
        """Put the parameters beside their results. Gives the number of rows and the prepared batch."""
        columns = parameter_columns(self.sweep, points)
        columns += [results[name] for name in self.sweep.solver.types]
        derived = derive(self.sweep, points, results)
        self.tally.add_divisions(derived)
        columns += derived_columns(self.sweep, derived)
        return points.size, self.prepare(pa.RecordBatch.from_arrays(columns, list(self.sweep.types)))


def parameter_columns(sweep: Sweep, points: Points) -> list[pa.Array]:
    columns, constant = [], np.zeros(points.size, np.int32)
    for name, kind in sweep.parameter_types.items():
        values, codes = points.columns.get(sweep.key_of(name), (None, None))
        if values is not None and values.dtype == object:  # types, networks and rules have a name
            values = np.array(list(map(str, values)))
        columns.append(to_dictionary(values, constant if codes is None else codes, kind))
    return columns
