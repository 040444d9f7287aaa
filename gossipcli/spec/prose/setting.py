"""`Setting`: all the values that a sweep gives its parameters, for the sentences that describe them."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from ...parsing.domains import SEED
from ...parsing.values import Values
from ..model import MODEL_PARAMETERS, Model
from ..part import Parameter
from ..points import Span
from .text import code, either, listing, verbatim
from .values import in_words

MOST_CASES = 24  # more are neither numbered nor listed one by one
_PLAINEST = Model()


@dataclass(frozen=True, eq=False)
class Case:
    """One of a sweep's `cases`, with the values that it shares with the others. A sweep has at least one."""

    number: int
    values: Mapping[str, Values]
    idle: Mapping[str, str]  # the parameters that have no effect on it, and why
    span: Span
    counts_individuals: bool  # or else its population is treated as large
    stated: set[str] = field(default_factory=set)  # the parameters whose values a sentence has given

    @property
    def model(self) -> Model:
        """The model at the extremes of the case's values."""
        return self.span.model

    @property
    def is_well_mixed(self) -> bool:
        """Whether no groups, network or gossip circles have an effect on it."""
        return not (self.items("groups") or self.items("network") or set(self.items("mixing")) - {1})

    def items(self, name: str) -> tuple[Any, ...]:
        """A parameter's values here. There are none if it is not given, or has no effect."""
        return self.values[name].items if name in self.values and name not in self.idle else ()


@dataclass(frozen=True)
class Setting:
    """Some or all of a sweep's cases. It is false if it has none.

    Reading a parameter's values marks them as stated, and `unstated` describes whatever is left over. So a
    parameter that has no sentence of its own cannot be left out of a methods paragraph.
    """

    cases: tuple[Case, ...]
    declared: Mapping[str, Parameter]  # the solver's parameters, with the types' traits and rules' arguments
    all_cases: int  # of the sweep

    def __bool__(self) -> bool:
        return bool(self.cases)

    @property
    def has_game(self) -> bool:
        """Whether the solver involves the donation game. `equivalence` is about gossip alone."""
        return "bc" in self.declared

    def where(self, holds: Callable[[Case], Any]) -> "Setting":
        return replace(self, cases=tuple(filter(holds, self.cases)))

    def having(self, name: str, *words: object) -> "Setting":
        """The cases on which this parameter has an effect. With `words`, those where it is one of them."""
        return self.where(lambda case: any(not words or item in words for item in case.items(name)))

    def using(self, *names: str) -> "Setting":
        """The cases in which any of these parameters has an effect, and a value other than its default."""
        return self.where(lambda case: any(self.is_chosen(name, case.items(name)) for name in names))

    def besides(self, other: "Setting") -> "Setting":
        excluded = set(other.cases)
        return self.where(lambda case: case not in excluded)

    def is_chosen(self, name: str, items: Iterable[Any]) -> bool:
        """Whether any of these values is neither the parameter's default nor its value when it is absent."""
        if name not in self.declared:
            return False
        usual = [self.declared[name].default, *([_PLAINEST[name]] if name in MODEL_PARAMETERS else [])]
        return any(item not in usual and item == item for item in items)

    def peek(self, name: str) -> list[Any]:
        """A parameter's distinct values in these cases, without marking them as stated."""
        items = (item for case in self.cases for item in case.items(name))
        return list(dict.fromkeys(items))

    def items(self, name: str) -> list[Any]:
        """A parameter's distinct values in these cases, for a sentence that states them."""
        for case in self.cases:
            case.stated.add(name)
        return self.peek(name)

    def __getitem__(self, name: str) -> str:
        """A parameter's values in words, as in "0.1, 0.2 or 0.4"."""
        return self.words_for(name, self.items(name))

    def words_for(self, name: str, items: Iterable[Any]) -> str:
        return in_words(list(items), grouped_digits=self.declared[name].domain is not SEED)

    def either(self, name: str, phrases: Mapping[Any, str]) -> str:
        """The phrases for a parameter's words, as alternatives. A word without a phrase is given as it is."""
        return either(phrases.get(word, code(f"{name}: {word}")) for word in self.items(name))

    def symbol(self, name: str) -> str:
        """A parameter's symbol in the paper, or else its key in a config."""
        parameter = self.declared[name]
        label = "N" if name == "N" else parameter.label
        has_symbol = label and parameter.name == name and not label.startswith("norm")
        return f"${label.strip('$')}$" if has_symbol else code(name)

    @property
    def scope(self) -> str:
        """Which cases these are, as in "cases 1 and 3". Empty if they are all of the sweep's."""
        if len(self.cases) == self.all_cases:
            return ""
        if self.all_cases > MOST_CASES:
            return f"{len(self.cases):,} of the {self.all_cases:,} cases"
        first, last = self.cases[0].number, self.cases[-1].number
        if len(self.cases) == last - first + 1 > 2:
            return f"cases {first} to {last}"
        return f"case{'s' * (len(self.cases) > 1)} {listing(str(case.number) for case in self.cases)}"

    def sentence(self, clause: str) -> str:
        """A clause as a sentence, which begins by naming its cases unless it holds for all."""
        text = f"in {self.scope}, {clause}" if self.scope else clause
        return f"{text[0].upper()}{text[1:]}."

    def clause(self, name: str, pattern: str, always: bool = False) -> str:
        """Part of a sentence: the pattern with a parameter's values for {}, and its cases if it has fewer.

        It is empty where the parameter has no effect or, unless `always`, where it has just its default.
        """
        if not (self.having(name) if always else self.using(name)):
            return ""
        return self.within(self.having(name), pattern.replace("{}", self[name]))

    def within(self, some: "Setting", phrase: str) -> str:
        """A phrase that holds in some of these cases, which it names unless they are all."""
        return phrase if len(some.cases) == len(self.cases) else f"{phrase} (in {some.scope})"

    def unstated(self) -> Iterator[str]:
        """A sentence, from its declaration, for each parameter that is in use but has not been stated."""
        for name, parameter in self.declared.items():
            left = self.having(name).where(lambda case, name=name: name not in case.stated)  # type: ignore[misc]
            if left.using(name):
                meaning = f" ({verbatim(parameter.meaning)})" if parameter.meaning else ""
                yield left.sentence(f"the parameter {code(name)}{meaning} was {left[name]}")
