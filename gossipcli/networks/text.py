"""A file of someone's network as text, within the limits."""

import codecs
import gzip
import re
import unicodedata
import zlib
from contextlib import suppress
from pathlib import Path

from ..encoding import decode
from ..errors import InputError
from .formats.foreign import refuse_binary

MOST_BYTES = 100_000_000
MOST_LINES = 2_000_000
_NOT_TEXT = re.compile("[\x00-\x08\x0b-\x1a\x1c-\x1f\x7f]")
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]{1,40})""")
_JAPANESE_SHIFT = "\x1b$B"  # ISO-2022-JP, whose two-byte letters can hold a comma


def read_text(path: Path, name: str) -> str:
    """The text of a file, which may be gzipped. `name` is how messages call the file."""
    raw = _read_bytes(path, name)
    refuse_binary(raw, name)
    if max(raw.count(b"\n"), raw.count(b"\r")) > MOST_LINES:
        raise InputError(f"{name}:{MOST_LINES + 1}: it is past the limit of {MOST_LINES:,} lines")
    text = _as_declared(raw) or decode(raw, lambda line: f"{name}:{line}")
    text = text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    if odd := _NOT_TEXT.search(text):
        line = text.count("\n", 0, odd.start()) + 1
        raise InputError(f"{name}:{line}: character U+{ord(odd[0]):04X} is not text; save the ties as CSV")
    if _JAPANESE_SHIFT in text:
        raise InputError(f"{name}:1: it is encoded in ISO-2022-JP; save it as UTF-8")
    return unicodedata.normalize("NFC", text)  # é may be one character or two, even within a file


def _as_declared(raw: bytes) -> str | None:
    """XML in the encoding that it declares, or None if it declares none that fits its bytes.

    An editor may save a file as UTF-8 and leave its declaration alone, so valid UTF-8 is read as that.
    """
    declared = _XML_ENCODING.match(raw)
    if not declared:
        return None
    for encoding in ("utf-8", declared[1].decode()):
        with suppress(LookupError, ValueError):
            # As on the web, Latin-1 stands for Windows-1252, which extends it.
            return raw.decode("cp1252" if codecs.lookup(encoding).name == "iso8859-1" else encoding)
    return None


def _read_bytes(path: Path, name: str) -> bytes:
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"{name}: this is a folder or device, not a file")
        with path.open("rb") as file:
            zipped = file.peek(2)[:2] == b"\x1f\x8b"
            raw = (gzip.GzipFile(fileobj=file) if zipped else file).read(MOST_BYTES + 1)
    except InputError:
        raise
    except (OSError, EOFError, ValueError, zlib.error) as error:
        raise InputError(f"{name}: cannot read it: {getattr(error, 'strerror', None) or error}") from None
    if len(raw) > MOST_BYTES:
        when = " when unzipped" if zipped else ""
        raise InputError(f"{name}: it is past the limit of {MOST_BYTES // 10**6} MB{when}")
    return raw
