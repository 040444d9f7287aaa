"""Checkpoints: finished blocks, which stay on disk until the whole command has finished."""

import shutil
import zlib
from pathlib import Path

import pyarrow as pa

from ..config.load import digest
from ..config.sweep import Sweep
from .blocks import Block
from .code import Code


class Checkpoints:
    """One sweep's checkpoints, in a folder named by a hash of the sweep and the code that runs it."""

    def __init__(self, parent: Path, sweep: Sweep, afresh: bool = False) -> None:
        self.code = Code()
        rules = [[rule.key for rule in sweep.rules], sweep.resources.rule_records]
        self.folder = parent / f"blocks-{digest([self.code.identity, sweep.resolved(), rules, afresh])[:20]}"
        self.kept = {path.name for path in self.folder.glob("*")}

    def others(self) -> list[Path]:
        return [path for path in self.folder.parent.glob("blocks-*") if path != self.folder]

    def load(self, block: Block) -> pa.RecordBatch | None:
        """A block's results, or None if its checkpoint is missing or damaged."""
        if not self.holds(block):
            return None
        data = memoryview((self.folder / _name(block)).read_bytes())
        if len(data) <= 8 or self._checksum(block, data[8:]) != data[:8]:
            return None
        return pa.ipc.open_stream(data[8:]).read_next_batch()

    def keep(self, block: Block, batch: pa.RecordBatch) -> None:
        if not self.code.still_runs():
            return
        self.folder.mkdir(exist_ok=True)
        parts = batch.schema.serialize(), batch.serialize()
        with (self.folder / _name(block)).open("wb") as file:
            file.writelines([self._checksum(block, *parts), *parts])

    def holds(self, block: Block) -> bool:
        return _name(block) in self.kept

    def discard(self) -> None:
        shutil.rmtree(self.folder, ignore_errors=True)

    def _checksum(self, block: Block, *parts: memoryview) -> bytes:
        crc = zlib.crc32(f"{self.folder.name}/{_name(block)}".encode())
        for part in parts:
            crc = zlib.crc32(part, crc)
        return crc.to_bytes(8)


def _name(block: Block) -> str:
    return "{}-{}-{}.block".format(*block)
