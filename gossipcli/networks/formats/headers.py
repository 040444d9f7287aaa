"""What the comments at the top of a KONECT or SNAP edge list declare."""

import re
from typing import NamedTuple

from ..network import counted
from ..options import Reading
from ..ties import Ties, count_in
from .listing import TWO_KINDS

_KONECT = re.compile(r"%[ \t]*(sym|asym|bip)[ \t]+\w+[ \t]*\n(?:%[ \t]*(\d{1,18})[ \t]+(\d{1,18})\b)?")
_SNAP_DIRECTION = re.compile(r"(?im)^#[ \t]*(un)?directed\b.{0,30}?\b(?:graph|network)\b")
_SNAP_SIZE = re.compile(r"(?im)^#[ \t]*nodes:[ \t]*(\d{1,18})[ \t,]+edges:[ \t]*(\d{1,18})")


class Declared(NamedTuple):
    format: str = ""
    directed: bool = False
    people: int = 0
    ties: int = 0
    first_id: int = 0
    columns: tuple[str, ...] = ()
    delimiter: str | None = None


def declared_in(opening: str, reading: Reading) -> Declared:
    if konect := _KONECT.match(opening):
        kind, ties, people = konect.groups("0")
        if kind == "bip":
            raise reading.error(1, TWO_KINDS)
        return Declared(
            format="KONECT",
            directed=kind == "asym",
            people=int(people),
            ties=int(ties),
            first_id=1,
            columns=("source", "target", "weight", "time"),
            delimiter=" ",
        )
    comments = re.match(r"(?:#.*\n)*", opening)[0]  # type: ignore[index]
    direction, size = _SNAP_DIRECTION.search(comments), _SNAP_SIZE.search(comments)
    if not direction and not size:
        return Declared()
    people, ties = size.groups() if size else ("0", "0")
    directed = bool(direction and not direction[1])
    return Declared(format="SNAP", directed=directed, people=int(people), ties=int(ties))


def hold_to(declared: Declared, ties: Ties) -> None:
    """Add the isolated people whom the header counts, and warn of any other difference from its counts."""
    if not declared.format:
        return
    ties.reading.check_size(1, people=declared.people)
    ties.reading.notes.append(f"its {declared.format} header is followed")
    numbers = [count_in(name) for name in ties.people]
    for first in (declared.first_id, 1):
        ids = range(first, first + declared.people)
        if all(number in ids for number in numbers):
            for absent in sorted(set(ids).difference(numbers)):
                ties.person(str(absent), 1)
            break
    if declared.people not in (0, len(ties.people)):
        ties.reading.warn(f"its header counts {counted(declared.people, 'person', 'people')}")
    if len(ties.weights) < declared.ties:
        ties.reading.warn(f"its header counts {counted(declared.ties, 'tie')}, so it may be cut short")
