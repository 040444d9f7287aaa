"""The rules that this process knows. Only `hearing` and `use_files` ever bring code into it."""

import linecache
import logging
import sys
from collections.abc import Callable, Mapping, Sequence
from importlib.util import decode_source
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any, TypeVar, cast

from ..errors import InputError
from .functions import as_function
from .printing import printing
from .rule import Rule, blame, is_number, signature_of

F = TypeVar("F", bound=Callable[..., Any])
_marked: dict[str, FunctionType] = {}  # by name
_unnamed: list[tuple[FunctionType, dict[str, Any]]] = []  # made without a def, with their module's globals
_unused: set[str] = set()  # the names of marked rules that no config has asked for
_recorded: dict[str, Rule] = {}  # by the hash of their source
log = logging.getLogger(__name__)


def hearing(function: F) -> F:
    """Mark a function as an opinion-update rule, which a config can then name under `hearing`.

    Use it as a decorator. The rule replaces the paper's, in which a listener copies the speaker's view. It
    returns the probability that the listener views the subject as good after one conversation, and must not
    draw random numbers itself. The names of its first arguments choose one of two forms.

    - The well-mixed form takes `own`, the listener's view so far (1 for good, 0 for bad), and `share`, the
      fraction of the population that views the subject as good. It has a theory, and can be simulated.
    - The general form takes the image matrix `views`, and the indices `listener`, `speaker` and `subject`.
      It is compiled with numba, and can only be simulated.

    Args:
        function: The rule. Any further arguments need a number, True or False as their default, and a
            config can sweep them.

    Returns:
        The function itself. For another callable, such as a `functools.partial`, a function that calls it,
        which a config names by the global variable that it is assigned to.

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
    if not callable(plain) or isinstance(plain, type):
        raise InputError("@gossipcli.hearing marks a function; write it above a def, without brackets")
    if isinstance(plain, FunctionType):
        signature_of(plain)
        _mark(plain)
        return function
    plain = as_function(plain, is_number)
    signature_of(plain)
    _unnamed.append((plain, sys._getframe(1).f_globals))
    return cast(F, plain)


def _mark(function: FunctionType) -> None:
    _marked[function.__name__] = function
    _unused.add(function.__name__)


def marked() -> Mapping[str, FunctionType]:
    """The marked rules, by name."""
    while _unnamed:  # by now they have been assigned
        function, variables = _unnamed.pop(0)
        names = (name for name, value in variables.items() if value is function)
        function.__name__ = next(names, function.__name__)
        _mark(function)
    return _marked


def use(function: FunctionType) -> Rule:
    """Mark this function as used, and give the rule that it is at this moment."""
    marked()
    _unused.discard(function.__name__)
    return Rule.of(function)


def warn_if_unused(advice: str = "") -> None:
    """In a run without a rule, warn once that the rules which were marked but never used have no effect."""
    names = [name for name in marked() if name in _unused]
    _unused.clear()
    if not names or (printing.in_a_command and len(names) < len(_marked)):
        return
    subject = f"The rule {names[0]} is" if len(names) == 1 else f"The rules {', '.join(names)} are"
    how = f'add "hearing": "{names[0]}" to the params'
    if printing.in_a_command:
        how = f"give --hearing {names[0]} or, in a config, `hearing: {names[0]}` under params"
    log.warning(f"{subject} not used here. {advice or f'To use a rule, {how}.'}")


def use_files(paths: Sequence[Path]) -> None:
    """Run the files of a command's --rules, and forget every rule that they do not define."""
    for known in (_marked, _unnamed, _unused, _recorded):
        known.clear()
    printing.in_a_command = bool(paths)
    for path in paths:
        earlier = dict(_marked)
        with printing.to_standard_error():
            _run(path)
        if marked() == earlier:
            raise InputError(f"--rules {path}: it has no rule; put @gossipcli.hearing above your function")
        for name in (name for name in earlier if _marked[name] is not earlier[name]):
            raise InputError(f"--rules {path}: an earlier file has a rule named {name} too; rename one")


def _run(path: Path) -> None:
    """Run a file of rules from its present text, never from Python's cache of bytecode."""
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
    """Remember the rules that a result's header records."""
    if not isinstance(records, Mapping):
        raise InputError("the rules in the result's header are damaged; use the original file")
    for sha256, record in records.items():
        remember(Rule.recorded(sha256, record))


def remember(rule: Rule, sha256: str | None = None) -> None:
    """Let a stored config find this rule by a hash, which by default is that of its own source."""
    _recorded[sha256 or rule.sha256] = rule


def recorded() -> Mapping[str, Rule]:
    return _recorded
