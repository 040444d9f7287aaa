"""Each person's group, from an attribute of the people or from a file."""

from collections import Counter
from pathlib import Path

from .missing import DEFAULTS, NOBODY_WORDS, canonical, markers
from .options import GroupsFile, Options, Reading, Ways, by_name, find, listed
from .structure import MOST_GROUPS
from .table import Table
from .text import read_text
from .ties import Ties, is_number, whole_number
from .totals import is_total, may_be_total

_PEOPLE = {"person", "name", "id", "node", "member", "vertex", "label", "individual", "who"}


def groups_of(ties: Ties, folder: Path) -> tuple[str, ...]:
    """Each person's group, in their order. Someone who is only in a groups file joins, with no ties."""
    reading, given = ties.reading, ties.reading.options.groups
    if given is None:
        return ()
    attribute = by_name(given, ties.attributes) if isinstance(given, str) else None
    if attribute is not None:
        groups, where, line = ties.attributes[attribute], reading, None
        unknown = markers(reading, DEFAULTS - NOBODY_WORDS)
    else:
        file = GroupsFile(given) if isinstance(given, str) else given
        path = folder / Path(file.file).expanduser()
        if "." not in file.file and not path.exists():
            known = listed(list(ties.attributes))
            offer = f"its people have {known}" if known else "give a file of person and group"
            raise reading.error(None, f"groups is {file.file!r}, which is no attribute and no file; {offer}")
        where = Reading(file.file, Options(missing=reading.options.missing))
        table = Table(read_text(path, file.file), where)
        groups, line = _read(table, file, ties)
        unknown = table.markers - NOBODY_WORDS if reading.options.missing is None else table.markers

    if missing := [person for person in ties.people if canonical(groups.get(person, "")) in unknown]:
        others = f" and {len(missing) - 1:,} more" if len(missing) > 1 else ""
        cell, *more = {canonical(groups.get(person, "").strip()) for person in missing}
        advice = "" if more or cell in reading.markers_met else reading.if_a_name(cell)
        raise where.error(
            line,
            f"no group is given for {missing[0][:60]!r}{others}, of {reading.name}; add it, or a group "
            f"such as 'unknown'{advice}",
        )
    groups = _one_spelling(groups)
    if (count := len(set(groups.values()))) > MOST_GROUPS:
        raise where.error(None, f"it has {count:,} groups, past the limit of {MOST_GROUPS}")
    return tuple(groups[person] for person in ties.people)


def _one_spelling(groups: dict[str, str]) -> dict[str, str]:
    """The groups 1 and 1.0 are one, which is then called 1."""
    spellings = Counter(map(whole_number, set(groups.values())))
    return {
        person: whole_number(group) if spellings[whole_number(group)] > 1 else group
        for person, group in groups.items()
    }


def _read(table: Table, file: GroupsFile, ties: Ties) -> tuple[dict[str, str], int]:
    """A groups file's groups by person, and the line that an error about a missing group should name."""
    rows = list(table.rows())
    first = rows[0].cells
    if len(first) == table.width - 1 > 1:  # R has no name for its index column
        first.insert(0, "")
    for line, cells in rows:
        if len(cells) != table.width or table.width < 2:
            raise table.reading.error(line, "each line of a groups file needs a person and a group")

    spellings = {whole_number(name): name for name in ties.people}
    columns = list(zip(*(cells for _, cells in rows), strict=True))
    known = [len({whole_number(cell) for cell in column} & spellings.keys()) for column in columns]
    person, group = _columns(table, first, known, file, ties.reading)

    is_person = whole_number(first[person]) in spellings
    lone_group = columns[group].count(first[group]) == 1
    is_asked_for = any(name and not name.isdigit() for name in (file.person, file.group))
    is_header = is_asked_for or (not is_person and (first[person].casefold() in _PEOPLE or lone_group))
    unused = [name for i, name in enumerate(first) if name and i not in (person, group)]
    if is_header and unused:
        ties.reading.notes.append(f"not used from {Path(file.file).name}: {listed(unused)}")

    groups: dict[str, str] = {}
    for line, cells in rows[is_header:]:
        if table.is_missing(cells[person]) and cells[person] not in spellings:
            advice = ties.reading.if_a_name(cells[person].strip())
            raise table.reading.error(line, f"each line of a groups file needs a person and a group{advice}")
        name = spellings.get(whole_number(cells[person]), cells[person])
        if name not in ties.people and _is_a_total(name, cells[group], columns[group][is_header:]):
            raise table.reading.error(line, f"{name[:60]!r} is no person of the network; remove any total")
        if whole_number(groups.setdefault(name, cells[group])) != whole_number(cells[group]):
            raise table.reading.error(line, f"{name[:60]!r} is in two groups")
        ties.person(name, None)
    return groups, next(
        (line for line, cells in rows[is_header:] if table.is_missing(cells[group])), rows[-1].line
    )


def _is_a_total(name: str, group: str, all_groups: tuple[str, ...]) -> bool:
    """Whether a line of a groups file, which names nobody in the network, sums up the other lines."""
    counts_lines = whole_number(group) == str(len(all_groups) - 1)
    if may_be_total(name):
        return is_total(name) or counts_lines or all_groups.count(group) == 1
    return counts_lines and not is_number(name) and sum(map(is_number, all_groups)) == 1


def _columns(
    table: Table, first: list[str], known: list[int], file: GroupsFile, network: Reading
) -> tuple[int, int]:
    """The columns of the person and of the group. `known` counts the network's people in each column."""

    def named(wanted: str | None) -> int | None:
        index = None if wanted is None else find(wanted, first)
        if wanted is not None and index is None:
            raise table.reading.error(1, f"there is no column {wanted[:40]!r}; it has {listed(first)}")
        return index

    person, group = named(file.person), named(file.group)
    free = [i for i, name in enumerate(first) if i not in (person, group)]
    if first[0] == "" and 0 in free and len(free) > [person, group].count(None):  # an index column
        free.remove(0)
    if person is None:
        person = max(free, key=known.__getitem__)
        free.remove(person)
    if group is None and len(free) > 1:
        ways: Ways = {
            f"for {first[i][:40]!r}": {"groups": GroupsFile(file.file, str(person + 1), str(i + 1))}
            for i in free[:4]
        }
        raise network.ask(None, f"several columns of {file.file} could hold the groups", ways)
    if group == person:
        raise table.reading.error(1, "person and group must be two different columns")
    return person, free[0] if group is None else group
