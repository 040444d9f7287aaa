"""Writes CSV under lines of `# key: JSON`."""

from functools import lru_cache
from typing import BinaryIO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from . import text
from .provenance import CONTINUED, COUNTS, Header, to_json

_COUNT_WIDTH = 20
_LONGEST_LINE = 1_000_000
_STRETCH = 4096  # rows that are formatted together, which fit the CPU's cache
_NEEDS_QUOTES = '[,"#]|^ | $'


class Writer:
    def __init__(self, file: BinaryIO, header: Header, can_seek: bool) -> None:
        self.file = file
        self.blanks: dict[str, int] = {}  # counts that are filled in at the end
        for key, value in (header | {"escapes": text.SCHEME}).items():
            file.write(f"# {key}: ".encode())
            if key in COUNTS and value is None and can_seek:
                self.blanks[key] = file.tell()
                file.write(b" " * _COUNT_WIDTH + b"\n")
            else:
                file.write(_in_lines(to_json(value)).encode() + b"\n")
        file.write(",".join(header["columns"]).encode() + b"\n")

    @staticmethod
    def prepare(batch: pa.RecordBatch) -> list[pa.Buffer]:
        """Format a batch as CSV, in any thread. Arrow's own CSV writer would quote all text or none."""
        cells: list[pa.Array | str] = []
        for column in map(_ready_for_text, batch.columns):
            if isinstance(column, str) and cells and isinstance(cells[-1], str):
                cells[-1] += f",{column}"
            else:
                cells.append(column)
        return [_lines(cells, first) for first in range(0, len(batch), _STRETCH)]

    def write(self, prepared: list[pa.Buffer]) -> None:
        self.file.writelines(prepared)

    def finish(self, counts: dict[str, int]) -> None:
        for key, place in self.blanks.items():
            self.file.seek(place)
            self.file.write(str(counts[key]).encode())

    def abandon(self) -> None:
        """Stop after a failure. A CSV writer buffers nothing, so there is nothing to do."""


def _in_lines(value: str) -> str:
    """Break a long header value over several lines, since DuckDB refuses even a comment of 2 MB."""
    pieces = (value[at : at + _LONGEST_LINE] for at in range(0, len(value), _LONGEST_LINE))
    return f"\n{CONTINUED}".join(pieces)


@lru_cache(maxsize=64)
def _text(word: str) -> pa.Scalar:
    """A string as an Arrow scalar. `pyarrow.scalar` would import pandas."""
    data = word.encode()
    offsets = np.array([0, len(data)], np.int32)
    return pa.Array.from_buffers(pa.string(), 1, [None, pa.py_buffer(offsets), pa.py_buffer(data)])[0]


def _lines(cells: list[pa.Array | str], first: int) -> pa.Buffer:
    *others, last = (
        _text(cell) if isinstance(cell, str) else cell.slice(first, _STRETCH).cast(pa.string())
        for cell in cells
    )
    last = pc.binary_join_element_wise(last, _text(""), _text("\n"), null_handling="replace")
    lines = pc.binary_join_element_wise(*others, last, _text(","), null_handling="replace")
    _, offsets, data = lines.buffers()
    return data[: np.frombuffer(offsets, np.int32)[len(lines)]]


def _ready_for_text(column: pa.Array) -> pa.Array | str:
    """A column ready to be cast to text. A parameter that is constant becomes its one text."""
    if not pa.types.is_dictionary(column.type):
        return _cells(column)
    values = _cells(column.dictionary).cast(pa.string())
    if len(values) == 1 and not column.null_count:
        return values[0].as_py() or ""
    return pa.DictionaryArray.from_arrays(column.indices, values, safe=False)


def _cells(column: pa.Array) -> pa.Array:
    if column.type == pa.string():
        if pc.any(pc.match_substring_regex(column, text.UNSAFE)).as_py():
            column = text.each(text.escaped, column)
        risky = pc.match_substring_regex(column, _NEEDS_QUOTES)
        if not pc.any(risky).as_py():
            return column
        quoted = pc.replace_substring_regex(pc.replace_substring(column, '"', '""'), "^.*$", r'"\0"')
        return pc.if_else(risky, quoted, column)
    if column.type != pa.float64() or column.null_count == len(column):
        return column
    # Arrow writes 2.0 as 2, and a reader that guesses types would then refuse a later 2.5.
    numbers = np.frombuffer(column.buffers()[1], float, len(column), 8 * column.offset)
    if not np.isfinite(numbers[numbers == np.floor(numbers)]).any():
        return column
    return pc.replace_substring_regex(column.cast(pa.string()), r"^-?\d+$", r"\0.0")
