"""Which code this is."""

import hashlib
from functools import cache
from pathlib import Path

VERSION = "1.1.0"


@cache
def fingerprint(folder: str = "") -> str:
    """A hash of the source under `folder`, which tells apart two checkouts that claim one version.

    Hidden files, such as the ._NAME that macOS leaves, are no source.
    """
    digest = hashlib.sha256()
    for path in sorted((Path(__file__).parent / folder).rglob("[!.]*.py"), key=Path.as_posix):
        digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:12]
