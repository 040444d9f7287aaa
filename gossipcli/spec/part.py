"""What a part of the model declares: its parameters, its features, and the rules about their values.

Checks, flags, help, the schema, a table's columns and the manual's tables all follow from these declarations.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Set
from dataclasses import dataclass, field, fields, replace
from enum import Enum, auto
from typing import TYPE_CHECKING, Any, ClassVar, Self

from ..parsing.domains import Domain
from ..parsing.values import Values
from .coded import Columns

if TYPE_CHECKING:
    from .model import Model
    from .prose.setting import Setting

Given = Mapping[str, Values]  # the values that one case of a config gives, by parameter
Idle = Iterator[tuple[Iterable[str], str]]  # some parameters, and the reason why they have no effect
_AS_DEFAULT = object()


class Presence(Enum):
    """When a sweep fills in a parameter's default, and so gives it a column."""

    ALWAYS = auto()  # the paper's parameters, unless an alternative is given
    ONCE_USED = auto()  # in every case of a sweep, if any case gives it
    IF_IMPLIED = auto()  # only where `Part.implied` or `Part.WAYS` asks for it


@dataclass(frozen=True)
class Parameter:
    """One key of a config's `params`. Without a default it is required, unless it has an alternative."""

    meaning: str
    domain: Domain
    default: Any = None
    presence: Presence = Presence.ONCE_USED
    aliases: tuple[str, ...] = ()
    label: str = ""  # on plots
    columns: tuple[str, ...] = ()  # that stand for it in a table, if they are not just itself
    of_sweep: bool = True  # whether it can be given for the whole population
    of_type: bool = False  # whether a type can have its own value, as a trait
    name: str = ""

    @property
    def in_paper(self) -> bool:
        return self.presence is Presence.ALWAYS

    @property
    def shown_default(self) -> str:
        if self.default is None or self.default != self.default:
            return "none"
        parts = self.default if isinstance(self.default, tuple) else [self.default]
        return ",".join(str(part).removesuffix(".0") for part in parts).replace("True", "true")


def parameter(
    meaning: str, domain: Domain, default: Any = None, *, absent: Any = _AS_DEFAULT, **details: Any
) -> Any:
    """Declare a field of a part as a parameter. `absent` is its value in a sweep that does not use it."""
    declared = Parameter(meaning, domain, default, **details)
    return field(default=default if absent is _AS_DEFAULT else absent, metadata={"parameter": declared})


def paper_parameter(meaning: str, domain: Domain, default: Any = None, **details: Any) -> Any:
    """Declare one of the paper's own parameters, which every table has a column for."""
    return parameter(meaning, domain, default, presence=Presence.ALWAYS, **details)


def parameters_in(record: Any) -> dict[str, Parameter]:
    """The parameters that a dataclass declares, by name and in their order."""
    declared = (each for each in fields(record) if "parameter" in each.metadata)
    return {each.name: replace(each.metadata["parameter"], name=each.name) for each in declared}


@dataclass(frozen=True, eq=False)
class Feature:
    """A way in which a model can differ from the simplest one. Each theory says which features it covers."""

    phrase: str  # as it stands in a sentence
    parameters: tuple[str, ...]
    used: Callable[["Model"], Any]  # true or false, for all points or for each
    example: Mapping[str, Any]
    words: Mapping[str, frozenset[str]] = field(default_factory=dict)  # other keys' values that ask for it
    in_paper: bool = False
    counts_individuals: bool = False  # its theory is for N individuals, 100 by default
    also_asked_by: tuple[str, ...] = ()  # parameters of other features that imply this one
    advice: str = ""  # how to do without it, where no theory covers it together with another

    @property
    def keys(self) -> tuple[str, ...]:
        """The config keys that a message about this feature points to."""
        return *self.parameters, *self.also_asked_by, *self.words

    def is_named(self, given: Mapping[str, Iterable[Any]]) -> bool:
        """Whether a config mentions it, which is less than using it: `norm: L3` is only Simple Standing."""
        by_word = (words.intersection(given[name]) for name, words in self.words.items() if name in given)
        return any(name in given for name in self.parameters) or any(by_word)


@dataclass(frozen=True, eq=False)
class Part:
    """A part of `Model`. Each field is one value for all points, or an array with a value for each."""

    TITLE: ClassVar[str]  # heads its flags in the help
    FEATURES: ClassVar[tuple[Feature, ...]] = ()
    # Alternative ways to give one quantity. A sweep uses one way of each tuple, by default the first.
    WAYS: ClassVar[tuple[tuple[tuple[str, ...], ...], ...]] = ()

    @classmethod
    def implied(cls, given: Given, used: Set[str], defaults: dict[str, Any]) -> None:
        """Amend the defaults of one case, where they depend on what it gives or what any case has `used`."""

    @classmethod
    def check_given(cls, given: Given) -> None:
        """Raise a `Refusal` for a parameter that may not be given here at all, whatever its value."""

    @classmethod
    def derived(cls, columns: Columns) -> Columns:
        """The parameters that follow from others, as the noise does from μ and ν."""
        return {}

    def check(self, model: "Model") -> None:
        """Raise a `Refusal` for values that make no sense together, whatever the solver."""

    def idle(self, model: "Model") -> Idle:
        """The parameters that have no effect at any point of this model."""
        return iter(())

    @classmethod
    def describe(cls, setting: "Setting") -> Iterator[str]:
        """Sentences for a methods section, with citations. They are in spec/prose/, which is loaded late.

        A parameter whose values they do not read is stated from its declaration instead.
        """
        return iter(())

    def but(self, **values: Any) -> Self:
        """A copy with these fields replaced. Solvers' inner loops call it, and `replace` is much slower."""
        copy = object.__new__(type(self))
        vars(copy).update(vars(self), **values)
        return copy

    def mapped(self, function: Callable[[Any], Any]) -> Self:
        """A copy with the function applied to every field."""
        return self.but(**{name: _mapped(value, function) for name, value in vars(self).items()})


def _mapped(value: Any, function: Callable[[Any], Any]) -> Any:
    if type(value) is dict:
        return {name: _mapped(each, function) for name, each in value.items()}
    return function(value)
