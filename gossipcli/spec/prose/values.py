"""A parameter's values in words: numbers, lists, ranges, compositions and expressions."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...custom.rule import Rule
from ...parsing.network import Source
from ...parsing.values import Frequencies, Range, Simplex
from ..placement import Place
from .text import code, either, listing, named, number, verbatim

MOST_LISTED = 60  # a longer list is summarised, unless it is evenly spaced
_FEWEST_SPACED = 7  # a shorter list is written out, even if it is evenly spaced
IN_HEADER = "listed in the header of the result file"


def in_words(items: Sequence[Any], grouped_digits: bool = True) -> str:
    """The members of a parameter's list of values as alternatives, as in "0.1, 0.2 or 0.4"."""
    is_numeric = all(type(item) in (int, float) and item == item for item in items)
    if is_numeric:
        items = sorted(items)
    if is_numeric and _is_evenly_spaced(items):
        items = [Range(items[0], items[-1], len(items))]
    if len(items) <= MOST_LISTED:
        words = either(map(_one, items))
    elif is_numeric:
        words = f"{number(min(items))} to {number(max(items))} ({len(items):,} values, {IN_HEADER})"
    else:
        words = f"any of {len(items):,} alternatives ({IN_HEADER})"
    return words if grouped_digits else _without_separators(words)


def _without_separators(words: str) -> str:
    """Numbers without a comma between thousands, as a seed is written."""
    parts = words.split("$")
    parts[1::2] = [formula.replace(",", "") for formula in parts[1::2]]
    return "$".join(parts)


def _is_evenly_spaced(numbers: Sequence[float]) -> bool:
    if len(numbers) < _FEWEST_SPACED or not np.isfinite(np.array(numbers, float)).all():
        return False
    spaced = Range(float(numbers[0]), float(numbers[-1]), len(numbers)).at(np.arange(len(numbers)))
    return bool(spaced.tolist() == list(numbers))


def _one(item: Any) -> str:
    if isinstance(item, bool):
        return str(item).lower()
    if isinstance(item, int | float):
        return number(item) if item == item else "none"
    if isinstance(item, Range):
        return _range(item)
    if isinstance(item, Frequencies):
        return f"({', '.join(map(number, item))})"
    if isinstance(item, Simplex):
        return f"all {item.size:,} combinations of multiples of $1/{item.n}$ that sum to 1"
    if isinstance(item, Place):
        return _place(item)
    if isinstance(item, Source):
        return named(item.label)
    if isinstance(item, Rule):
        return code(item.name)
    if hasattr(item, "expressions"):  # tied to variables or to other parameters
        texts = ", ".join(code(expression.text) for expression in item.expressions)
        return f"({texts})" if item.types else texts
    return verbatim(item)


def _range(values: Range) -> str:
    if values.size == 2:
        return either(map(number, (values.start, values.stop)))
    spacing = "logarithmically" if values.log else "evenly"
    return f"{number(values.start)} to {number(values.stop)} ({values.size:,} {spacing} spaced values)"


def _place(place: Place) -> str:
    if place.group:
        return f"group {named(place.group)}"
    return f"individual{'s' * (len(place.people) > 1)} {listing(map(named, place.people))}"
