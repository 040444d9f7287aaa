"""A file that a command will write: claimed before the work, whole or absent after it, and nothing lost."""

import logging
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import BinaryIO

from filelock import FileLock, Timeout

from ..errors import InputError, RunError
from ..identity import VERSION
from ..tables.files import open_header

PICTURES = ("png", "svg", "pdf")
log = logging.getLogger(__name__)


def mark(sha256: str) -> str:
    """Kept in a picture's metadata, to say what made it."""
    return f"gossip {VERSION} config {sha256}"


class Output:
    """Beside the file, a hidden folder holds its lock, its unfinished copy and its kept blocks."""

    def __init__(self, path: Path, sha256: str, force: bool, sweep: str | None = None) -> None:
        self.path, self.force, self.identity = path, force, (sha256, VERSION, sweep)
        try:
            self.real = Path(os.path.realpath(path))
            self.folder = self.real.with_name(f".{self.real.name}.partial")
            self._check()
        except OSError as error:
            raise InputError(f"{path}: cannot write it: {error.strerror}; choose another -o") from None

    def _check(self) -> None:
        if not self.real.exists():
            return
        if not self.real.is_file():
            raise InputError(f"{self.path}: this is a folder or device, not a file; choose another -o")
        if not self.force and self._maker() is None:
            raise InputError(
                f"{self.path}: gossip did not write this file; use --force to replace it, or another -o"
            )
        if not os.access(self.real, os.W_OK):
            raise InputError(f"{self.path}: it is read-only; choose another -o")

    def _maker(self) -> tuple[str, str, str | None] | None:
        """The config, version and sweep of the file that is there now."""
        if self.path.suffix[1:].lower() in PICTURES:
            found = re.search(rb"gossip (\S+) config ([0-9a-f]{64})", self.real.read_bytes())
            return (found[2].decode(), found[1].decode(), None) if found else None
        try:
            reader = open_header(self.real)
        except InputError:
            return None
        header = reader.header
        edited = reader.resaved or reader.names != list(header["columns"])
        return header["config_sha256"], "edited" if edited else header["version"], header.get("sweep")

    @contextmanager
    def claimed(self) -> Iterator["Output"]:
        lock = FileLock(self.folder / "lock")
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            lock.acquire(timeout=0)
        except Timeout:
            raise InputError(
                f"{self.path}: another gossip run is writing it; wait, or choose another -o"
            ) from None
        except OSError as error:
            raise InputError(
                f"{self.path}: cannot write there: {error.strerror}; choose another -o"
            ) from None
        try:
            yield self
        finally:
            for leftover in ("unfinished", "lock"):
                with suppress(OSError):
                    (self.folder / leftover).unlink()
            lock.release()
            with suppress(OSError):
                self.folder.rmdir()  # unless it holds blocks

    @contextmanager
    def writing(self) -> Iterator[BinaryIO]:
        unfinished = self.folder / "unfinished"
        try:
            with unfinished.open("wb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            self._make_room()
            unfinished.replace(self.real)
        except OSError as error:
            raise RunError(f"{self.path}: writing failed: {error.strerror or error}") from error

    def _make_room(self) -> None:
        if not self.real.exists():
            return
        maker = self._maker()
        if maker == self.identity or (maker is None and self.force):
            return
        tag = re.sub(r"\W", "", maker[0][:8]) if maker else "earlier"
        names = (f"{self.real.stem}.{tag}{f'-{n}' * (n > 1)}{self.real.suffix}" for n in count(1))
        aside = next(path for name in names if not (path := self.real.with_name(name)).exists())
        self.real.rename(aside)
        what = "was edited" if maker and maker[1] == "edited" else "came from another config or version"
        log.warning(f"{self.path} {what}, so it was moved aside to {aside.name}")
