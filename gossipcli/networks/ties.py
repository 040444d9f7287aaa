"""Ties as a reader finds them, before they become a network."""

import re
from array import array
from decimal import Decimal

import numpy as np

from .network import MOST_PEOPLE, MOST_TIES, Network, counted
from .options import Reading

_LARGEST_WEIGHT = 1e100
_WHOLE_FLOAT = re.compile(r"[0-9]{1,20}\.0{1,20}|[0-9](\.[0-9]{1,20})?e\+[0-9]{2}")


class Ties:
    """`one_way` is the direction that the file declares for a tie. The option `directed` overrules it."""

    def __init__(self, reading: Reading) -> None:
        self.reading = reading
        self.people: dict[str, int] = {}
        self.sources, self.targets = array("i"), array("i")
        self.weights, self.one_way = array("d"), array("b")
        self.attributes: dict[str, dict[str, str]] = {}  # by attribute, then person

    def person(self, name: str, line: int | None) -> int:
        if name not in self.people:
            self.check_people(len(self.people) + 1, line)
        return self.people.setdefault(name, len(self.people))

    def check_people(self, count: int, line: int | None) -> None:
        if count > MOST_PEOPLE:
            raise self.reading.error(line, f"the network is past the limit of {MOST_PEOPLE:,} people")

    def add(self, source: int, target: int, weight: float, one_way: bool, line: int | None) -> None:
        if len(self.weights) == MOST_TIES:
            raise self.reading.error(line, f"the network is past the limit of {MOST_TIES:,} ties")
        self.sources.append(source)
        self.targets.append(target)
        self.weights.append(weight)
        self.one_way.append(one_way)

    def weight(self, value: float | None, typed: object, line: int | None) -> float:
        """With `weighted: false` any weight but 0 makes a tie."""
        if not self.reading.options.weighted:
            return float(value != 0)
        if value is not None and 0 <= value < _LARGEST_WEIGHT:
            return value
        negative = value is not None and value < 0
        problem = "is negative" if negative else "cannot be read as a finite number"
        raise self.reading.error(
            line,
            f"the weight {str(typed)[:40]!r} {problem}; mend it, or to count every tie alike "
            f"give {self.reading.advice(weighted=False)}",
        )

    def network(self) -> Network:
        source, target, weight = np.array(self.sources), np.array(self.targets), np.array(self.weights)
        self._note_dropped(self_ties=(source == target) & (weight > 0), weightless=weight == 0)

        one_way = np.array(self.one_way, bool)
        if self.reading.options.directed is not None:
            one_way[:] = self.reading.options.directed
        directed = bool(one_way.any())
        if directed:  # a mutual tie among arcs is an arc each way
            mutual = ~one_way
            source, target = np.append(source, target[mutual]), np.append(target, source[mutual])
            weight = np.append(weight, weight[mutual])

        network = Network.of(list(self.people), source, target, weight, directed)
        if len(network.weight) > MOST_TIES:
            raise self.reading.error(None, f"the network is past the limit of {MOST_TIES:,} ties")
        if self.reading.options.weighted:
            return network
        alike = np.ones(len(network.weight))
        return Network.of(network.names, network.source, network.target, alike, network.directed)

    def _note_dropped(self, self_ties: np.ndarray, weightless: np.ndarray) -> None:
        notes = []
        if self_ties.any():
            notes.append(f"{counted(int(self_ties.sum()), 'self-tie')} dropped")
        if weightless.any():
            notes.append(f"{counted(int(weightless.sum()), 'tie')} of weight 0 dropped")
        self.reading.notes[:0] = notes


def whole_number(name: str) -> str:
    """pandas writes the id 2 as 2.0, and R writes 100000 as 1e+05. Any other name stays as it is."""
    if not _WHOLE_FLOAT.fullmatch(name):
        return name
    value = Decimal(name)
    return str(int(value)) if value == int(value) else name


def number_in(cell: str) -> float | None:
    """A decimal comma is no delimiter here, so it is a point."""
    try:
        return float(cell.replace(",", ".").replace("−", "-")) if "_" not in cell else None
    except ValueError:
        return None


def count_in(word: str) -> int | None:
    return int(word) if re.fullmatch("[0-9]{1,18}", word) else None
