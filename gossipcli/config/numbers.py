"""Numbers as people type them, read exactly."""

import math
import re
from fractions import Fraction

from .nodes import Node, quoted

Exact = Fraction | float  # the float is an infinity

_DECIMAL = r"[-+]?(?:[0-9]+(?:_[0-9]{3})*\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]{1,3})?"
_NUMBER = re.compile(rf"({_DECIMAL})(?:\s*[/⁄]\s*({_DECIMAL}))?")
_INFINITY = re.compile(r"([-+]?)(?:\.?inf(?:inity)?|∞)")
_MINUS = str.maketrans(dict.fromkeys("−–—‐‑‒﹣－", "-"))


def read_number(node: Node, name: str) -> Exact:
    typed = node.text(name)
    text = typed.translate(_MINUS).strip().strip("\"'“”‘’\u200b").strip().lower()
    if found := _INFINITY.fullmatch(text):
        return -math.inf if found[1] == "-" else math.inf
    if len(text) < 400 and (found := _NUMBER.fullmatch(text)):
        above, below = Fraction(found[1]), Fraction(found[2] or 1)
        if below and (not above or 1e-320 < abs(above / below) < 1e308):
            return above / below
        raise node.error(f"{name} is {quoted(typed)}, which a computer's numbers cannot hold")
    if not text:
        raise node.error(f"{name} is empty; give it a value or remove it")
    if len(text) < 400 and re.fullmatch(r"[-+]?[0-9.]*,[0-9]+(e[-+]?[0-9]+)?", text):
        raise node.error(f"{name}: {comma_message(text)}")
    advice = "write a list as [1, 2, 3]" if "," in text else "write one as 0.02, 1e-3 or 1/3"
    raise node.error(f"{name} is {quoted(typed)}, which is not a number; {advice}")


def comma_message(text: str) -> str:
    point, apart = text.replace(",", "."), text.replace(",", ", ")
    return f"{text} looks like a decimal comma; write {point} for one number, or [{apart}] for two"


def shown(value: Exact) -> str:
    if 1e4 <= abs(float(value)) < 1e13 and value % 1 == 0:
        return f"{int(value):,}"
    return f"{float(value):.12g}"


def plain(value: object) -> object:
    """A value as strict JSON holds it."""
    return str(value) if isinstance(value, float) and math.isinf(value) else value
