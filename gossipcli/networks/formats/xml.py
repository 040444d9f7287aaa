"""XML as a tree that knows its lines, handed to the reader of GraphML or GEXF."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any

from defusedxml import DefusedXmlException, ElementTree

from ..options import Reading
from ..ties import Ties
from .foreign import not_read
from .listing import check_length

_DEEPEST = 100
_FOREIGN = {"graph": "XGMML", "html": "a web page", "DynamicNetwork": "DyNetML", "gxl": "GXL", "svg": "SVG"}


@dataclass(slots=True)
class Element:
    """An XML element, without its namespace, which differs between the versions of a format."""

    tag: str
    attributes: dict[str, str]
    line: int
    children: list["Element"] = field(default_factory=list)
    text: str = ""

    def all(self, tag: str) -> list["Element"]:
        return [child for child in self.children if child.tag == tag]

    def within(self, holder: str, tag: str) -> list["Element"]:
        return [each for child in self.all(holder) for each in child.all(tag)]

    def descendants(self) -> Iterator["Element"]:
        for child in self.children:
            yield child
            yield from child.descendants()

    def needed(self, name: str, reading: Reading) -> str:
        if name not in self.attributes:
            raise reading.error(self.line, f"this {self.tag} has no {name}")
        return self.attributes[name]


class _Builder:
    def __init__(self, reading: Reading) -> None:
        self.reading = reading
        self.open = [Element("", {}, 0)]
        self.parser: Any = ElementTree.DefusedXMLParser(target=self)

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        element = Element(tag.rpartition("}")[2], attributes, self.parser.parser.CurrentLineNumber)
        if len(self.open) > _DEEPEST:
            raise self.reading.error(element.line, f"it is past the limit of {_DEEPEST} levels of XML")
        self.open[-1].children.append(element)
        self.open.append(element)

    def data(self, text: str) -> None:
        if not self.open[-1].children:
            self.open[-1].text += text

    def end(self, tag: str) -> None:
        self.open.pop()

    def close(self) -> Element:
        return self.open[0].children[0]


def read(text: str, reading: Reading) -> Ties:
    check_length(text, "XML", reading)
    parser = _Builder(reading).parser
    try:
        parser.feed(re.sub(r"^\s*<\?xml[^>]*\?>", "", text))  # its encoding has been dealt with
        root = parser.close()
    except DefusedXmlException:
        raise reading.error(1, "it cannot be read: it defines entities, which are not allowed") from None
    except ElementTree.ParseError as error:
        raise reading.error(error.position[0], f"it cannot be read as XML: {error}") from None
    if root.tag not in ("graphml", "gexf"):
        raise reading.error(root.line, not_read(_FOREIGN.get(root.tag, f"XML that holds <{root.tag[:40]}>")))
    ties: Ties = import_module(f"{__package__}.{root.tag}").read(root, reading)
    return ties


def typed(text: str, kind: str) -> object:
    """A value as its declared type, so that the group 1.0 is also the group 1.00. Otherwise its text."""
    try:
        if kind in ("float", "double"):
            return float(text)
        if kind in ("int", "integer", "long"):
            return int(text)
    except ValueError:
        return text
    truths = {"true": True, "1": True, "false": False, "0": False}
    return truths.get(text.strip().casefold(), text) if kind == "boolean" else text
