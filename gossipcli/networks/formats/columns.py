"""Which columns of an edge list say what."""

import re
from itertools import islice, pairwise
from typing import NamedTuple

from ...errors import suggest
from ..options import find
from ..table import Table
from ..ties import number_in
from .roles import has_both_roles, names_both_ends, role

DIRECTIONS = {"directed": True, "undirected": False, "mutual": False}  # in Gephi's column Type
_SAMPLE = 5000
_LAYERS = ("layer", "relation", "kind", "type")
_LEAST_TIME = 10**7  # as a date without dashes, or in seconds since 1970


class Columns(NamedTuple):
    source: int
    targets: tuple[int, ...]
    weight: int | None
    direction: int | None
    layer: int | None


class Chooser:
    """Judges by the header and the first rows, and refuses where they leave two readings."""

    def __init__(self, table: Table, declared: tuple[str, ...]) -> None:
        self.table, self.reading, self.options = table, table.reading, table.reading.options
        self.line, first = table.sample[0]
        rows = (row.cells for row in islice(table.rows(1), _SAMPLE))
        self.sample = [cells for cells in rows if len(cells) == table.width]
        self.header = None if declared else self._header(first)
        self.skip = int(self.header is not None)
        if not self.skip and len(first) == table.width:
            self.sample.insert(0, first)
        if len(declared) >= table.width:
            self.header = list(declared[: table.width])
        self.header = self.header or self._header_in_comment()
        self.roles: list[str | None] = [None] * table.width
        if self.header:
            self.roles = list(map(role, self.header))

    def choose(self) -> Columns:
        if self.table.width < 2:
            raise self.reading.error(
                self.line, "a tie needs two people, with a comma, semicolon, tab or space between them"
            )
        source, targets = self._ends()
        weight = self._weight(taken=[source, *targets])
        direction = self._direction()
        layer = self._layer(taken=[source, *targets, weight, direction])
        columns = Columns(source, targets, weight, direction, layer)
        self._note(columns)
        return columns

    def _header(self, first: list[str]) -> list[str] | None:
        """The first row, if it names the columns and not people."""
        words = [cell for cell in first if cell and number_in(cell) is None]
        recurs = any(cell in row for row in self.sample for cell in words)
        if len(first) == self.table.width - 1 > 1 and len(words) == len(first):
            return None if recurs else ["", *first]  # R leaves out the name of its index column
        if len(first) != self.table.width:
            return None
        asked = {name.casefold() for name in self._names_given()}
        if asked & {cell.casefold() for cell in first} or (first[0] == "" and len(first) > 2):
            return first
        if names_both_ends(first):
            return first
        if recurs or not self.sample:
            return None
        if has_both_roles([cell for cell in first if len(cell) > 1 or cell.casefold() in "ij"]):
            return first
        above_numbers = any(cell in words and self._all_numbers(i) for i, cell in enumerate(first))
        names_an_end = any(role(cell) in ("source", "target") for cell in first if len(cell) > 1)
        is_series = len(self._series(first)) > 1
        all_words = len(words) == sum(map(bool, first))
        return first if all_words and (above_numbers or names_an_end or is_series) else None

    def _header_in_comment(self) -> list[str] | None:
        cells = self.table.heading_in_comment()
        asked = {name.casefold() for name in self._names_given()}
        named = asked & {cell.casefold() for cell in cells}
        return cells if named or has_both_roles(cells) else None

    def _names_given(self) -> list[str]:
        given = [self.options.source, *self._targets_given(), self.options.weight]
        return [name for name in given if name and not name.isdigit()]

    def _targets_given(self) -> list[str]:
        target = self.options.target
        return [target] if isinstance(target, str) else list(target or ())

    def _ends(self) -> tuple[int, tuple[int, ...]]:
        source = self._find(self.options.source)
        targets = tuple(dict.fromkeys(self._column(name) for name in self._targets_given()))
        unchosen = source is None and not targets
        if not targets:
            self._refuse_a_survey(source)
        if unchosen and not self.header and self._has_index():
            self.roles[0] = "other"

        taken = [source, *targets, self._named_weight()]
        if source is None:
            source = self._having("source", taken)
        if not targets and (target := self._having("target", [*taken, source])) is not None:
            targets = (target,)
        wanted = (source is None) + (not targets)
        free = self._free([source, *targets, self._named_weight()], at_least=wanted)
        if unchosen and wanted:
            self._refuse_doubtful_ends(free, known=[i for i in (source, *targets) if i is not None])

        if len(free) < wanted or source in targets:
            ways: dict[str, dict[str, object]] = {"for the first two": {"source": 1, "target": 2}}
            raise self.reading.ask(self.line, "two different columns must hold the people", ways)
        source = free.pop(0) if source is None else source
        return source, targets or (free[0],)

    def _refuse_a_survey(self, source: int | None) -> None:
        """Columns such as friend1, friend2 and friend3 all hold targets."""
        series = [i for i in self._series(self.header or []) if i != source]
        others = [i for i, name in enumerate(self.header or []) if name and i not in series]
        if len(series) < 2 or not others or has_both_roles(self.header or []):
            return
        if source is None:
            source = max(others, key=lambda i: len(self._people(i) & self._people(series[0])))
        if self._people(source) & set().union(*map(self._people, series)):
            raise self._ask_targets(source, series)

    def _refuse_doubtful_ends(self, free: list[int], known: list[int]) -> None:
        header = [name.casefold() for name in self.header or self.sample[0] if self.header or self.sample]
        if header[:2] == ["id", "label"] and not known:
            raise self.reading.error(self.line, "this is Gephi's table of nodes; give its table of edges")
        if len(free) == 3 and self._looks_like_a_log(free):
            raise self._ask_ends("these columns look like time, person, person", free[1], free[2])
        if len(free) > 3:
            pairs = [(a, b) for a, b in pairwise(free) if self._share_people(a, b)]
            problem = f"it has {self.table.width} columns, so say which two hold the people"
            raise self._ask_ends(problem, *(pairs[0] if pairs else free[:2]))
        ends = [*known, *free][:2]
        for third in [*known, *free][2:]:
            if not self._some_numbers(third) and self._holds_people(third, ends):
                raise self._ask_targets(ends[0], [ends[1], third])

    def _ask_ends(self, problem: str, source: int, target: int) -> Exception:
        meaning = f"for columns {source + 1} and {target + 1}, with each line as one contact"
        return self.reading.ask(self.line, problem, {meaning: {"source": source + 1, "target": target + 1}})

    def _ask_targets(self, source: int, targets: list[int]) -> Exception:
        every = {"source": source + 1, "target": [i + 1 for i in targets], "directed": True}
        first: dict[str, object] = {"source": source + 1, "target": targets[0] + 1}
        ways: dict[str, dict[str, object]] = {
            "for a tie from each person to everyone they name": every,
            f"for column {targets[0] + 1} alone": first,
        }
        return self.reading.ask(self.line, "several columns could hold the targets", ways)

    def _named_weight(self) -> int | None:
        if self.table.has_own_weights:
            return self.table.width - 1
        if self.options.weight is not None:
            return self._find(self.options.weight)
        exact = [i for i, name in enumerate(self.header or []) if name.casefold() == "weight"]
        return exact[0] if exact else self._having("weight", [])

    def _weight(self, taken: list[int]) -> int | None:
        """With `weighted: false` it still says which lines are no tie."""
        named = self._named_weight()
        if named in taken and self.options.weight is not None:
            raise self.reading.error(self.line, "one column cannot hold both people and weights")
        if named is not None and named not in taken:
            return named
        if self.options.source is not None or self.options.target is not None:
            return None
        numeric = [i for i in self._free([*taken]) if not self.header or self._some_numbers(i)]
        if len(numeric) == 1 and not self._looks_like_times(numeric[0]):
            return numeric[0]
        if not numeric or not self.options.weighted:
            return None
        ends: dict[str, object] = {"source": taken[0] + 1, "target": taken[1] + 1}
        ways = {"to count each line as one contact": ends}
        ways |= {f"to weigh by column {i + 1}": {"weight": i + 1} for i in numeric[:4]}
        if len(numeric) > 1:
            raise self.reading.ask(self.line, "several columns could be the weight", ways)
        raise self.reading.ask(self.line, f"column {numeric[0] + 1} looks like times, not weights", ways)

    def _direction(self) -> int | None:
        for i, name in enumerate(self.header or []):
            if name.casefold() == "type" and {cell.casefold() for cell in self._people(i)} <= set(DIRECTIONS):
                return i
        return None

    def _layer(self, taken: list[int | None]) -> int | None:
        names = [name.casefold() if i not in taken else "" for i, name in enumerate(self.header or [])]
        column = next((names.index(name) for name in _LAYERS if name in names), None)
        if column is None:
            self.reading.refuse_options(["layer"], f"a table with no column {' or '.join(_LAYERS)}")
        return column

    def _note(self, columns: Columns) -> None:
        names = self.header or [f"column {i + 1}" for i in range(self.table.width)]
        ends = [columns.source, *columns.targets]
        used = [i for i in (*ends, columns.weight, columns.direction) if i is not None]
        if self.header:
            self.reading.notes.append("columns " + ", ".join(names[i] for i in used))
        if self.options.layer is not None and columns.layer is not None:
            used.append(columns.layer)
        unused = [i for i in range(len(names)) if i not in used and names[i] and self._people(i)]
        numeric = [i for i in unused if self.roles[i] != "other" and self._all_numbers(i)]
        weights = [i for i in numeric if columns.weight is None and not self._looks_like_times(i)]
        self.reading.note_unused([names[i] for i in unused], [names[i] for i in weights])
        more_people = [i for i in unused if not self._some_numbers(i) and self._holds_people(i, ends)]
        if more_people and self.options.target is None:
            self.reading.warn(f"{names[more_people[0]][:40]!r} holds people too (target takes a list)")

    def _find(self, name: str | None) -> int | None:
        return None if name is None else self._column(name)

    def _column(self, name: str) -> int:
        index = find(name, self.header or [""] * self.table.width)
        if index is not None:
            return index
        advice = f"they are numbered 1 to {self.table.width}"
        if self.header and not name.isdigit():
            advice = suggest(name, self.header[:20])
        raise self.reading.error(self.line, f"there is no column {name[:40]!r}; {advice}")

    def _having(self, wanted: str, taken: list[int | None]) -> int | None:
        return next((i for i, each in enumerate(self.roles) if each == wanted and i not in taken), None)

    def _free(self, taken: list[int | None], at_least: int = 0) -> list[int]:
        """Filled columns without a use. Times, ids and the like count only if nothing else is left."""
        free = [i for i in range(self.table.width) if i not in taken and (self._people(i) or not self.sample)]
        likely = [i for i in free if self.roles[i] != "other"]
        return likely if len(likely) >= at_least else free

    def _people(self, column: int) -> set[str]:
        return {row[column] for row in self.sample} - {""}

    def _all_numbers(self, column: int) -> bool:
        return bool(self.sample) and all(number_in(row[column] or "0") is not None for row in self.sample)

    def _some_numbers(self, column: int) -> bool:
        return any(number_in(row[column]) is not None for row in self.sample)

    def _holds_people(self, column: int, ends: list[int]) -> bool:
        people = self._people(column)
        return 2 * len(people & (self._people(ends[0]) | self._people(ends[1]))) > len(people)

    def _share_people(self, one: int, other: int) -> bool:
        """As the two ends of ties do: the same people, who hardly ever meet themselves."""
        alike = sum(row[one] == row[other] for row in self.sample)
        return alike <= 0.02 * len(self.sample) and bool(self._people(one) & self._people(other))

    def _series(self, names: list[str]) -> list[int]:
        """The columns whose names differ from that of the first numbered one only in their number."""
        stems = [found[1] if (found := re.fullmatch(r"(\D{3,})\d+", name)) else None for name in names]
        first = next(filter(None, stems), None)
        return [i for i, stem in enumerate(stems) if first and stem == first]

    def _has_index(self) -> bool:
        firsts = [row[0] for row in self.sample]
        counts = any(firsts == [str(i + start) for i in range(len(firsts))] for start in (0, 1))
        people_in_third = self.table.width == 3 and not self._some_numbers(2)
        return counts and (self.table.width == 4 or people_in_third)

    def _looks_like_times(self, column: int) -> bool:
        values = [number_in(cell) for cell in self._people(column)]
        return bool(values) and all(value is not None and value >= _LEAST_TIME for value in values)

    def _looks_like_a_log(self, columns: list[int]) -> bool:
        """The last two columns share people, and the first has none of them."""
        times, firsts, seconds = map(self._people, columns)
        if not times or not all(re.fullmatch(r"\d[\d.,:/T Z+-]*", time) for time in times):
            return False
        if not self._some_numbers(columns[2]) and not self._all_numbers(columns[1]):
            return True
        apart = len(times & (firsts | seconds)) <= 0.3 * len(times)
        return apart and self._share_people(columns[1], columns[2])
