"""A user's function as it is now, with the constants that it reads and the functions that it calls."""

import hashlib
import inspect
import textwrap
from collections.abc import Callable, Iterator
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from .parts import home_of, is_of_a_library, parts_of

_LONGEST = 2000  # characters of a constant that are spelt out


class Frozen:
    """`function` is a copy that later edits do not reach. `wrap` is applied to it and its helpers."""

    def __init__(
        self, function: FunctionType, wrap: Callable[[FunctionType], Any] = lambda each: each
    ) -> None:
        self.wrap = wrap
        self.files: set[str] = set()
        self._copies: dict[FunctionType, Any] = {}
        self._texts: list[str] = []
        self._constants: list[str] = []
        self._opened: dict[int, Any] = {}  # objects whose parts are recorded, held so that their ids last
        self._bytecode = hashlib.sha256()
        self.function = self._copy(function)

    @property
    def source(self) -> str:
        constants = "\n".join(dict.fromkeys(self._constants))
        return "\n\n".join(filter(None, [*self._texts, constants])) + "\n"

    @property
    def key(self) -> str:
        """A file may have been edited since it was imported, so the code that runs counts too."""
        return hashlib.sha256(self.source.encode() + self._bytecode.digest()).hexdigest()

    def _copy(self, function: FunctionType) -> Any:
        if function in self._copies:
            return self._copies[function]
        code, scope = function.__code__, {"__name__": "gossip rules", "__builtins__": __builtins__}
        cells = tuple(CellType() for _ in code.co_freevars)
        is_helper = bool(self._copies)
        copy = FunctionType(code, scope, function.__name__, function.__defaults__, cells)
        copy.__kwdefaults__ = function.__kwdefaults__
        self._copies[function] = self.wrap(copy)

        self.files.add(code.co_filename)
        self._texts.append(_text(function))
        self._bytecode.update(f"{_bytecode(code)} {_spelt([*_defaults(function).values()])}".encode())
        names = list(dict.fromkeys(name for each in _within(code) for name in each.co_names))
        for name in (name for name in names if name in function.__globals__):
            scope[name] = self._value(name, function.__globals__[name], names)
        for name, cell, own in zip(code.co_freevars, function.__closure__ or (), cells, strict=True):
            own.cell_contents = self._value(name, cell.cell_contents, names)
        if is_helper:  # the rule's own are parameters of the sweep
            for name, default in _defaults(function).items():
                self._value(f"{function.__name__}.{name}", default, names)
        return self._copies[function]

    def _value(self, name: str, value: Any, attributes: list[str]) -> Any:
        """Record it, and give what the copy reads in its place. The code may ask it for these attributes."""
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
        self._constants.append(f"{name} = {_spelt(value)}")
        if id(value) not in self._opened:
            self._opened[id(value)] = value
            for place, part in parts_of(value):
                self._value(name + place, part, attributes)
        return value.copy() if isinstance(value, np.ndarray) else value


def _defaults(function: FunctionType) -> dict[str, Any]:
    parameters = inspect.signature(function, follow_wrapped=False).parameters.values()
    return {each.name: each.default for each in parameters if each.default is not each.empty}


def _within(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _within(constant)


def _bytecode(code: CodeType) -> str:
    parts = ((each.co_code.hex(), each.co_names, _spelt(each.co_consts)) for each in _within(code))
    return repr(list(parts))


def _text(function: FunctionType) -> str:
    try:
        return textwrap.dedent(inspect.getsource(function.__code__)).strip()
    except (OSError, SyntaxError):  # typed at a prompt
        digest = hashlib.sha256(_bytecode(function.__code__).encode()).hexdigest()
        return f"# Python has not kept the text of {function.__name__}; its bytecode has the hash {digest}"


def _spelt(value: Any) -> str:
    """The same text in every process. An object that has none is known by its type."""
    if isinstance(value, np.ndarray):
        text = f"array({value.tolist()!r}, '{value.dtype}')"
    elif isinstance(value, tuple | list):
        text = f"({', '.join(map(_spelt, value))},)"
    elif isinstance(value, set | frozenset):
        text = f"{{{', '.join(sorted(map(_spelt, value)))}}}"
    else:
        text = repr(value.item() if isinstance(value, np.generic) else value)
    if " at 0x" in text:
        return f"<a {type(value).__name__}>"
    return text if len(text) <= _LONGEST else f"<sha256 {hashlib.sha256(text.encode()).hexdigest()}>"
