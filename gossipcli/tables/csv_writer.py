"""Writes CSV under lines of `# key: JSON`."""

from typing import BinaryIO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from .provenance import COUNTS, Header, to_json

_COUNT_WIDTH = 20
_NEEDS_QUOTES = '[,"#]|^ | $'


class Writer:
    def __init__(self, file: BinaryIO, header: Header, can_seek: bool) -> None:
        self.file = file
        self.blanks: dict[str, int] = {}  # counts that are filled in at the end
        for key, value in header.items():
            file.write(f"# {key}: ".encode())
            if key in COUNTS and value is None and can_seek:
                self.blanks[key] = file.tell()
                file.write(b" " * _COUNT_WIDTH + b"\n")
            else:
                file.write(to_json(value).encode() + b"\n")
        file.write(",".join(header["columns"]).encode() + b"\n")

    @staticmethod
    def prepare(batch: pa.RecordBatch) -> pa.Buffer:
        """The part of writing that any thread can do."""
        columns = [_spelt(column) for column in batch.columns]
        words = [_values(column) for column in batch.columns if _values(column).type == pa.string()]
        if any(pc.any(pc.match_substring_regex(column, _NEEDS_QUOTES)).as_py() for column in words):
            return _with_quotes(columns)
        text = pa.BufferOutputStream()
        options = pyarrow.csv.WriteOptions(include_header=False, batch_size=2048, quoting_style="none")
        pyarrow.csv.write_csv(pa.RecordBatch.from_arrays(columns, batch.schema.names), text, options)
        return text.getvalue()

    def write(self, prepared: pa.Buffer) -> None:
        self.file.write(prepared)

    def finish(self, counts: dict[str, int]) -> None:
        for key, place in self.blanks.items():
            self.file.seek(place)
            self.file.write(str(counts[key]).encode())

    def abandon(self) -> None:
        """Nothing is held back."""


def _values(column: pa.Array) -> pa.Array:
    return column.dictionary if pa.types.is_dictionary(column.type) else column


def _spelt(column: pa.Array) -> pa.Array:
    """Arrow writes 2.0 as 2, and a reader that guesses types would then refuse a later 2.5."""
    if pa.types.is_dictionary(column.type):
        values = _spelt(column.dictionary).cast(pa.string())
        return pa.DictionaryArray.from_arrays(column.indices, values, safe=False)
    if column.type != pa.float64() or column.null_count == len(column):
        return column
    numbers = np.frombuffer(column.buffers()[1], float, len(column), 8 * column.offset)
    if not np.isfinite(numbers[numbers == np.floor(numbers)]).any():
        return column
    return pc.replace_substring_regex(column.cast(pa.string()), r"^-?\d+$", r"\0.0")


def _with_quotes(columns: list[pa.Array]) -> pa.Buffer:
    """Arrow would quote every text, and so the numbers that were spelt out too."""
    cells = []
    for column in columns:
        text = column.cast(pa.string())
        quoted = pc.replace_substring_regex(pc.replace_substring(text, '"', '""'), "^.*$", r'"\0"')
        cells.append(pc.if_else(pc.match_substring_regex(text, _NEEDS_QUOTES), quoted, text))
    lines = pc.binary_join_element_wise(*cells, ",", null_handling="replace")
    return pa.py_buffer("".join(f"{line}\n" for line in lines.to_pylist()).encode())
