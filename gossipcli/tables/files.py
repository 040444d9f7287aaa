"""Either format, behind one way to write and one way to read."""

from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Any, BinaryIO, Protocol

import pyarrow as pa

from ..errors import InputError
from .provenance import Header

FORMATS = ("csv", "parquet")


class Writer(Protocol):
    def prepare(self, batch: pa.RecordBatch) -> Any: ...
    def write(self, prepared: Any) -> None: ...
    def finish(self, counts: dict[str, int]) -> None: ...
    def abandon(self) -> None: ...


class Reader(Protocol):
    path: Path
    header: Header
    names: list[str]
    resaved: bool  # by a spreadsheet

    def count_rows(self) -> int: ...
    def batches(self) -> Iterator[pa.Table]: ...


def _module(format: str, job: str) -> Any:
    """The module that reads or writes a format, imported only now because that takes noticeable time."""
    return import_module(f"{__package__}.csv_{job}" if format == "csv" else f"{__package__}.parquet_file")


def open_writer(format: str, file: BinaryIO, header: Header, can_seek: bool) -> Writer:
    writer: Writer = _module(format, "writer").Writer(file, header, can_seek)
    return writer


def open_header(path: Path) -> Reader:
    """Open a result and read its header. The format is told from the contents, whatever the name."""
    try:
        with path.open("rb") as file:
            start = file.read(4)
    except OSError as error:
        raise InputError(f"{path}: cannot read it: {error.strerror}") from None
    if start.startswith((b"PK", b"\xd0\xcf")):
        raise InputError(
            f"{path}: this is a spreadsheet's own format; save it as CSV, or use the original file"
        )
    reader: Reader = _module("parquet" if start == b"PAR1" else "csv", "reader").Reader(path)
    return reader


def open_result(path: Path) -> Reader:
    """Open a result, and check that it has all the rows and columns that its header promises."""
    reader = open_header(path)
    found, promised = reader.count_rows(), reader.header.get("rows")
    if found == 0 or promised not in (None, found):
        cause = "rows were added" if isinstance(promised, int) and found > promised else "it is truncated"
        edited = ", or rows were removed in a spreadsheet" * reader.resaved
        raise InputError(f"{path}: {cause}{edited}: it has {found} rows, and its header says {promised}")
    if missing := [name for name in reader.header["columns"] if name not in reader.names]:
        raise InputError(
            f"{path}: columns were removed or renamed since it was written: {', '.join(missing)}"
        )
    return reader


def read_table(reader: Reader) -> pa.Table:
    return pa.concat_tables(reader.batches(), promote_options="permissive")
