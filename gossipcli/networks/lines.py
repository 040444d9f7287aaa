"""A file of someone's network as text, and that text as rows of cells that know their line."""

import csv
import gzip
import re
import unicodedata
import zlib
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from ..encoding import decode
from ..errors import InputError
from .ties import checked_weight

MOST_BYTES = 100_000_000
MOST_LINES = 2_000_000
_SAMPLE = 200
_COMMENTS = ("#", "%", "//", '"#')
_NETWORKX_DATA = re.compile(
    r"(?m)[ \t,;]\{(?:[^\n]{0,200}?'weight': (?:np\.\w+\()?([^,})\n]+))?[^\n{]{0,400}\}$"
)
Row = tuple[int, list[str]]


def read_text(path: Path, name: str) -> str:
    """`name` is how messages call the file."""
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"{name}: this is a folder or device, not a file")
        with path.open("rb") as file:
            zipped = file.peek(2)[:2] == b"\x1f\x8b"
            raw = (gzip.GzipFile(fileobj=file) if zipped else file).read(MOST_BYTES + 1)
    except (OSError, EOFError, ValueError, zlib.error) as error:
        raise InputError(f"{name}: cannot read it: {getattr(error, 'strerror', None) or error}") from None
    if len(raw) > MOST_BYTES:
        raise InputError(
            f"{name}: it is past the limit of {MOST_BYTES // 10**6} MB{' when unzipped' * zipped}"
        )
    if raw.startswith((b"PK\x03\x04", b"\xd0\xcf")):
        raise InputError(f"{name}:1: this is a spreadsheet's own format, or a zip; save the ties as CSV")
    if max(raw.count(b"\n"), raw.count(b"\r")) > MOST_LINES:
        raise InputError(f"{name}:{MOST_LINES + 1}: it is past the limit of {MOST_LINES:,} lines")
    text = decode(raw, lambda line: f"{name}:{line}").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    if odd := re.search("[\x00-\x08\x0b-\x1f\x7f]", text):
        line = text.count("\n", 0, odd.start()) + 1
        raise InputError(f"{name}:{line}: character U+{ord(odd[0]):04X} is not text; save the ties as CSV")
    return unicodedata.normalize("NFC", text)  # é may be one character or two, even within a file


class Table:
    """Without blank lines, comments and a title."""

    def __init__(self, text: str, name: str) -> None:
        self.name = name
        if "{" in text[:2000]:  # as networkx's write_edgelist leaves it
            text = _NETWORKX_DATA.sub(lambda data: data[0][0] + (data[1] or "1"), text)
        self.lines = text.split("\n")
        self.numbers = [
            number
            for number, line in enumerate(self.lines, 1)
            if line.strip(' \t,;"')
            and not line.lstrip().startswith(_COMMENTS)
            and not line.startswith("sep=")
        ]
        if not self.numbers:
            raise InputError(f"{name}:1: it is empty; it needs a line for each tie, such as Ann,Bo")
        if max(map(len, self.lines)) > 1_000_000:
            number = next(number for number, line in enumerate(self.lines, 1) if len(line) > 1_000_000)
            raise self.error(number, "this line is past the limit of 1 MB")
        sample = [self.lines[number - 1] for number in self.numbers[: _SAMPLE if len(text) < 1e7 else 20]]
        bare = [re.sub(r'"[^"]*"', "", line) for line in sample[-max(len(sample) - 1, 1) :]]
        self.delimiter = next(
            (mark for mark in "\t;,|" if 2 * sum(mark in line for line in bare) >= len(bare)), " "
        )
        self.trailing = (
            all(line.rstrip().endswith(self.delimiter) for line in sample) and self.delimiter != " "
        )
        self.marks: set[str] = set()  # decimal marks, of the weights so far
        widths = [len(self.cells(number)) for number in self.numbers[: len(sample)]]
        self.width = Counter(widths[1:] or widths).most_common(1)[0][0]
        self.title = self._drop_title()

    def error(self, number: int, message: str) -> InputError:
        return InputError(f"{self.name}:{number}: {message}")

    def cells(self, number: int) -> list[str]:
        line = self.lines[number - 1]
        if self.trailing:
            line = line.rstrip().removesuffix(self.delimiter)
        if '"' not in line:
            return (
                line.split()
                if self.delimiter == " "
                else [cell.strip() for cell in line.split(self.delimiter)]
            )
        try:
            line = line.replace("\t", " ").strip() if self.delimiter == " " else line
            return [
                cell.strip()
                for cell in next(csv.reader([line], delimiter=self.delimiter, skipinitialspace=True))
            ]
        except csv.Error as error:
            raise self.error(number, f"this line cannot be read ({error})") from None

    def rows(self, first: int = 0, most: int | None = None) -> Iterator[Row]:
        return ((number, self.cells(number)) for number in self.numbers[first:][:most])

    def number(self, cell: str) -> float | None:
        """A decimal comma is no delimiter here, so it is a point."""
        try:
            return float(cell.replace(",", ".").replace("−", "-")) if "_" not in cell else None
        except ValueError:
            return None

    def weight(self, cell: str, number: int) -> float:
        """A mark between thousands would be taken for a decimal one, so any doubt is refused."""
        self.marks.update(mark for mark in ".," if mark in cell)
        value = checked_weight(self.number(cell), cell, f"{self.name}:{number}")
        if len(self.marks) > 1 or (self.delimiter == "," and re.fullmatch(r"[1-9]\d{0,2},\d{3}", cell)):
            raise self.error(
                number,
                f"in the weight {cell!r} the mark could be a decimal one or lie between thousands; "
                "write all weights like 1200.5",
            )
        return value

    def _drop_title(self) -> bool:
        """A first line is a title if it has another shape than the rest, and names none of their people."""
        cells = self.cells(self.numbers[0])
        filled = [cell for cell in cells if cell]
        rest = {
            cell for _, row in self.rows(1, _SAMPLE // 10 if self.width > 50 else _SAMPLE) for cell in row
        }
        alone = len(filled) == 1 and (len(cells) == 1 or " " in filled[0])
        # R's header has no cell above its index column.
        indexed = all(row[0].isdigit() for _, row in self.rows(1, 20)) and self.width > 2
        fits = len(cells) == self.width or (len(cells) == self.width - 1 and indexed)
        is_title = len(self.numbers) > 1 and (alone or not fits) and not rest.intersection(filled)
        if is_title and self.number(cells[0]) is not None:
            is_title = len(cells) == 1
        self.numbers = self.numbers[is_title:]
        return is_title
