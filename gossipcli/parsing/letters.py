"""Assessment rules and action rules, as a config gives them in letters."""

import re
from collections.abc import Mapping

from .domains import Schema, Text
from .nodes import Node, quoted


class Letters(Text):
    """One of the words in `every`, or `all` for each of them. Some words are also `named`."""

    def __init__(self, every: tuple[str, ...], order: str, named: Mapping[str, str] | None = None) -> None:
        self.every, self.order = every, order
        self.names = {name.upper(): rule for rule, name in (named or {}).items()}

    def expand(self, item: str) -> tuple[str, ...]:
        return self.every if item == "ALL" else (item,)

    def item(self, node: Node, name: str) -> str:
        word = re.sub(r"[\s_-]", "", node.text(name).upper())
        if word not in (*self.every, *self.names, "ALL"):
            raise node.error(f"{name} is {quoted(node.text(name))}, but needs {self.allowed()}")
        return self.names.get(word, word)

    def allowed(self) -> str:
        return f"{self.every[0][0]} or {self.every[-1][0]} for each of {self.order}; or all"

    def schema(self) -> Schema:
        return {"type": "string"}
