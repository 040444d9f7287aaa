"""Numbers as people type them, read exactly."""

import math
import re
from collections.abc import Callable
from fractions import Fraction

from .nodes import Node, quoted

Exact = Fraction | float  # the float is an infinity

_DECIMAL = r"[-+]?(?:[0-9]+(?:_[0-9]{3})*\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]{1,3})?"
_NUMBER = re.compile(rf"({_DECIMAL})(?:\s*[/⁄]\s*({_DECIMAL}))?")
_INFINITY = re.compile(r"([-+]?)(?:\.?inf(?:inity)?|∞)")
_MINUS = str.maketrans(dict.fromkeys("−–—‐‑‒﹣－", "-"))
_DECIMAL_COMMA = re.compile(r"[-+]?[0-9]*,[0-9]+(e[-+]?[0-9]{1,3})?")
_THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2}([,'’\s][0-9]{3})+(\.[0-9]+)?")

Accepts = Callable[[float], bool]  # whether a parameter can have this value


def read_number(node: Node, name: str, accepts: Accepts = lambda value: True) -> Exact:
    """Read a number exactly. For bad text, the error suggests only values that `accepts` allows."""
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
    if len(text) < 400 and (message := comma_message(text, not _is_flag(node), accepts)):
        raise node.error(f"{name}: {message}")
    raise node.error(f"{name} is {quoted(typed)}, which is not a number{_advice(node, name, text, accepts)}")


def _is_flag(node: Node) -> bool:
    """Whether a value was typed after a flag of `stability` or `simulate`, which takes one value only."""
    return node.where.startswith("--") and not node.where.startswith(("--set ", "--plot"))


def _advice(node: Node, name: str, text: str, accepts: Accepts) -> str:
    """What to type in place of several numbers, or of one inside a Python or R expression."""
    bare = re.sub(r"(?:np\.|numpy\.)?(?:array|float\d*|int\d*|c)\(|[][()]", " ", text[:4000])
    parts = re.split(r"[\s,;]+", bare.strip(" ,;"))
    if not all(_NUMBER.fullmatch(part) or _INFINITY.fullmatch(part) for part in parts):
        return "; write one as 0.02, 1e-3 or 1/3" if accepts(1 / 3) else ""
    if not _are_values(parts, accepts):
        return ""
    if len(parts) == 1:
        return f"; write {parts[0]}"
    listed = f"[{', '.join(parts)}]"
    if _is_flag(node):
        return f"; give one value here; for several, use `gossip sweep` on a config with {name}: {listed}"
    if node.where.startswith("--set "):
        return f"; for a list, write --set '{name}={listed}'"
    return f"; for a list, write {listed}, with commas"


def _are_values(parts: list[str], accepts: Accepts) -> bool:
    """Whether each part could be meant as a value. One such as 02 or 000 is the tail of another number."""
    if any(re.match(r"0[0-9]", part) for part in parts):
        return False
    return all(accepts(float(part)) for part in parts if re.fullmatch(_DECIMAL, part))


def comma_message(text: str, two: bool = True, accepts: Accepts = lambda value: True) -> str:
    """How to write a number that has a decimal comma or separated thousands. Empty if it can be neither.

    `two` says whether a list of two values would be allowed in its place.
    """
    joined, point = re.sub(r"[,'’\s]", "", text), text.replace(",", ".")
    has_thousands = _THOUSANDS.fullmatch(text) and accepts(float(joined))
    has_decimals = _DECIMAL_COMMA.fullmatch(text) and accepts(float(point))
    if has_thousands:
        advice = f"{text} looks like a number with its thousands separated; write {joined}"
        if has_decimals and float(point) % 1:
            advice += f", or {point} if it has a decimal comma"
    elif has_decimals:
        advice = f"{text} looks like a decimal comma; write {point}"
    else:
        return ""
    parts = text.split(",")
    if two and len(parts) == 2 and all(parts) and _are_values(parts, accepts):
        advice += f"; for two values, write [{', '.join(parts)}]"
    return advice


def shown(value: Exact) -> str:
    """A number for a message, with all its digits, so that 20.0000001 is never shown as 20."""
    if 1e4 <= abs(float(value)) < 1e19 and value % 1 == 0:
        return f"{int(value):,}"
    return repr(float(value)).removesuffix(".0")


def plain(value: object) -> object:
    """A value as strict JSON holds it."""
    if value != value:
        return "none"
    return str(value) if isinstance(value, float) and math.isinf(value) else value
