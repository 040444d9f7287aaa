"""Progress for a sweep that is run from Python: one line that rewrites itself in a notebook."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_PAUSE = 0.3  # seconds between updates


@contextmanager
def progress(name: str, total: int) -> Iterator[Callable[[int, int], None]]:
    """Yields a function that advances the progress line. Outside a notebook, nothing is shown."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if not hasattr(shell, "kernel"):
        yield lambda points, reused: None
        return
    from IPython.display import display

    done, shown, lock = 0, time.monotonic(), threading.Lock()

    def line() -> dict[str, str]:
        return {"text/plain": f"{name}: {done:,} of {total:,} done"}

    handle = display(line(), raw=True, display_id=True)

    def advance(points: int, reused: int) -> None:
        nonlocal done, shown
        with lock:
            done += points
            if time.monotonic() - shown > _PAUSE:
                shown = time.monotonic()
                handle.update(line(), raw=True)

    yield advance
    handle.update(line(), raw=True)
