"""A plot's sizes, colours and formulas, checked before any work. matplotlib is imported only if needed."""

import re

from ..errors import suggest
from ..parsing.nodes import Node, quoted
from ..parsing.numbers import read_number

_INCHES = {"mm": 1 / 25.4, "cm": 1 / 2.54, "in": 1.0, "pt": 1 / 72}
_LARGEST = 50  # inches


def read_length(node: Node, key: str) -> str:
    found = re.fullmatch(r"(.*?)\s*(mm|cm|in|pt)(?:ch|ches)?", node.text(key).strip().lower())
    if not found:
        raise node.error(f"{key} is {quoted(node.text(key))}, but needs a unit, as in 86mm or 3.4in")
    length = f"{float(read_number(Node(found[1], node.where), key)):.10g}{found[2]}"
    if not 0 < inches(length) <= _LARGEST:
        raise node.error(f"{key} is {length}, but must be above 0 and at most {_LARGEST}in")
    return length


def inches(length: str) -> float:
    return float(length[:-2]) * _INCHES[length[-2:]]


def read_switch(node: Node, key: str) -> bool:
    word = node.text(key).strip().lower()
    if word not in ("true", "false", "yes", "no", "on", "off"):
        raise node.error(f"{key} is {quoted(word)}, but must be true or false")
    return word in ("true", "yes", "on")


def read_colors(node: Node, key: str) -> list[str] | dict[str, str]:
    """Read `colors`: a list in the order of the series, or a mapping from their values."""
    from matplotlib.colors import CSS4_COLORS, is_color_like

    def color(item: Node) -> str:
        if item.value is None:
            raise item.error(f"a colour in {key} is empty; # starts a comment, so write '#0072B2' in quotes")
        name = item.text("a colour").strip()
        if not is_color_like(name):
            advice = suggest(name, CSS4_COLORS, otherwise="give a name such as navy, or '#0072B2'")
            raise item.error(f"unknown colour {quoted(name)}; {advice}")
        return name

    if isinstance(node.value, tuple):
        return {entry.key.text("a series"): color(entry.value) for entry in node.value}
    return [color(item) for item in node.items(key)]


def read_cmap(node: Node, key: str) -> str:
    from matplotlib import colormaps

    name = node.text(key).strip()
    if name not in colormaps:
        advice = suggest(name, colormaps, otherwise="give one of matplotlib's, such as cividis")
        raise node.error(f"unknown colour map {quoted(name)}; {advice}")
    return name


def check_formula(node: Node, key: str) -> None:
    """Refuse a label whose mathematics matplotlib's own parser cannot set. No TeX program is run."""
    from matplotlib.mathtext import MathTextParser

    for line in node.text(key).split("\n"):
        try:
            if len(re.findall(r"(?<!\\)\$", line)) % 2:
                raise ValueError("a $ is not closed; write \\$ for a dollar")
            if "$" in line:
                MathTextParser("path").parse(line)
        except (ValueError, RecursionError) as error:
            cause = re.sub(r"^\w+Exception: |\s+\(at char.*", "", str(error).strip().split("\n")[-1])
            raise node.error(f"the formula in {key} {quoted(line)} cannot be set: {cause}") from None
