"""Values that a sweep was given, but that have no effect on it."""

from collections.abc import Iterable, Sequence

from ..parsing.values import Values
from ..solvers.framework.solver import Solver
from ..spec.part import Parameter
from .grid import Grid
from .taken import taken_by


def idle(solver: Solver, grids: Sequence[Grid], untaken: Iterable[str]) -> dict[str, str]:
    """A sentence for each such parameter. `untaken` were meant for all sweeps, but not taken."""
    reasons = dict.fromkeys(untaken, f"{solver.name} does not take it")
    by_grid = [solver.idle(grid.span) for grid in grids]
    overridden = set.intersection(*(grid.span.model.overridden() for grid in grids))
    for name, parameter in taken_by(solver).items():
        given = [
            (grid.values[name], own) for grid, own in zip(grids, by_grid, strict=True) if name in grid.values
        ]
        if not any(_is_chosen(parameter, values) for values, _ in given):
            continue
        # What holds for a parameter also holds for each type's own value of it.
        each_grids = [own.get(name) or own.get(parameter.name) for _, own in given]
        if all(each_grids):
            reasons[name] = str(each_grids[0])
        elif name in overridden:
            reasons[name] = "every type has its own"
    return {name: f"{name} has no effect, since {reason}." for name, reason in reasons.items()}


def _is_chosen(parameter: Parameter, values: Values) -> bool:
    """Typed, and not just the default. Beyond the paper a closure has been renamed, so any counts."""
    return bool(values.where) and (parameter.name == "closure" or values.items != (parameter.default,))
