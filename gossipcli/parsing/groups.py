"""Groups, as a config gives them."""

import re

import numpy as np

from ..networks.structure import MOST_GROUPS
from .domains import Number, Schema, Text
from .nodes import Node, quoted
from .numbers import read_number
from .values import Range


class Groups(Text):
    """A number of equal groups, or their sizes in percent."""

    _count = Number("a number of groups", 1, MOST_GROUPS, whole=True)

    def expand(self, item: str | Range) -> list[str]:
        return list(map(str, item.at(np.arange(item.size)))) if isinstance(item, Range) else [item]

    def item(self, node: Node, name: str) -> str | Range:
        if isinstance(node.value, str) and re.fullmatch(r"[0-9]{1,2}(, ?[0-9]{1,2})+", node.value):
            percents = re.findall("[0-9]+", node.value)
            if sum(map(int, percents)) == 100:
                meant = "/".join(percents)
                raise node.error(f"{name} is {quoted(node.value)}; for sizes in percent, write {meant}")
        if isinstance(node.value, tuple) or "/" not in node.text(name):
            count = self._count.item(node, name)
            if isinstance(count, Range) and count.size > MOST_GROUPS:
                raise node.error(f"the range of {name} is past the limit of {MOST_GROUPS} values")
            return count if isinstance(count, Range) else str(count)
        parts = node.text(name).split("/")
        sizes = [float(read_number(Node(part, node.where), name)) for part in parts[:MOST_GROUPS]]
        if min(sizes) <= 0 or abs(sum(sizes) - 100) > 1e-7:
            raise node.error(
                f"{name} is {quoted(node.text(name))}, but sizes are percentages above 0 that sum to 100"
            )
        return "/".join(f"{size:.12g}" for size in sizes)

    def allowed(self) -> str:
        return f"1 to {MOST_GROUPS}, or percentages such as 80/20"

    def schema(self) -> Schema:
        return self._count.schema()
