"""What each operator and function does to columns of floats.

True is 1 and false is 0. An empty cell is NaN, and so is a condition that depends on one.
"""

from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np


def _comparison(compare: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    return lambda a, b: np.where(np.isnan(a) | np.isnan(b), np.nan, compare(a, b))


def _and(a: Any, b: Any) -> Any:
    return np.where((a == 0) | (b == 0), 0.0, a * b)


def _or(a: Any, b: Any) -> Any:
    return np.where((a == 1) | (b == 1), 1.0, a + b)


def _power(a: Any, b: Any) -> Any:
    return np.where(np.isnan(a) | np.isnan(b), np.nan, np.power(a, b))  # NumPy has NaN ** 0 = 1


def _of_many(function: Callable[[Any, Any], Any]) -> Callable[..., Any]:
    return lambda *operands: reduce(function, operands)


COMPARISONS = {
    "<": np.less,
    "<=": np.less_equal,
    ">": np.greater,
    ">=": np.greater_equal,
    "==": np.equal,
    "!=": np.not_equal,
}
LOGIC: dict[str, Callable[..., Any]] = {"and": _of_many(_and), "or": _of_many(_or), "not": lambda a: 1 - a}
OPERATIONS: dict[str, Callable[..., Any]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "**": _power,
    "negative": np.negative,
    "positive": np.positive,
    "exp": np.exp,
    "log": np.log,
    "sqrt": np.sqrt,
    "abs": np.abs,
    "min": _of_many(np.minimum),
    "max": _of_many(np.maximum),
    **{symbol: _comparison(compare) for symbol, compare in COMPARISONS.items()},
    **LOGIC,
}


def operate(symbol: str, operands: list[Any]) -> tuple[Any, Any]:
    """The result of an operation, and where it divides by zero, which gives NaN."""
    result = OPERATIONS[symbol](*operands)
    by_zero: Any = False
    if symbol == "/":
        by_zero = operands[1] == 0
    elif symbol == "**":
        by_zero = (operands[0] == 0) & (operands[1] < 0)
    return (np.where(by_zero, np.nan, result), by_zero) if np.any(by_zero) else (result, False)
