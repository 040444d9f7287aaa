"""CSV under lines of `# key: JSON`, as written here or as a spreadsheet has saved it again."""

import csv
import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO

import pyarrow as pa
import pyarrow.csv

from ..errors import InputError
from .arrays import TYPES
from .provenance import Header, check, to_json

_CHUNK = 2**23
_COUNT_WIDTH = 20
_COMMENT = re.compile(r'"*# (\w+): ')
_RESAVED = "a spreadsheet has saved it again and changed"


class Writer:
    def __init__(self, file: BinaryIO, header: Header, can_seek: bool) -> None:
        self.file, self.count_at = file, None
        for key, value in header.items():
            file.write(f"# {key}: ".encode())
            if key == "rows" and value is None and can_seek:  # filled in at the end
                self.count_at = file.tell()
                file.write(b" " * _COUNT_WIDTH + b"\n")
            else:
                file.write(to_json(value).encode() + b"\n")
        file.write(",".join(header["columns"]).encode() + b"\n")

    @staticmethod
    def prepare(batch: pa.RecordBatch) -> pa.Buffer:
        """The part of writing that any thread can do."""
        columns = [
            pa.DictionaryArray.from_arrays(c.indices, c.dictionary.cast(pa.string()), safe=False)
            if pa.types.is_dictionary(c.type)
            else c
            for c in batch.columns
        ]
        text = pa.BufferOutputStream()
        options = pyarrow.csv.WriteOptions(include_header=False, batch_size=2048, quoting_style="none")
        pyarrow.csv.write_csv(pa.RecordBatch.from_arrays(columns, batch.schema.names), text, options)
        return text.getvalue()

    def write(self, prepared: pa.Buffer) -> None:
        self.file.write(prepared)

    def finish(self, rows: int) -> None:
        if self.count_at is not None:
            self.file.seek(self.count_at)
            self.file.write(str(rows).encode())

    def abandon(self) -> None:
        """Nothing is held back."""


class Reader:
    def __init__(self, path: Path) -> None:
        self.path, self.resaved = path, False
        lines = []
        with path.open("rb") as file:
            while True:
                raw = file.readline(2**26)
                line = raw.decode(errors="replace").lstrip("\ufeff").rstrip("\r\n")
                if not _COMMENT.match(line):
                    break
                lines.append(line)
                self.resaved |= raw.endswith(b"\r\n")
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
        for text in lines:
            header.update(self._entry(text, cut_short=not line and text is lines[-1]))
            if isinstance(header.get("format"), int) and header["format"] > 1:
                break  # its other lines may follow other rules
        self.header = check(header, path)
        if not raw.endswith(b"\n"):
            raise InputError(f"{path}: it is truncated: it ends before the first row")

    def _entry(self, line: str, cut_short: bool) -> dict[str, Any]:
        for text in self._readings(line):
            try:
                key, value = text.removeprefix("# ").split(": ", 1)
                return {key: json.loads(value)} if text.startswith("#") else json.loads("")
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
                yield pyarrow.csv.read_csv(
                    pa.py_buffer(chunk),
                    pyarrow.csv.ReadOptions(column_names=self.names),
                    pyarrow.csv.ParseOptions(delimiter=self.delimiter),
                    pyarrow.csv.ConvertOptions(column_types=types, null_values=[""], decimal_point=point),
                )
            except pa.ArrowInvalid as error:
                cause = f"{_RESAVED} its cells" if self.resaved else "it is truncated or damaged"
                raise InputError(f"{self.path}: {cause} ({str(error)[:160]})") from None

    def _chunks(self) -> Iterator[bytes]:
        with self.path.open("rb") as file:
            file.seek(self.start)
            while chunk := file.read(_CHUNK) + file.readline():
                if not chunk.endswith(b"\n") and not self.resaved:
                    raise InputError(f"{self.path}: it is truncated: its last row is cut short")
                if rows := re.sub(rb"[\r\n][,;\t\r\n]*\Z", b"", chunk[-4096:]):
                    yield chunk[:-4096] + rows + b"\n"
