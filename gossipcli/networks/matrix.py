"""A square matrix of weights, with or without names. Rows speak to columns."""

import numpy as np

from .lines import Table
from .network import MOST_PEOPLE
from .ties import Options, Ties


def read_matrix(table: Table, options: Options) -> Ties | None:
    """None if the table is no matrix."""
    first, rows = table.cells(table.numbers[0]), len(table.numbers)
    if options.source or options.target or table.width < 2:
        return None
    if table.width > MOST_PEOPLE + 1:
        raise table.error(table.numbers[0], f"the network is past the limit of {MOST_PEOPLE:,} people")
    last = table.cells(table.numbers[-1])
    body = [table.number(cell or "0") for cell in last[1:]]
    # An empty corner, names down the side and numbers in the body make no edge list.
    looks_square = table.width > 2 and first[0] == "" and table.number(last[0]) is None and None not in body
    mismatch = table.error(
        table.numbers[0], "this looks like a matrix, but its rows and columns are not the same people"
    )
    if not 1 < rows <= table.width + 1:
        if looks_square and rows > 1:
            raise mismatch
        return None
    labels = [row[0] for _, row in table.rows()]
    size = rows - 1
    if table.width == size + 1 and len(first) >= size and _same_people(first[-size:], labels[1:]):
        return _ties(table, options, first[-size:], skip=1, labels=labels[1:])

    wordy = [table.number(cell) is None for cell in first]
    numbers_below = all(table.number(label or "0") is not None for label in labels[1:])
    if table.width == size == len(first) and numbers_below and (size > 6 or _is_plain(table, 1, 0)):
        return _ties(table, options, first, skip=1)
    if table.width == rows + 1 and wordy[0] and not any(wordy[1:]) and (rows > 2 or _is_plain(table, 0, 1)):
        return _ties(table, options, labels, skip=0, labels=labels)
    if table.width == rows and not any(wordy) and (rows > 3 or _is_plain(table, 0, 0)):
        return _ties(table, options, [str(i + 1) for i in range(rows)], skip=0)
    if looks_square or (table.width > 6 and None not in body):
        raise mismatch
    return None


def _same_people(columns: list[str], rows: list[str]) -> bool:
    """R puts X or V before a column's name if it is a number."""
    return len(columns) > 1 and set(rows) in (
        set(columns),
        {name[1:] for name in columns if name[:1] in "XV"},
    )


def _is_plain(table: Table, skip: int, left: int) -> bool:
    """So few lines could be an edge list too, unless the diagonal is empty or the matrix symmetric."""
    cells = [[table.number(cell or "0") for cell in row[left:]] for _, row in table.rows(skip)]
    if any(len(row) != len(cells) or None in row for row in cells):
        return False
    matrix = np.array(cells, float)
    return not matrix.diagonal().any() or bool((matrix == matrix.T).all() and len(cells) > 2)


def _ties(
    table: Table, options: Options, names: list[str], skip: int, labels: list[str] | None = None
) -> Ties:
    if labels and set(labels) != set(names):
        names = [name[1:] for name in names]
    ties = Ties(directed=options.directed is not False, notes=["a matrix, whose rows speak to its columns"])
    for name in names:
        ties.person(name, f"{table.name}:{table.numbers[0]}")
    if len(ties.people) < len(names) or "" in names:
        raise table.error(table.numbers[0], "a name is empty, or is there twice")
    for index, (number, row) in enumerate(table.rows(skip)):
        where, cells = f"{table.name}:{number}", row[1:] if labels else row
        if len(cells) != len(names):
            raise table.error(number, f"this row has {len(cells)} weights, but there are {len(names)} people")
        speaker = ties.people[labels[index]] if labels else index
        for listener, cell in enumerate(cells):
            if cell not in ("0", "", "0.0") and (listener != speaker or cell not in ("NA", "-", "nan")):
                ties.ends.extend((speaker, listener))
                ties.weights.append(table.weight(cell, number))
        ties.check_size(where)
    return ties
