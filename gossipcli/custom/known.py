"""The rules that this process knows. Only `hearing` and `use_files` ever bring code into it."""

import linecache
import sys
from collections.abc import Callable, Mapping, Sequence
from importlib.util import decode_source
from itertools import count
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any, TypeVar, cast
from weakref import WeakValueDictionary

from ..errors import InputError
from .rule import Rule, blame, signature_of

F = TypeVar("F", bound=Callable[..., Any])
_marked: dict[str, FunctionType] = {}  # by name
_recorded: dict[str, Rule] = {}  # by the hash of their source
_in_use: WeakValueDictionary[str, Rule] = WeakValueDictionary()  # by the handles that points hold
_handles = count()


def hearing(function: F) -> F:
    """Mark a function as a rule of hearing, which a config can then name under `hearing`.

    Args:
        function: It gives the chance that a listener thinks the subject good after one conversation. Its
            first arguments are `own, share` or `views, listener, speaker, subject`. Later ones have numbers
            as defaults, and can be swept.

    Returns:
        The function itself.

    Raises:
        InputError: If its arguments are of neither form.

    >>> @gossipcli.hearing
    ... def copy(own, share):
    ...     return share
    >>> table = gossipcli.sweep({"solver": "threshold", "params": {"hearing": copy}})["threshold"]
    >>> round(table["tau_star"][0].as_py(), 4)
    0.1083
    """
    plain = getattr(function, "py_func", function)
    signature_of(plain)
    _marked[plain.__name__] = cast(FunctionType, plain)
    return function


def marked() -> Mapping[str, FunctionType]:
    return _marked


def use_files(paths: Sequence[Path]) -> None:
    """For a command, which knows the rules of these files and no others."""
    _marked.clear()
    _recorded.clear()
    for path in paths:
        earlier = dict(_marked)
        _run(path)
        if _marked == earlier:
            raise InputError(f"--rules {path}: it has no rule; put @gossipcli.hearing above your function")
        for name in (name for name in earlier if _marked[name] is not earlier[name]):
            raise InputError(f"--rules {path}: an earlier file has a rule named {name} too; rename one")


def _run(path: Path) -> None:
    """From the text as it is read now, never from Python's cache of bytecode."""
    file, module = str(path.resolve()), ModuleType(f"{path.stem} of the gossip rules")
    try:
        text = decode_source(path.read_bytes())
        code = compile(text, file, "exec", dont_inherit=True)
    except OSError as error:
        raise InputError(f"--rules {path}: {error.strerror}") from None
    except (SyntaxError, ValueError) as error:
        line, cause = getattr(error, "lineno", None) or 1, getattr(error, "msg", error)
        raise InputError(f"{path.name}:{line}: this is not valid Python: {cause}") from None
    linecache.cache[file] = (len(text), None, text.splitlines(keepends=True), file)
    module.__file__, sys.modules[module.__name__] = file, module
    sys.path.append(str(path.resolve().parent))  # for modules beside it
    try:
        exec(code, vars(module))
    except InputError:
        raise
    except (Exception, SystemExit) as error:
        raise InputError(blame(error, [file], path.name)) from error


def adopt(records: Any) -> None:
    """From a header."""
    if not isinstance(records, Mapping):
        raise InputError("the rules in the result's header are damaged; use the original file")
    for sha256, record in records.items():
        remember(Rule.recorded(sha256, record))


def remember(rule: Rule) -> None:
    _recorded[rule.sha256] = rule


def recorded() -> Mapping[str, Rule]:
    return _recorded


def handle_of(rule: Rule) -> str:
    """Text by which `recall` finds this very rule, for as long as a sweep holds it."""
    handle = next((handle for handle, each in list(_in_use.items()) if each is rule), None) or str(
        next(_handles)
    )
    _in_use[handle] = rule
    return handle


def recall(handle: str) -> Rule:
    return _in_use[handle]
