"""The text of axes, legends, titles and colour bars: the field's terms, and users' names as written."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..config.parameters import PARAMETERS
from ..encoding import visible
from ..spec.model import TRAITS
from ..spec.types import says_what_it_is
from . import terms

Key = tuple[tuple[str, Any], ...]  # columns with the values that a series has in them
WHICH_Y = "column"  # stands in a key for which of several y a series draws
_NEVER_STABLE = ("tau_star", "consult_star", "bc_star", "bc_min")
_FIXATION = re.compile(r"(log10_)?rho_(\w+?)_in_(\w+)")


def literal(text: str) -> str:
    """Users' text, which matplotlib must not read as mathematics. No SVG could hold a control character."""
    return visible(text, keep="\n").replace("$", r"\$")


@dataclass(frozen=True)
class Labels:
    """The words for the columns of one table, and for their values."""

    own: Mapping[str, str] = field(default_factory=dict)  # the columns that the user has named
    errors: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # the columns of each one's bars
    types: Sequence[str] = ()  # their names as written, which columns have in lower case
    families: frozenset[str] = frozenset()  # the values of `network` that are not the user's files
    numbered: str = ""  # "group" or "individual": what a number in `observer` or `subject` counts

    def short(self, column: str) -> str:
        """A column's symbol, or its term if it has none."""
        if column in self.own:
            return literal(self.own[column])
        for measured, names in self.errors.items():
            if column in names:
                parts = ("standard error",) if len(names) == 1 else ("lower 95% limit", "upper 95% limit")
                return f"{parts[names.index(column)]} of {self.short(measured)}"
        if name := self.type_in(column):
            return f"{_quantity(column)} of {name}"
        if found := _FIXATION.fullmatch(column):
            return f"{'log₁₀ of the ' if found[1] else ''}fixation probability ρ of {self.invasion(column)}"
        term = _symbol(column) or terms.PARAMETERS.get(column) or terms.RESULTS.get(column)
        return term or literal(column.removeprefix("hearing_").replace("_", " "))

    def axis(self, column: str) -> str:
        """A column's term, followed by its symbol."""
        if column == "subject" and self.numbered != "individual" and column not in self.own:
            return f"{self.numbered or 'type'} viewed"
        if column in self.own or not _symbol(column):
            return self.short(column)
        term = terms.PARAMETERS[column]
        return f"{_symbol(column)} = {term}" if term.startswith("P(") else f"{term} {_symbol(column)}"

    def shared_axis(self, columns: list[str]) -> str:
        """The label of an axis that shows all of these columns."""
        if self._differ_only_in_type(columns):
            return _quantity(columns[0])
        return "; ".join(map(self.axis, columns))

    def series(self, columns: list[str]) -> list[str]:
        """The legend's words for each y. The types' names suffice if the axis names the quantity."""
        if self._differ_only_in_type(columns):
            return [self.type_in(column) for column in columns]
        return list(map(self.short, columns))

    def _differ_only_in_type(self, columns: list[str]) -> bool:
        return len(columns) > 1 and all(map(self.type_in, columns)) and len({*map(_quantity, columns)}) == 1

    def type_in(self, column: str) -> str:
        """The name of the type that a column is about, or "" if it is not about one."""
        is_error = any(column in names for names in self.errors.values())
        if is_error or column in self.own or column in terms.PARAMETERS or column in terms.RESULTS:
            return ""
        return self._type_name(_split(column)[1]) if _quantity(column) else ""

    def _type_name(self, key: str) -> str:
        written = next((name for name in self.types if name.lower() == key), None)
        return written or (key.upper().replace("PDISC", "pDISC") if says_what_it_is(key) else key)

    def invasion(self, column: str) -> str:
        """The mutant and the resident of a column such as rho_sj_in_ss, as in "SJ in SS"."""
        found = _FIXATION.fullmatch(column)
        assert found
        return f"{self._type_name(found[2])} in {self._type_name(found[3])}"

    def infinite(self, column: str) -> str:
        """What an infinite value of this column means."""
        return "never stable" if column in _NEVER_STABLE else f"{self.short(column)} = ∞"

    def describe(self, key: Key) -> str:
        """The setting of a series or a panel in words, as in "SJ, μ+ν = 0.5"."""
        return ", ".join(self._setting(column, value) for column, value in key)

    def _setting(self, column: str, value: Any) -> str:
        if column == WHICH_Y:
            return str(value)
        if value is None or value != value:
            return f"no {self.short(column)}"
        if isinstance(value, bool | np.bool_):
            words = terms.VALUES.get(column, {}) if column not in self.own else {}
            return words.get(bool(value), f"{'' if value else 'not '}{self.short(column)}")
        if not isinstance(value, str):
            number = f"{value:.6g}".replace("inf", "∞").replace("-", "−")
            return f"{self.short(column)} = {number}"
        if column in self.own or value in terms.VALUES.get(column, ()):
            return self.tick(column, value)
        if self.type_in(column):  # a trait
            return f"{self.short(column)}: {literal(value)}"
        if column in ("observer", "subject") and value.isdigit():
            value = f"{self.numbered} {value}".strip()
        return terms.PHRASES.get(column, "{}").format(self.tick(column, value))

    def tick(self, column: str, value: str) -> str:
        """A word in a column, as it stands on an axis whose label names the column."""
        if column in self.own:
            return literal(value)
        if column == "mix" and value.count("/") + 1 == len(self.types):
            parts = zip(value.split("/"), self.types, strict=True)
            return ", ".join(f"{percent}% {name}" for percent, name in parts if percent != "0")
        if column == "groups" and value.isdigit():
            return "1 group" if value == "1" else f"{value} groups"
        if column == "groups" and re.fullmatch(r"[\d./]+", value):
            return f"groups in the ratio {value.replace('/', ':')}"
        if column == "network" and value in self.families:
            return terms.NETWORK_FAMILIES.get(value, value)
        return terms.VALUES.get(column, {}).get(value, literal(value))


def _symbol(column: str) -> str:
    """The symbol that a parameter declares, or "" if it has none or declares words."""
    if column in ("N", "t"):
        return column
    declared = PARAMETERS[column].label if column in PARAMETERS else ""
    return "" if re.search(r"[a-z]{4}", re.sub(r"\\[a-z]+", "", declared)) else declared


def _split(column: str) -> tuple[str, str]:
    """A column's prefix and what follows it. The name of a trait may have an underscore of its own."""
    traits = (trait for trait in TRAITS if "_" in trait and column.startswith(f"{trait}_"))
    prefix = next(traits, column.partition("_")[0])
    return prefix, column[len(prefix) + 1 :]


def _quantity(column: str) -> str:
    """The term for what a column such as payoff_alld or slander_liar says about its type, or ""."""
    prefix, key = _split(column)
    if not key:
        return ""
    return terms.PARAMETERS.get(prefix, prefix) if prefix in TRAITS else terms.OF_A_TYPE.get(prefix, "")
