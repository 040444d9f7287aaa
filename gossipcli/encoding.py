"""Bytes to text, for configs and network files alike."""

import codecs
import logging
import re
from collections.abc import Callable

_STRAY = "[\udc80-\udcff]"  # a byte that is not UTF-8
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ufffe\uffff]")
log = logging.getLogger(__name__)


def decode(raw: bytes, where: Callable[[int], str]) -> str:
    """Text in whatever encoding an editor chose."""
    if raw.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return raw.decode("utf-32", "replace")
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return raw.decode("utf-16", "replace")
    if 0 in raw[:2]:
        return raw.decode("utf-16-le" if raw[0] else "utf-16-be", "replace")
    text = raw.removeprefix(codecs.BOM_UTF8).decode(errors="surrogateescape")
    if not re.search(_STRAY, text):
        return text
    if outside_comments := re.search(f"(?m)^[^#\n]*{_STRAY}", text):
        line = text.count("\n", 0, outside_comments.end()) + 1
        log.warning(
            f"{where(line)}: this is not UTF-8, so it is read as Windows-1252; to be sure, save it as UTF-8"
        )
    return re.sub(_STRAY, lambda byte: bytes([ord(byte[0]) & 255]).decode("cp1252", "replace"), text)


def visible(text: str, keep: str = "") -> str:
    r"""Write control characters as in \x1b, so that a name cannot act on a terminal or break a line."""
    return _CONTROL.sub(lambda found: found[0] if found[0] in keep else repr(found[0])[1:-1], text)
