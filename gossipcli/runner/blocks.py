"""The unit of work. How a sweep is cut depends on its config alone, so kept blocks fit any later run."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from ..config.grid import Grid
from ..config.sweep import Sweep
from ..errors import RunError
from ..model.arrays import Array
from ..solvers import SOLVERS
from ..solvers.base import POINT, Rows, Solver
from ..solvers.points import Points
from ..tables.arrays import to_arrow

LARGEST = 2**16  # points
_SECONDS = 0.1
_MOST_BLOCKS = 20_000  # each is a file


class Block(NamedTuple):
    """The points from start to stop of one of a sweep's grids."""

    grid: int
    start: int
    stop: int

    @property
    def size(self) -> int:
        return self.stop - self.start


def plan(sweep: Sweep) -> Iterator[Block]:
    """A block holds either whole points or a part of one point's replicates."""
    for index, grid in enumerate(sweep.grids):
        size, replicates = _size(sweep.solver, grid), grid.replicates
        stretch = max(size - size % replicates, replicates)
        for first in range(0, grid.size, stretch):
            end = min(first + stretch, grid.size)
            for start in range(first, end, size):
                yield Block(index, start, min(start + size, end))


def _size(solver: Solver, grid: Grid) -> int:
    together, cycle = grid.cycle(solver.along) if solver.along else (1, 1)
    size = max(int(_SECONDS * together / solver.seconds(grid.span())), grid.size // _MOST_BLOCKS, 1)
    size = min(size, LARGEST)
    return max(size - size % cycle, cycle) if cycle <= LARGEST else LARGEST


def compute(sweep: Sweep, block: Block, halt: Array) -> pa.RecordBatch:
    """The result columns of a block, before any summary."""
    solver = SOLVERS[sweep.solver.name] if sweep.solver.summarise else sweep.solver
    points = replace(sweep.grids[block.grid].points(block.start, block.stop), halt=halt)
    rows = _solve(solver, points, sweep)
    types = solver.types | ({POINT: int} if solver.ragged else {})
    return pa.RecordBatch.from_arrays([to_arrow(rows[k], kind) for k, kind in types.items()], list(types))


def _solve(solver: Solver, points: Points, sweep: Sweep) -> Rows:
    """If it fails, halve the block until the point to blame is found."""
    try:
        return solver.rows(points)
    except InterruptedError:
        raise
    except Exception as error:
        cause = f"{type(error).__name__}: {error}"
        if points.size == 1:
            values = (f"{k} = {points.each(k)[0]}" for k in sweep.parameter_types if k in points)
            raise RunError(f"{solver.name} failed at {', '.join(values)}: {cause}") from error
        for half in np.array_split(np.arange(points.size), 2):
            _solve(solver, points.take(half), sweep)
        raise RunError(
            f"{solver.name} failed on a block, though on none of its points alone: {cause}"
        ) from error
