"""An object that a rule reads: its text, and what it holds in turn, as far as that is the user's own."""

import hashlib
import inspect
import sys
from enum import EnumType
from functools import partial
from pathlib import Path
from types import FunctionType, MethodType, ModuleType, SimpleNamespace
from typing import Any

import numpy as np

_LIBRARIES = {*sys.stdlib_module_names, "numpy", "scipy", "numba", "gossipcli"}  # a result has their versions
_SPECIAL = ("__init__", "__post_init__", "__call__", "__getitem__")  # the methods that may compute a value
_LONGEST = 2000  # characters of a constant that are written out


def home_of(value: Any) -> str:
    return str(value.__name__ if isinstance(value, ModuleType) else getattr(value, "__module__", None))


def is_of_a_library(value: Any) -> bool:
    is_code = isinstance(value, ModuleType) or (callable(value) and not isinstance(value, partial))
    return is_code and home_of(value).partition(".")[0] in _LIBRARIES


def as_text(value: Any) -> str:
    """A value as text that is the same in every process. An object without such text is named by its type."""
    if isinstance(value, np.ndarray):
        text = f"array({value.tolist()!r}, '{value.dtype}')"
    elif isinstance(value, tuple | list):
        text = f"({', '.join(map(as_text, value))},)"
    elif isinstance(value, set | frozenset):
        text = f"{{{', '.join(sorted(map(as_text, value)))}}}"
    else:
        text = repr(value.item() if isinstance(value, np.generic) else value)
    if " at 0x" in text:
        return f"<a {type(value).__name__}>"
    return text if len(text) <= _LONGEST else f"<sha256 {hashlib.sha256(text.encode()).hexdigest()}>"


def parts_of(value: Any) -> list[tuple[str, Any]]:
    """The parts of a value that its text may not show, each with the attribute or index that reaches it."""
    if isinstance(value, partial):
        return [(".func", value.func), (".args", value.args), (".keywords", value.keywords)]
    if isinstance(value, MethodType):
        return [(".__func__", value.__func__), (".__self__", value.__self__)]
    if isinstance(value, property):
        return [(".fget", value.fget)]
    if isinstance(wrapped := inspect.getattr_static(value, "__wrapped__", None), FunctionType):
        return [(".__wrapped__", wrapped)]
    if isinstance(value, staticmethod | classmethod):
        return [(".__func__", value.__func__)]
    if isinstance(value, EnumType):
        return [(".__members__", dict(value.__members__))]
    if isinstance(value, tuple | list | dict):
        members = value.items() if isinstance(value, dict) else enumerate(value)
        return [(f"[{key!r}]", member) for key, member in members if not _is_plain(member)]
    if isinstance(value, SimpleNamespace):
        return _attributes(value)
    if not is_the_users(value if isinstance(value, type) else type(value)):
        return []
    if isinstance(value, type):
        return [
            *_attributes(value),
            *((".__base__", base) for base in value.__bases__ if is_the_users(base)),
        ]
    return [*_attributes(value), (".__class__", type(value))]


def _is_plain(value: Any) -> bool:
    """Whether a value's text shows all of it."""
    if isinstance(value, tuple | list):
        return all(map(_is_plain, value))
    return isinstance(value, int | float | complex | str | bytes | np.generic | None)


def is_the_users(kind: type | FunctionType) -> bool:
    """Whether a class or function is the user's own, and not that of an installed package such as pandas."""
    file = Path(getattr(sys.modules.get(kind.__module__), "__file__", None) or "")
    return not is_of_a_library(kind) and not {"site-packages", "dist-packages"} & set(file.parts)


def _attributes(owner: Any) -> list[tuple[str, Any]]:
    held = dict(getattr(owner, "__dict__", {}))
    if not isinstance(owner, type):
        held |= {slot: getattr(owner, slot, None) for slot in getattr(owner, "__slots__", ())}
    return [
        (f".{name}", part) for name, part in held.items() if name in _SPECIAL or not name.startswith("__")
    ]
