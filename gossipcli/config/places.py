"""`at: each`, which stands for every individual of a sweep's network, or for every group."""

from dataclasses import replace

from ..errors import InputError, Refusal
from ..parsing.values import Values
from ..spec.contacts import OF_FAMILIES
from ..spec.placement import EACH, Place, placing
from .grid import Axis, Grid
from .sweep import Sweep


def at_each_position(sweep: Sweep) -> Sweep:
    """The sweep with each `at: each` replaced by the positions that it stands for, case by case."""

    def has_each(axis: Axis) -> bool:
        return any(EACH in axis[name].items for name in placing(axis))

    if not any(map(has_each, (sweep.params, *sweep.cases))):
        return sweep
    expanded = [_expanded(sweep.grid(case)) for case in sweep.cases]
    # Values that all cases have alike stay among the params, and so keep their place in the order of rows.
    common = {
        name: expanded[0][name]
        for name in sweep.params.keys() & expanded[0].keys()
        if all(name not in case for case in sweep.cases)
        and all(own[name].items == expanded[0][name].items for own in expanded)
    }
    params = {
        name: values for name, values in (sweep.params | common).items() if not has_each({name: values})
    }
    cases = [
        case | {name: values for name, values in own.items() if name not in common}
        for case, own in zip(sweep.cases, expanded, strict=True)
    ]
    return replace(sweep, params=params, cases=cases)


def _expanded(grid: Grid) -> Axis:
    """Those of a case's values that have `each`, with every free position in its place."""
    given = {name: grid.values[name] for name in placing(grid.values)}
    swept = [name for name, values in given.items() if EACH in values.items]
    if not swept:
        return {}
    where = given[swept[0]].where
    if len(swept) > 1:
        raise InputError(
            f"{where}: only one type can be at each position in turn; name the places of the others"
        )
    for name in (name for name in ("network", "groups", "N") if name in grid.values):
        if grid.only([name]).size > 1 and not (name == "N" and "groups" in grid.values):
            raise InputError(f"{where}: `at: each` needs one value of {name}; give the others as `cases`")

    one = grid.only(("network", "groups", "mixing", "N", *OF_FAMILIES))
    structure = one.points(0, 1).model.structure
    assert structure is not None
    on_network = "network" in grid.values
    taken: set[int] = set()
    try:
        for other in given.keys() - set(swept):
            taken.update(*(place.positions(structure, on_network, other) for place in given[other].items))
    except Refusal as refusal:
        raise grid.located(refusal) from None
    names = [name for position, name in enumerate(structure.names) if position not in taken]
    free = [Place(people=(name,)) if on_network else Place(group=name) for name in names]
    items = (each for place in given[swept[0]].items for each in (free if place == EACH else [place]))
    return {swept[0]: Values(tuple(items), where)}
