"""UCINET's DL: full and half matrices, edge lists and node lists. Each matrix is a layer."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ..options import Reading
from ..table import Row
from ..ties import MISSING_WEIGHT, Ties, count_in, number_in
from .listing import TWO_KINDS, check_length

_WORD = re.compile(r'"([^"]*)"|([^\s,]+)')
_DATA = re.compile(r"(?i)\bdata\s*:")
_LABELS = re.compile(r"(?i)\b(?:(row|col|column|matrix|level)\s+)?labels\s*(:|=?\s*embedded\s*:?)")
_SETTING = re.compile(r"(?i)\b(n|nr|nc|nm|format|diagonal)(?:\s*=\s*|\s+)(\w+)")
_SHORT = {"fm": "fullmatrix", "uh": "upperhalf", "lh": "lowerhalf", "el1": "edgelist1", "nl1": "nodelist1"}
_SHORT |= {"edgelist": "edgelist1", "nodelist": "nodelist1", "full": "fullmatrix"}
_TWO_MODES = ("edgelist2", "nodelist2", "el2", "nl2")


class _Head(NamedTuple):
    size: int
    format: str
    has_diagonal: bool
    names: list[str]  # those that are listed
    embedded: set[str]  # "row" and "col", if the data hold their labels
    layers: list[str]


class _Word(NamedTuple):
    line: int
    text: str


def read(text: str, reading: Reading) -> Ties:
    check_length(text, "UCINET DL", reading)
    reading.refuse_options(["weight"], "UCINET DL")
    start = _DATA.search(text)
    if not start:
        raise reading.error(1, "UCINET DL needs a line that says data:")
    head = _head(text[: start.start()], reading)
    first_line = text.count("\n", 0, start.end()) + 1
    lines = enumerate(text[start.end() :].split("\n"), first_line)
    rows = [Row(number, words) for number, line in lines if (words := _words(line))]

    people = _People(head, Ties(reading))
    layer = reading.pick_layer(head.layers)
    if head.format.endswith("list1"):
        _read_lists(rows, layer, people)
    else:
        _read_matrices(rows, layer, people)
    people.fill()
    return people.ties


def _words(text: str) -> list[str]:
    return [quoted or bare for quoted, bare in _WORD.findall(text)]


def _head(text: str, reading: Reading) -> _Head:
    """Read the text before `data:`. A list of labels runs up to the next keyword that begins a line."""
    labels: dict[str, list[str]] = {}
    embedded: set[str] = set()
    settings, *parts = _LABELS.split(text)
    for owner, how, rest in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
        kind = {"column": "col", "level": "matrix"}.get((owner or "").lower(), (owner or "").lower())
        if how != ":":
            embedded |= {kind} if kind else {"row", "col"}
            settings += f" {rest}"
            continue
        listed, *more = re.split(r"(?im)^\s*(?=(?:nm|format|diagonal)\s*=)", rest, maxsplit=1)
        labels[kind] = _words(listed)
        settings += f" {''.join(more)}"

    given = {key.lower(): value.lower() for key, value in _SETTING.findall(settings)}
    format = _SHORT.get(given.get("format", "fm"), given.get("format", ""))
    size, count = count_in(given.get("n", given.get("nr", ""))), count_in(given.get("nm", "1"))
    if size is None or not count or count > 1000:
        raise reading.error(1, "UCINET DL needs the number of people as n, and up to 1000 matrices as nm")
    reading.check_size(1, people=size)
    names = labels.get("") or labels.get("row") or labels.get("col") or []
    if format in _TWO_MODES or given.get("nc", str(size)) != str(size) or labels.get("col", names) != names:
        raise reading.error(1, TWO_KINDS)
    if format not in _SHORT.values():
        raise reading.error(1, f"the DL format {format[:40]!r} is not read; export it as fullmatrix")
    if len(set(names)) != len(names) or len(names) not in (0, size):
        raise reading.error(1, f"it has {len(set(names))} different labels for {size} people")
    layers = labels.get("matrix", [])
    layers = layers if len(layers) == count else [str(i + 1) for i in range(count)]
    return _Head(size, format, given.get("diagonal") != "absent", names, embedded, layers)


class _People:
    def __init__(self, head: _Head, ties: Ties) -> None:
        self.head, self.ties = head, ties
        numbers = [] if head.embedded else [str(i + 1) for i in range(head.size)]
        for name in head.names or numbers:
            ties.person(name, 1)
        self.spellings = {name.casefold(): name for name in ties.people}

    def named(self, word: _Word) -> int:
        """The number of the person with this label. Case is ignored, except in a matrix's list of labels."""
        name = self.spellings.setdefault(word.text.casefold(), word.text)
        is_listing = not self.head.format.endswith("list1") and len(self.ties.people) < self.head.size
        if is_listing or word.text in self.ties.people:
            name = word.text
        person = self.ties.person(name, word.line)
        if person >= self.head.size:
            raise self.ties.reading.error(
                word.line, f"{word.text[:40]!r} is one more than the {self.head.size} people it declares"
            )
        return person

    def in_list(self, word: _Word) -> int:
        number = count_in(word.text)
        if self.head.embedded or (number is None and word.text.casefold() in self.spellings):
            return self.named(word)
        if not number or number > self.head.size:
            raise self.ties.reading.error(
                word.line, f"{word.text[:40]!r} is no number from 1 to {self.head.size}"
            )
        return number - 1

    def fill(self) -> None:
        """Add the declared people whom no tie names, under their numbers."""
        number = len(self.ties.people)
        while len(self.ties.people) < self.head.size:
            number += 1
            self.ties.person(f"({number})", 1)


def _read_lists(rows: list[Row], layer: int, people: _People) -> None:
    """Add the ties of one layer from an edge list or node list. A line with ! ends a layer."""
    ties, current = people.ties, 0
    for line, cells in rows:
        if cells == ["!"]:
            current += 1
            continue
        if current >= len(people.head.layers):
            raise ties.reading.error(line, "it has more matrices than its nm declares")
        is_edge = people.head.format == "edgelist1"
        if is_edge and len(cells) > 3:
            raise ties.reading.error(line, "a line of edgelist1 has two people and perhaps a weight")
        source, *targets = (people.in_list(_Word(line, cell)) for cell in (cells[:2] if is_edge else cells))
        typed = cells[2] if is_edge and len(cells) == 3 else "1"
        for target in targets if current == layer else ():
            ties.add(source, target, _weight(_Word(line, typed), ties), True, line)


def _read_matrices(rows: list[Row], layer: int, people: _People) -> None:
    ties, head = people.ties, people.head
    words = (_Word(line, cell) for line, cells in rows for cell in cells if cell != "!")
    one_way = head.format == "fullmatrix"
    for current in range(len(head.layers)):
        for speaker, listener, word in _cells(words, people):
            if current == layer and number_in(word.text) != 0:
                ties.add(speaker, listener, _weight(word, ties), one_way, word.line)
    if extra := next(words, None):
        raise ties.reading.error(extra.line, f"it has more cells than {head.size} people need")


def _weight(word: _Word, ties: Ties) -> float:
    value = number_in(word.text)
    if word.text.casefold() in ("na", ".") or (value or 0) >= 1e37:  # UCINET's mark is 1e38
        return MISSING_WEIGHT
    return ties.weight(value, word.text, word.line)


def _cells(words: Iterator[_Word], people: _People) -> Iterator[tuple[int, int, _Word]]:
    """The speaker, listener and cell of each entry of one matrix, whose lines may break anywhere."""
    head = people.head

    def following() -> _Word:
        word = next(words, None)
        if word is None:
            raise people.ties.reading.error(None, f"it ends before the matrix of {head.size} people does")
        return word

    places = range(head.size)
    columns = [people.named(following()) for _ in places] if "col" in head.embedded else list(places)
    for row in places:
        speaker = people.named(following()) if "row" in head.embedded else row
        held = {"lowerhalf": places[: row + 1], "upperhalf": places[row:]}.get(head.format, places)
        for column in held:
            if column != row or head.has_diagonal:
                yield speaker, columns[column], following()
