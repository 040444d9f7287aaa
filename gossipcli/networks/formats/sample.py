"""The header and first rows of an edge list or survey, and what each column holds there."""

from itertools import islice

from ...errors import InputError, suggest
from ..options import Ways, find, listed
from ..table import Table
from ..ties import counts_up, is_number, whole_number
from . import roles

_ROWS = 5000
_MOST_SHOWN = 30  # columns in a refusal


class Sample:
    """A table's first rows. `values` has each column's distinct, non-missing values, with 2.0 as 2."""

    def __init__(self, table: Table, declared: tuple[str, ...]) -> None:
        self.table, self.reading = table, table.reading
        self.line, first = table.sample[0]
        rows = (table.padded(row.cells) for row in islice(table.rows(1), _ROWS))
        self.rows = [cells for cells in rows if len(cells) == table.width]
        self.header = None if declared else self._header(first)
        self.skip = int(self.header is not None)
        if not self.skip and len(first) == table.width:
            self.rows.insert(0, first)
        if len(declared) >= table.width:
            self.header = list(declared[: table.width])
        self.header = self.header or self._header_in_comment()
        self.names = self.header or [""] * table.width
        self.values = [self._values(column) for column in range(table.width)]

    def column(self, name: str) -> int:
        """The index of the column that an option gives by its name or number."""
        index = find(name, self.names)
        if index is not None:
            return index
        advice = f"they are numbered 1 to {self.table.width}"
        if self.header and not name.isdigit():
            advice = suggest(name, self.header[:20])
        raise self.reading.error(self.line, f"there is no column {name[:40]!r}; {advice}")

    def option(self, column: int) -> str | int:
        """How an option would give this column: by its name, if that is its own."""
        name = self.names[column]
        return name if name and self.names.count(name) == 1 else column + 1

    def title(self, column: int) -> str:
        return self.names[column] or f"column {column + 1}"

    def all_numbers(self, column: int) -> bool:
        return _all_numbers(self.values[column])

    def some_numbers(self, column: int) -> bool:
        return any(map(is_number, self.values[column]))

    def shared(self, one: int, other: int) -> int:
        return len(self.values[one].keys() & self.values[other].keys())

    def holds_people(self, column: int, ends: list[int]) -> bool:
        """Whether most values of this column occur in the columns `ends`."""
        people = {name for end in ends for name in self.values[end]}
        return 2 * len(people.intersection(self.values[column])) > len(self.values[column])

    def counts_up(self, column: int) -> bool:
        """Whether this column numbers the rows, from 0 or from 1."""
        return counts_up([row[column] for row in self.rows])

    def never_repeats(self, column: int) -> bool:
        return len(self.values[column]) == len(self.rows)

    def refusal(self, problem: str, needed: str, ways: Ways, line: int = 0) -> InputError:
        """Shows the columns, and offers `ways`. Without any, it names the `needed` options."""
        shown = [
            f"{i + 1}{f' {name[:40]!r}' if name else ''} ({listed(list(self.values[i])[:3]) or 'empty'})"
            for i, name in enumerate(self.names[:_MOST_SHOWN])
        ]
        if len(self.names) > _MOST_SHOWN:
            shown.append(f"and {len(self.names) - _MOST_SHOWN:,} more")
        problem = f"{problem}. Its columns are {', '.join(shown)}. Choose by name or number with {needed}"
        line = line or self.line
        return self.reading.ask(line, problem, ways) if ways else self.reading.error(line, problem)

    def _values(self, column: int) -> dict[str, None]:
        cells = dict.fromkeys(row[column] for row in self.rows)
        names = (name for cell in cells for name in self.table.names_in(cell))
        return dict.fromkeys(whole_number(name) for name in names if not self.table.is_missing(name))

    def _header(self, first: list[str]) -> list[str] | None:
        """The first row, if it names the columns and not people."""
        filled = [cell for cell in first if not self.table.is_missing(cell)]
        words = [cell for cell in filled if not is_number(cell)]
        below = {cell for row in self.rows for cell in row}
        recurs = any(name in words for cell in below for name in self.table.names_in(cell))
        if len(first) == self.table.width - 1 > 1 and len(words) == len(first):
            return None if recurs else ["", *first]  # R leaves out the name of its index column
        if len(first) != self.table.width:
            return None
        if self._is_asked_for(first) or (first[0] == "" and len(first) > 2) or roles.is_heading(first):
            return first
        if recurs or not self.rows:
            return None
        if roles.has_both_roles([cell for cell in first if len(cell) > 1 or cell.casefold() in "ij"]):
            return first
        above_numbers = any(cell in words and _all_numbers(self._values(i)) for i, cell in enumerate(first))
        names_people = any(
            roles.role(word) in ("source", "target") or roles.is_respondent(word) or roles.is_nominee(word)
            for word in words
            if len(word) > 1
        )
        # As in friend1 and friend2, or q1 and q2, unless the people below are called likewise.
        stems = [roles.stem(word) for word in words if word[-1].isdigit()]
        stems_below = {roles.stem(cell) for row in self.rows[:20] for cell in row}
        is_series = any(stems.count(stem) > 1 and stem not in stems_below for stem in stems)
        return first if words == filled and (above_numbers or names_people or is_series) else None

    def _header_in_comment(self) -> list[str] | None:
        cells = self.table.heading_in_comment()
        is_header = self._is_asked_for(cells) or roles.has_both_roles(cells) or roles.is_heading(cells)
        return cells if is_header else None

    def _is_asked_for(self, cells: list[str]) -> bool:
        """Whether an option gives a column by one of these names."""
        options = self.reading.options
        given = [options.source, *options.targets(), options.weight]
        asked = {name.casefold() for name in given if name and not name.isdigit()}
        return any(cell.casefold() in asked for cell in cells)


def _all_numbers(values: dict[str, None]) -> bool:
    return bool(values) and all(map(is_number, values))
