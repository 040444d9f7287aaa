"""The options that a config gives for a network file, and the notes and errors of reading one."""

import json
import re
import shlex
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ..errors import InputError, suggest
from .network import MOST_PEOPLE, MOST_TIES

SHAPES = ("edge_list", "matrix", "named_matrix")
WARNING = "warning: "  # opens each part of a note that the user should check
_MOST_LISTED = 8
Ways = dict[str, dict[str, object]]  # ways to read a file: the options to give, by what they would mean


class GroupsFile(NamedTuple):
    file: str
    person: str | None = None
    group: str | None = None


class Options(NamedTuple):
    """How to read a network file. Columns and layers are given by name, or by number from 1."""

    source: str | None = None
    target: str | tuple[str, ...] | None = None
    weight: str | None = None
    weighted: bool = True
    directed: bool | None = None
    groups: str | GroupsFile | None = None
    layer: str | None = None
    shape: str | None = None
    missing: tuple[str, ...] | None = None
    split: str | None = None

    def targets(self) -> tuple[str, ...]:
        return (self.target,) if isinstance(self.target, str) else self.target or ()

    def given(self) -> dict[str, object]:
        return {key: value for key, value in self._asdict().items() if value != self._field_defaults[key]}


@dataclass
class Reading:
    """The options and notes of one file while it is read. `name` is how messages call the file."""

    name: str
    options: Options = field(default_factory=Options)
    origin: str = "file"  # the key that names it in a config
    notes: list[str] = field(default_factory=list)  # of choices that were made for the user
    markers_met: list[str] = field(default_factory=list)  # the spellings of "nobody" in its cells

    def error(self, line: int | None, message: str) -> InputError:
        where = f"{self.name}:{line}" if line else self.name
        return InputError(f"{where}: {message}")

    def check_size(self, line: int | None, people: int = 0, ties: int = 0) -> None:
        if people > MOST_PEOPLE:
            raise self.error(line, f"the network is past the limit of {MOST_PEOPLE:,} people")
        if ties > MOST_TIES:
            raise self.error(line, f"the network is past the limit of {MOST_TIES:,} ties")

    def warn(self, warning: str) -> None:
        self.notes.append(WARNING + warning)

    def note_unused(self, names: Sequence[str], could_weigh: Sequence[str]) -> None:
        """Report the ties' unused columns or attributes, with a warning if one could be the weight."""
        if not self.options.weighted:
            could_weigh = []
        if others := [name for name in names if name not in could_weigh]:
            self.notes.append(f"not used: {listed(others)}")
        if could_weigh:
            self.warn(f"not used: {listed(could_weigh)}, which could be the weight (give the option weight)")

    def advice(self, **changes: object) -> str:
        """The whole value to give as `network`, with the options that the user has already."""
        return f"network: {self._typed(changes)}"

    def ask(self, line: int | None, problem: str, ways: Ways) -> InputError:
        """An error for an ambiguous file, which offers the options to give for each way of reading it."""
        offers = [f"{meaning}, give {self.advice(**changes)}" for meaning, changes in ways.items()]
        flag = shlex.quote(self._typed(next(iter(ways.values()))))
        as_flag = f" (as a flag, --network {flag})" if self.origin != "graph" else ""
        return self.error(line, "; ".join([problem, offers[0] + as_flag, *offers[1:]]))

    def if_a_name(self, cell: str) -> str:
        """Advice on how to have this cell, which counts as missing, read as a person's name instead."""
        if not cell:
            return ""
        others = [marker for marker in self.options.missing or self.markers_met if marker != cell]
        return f"; if {cell!r} is a name wherever it stands, give {self.advice(missing=others)}"

    def refuse_table_options(self, what: str) -> None:
        """Refuse the options of tables, for another format. `missing` still applies to the groups."""
        names = ["source", "target", "shape", "split"]
        self.refuse_options(names if self.options.groups else [*names, "missing"], what)

    def refuse_options(self, names: Iterable[str], what: str) -> None:
        for name in names:
            if getattr(self.options, name) is not None:
                raise self.error(None, f"{name} does not apply to {what}; give {self.advice(**{name: None})}")

    def pick_layer(self, names: Sequence[str], line: int | None = 1) -> int:
        """Which of the file's networks or relations to read."""
        wanted = self.options.layer
        if wanted is None and len(names) == 1:
            return 0
        if wanted is None:
            first = names[0] if names.count(names[0]) == 1 else 1
            problem = f"it has {len(names)} layers: {listed(names)}"
            raise self.ask(line, problem, {"for the first": {"layer": first}})
        index = find(wanted, names)
        if index is None:
            raise self.error(line, f"there is no layer {wanted[:40]!r}; {suggest(wanted, names[:50])}")
        if len(names) > 1:
            others = [name for i, name in enumerate(names) if i != index]
            self.notes.append(f"layer {listed([names[index]])}, not {listed(others)}")
        return index

    def _typed(self, changes: dict[str, object]) -> str:
        options = self.options._replace(**changes).given()  # type: ignore[arg-type]
        return _as_yaml({self.origin: "G" if self.origin == "graph" else self.name} | options)


def by_name(wanted: str, names: Collection[str]) -> str | None:
    """The wanted name among these: spelt exactly so or, failing that, in any case."""
    if wanted in names:
        return wanted
    return next((name for name in names if name.casefold() == wanted.casefold()), None)


def find(wanted: str, names: Sequence[str]) -> int | None:
    """The index of the column or layer that an option gives by its name, or by its number from 1."""
    if (name := by_name(wanted, names)) is not None:
        return names.index(name)
    if re.fullmatch("[0-9]{1,8}", wanted) and 1 <= int(wanted) <= len(names):
        return int(wanted) - 1
    return None


def listed(names: Sequence[str]) -> str:
    shown = ", ".join(repr(name[:40]) for name in names[:_MOST_LISTED])
    more = len(names) - _MOST_LISTED
    return f"{shown} and {more:,} more" if more > 0 else shown


def _as_yaml(value: object) -> str:
    if isinstance(value, GroupsFile):
        value = {key: part for key, part in value._asdict().items() if part is not None}
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {_as_yaml(part)}" for key, part in value.items()) + "}"
    if isinstance(value, tuple | list):
        return "[" + ", ".join(map(_as_yaml, value)) + "]"
    if isinstance(value, str) and re.fullmatch(r"[\w./][\w./-]*", value) and value.lower() != "null":
        return value
    return json.dumps(value, ensure_ascii=False)
