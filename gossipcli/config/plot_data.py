"""The user's own table of numbers, read from delimited text as spreadsheets and scripts save it.

Cells are separated by commas, semicolons, tabs, bars or spaces, in UTF-8, UTF-16 or Windows-1252. Titles
above the header, blank lines and lines that begin with # are skipped, and so, with a warning, are a row of
units and a last row such as "Total". 0,5 and 50% are one half. An empty cell, NA and the like have no value,
but a code such as -99 is a number. 1,500 is refused unless other numbers show which mark is the decimal one,
and so is a word among the numbers of a column that is drawn.
"""

import logging
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from ..errors import InputError
from ..networks.missing import DEFAULTS, NOBODY_WORDS
from ..networks.options import Options, Reading
from ..networks.table import Row, Table
from ..networks.ties import number_in
from ..numerics.arrays import Array
from ..parsing.nodes import quoted
from .plot_keys import column_name

# A code such as -9 could be a measurement, so it stays a number.
_MISSING = {"", *(word for word in DEFAULTS - NOBODY_WORDS if word.isalpha() or number_in(word) is None)}
_TRUTH = {"true": True, "false": False}
_THOUSANDS = re.compile(r"[-+−]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_SUMMARY = re.compile(r"(?i)(grand )?(totals?|sum|summe|gesamt|mean|average|overall):?")
_MOST_TITLES = 30  # rows above the header
log = logging.getLogger(__name__)


@dataclass
class DataTable:
    """Columns under the names that a plot's keys give them. A fault counts only if its column is drawn."""

    name: str
    columns: dict[str, Array] = field(default_factory=dict)
    titles: dict[str, str] = field(default_factory=dict)  # each column's name as the user wrote it
    faults: dict[str, str] = field(default_factory=dict)  # why a column cannot be used at all
    words: dict[str, str] = field(default_factory=dict)  # for a column of words, the first that is no number
    mixed: set[str] = field(default_factory=set)  # the columns of words that also have numbers

    @property
    def types(self) -> dict[str, type]:
        kinds: dict[str, type] = {"O": str, "b": bool}
        return {name: kinds.get(column.dtype.kind, float) for name, column in self.columns.items()}

    def add(self, title: str, column: Array) -> str:
        """Add a column, and return the name that it goes by."""
        name = column_name(title)
        if name in self.columns:
            both = f"{quoted(self.titles[name])} and {quoted(title)}"
            self.faults[name] = f"{self.name}: the columns {both} both stand for {name}; rename one"
        self.columns[name], self.titles[name] = column, title
        return name


class _Cells(Table):
    """The rows of a delimited text, titles included. The rules for a network's titles do not fit numbers."""

    def _drop_titles(self) -> None:
        pass


@lru_cache(maxsize=16)
def read_data(name: str, text: str) -> DataTable:
    """The table in a file's text. `name` is how messages call the file."""
    reading = Reading(name, Options(missing=()))
    declared = re.match(r"sep=(.)\n", text)  # as Excel takes it
    try:
        cells = _Cells(text, reading, declared[1] if declared else None)
    except InputError as error:
        raise InputError(
            re.sub("a line for each tie.*", "a header and rows of numbers", str(error))
        ) from None
    header, rows = _header_and_rows(cells, reading)
    rows = _without_units_and_total(rows, name)
    rows = [_fitted(row, len(header), cells.delimiter, reading) for row in rows]
    for comment in cells.comments:
        if len(comment.cells) == len(header) and comment.line > rows[0].line:
            log.warning(f"{name}:{comment.line}: this line is read as a comment, and so it is not drawn")

    table, lines = DataTable(name), [row.line for row in rows]
    texts = list(zip(*(row.cells for row in rows), strict=True))
    marks = [_decimal_marks(column) for column in texts]
    for title, column, own_marks in zip(header, texts, marks, strict=True):
        if not title:  # an index, or a spreadsheet's margin
            continue
        values, odd = _values(column)
        key = table.add(" ".join(title.split()), values)
        if odd is not None:
            table.words[key] = f"{name}:{lines[odd]}: {title} is {quoted(column[odd])}, which is not a number"
            if any(_number(cell) is not None for cell in column if cell not in _MISSING):
                table.mixed.add(key)
        elif (odd := _ambiguous(column, own_marks, set().union(*marks), cells.delimiter)) is not None:
            table.faults[key] = (
                f"{name}:{lines[odd]}: in {quoted(column[odd])} the mark could be a decimal one or lie "
                "between thousands; save the file with commas between cells, and numbers like 1200.5"
            )
    return table


def _number(cell: str) -> float | None:
    """The number in a cell, or None. A spreadsheet writes 0.45 as 45% in a column of percentages."""
    value = number_in(cell.removesuffix("%").replace("∞", "inf"))
    return value / 100 if value is not None and cell.endswith("%") else value


def _header_and_rows(cells: Table, reading: Reading) -> tuple[list[str], list[Row]]:
    """The header is the fullest row above the first row of numbers. What stands above it is a title."""
    rows = list(cells.rows())

    def filled(row: Row) -> int:
        return sum(map(bool, row.cells))

    def is_data(row: Row) -> bool:
        return any(cell and (cell in _MISSING or _number(cell) is not None) for cell in row.cells)

    # A title such as "Session 3, 2024" can look like data, so a full row of words counts wherever it stands.
    top, widest = rows[:_MOST_TITLES], max(map(filled, rows))
    first_data = next((i for i, row in enumerate(top) if is_data(row) and filled(row) == widest), len(top))
    above = [i for i in reversed(range(first_data)) if not is_data(top[i])]
    if not above:
        if (header := cells.heading_in_comment()) and not is_data(Row(0, header)):  # as numpy.savetxt has it
            return header, rows
        raise reading.error(
            rows[0].line, "it has no header; put a line above the numbers that names each column"
        )
    index = max(above, key=lambda i: filled(top[i]))
    header, body = top[index].cells, rows[index + 1 :]
    if not body:
        raise reading.error(top[index].line, "it has a header, but no rows of numbers below it")
    if cells.quotes_words and all(
        len(row.cells) == len(header) + 1 and _is_row_name(cells, row) for row in body
    ):
        header = ["", *header]
    return header, body


def _without_units_and_total(rows: list[Row], name: str) -> list[Row]:
    """The rows without a first one that has no number, and without a last one that sums up the others."""
    has_number = [any(_number(cell) is not None for cell in row.cells) for row in rows[:2]]
    if has_number == [False, True]:
        log.warning(f"{name}:{rows[0].line}: this line has no number, so it is taken for units and left out")
        rows = rows[1:]
    label = next(filter(None, rows[-1].cells), "")
    if len(rows) > 2 and _SUMMARY.fullmatch(label) and not any(label in row.cells for row in rows[:-1]):
        log.warning(f"{name}:{rows[-1].line}: this line is labelled {quoted(label)}, so it is left out")
        rows = rows[:-1]
    return rows


def _is_row_name(cells: Table, row: Row) -> bool:
    """Whether a row opens with a quoted name, for which R's write.table leaves no cell in the header."""
    return cells.lines[row.line - 1].startswith('"')


def _fitted(row: Row, width: int, delimiter: str, reading: Reading) -> Row:
    """The row with a cell for each column. A spreadsheet may leave out or add empty cells at the end."""
    if any(row.cells[width:]) or (len(row.cells) < width and delimiter == " "):
        advice = "; with decimal commas, put semicolons between cells" * (delimiter == ",")
        raise reading.error(row.line, f"this line has {len(row.cells)} cells, but the header {width}{advice}")
    return Row(row.line, (row.cells + [""] * width)[:width])


def _values(column: Sequence[str]) -> tuple[Array, int | None]:
    """A column as numbers, as true and false, or as words. For words, also the index of the first."""
    given = [cell for cell in column if cell not in _MISSING]
    if given and all(cell.lower() in _TRUTH for cell in given):
        truths = np.array([_TRUTH.get(cell.lower(), np.nan) for cell in column])
        return truths, None
    numbers = [np.nan if cell in _MISSING else _number(cell) for cell in column]
    if None in numbers:
        return np.array(column, object), numbers.index(None)
    return np.array(numbers, float), None


def _decimal_marks(column: Sequence[str]) -> set[str]:
    """The marks that some number in a column shows to be decimal, as 0,5 does and 1,500 does not."""
    numbers = (cell for cell in column if _number(cell) is not None and not _THOUSANDS.fullmatch(cell))
    return {mark for cell in numbers for mark in ".," if mark in cell}


def _ambiguous(column: Sequence[str], own: set[str], in_file: set[str], delimiter: str) -> int | None:
    """The index of the first number such as 1,500 whose mark is not known to be decimal, or None.

    The column's `own` decimal marks decide, or else those of the whole file, or else its delimiter.
    """
    known = own or in_file or ({"."} if delimiter != ";" else set())
    doubtful = (i for i, cell in enumerate(column) if _THOUSANDS.fullmatch(cell) and known != {cell[-4]})
    return next(doubtful, None)
