"""Whom the cells of an edge list or survey name, and the names that may not be people at all."""

import re
from collections import Counter

import numpy as np

from ..missing import DEFAULTS, canonical
from ..network import counted
from ..options import Ways, listed
from ..table import Table
from ..ties import Ties, is_number, whole_number
from ..totals import is_total, may_be_total

NOBODY = -1  # in place of a person's number
_OFTEN = 4  # times named
_SEPARATORS = (";", ",", "|", "/", "\n", "&", "+", " and ", " ")
_LIKE_A_CODE = re.compile(
    r"(?i)0|-\d+|9{2,}[789]?|8{2,}|7{2,}|\W+|#\S+[!?]|no|nil|missing|unknown|absent|refused"
)


class People:
    """Maps cells to people's numbers. An id is one person, whether it is spelt 2 or 2.0."""

    def __init__(self, table: Table, ties: Ties) -> None:
        self.table, self.ties, self.reading = table, ties, ties.reading
        self.by_cell: dict[str, int] = {}
        self.by_id: dict[str, int] = {}
        self.missing: Counter[str] = Counter()  # the cells that named nobody

    def meet(self, cell: str, line: int) -> int:
        """The number for a cell that is not yet in `by_cell`."""
        if self.table.is_missing(cell):
            self.by_cell[cell] = NOBODY
            return NOBODY
        id = whole_number(cell)
        if id not in self.by_id:
            self.by_id[id] = self.ties.person(cell, line)
        self.by_cell[cell] = self.by_id[id]
        return self.by_id[id]

    def finish(self, sources: set[int], is_survey: bool) -> None:
        """Check the names after the last line. `sources` are the people who have a line of their own."""
        names = list(self.ties.people)
        if respelt := [cell for cell, i in self.by_cell.items() if i != NOBODY and cell != names[i]]:
            self.ties.people = self.by_id
            cell = next(c for c in (respelt[0], names[self.by_cell[respelt[0]]]) if whole_number(c) != c)
            self.reading.notes.append(f"ids such as {cell} and {whole_number(cell)} are one person")
        del self.missing[""]
        if self.missing:
            cells = counted(self.missing.total(), "missing cell")
            self.reading.notes.append(f"{cells} ({listed(self.reading.markers_met)}) read as nobody")

        only_named = {name: i for i, name in enumerate(names) if i not in sources}
        times = np.bincount(np.array(self.ties.targets), minlength=len(names))  # that each is named
        for name in [names[i] for i in sorted(sources) if not times[i] and may_be_total(names[i])]:
            if is_total(name):
                raise self.reading.error(None, f"{name!r} is no person; remove its line")
            self.reading.warn(f"{name!r} is read as a person; remove its line if it is a total")
        if is_survey and only_named:
            self.reading.notes.append(f"named, but with no line of their own: {listed(list(only_named))}")
        if self.reading.options.split != "":
            self._check_for_lists(names, sources, set(np.flatnonzero(times).tolist()))
        if self.reading.options.missing != ():
            self._check_for_codes(only_named, times, sources, is_survey)

    def _lists_among(self, candidates: list[str], others: list[str]) -> dict[str, str]:
        """The names such as "Bo, Cy" that hold other people's, each with its separator.

        A mark is no separator if the names in the other column have it too, as "Roe, Ann" does.
        """
        written = "\0".join(others)
        marks = [mark for mark in _SEPARATORS if mark not in written]
        lists = {name: next((mark for mark in marks if mark in name), "") for name in candidates}
        return {
            name: mark for name, mark in lists.items() if mark and self._known(name, mark) > (mark == " ")
        }

    def _known(self, name: str, mark: str) -> int:
        """How many of the parts of this name are people."""
        return sum(whole_number(part.strip(" []'\"")) in self.by_id for part in name.split(mark))

    def _check_for_lists(self, names: list[str], sources: set[int], targets: set[int]) -> None:
        """Refuses cells that plainly hold several names, and points out those that might."""
        only_sources = [names[i] for i in sorted(sources - targets)]
        if lists := self._lists_among(only_sources, [names[i] for i in targets]):
            first = next(iter(lists))
            self.reading.warn(f"the source {first[:60]!r} is read as one person; check its column")
        lists = self._lists_among([names[i] for i in sorted(targets - sources)], [names[i] for i in sources])
        # One name with a space, such as Mary Ann, proves nothing even beside a Mary and an Ann.
        is_sure = any(
            self._known(name, mark) > 1 and (mark != " " or len(lists) > 1) for name, mark in lists.items()
        )
        if not lists:
            return

        problem = f"{next(iter(lists))[:60]!r} could be one name or several"
        separators = set(lists.values())
        if self.reading.options.split or not is_sure:
            self.reading.warn(f"{problem}, and is read as one (split takes the one separator between names)")
        elif len(separators) > 1:
            raise self.reading.error(None, f"{problem}; use one separator throughout, and give it as split")
        else:
            directed = self.reading.options.directed is not False
            ways: Ways = {"for a tie to each of them": {"split": separators.pop(), "directed": directed}}
            raise self.reading.ask(None, f"{problem} (split: '' keeps such names whole)", ways)

    def _check_for_codes(
        self, only_named: dict[str, int], times: np.ndarray, sources: set[int], is_survey: bool
    ) -> None:
        """Warn of names that may be codes for "nobody": they have no line, and are often named far more."""
        if not only_named:
            return
        usual = max(times[list(sources)].max(), np.median(times), 1)
        words = {name for name in only_named if canonical(name) in DEFAULTS}  # in quotes, or not in `missing`
        not_numbers = {name for name in self.by_id if not is_number(name)}
        if not_numbers <= only_named.keys() and 2 * len(not_numbers) < len(only_named) + len(sources):
            words |= not_numbers  # among ids
        signs = {name for name in only_named if _LIKE_A_CODE.fullmatch(canonical(name))}
        popular = {name for name, i in only_named.items() if times[i] > 2 * usual}
        if not is_survey:  # in an edge list, many people happen to be only targets
            signs &= popular
            popular = {name for name in popular if times[only_named[name]] >= _OFTEN}
        suspects = sorted(words | signs | popular, key=lambda name: (-times[only_named[name]], name))
        if not suspects:
            return
        codes = [name for name in suspects if name in words | signs] or suspects[:1]
        counts = [f"{name[:40]!r} ({counted(int(times[only_named[name]]), 'time')})" for name in suspects[:5]]
        missing = [*(self.reading.options.missing or self.reading.markers_met), *map(canonical, codes)]
        self.reading.warn(
            f"read as people, though only ever named by others: {', '.join(counts)}; "
            f"to read {listed(codes)} as nobody, give {self.reading.advice(missing=missing)}"
        )
