"""From the text of an expression to its tree. Python's parser reads it, and few of its forms are allowed."""

import ast
import math
import re
import warnings
from typing import NamedTuple

from ..errors import suggest
from ..parsing.nodes import quoted

LONGEST = 1000  # characters
DEEPEST = 50  # operations inside one another
FUNCTIONS = ("exp", "log", "sqrt", "abs", "min", "max")
CONSTANTS = {"inf": math.inf, "true": True, "false": False}
_SYMBOLS: dict[type, str] = {
    ast.Add: "+",
    ast.Sub: "-",
    ast.Mult: "*",
    ast.Div: "/",
    ast.Pow: "**",
    ast.Lt: "<",
    ast.LtE: "<=",
    ast.Gt: ">",
    ast.GtE: ">=",
    ast.Eq: "==",
    ast.NotEq: "!=",
    ast.And: "and",
    ast.Or: "or",
    ast.Not: "not",
    ast.USub: "negative",
    ast.UAdd: "positive",
}
_TYPESET = str.maketrans({"−": "-", "–": "-", "×": "*", "·": "*", "≤": "<=", "≥": ">=", "≠": "!="})
_ALLOWED = "an expression has numbers, names, + - * / **, comparisons, and, or, not, brackets and functions"
_FOREIGN_SYNTAX = {  # of other languages
    r"\^": "write ** for a power",
    r"&": "write and",
    r"\|": "write or",
    r"~|!(?!=)": "write not",
    r"(?<![<>=!])=(?!=)": "write ==, <= or >= to compare",
    r"['\"]": "an expression cannot hold text",
    r"[^\w\u0307 .,()+\-*/<>=!]": _ALLOWED,
}


class Malformed(Exception):
    """The text is no expression. The message is the cause alone."""


class Operation(NamedTuple):
    symbol: str  # an operator or a function
    operands: tuple["Tree", ...]


Tree = Operation | str | float | bool  # a text is a name


def tree_of(text: str) -> Tree:
    if len(text) > LONGEST:
        raise Malformed(f"it is past the limit of {LONGEST:,} characters")
    source = " ".join(text.translate(_TYPESET).split())
    for pattern, advice in _FOREIGN_SYNTAX.items():
        if found := re.search(pattern, source):
            raise Malformed(f"{quoted(found[0])} is not allowed; {advice}")
    if source.count("(") != source.count(")"):
        raise Malformed("its brackets do not match")
    try:
        with warnings.catch_warnings(action="error"):  # Python only warns of some malformed numbers
            body = ast.parse(source, mode="eval").body
    except (RecursionError, MemoryError):
        raise _too_deep() from None
    except SyntaxError as error:
        raise _too_deep() if "too many nested" in error.msg else _unreadable(source, error) from None
    return _convert(body, source, 0)


def _too_deep() -> Malformed:
    return Malformed(f"it is past the limit of {DEEPEST} operations inside one another")


def _unreadable(source: str, error: SyntaxError) -> Malformed:
    if re.search(r"(?<![\w.])[0-9.]+ ?(?!e[-+]?[0-9]|and\b|or\b)([^\W\d]|\()", source):
        return Malformed("an operator is missing after a number; write a product as 2 * x")
    rest = source[error.offset - 1 :] if error.offset else ""
    return Malformed(f"it cannot be read from {quoted(rest)} on" if rest else "it is incomplete")


def _convert(node: ast.expr, source: str, depth: int) -> Tree:
    if depth > DEEPEST:
        raise _too_deep()
    typed = ast.get_source_segment(source, node) or ""

    def operation(symbol: str, *operands: ast.expr) -> Operation:
        return Operation(symbol, tuple(_convert(operand, source, depth + 1) for operand in operands))

    match node:
        case ast.Name() | ast.Constant(value=bool()):
            return CONSTANTS.get(typed.lower(), typed)  # as typed, since Python normalises a name's letters
        case ast.Constant(value=int() | float()) if re.fullmatch(r"[-+0-9_.eE]+", typed):
            if math.isinf(number := float(typed)):
                raise Malformed(f"a computer's numbers cannot hold {quoted(typed)}")
            return number
        case ast.UnaryOp(op, operand) if type(op) in _SYMBOLS:
            return operation(_SYMBOLS[type(op)], operand)
        case ast.BinOp(left, op, right) if type(op) in _SYMBOLS:
            return operation(_SYMBOLS[type(op)], left, right)
        case ast.BoolOp(op, values):
            return operation(_SYMBOLS[type(op)], *values)
        case ast.Compare(left, ops, others) if all(type(op) in _SYMBOLS for op in ops):
            pairs = zip(ops, [left, *others], others, strict=False)
            links = tuple(operation(_SYMBOLS[type(op)], a, b) for op, a, b in pairs)
            return links[0] if len(links) == 1 else _chain(links)
        case ast.Call(ast.Name(name), arguments, []):
            _check_call(name, len(arguments))
            return operation(name, *arguments)
        case ast.Tuple([_, *_]):
            raise Malformed("a comma belongs only in min and max; write decimals with a point")
    raise Malformed(f"{quoted(typed)} is not allowed; {_ALLOWED}")


def _chain(links: tuple[Operation, ...]) -> Operation:
    """`a < b < c` as two comparisons. Each holds b, so chains inside chains would double the work."""
    if any(_compares(link.operands[0]) for link in links[1:]):
        raise Malformed("a chain of comparisons holds another comparison; join them with and")
    return Operation("and", links)


def _compares(tree: Tree) -> bool:
    return isinstance(tree, Operation) and (tree.symbol[0] in "<>=!" or any(map(_compares, tree.operands)))


def _check_call(name: str, count: int) -> None:
    if name not in FUNCTIONS:
        raise Malformed(f"unknown function {quoted(name)}; {suggest(name, FUNCTIONS)}")
    if name in ("min", "max") and count < 2:
        raise Malformed(f"{name} needs two or more values, which it compares within each row")
    if name not in ("min", "max") and count != 1:
        raise Malformed(f"{name} needs one value")


def names_in(tree: Tree) -> tuple[str, ...]:
    """The distinct names in an expression's tree, in the order in which they were typed."""
    if isinstance(tree, Operation):
        return tuple(dict.fromkeys(name for operand in tree.operands for name in names_in(operand)))
    return (tree,) if isinstance(tree, str) else ()
