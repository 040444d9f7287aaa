"""Parquet with the header as JSON in the file's metadata, under `gossip`."""

import json
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO

import pyarrow as pa
import pyarrow.parquet as pq

from ..errors import InputError
from .provenance import Header, check

_GROUP = 2**16  # rows


class Writer:
    def __init__(self, file: BinaryIO, header: Header, can_seek: bool) -> None:
        self.file, self.header = file, header
        self.writer: Any = None
        self.waiting: list[pa.RecordBatch] = []
        self.rows_waiting = 0

    @staticmethod
    def prepare(batch: pa.RecordBatch) -> pa.RecordBatch:
        return batch

    def write(self, batch: pa.RecordBatch) -> None:
        if self.writer is None:
            # Parameters repeat, and are what readers filter on. Results are all but incompressible.
            repeating = [field.name for field in batch.schema if pa.types.is_dictionary(field.type)]
            compression = {f.name: "snappy" if f.type != pa.float64() else "none" for f in batch.schema}
            if (self.header["rows"] or 0) <= _GROUP:  # so few that a smaller file costs no time to speak of
                compression = dict.fromkeys(compression, "zstd")
            self.writer = pq.ParquetWriter(
                self.file,
                batch.schema,
                use_dictionary=repeating,
                compression=compression,
                write_statistics=False,
                store_schema=False,
            )
        self.waiting.append(batch)
        self.rows_waiting += len(batch)
        if self.rows_waiting >= _GROUP // 2 or len(self.waiting) >= 1024:
            self._flush()

    def _flush(self) -> None:
        if self.waiting:
            self.writer.write_table(pa.Table.from_batches(self.waiting))
        self.waiting, self.rows_waiting = [], 0

    def finish(self, counts: dict[str, int]) -> None:
        self._flush()
        header = self.header | {key: count for key, count in counts.items() if key in self.header}
        if "checksum" in header:  # it is looked for near the end
            header["checksum"] = header.pop("checksum")
        self.writer.add_key_value_metadata({"gossip": json.dumps(header, allow_nan=False)})
        self.writer.close()

    def abandon(self) -> None:
        """Close now what would otherwise fail loudly when it is collected."""
        if self.writer is not None:
            with suppress(OSError, ValueError):
                self.writer.close()
            self.writer.is_open = False


class Reader:
    resaved = False

    def __init__(self, path: Path) -> None:
        self.path = path
        with self._open() as file:
            self.names, self.rows = file.schema_arrow.names, file.metadata.num_rows
            text = (file.metadata.metadata or {}).get(b"gossip")
            header = None if text is None else json.loads(text)
        if header is None:
            raise InputError(
                f"{path}: it has no provenance header; gossip did not write it, or a script dropped it"
            )
        self.header = check(header, path)

    def count_rows(self) -> int:
        return int(self.rows)

    def batches(self) -> Iterator[pa.Table]:
        with self._open() as file:
            for group in range(file.num_row_groups):
                yield file.read_row_group(group, use_threads=False).replace_schema_metadata()

    @contextmanager
    def _open(self) -> Iterator[pq.ParquetFile]:
        try:
            with self.path.open("rb") as file:
                yield pq.ParquetFile(file, pre_buffer=False)
        except (OSError, ValueError, pa.ArrowException) as error:
            raise InputError(f"{self.path}: this Parquet file is truncated or damaged ({error})") from None
