"""A file that a command writes: locked before the work, whole or absent after it, with nothing lost."""

import logging
import os
import re
import uuid
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

from ..config.load import Config, data_digest
from ..config.sweep import Sweep
from ..custom.rule import Rule
from ..errors import InputError, RunError
from ..identity import VERSION
from ..tables.files import open_header
from ..tables.provenance import environment
from ..tables.seal import BLANK, intact, seal
from .claims import claim
from .growth import grows
from .replay import recover

_DENIED, _IN_USE = 5, 32  # Windows' errors. It cannot replace a file that another program has open.
PICTURES = ("png", "svg", "pdf", "eps", "tiff")
_MARK = re.compile(rb"gossip (\S+) config ([0-9a-f]{64})(?: data ([0-9a-f]{16}))?")
_OTHER_RULE = "came from a rule that gave other probabilities"
log = logging.getLogger(__name__)


def mark(config: Config) -> str:
    """The text in a picture's metadata that says which version and config made it."""
    return f"gossip {VERSION} config {config.sha256} data {config.data_digest} {BLANK}"


def _is_open_elsewhere(path: Path) -> bool:
    """Whether another program has the file open on Windows, which then refuses even a null rename."""
    try:
        path.rename(path)
    except OSError as error:
        return getattr(error, "winerror", None) == _IN_USE
    return False


class Maker(NamedTuple):
    """What made the file that is there now."""

    version: str
    sha256: str
    data: str


class Output:
    """A sweep's table, or without a sweep the config's picture.

    Beside the file, a hidden folder holds its lock, its unfinished copy and its checkpoints.
    """

    def __init__(self, path: Path, config: Config, force: bool, sweep: Sweep | None = None) -> None:
        self.path, self.config, self.force, self.sweep = path, config, force, sweep
        self.tables: list[Output] = []  # of a picture: those that it is drawn from
        self.replaced: Maker | None = None
        self.moved_aside = False
        self.rule_changed = False  # since the table that is there now was made
        try:
            self.real = Path(os.path.realpath(path))
            self.folder = self.real.with_name(f".{self.real.name}.partial")
            self.unfinished = self.folder / "unfinished"
            self._check()
        except OSError as error:
            raise InputError(f"{path}: cannot write it: {error.strerror}; choose another -o") from None

    def _check(self) -> None:
        if not self.real.exists():
            return
        if not self.real.is_file():
            raise InputError(f"{self.path}: this is a folder or device, not a file; choose another -o")
        if _is_open_elsewhere(self.real):
            raise InputError(
                f"{self.path}: another program has it open; close it there, or choose another -o"
            )
        if not self.force and self._maker() is None:
            raise InputError(
                f"{self.path}: gossip did not write this file; use --force to replace it, or another -o"
            )
        if not os.access(self.real, os.W_OK):
            raise InputError(f"{self.path}: it is read-only; choose another -o")

    def _maker(self) -> Maker | None:
        if self.sweep is None:
            found = _MARK.search(self.real.read_bytes())
            return Maker(*(part.decode() for part in found.groups(b""))) if found else None
        try:
            header = open_header(self.real).header
        except InputError:
            damaged = intact(self.real) is False  # still ours, and perhaps the only copy of someone's edit
            return Maker(VERSION, "edited", "") if damaged else None
        return Maker(header["version"], header["config_sha256"], data_digest(header["config"]))

    @contextmanager
    def claimed(self) -> Iterator["Output"]:
        with claim(self.folder, self.path) as locked:
            if not locked:
                self.unfinished = self.folder / f"unfinished-{uuid.uuid4().hex[:8]}"
            try:
                yield self
            finally:
                with suppress(OSError):
                    self.unfinished.unlink()

    @contextmanager
    def writing(self) -> Iterator[BinaryIO]:
        try:
            with self.unfinished.open("w+b") as file, ThreadPoolExecutor(2) as pool:
                yield file
                file.flush()
                stored = pool.submit(os.fsync, file.fileno())  # the disk works while checksums are taken
                verdict = pool.submit(self._objection)
                seal(file)
                stored.result()
                objection = verdict.result()
                os.fsync(file.fileno())
            if objection:
                self._move_aside(objection)
            self.unfinished.replace(self.real)
        except OSError as error:
            message = f"{self.path}: writing failed: {error.strerror or error}"
            if getattr(error, "winerror", None) in (_DENIED, _IN_USE):
                message += "; if another program has it open, close it there"
            raise RunError(message) from error

    def _objection(self) -> str | None:
        """Why the file that is there now may not be replaced."""
        if not self.real.exists():
            return None
        self.replaced = maker = self._maker()
        if maker is None:
            return None if self.force else "was not written by gossip"
        sealed = intact(self.real)
        if sealed is False:
            return "was edited"
        if sealed is None or maker.version != VERSION:
            return "came from another version, or was edited"
        if self.sweep:
            return self._objection_to_table(self.sweep)
        if any(table.rule_changed for table in self.tables):
            return _OTHER_RULE
        outgrown = {table.replaced.data for table in self.tables if table.replaced}
        if any(table.moved_aside for table in self.tables):
            outgrown.clear()
        return None if maker.data in {self.config.data_digest, *outgrown} else "came from another config"

    def _objection_to_table(self, sweep: Sweep) -> str | None:
        reader = open_header(self.real)
        self.rule_changed = _has_other_behaviour(reader.header.get("rules", {}), sweep)
        if self.rule_changed:
            return _OTHER_RULE
        if reader.header["environment"] != environment():
            return "came from other code or libraries"
        if reader.header["config_sha256"] == self.config.sha256 and reader.header.get("sweep") == sweep.name:
            return None
        with suppress(InputError):
            if grows(recover(reader)[1], sweep):
                return None
        return "came from another config, with rows that this one lacks"

    def _move_aside(self, reason: str) -> None:
        tag = re.sub(r"\W", "", self.replaced.sha256[:8]) if self.replaced else "earlier"
        names = (f"{self.real.stem}.{tag}{f'-{n}' * (n > 1)}{self.real.suffix}" for n in count(1))
        aside = next(path for name in names if not (path := self.real.with_name(name)).exists())
        self.real.rename(aside)
        self.moved_aside = True
        log.warning(f"{self.path} {reason}, so it was moved aside to {aside.name}")


def _has_other_behaviour(records: Mapping[str, Any], sweep: Sweep) -> bool:
    """Whether a result's header has the source of one of this sweep's rules, but with other probabilities."""
    return any(
        rule.differs_from(Rule.recorded(rule.sha256, records[rule.sha256]))
        for rule in sweep.rules
        if rule.sha256 in records
    )
