"""Which code this is: the source as it stood when the package was imported."""

import hashlib
import os
from functools import cache
from pathlib import Path

VERSION = "1.3.0"
_ROOT = Path(__file__).parent


def _files() -> dict[str, tuple[int, int]]:
    """The modification time and size of each source file. Hidden files, such as ._NAME, are skipped."""
    found = {}
    for folder, folders, names in os.walk(_ROOT):
        folders[:] = [name for name in folders if name != "__pycache__"]
        for path in (f"{folder}/{name}" for name in names if name.endswith(".py") and name[0] != "."):
            try:
                status = os.stat(path)  # noqa: PTH116 - pathlib would double the time
            except OSError:  # it is being replaced
                continue
            found[path] = status.st_mtime_ns, status.st_size
    return found


_AT_IMPORT = _files()


def is_as_imported() -> bool:
    """Whether no source file has changed. Modules load lazily, so an edit could blend two versions."""
    return _files() == _AT_IMPORT


def fingerprint(folder: str = "") -> str:
    """A hash of the source under `folder`, which tells apart two checkouts that claim one version.

    After an edit no source stands for what is loaded, so it is a word that only this process has.
    """
    if is_as_imported():
        found = _hash(folder)
        if is_as_imported():
            return found
    return _token()


@cache
def _hash(folder: str) -> str:
    digest = hashlib.sha256()
    for path in sorted((_ROOT / folder).rglob("[!.]*.py"), key=Path.as_posix):
        digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:12]


@cache
def _token() -> str:
    return f"edited-{os.urandom(4).hex()}"
