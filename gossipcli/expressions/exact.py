"""Arithmetic that gives the number which one would have typed, so that 1 - 0.07 is 0.93 to the last bit.

A point's seed and its cached rows depend on every bit of its parameters. So each number is taken for the
fraction that it stands for, and the result is rounded once. Fractions are held as pairs of floats, which
keeps this vectorised. Where they outgrow a float's 53 bits, ordinary arithmetic takes over.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ..numerics.arrays import Array
from .operations import operate
from .syntax import Operation, Tree

_LARGEST_WHOLE = 2.0**53
_LARGEST_DENOMINATOR = 1e6  # of a fraction that is not a decimal
_DIGITS = 12  # as in a log range
_POWERS_OF_TEN = np.array([float(10**k) for k in range(23)])  # all that a float holds exactly


class Ratio(NamedTuple):
    """Numbers, each with the fraction that it stands for. Both parts of an unknown fraction are NaN."""

    value: Any
    above: Any
    below: Any


def ratio_of(value: Any) -> Ratio:
    """Recognise fractions with a small denominator, by continued fractions, and then short decimals."""
    value = np.asarray(value, float)
    above = below = np.full(value.shape, np.nan)
    with np.errstate(all="ignore"):
        rest, earlier, denominator = value, np.zeros(value.shape), np.ones(value.shape)
        while (pending := np.isnan(below) & (denominator <= _LARGEST_DENOMINATOR)).any():
            numerator = np.rint(value * denominator)
            found = pending & (numerator / denominator == value)
            above, below = np.where(found, numerator, above), np.where(found, denominator, below)
            rest = 1 / (rest - np.floor(rest))
            earlier, denominator = denominator, np.floor(rest) * denominator + earlier
        if np.isnan(below).any():
            numerator, denominator = _decimal(value)
            found = np.isnan(below) & (numerator / denominator == value)
            above, below = np.where(found, numerator, above), np.where(found, denominator, below)
    return _held(value, above, below)


def _decimal(value: Array) -> tuple[Array, Array]:
    """The nearest decimal of 12 digits, as a numerator and a power of ten. NaN for an extreme size."""
    places = _DIGITS - 1 - np.floor(np.log10(np.abs(value)))
    fits = (places >= 0) & (places < len(_POWERS_OF_TEN))
    scale = np.where(fits, _POWERS_OF_TEN[np.where(fits, places, 0).astype(int)], np.nan)
    return np.rint(value * scale), scale


def _held(value: Any, above: Any, below: Any) -> Ratio:
    """The fraction where floats hold both its parts exactly, and elsewhere the plain value."""
    with np.errstate(all="ignore"):
        fits = (np.abs(above) < _LARGEST_WHOLE) & (np.abs(below) < _LARGEST_WHOLE) & (below != 0)
        above, below = np.where(fits, above, np.nan), np.where(fits, below, np.nan)
        return Ratio(np.where(fits, above / below, value), above, below)


def _sum(a: Ratio, b: Ratio, sign: int) -> tuple[Any, Any]:
    common = np.gcd(*(np.nan_to_num(each.below, nan=1).astype(np.int64) for each in (a, b)))
    first, second = a.above * (b.below / common), sign * b.above * (a.below / common)
    fits = np.maximum(np.abs(first), np.abs(second)) < _LARGEST_WHOLE
    return np.where(fits, first + second, np.nan), a.below / common * b.below


def _whole_power(base: Ratio, exponent: Any) -> tuple[Any, Any]:
    size = np.where(exponent % 1 == 0, np.abs(exponent), np.nan)
    above, below = (np.rint(operate("**", [part, size])[0]) for part in (base.above, base.below))
    return np.where(exponent < 0, below, above), np.where(exponent < 0, above, below)


def _apply(symbol: str, operands: list[Ratio]) -> Ratio:
    value, _ = operate(symbol, [operand.value for operand in operands])
    match symbol, operands:
        case "+" | "-", [a, b]:
            return _held(value, *_sum(a, b, 1 if symbol == "+" else -1))
        case "*", [a, b]:
            return _held(value, a.above * b.above, a.below * b.below)
        case "/", [a, b]:
            return _held(value, a.above * b.below, a.below * b.above)
        case "**", [a, b]:
            return _held(value, *_whole_power(a, b.value))
        case "negative" | "positive" | "abs", [a]:
            return Ratio(value, operate(symbol, [a.above * np.sign(a.below)])[0], np.abs(a.below))
        case "min" | "max", [first, *others]:
            above, below = first.above, first.below
            for other in others:
                is_chosen = other.value == value
                above, below = (
                    np.where(is_chosen, other.above, above),
                    np.where(is_chosen, other.below, below),
                )
            return Ratio(value, above, below)
        case "exp" | "log", _:
            return _held(value, np.nan, np.nan)
    return ratio_of(value)


def as_typed(tree: Tree, columns: Mapping[str, Ratio]) -> Array:
    """The value of an expression. An inexact result of exp, log or ** has 12 digits, on every machine."""
    with np.errstate(all="ignore"):
        value, _, below = _evaluate(tree, columns)
        if _depends_on_the_machine(tree):
            rounded = np.divide(*_decimal(value))
            value = np.where(np.isnan(below) & ~np.isnan(rounded), rounded, value)
    return np.asarray(value + 0.0)  # which turns −0 into 0


def _evaluate(tree: Tree, columns: Mapping[str, Ratio]) -> Ratio:
    if not isinstance(tree, Operation):
        return columns[tree] if isinstance(tree, str) else ratio_of(tree)
    return _apply(tree.symbol, [_evaluate(operand, columns) for operand in tree.operands])


def _depends_on_the_machine(tree: Tree) -> bool:
    """Whether it uses a function whose last bit can differ between machines."""
    if not isinstance(tree, Operation):
        return False
    return tree.symbol in ("exp", "log", "**") or any(map(_depends_on_the_machine, tree.operands))
