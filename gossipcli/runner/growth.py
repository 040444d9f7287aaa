"""Whether a sweep has every point of an earlier one, so that replacing its result drops no row."""

import numpy as np

from ..config.sweep import Sweep
from ..config.ties import tie_of
from ..parsing.numbers import plain
from ..parsing.values import Values

_MOST_VALUES = 200_000  # of one parameter; longer ranges must be typed alike
_MOST_COMPARISONS = 2_000_000
Box = dict[str, frozenset[object]]  # every combination of these values


def grows(old: Sweep, new: Sweep) -> bool:
    """Whether the new sweep has every point of the old, with at least as many replicates of each."""
    if old.solver.name != new.solver.name or old.resolved().get("find") != new.resolved().get("find"):
        return False
    sets: dict[int, frozenset[object]] = {}

    def boxes(sweep: Sweep) -> list[Box]:
        cases = [case | sweep.rest(case) for case in sweep.cases]
        for name, values in (item for case in cases for item in case.items()):
            if id(values) not in sets:
                sets[id(values)] = _members(name, values)
        return [{name: sets[id(values)] for name, values in case.items()} for case in cases]

    offered = boxes(new)
    alike = {frozenset(box.items()) for box in offered}
    wanted = [box for box in boxes(old) if frozenset(box.items()) not in alike]
    return len(wanted) * len(offered) <= _MOST_COMPARISONS and all(_covered(box, offered) for box in wanted)


def _members(name: str, values: Values) -> frozenset[object]:
    if name == "replicates":
        return frozenset([int(values.extremes.max())])
    if values.size > _MOST_VALUES or tie_of(values):
        return frozenset(values.items)
    listed = values.at(np.arange(values.size)).tolist()
    return frozenset(tuple(value) if isinstance(value, list) else plain(value) for value in listed)


def _covered(box: Box, offered: list[Box]) -> bool:
    """Whether the offered boxes together hold every point of this one, found by cutting off overlaps."""
    waiting = [box]
    while waiting:
        box = waiting.pop()
        shared = next((part for other in offered if (part := _overlap(box, other))), None)
        if shared is None:
            return False
        for name in box:
            if rest := box[name] - shared[name]:
                waiting.append(box | {name: rest})
                box = box | {name: shared[name]}
    return True


def _overlap(box: Box, other: Box) -> Box | None:
    if box.keys() != other.keys():
        return None
    shared = {name: box[name] & other[name] for name in box}
    if "replicates" in box:
        (then,), (now,) = box["replicates"], other["replicates"]
        shared["replicates"] = box["replicates"] if then <= now else frozenset()  # type: ignore[operator]
    return shared if all(shared.values()) else None
