"""A table with a line for each tie or contact, or for each person and those whom they name."""

from ..options import listed
from ..table import NA, Table
from ..ties import Ties, whole_number
from .columns import DIRECTIONS, Chooser
from .headers import Declared, hold_to

_MOST_REMEMBERED = 10_000  # spellings of weights


class _People:
    """The number of the person in a cell. An id is one person, whether it is spelt 2 or 2.0."""

    def __init__(self, ties: Ties) -> None:
        self.ties = ties
        self.by_cell: dict[str, int] = {}
        self.by_id: dict[str, int] = {}

    def meet(self, cell: str, line: int) -> int:
        id = whole_number(cell)
        if id not in self.by_id:
            self.by_id[id] = self.ties.person(cell, line)
        self.by_cell[cell] = self.by_id[id]
        return self.by_id[id]

    def settle_spellings(self) -> None:
        if len(self.by_cell) > len(self.by_id):
            self.ties.people = self.by_id
            cell = next(cell for cell in self.by_cell if whole_number(cell) != cell)
            self.ties.reading.notes.append(f"ids such as {cell} and {whole_number(cell)} are one person")


def read(table: Table, declared: Declared) -> Ties:
    reading, width = table.reading, table.width
    chooser = Chooser(table, declared.columns)
    columns = chooser.choose()
    layer = None if columns.layer is None else _layer(table, chooser.skip, columns.layer)

    ties = Ties(reading)
    people, weights = _People(ties), {"1": 1.0}
    known = people.by_cell
    for line, cells in table.rows(chooser.skip):
        if len(cells) != width:
            _check_width(table, cells, line)
        name = cells[columns.source]
        if not name or name is NA:
            raise reading.error(line, "this line names no source")
        source = known[name] if name in known else people.meet(name, line)
        typed = "1" if columns.weight is None else cells[columns.weight]
        one_way = declared.directed
        if columns.direction is not None:
            one_way = _direction(table, cells[columns.direction], line)

        for column in columns.targets:
            name = cells[column]
            if not name or name is NA:
                if columns.weight is not None and len(columns.targets) == 1 and table.number(typed, line):
                    raise reading.error(line, "this line has a weight but no target; remove any total")
                continue
            target = known[name] if name in known else people.meet(name, line)
            if layer is not None and cells[columns.layer or 0] != layer:
                continue
            weight = weights.get(typed)
            if weight is None:
                weight = ties.weight(table.number(typed, line), typed, line)
                if len(weights) < _MOST_REMEMBERED:
                    weights[typed] = weight
            ties.add(source, target, weight, one_way, line)

    people.settle_spellings()
    hold_to(declared, ties)
    return ties


def _layer(table: Table, skip: int, column: int) -> str | None:
    """The value that the rows to read have in this column. Without the option, all rows count."""
    names = list({cells[column]: None for _, cells in table.rows(skip) if len(cells) > column})
    if table.reading.options.layer is not None and names:
        return names[table.reading.pick_layer(names)]
    if len(names) > 1:
        table.reading.warn(f"the ties of {listed(names)} are added up (for one, give the option layer)")
    return None


def _direction(table: Table, cell: str, line: int) -> bool:
    if cell.casefold() not in ("", *DIRECTIONS):
        raise table.reading.error(line, f"the type {cell[:40]!r} is neither Directed nor Undirected")
    return DIRECTIONS.get(cell.casefold(), True)  # as Gephi reads an empty cell


def _check_width(table: Table, cells: list[str], line: int) -> None:
    extra = cells[table.width :]
    if extra and (not any(extra) or extra[0].startswith("#")):
        return
    problem = f"this line has {len(cells)} cell{'s' * (len(cells) > 1)}, but the others have {table.width}"
    if len(cells) == 1:
        problem += "; a person with no ties is a self-tie, or has empty cells after the name"
    raise table.reading.error(line, problem)
