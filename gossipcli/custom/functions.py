"""What Python can tell about a user's function: its parameters, its text, and the names that it reads."""

import ast
import dis
import hashlib
import inspect
import linecache
import logging
import sys
import textwrap
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import lru_cache, partial
from itertools import pairwise
from pathlib import Path
from types import CodeType, FunctionType
from typing import Any, cast

from .parts import as_text

log = logging.getLogger(__name__)


def parameters_of(
    function: Callable[..., Any], follow_wrapped: bool = False
) -> Mapping[str, inspect.Parameter]:
    """A function's parameters, without evaluating annotations, whose names may not be imported."""
    options: dict[str, Any] = {}
    if sys.version_info >= (3, 14):
        from annotationlib import Format

        options["annotation_format"] = Format.FORWARDREF
    return inspect.signature(function, follow_wrapped=follow_wrapped, **options).parameters


def defaults_of(function: FunctionType) -> dict[str, Any]:
    parameters = parameters_of(function).values()
    return {each.name: each.default for each in parameters if each.default is not each.empty}


def as_function(thing: Callable[..., Any], is_argument: Callable[[Any], bool]) -> FunctionType:
    """A plain function that calls `thing`, such as a `functools.partial`, so that numba can compile it.

    Parameters whose default fails `is_argument` are left out, and keep that default.
    """
    called, fixed, keywords = (
        (thing.func, thing.args, thing.keywords) if isinstance(thing, partial) else (thing, (), {})
    )
    scope = {"__name__": "gossip rules", "_called": called}
    scope |= {f"_fixed_{place}": value for place, value in enumerate(fixed)}
    taken, passed = [], [f"_fixed_{place}" for place in range(len(fixed))]
    for name, parameter in parameters_of(thing, follow_wrapped=True).items():
        if parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            continue
        if parameter.default is parameter.empty:
            taken.append(name)
            passed.append(f"{name}={name}" if parameter.kind is parameter.KEYWORD_ONLY else name)
        elif is_argument(parameter.default):
            taken.append(f"{name}={as_text(parameter.default)}")
            passed.append(f"{name}={name}")
    for name in (name for name in keywords if f"{name}={name}" not in passed):
        scope[f"_fixed_{name}"] = keywords[name]
        passed.append(f"{name}=_fixed_{name}")
    taken.sort(key=lambda each: "=" in each)

    text = f"def _rule({', '.join(taken)}):\n    return _called({', '.join(passed)})\n"
    file = f"<call {hashlib.sha256(text.encode()).hexdigest()[:8]}>"
    linecache.cache[file] = (len(text), None, text.splitlines(keepends=True), file)
    exec(compile(text, file, "exec"), scope)
    function = cast(FunctionType, scope["_rule"])
    function.__name__ = getattr(called, "__name__", type(called).__name__)
    return function


def within(code: CodeType) -> Iterator[CodeType]:
    """This code, and that of the functions, classes and comprehensions inside it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from within(constant)


def globals_read(code: CodeType) -> dict[str, list[str]]:
    """Each global name that the code reads, with the attributes that it may take from that global."""
    names = list(dict.fromkeys(name for each in within(code) for name in each.co_names))
    taken: dict[str, set[str]] = {}
    for each in within(code):
        steps = (step for step in dis.get_instructions(each) if step.opname != "EXTENDED_ARG")
        chain: set[str] | None = None  # the attributes of the global that was read last
        for step, following in pairwise(steps):
            if step.opname in ("LOAD_GLOBAL", "LOAD_NAME", "LOAD_FROM_DICT_OR_GLOBALS"):
                chain = taken.setdefault(step.argval, set())
                if not _takes_attribute(following):  # it is passed on, so any attribute may be meant
                    chain.update(names)
            elif chain is not None and _takes_attribute(step):
                chain.add(step.argval)
            else:
                chain = None
    return {name: [each for each in names if each in taken[name]] for name in names if name in taken}


def _takes_attribute(step: dis.Instruction) -> bool:
    return step.opname in ("LOAD_ATTR", "LOAD_METHOD")


def bytecode(code: CodeType) -> str:
    """Text that is the same for the same code, wherever in a file it stands."""
    return repr([(each.co_code.hex(), each.co_names, as_text(each.co_consts)) for each in within(code)])


def text_of(function: FunctionType) -> str:
    """The source that this function was made from, or a comment that says why it is not known."""
    digest = hashlib.sha256(bytecode(function.__code__).encode()).hexdigest()
    try:
        text = _text_as_imported(function)
    except (OSError, SyntaxError):  # typed at a prompt
        return f"# Python has not kept the text of {function.__name__}; its bytecode has the hash {digest}"
    if text is None:
        _warn_of_edit(Path(function.__code__.co_filename).name, function.__name__, digest)
        return (
            f"# {function.__name__} was edited after its import; the bytecode that ran has the hash {digest}"
        )
    return text


def _text_as_imported(function: FunctionType) -> str | None:
    """A function's source as it was imported, or None if its file no longer holds that text."""
    code, file = function.__code__, function.__code__.co_filename
    linecache.checkcache(file)
    lines = linecache.getlines(file)
    entry = linecache.cache.get(file, ())
    if len(entry) < 2 or entry[1] is None:  # no time of a file: the text is a cell's, or was kept as it ran
        return textwrap.dedent(inspect.getsource(code)).strip()

    namesakes = [each for each in _compiled("".join(lines), file) if each.co_qualname == code.co_qualname]
    for each in sorted(namesakes, key=lambda each: abs(each.co_firstlineno - code.co_firstlineno)):
        if bytecode(each) == bytecode(code):
            text = textwrap.dedent(inspect.getsource(each)).strip()
            return text if _has_defaults_of(text, function) else None
    return None


@lru_cache(maxsize=16)
def _compiled(text: str, file: str) -> list[CodeType]:
    """All the code that this text would give. None of it is run."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return list(within(compile(text, file, "exec", dont_inherit=True)))
    except (SyntaxError, ValueError):
        return []


def _has_defaults_of(text: str, function: FunctionType) -> bool:
    """Whether the numbers that the text gives as defaults are the function's. Bytecode does not hold them."""
    with suppress(SyntaxError):  # a lambda's text may be part of a statement
        definition = ast.parse(text).body[0]
        if isinstance(definition, ast.FunctionDef) and definition.name == function.__code__.co_name:
            for written, default in zip(definition.args.defaults, function.__defaults__ or (), strict=False):
                with suppress(ValueError, TypeError):  # not a literal
                    if isinstance(default, int | float) and ast.literal_eval(written) != default:
                        return False
    return True


@lru_cache(maxsize=64)
def _warn_of_edit(file: str, name: str, digest: str) -> None:
    """Warn that a function's file was edited, once for each version that `digest` tells apart."""
    log.warning(
        f"{file} was edited after it was imported, so the earlier {name} runs, and its source cannot be "
        "recorded. Reload the module, or restart Python."
    )
