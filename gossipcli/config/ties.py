"""Parameters that are tied to variables and to other parameters by an expression.

Every command loads this module, so it imports the package `expressions` only when there is one to read.
"""

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from typing import TYPE_CHECKING

import numpy as np

from ..errors import InputError, nearest
from ..model.ranges import DUST, MIX_DUST
from ..numerics.arrays import Array
from ..parsing.domains import Domain, Number
from ..parsing.mix import Mix
from ..parsing.nodes import Node, quoted
from ..parsing.numbers import shown
from ..parsing.values import Values
from ..spec.coded import Coded
from .parameters import NAMES, PARAMETERS
from .variables import name_of

if TYPE_CHECKING:
    from ..expressions import Expression

_DIGITS = r"[0-9.][0-9._e]*"
# One number, a range such as 0.1-0.5, or percentages such as 20/30/50: none of these is meant as arithmetic.
_NO_ARITHMETIC = re.compile(rf"[-+(\s]*{_DIGITS}(?:\s*[-−–]\s*{_DIGITS}|(?:\s*/\s*[-+]?{_DIGITS})*)[)\s]*")


@dataclass(frozen=True)
class Tie:
    """What a parameter is tied to: one expression, or for `mix` one for each of the `types`."""

    expressions: tuple["Expression", ...]
    domain: Number = field(compare=False)  # of each expression's values
    types: tuple[str, ...] = ()

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(name for each in self.expressions for name in each.names))

    def plain(self) -> object:
        texts = [each.plain() for each in self.expressions]
        return dict(zip(self.types, texts, strict=True)) if self.types else texts[0]

    def column(self, sources: Mapping[str, Coded]) -> Coded:
        """The parameter's column, from those of its names. A value outside its range is an InputError."""
        from ..expressions.exact import Ratio, as_typed, ratio_of

        varying = [column.codes for column in sources.values() if column.codes is not None]
        ratios = {name: ratio_of(column.values) for name, column in sources.items()}
        codes = varying[0] if varying else None  # with one varying source, each of its values is done once
        if len(varying) > 1:
            codes = np.arange(len(varying[0]))
            for name, column in sources.items():
                if column.codes is not None:
                    ratios[name] = Ratio(*(part[column.codes] for part in ratios[name]))
        size = max((len(ratio.value) for ratio in ratios.values()), default=1)

        def at(row: int) -> str:
            values = (f"{k} = {shown(np.broadcast_to(r.value, size)[row])}" for k, r in ratios.items())
            return f"at {', '.join(values)}, " if ratios else ""

        columns = [
            self._within_range(each, np.broadcast_to(as_typed(each.tree, ratios), size), at)
            for each in self.expressions
        ]
        return Coded(self._summing_to_one(np.column_stack(columns), at) if self.types else columns[0], codes)

    def _within_range(self, expression: "Expression", values: Array, at: Callable[[int], str]) -> Array:
        """Check the values as typed ones are checked, and round off the same small errors."""
        domain = self.domain
        meant = np.rint(values) if domain.whole else values
        meant = np.clip(meant, None if domain.above_low else domain.low, domain.high)
        with np.errstate(invalid="ignore"):
            fits = (meant == values) | (np.abs(meant - values) <= DUST * np.clip(np.abs(values), 1, 1e9))
        if domain.above_low:
            fits &= values > domain.low
        for row in np.flatnonzero(~fits)[:1]:
            if np.isnan(values[row]):
                raise expression.error(f"{at(row)}it has no value, as after a division by zero")
            raise expression.error(f"{at(row)}it is {shown(values[row])}, {domain.objection(values[row])}")
        if not (domain.whole and np.isfinite(meant).all()):
            return np.asarray(meant + 0.0)
        for row in np.flatnonzero(meant >= 2**53)[:1]:
            raise expression.error(f"{at(row)}it is too large a whole number to compute exactly")
        return np.asarray(meant, np.int64)

    def _summing_to_one(self, frequencies: Array, at: Callable[[int], str]) -> Array:
        total = frequencies.sum(axis=1, keepdims=True)
        for row in np.flatnonzero(np.abs(total - 1) > MIX_DUST)[:1]:
            place = self.expressions[0].where
            raise InputError(f"{place}: {at(row)}mix sums to {total[row, 0]:.12g}, but must sum to 1")
        return np.where(np.abs(total - 1) > DUST, frequencies / total, frequencies)


def tie_of(values: Values) -> Tie | None:
    return values.items[0] if isinstance(values.items[0], Tie) else None


def read_values(node: Node, key: str, domain: Domain, known: Collection[str]) -> Values:
    """A parameter's values, or else its tie. `known` has the keys of the sweep's variables and parameters."""
    try:
        return domain.read(node, name_of(key))
    except InputError:
        tie = _read_tie(node, name_of(key), domain, list(map(name_of, known)))
        if tie is None:
            raise
    return Values((tie,), node.where)


def _read_tie(node: Node, name: str, domain: Domain, known: list[str]) -> Tie | None:
    """Read a value as an expression. None if it does not seem to be one, so that its own error stands."""
    from ..expressions import Expression

    if isinstance(domain, Mix):
        frequencies = domain.by_type(node, name)
        if any(_is_expression(frequency, known) for frequency in frequencies.values()):
            expressions = (Expression.parse(frequency, key) for key, frequency in frequencies.items())
            return Tie(tuple(expressions), domain.frequency, tuple(frequencies))
    elif isinstance(domain, Number) and _is_expression(node, known):
        if name == "replicates":
            raise node.error("replicates sets the number of rows, so it cannot be an expression")
        return Tie((Expression.parse(node, name),), domain)
    for member in _members(node) if isinstance(domain, Number | Mix) else ():
        if member.value != "log" and _is_expression(member, known):  # log is also a scale
            raise member.error(
                f"{name} has {quoted(member.text(name))} in a list or range, but an expression must stand "
                "alone; sweep a variable in it, or give each expression in one of the `cases`"
            )
    return None


def _members(node: Node) -> Iterator[Node]:
    """All that a list or mapping holds, at any depth."""
    inner = [entry.value for entry in node.value] if isinstance(node.value, tuple) else node.value
    for member in inner if isinstance(inner, list) else ():
        yield member
        yield from _members(member)


def _is_expression(node: Node, known: list[str]) -> bool:
    """Whether text that is no value is meant as an expression: it has a known name, or is arithmetic."""
    from ..expressions import Expression
    from ..expressions.syntax import FUNCTIONS

    if not isinstance(node.value, str) or _NO_ARITHMETIC.fullmatch(node.value.lower()):
        return False
    words = re.findall(r"(?<![\w.])[^\W\d]\w*", node.value[:2000])
    after_numbers = re.findall(r"[0-9]([^\W\d_]\w+)", node.value[:2000])  # as in 2eps
    if any(word in known or word in FUNCTIONS for word in (*words, *after_numbers)):
        return True
    try:
        expression = Expression.parse(node, "")
    except InputError:
        return False
    if isinstance(expression.tree, str):
        return bool(NAMES.get(expression.tree) or nearest(expression.tree, known))
    return isinstance(expression.tree, tuple)


def in_order(ties: Mapping[str, Tie], keys: Mapping[str, str], types: Mapping[str, type]) -> dict[str, Tie]:
    """Check the ties' names, and put each after those that it needs. `keys` says what gives each name."""
    for expression in (each for tie in ties.values() for each in tie.expressions):
        for name in (name for name in expression.names if name not in types):
            if (proper := NAMES.get(name)) in types:
                raise expression.error(f'unknown name {quoted(name)}; did you mean "{proper}"?')
            if name in PARAMETERS:
                raise expression.error(f"{name} is not given in this sweep, so nothing can be tied to it")
        if expression.check(types) is bool:
            raise expression.error("it is true or false, but a number is needed")
    needs = {key: [keys[name] for name in tie.names] for key, tie in ties.items()}
    try:
        return {key: ties[key] for key in TopologicalSorter(needs).static_order() if key in ties}
    except CycleError as error:
        cycle = error.args[1][::-1]
        chain = ", which needs ".join(map(name_of, cycle[1:]))
        raise InputError(
            f"{ties[cycle[0]].expressions[0].where}: {name_of(cycle[0])} needs {chain}; "
            "tied parameters cannot form a cycle, so give one of them a value"
        ) from None
