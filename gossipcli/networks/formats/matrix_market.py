"""Matrix Market, through SciPy. Rows speak to columns, and people are numbered from 1."""

import io
import re
import warnings
from collections.abc import Callable
from typing import Any

from scipy.io import mminfo, mmread
from scipy.sparse import coo_array

from ..options import Reading
from ..ties import Ties
from .listing import TWO_KINDS


def read(text: str, reading: Reading) -> Ties:
    reading.refuse_table_options("Matrix Market")
    reading.refuse_options(["weight", "layer"], "Matrix Market")
    # Network Repository's files begin with one % only.
    data = re.sub(r"(?i)^\s*%%?\s*MatrixMarket", "%%MatrixMarket", text + "\n").encode()
    rows, columns, entries, layout, field, symmetry = _call(mminfo, data, reading)
    ties = Ties(reading)
    if rows != columns:
        raise reading.error(1, f"the matrix is {rows} × {columns}: {TWO_KINDS}")
    reading.check_size(1, people=rows, ties=entries if layout == "coordinate" else 0)
    if field == "complex" or symmetry not in ("general", "symmetric"):
        raise reading.error(1, f"a {field} {symmetry} matrix holds no weights of ties")
    _check_entries(text, layout, field, reading)

    for number in range(rows):
        ties.person(str(number + 1), 1)
    if rows < 2:
        return ties
    matrix = coo_array(_call(mmread, data, reading))
    one_way = symmetry == "general" or bool(reading.options.directed)
    for row, column, value in zip(
        matrix.row.tolist(), matrix.col.tolist(), matrix.data.tolist(), strict=True
    ):
        if one_way or row >= column:
            ties.add(row, column, ties.weight(value, value, None), one_way, None)
    return ties


def _check_entries(text: str, layout: str, field: str, reading: Reading) -> None:
    """Refuse malformed entries. SciPy ignores whatever follows a number, so it would read 2,5 as 2."""
    real = r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
    value = {"pattern": [], "integer": [r"[-+]?[0-9]+"]}.get(field, [real])
    cells = ["[0-9]+", "[0-9]+", *value] if layout == "coordinate" else value
    entry = re.compile(r"[ \t]+".join(cells))
    lines = ((number, line.strip()) for number, line in enumerate(text.split("\n"), 1))
    filled = ((number, line) for number, line in lines if line and not line.startswith("%"))
    next(filled, None)  # the sizes
    for number, line in filled:
        if not entry.fullmatch(line):
            raise reading.error(number, f"{line[:40]!r} is no entry of a matrix of the kind {layout} {field}")


def _call(function: Callable[[io.BytesIO], Any], data: bytes, reading: Reading) -> Any:
    try:
        with warnings.catch_warnings(action="ignore"):  # of the sparse class that it will return one day
            return function(io.BytesIO(data))
    except (ValueError, OverflowError, RuntimeError) as error:
        place = re.match(r"Line (\d+)", str(error))
        problem = f"it cannot be read as Matrix Market: {str(error)[:200]}"
        raise reading.error(int(place[1]) if place else 1, problem) from None
