"""An expression from a config: reading it, checking its names, and evaluating it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError, suggest
from ..numerics.arrays import Array
from ..parsing.nodes import Node, quoted
from .operations import COMPARISONS, LOGIC, operate
from .syntax import Malformed, Operation, Tree, names_in, tree_of


class Outcome(NamedTuple):
    """An expression's value in each row. Both arrays have the shape that its columns broadcast to."""

    values: Array  # floats: NaN for an empty cell, and 1 or 0 for a condition
    by_zero: Array  # true where the cell is empty after a division by zero


@dataclass(frozen=True)
class Expression:
    """Arithmetic or a condition on named columns. Two are equal if their text is."""

    text: str
    tree: Tree = field(compare=False, repr=False)
    what: str = field(compare=False)  # the key that it was given for
    where: str = field(compare=False)

    @classmethod
    def parse(cls, given: Node | str, what: str) -> "Expression":
        """Read an expression, or raise an InputError with its place and the cause."""
        text, where = (given, "") if isinstance(given, str) else (given.text(what), given.where)
        text = " ".join(text.split())
        try:
            return cls(text, tree_of(text), what, where)
        except Malformed as cause:
            raise cls(text, text, what, where).error(str(cause)) from None

    @property
    def names(self) -> tuple[str, ...]:
        """The columns that it reads, in the order typed."""
        return names_in(self.tree)

    def plain(self) -> str:
        """The expression's text, as a result's header stores it."""
        return self.text

    def error(self, cause: str) -> InputError:
        place = f"{self.where}: " if self.where else ""
        return InputError(f"{place}{self.what} is {quoted(self.text)}: {cause}")

    def check(self, types: Mapping[str, type]) -> type:
        """Refuse unknown names and columns of text. Gives bool for a condition, and otherwise float."""
        for name in self.names:
            if name not in types:
                usable = [each for each, kind in types.items() if kind is not str]
                advice = suggest(name, usable) if usable else "there is none to choose from"
                raise self.error(f"unknown name {quoted(name)}; {advice}")
            if types[name] is str:
                raise self.error(f"{name} holds text, but an expression needs numbers, or true and false")
        return self._type_of(self.tree, types)

    def _type_of(self, tree: Tree, types: Mapping[str, type]) -> type:
        if not isinstance(tree, Operation):
            kind = types[tree] if isinstance(tree, str) else type(tree)
            return bool if kind is bool else float
        kinds = [self._type_of(operand, types) for operand in tree.operands]
        if tree.symbol in LOGIC and float in kinds:
            raise self.error(f'"{tree.symbol}" needs true or false, not a number; compare it, as in x > 0')
        return bool if tree.symbol in LOGIC or tree.symbol in COMPARISONS else float

    def compute(self, columns: Mapping[str, Any]) -> Outcome:
        """Evaluate it on arrays or single numbers, in which NaN stands for an empty cell."""
        with np.errstate(all="ignore"):
            values, by_zero = _value_of(self.tree, columns)
        by_zero = by_zero & np.isnan(values) if np.any(by_zero) else False
        return Outcome(values, np.broadcast_to(by_zero, values.shape))

    def evaluate(self, columns: Mapping[str, Any]) -> Array:
        """Floats, or booleans for a condition, which does not hold where it depends on an empty cell.

        A division by zero gives NaN. `compute` also says where that happened.
        """
        values = self.compute(columns).values
        if isinstance(self.tree, Operation):
            is_condition = self.tree.symbol in LOGIC or self.tree.symbol in COMPARISONS
        else:
            leaf = columns[self.tree] if isinstance(self.tree, str) else self.tree
            is_condition = np.asarray(leaf).dtype == bool
        return np.asarray(values == 1) if is_condition else values


def _value_of(tree: Tree, columns: Mapping[str, Any]) -> tuple[Array, Any]:
    """The values of a tree, and where any part of it divides by zero."""
    if not isinstance(tree, Operation):
        return np.asarray(columns[tree] if isinstance(tree, str) else tree, float), False
    operands = [_value_of(operand, columns) for operand in tree.operands]
    values, by_zero = operate(tree.symbol, [values for values, _ in operands])
    for _, earlier in operands:
        by_zero = by_zero | earlier
    return np.asarray(values), by_zero
