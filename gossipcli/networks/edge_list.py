"""A table with a line for each tie or contact, and which of its columns say what."""

import re
from typing import NamedTuple

from ..errors import suggest
from .lines import Table
from .ties import Options, Ties

_SAMPLE = 5000
_SOURCES = "source from src ego sender speaker giver i u a tail origin nominator respondent start"
_TARGETS = "target to dst dest destination alter receiver recipient listener j v b head nominee friend end"
_WEIGHTS = "weight weights w value count n strength freq frequency contacts duration"
_OTHERS = "t time timestamp date datetime day year index unnamed0 row id label type key"
_NUMBERED = re.compile(
    r"(?:node|person|name|id|vertex|v|x|actor|user|member|individual|agent|p|col|column)([12abij])"
)


class Columns(NamedTuple):
    source: int
    target: int
    weight: int | None


def read_edge_list(table: Table, options: Options) -> Ties:
    sample = [row for _, row in table.rows(1, _SAMPLE) if len(row) == table.width]
    header = _header(table, sample, options)
    first = table.cells(table.numbers[0])
    columns = _columns(
        table, header, sample if header or len(first) != table.width else [first, *sample], options
    )

    ties = Ties(directed=bool(options.directed))
    if header:
        ties.notes.append("columns " + ", ".join(header[column] for column in columns if column is not None))
    for number, row in table.rows(1 if header else 0):
        where = f"{table.name}:{number}"
        if len(row) != table.width and not (len(row) > table.width and not any(row[table.width :])):
            advice = "; a person with no ties is a self-tie, or has empty cells after the name" * (
                len(row) == 1
            )
            raise table.error(
                number,
                f"this line has {len(row)} cell{'s' * (len(row) > 1)}, "
                f"but the others have {table.width}{advice}",
            )
        source, target = row[columns.source], row[columns.target]
        if not source:
            raise table.error(number, "this line names no source")
        if not target and columns.weight is not None and table.number(row[columns.weight]):
            raise table.error(number, "this line has a weight but no target; if it is a total, remove it")
        if not target:
            ties.person(source, where)
            continue
        typed = "1" if columns.weight is None else row[columns.weight]
        ties.add(source, target, table.weight(typed, number), where)
    return ties


def _plain(cell: str) -> str:
    return re.sub(r"[\W_]", "", cell.casefold())


def _role(cell: str) -> str | None:
    word = _plain(cell)
    if numbered := _NUMBERED.fullmatch(word):
        return "source" if numbered[1] in "1ai" else "target"
    stem = re.sub("(?<=..)(id|name|node|person)$", "", word)
    roles = {"source": _SOURCES, "target": _TARGETS, "weight": _WEIGHTS, "other": _OTHERS}
    return (
        next((role for role, words in roles.items() if not word or stem in words.split()), None)
        if word
        else "other"
    )


def _header(table: Table, sample: list[list[str]], options: Options) -> list[str] | None:
    """The first row, if it names the columns and not people."""
    first = table.cells(table.numbers[0])
    named = [name for name in options[:3] if name and not name.isdigit()]
    if len(first) == table.width - 1 > 1 and all(table.number(cell) is None for cell in first):
        is_tie = any(cell in row for row in sample for cell in first)
        return None if is_tie else ["", *first]  # R leaves out the name of its index column
    if len(first) != table.width:
        return None
    if named or (first[0] == "" and len(first) > 2):
        return first
    words = [cell for cell in first if cell and table.number(cell) is None]
    recurs = any(cell in row for row in sample for cell in words)
    roles = {_role(cell) for cell in first if len(cell) > 1}
    if {"source", "target"} <= roles or ({_plain(cell) for cell in first} >= {"i", "j"} and not recurs):
        return first
    above_numbers = any(
        cell in words and sample and all(table.number(row[i]) is not None for row in sample if row[i])
        for i, cell in enumerate(first)
    )
    all_words = len(words) == len([cell for cell in first if cell])
    return first if all_words and not recurs and (above_numbers or roles & {"source", "target"}) else None


def _columns(table: Table, header: list[str] | None, sample: list[list[str]], options: Options) -> Columns:
    given = [_find(table, header, name) for name in options[:3]]
    roles = [_role(header[i]) if header else None for i in range(table.width)]
    if table.width < 2:
        raise table.error(
            table.numbers[0], "a tie needs two people, with a comma, semicolon, tab or space between them"
        )
    if not header and given[:2] == [None, None] and _is_index(table, sample):
        roles[0] = "other"
    unsure = given[:2] == [None, None] and not {"source", "target"} <= set(roles)

    for place, role in enumerate(("source", "target", "weight")):
        if given[place] is None and role in roles and roles.index(role) not in given:
            given[place] = roles.index(role)
    free = [
        i for i in range(table.width) if i not in given and any(row[i] for row in sample or [header or []])
    ]
    if sum(roles[i] != "other" for i in free) >= given[:2].count(None):
        free = [i for i in free if roles[i] != "other"]
    if unsure and len(free) == 3 and _looks_like_a_log(table, [[row[i] for i in free] for row in sample]):
        raise _ask(table, "these columns look like time, person, person", *free[1:])
    if unsure and len(free) > 3:
        raise _ask(table, f"it has {table.width} columns, so say which two hold the people", 0, 1)

    chosen = options.source is not None or options.target is not None
    source = given[0] if given[0] is not None else free.pop(0) if free else None
    target = given[1] if given[1] is not None else free.pop(0) if free else None
    if source is None or target is None or source == target:
        raise _ask(table, "two different columns must hold the people", 0, 1)
    weight = given[2]
    if weight is None and options.weighted and not chosen:
        weight = _unnamed_weight(table, header, sample, free)
    return Columns(source, target, weight if options.weighted else None)


def _unnamed_weight(
    table: Table, header: list[str] | None, sample: list[list[str]], free: list[int]
) -> int | None:
    numeric = [i for i in free if not header or any(table.number(row[i]) is not None for row in sample)]
    if len(numeric) > 1:
        options = f"{{file: {table.name}, weight: {numeric[0] + 1}}}"
        raise table.error(
            table.numbers[0],
            f"several columns could be the weight; give network: {options}, or weighted: false",
        )
    return numeric[0] if numeric else None


def _find(table: Table, header: list[str] | None, name: str | None) -> int | None:
    if name is None:
        return None
    names = [cell.casefold() for cell in header or ()]
    if name.casefold() in names:
        return names.index(name.casefold())
    if name.isascii() and name.isdigit() and len(name) < 9 and 1 <= int(name) <= table.width:
        return int(name) - 1
    advice = (
        suggest(name, header[:20])
        if header and not name.isdigit()
        else f"they are numbered 1 to {table.width}"
    )
    raise table.error(table.numbers[0], f"there is no column {name[:40]!r}; {advice}")


def _ask(table: Table, problem: str, source: int, target: int) -> Exception:
    options = f"{{file: {table.name}, source: {source + 1}, target: {target + 1}}}"
    return table.error(
        table.numbers[0],
        f"{problem}; give network: {options} (as a flag, --network '{options}'), "
        "and weight if a column holds one",
    )


def _is_index(table: Table, sample: list[list[str]]) -> bool:
    counts = [row[0] for row in sample] in ([str(i + start) for i in range(len(sample))] for start in (0, 1))
    people_in_third = table.width == 3 and all(table.number(row[2]) is None for row in sample)
    return counts and (table.width == 4 or people_in_third)


def _looks_like_a_log(table: Table, rows: list[list[str]]) -> bool:
    """The last two columns share people, who never meet themselves, and the first has none of them."""
    if not rows or not all(re.match(r"\d[\d.,:/T Z+-]*$", row[0]) for row in rows):
        return False
    times, firsts, seconds = (set(column) for column in zip(*rows, strict=True))
    if all(table.number(cell) is None for cell in seconds):
        return True
    apart = len(times & (firsts | seconds)) <= 0.3 * len(times)
    alike = bool(firsts & seconds) and sum(row[1] == row[2] for row in rows) <= 0.02 * len(rows)
    return apart and alike
