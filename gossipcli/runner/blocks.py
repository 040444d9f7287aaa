"""The unit of work. A sweep's blocks depend on its config alone, so checkpoints fit any later run."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from ..config.grid import Grid
from ..config.sweep import Sweep
from ..config.variables import without_variables
from ..errors import PointError, RunError
from ..numerics.arrays import Array
from ..solvers import SOLVERS
from ..solvers.framework.solver import POINT, Rows, Solver
from ..spec.points import Points
from ..tables.arrays import joined, to_batch

FAILURE = "failure"  # a hidden column, in a block with a point that failed
LARGEST = 2**16  # points
_MOST_TOGETHER = 24  # points
_MOST_BLOCKS = 20_000  # each is a file


class Block(NamedTuple):
    """The points from start to stop of one of a sweep's grids."""

    grid: int
    start: int
    stop: int
    only: tuple[int, ...] = ()  # if not all are to be computed: these, counted from start
    keep_going: bool = False

    @property
    def size(self) -> int:
        return self.stop - self.start


def plan(sweep: Sweep) -> Iterator[Block]:
    """Cut a sweep into blocks. Each holds either whole points or a part of one point's replicates."""
    for index, grid in enumerate(sweep.grids):
        size, replicates = _size(sweep.solver, grid), grid.replicates
        stretch = max(size - size % replicates, replicates)
        for first in range(0, grid.size, stretch):
            end = min(first + stretch, grid.size)
            for start in range(first, end, size):
                yield Block(index, start, min(start + size, end))


def _size(solver: Solver, grid: Grid) -> int:
    together, cycle = grid.cycle(solver.along) if solver.along else (1, 1)
    size = max(int(solver.block_seconds * together / solver.seconds(grid.span)), grid.size // _MOST_BLOCKS, 1)
    if solver.together and solver.together in grid.values:
        values, stretch = grid.cycle(solver.together)
        if values == stretch:  # they follow one another
            size = max(size, min(values, _MOST_TOGETHER))
    size = min(size, LARGEST)
    return max(size - size % cycle, cycle) if cycle <= LARGEST else LARGEST


def points_of(sweep: Sweep, block: Block) -> Points:
    points = sweep.grids[block.grid].points(block.start, block.stop)
    return points.take(np.array(block.only)) if block.only else points


def row_solver(sweep: Sweep) -> Solver:
    """The solver whose rows are computed and cached. For a summary, that is the solver of single runs."""
    solver = sweep.solver
    return replace(SOLVERS[solver.name], type_names=solver.type_names) if solver.summarise else solver


def compute(sweep: Sweep, block: Block, halt: Array) -> pa.RecordBatch:
    """The result columns of a block, before any summary."""
    solver = row_solver(sweep)
    types = solver.kept_types
    points = replace(points_of(sweep, block), halt=halt)
    pieces = list(_solve(solver, points, 0, sweep, block.keep_going))
    failed = any(FAILURE in rows for rows, _ in pieces)
    return joined([to_batch(rows, size, types | ({FAILURE: str} if failed else {})) for rows, size in pieces])


def _solve(
    solver: Solver, points: Points, first: int, sweep: Sweep, keep_going: bool
) -> Iterator[tuple[Rows, int]]:
    """Yield results and their number of rows. A failing block is halved until the bad points are found."""
    try:
        rows = solver.rows(without_variables(points))
    except (InterruptedError, MemoryError):
        raise
    except Exception as error:
        failure = error  # handled below, so that one half's error is not chained to the whole's
    else:
        if solver.ragged:
            rows[POINT] = rows[POINT] + first
        yield rows, len(next(iter(rows.values())))
        return

    if points.size > 1:
        for half in np.array_split(np.arange(points.size), 2):
            yield from _solve(solver, points.take(half), first + half[0], sweep, keep_going)
        return
    keys = {name: sweep.key_of(name) for name in sweep.parameter_types}
    values = (f"{name} = {points.each(key)[0]}" for name, key in keys.items() if key in points)
    expected = isinstance(failure, ArithmeticError | RunError)
    cause = str(failure) if expected else f"{type(failure).__name__}: {failure}"
    message = f"{solver.name} failed at {', '.join(values)}: {cause}"
    if not keep_going:
        raise PointError(message) from failure
    yield {FAILURE: np.array([message]), POINT: np.array([first])}, 1
