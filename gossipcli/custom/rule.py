"""An opinion-update rule: its form, arguments, behaviour and record. docs/hearing.md has the two forms."""

import base64
import hashlib
import inspect
import logging
import traceback
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from numbers import Real
from pathlib import Path
from types import FunctionType
from typing import Any, cast

import numpy as np

from ..errors import InputError
from ..numerics.arrays import Array
from .frozen import Frozen
from .functions import parameters_of
from .printing import printing
from .samples import MATRICES, samples, weighted_sums

BY_SHARE, BY_VIEWS = "share", "views"
FORMS = {BY_SHARE: ("own", "share"), BY_VIEWS: ("views", "listener", "speaker", "subject")}
ROUNDING = 1e-9  # by which a probability may pass 0 or 1
_ALIKE = 1e-7  # by which a rule's behaviour may differ between libraries, even in single precision
_FIRST_REPEATS = 256  # calls that look for random draws in a rule's first table
_LATER_REPEATS = 16  # and in each later one
_RECORDED_AS = {BY_SHARE: "tables", BY_VIEWS: "samples"}  # the key of a rule's behaviour in a header
_NUMBERS = (float, Real, np.bool_)  # float is a Real, but far quicker to test for
Arguments = tuple[tuple[str, float], ...]
log = logging.getLogger(__name__)


def place_of(function: FunctionType) -> str:
    return f"{_short(function.__code__.co_filename)}:{function.__code__.co_firstlineno}"


def _short(file: str) -> str:
    """A file's name for a message. A notebook's cell has only a made-up one."""
    return "the cell, line" if "ipykernel" in file or file.startswith("<ipython") else Path(file).name


def blame(error: BaseException, files: Iterable[str], otherwise: str) -> str:
    """Describe an error by the user's own line at which it was raised, and by its message."""
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename in files]
    place = f"{_short(frames[-1].filename)}:{frames[-1].lineno}" if frames else otherwise
    return f"{place}: {type(error).__name__}: {error}"


def is_number(value: Any) -> bool:
    return isinstance(value, int | float | np.number | np.bool_) and bool(np.isfinite(value))


def signature_of(function: FunctionType) -> tuple[str, dict[str, float]]:
    """A rule's form, and the defaults of its arguments that can be swept."""
    where = f"{place_of(function)}: {function.__name__}"
    parameters = parameters_of(function)
    if any(each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD) for each in parameters.values()):
        parameters = parameters_of(function, follow_wrapped=True)  # a decorator passes them on
    form = next((form for form, names in FORMS.items() if tuple(parameters)[: len(names)] == names), None)
    if form is None:
        forms = " or ".join(f"({', '.join(names)})" for names in FORMS.values())
        raise InputError(f"{where} takes ({', '.join(parameters)}), but a rule's first arguments are {forms}")
    defaults: dict[str, float] = {}
    for name, parameter in list(parameters.items())[len(FORMS[form]) :]:
        default = parameter.default
        if not is_number(default):
            raise InputError(f"{where}: its argument {name} needs a number as its default, as in {name}=1.0")
        if name.lower() in ("name", "sha256", *map(str.lower, defaults)):
            raise InputError(
                f"{where}: a config could not tell its argument {name} from another key; rename it"
            )
        default = default.item() if isinstance(default, np.generic) else default
        defaults[name] = bool(default) if isinstance(default, bool) else default + 0
    return form, defaults


def alike(one: Array, other: Array) -> bool:
    """Whether two behaviours are the same, but for rounding."""
    return one.shape == other.shape and bool(np.abs(one - other).max() <= _ALIKE)


@dataclass(frozen=True, eq=False)
class Rule:
    """A user's opinion-update rule. One read from a result has no function, and its source is never run."""

    name: str
    form: str
    defaults: Mapping[str, float]
    source: str
    key: str  # a hash of its source and bytecode
    function: Any = None
    files: frozenset[str] = frozenset()  # that its code is in
    uncompiled: Any = None  # if a well-mixed rule calls numba's code: a copy that calls plain Python
    switches: frozenset[str] = frozenset()  # the arguments whose default is True or False
    behaviours: dict[str, Array] = field(default_factory=dict)  # by N and the arguments, as text

    @classmethod
    def of(cls, function: FunctionType) -> "Rule":
        form, defaults = signature_of(function)
        frozen = Frozen(function)
        return cls(
            name=function.__name__,
            form=form,
            defaults={name: default + 0 for name, default in defaults.items()},
            source=frozen.source,
            key=frozen.key,
            function=frozen.function if form == BY_VIEWS else function,  # a table is made from it at once
            files=frozenset(frozen.files),
            uncompiled=frozen.function if form == BY_SHARE and frozen.calls_compiled else None,
            switches=frozenset(name for name, default in defaults.items() if isinstance(default, bool)),
        )

    @classmethod
    def recorded(cls, sha256: str, record: Any) -> "Rule":
        try:
            form = record["form"]
            shape = (2, -1) if form == BY_SHARE else (MATRICES,)
            behaviours = {
                setting: np.frombuffer(base64.b64decode(text), "<f8").reshape(shape)
                for setting, text in record.get(_RECORDED_AS[form], {}).items()
            }
            defaults = {str(name): value + 0 for name, value in record["arguments"].items()}
            rule = cls(str(record["name"]), form, defaults, record["source"], sha256, behaviours=behaviours)
            tables = behaviours.values() if form == BY_SHARE else ()
            if rule.sha256 == sha256 and all(((each >= 0) & (each <= 1)).all() for each in tables):
                return rule
        except (AttributeError, KeyError, TypeError, ValueError):
            pass
        raise InputError("the rule in the result's header is damaged or was edited; use the original file")

    @property
    def sha256(self) -> str:
        return hashlib.sha256(self.source.encode()).hexdigest()

    def __str__(self) -> str:
        """The cell of the column `hearing`."""
        return self.name

    def plain(self) -> object:
        return {"name": self.name, "sha256": self.sha256}

    def record(self, settings: Iterable[tuple[int, Arguments]] = ()) -> dict[str, Any]:
        """The rule as a result's header stores it, with its behaviour at each of these N and arguments."""
        record: dict[str, Any] = {"name": self.name, "form": self.form, "arguments": dict(self.defaults)}
        record["source"] = self.source
        behaviours = {
            _setting(*setting): base64.b64encode(self.behaviour(*setting).astype("<f8").tobytes()).decode()
            for setting in settings
        }
        return record | ({_RECORDED_AS[self.form]: behaviours} if behaviours else {})

    def arguments(self, given: Mapping[str, float]) -> Arguments:
        """The rule's later arguments, from a sweep's `hearing_…`. One stays whole if its default is."""
        found = []
        for name, default in self.defaults.items():
            value = given.get(f"hearing_{name.lower()}", default)
            found.append((name, int(value) if isinstance(default, int) and value % 1 == 0 else float(value)))
        return tuple(found)

    def as_passed(self, arguments: Arguments) -> dict[str, float]:
        """The later arguments as the function gets them. A sweep holds False and True as 0 and 1."""
        return {
            name: bool(value) if name in self.switches and value in (0, 1) else value
            for name, value in arguments
        }

    def behaviour(self, N: int, arguments: Arguments) -> Array:
        """What the rule does in a population of N. This follows edits that its source does not show.

        In the well-mixed form it is the probability of a good view, by the listener's own view and the count
        of good views. In the general form it is sums of the values on seeded conversations.
        """
        setting = _setting(N, arguments)
        if setting not in self.behaviours:
            work_out = self._table if self.form == BY_SHARE else self._sample
            with printing.to_standard_error():
                self.behaviours[setting] = work_out(N, arguments)
        if self.form == BY_SHARE and self.behaviours[setting].shape != (2, N + 1):
            raise InputError("the rule's table in the result's header is damaged; use the original file")
        return self.behaviours[setting]

    def differs_from(self, other: "Rule") -> bool:
        """Whether the two behave differently at some N and arguments at which both have been tried."""
        shared = self.behaviours.keys() & other.behaviours.keys()
        return any(not np.array_equal(self.behaviours[each], other.behaviours[each]) for each in shared)

    def _table(self, N: int, arguments: Arguments) -> Array:
        call = self._with(arguments)
        inputs = [(own, k / N) for own in (False, True) for k in range(N + 1)]
        table = [self._checked(call, first, arguments) for first in inputs]
        repeats = _LATER_REPEATS if self.behaviours else _FIRST_REPEATS
        for place in (len(inputs) * step // repeats for step in range(repeats)):
            if abs(self._checked(call, inputs[place], arguments) - table[place]) > ROUNDING:
                raise self._random_draws()
        if self.uncompiled and not self.behaviours:
            self._warn_if_stale(inputs, table, arguments)
        return np.reshape(table, (2, N + 1))

    def _warn_if_stale(
        self, inputs: list[tuple[bool, float]], table: list[float], arguments: Arguments
    ) -> None:
        """Warn if a helper that numba compiled holds other constants than its source now shows."""
        some = slice(None, None, len(inputs) // _LATER_REPEATS + 1)
        with suppress(Exception):  # some code runs only when it is compiled
            plain = [self.uncompiled(*first, **self.as_passed(arguments)) for first in inputs[some]]
            if not np.allclose(plain, table[some], atol=1e-5):
                log.warning(
                    f"{place_of(self.code())}: {self.name} calls a function that numba compiled, which gives "
                    "other values than its source now would. If you changed a constant, define it again."
                )

    def _sample(self, N: int, arguments: Arguments) -> Array:
        call, inputs = self._with(arguments), samples(N)
        sums = weighted_sums(call, inputs)
        repeated = slice(1, 2) if self.behaviours else slice(None)
        if np.abs(weighted_sums(call, inputs[repeated]) - sums[repeated]).max() > ROUNDING:
            raise self._random_draws()
        return sums

    def _random_draws(self) -> InputError:
        return InputError(
            f"{place_of(self.code())}: {self.name} gave two values for the same arguments. "
            "A rule may not draw random numbers or remember earlier calls: "
            "return the probability of a good view, as in `return p` for `return random() < p`"
        )

    def code(self) -> FunctionType:
        if self.function is None:
            raise InputError(
                f"this needs the code of the rule {self.name}, and a result never runs code; "
                "name its file with --rules FILE. `gossip info` shows the source that was used"
            )
        return cast(FunctionType, self.function)

    def probability(self, first: tuple[Any, ...], arguments: Arguments) -> float:
        """One call in plain Python, with these first arguments."""
        with printing.to_standard_error():
            return self._checked(self._with(arguments), first, arguments)

    def _with(self, arguments: Arguments) -> Callable[..., Any]:
        """The function with its later arguments filled in."""
        function, later = self.code(), self.as_passed(arguments)
        flags = function.__code__.co_flags
        if flags & inspect.CO_VARARGS and not flags & inspect.CO_VARKEYWORDS:  # a decorator's `inner(*args)`
            return lambda *first: function(*first, *later.values())
        return partial(function, **later)

    def _checked(self, call: Callable[..., Any], first: tuple[Any, ...], arguments: Arguments) -> float:
        """The value of one call. Anything but a probability is reported, with the user's own line."""
        try:
            value = call(*first)
        except (Exception, SystemExit) as error:
            cause = blame(error, self.files, place_of(self.code()))
            raise InputError(f"{cause}, in {self._call_as_text(first, arguments)}") from error
        if not (isinstance(value, _NUMBERS) and -ROUNDING <= float(value) <= 1 + ROUNDING):
            shown = repr(value.item() if isinstance(value, np.generic) else value)[:60]
            raise InputError(
                f"{place_of(self.code())}: {self._call_as_text(first, arguments)} gave {shown}, "
                "but must give a probability from 0 to 1"
            )
        return min(max(float(value), 0.0), 1.0)

    def _call_as_text(self, first: tuple[Any, ...], arguments: Arguments) -> str:
        values = [*zip(FORMS[self.form], first, strict=True), *self.as_passed(arguments).items()]
        return f"{self.name}({', '.join(f'{k}={v!r}' for k, v in values if k != 'views')})"


def _setting(N: int, arguments: Arguments) -> str:
    return " ".join(f"{name}={value!r}" for name, value in (("N", N), *arguments))


@dataclass(frozen=True)
class UpdateRule:
    """An opinion-update rule bound to the population size and the arguments of one point."""

    rule: Rule
    N: int
    arguments: Arguments

    @property
    def has_well_mixed_form(self) -> bool:
        return self.rule.form == BY_SHARE

    @property
    def behaviour(self) -> Array:
        return self.rule.behaviour(self.N, self.arguments)

    @property
    def key(self) -> str:
        """All that decides what the rule does here: its table, or else its sample and its source."""
        return self.behaviour.tobytes().hex() + ("" if self.has_well_mixed_form else self.rule.key)

    def table(self, to_bad: float = 0.0, to_good: float = 0.0) -> Array:
        """A well-mixed rule's table, with noise that redraws the outcome with these probabilities."""
        return (1 - to_bad - to_good) * self.behaviour + to_good

    def rates(self, to_bad: float, to_good: float) -> Array:
        """The probabilities that one conversation moves a subject's count of good views up or down by one."""
        R, (if_bad, if_good) = np.linspace(0, 1, self.N + 1), self.table(to_bad, to_good)
        rises, falls = (1 - R) * if_bad, R * np.maximum(1 - if_good, 0)
        return np.asarray(np.diag(rises[:-1], 1) + np.diag(falls[1:], -1))
