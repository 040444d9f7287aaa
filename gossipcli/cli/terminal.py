"""Data goes to standard output; progress and messages go to standard error."""

import codecs
import logging
import shutil
import sys
import textwrap
import threading
import time
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import zip_longest
from typing import TextIO

from ..encoding import visible

_ASCII = {"τ": "tau", "β": "beta", "μ": "mu", "ν": "nu", "ω": "omega", "η": "eta", "λ": "lambda", "∞": "inf"}
_ASCII |= {"−": "-", "–": "-", "…": "...", "→": "->", "±": "+-", "⁹": "^9", "×": "x", "≥": ">=", "≤": "<="}
_FIRST_REPORT, _LONGEST_SILENCE = 5.0, 60.0  # seconds


def tolerate_any_encoding() -> None:
    """Make the output spell out any character that the terminal lacks, as "tau" for τ."""

    def spell(error: UnicodeError) -> tuple[str, int]:
        assert isinstance(error, UnicodeEncodeError)
        char = error.object[error.start]
        bare = unicodedata.normalize("NFKD", char).encode("ascii", "ignore").decode()
        return _ASCII.get(char) or bare or char.encode("ascii", "backslashreplace").decode(), error.start + 1

    codecs.register_error("spell", spell)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="spell")


def say(text: str = "", stream: TextIO | None = None) -> None:
    """Print text, wrapped on a terminal and left whole in a pipe. Control characters are made visible."""
    stream = stream or sys.stdout
    for line in text.split("\n"):
        line = visible(line)
        if stream.isatty():
            width = max(shutil.get_terminal_size().columns, 20)
            indent = " " * (len(line) - len(line.lstrip()))
            line = textwrap.fill(
                line, width, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
            )
        print(line, file=stream, flush=True)


def tell(text: str) -> None:
    """Print a message to standard error."""
    say(text, sys.stderr)


def table(head: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    """Print aligned columns, whose cells may have several lines. rich would slow `stability` by a sixth."""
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


def duration(seconds: float) -> str:
    for unit, size in (("days", 86400), ("h", 3600), ("min", 60), ("s", 1)):
        if seconds >= 1.5 * size:
            return f"about {seconds / size:.0f} {unit}"
    return "about a second"


class _Pace:
    """Estimates the time left from the points computed so far. Cached points take none, and do not count."""

    def __init__(self, total: int) -> None:
        self.total, self.done, self.computed = total, 0, 0
        self.began, self.lock = time.monotonic(), threading.Lock()

    def advance(self, points: int, reused: int = 0) -> None:
        with self.lock:
            self.done += points
            self.computed += points - reused

    def spent(self) -> float:
        return time.monotonic() - self.began

    def left(self) -> str:
        if not self.computed:
            return ""
        return f"{duration(self.spent() * (self.total - self.done) / self.computed)} left"


@contextmanager
def _logged_progress(name: str, total: int) -> Iterator[Callable[[int, int], None]]:
    pace, finished = _Pace(total), threading.Event()

    def report() -> None:
        pause = _FIRST_REPORT
        while not finished.wait(pause):
            so_far = f"{name}: {pace.done:,} of {total:,} done after {pace.spent():.0f} s"
            tell(", ".join(filter(None, [so_far, pace.left()])))
            pause = min(2 * pause, _LONGEST_SILENCE)

    tell(f"Computing {name}: {total:,} point{'s' * (total != 1)}")
    threading.Thread(target=report, daemon=True).start()
    try:
        yield pace.advance
    finally:
        finished.set()


@contextmanager
def progress(name: str, total: int, quiet: bool) -> Iterator[Callable[[int, int], None]]:
    """Show progress: on a terminal as a bar, and in a log as a line now and then."""
    if quiet:
        yield lambda points, reused: None
        return
    if not sys.stderr.isatty():
        with _logged_progress(name, total) as advance:
            yield advance
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn

    columns = (
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        MofNCompleteColumn(),
        TextColumn("{task.fields[left]}"),
    )
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task, pace = bar.add_task(visible(name), total=total, left=""), _Pace(total)

        def advance(points: int, reused: int) -> None:
            pace.advance(points, reused)
            bar.update(task, completed=pace.done, left=pace.left())

        yield advance
