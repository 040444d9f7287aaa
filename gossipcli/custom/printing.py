"""What a user's code prints. A command sends it to standard error, since standard output is for data."""

import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stdout


class _Printing:
    """`sys.stdout` belongs to all threads, so the first to enter diverts it and the last restores it."""

    def __init__(self) -> None:
        self.in_a_command = False  # a program that imports gossipcli keeps its own standard output
        self._lock, self._inside, self._diversion = threading.Lock(), 0, ExitStack()

    @contextmanager
    def to_standard_error(self) -> Iterator[None]:
        with self._lock:
            self._inside += 1
            if self._inside == 1 and self.in_a_command:
                self._diversion.enter_context(redirect_stdout(sys.stderr))
        try:
            yield
        finally:
            with self._lock:
                self._inside -= 1
                if not self._inside:
                    self._diversion.close()


printing = _Printing()
