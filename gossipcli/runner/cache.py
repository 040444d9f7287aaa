"""The cache of costly points' rows, by which an edited config computes only what is new.

Results are never read back as a source of rows, so editing one cannot spoil a later one.
"""

from pathlib import Path

import numpy as np
import pyarrow as pa
import xxhash

from ..config.load import digest
from ..config.sweep import Sweep
from ..config.variables import without_variables
from ..solvers.framework.solver import POINT
from ..spec.placement import placing
from ..spec.points import Points
from ..tables.arrays import joined, to_arrow
from .blocks import FAILURE, row_solver
from .code import Code

FOLDER = ".gossip-rows"
LARGEST = 256_000_000  # bytes
_COSTLY = 2e-4  # seconds a point
_MOST_POINTS = 1_000_000
_NOT_IN_KEY = ("replicates", "output")  # these do not change a point's rows
_KEY = 16  # bytes
_IN_A_RECORD = 4096  # points, which a look-up of any one of them loads

Found = list[tuple[pa.RecordBatch, int, int] | None]  # for each point a batch, its first row and their number


def worthwhile(sweep: Sweep) -> bool:
    solver = sweep.solver
    costly = any(solver.seconds(grid.span) > _COSTLY for grid in sweep.grids)
    return solver.reusable and costly and sweep.size <= _MOST_POINTS


def keys_of(points: Points) -> list[bytes]:
    names = sorted(without_variables(points).besides(*_NOT_IN_KEY))
    cells = np.empty((points.size, len(names) + 1), np.int64)
    cells[:, -1] = _number(",".join(names))
    if "hearing" in points:
        cells[:, -1] ^= _rule_numbers(points)
    for column, name in enumerate(names):
        values, codes = points.columns[name]
        if values.dtype.kind in "UO":  # a network goes by what was read, and not by its label
            has_key = name == "network" or placing([name])
            values = np.array([_number(each.key if has_key else str(each)) for each in values])
        bits = values.view(np.int64) if values.dtype.kind == "f" else values
        cells[:, column] = bits[0] if codes is None else bits[codes]
    return [xxhash.xxh3_128_digest(row.tobytes()) for row in cells]


def _rule_numbers(points: Points) -> list[int]:
    """For each point, a hash of how its opinion-update rule behaves there."""
    first, setting = points.label(["hearing", "N", *points.model.transmission.rule_arguments])
    update_rules = filter(None, (points.one(row).model.update_rule for row in first))
    numbers = [_number(rule.key) for rule in update_rules]
    return [numbers[each] for each in setting.tolist()]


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


class Cache:
    """The cached rows of one solver's columns, from this very code and these libraries.

    A record is the number of its points, their keys, and their rows.
    """

    def __init__(self, parent: Path, sweep: Sweep, read: bool = True) -> None:
        from .records import Records

        self.code, self.read = Code(), read
        columns = list(row_solver(sweep).kept_types)
        self.label = _number(digest([self.code.identity, sweep.solver.name, columns]))
        self.records = Records(parent / FOLDER, LARGEST)

    def find(self, keys: list[bytes], use: bool = True) -> Found:
        """The cached rows of each key, or None. Without `use`, they do not count as recently used."""
        if not self.read:
            return [None] * len(keys)
        keys = self._own(keys)
        found: dict[bytes, tuple[pa.RecordBatch, int, int] | None] = {}
        for record, wanted in self.records.find(keys, use):
            end = 8 + _KEY * int.from_bytes(record[:8])
            held = [record[at : at + _KEY] for at in range(8, end, _KEY)]
            batch = pa.ipc.open_stream(record[end:]).read_next_batch()
            places = dict(zip(held, spans(batch, len(held)), strict=True))
            found |= {key: places.get(key) for key in wanted}
        return [found.get(key) for key in keys]

    def keep(self, keys: list[bytes], batch: pa.RecordBatch) -> None:
        assert FAILURE not in batch.schema.names
        if not self.code.still_runs():
            return
        keys, places = self._own(keys), spans(batch, len(keys))
        for first in range(0, len(keys), _IN_A_RECORD):
            some = slice(first, first + _IN_A_RECORD)
            rows = gather(places[some])
            parts = [len(keys[some]).to_bytes(8), *keys[some], rows.schema.serialize(), rows.serialize()]
            self.records.add(keys[some], b"".join(parts))

    def close(self) -> None:
        self.records.close()

    def _own(self, keys: list[bytes]) -> list[bytes]:
        return [xxhash.xxh3_128_digest(key, seed=self.label) for key in keys]
