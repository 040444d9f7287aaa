"""Delimited text as rows of cells that know their line, without blank lines, comments and a title."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from .formats.roles import is_heading
from .missing import DEFAULTS, canonical, markers
from .network import counted
from .options import Reading
from .ties import number_in

_SAMPLE = 200  # lines
_LONGEST_LINE = 1_000_000
_MOST_LINES_IN_A_ROW = 50  # so that a stray quote cannot swallow the file
_COMMENTS = ("#", "%", "//", "```")
_REMARK = re.compile(r'[ \t]#(?:[ \t][^"]*)?$')  # at the end of a line
_THOUSANDS = re.compile(r"[1-9]\d{0,2},\d{3}")
_BARE_NA = re.compile(r'"(?:[^"]|"")*"|(?<![^\s,;|])(NA)(?![^\s,;|])')
_NETWORKX_DATA = re.compile(r"(?m)[ \t,;]\{((?:'[^\n]{0,2000})?)\}$")
_NETWORKX_KEY = re.compile(r"'([^']{1,100})': (?:np\.\w+\()?('[^']*'|[^,)]+)")


# R quotes every word, so there only a bare NA is missing. No other cell ends in a space.
_BARE = "NA "


class Row(NamedTuple):
    line: int
    cells: list[str]


_new_row = tuple.__new__  # Row's own constructor would be a fifth of the time of reading


class Table:
    """A delimited text. `sample` has its first rows, and `rows` goes through them all in one pass."""

    def __init__(self, text: str, reading: Reading, delimiter: str | None = None) -> None:
        self.reading = reading
        self.has_own_weights = "{" in text[:2000] and bool(_NETWORKX_DATA.search(text))
        if self.has_own_weights:
            text = _without_networkx_data(text, reading)
        self.lines = text.split("\n")
        self._check_lengths()
        self.delimiter = delimiter or self._guess_delimiter()
        self.trailing = self._ends_in_delimiters()
        self.quotes_words = self._quotes_words()
        self.markers = markers(reading)
        if self.quotes_words and reading.options.missing is None:
            self.markers = self.markers - {"NA"} | {_BARE}
        self.marked_names = self._marked_names(text)
        self.has_remarks = False
        self.comments: list[Row] = []  # that have the shape of a row
        self.remarks = 0
        self.marks: set[str] = set()  # decimal marks, of the weights so far

        self.first_line, self.is_plain, self.runs_on = 1, False, False
        self.sample = list(islice(self.rows(), _SAMPLE if len(text) < 1e7 else 20))
        if not self.sample:
            raise reading.error(1, "it is empty; it needs a line for each tie, such as Ann,Bo")
        self._look_for_remarks(text)
        widths = [len(row.cells) for row in self.sample]
        self.width = Counter(widths[1:] or widths).most_common(1)[0][0]
        self._drop_titles()
        start = sum(len(line) + 1 for line in self.lines[: self.sample[0].line - 1])
        self.is_plain = all(text.find(mark, start) < 0 for mark in ('"', "sep=", *_COMMENTS))

    def rows(self, skip: int = 0) -> Iterator[Row]:
        rows = islice(self._plain_rows() if self.is_plain else self._rows(), skip, None)
        return map(self._joined, rows) if self.runs_on else rows

    def is_missing(self, cell: str) -> bool:
        return cell in self.markers or canonical(cell) in self.markers

    def names_in(self, cell: str) -> list[str]:
        """The names that the option `split` separates. pandas writes a list of them as ['Bo', 'Cy']."""
        separator = self.reading.options.split
        if not separator or self.is_missing(cell):
            return [cell]
        if cell.startswith("[") and cell.endswith("]"):
            return [name.strip().strip("'\"") for name in cell[1:-1].split(separator)]
        return [name.strip() for name in cell.split(separator)]

    def padded(self, cells: list[str]) -> list[str]:
        """Fill up a survey's short line with empty cells, unless spaces hide where the gap lies."""
        targets = len(self.reading.options.targets())
        if targets < 2 or (self.delimiter == " " and targets + 1 < self.width):
            return cells
        return cells + [""] * (self.width - len(cells))

    def _joined(self, row: Row) -> Row:
        """The row with all the names at the end of its line joined into one cell."""
        last = self.width - 1
        return Row(row.line, [*row.cells[:last], self.delimiter.join(row.cells[last:])])

    def heading_in_comment(self) -> list[str]:
        """The words of the comment just above the rows, where numpy.savetxt and SNAP put a header."""
        above = [line for line in self.lines[: self.sample[0].line - 1] if line.strip()]
        if not above or not above[-1].startswith(_COMMENTS):
            return []
        words = above[-1].lstrip("#%/ \t")
        for delimiter in (self.delimiter, "\t", ",", " "):
            cells = words.split() if delimiter == " " else [cell.strip() for cell in words.split(delimiter)]
            if len(cells) == self.width:
                return cells
        return []

    def number(self, cell: str, line: int) -> float | None:
        """The number in a cell, or None. A mark that could be decimal or between thousands is refused."""
        value = number_in(cell)
        if value is None or not self.reading.options.weighted:
            return value
        if "." in cell:
            self.marks.add(".")
        if "," in cell:
            self.marks.add(",")
        if len(self.marks) > 1 or (self.delimiter == "," and _THOUSANDS.fullmatch(cell)):
            raise self.reading.error(
                line,
                f"in the weight {cell!r} the mark could be a decimal one or lie between thousands; "
                "write all weights like 1200.5",
            )
        return value

    def note_comments(self) -> None:
        """Report the comments that might have been meant as data. Call it after a whole pass."""
        if self.remarks:
            self.reading.notes.append(f"{counted(self.remarks, 'remark')} after # left out")
        like_rows = [row for row in self.comments if len(row.cells) == self.width]
        if like_rows := [row for row in like_rows if row.line > self.sample[0].line]:
            line, cells = like_rows[0]
            self.reading.warn(
                f"{counted(len(like_rows), 'line')} like line {line} read as comments, "
                f"so if {cells[0][:40]!r} is a name, put it in quotes"
            )

    def _plain_rows(self) -> Iterator[Row]:
        """The same as `_rows` where there is nothing to look out for, as in most long files."""
        start = self.sample[0].line
        for number, line in enumerate(islice(self.lines, start - 1, None), start):
            if line.strip(" \t,;"):
                yield _new_row(Row, (number, self._split(line)))

    def _rows(self) -> Iterator[Row]:
        self.comments, self.remarks = [], 0
        lines = enumerate(islice(self.lines, self.first_line - 1, None), self.first_line)
        for number, line in lines:
            start = line.lstrip()
            if not line.strip(' \t,;"') or line.startswith("sep="):
                continue
            if start.startswith(_COMMENTS) and not self._is_marked_name(start, number):
                continue
            if self.has_remarks and "#" in line:
                line, found = _REMARK.subn("", line)
                self.remarks += found
            if '"' not in line and not self.quotes_words:
                yield Row(number, self._split(line))
                continue
            cells = self._unquote(line, number, lines)
            if not (start.startswith('"#') and _is_quoted_comment(cells)):
                yield Row(number, cells)

    def _split(self, line: str) -> list[str]:
        if self.delimiter == " ":
            return line.split()
        if self.trailing:
            line = line.rstrip().removesuffix(self.delimiter)
        return [cell.strip() for cell in line.split(self.delimiter)]

    def _unquote(self, line: str, number: int, following: Iterator[tuple[int, str]]) -> list[str]:
        """The cells of a line with quotes. A quoted cell may run on into the following lines."""
        if self.delimiter == " ":
            line = line.replace("\t", " ").strip()
        elif self.trailing:
            line = line.rstrip().removesuffix(self.delimiter)
        if _BARE in self.markers and "NA" in line:
            line = _BARE_NA.sub(lambda found: "\x01" if found[1] else found[0], line)

        def pieces() -> Iterator[str]:
            yield line + "\n"
            for _, more in islice(following, _MOST_LINES_IN_A_ROW):
                yield more + "\n"
            raise csv.Error("a quote is never closed")

        try:
            cells = next(csv.reader(pieces(), delimiter=self.delimiter, skipinitialspace=True))
        except csv.Error as error:
            raise self.reading.error(number, f"this line cannot be read ({error})") from None
        return [_BARE if cell == "\x01" else cell.strip() for cell in cells]

    def _is_marked_name(self, line: str, number: int) -> bool:
        """Whether a line like a comment is a row: it begins with #N/A, or a name like #7 that others name."""
        if line[1:2] in ("", " ", "\t", "#", "%") or len(line) > 1000:
            return False
        cells = self._split(line)
        if cells[0] in self.marked_names or cells[0] in DEFAULTS:
            return True
        self.comments.append(Row(number, cells))
        return False

    def _marked_names(self, text: str) -> set[str]:
        if "#" not in text and "%" not in text:
            return set()
        between = r" \t" if self.delimiter == " " else re.escape(self.delimiter)
        found = re.findall(f'[{between}] ?"?([#%][^{between}"\n]{{1,200}})', text)
        return {name.strip() for name in found}

    def _first_lines(self) -> list[str]:
        filled = (line for line in self.lines if line.strip(' \t,;"') and not line.startswith("sep="))
        plain = (line for line in filled if not line.lstrip().startswith((*_COMMENTS, '"# ')))
        return list(islice(plain, _SAMPLE if len(self.lines[0]) < 10_000 else 20))

    def _check_lengths(self) -> None:
        if max(map(len, self.lines)) > _LONGEST_LINE:
            number = next(n for n, line in enumerate(self.lines, 1) if len(line) > _LONGEST_LINE)
            raise self.reading.error(number, "this line is past the limit of 1 MB")

    def _guess_delimiter(self) -> str:
        """Guess the delimiter from the lines after the first, which may be a title."""
        lines = self._first_lines()
        unquoted = re.sub(r'"[^"]*"', "", "\n".join(lines[1:] or lines))
        bare = list(map(_without_remark, unquoted.split("\n")))
        marks = [mark for mark in "\t;,|" if 2 * sum(mark in line for line in bare) >= len(bare)] + [" "]
        # A cell may list names with another mark between them. The header or `split` tells them apart.
        top = re.sub(r'"[^"]*"', "", lines[0]) if lines else ""
        if marks[0] not in top:
            for mark in marks[1:]:
                is_even = len({line.count(mark) for line in (top, *bare)}) == 1 and mark in top
                is_uneven = len({line.count(marks[0]) for line in bare}) > 1 and mark != " "
                is_split = marks[0] == (self.reading.options.split or "").strip()
                if is_even and (is_uneven or is_split or is_heading(lines[0].split(mark))):
                    return mark
        return marks[0]

    def _ends_in_delimiters(self) -> bool:
        return all(line.rstrip().endswith(self.delimiter) for line in self._first_lines())

    def _quotes_words(self) -> bool:
        """Whether every word is quoted, as R does it, so that only numbers and NA stand bare."""
        text = "\n".join(self._first_lines())
        outside = re.split(r"[\s,;|]+", re.sub(r'"[^"]*"', " ", text))
        words = {word for word in outside if word and number_in(word) is None}
        return '"' in text and words <= {"NA", "TRUE", "FALSE"}

    def _look_for_remarks(self, text: str) -> None:
        """Take " # " to open a remark, unless that would cut a row short, as when names contain it."""
        if " #" not in text and "\t#" not in text:
            return
        lines = [line for line in self.lines if "#" in line and not line.lstrip().startswith(_COMMENTS)]
        kept = [_REMARK.sub("", line) for line in lines if '"' not in line]
        if self.delimiter == " " or all(self.delimiter in line for line in kept):
            self.has_remarks = True
            self.sample = list(islice(self.rows(), len(self.sample)))

    def _drop_titles(self) -> None:
        """Drops what stands above the table, and lets a survey's header say how wide it is."""
        options = self.reading.options
        top = next((i for i, row in enumerate(self.sample[:6]) if is_heading(row.cells)), None)
        below = {cell for row in self.sample[(top or 0) + 1 :] for cell in row.cells if cell}
        if top and not any(below.intersection(row.cells) for row in self.sample[: top + 1]):
            self.first_line, self.sample = self.sample[top].line, self.sample[top:]
            self.reading.notes.append("the first line is a title" if top == 1 else f"{top} lines are titles")

        first = self.sample[0].cells
        is_header = is_heading(first) or any(
            name in first for name in options.targets() if not name.isdigit()
        )
        widths = {len(row.cells) for row in self.sample}
        is_ragged = len(widths) > 1 and not (
            is_header and widths == {len(first), len(first) + 1} and self.quotes_words
        )
        if is_ragged and options.split and self.delimiter == (options.split.strip(" ") or " "):
            self.width, self.runs_on = len(first) if is_header else 2, True
            self.sample = list(map(self._joined, self.sample))
        elif is_header and len(options.targets()) > 1:
            self.width = max(self.width, len(first))
        else:
            self._drop_title()

    def _drop_title(self) -> None:
        """A first line is a title if it has another shape than the rest, and names none of their people."""
        (_, cells), *others = self.sample
        filled = [cell for cell in cells if cell]
        if not others or any(set(filled) & set(row.cells) for row in others):
            return
        alone = len(filled) == 1 and (len(cells) == 1 or " " in filled[0])
        # R's header has no cell above its index column.
        indexed = self.width > 2 and all(row.cells[0].isdigit() for row in others[:20])
        fits = len(cells) == self.width or (len(cells) == self.width - 1 and indexed)
        is_number = number_in(cells[0]) is not None
        if len(cells) == 1 if is_number else alone or not fits:
            self.first_line, self.sample = others[0].line, others
            self.reading.notes.append("the first line is a title")


def _without_remark(line: str) -> str:
    """The line without its closing remark, unless that would leave only a single word."""
    rest = _REMARK.sub("", line)
    return rest if re.search(r"[\s,;|]", rest.strip()) else line


def _is_quoted_comment(cells: list[str]) -> bool:
    """A spreadsheet quotes a comment that has a comma in it, and may pad it with empty cells."""
    return not any(cells[1:]) and " " in cells[0]


def _without_networkx_data(text: str, reading: Reading) -> str:
    """networkx's write_edgelist ends each line with a dict. One of its entries becomes the third cell."""
    wanted = (reading.options.weight or "weight").casefold()
    keys: dict[str, None] = {}

    def weight(found: re.Match[str]) -> str:
        data = dict(_NETWORKX_KEY.findall(found[1]))
        keys.update(dict.fromkeys(data))
        value = next((value for key, value in data.items() if key.casefold() == wanted), "1")
        return found[0][0] + value.strip("'").replace(" ", "_")

    text = _NETWORKX_DATA.sub(weight, text)
    unused = [key for key in keys if key.casefold() != wanted]
    if reading.options.weight and len(unused) == len(keys):
        raise reading.error(1, f"its ties have no {reading.options.weight!r}, but only {unused}")
    reading.note_unused(unused, could_weigh=unused if len(unused) == len(keys) else [])
    return text
