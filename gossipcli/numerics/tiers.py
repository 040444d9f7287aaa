"""Plain Python that is compiled only once it has run for about as long as loading numba takes."""

import threading
import time
from collections.abc import Callable
from typing import Any, TypeVar, cast

F = TypeVar("F", bound=Callable[..., Any])

_PATIENCE = 0.4  # seconds
_PORTION = 4
_waiting: list[Callable[..., Any]] = []
_forks: list[tuple[Callable[..., Any], dict[type, Callable[..., Any]]]] = []


def portable(function: F) -> F:
    """Mark a function that a `Tiered` one calls. It must give the same numbers compiled or not."""
    _waiting.append(function)
    return function


def by_type(functions: dict[type, F]) -> F:
    """One portable function from several. The class of its first argument, a named tuple, chooses."""

    def fork(first: Any, *others: Any) -> Any:
        return functions[type(first)](first, *others)

    _forks.append((fork, dict(functions)))
    return cast(F, fork)


def _register_fork(fork: Callable[..., Any], functions: dict[type, Callable[..., Any]]) -> None:
    from numba.extending import overload

    def choose(first: Any, *others: Any) -> Callable[..., Any]:
        chosen = functions[first.instance_class]

        def call(first: Any, *others: Any) -> Any:
            return chosen(first, *others)

        return call

    overload(fork)(choose)


class Tiered:
    """A function that is compiled once it has run long. `function(first, stop, …)` works on those items."""

    def __init__(self, function: Callable[..., None]) -> None:
        self.function = function
        self.compiled: Callable[..., None] | None = None
        self.spent = 0.0
        self.lock = threading.Lock()

    def __call__(self, size: int, *arguments: Any) -> None:
        for first in range(0, size, _PORTION):
            if self.spent > _PATIENCE and not self.compiled:
                self._compile()
            if self.compiled:
                self.compiled(first, size, *arguments)
                return
            began = time.perf_counter()
            self.function(first, min(first + _PORTION, size), *arguments)
            self.spent += time.perf_counter() - began

    def _compile(self) -> None:
        from numba.extending import register_jitable

        from .compiler import entry

        with self.lock:
            while _waiting:
                register_jitable(error_model="numpy")(_waiting.pop())
            while _forks:
                _register_fork(*_forks.pop())
            self.compiled = self.compiled or entry(self.function)
