"""Reads CSV under lines of `# key: JSON`, as written here or as a spreadsheet has saved it again."""

import csv
import io
import json
import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, BinaryIO

import pyarrow as pa
import pyarrow.csv

from ..errors import InputError
from . import text
from .arrays import TYPES
from .provenance import CONTINUED, KEYS, check

_CHUNK = 2**23
_MOST_NOTES = 100  # lines above the header
_NOTE = re.compile(rb'(?m)^"?#.*\n?')
_COMMENT = re.compile(r'"*# (\w+): ')
_RESAVED = "a spreadsheet has saved it again and changed"


class Reader:
    def __init__(self, path: Path) -> None:
        self.path, self.resaved = path, False
        self.stream_of = _opener(path)
        lines: list[str] = []
        with self.stream_of() as file:
            notes = 0
            while raw := file.readline(2**28):
                line = raw.decode(errors="replace").lstrip("\ufeff").rstrip("\r\n")
                key = _COMMENT.match(line)
                if lines and line.startswith(CONTINUED):
                    lines[-1] += line.removeprefix(CONTINUED)
                elif key and key[1] in KEYS:
                    lines.append(line)
                    self.resaved |= raw.endswith(b"\r\n")
                elif (lines and not line.lstrip('"').startswith("#") and line.strip(",;")) or (
                    not lines and (notes := notes + 1) > _MOST_NOTES
                ):
                    break
            else:
                line = ""
            self.start = file.tell()
        if not lines:
            raise InputError(
                f"{path}: it has no provenance header (`# format: 1` …); gossip did not write it, "
                "or a spreadsheet or script dropped them or saved it in another form than UTF-8 CSV"
            )
        self.delimiter = max(",;\t", key=line.count)
        # A spreadsheet that expects semicolons takes each line for one cell, and may quote it whole.
        self.quoted_whole = line.startswith('"') and line.count('"') == 2 and line.rstrip(";").endswith('"')
        self.names = next(
            csv.reader([line.strip('";') if self.quoted_whole else line], delimiter=self.delimiter), []
        )
        header: dict[str, Any] = {}
        for entry in lines:
            header.update(self._entry(entry, cut_short=not line and entry is lines[-1]))
            if isinstance(header.get("format"), int) and header["format"] > 1:
                break  # its other lines may follow other rules
        self.escapes = header.pop("escapes", None) == text.SCHEME  # no part of the provenance
        self.header = check(header, path)
        if not raw.endswith(b"\n"):
            raise InputError(f"{path}: it is truncated: it ends before the first row")

    def _entry(self, line: str, cut_short: bool) -> dict[str, Any]:
        for reading in self._readings(line):
            try:
                key, value = reading.removeprefix("# ").split(": ", 1)
                return {key: json.loads(value)} if reading.startswith("#") else json.loads("")
            except (ValueError, RecursionError):
                self.resaved = True
        if cut_short:
            raise InputError(f"{self.path}: it is truncated: it ends inside its header")
        raise InputError(
            f"{self.path}: its header line {line[:24]!r}… is damaged, as happens when a spreadsheet saves it "
            "again; use the original file, or run its config again"
        )

    def _readings(self, line: str) -> Iterator[str]:
        yield line
        if len(line) < csv.field_size_limit():
            for delimiter in dict.fromkeys([self.delimiter, ";"]):
                first, *rest = next(csv.reader([line], delimiter=delimiter))
                yield ",".join([first, *rest]).rstrip(",")
                # LibreOffice takes the JSON's quotes around a cell for the CSV's own, and drops them.
                yield ",".join([first, *(c if c[0] in ' "' else f'"{c}"' for c in rest if c)])

    def count_rows(self) -> int:
        return sum(chunk.count(b"\n") for chunk in self._chunks())

    def batches(self) -> Iterator[pa.Table]:
        types = {name: TYPES[kind] for name, kind in self.header["columns"].items()}
        point = ""
        for chunk in self._chunks():
            if self.quoted_whole:
                chunk = chunk.replace(b'"', b"")
            point = point or ("," if self.delimiter != "," and re.search(rb"\d,\d", chunk) else ".")
            try:
                table = pyarrow.csv.read_csv(
                    pa.py_buffer(chunk),
                    pyarrow.csv.ReadOptions(column_names=self.names),
                    pyarrow.csv.ParseOptions(delimiter=self.delimiter),
                    pyarrow.csv.ConvertOptions(
                        column_types=types, null_values=[""], strings_can_be_null=True, decimal_point=point
                    ),
                )
            except pa.ArrowInvalid as error:
                cause = f"{_RESAVED} its cells" if self.resaved else "it is truncated or damaged"
                raise InputError(f"{self.path}: {cause} ({str(error)[:160]})") from None
            yield text.restored(table) if self.escapes else table

    def _chunks(self) -> Iterator[bytes]:
        with self.stream_of() as file:
            file.seek(self.start)
            while chunk := file.read(_CHUNK) + file.readline():
                if b"#" in chunk and not (chunk := _NOTE.sub(b"", chunk)):
                    continue
                if not chunk.endswith(b"\n") and not self.resaved:
                    raise InputError(f"{self.path}: it is truncated: its last row is cut short")
                if rows := re.sub(rb"[\r\n][,;\t\r\n]*\Z", b"", chunk[-4096:]):
                    yield chunk[:-4096] + rows + b"\n"


def _opener(path: Path) -> Callable[[], BinaryIO]:
    """A function that opens the file. CR line ends, from old Mac spreadsheets, are converted in memory."""
    with path.open("rb") as file:
        start = file.read(4096)
    if re.search(rb"\r[^\n]", start):
        converted = re.sub(rb"\r+\n?", b"\r\n", path.read_bytes())
        return lambda: io.BytesIO(converted)
    return lambda: path.open("rb")
