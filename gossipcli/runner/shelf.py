"""Rows of costly points, kept beside the results so that an edited config computes only what is new.

Each run appends to a file of its own. A record is a length, a checksum, the points' keys and their rows.
Results are never read back as a source of rows, so editing one cannot spoil a later one.
"""

import logging
import os
import threading
import uuid
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np
import pyarrow as pa
import xxhash

from ..config.load import digest
from ..config.sweep import Sweep
from ..solvers.base import POINT
from ..solvers.points import Points
from ..tables.arrays import joined, to_arrow
from .blocks import FAILURE, row_solver
from .store import code_identity

FOLDER = ".gossip-rows"
LARGEST = 256_000_000  # bytes; the files that were used longest ago go first
_COSTLY = 2e-4  # seconds a point
_MOST_POINTS = 1_000_000
_NO_PART = ("replicates", "output", "network")  # of what decides a point's rows
log = logging.getLogger(__name__)

Found = list[tuple[pa.RecordBatch, int, int] | None]  # for each point a batch, its first row and their number


def worthwhile(sweep: Sweep) -> bool:
    solver = sweep.solver
    costly = any(solver.seconds(grid.span()) > _COSTLY for grid in sweep.grids)
    return solver.reusable and costly and sweep.size <= _MOST_POINTS


def keys_of(points: Points) -> list[bytes]:
    names = sorted(points.besides(*_NO_PART))
    cells = np.empty((points.size, len(names) + 1), np.int64)
    cells[:, -1] = _number(",".join(names))
    for column, name in enumerate(names):
        values, codes = points.columns[name]
        if values.dtype.kind == "U":
            values = np.array([_number(word) for word in values.tolist()])
        bits = values.view(np.int64) if values.dtype.kind == "f" else values
        cells[:, column] = bits[0] if codes is None else bits[codes]
    return [xxhash.xxh3_128_digest(row.tobytes()) for row in cells]


def _number(word: str) -> int:
    return xxhash.xxh3_64_intdigest(word.encode()) >> 1


def spans(batch: pa.RecordBatch, size: int) -> Found:
    """Where each of `size` points has its rows in a batch."""
    if POINT not in batch.schema.names:
        return [(batch, row, 1) for row in range(size)]
    counts = np.bincount(np.from_dlpack(batch[POINT]), minlength=size)
    return [(batch, end - n, n) for end, n in zip(np.cumsum(counts).tolist(), counts.tolist(), strict=True)]


def gather(found: Found) -> pa.RecordBatch:
    """The points' rows as one batch."""
    stretches: list[tuple[pa.RecordBatch, int, int]] = []
    counts: list[int] = []
    for batch, first, count in filter(None, found):
        counts.append(count)
        if stretches and stretches[-1][0] is batch and sum(stretches[-1][1:]) == first:
            _, first, so_far = stretches.pop()
            count += so_far
        stretches.append((batch, first, count))
    whole = joined([batch.slice(first, count) for batch, first, count in stretches])
    if POINT not in whole.schema.names:
        return whole
    owner = to_arrow(np.repeat(np.arange(len(counts)), counts), int)
    return whole.set_column(whole.schema.get_field_index(POINT), POINT, owner)


class Shelf:
    """What is kept for one solver's columns, from this very code and these libraries."""

    def __init__(self, parent: Path, sweep: Sweep, read: bool = True) -> None:
        self.folder = parent / FOLDER
        self.label = digest([code_identity(), sweep.solver.name, list(row_solver(sweep).types)])[:20]
        self.own = self.folder / f"{self.label}-{uuid.uuid4().hex[:12]}.rows"
        self.room, self.lock = LARGEST, threading.Lock()
        self.index: dict[bytes, tuple[pa.RecordBatch, int, int] | None] = {}
        for path in self.folder.glob(f"{self.label}-*.rows") if read else ():
            with suppress(OSError):
                for keys, batch in _records(path):
                    self.index.update(zip(keys, spans(batch, len(keys)), strict=True))

    def find(self, keys: list[bytes]) -> Found:
        return [self.index.get(key) for key in keys]

    def keep(self, keys: list[bytes], batch: pa.RecordBatch) -> None:
        assert FAILURE not in batch.schema.names
        body = b"".join([len(keys).to_bytes(8), *keys, batch.schema.serialize(), batch.serialize()])
        record = len(body).to_bytes(8) + _checksum(self.label, body) + body
        with self.lock:
            self.room -= len(record)
            try:
                if self.room > 0:
                    self.folder.mkdir(exist_ok=True)
                    with self.own.open("ab") as file:
                        file.write(record)
            except OSError as error:
                self.room = 0
                log.warning(f"Rows cannot be kept for reuse in {self.folder}: {error.strerror}")

    def tidy(self) -> None:
        with suppress(OSError):
            if not self.folder.is_dir():
                return
            (self.folder / ".gitignore").write_text("*\n")
            for path in self.folder.glob(f"{self.label}-*.rows"):
                os.utime(path, ns=(path.stat().st_atime_ns, self._now(path)))
            files = [(path.stat(), path) for path in self.folder.glob("*.rows")]
            size = 0
            for status, path in sorted(files, key=lambda file: -file[0].st_mtime_ns):
                size += status.st_size
                if size > LARGEST:
                    path.unlink()

    def _now(self, path: Path) -> int:
        """This run's own file counts as the newest."""
        return (self.folder / ".gitignore").stat().st_mtime_ns + 10**9 * (path == self.own)


def _checksum(label: str, body: bytes | memoryview) -> bytes:
    return xxhash.xxh3_64_digest(body, seed=_number(label))


def _records(path: Path) -> Iterator[tuple[list[bytes], pa.RecordBatch]]:
    """Up to the first that is torn or changed."""
    data = memoryview(path.read_bytes())
    while len(data) > 16:
        size = int.from_bytes(data[:8])
        checksum, body, data = data[8:16], data[16 : 16 + size], data[16 + size :]
        if _checksum(path.name.split("-")[0], body) != checksum:
            return
        end = 8 + 16 * int.from_bytes(body[:8])
        keys = [bytes(body[at : at + 16]) for at in range(8, end, 16)]
        yield keys, pa.ipc.open_stream(body[end:]).read_next_batch()
