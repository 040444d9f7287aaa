"""The columns under `derive`, computed from a block's parameters and results."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pyarrow as pa

from ..config.sweep import Sweep
from ..expressions import Outcome
from ..numerics.arrays import Array
from ..spec.points import Points
from ..tables.arrays import to_arrow


def derive(sweep: Sweep, points: Points, results: Any) -> dict[str, Outcome]:
    """Each derived column. `results` is a solver's rows or an Arrow batch, with a row for each point."""
    outcomes: dict[str, Outcome] = {}
    for name, expression in sweep.derive.items():
        columns = {
            each: outcomes[each].values if each in outcomes else _column(sweep, points, results, each)
            for each in expression.names
        }
        outcome = expression.compute(columns)
        outcomes[name] = Outcome(*(np.broadcast_to(part, points.size) for part in outcome))
    return outcomes


def with_derived(sweep: Sweep, points: Points, results: Any) -> dict[str, Any]:
    """All of the table's columns but those of text, by name, for an expression to be evaluated on."""
    derived = {name: outcome.values for name, outcome in derive(sweep, points, results).items()}
    own = (name for name, kind in (sweep.parameter_types | sweep.solver.types).items() if kind is not str)
    return {name: _column(sweep, points, results, name) for name in own} | derived


def derived_columns(sweep: Sweep, outcomes: Mapping[str, Outcome]) -> list[pa.Array]:
    return [
        _truths(outcomes[name].values) if kind is bool else to_arrow(outcomes[name].values, float)
        for name, kind in sweep.derived_types.items()
    ]


def _column(sweep: Sweep, points: Points, results: Any, name: str) -> Any:
    if name in sweep.parameter_types:
        return points.get(sweep.key_of(name), np.nan)  # a case may lack a parameter
    column = results[name]
    return _floats(column) if isinstance(column, pa.Array) else column


def _floats(column: pa.Array) -> Array:
    """A column as floats, with NaN for an empty cell. Arrow's own conversion would import pandas."""
    rows = slice(column.offset, column.offset + len(column))

    def bits(buffer: pa.Buffer) -> Array:
        return np.unpackbits(np.frombuffer(buffer, np.uint8), count=rows.stop, bitorder="little")[rows]

    valid, data = column.buffers()
    if column.type == pa.bool_():
        values = bits(data)
    else:
        values = np.frombuffer(data, np.float64 if column.type == pa.float64() else np.int64, rows.stop)[rows]
    return np.where(bits(valid), values, np.nan) if column.null_count else np.asarray(values, float)


def _truths(values: Array) -> pa.Array:
    """A condition's column, from 1 for true, 0 for false and NaN for an empty cell."""
    buffers = [np.packbits(bits, bitorder="little") for bits in (~np.isnan(values), values == 1)]
    return pa.Array.from_buffers(pa.bool_(), len(values), list(map(pa.py_buffer, buffers)))
