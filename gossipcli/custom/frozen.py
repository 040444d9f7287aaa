"""A user's function as it is now, with the constants that it reads and the functions that it calls.

No such record can be complete, so a rule is also identified by its behaviour: see `Rule.behaviour`.
"""

import hashlib
from collections.abc import Callable
from types import CellType, FunctionType, ModuleType
from typing import Any, NamedTuple

import numpy as np

from .functions import bytecode, defaults_of, globals_read, text_of, within
from .parts import as_text, home_of, is_of_a_library, parts_of


class Vectorized(NamedTuple):
    """Stands for a function under `numba.vectorize`, whose machine code may hold earlier constants."""

    function: Any
    signatures: list[Any]

    def __call__(self, *arguments: Any) -> Any:
        return np.vectorize(self.function)(*arguments)[()]


class Frozen:
    """A snapshot of a function. `function` is a copy that later edits do not reach, compiled by `jit`."""

    def __init__(self, function: FunctionType, jit: Callable[[FunctionType], Any] | None = None) -> None:
        self.jit = jit
        self.files: set[str] = set()
        self.calls_compiled = False  # whether it calls a function that the user has given to numba
        self._copies: dict[FunctionType, Any] = {}
        self._texts: list[str] = []
        self._constants: list[str] = []
        self._opened: dict[int, Any] = {}  # objects whose parts are recorded, held so that their ids last
        self._unwritten = hashlib.sha256()  # what decides the behaviour, but does not show in the source
        self.function = self._copy(function)

    @property
    def source(self) -> str:
        constants = "\n".join(dict.fromkeys(self._constants))
        return "\n\n".join(filter(None, [*self._texts, constants])) + "\n"

    @property
    def key(self) -> str:
        """A hash of the source and the bytecode. It differs between versions of Python."""
        return hashlib.sha256(self.source.encode() + self._unwritten.digest()).hexdigest()

    def _copy(self, function: FunctionType) -> Any:
        if function in self._copies:
            return self._copies[function]
        code, scope = function.__code__, {"__name__": "gossip rules", "__builtins__": __builtins__}
        cells = tuple(CellType() for _ in code.co_freevars)
        is_helper = bool(self._copies)
        copy = FunctionType(code, scope, function.__name__, function.__defaults__, cells)
        copy.__kwdefaults__ = function.__kwdefaults__
        self._copies[function] = self.jit(copy) if self.jit else copy

        self.files.add(code.co_filename)
        if not self.jit:  # the source was recorded with the first copy
            self._texts.append(text_of(function))
        self._unwritten.update(f"{bytecode(code)} {as_text([*defaults_of(function).values()])}".encode())
        for name, attributes in globals_read(code).items():
            if name in function.__globals__:
                scope[name] = self._value(name, function.__globals__[name], attributes)
        names = list(dict.fromkeys(name for each in within(code) for name in each.co_names))
        for name, cell, own in zip(code.co_freevars, function.__closure__ or (), cells, strict=True):
            own.cell_contents = self._value(name, cell.cell_contents, names)
        if is_helper:  # the rule's own are parameters of the sweep
            for name, default in defaults_of(function).items():
                self._value(f"{function.__name__}.{name}", default, names)
        return self._copies[function]

    def _value(self, name: str, value: Any, attributes: list[str]) -> Any:
        """Record a value that the code reads, with these attributes, and give what the copy reads instead."""
        if isinstance(value, Vectorized) and self.jit:
            from numba import vectorize

            return vectorize(value.signatures)(self._copy(value.function).py_func)
        is_vectorized = type(value).__name__ == "DUFunc"
        self.calls_compiled |= is_vectorized or hasattr(value, "py_func")
        value = getattr(value, "py_func", value)  # numba's own copy holds the constants of its first call
        if is_of_a_library(value):
            self._constants.append(
                f"# {name} is {getattr(value, '__name__', 'an object')}, from {home_of(value)}"
            )
            return value
        if isinstance(value, FunctionType):
            return self._copy(value)
        if isinstance(value, ModuleType):
            module = ModuleType(f"{name} of the gossip rules")
            for attribute in (each for each in attributes if each in vars(value)):
                others = [each for each in attributes if each != attribute]
                setattr(module, attribute, self._value(f"{name}.{attribute}", vars(value)[attribute], others))
            return module

        self._constants.append(f"{name} = {as_text(value)}")
        self._unwritten.update(repr(getattr(type(value), "_fields", ())).encode())  # of a named tuple
        if id(value) not in self._opened:
            self._opened[id(value)] = value
            for place, part in parts_of(value):
                self._value(name + place, part, attributes)
        if is_vectorized and not self.jit:
            signatures = list(value._dispatcher.overloads) if value._frozen else []
            return Vectorized(self._copy(value._dispatcher.py_func), signatures)
        return value.copy() if isinstance(value, np.ndarray) else value
