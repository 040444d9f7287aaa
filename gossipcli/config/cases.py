"""Cases that differ only in their numbers, which can share their defaults and be checked together."""

from collections.abc import Sequence
from math import isfinite

from ..parsing.values import Frequencies, Values
from .grid import Axis, Grid


def _is_one_number(name: str, values: Values) -> bool:
    """Whether a case gives one number, or one composition. `replicates` shapes the grid instead."""
    return (
        len(values.items) == 1
        and isinstance(values.items[0], int | float | Frequencies)
        and name != "replicates"
    )


def _kind(number: float) -> tuple[bool, ...]:
    """What a number says about which features of the model are in use, as noise 0 or N = inf does."""
    return number == 0, number == 1, isfinite(number)


def _likeness(name: str, values: Values) -> object:
    if not _is_one_number(name, values):
        return name, values.items
    value = values.items[0]
    return name, type(value), tuple(map(_kind, value)) if isinstance(value, Frequencies) else _kind(value)


def alike(cases: Sequence[Axis]) -> list[list[Axis]]:
    """The cases in groups that have the same keys, the same words and lists, and numbers of the same kind."""
    groups: dict[object, list[Axis]] = {}
    for case in cases:
        groups.setdefault(tuple(map(_likeness, case, case.values())), []).append(case)
    return list(groups.values())


def joined(group: Sequence[Axis], rest: Axis) -> Grid:
    """One grid for a group of like cases, whose numbers lie on one axis. `rest` has the other parameters."""
    together = {
        name: Values(tuple(case[name].items[0] for case in group), values.where)
        for name, values in group[0].items()
        if _is_one_number(name, values)
    }
    apart = ({name: values} for name, values in (group[0] | rest).items() if name not in together)
    return Grid(tuple(filter(None, [together, *apart])))
