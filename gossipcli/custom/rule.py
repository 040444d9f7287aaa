"""A rule of hearing: its form, its arguments and its record. docs/hearing.md has the two forms."""

import base64
import hashlib
import inspect
import traceback
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from numbers import Real
from pathlib import Path
from types import FunctionType
from typing import Any, cast

import numpy as np

from ..errors import InputError
from ..numerics.arrays import Array
from .frozen import Frozen

BY_SHARE, BY_VIEWS = "share", "views"
FORMS = {BY_SHARE: ("own", "share"), BY_VIEWS: ("views", "listener", "speaker", "subject")}
ROUNDING = 1e-9  # by which a chance may pass 0 or 1
Arguments = tuple[tuple[str, float], ...]


def place_of(function: FunctionType) -> str:
    return f"{_short(function.__code__.co_filename)}:{function.__code__.co_firstlineno}"


def _short(file: str) -> str:
    """A notebook's cell has a made-up file."""
    return "the cell, line" if "ipykernel" in file or file.startswith("<ipython") else Path(file).name


def blame(error: BaseException, files: Iterable[str], otherwise: str) -> str:
    """The user's own line at which it was raised, and what it says."""
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename in files]
    place = f"{_short(frames[-1].filename)}:{frames[-1].lineno}" if frames else otherwise
    return f"{place}: {type(error).__name__}: {error}"


def signature_of(function: Any) -> tuple[str, dict[str, float]]:
    """Its form, and the defaults of the arguments that can be swept."""
    if not isinstance(function, FunctionType):
        raise InputError("@gossipcli.hearing marks a plain function; write it above a def, without brackets")
    where = f"{place_of(function)}: {function.__name__}"
    parameters = inspect.signature(function, follow_wrapped=False).parameters
    form = next((form for form, names in FORMS.items() if tuple(parameters)[: len(names)] == names), None)
    if form is None:
        forms = " or ".join(f"({', '.join(names)})" for names in FORMS.values())
        raise InputError(f"{where} takes ({', '.join(parameters)}), but a rule's first arguments are {forms}")
    defaults: dict[str, float] = {}
    for name, parameter in list(parameters.items())[len(FORMS[form]) :]:
        default = parameter.default
        if not isinstance(default, int | float | np.number) or not np.isfinite(default):
            raise InputError(f"{where}: its argument {name} needs a number as its default, as in {name}=1.0")
        if name.lower() in ("name", "sha256", *map(str.lower, defaults)):
            raise InputError(
                f"{where}: a config could not tell its argument {name} from another key; rename it"
            )
        defaults[name] = int(default) if isinstance(default, int | np.integer) else float(default)
    return form, defaults


@dataclass(frozen=True, eq=False)
class Rule:
    """One that was read from a result has no function. Its source is only text, and is never run."""

    name: str
    form: str
    defaults: Mapping[str, float]
    source: str
    key: str  # of all that decides what it does
    function: Any = None
    files: frozenset[str] = frozenset()  # that its code is in
    tables: dict[str, Array] = field(default_factory=dict)

    @classmethod
    def of(cls, function: FunctionType) -> "Rule":
        form, defaults = signature_of(function)
        frozen = Frozen(function)
        runs = frozen.function if form == BY_VIEWS else function  # a table is made from it at once
        return cls(
            function.__name__, form, defaults, frozen.source, frozen.key, runs, frozenset(frozen.files)
        )

    @classmethod
    def recorded(cls, sha256: str, record: Any) -> "Rule":
        try:
            tables = {
                setting: np.frombuffer(base64.b64decode(text), "<f8").reshape(2, -1)
                for setting, text in record.get("tables", {}).items()
            }
            defaults = {str(name): value + 0 for name, value in record["arguments"].items()}
            rule = cls(str(record["name"]), record["form"], defaults, record["source"], sha256, tables=tables)
            sound = rule.form in FORMS and all(((each >= 0) & (each <= 1)).all() for each in tables.values())
            if sound and rule.sha256 == sha256:
                return rule
        except (AttributeError, KeyError, TypeError, ValueError):
            pass
        raise InputError("the rule in the result's header is damaged or was edited; use the original file")

    @property
    def sha256(self) -> str:
        return hashlib.sha256(self.source.encode()).hexdigest()

    def plain(self) -> object:
        return {"name": self.name, "sha256": self.sha256}

    def record(self, settings: Iterable[tuple[int, Arguments]] = ()) -> dict[str, Any]:
        """For a header, with the tables of these N and arguments."""
        record: dict[str, Any] = {"name": self.name, "form": self.form, "arguments": dict(self.defaults)}
        record["source"] = self.source
        tables = {
            _setting(*setting): base64.b64encode(self.table(*setting).astype("<f8").tobytes()).decode()
            for setting in (settings if self.form == BY_SHARE else ())
        }
        return record | ({"tables": tables} if tables else {})

    def arguments(self, given: Mapping[str, float]) -> Arguments:
        """From the values of `hearing_…`. A whole number stays one, if its default is."""
        found = []
        for name, default in self.defaults.items():
            value = given.get(f"hearing_{name.lower()}", default)
            found.append((name, int(value) if isinstance(default, int) and value % 1 == 0 else float(value)))
        return tuple(found)

    def table(self, N: int, arguments: Arguments) -> Array:
        """Of a rule by share: the chance of "good", by the own view and the count of good views."""
        setting = _setting(N, arguments)
        if setting not in self.tables:
            chances = [self.chance((own, k / N), arguments) for own in (False, True) for k in range(N + 1)]
            self.tables[setting] = np.reshape(chances, (2, N + 1))
        if self.tables[setting].shape != (2, N + 1):
            raise InputError("the rule's table in the result's header is damaged; use the original file")
        return self.tables[setting]

    def code(self) -> FunctionType:
        if self.function is None:
            raise InputError(
                f"this needs the code of the rule {self.name}, and a result never runs code; "
                "name its file with --rules FILE. `gossip info` shows the source that was used"
            )
        return cast(FunctionType, self.function)

    def chance(self, first: tuple[Any, ...], arguments: Arguments) -> float:
        """One call, in plain Python."""
        function = self.code()

        def call() -> str:
            values = [*zip(FORMS[self.form], first, strict=True), *arguments]
            return f"{self.name}({', '.join(f'{k}={v!r}' for k, v in values if k != 'views')})"

        try:
            chance = function(*first, **dict(arguments))
        except (Exception, SystemExit) as error:
            raise InputError(f"{blame(error, self.files, place_of(function))}, in {call()}") from error
        if not (isinstance(chance, Real | np.bool_) and -ROUNDING <= float(chance) <= 1 + ROUNDING):
            shown = repr(chance.item() if isinstance(chance, np.generic) else chance)[:60]
            raise InputError(
                f"{place_of(function)}: {call()} gave {shown}, but must give a chance from 0 to 1"
            )
        return min(max(float(chance), 0.0), 1.0)


def _setting(N: int, arguments: Arguments) -> str:
    return " ".join(f"{name}={value!r}" for name, value in (("N", N), *arguments))


@dataclass(frozen=True)
class Hearing:
    """A rule as one point uses it."""

    rule: Rule
    N: int
    arguments: Arguments

    @property
    def by_share(self) -> bool:
        return self.rule.form == BY_SHARE

    def table(self, to_bad: float = 0.0, to_good: float = 0.0) -> Array:
        """With noise that redraws the outcome with these chances."""
        return (1 - to_bad - to_good) * self.rule.table(self.N, self.arguments) + to_good

    def rates(self, to_bad: float, to_good: float) -> Array:
        """From each count of good views to each other, for one conversation about the subject."""
        R, (if_bad, if_good) = np.linspace(0, 1, self.N + 1), self.table(to_bad, to_good)
        rises, falls = (1 - R) * if_bad, R * np.maximum(1 - if_good, 0)
        return np.asarray(np.diag(rises[:-1], 1) + np.diag(falls[1:], -1))
