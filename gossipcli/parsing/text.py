"""Bytes to a tree of nodes. YAML is only parsed, never constructed, so a config cannot run code."""

import json
import re
from collections.abc import Callable, Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

import yaml

from ..encoding import decode
from ..errors import InputError
from .nodes import DEEPEST, MOST_VALUES, Entry, Node, lost_backslash, quoted
from .numbers import comma_message

LARGEST_FILE = 1_000_000
_HARMLESS_TAGS = {None, "!", *(f"tag:yaml.org,2002:{t}" for t in ("str", "int", "float", "seq", "map"))}
_WHOLE, _DECIMALS = re.compile(r"[-+−]?\d+"), re.compile(r"\d+([eE][-+]?\d+)?")
_TOO_DEEP = f"nesting is past the limit of {DEEPEST} levels"
_SINGLE_QUOTES = "in double quotes a backslash is an escape; put the text in single quotes, as in '$\\tau$'"


def read_file(path: Path) -> Node:
    try:
        with path.open("rb") as file:
            raw = file.read(LARGEST_FILE + 1)
    except FileNotFoundError:
        raise InputError(f"{path}: no such file; `gossip init` lists configs to start from") from None
    except OSError as error:
        raise InputError(f"{path}: cannot read it: {error.strerror}") from None
    if len(raw) > LARGEST_FILE:
        raise InputError(f"{path}: the config is past the limit of 1 MB; use ranges in place of long lists")
    if raw.startswith((b"PAR1", b"# format: ")):
        raise InputError(f"{path}: this is a result, not a config; `gossip rerun` computes it again")

    def where(line: int) -> str:
        return f"{path}:{line}"

    node = parse(decode(raw, where), where)
    if node.value is None:
        raise InputError(
            f'{path}:1: the config is empty; it needs at least a line such as "solver: threshold"'
        )
    return node


def parse(text: str, where: Callable[[int], str]) -> Node:
    """Parse YAML or JSON into nodes. `where` turns a line number into its place in messages."""
    text = re.sub(r"\r\n?", "\n", text)
    if is_json := _is_json(text):
        pair = r"(?i)(?<!\\)\\ud[89ab]..\\ud[c-f].."  # YAML lacks JSON's surrogate pairs
        text = re.sub(pair, lambda found: json.loads(f'"{found[0]}"'), text.replace("\t", " "))
    # No-break spaces come with text pasted from the web. A tab before a comment is no indentation.
    text = re.sub(r"(?m)^[ \xa0]*\xa0|(?<=[:,-])\xa0", lambda found: " " * len(found[0]), text)
    text = re.sub(r"(?m)^[ \t]+(?=#|$)", lambda found: found[0].replace("\t", " "), text)
    if odd := re.search("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x84\x86-\x9f\ud800-\udfff\ufffe\uffff]", text):
        line = text.count("\n", 0, odd.start()) + 1
        raise InputError(f"{where(line)}: character U+{ord(odd[0]):04X} is not text; save as plain UTF-8")
    try:
        events = yaml.parse(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))
        return _Builder(events, where, is_json).document()
    except yaml.MarkedYAMLError as error:
        raise _explain(error, text.split("\n"), where) from None


def _is_json(text: str) -> bool:
    try:
        return isinstance(json.loads(text), dict) and '"' in text
    except (ValueError, RecursionError):
        return False


def _explain(error: yaml.MarkedYAMLError, lines: list[str], where: Callable[[int], str]) -> InputError:
    line = min(error.problem_mark.line if error.problem_mark else 0, len(lines) - 1)
    if re.match(r" *\t", lines[line]):
        return InputError(f"{where(line + 1)}: this line is indented with a tab; YAML needs spaces")
    if "nesting depth" in (error.problem or ""):  # the parser reads ahead, and has a limit of its own
        return InputError(f"{where(line + 1)}: {_TOO_DEEP}")
    if "escape" in (error.problem or "") or "hexdecimal" in (error.problem or ""):
        return InputError(f"{where(line + 1)}: {_SINGLE_QUOTES}")
    context = ""
    if error.context_mark and error.context_mark.line < line and "block" not in (error.context or ""):
        line, context = error.context_mark.line, f" {error.context}"
    return InputError(
        f"{where(line + 1)}: not valid YAML ({error.problem}{context}); check the indentation and "
        "brackets, and put text that holds any of : # [ ] { } in quotes"
    )


def _instead_of(tag: str) -> str:
    if "numpy" in tag:
        return "this one is a NumPy value dumped by PyYAML; in the script, call .tolist() on it first"
    if ":python/" in tag:
        return "this one is a Python object; in the script, use plain lists and dicts, and yaml.safe_dump"
    return "remove it, or put the text in quotes"


class _Builder:
    """Nodes from the parser's events, within the limits on nesting and alias expansion."""

    def __init__(self, events: Iterator[Any], where: Callable[[int], str], is_json: bool) -> None:
        self.events, self.where, self.is_json = events, where, is_json
        self.anchors: dict[str, tuple[Node, int]] = {}
        self.count = 0

    def document(self) -> Node:
        root = Node(None, self.where(1))
        for event in self.events:
            if isinstance(event, yaml.NodeEvent):
                node = self.node(event, 0)
                if node.value is not None and root.value is not None:
                    raise node.error("a second document starts here; remove the --- and use `sweeps:`")
                root = root if node.value is None else node
        return root

    def node(self, event: Any, depth: int) -> Node:
        where, before = self.where(event.start_mark.line + 1), self.count
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise InputError(f"{where}: *{event.anchor} refers to no finished &{event.anchor} above it")
            node, size = self.anchors[event.anchor]
            self.count += size
            if self.count > MOST_VALUES:
                raise InputError(f"{where}: aliases expand past the limit of {MOST_VALUES:,} values")
            return node
        if depth > DEEPEST:
            raise InputError(f"{where}: {_TOO_DEEP}")
        if event.tag not in _HARMLESS_TAGS:
            raise InputError(f"{where}: YAML tags (!…) are not allowed; {_instead_of(event.tag)}")
        self.count += 1
        if isinstance(event, yaml.ScalarEvent):
            if event.style == '"' and lost_backslash(event.value, anywhere=not self.is_json):
                advice = "in JSON, write each backslash twice" if self.is_json else _SINGLE_QUOTES
                raise InputError(f"{where}: {quoted(event.value)} holds a control character: {advice}")
            node = Node(None if not event.style and event.value in ("", "~", "null") else event.value, where)
        else:
            node = self.collection(event, where, depth)
        if event.anchor:
            self.anchors[event.anchor] = node, self.count - before
        return node

    def collection(self, opening: Any, where: str, depth: int) -> Node:
        events, nodes = [], []
        while not isinstance(event := next(self.events), yaml.CollectionEndEvent):
            events.append(event)
            nodes.append(self.node(event, depth + 1))
        is_list = isinstance(opening, yaml.SequenceStartEvent)
        hint = caution = ""
        if opening.flow_style and not self.is_json:
            hint, caution = self.decimal_commas(events, is_list)
        if is_list:
            return Node(
                [Node(n.value, n.where, hint) for n in nodes] if hint else nodes, where, hint, caution
            )
        entries: list[Entry] = []
        for key, value in zip(nodes[::2], nodes[1::2], strict=True):
            if key.value == "<<":
                for part in value.items("<<"):
                    rank = len(entries)
                    entries += [e._replace(merged=(rank, *e.merged)) for e in part.entries("<<")]
            else:
                entries.append(Entry(key, value if value.value is not None else Node(None, key.where)))
        return Node(tuple(entries), where)

    def decimal_commas(self, events: list[Any], is_list: bool) -> tuple[str, str]:
        """YAML reads [0,02] as 0 and 2. Refuse a sure decimal comma; give a hint and a warning if unsure."""
        plain = [isinstance(e, yaml.ScalarEvent) and not e.style for e in events]
        tight, spaced = [], False
        for (a, b), both in zip(pairwise(events), pairwise(plain), strict=True):
            if (b.start_mark.line, b.start_mark.column) != (a.end_mark.line, a.end_mark.column + 1):
                spaced = True
            elif all(both) and _WHOLE.fullmatch(a.value) and _DECIMALS.fullmatch(b.value):
                tight.append((a.value, b.value, self.where(a.start_mark.line + 1)))
        points = any(is_plain and "." in e.value for e, is_plain in zip(events, plain, strict=True))
        for whole, decimals, where in tight:
            if not is_list or re.match(r"0\d", decimals) or (spaced and not points):
                text = f"{whole},{decimals}".replace("−", "-").lower()
                advice = comma_message(text, two=is_list) or f"{text} looks like a decimal comma"
                raise InputError(f"{where}: {advice}")
        if not tight or points:
            return "", ""
        whole, decimals, where = tight[0]
        caution = ""
        if len(events) == 2 and whole == "0" and not where.startswith("--"):
            caution = f"[0,{decimals}] is read as two values; for a decimal comma, write 0.{decimals}"
        return f"; if {whole},{decimals} has a decimal comma, write {whole}.{decimals}", caution
