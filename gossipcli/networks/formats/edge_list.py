"""A table with a line for each tie or contact, or for each person and those whom they name."""

from collections.abc import Sequence

from ..missing import canonical
from ..options import listed
from ..table import Table
from ..ties import MISSING_WEIGHT, MOST_REMEMBERED, Ties, number_in
from .answers import answers_in
from .columns import DIRECTIONS, choose_columns
from .headers import Declared, hold_to
from .people import NOBODY, People
from .roles import has_both_roles, role
from .sample import Sample


def read(table: Table, declared: Declared) -> Ties:
    reading, width, split = table.reading, table.width, table.reading.options.split
    for line, cells in table.sample[1:]:  # before the columns are chosen by these lines
        _fitted(table, cells, line)
    sample = Sample(table, declared.columns)
    columns = choose_columns(sample)
    layer = None if columns.layer is None else _layer(table, sample.skip, columns.layer)

    ties = Ties(reading)
    people, weights = People(table, ties), {"1": 1.0}
    answers = {} if columns.weight is None else answers_in(sample, columns.weight)
    known = people.by_cell
    sources: set[int] = set()  # of the lines that add no tie
    nameless: tuple[int, str] | None = None  # the first line with a missing source, and that cell
    targets: Sequence[int] = columns.targets
    is_directed = declared.directed or bool(split)
    for line, cells in table.rows(sample.skip):
        if len(cells) != width:
            cells = _fitted(table, cells, line)
        if split:  # each name gets a cell of its own, after the others
            cells = cells + [name for column in columns.targets for name in table.names_in(cells[column])]
            targets = range(width, len(cells))
        name = cells[columns.source]
        source = known[name] if name in known else people.meet(name, line)
        if source == NOBODY:
            people.missing[name] += 1
            if not all(table.is_missing(cells[column]) for column in targets) or not name:
                nameless = nameless or (line, name)
            continue
        typed = "1" if columns.weight is None else cells[columns.weight]
        one_way = is_directed
        if columns.direction is not None:
            one_way = _direction(table, cells[columns.direction], line)

        for column in targets:
            name = cells[column]
            target = known[name] if name in known else people.meet(name, line)
            if target == NOBODY:
                people.missing[name] += 1
                sources.add(source)
                if not name and columns.weight is not None and len(targets) == 1:
                    _refuse_a_total(table, typed, line)
                continue
            if layer is not None and cells[columns.layer or 0] != layer:
                sources.add(source)
                continue
            weight = weights.get(typed)
            if weight is None:
                weight = _weight(sample, columns.weight or 0, answers, ties, typed, line)
                if len(weights) < MOST_REMEMBERED:
                    weights[typed] = weight
            ties.add(source, target, weight, one_way, line)

    reading.markers_met = list(dict.fromkeys(canonical(cell.strip()) for cell in people.missing if cell))
    if nameless:
        raise reading.error(nameless[0], f"this line names no source{reading.if_a_name(nameless[1].strip())}")
    people.finish(sources | set(ties.sources), is_survey=bool(split) or len(columns.targets) > 1)
    hold_to(declared, ties)
    return ties


def _weight(
    sample: Sample, column: int, answers: dict[str, float], ties: Ties, typed: str, line: int
) -> float:
    """A cell's weight. A missing one is no tie if the user chose the column or gave `weighted: false`."""
    table, options = sample.table, ties.reading.options
    value = table.number(typed, line)
    if value is not None and value >= 0 and options.missing is None:  # the usual case, and no default marker
        return ties.weight(value, typed, line)
    if value is None and typed.isalpha():
        value = answers.get(typed.casefold())
    is_missing = value != 0 and table.is_missing(typed)
    is_chosen = options.weight is not None or not options.weighted
    if is_missing and is_chosen:
        return MISSING_WEIGHT
    is_sure = is_chosen or has_both_roles(sample.names) or role(sample.names[column]) == "weight"
    if not is_missing and (value is not None or is_sure):
        return ties.weight(value, typed, line)

    problem = (
        f"the weight {typed.strip()[:40]!r} {'is missing' if is_missing else 'cannot be read as a number'}"
    )
    if is_sure:
        raise ties.reading.ask(line, problem, {"if such a line is no tie": {"weight": sample.option(column)}})
    raise sample.refusal(
        problem, "weight if that is what this column holds, or else with source and target", {}, line
    )


def _refuse_a_total(table: Table, typed: str, line: int) -> None:
    if not table.is_missing(typed) and table.number(typed, line):
        raise table.reading.error(line, "this line has a weight but no target; remove any total")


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


def _fitted(table: Table, cells: list[str], line: int) -> list[str]:
    """The line with as many cells as the others, if no data is lost or made up by that."""
    cells, extra = table.padded(cells[: table.width]), cells[table.width :]
    if len(cells) == table.width and (not any(extra) or extra[0].startswith("#")):
        return cells
    count = len(cells) + len(extra)
    problem = f"this line has {count} cell{'s' * (count > 1)}, but the others have {table.width}"
    meaning = "if each line is a person followed only by those whom they name"
    if _is_adjacency_list(table):
        raise table.reading.ask(line, problem, {meaning: {"split": table.delimiter}})
    raise table.reading.error(
        line,
        f"{problem}; give each line the same cells, empty where there is nobody; "
        f"or, {meaning}, set split to the separator between the cells",
    )


def _is_adjacency_list(table: Table) -> bool:
    """Whether every column has names that also begin a line. Numbers could be weights or ages as well."""
    rows = [row.cells for row in table.sample]
    if table.reading.options.split or any(number_in(cell) is not None for cells in rows for cell in cells):
        return False
    firsts = {cells[0] for cells in rows}
    columns = range(1, max(map(len, rows)))
    return all(any(len(cells) > i and cells[i] in firsts for cells in rows) for i in columns)
