"""How numba is used: for inner steps, and for entry points whose machine code is cached."""

import hashlib
import logging
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any, TypeVar, cast

import llvmlite.binding as llvm
import numba
from numba import njit
from numba.core import event
from numba.core.caching import FunctionCache

from ..identity import fingerprint, is_as_imported

log = logging.getLogger(__name__)
F = TypeVar("F", bound=Callable[..., Any])


def step(function: F) -> F:
    """Compile an inner step. It may not allocate, which spares it the counting of references."""
    return cast(F, njit(function, error_model="numpy", no_cpython_wrapper=True, _nrt=False))


def variant(name: str) -> Callable[[F], F]:
    """`step`, for a closure. Its name must tell it from the others that one `def` makes.

    numba names machine code by the function and a counter, which starts afresh in each process. Two closures
    of one name can thus come from the cache as one symbol, and the first would then run for both.
    """

    def compile_as(function: F) -> F:
        function.__qualname__ += f"_{name}"
        return step(function)

    return compile_as


def inline(function: F) -> F:
    """A step so small that a call would cost more than its body."""
    return cast(F, njit(function, error_model="numpy", no_cpython_wrapper=True, _nrt=False, forceinline=True))


def entry(function: F, suffix: str = "") -> F:
    """Compile a function that Python calls. It runs without the GIL, so threads use all cores.

    numba names a cache's files after the function. That name is made to hold all that decides the machine
    code, so a cache that was left half written can never stand for other code.
    """
    function.announce = True  # type: ignore[attr-defined]
    function.__qualname__ = f"{function.__name__}{suffix}_{_build(function.__module__)}"
    compiled = njit(function, error_model="numpy", nogil=True, no_cfunc_wrapper=True)
    if is_as_imported():
        with suppress(RuntimeError):  # neither the install nor the user's cache folder can be written
            compiled._cache = _Cache(function)
    return cast(F, compiled)


@cache
def _build(module: str) -> str:
    folder = module.split(".")[1] if module.startswith("gossipcli.") else ""
    source = fingerprint(folder), fingerprint("numerics"), fingerprint("custom")
    machine = llvm.get_process_triple(), llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten()
    target = numba.config.CPU_NAME, numba.config.CPU_FEATURES
    return hashlib.sha256(repr((source, numba.__version__, machine, target)).encode()).hexdigest()[:16]


class _Cache(FunctionCache):  # type: ignore[misc]
    """A cache only saves time, so its failures never stop a run."""

    def _index_key(self, signature: Any, codegen: Any) -> Any:
        return signature  # the files' name says the rest

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # a damaged pickle can raise anything
            log.warning(f"The compiled code in {self.cache_path} is damaged, so it is compiled again.")
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        try:
            super().save_overload(signature, compiled)
        except Exception as error:
            log.warning(
                f"Compiled code could not be kept in {self.cache_path} ({error}), so the run goes on without "
                "a cache. Set NUMBA_CACHE_DIR to a folder with room."
            )


class _Announcer(event.Listener):  # type: ignore[misc]
    once = threading.Lock()

    def on_start(self, started: Any) -> None:
        if hasattr(started.data["dispatcher"].py_func, "announce") and self.once.acquire(blocking=False):
            log.info("Compiling. This takes a moment, and is cached for later runs.")

    def on_end(self, ended: Any) -> None:
        """numba requires this method, but the end of a compilation needs no message."""


event.register("numba:compile", _Announcer())
