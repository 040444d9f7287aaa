r"""Users' text in a CSV cell, where a spreadsheet must not take it for a formula.

Such text gets an apostrophe in front, and its control characters are spelt as in \n, so a row is one line.
"""

import re
from collections.abc import Callable

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from .arrays import to_arrow

SCHEME = "apostrophe"  # a header that does not name it has no escapes
UNSAFE = r"^\s*[-=+@'＝＋－＠]|[\x00-\x1f\x7f-\x9f]"
_NEGATIVE_NUMBER = re.compile(r"-[0-9]+(\.[0-9]+)?")
_TO_ESCAPE = re.compile(r"[\\\x00-\x1f\x7f-\x9f]")
_ESCAPED = re.compile(r"\\(?:[\\nrt]|x[0-9a-f]{2})")


def escaped(word: str) -> str:
    if not re.search(UNSAFE, word) or _NEGATIVE_NUMBER.fullmatch(word):
        return word
    return "'" + _TO_ESCAPE.sub(lambda found: found[0].encode("unicode_escape").decode(), word)


def unescaped(cell: str) -> str:
    if not cell.startswith("'"):
        return cell
    return _ESCAPED.sub(lambda found: found[0].encode().decode("unicode_escape"), cell[1:])


def each(change: Callable[[str], str], column: pa.Array) -> pa.Array:
    """Apply a change to every cell of a text column, computing it once for each distinct text."""
    coded = column.dictionary_encode()
    words = np.array([change(word) for word in coded.dictionary.to_pylist()], dtype=object)
    return to_arrow(words, str).take(coded.indices)


def restored(table: pa.Table) -> pa.Table:
    for index, column in enumerate(table.columns):
        if column.type == pa.string() and pc.any(pc.starts_with(column, "'")).as_py():
            table = table.set_column(index, table.field(index), each(unescaped, column.combine_chunks()))
    return table
