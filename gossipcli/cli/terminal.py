"""Data goes to standard output; progress and messages go to standard error."""

import codecs
import logging
import shutil
import sys
import textwrap
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import zip_longest
from typing import TextIO

_SPELT = {"τ": "tau", "β": "beta", "μ": "mu", "ν": "nu", "ω": "omega", "η": "eta", "λ": "lambda", "∞": "inf"}
_SPELT |= {"−": "-", "–": "-", "…": "...", "→": "->", "±": "+-", "⁹": "^9", "×": "x", "≥": ">=", "≤": "<="}


def tolerate_any_encoding() -> None:
    """On a terminal that lacks a character, spell it."""

    def spell(error: UnicodeError) -> tuple[str, int]:
        assert isinstance(error, UnicodeEncodeError)
        char = error.object[error.start]
        bare = unicodedata.normalize("NFKD", char).encode("ascii", "ignore").decode()
        return _SPELT.get(char) or bare or char.encode("ascii", "backslashreplace").decode(), error.start + 1

    codecs.register_error("spell", spell)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="spell")


def say(text: str = "", stream: TextIO | None = None) -> None:
    """Wrapped at word ends on a terminal, and left whole for a pipe. Control characters are shown."""
    stream = stream or sys.stdout
    for line in text.split("\n"):
        line = "".join(repr(c)[1:-1] if unicodedata.category(c) == "Cc" else c for c in line)
        if stream.isatty():
            width, indent = (
                max(shutil.get_terminal_size().columns, 20),
                " " * (len(line) - len(line.lstrip())),
            )
            line = textwrap.fill(
                line, width, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
            )
        print(line, file=stream, flush=True)


def tell(text: str) -> None:
    say(text, sys.stderr)


def table(head: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    """Cells may have several lines. Importing rich would add a sixth to the time of `gossip stability`."""
    cells = ([cell.split("\n") for cell in row] for row in (head, *rows))
    lines = [line for row in cells for line in zip_longest(*row, fillvalue="")]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        say("  " + "   ".join(map(str.ljust, line, widths)).rstrip())


class _Messages(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        tell(record.getMessage())


_MESSAGES = _Messages()


def show_messages(quiet: bool) -> None:
    log = logging.getLogger("gossipcli")
    log.setLevel(logging.WARNING if quiet else logging.INFO)
    log.addHandler(_MESSAGES)


@contextmanager
def progress(name: str, total: int, quiet: bool) -> Iterator[Callable[[int], None]]:
    """A bar with the time left, on a terminal only."""
    if quiet or not sys.stderr.isatty():
        yield lambda points: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeRemainingColumn

    columns = (
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        MofNCompleteColumn(),
        TimeRemainingColumn(),
    )
    with Progress(
        *columns, "left", console=Console(stderr=True), transient=True, redirect_stdout=False
    ) as bar:
        task = bar.add_task(name, total=total)
        yield lambda points: bar.advance(task, points)
