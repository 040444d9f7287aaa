"""How numba is used: for inner steps, and for entry points whose machine code is cached."""

import logging
import threading
from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit
from numba.core import event

F = TypeVar("F", bound=Callable[..., Any])


def step(function: F) -> F:
    """Compile an inner step. It may not allocate, which spares it the counting of references."""
    return cast(F, njit(function, error_model="numpy", no_cpython_wrapper=True, _nrt=False))


def inline(function: F) -> F:
    """A step so small that a call would cost more than its body."""
    return cast(F, njit(function, error_model="numpy", no_cpython_wrapper=True, _nrt=False, forceinline=True))


def entry(function: F) -> F:
    """Compile a function that Python calls. It runs without the GIL, so threads use all cores."""
    function.announce = True  # type: ignore[attr-defined]
    try:
        return cast(F, njit(function, error_model="numpy", nogil=True, cache=True))
    except RuntimeError:  # neither the install nor the user's cache folder can be written
        return cast(F, njit(function, error_model="numpy", nogil=True))


class _Announcer(event.Listener):  # type: ignore[misc]
    once = threading.Lock()

    def on_start(self, started: Any) -> None:
        if hasattr(started.data["dispatcher"].py_func, "announce") and self.once.acquire(blocking=False):
            logging.getLogger(__name__).info("Compiling the simulator. This takes a moment, and is kept.")

    def on_end(self, ended: Any) -> None:
        """Nothing to say."""


event.register("numba:compile", _Announcer())
