"""Ties as a reader finds them, before they become a network."""

import re
from array import array
from decimal import Decimal

import numpy as np

from .network import MOST_TIES, Network, counted
from .options import Reading

MISSING_WEIGHT = float("nan")  # makes no tie, and is counted in a warning
MOST_REMEMBERED = 10_000  # spellings of weights, which a reader then need not parse again
_LARGEST_WEIGHT = 1e100
_WHOLE_FLOAT = re.compile(r"[0-9]{1,20}(\.0{1,20}|,0)|[0-9](\.[0-9]{1,20})?[eE]\+[0-9]{2}")


class Ties:
    """The people and ties found so far. `one_way` is a tie's declared direction; `directed` overrules it."""

    def __init__(self, reading: Reading) -> None:
        self.reading = reading
        self.people: dict[str, int] = {}
        self.sources, self.targets = array("i"), array("i")
        self.weights, self.one_way = array("d"), array("b")
        self.attributes: dict[str, dict[str, str]] = {}  # by attribute, then person

    def person(self, name: str, line: int | None) -> int:
        if name not in self.people:
            self.reading.check_size(line, people=len(self.people) + 1)
        return self.people.setdefault(name, len(self.people))

    def add(self, source: int, target: int, weight: float, one_way: bool, line: int | None) -> None:
        if len(self.weights) == MOST_TIES:
            self.reading.check_size(line, ties=MOST_TIES + 1)
        self.sources.append(source)
        self.targets.append(target)
        self.weights.append(weight)
        self.one_way.append(one_way)

    def weight(self, value: float | None, typed: object, line: int | None) -> float:
        """The weight to add. With `weighted: false` only a word or a positive number makes a tie."""
        if not self.reading.options.weighted:
            # Numbers are kept, so that totals can be recognised. `network` makes them all 1.
            return 1.0 if value is None or value >= _LARGEST_WEIGHT else value
        if value is not None and 0 <= value < _LARGEST_WEIGHT:
            return value
        problem, purpose = "cannot be read as a finite number", "to count every tie alike"
        if value is not None and value < 0:
            problem, purpose = "is negative", "to keep only the positive ties, all alike,"
        advice = self.reading.advice(weighted=False)
        raise self.reading.error(
            line, f"the weight {str(typed)[:40]!r} {problem}; mend it, or {purpose} give {advice}"
        )

    def network(self) -> Network:
        source, target, weight = np.array(self.sources), np.array(self.targets), np.array(self.weights)
        self._note_dropped(weight, to_self=source == target)

        one_way = np.array(self.one_way, bool)
        if self.reading.options.directed is not None:
            one_way[:] = self.reading.options.directed
        directed = bool(one_way.any())
        if directed:  # a mutual tie among arcs is an arc each way
            mutual = ~one_way
            source, target = np.append(source, target[mutual]), np.append(target, source[mutual])
            weight = np.append(weight, weight[mutual])

        network = Network.of(list(self.people), source, target, weight, directed)
        self.reading.check_size(None, ties=len(network.weight))
        if self.reading.options.weighted:
            return network
        alike = np.ones(len(network.weight))
        return Network.of(network.names, network.source, network.target, alike, network.directed)

    def _note_dropped(self, weight: np.ndarray, to_self: np.ndarray) -> None:
        notes = []
        if count := np.count_nonzero(to_self & (weight > 0)):
            notes.append(f"{counted(int(count), 'self-tie')} dropped")
        if count := np.count_nonzero(weight == 0):
            notes.append(f"{counted(int(count), 'tie')} of weight 0 dropped")
        self.reading.notes[:0] = notes
        if count := np.count_nonzero(weight < 0):
            self.reading.warn(f"{counted(int(count), 'negative weight')} read as no tie")
        if count := np.count_nonzero(np.isnan(weight) & ~to_self):
            self.reading.warn(f"{counted(int(count), 'missing weight')} read as no tie")


def whole_number(name: str) -> str:
    """pandas writes the id 2 as 2.0, and R writes 100000 as 1e+05. Any other name stays as it is."""
    if not _WHOLE_FLOAT.fullmatch(name):
        return name
    value = Decimal(name.replace(",", "."))
    return str(int(value)) if value == int(value) else name


def number_in(cell: str) -> float | None:
    """The number in a cell, or None. A comma in it is read as a decimal point."""
    try:
        return float(cell.replace(",", ".").replace("−", "-")) if "_" not in cell else None
    except ValueError:
        return None


def is_number(cell: str) -> bool:
    """Whether a cell holds a number. Words such as Nan are names, though `float` reads them."""
    return number_in(cell) is not None and not cell.isalpha()


def counts_up(cells: list[str]) -> bool:
    """Whether these cells are consecutive whole numbers, from 0 or from 1."""
    return any(cells == [str(i + start) for i in range(len(cells))] for start in (0, 1))


def count_in(word: str) -> int | None:
    return int(word) if re.fullmatch("[0-9]{1,18}", word) else None
