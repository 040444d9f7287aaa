"""Whether a config's picture could be made, from its parameters alone."""

import numpy as np
import pyarrow as pa

from ..config.load import Config
from ..config.sweep import Sweep
from ..errors import InputError
from ..runner.pipeline import parameter_columns
from ..tables.arrays import schema_of, to_batch
from .pictures import MOST_PLOTTED_ROWS, drawn_sweeps, frames_of


def check_picture(config: Config, advice: str = "; with --no-plot, the tables are written alone") -> None:
    """Refuse a plot that is too large already. Results could only add rows, panels and series to it."""
    from ..plots.figure import check_limits

    assert config.plot
    drawn = [sweep for sweep in config.sweeps if sweep.name in drawn_sweeps(config)]
    try:
        tables = {sweep.name: _without_results(sweep) for sweep in drawn}
        check_limits(config.plot.spec, frames_of(config, tables))
    except InputError as error:
        raise InputError(f"{error}{advice}") from None


def _without_results(sweep: Sweep) -> pa.Table:
    least = sum(grid.size * sweep.solver.least_rows(grid.span) for grid in sweep.grids)
    if (rows := sweep.rows or least) > MOST_PLOTTED_ROWS:
        name = sweep.name or sweep.solver.name
        raise InputError(
            f"{name} has at least {rows:,} rows, past the limit of {MOST_PLOTTED_ROWS:,} for a plot"
        )

    schema, tables = schema_of(sweep.types), []
    results = {name: kind for name, kind in sweep.types.items() if name not in sweep.parameter_types}
    for grid in sweep.grids:
        points = grid.sample(np.arange(0, grid.size, grid.replicates if sweep.solver.summarise else 1))
        empty = to_batch({}, points.size, results).columns
        tables.append(pa.table([*parameter_columns(sweep, points), *empty], list(sweep.types)).cast(schema))
    return pa.concat_tables(tables)
