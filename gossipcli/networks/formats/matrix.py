"""A square matrix of weights, with or without names. Rows speak to columns."""

import re
from itertools import islice
from typing import NamedTuple

import numpy as np

from ..missing import DEFAULTS
from ..network import counted
from ..options import Ways, listed
from ..table import Row, Table
from ..ties import MISSING_WEIGHT, MOST_REMEMBERED, Ties, counts_up, number_in, whole_number
from .roles import is_attribute, is_heading, is_nominee, is_respondent

_TRUTHS = {"true": "1", "false": "0"}
_WIDEST_EDGE_LIST = 6  # columns of numbers


class MatrixLayout(NamedTuple):
    names: list[str]
    has_header: bool = False
    labels: list[str] | None = None  # of the rows, if a first column holds them


def layout_of(table: Table) -> MatrixLayout | None:
    """Where a matrix has its names, or None if the table is an edge list."""
    reading, options = table.reading, table.reading.options
    line, first = table.sample[0]
    reading.check_size(line, people=table.width - 1)
    if options.shape in ("matrix", "named_matrix"):
        return _as_told(table)
    if options.shape or options.source or options.target or options.split:
        return None
    if table.width < 2:
        return None
    labels = _first_cells(table)
    _refuse_numbered_columns(table, labels)
    if is_heading(first):
        return None
    layout = _with_both_names(table, labels) or _with_some_names(table, labels) or _bare(table, labels)
    if layout is None and _looks_square(table):
        odd = [name for name in [*first[1:], *labels[1:]] if (name in first) != (name in labels)]
        raise reading.error(
            line,
            "this looks like a matrix, but its rows and columns are not the same people; "
            f"remove or rename those that are only one of the two{f': {listed(odd)}' if odd else ''}; "
            "or if it is no matrix, choose its columns of people with source and target",
        )
    return layout


def _first_cells(table: Table) -> list[str]:
    """The first cell of each row, read up to one row more than a matrix could have."""
    return [row.cells[0] for row in islice(table.rows(), table.width + 2)]


def _as_told(table: Table) -> MatrixLayout:
    labels, (line, first) = _first_cells(table), table.sample[0]
    if table.reading.options.shape == "matrix" and len(labels) == table.width:
        return _numbered(table)
    if table.reading.options.shape == "named_matrix":
        if names := _column_names(table, labels) or _numbered_columns(table, labels):
            return MatrixLayout(names, has_header=True, labels=labels[1:])
        if len(labels) == table.width + 1:
            return MatrixLayout(first, has_header=True)
        if len(labels) == table.width - 1:
            return MatrixLayout(labels, labels=labels)
        if len(labels) == table.width:
            problem = "its rows and columns are not the same people; give them the same names, each once"
            raise table.reading.error(line, problem)
    raise table.reading.error(line, f"it is no {table.reading.options.shape}, since it is not square")


def _column_names(table: Table, labels: list[str]) -> list[str] | None:
    """The columns' names, if the first row and the first column name the same people, each once."""
    size = len(labels) - 1
    columns, rows = table.sample[0].cells[-size:], labels[1:]
    if size < 2 or table.width != size + 1 or len(set(rows)) < size:
        return None
    # R puts X or V before a column's name if it is a number, and a dot for each space or sign.
    spellings = {name: name for name in rows}
    for name in rows:
        dotted = "".join(letter if letter.isalnum() or letter == "_" else "." for letter in name)
        for spelling in (dotted, f"X{dotted}", f"V{name}"):
            spellings.setdefault(spelling, name)
    names = [spellings.get(column, "") for column in columns]
    return names if sorted(names) == sorted(rows) else None


def _numbered_columns(table: Table, labels: list[str]) -> list[str] | None:
    """Whom columns such as Stata's v1, v2, v3 stand for: the rows with those ids, or else in that order."""
    rows = labels[1:]
    if len(rows) < 2 or table.width != len(rows) + 1 or len(set(rows)) < len(rows):
        return None
    columns = table.sample[0].cells[-len(rows) :]
    prefix = re.split(r"\d", columns[0])[0]
    if not prefix or not all(column.startswith(prefix) for column in columns):
        return None
    numbers = [column.removeprefix(prefix) for column in columns]
    if sorted(numbers) == sorted(rows):
        return numbers
    return rows if counts_up(numbers) and not set(columns) & set(rows) else None


def _refuse_numbered_columns(table: Table, labels: list[str]) -> None:
    """Ask about a square table such as id,v1,v2,v3. Its header would fit a survey or an edge list too."""
    line, first = table.sample[0]
    if not _numbered_columns(table, labels) or _column_names(table, labels):
        return
    body = _body(table, skip=1, left=1)
    if body is None or len(body) < 3:
        return
    is_binary = bool(np.isin(body, (0, 1)).all())
    if is_binary or (_is_typical(body) and not is_heading(first)):
        problem = "this looks like a matrix with numbered columns (if it is none, give source and target)"
        ways: Ways = {"if each column is the person of one row": {"shape": "named_matrix", "weight": None}}
        raise table.reading.ask(line, problem, ways)


def _with_both_names(table: Table, labels: list[str]) -> MatrixLayout | None:
    names, (line, first) = _column_names(table, labels), table.sample[0]
    if names is None:
        return None
    if len(first) == table.width and all(number_in(cell) is not None for cell in first):
        is_numbered = [whole_number(cell) for cell in first[1:]] == [str(i + 1) for i in range(len(names))]
        if is_numbered and len(names) > 2:
            ways: Ways = {
                "if they number the people": {"shape": "named_matrix"},
                "if they are weights": {"shape": "matrix"},
            }
            raise table.reading.ask(line, "its first row and column could be names or weights", ways)
        if number_in(first[0]) == 0 or len(names) == 2:  # a symmetric matrix has its first row twice
            return None
    return MatrixLayout(names, has_header=True, labels=labels[1:])


def _with_some_names(table: Table, labels: list[str]) -> MatrixLayout | None:
    """The layout of a matrix with names above its columns alone or beside its rows alone, if it is one."""
    first, width = table.sample[0].cells, table.width
    if any(is_respondent(cell) or is_nominee(cell) or is_attribute(cell) for cell in first):
        return None  # a survey that happens to be square
    if len(labels) == width + 1 and len(set(first)) == width and _are_weights(table, labels[1:]):
        body = _body(table, skip=1, left=0)
        numbered = _are_weights(table, first)
        if width > (3 if numbered else _WIDEST_EDGE_LIST) and (width > _WIDEST_EDGE_LIST or counts_up(first)):
            return MatrixLayout(first, has_header=True)
        if (
            numbered
            and counts_up(first)
            and _is_typical(body)
            and not (width == 3 and _has_no_self_ties(body))
        ):
            raise _ask(table, "named_matrix")
        if _is_typical(body) and (not numbered or counts_up(first) or width > 3):
            return MatrixLayout(first, has_header=True)
    if len(labels) == width - 1 > 1 and len(set(labels)) == len(labels) and _are_weights(table, first[1:]):
        body = _body(table, skip=0, left=1)
        wordy = not _are_weights(table, labels)
        if wordy and (len(labels) > 2 or _has_no_self_ties(body)):
            return MatrixLayout(labels, labels=labels)
        if counts_up(labels) and (width > 4 or _has_no_self_ties(body)):
            return MatrixLayout(labels, labels=labels)
    return None


def _bare(table: Table, labels: list[str]) -> MatrixLayout | None:
    width = table.width
    if len(labels) != width or not _are_weights(table, table.sample[0].cells):
        return None
    if width > 4:
        return _numbered(table)
    body = _body(table, skip=0, left=0)
    if body is None:
        return None
    if width == 2 and _has_no_self_ties(body) and 0 != body[0, 1] != body[1, 0] != 0:
        raise _ask(table, "matrix")
    if _has_no_self_ties(body) or (width == 4 and not counts_up(labels)):
        return _numbered(table)
    ids = body[:, :2]
    if width > 2 and (ids != ids.round()).any() and (width == 3 or (body == body.T).all()):
        return _numbered(table)
    if width == 4 or (width == 3 and (_is_typical(body) or body.max() <= 1 or np.trace(ids[:2]) == 0)):
        raise _ask(table, "matrix")
    return None


def _numbered(table: Table) -> MatrixLayout:
    """People are numbered from 1, unless a comment above the matrix names them."""
    words = table.heading_in_comment()
    is_prose = table.delimiter == " " and any(word.casefold() in ("matrix", "network") for word in words)
    if words and all(words) and len(set(words)) == len(words) and not is_prose:
        table.reading.notes.append("names from the comment above it")
        return MatrixLayout(words)
    return MatrixLayout([str(i + 1) for i in range(table.width)])


def _ask(table: Table, shape: str) -> Exception:
    ways: Ways = {"for a matrix": {"shape": shape}, "for a tie a line": {"shape": "edge_list"}}
    return table.reading.ask(table.sample[0].line, "so few lines could be a matrix or an edge list", ways)


def _looks_square(table: Table) -> bool:
    """Whether a table is shaped like a matrix: wide, or with an empty corner and names down the side."""
    first, last = table.sample[0].cells, table.sample[-1].cells
    if len(table.sample) < 2 or not _are_weights(table, last[1:]):
        return False
    has_corner = table.width > 2 and first[0] == "" and number_in(last[0]) is None
    return has_corner or (table.width > _WIDEST_EDGE_LIST and len(table.sample) <= table.width + 1)


def _is_missing(table: Table, cell: str) -> bool:
    """Whether a weight is missing. It cannot be a name, so default markers count in any case or quotes."""
    if table.reading.options.missing is None and not cell.startswith(("-", "−")):
        return cell in table.markers or cell.casefold() in DEFAULTS
    return table.is_missing(cell)


def _as_number(table: Table, cell: str) -> str:
    return "0" if _is_missing(table, cell) else _TRUTHS.get(cell.casefold(), cell)


def _are_weights(table: Table, cells: list[str]) -> bool:
    return all(number_in(_as_number(table, cell)) is not None for cell in cells)


def _body(table: Table, skip: int, left: int) -> np.ndarray | None:
    """The top left of the weights, or None if they are not a square of numbers."""
    rows = [row.cells[left:] for row in table.sample[skip:]]
    if any(len(cells) != table.width - left or not _are_weights(table, cells[: len(rows)]) for cells in rows):
        return None
    return np.array([[number_in(_as_number(table, cell)) for cell in cells[: len(rows)]] for cells in rows])


def _has_no_self_ties(body: np.ndarray | None) -> bool:
    return body is not None and not body.diagonal().any()


def _is_typical(body: np.ndarray | None) -> bool:
    """Whether weights are symmetric or have a zero diagonal, as in most matrices and few edge lists."""
    return body is not None and (_has_no_self_ties(body) or (len(body) > 2 and bool((body == body.T).all())))


def read(table: Table, layout: MatrixLayout) -> Ties:
    reading, line = table.reading, table.sample[0].line
    reading.refuse_options(["source", "target", "weight", "layer", "split"], "a matrix")
    reading.notes.append("a matrix, whose rows speak to its columns")
    ties = Ties(reading)
    for name in layout.names:
        ties.person(name, line)
    if len(ties.people) < len(layout.names) or "" in layout.names:
        raise reading.error(line, "a name is empty, or is there twice")

    cells = _RowReader(table, ties)
    for index, row in enumerate(table.rows(layout.has_header)):
        if layout.labels:
            cells.add(ties.people[layout.labels[index]], Row(row.line, row.cells[1:]))
        else:
            cells.add(index, row)
    if cells.missing:
        reading.warn(f"{counted(cells.missing, 'missing cell')} read as no tie")
    below = np.array(ties.sources) > np.array(ties.targets)
    if reading.options.directed is None and len(below) > 2 and (below.all() or not below.any()):
        reading.warn("only one triangle is filled, so if the ties are mutual, give directed: false")
    return ties


class _RowReader:
    """Adds a matrix's rows to the ties. Cells repeat, so each spelling of a weight is parsed only once."""

    def __init__(self, table: Table, ties: Ties) -> None:
        self.table, self.ties = table, ties
        self.zeros = {"", "0"}
        self.weights: dict[str, float] = {}
        self.missing = 0

    def add(self, speaker: int, row: Row) -> None:
        size = len(self.ties.people)
        if len(row.cells) != size:
            raise self.table.reading.error(
                row.line, f"this row has {len(row.cells)} weights, but there are {size} people"
            )
        filled = [(listener, cell) for listener, cell in enumerate(row.cells) if cell not in self.zeros]
        for listener, cell in filled:
            weight = self.weights.get(cell)
            if weight is None:
                weight = self._weight(cell, row.line)
            if weight == 0:
                self.zeros.add(cell)
            elif weight is MISSING_WEIGHT:
                self.missing += listener != speaker
            else:
                self.ties.add(speaker, listener, weight, True, row.line)

    def _weight(self, cell: str, line: int) -> float:
        weight = MISSING_WEIGHT
        if not _is_missing(self.table, cell):
            value = self.table.number(_TRUTHS.get(cell.casefold(), cell), line)
            weight = self.ties.weight(value, cell, line)
        if len(self.weights) < MOST_REMEMBERED:
            self.weights[cell] = weight
        return weight
