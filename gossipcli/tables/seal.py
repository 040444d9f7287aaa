"""A checksum inside a finished file, by which any later edit can be told.

A writer leaves BLANK near the start or the end of its file. The checksum covers every other byte.
"""

import re
import zlib
from pathlib import Path
from typing import BinaryIO

import xxhash

_DIGITS = 16
BLANK = "xxh3-" + "0" * _DIGITS
_MARK = re.compile(rb"xxh3-([0-9a-f]{16})")
_HEAD, _CHUNK = 2**13, 2**20


def seal(file: BinaryIO) -> None:
    """Write the checksum into a finished file, which must be open for reading too."""
    at = _find(file)
    if at is None:
        return
    checksum = _checksum(file, at, any_line_ends=False)
    file.seek(at)
    file.write(checksum)
    if chunk := _png_chunk(file, at):
        file.seek(chunk.start)
        crc = zlib.crc32(file.read(len(chunk)))
        file.seek(chunk.stop)
        file.write(crc.to_bytes(4))
    file.flush()


def intact(path: Path) -> bool | None:
    """Whether a file matches its checksum, or None if it has none. Converted line endings still match."""
    with path.open("rb") as file:
        at = _find(file)
        if at is None:
            return None
        file.seek(at)
        stored = file.read(_DIGITS)
        return any(stored == _checksum(file, at, any_line_ends) for any_line_ends in (False, True))


def _find(file: BinaryIO) -> int | None:
    file.seek(0)
    if found := _MARK.search(file.read(_HEAD)):
        return found.start(1)
    start = file.seek(max(file.seek(0, 2) - _CHUNK, 0))
    places = [start + found.start(1) for found in _MARK.finditer(file.read())]
    return places[-1] if places else None


def _checksum(file: BinaryIO, at: int, any_line_ends: bool) -> bytes:
    chunk = _png_chunk(file, at)
    digest = xxhash.xxh3_64()

    def add(data: bytes) -> None:
        digest.update(data.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if any_line_ends else data)

    file.seek(0)
    while (left := at - file.tell()) > 0:
        add(file.read(min(left, _CHUNK)))
    file.seek(at + _DIGITS)
    if chunk:  # its own CRC changes with the checksum
        add(file.read(chunk.stop - file.tell()))
        file.read(4)
    while data := file.read(_CHUNK):
        add(data + file.read(1) if data.endswith(b"\r") else data)
    return digest.hexdigest().encode()


def _png_chunk(file: BinaryIO, at: int) -> range | None:
    """In a PNG, the bytes that the CRC after this place covers."""
    file.seek(0)
    if file.read(8) != b"\x89PNG\r\n\x1a\n":
        return None
    start = 8
    while start < at:
        file.seek(start)
        stop = start + 8 + int.from_bytes(file.read(4))
        if at < stop:
            return range(start + 4, stop)
        start = stop + 4
    return None
