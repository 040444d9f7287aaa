"""The key `find`: reading and checking it, and the sweep that answers it."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..errors import InputError, suggest
from ..expressions import Expression
from ..numerics.arrays import Array
from ..parsing.domains import Domain, Number, Schema, closed
from ..parsing.nodes import Node, quoted
from ..parsing.values import Values
from ..solvers.framework.find import BECOMES, CONDITIONS, FOUND, OPTIMA, Search, finding
from ..solvers.framework.solver import Column
from ..spec.contacts import OF_FAMILIES
from ..spec.points import Points
from .grid import Grid
from .parameters import NAMES
from .question import BY_ZERO, Question, rows_at
from .resources import Resources
from .sweep import Sweep
from .taken import taken_by
from .ties import tie_of
from .variables import QUESTION, key_of, name_of

GOALS = (*CONDITIONS, *OPTIMA)
MOST_SCANNED = 100_000


@dataclass(frozen=True)
class _Settings(Grid):
    """The points of a search: a grid in which the scan's first value stands for the whole scan."""

    scanned: Grid
    is_summary: bool  # a point then includes all its replicates

    @property
    def replicates(self) -> int:
        return 1 if self.is_summary else self.scanned.replicates

    @cached_property
    def span(self) -> Points:
        return self.scanned.span


@dataclass(frozen=True)
class FindSweep(Sweep):
    """A sweep with `find`. What is varied, moves with it or is derived is among its solver's results."""

    scanned: Sweep = field(kw_only=True)  # the same config without `find`
    search: Search = field(kw_only=True)

    @cached_property
    def grids(self) -> list[Grid]:
        key, search = self.key_of(self.search.vary), self.search
        first = {key: Values((search.scan.item(0),))}
        grids: list[Grid] = []
        for grid in self.scanned.grids:
            question = Question(self.scanned, grid, key, search.goal, search.expression)
            axes = (*(first if key in axis else axis for axis in grid.axes), {QUESTION: Values((question,))})
            grids.append(_Settings(axes, grid, bool(self.scanned.solver.summarise)))
        return grids

    @cached_property
    def parameter_types(self) -> dict[str, type]:
        return {k: kind for k, kind in self.scanned.parameter_types.items() if k not in self.search.types}

    @property
    def idle(self) -> dict[str, str]:
        return {k: text for k, text in self.scanned.idle.items() if k not in self.search.expression.names}

    @property
    def find(self) -> dict[str, str]:
        return {"vary": self.search.vary, self.search.goal: self.search.expression.plain()}

    @cached_property
    def resources(self) -> Resources:
        return self.scanned.resources

    def resolved(self) -> dict[str, Any]:
        return self.scanned.resolved() | {"find": self.find}


def with_find(sweep: Sweep, node: Node) -> FindSweep:
    """The sweep that answers this `find`, whose scan is among the values of the given sweep."""
    given = node.fields("find", "vary", *GOALS)
    goal = _goal(node, given)
    if sweep.solver.ragged:
        raise node.error(
            f"find needs one row a point, but {sweep.solver.name} gives several rows here, "
            f"each for {sweep.solver.row}"
        )
    for name in sweep.types.keys() & {FOUND.name, BECOMES.name}:
        raise node.error(f"find adds a column {name}, but the table already has one; rename that")
    key = _varied_key(sweep, given["vary"])
    scan = _scan(sweep, key, given["vary"])
    expression = _expression(sweep, goal, given[goal])

    moving = _moving(sweep, key, scan)
    is_whole = any(map(_is_whole(sweep), moving))
    can_refine = not _is_stored(sweep, moving) and (not is_whole or _takes_whole_numbers(sweep, key, scan))
    search = Search(
        vary=name_of(key),
        goal=goal,
        expression=expression,
        scan=scan.astype(np.int64) if is_whole and can_refine else scan,
        solver=replace(
            sweep.solver,
            columns=_columns(sweep, moving),
            diagnostics=(*sweep.solver.diagnostics, BY_ZERO),
        ),
        rows_at=rows_at,
        refines=lambda points: can_refine and not _is_random(points),
    )
    return FindSweep(
        sweep.name, finding(search), sweep.params, sweep.cases, sweep.untaken, scanned=sweep, search=search
    )


def find_schema() -> Schema:
    keys = closed(dict.fromkeys(("vary", *GOALS), Domain().schema()), "vary")
    description = "turns the swept parameter or variable `vary` into a result"
    return {"description": description, **keys, "oneOf": [{"required": [goal]} for goal in GOALS]}


def _goal(node: Node, given: dict[str, Node]) -> str:
    goals = [goal for goal in given if goal in GOALS]
    if "vary" not in given:
        raise node.error("find needs vary, which names a swept parameter or variable, as in vary: tau")
    if not goals:
        raise node.error("find needs one of first, last, each, max and min, as in first: stable")
    if len(goals) > 1:
        raise given[goals[1]].error(
            f"{goals[1]} cannot go with {goals[0]}; keep one, or give each its own sweep under `sweeps:`"
        )
    return goals[0]


def _expression(sweep: Sweep, goal: str, node: Node) -> Expression:
    expression = Expression.parse(node, goal)
    is_condition = expression.check(sweep.types) is bool
    if goal in CONDITIONS and not is_condition:
        raise expression.error(f"it is a number, but {goal} needs true or false; compare it, as in x > 0")
    if goal in OPTIMA and is_condition:
        raise expression.error(f"it is true or false, but {goal} needs a number; or use first or last")
    return expression


def _varied_key(sweep: Sweep, node: Node) -> str:
    """The key in `params` of the parameter or variable that `vary` names."""
    name = node.text("vary").strip()
    if name in sweep.variables:
        return key_of(name)
    taken = taken_by(sweep.solver)
    key = name if name in taken else NAMES.get(name)
    if key == "mix" or name in sweep.solver.type_names.mix_columns:
        raise node.error(
            "a composition is not a number; tie the frequencies in mix to a variable, and vary that"
        )
    if key is None:
        known = suggest(name, [*sweep.variables, *taken])
        raise node.error(f"vary is {quoted(name)}, which is no parameter or variable; {known}")
    if key not in taken:
        raise node.error(f"vary is {key}, which {sweep.solver.name} does not take")
    if not isinstance(taken[key].domain, Number):
        raise node.error(f"vary is {key}, which is not a number, so nothing lies between its values")
    if key == "replicates":
        raise node.error("replicates sets the number of rows, so find cannot vary it")
    return key


def _scan(sweep: Sweep, key: str, node: Node) -> Array:
    """The values that are scanned, ascending and distinct."""
    name = name_of(key)
    advice = f"give the values to scan, as in {name}: {{from: …, to: …, num: 21}}"
    if any(key in case or key not in sweep.rest(case) for case in sweep.cases) and sweep.values_of(key):
        raise node.error(f"{name} differs between cases, but find needs one scan for all; use `sweeps:`")
    if key not in sweep.params:
        raise node.error(f"{name} is not swept; {advice}")
    values = sweep.params[key]
    if tie := tie_of(values):
        raise node.error(f"{name} is tied to {tie.plain()} ({values.where}); vary what it is tied to")
    if values.size > MOST_SCANNED:
        raise node.error(f"the scan of {name} is past the limit of {MOST_SCANNED:,} values; take fewer")
    scan = np.unique(values.at(np.arange(values.size)))
    if len(scan) < 2:
        raise node.error(f"{name} has only one value; {advice}")
    if not (np.abs(scan) < 1e300).all():
        raise node.error(f"the scan of {name} ({values.where}) must have only finite numbers")
    return scan


def _moving(sweep: Sweep, key: str, scan: Array) -> set[str]:
    """The keys of the varied column, and of all that are tied to it or follow from it."""
    moving = set()
    for grid in sweep.grids:
        twice = grid.points(0, 1).take(np.zeros(2, int))
        moving |= {
            k for k, column in grid.varied(twice, key, scan[:2]).columns.items() if column.codes is not None
        }
    return moving


def _columns(sweep: Sweep, moving: set[str]) -> tuple[Column, ...]:
    """The columns that an answer takes from the scanned sweep's table."""
    parameters = (
        Column(k, "", kind) for k, kind in sweep.parameter_types.items() if sweep.key_of(k) in moving
    )
    tolerances = sweep.tolerances
    derived = (Column(k, "", kind, tolerances[k], last=True) for k, kind in sweep.derived_types.items())
    return (*parameters, *sweep.solver.columns, *derived)


def _is_whole(sweep: Sweep) -> Callable[[str], bool]:
    domains = {key: parameter.domain for key, parameter in taken_by(sweep.solver).items()}
    return lambda key: isinstance(domain := domains.get(key), Number) and domain.whole


def _takes_whole_numbers(sweep: Sweep, key: str, scan: Array) -> bool:
    """Whether the whole numbers within the scan are valid. They are not for n, with `N: n / 2`."""
    if (scan % 1).any() or np.abs(scan).max() > 2**53:
        return False
    try:
        for grid in sweep.grids:
            grid.varied(grid.points(0, 1), key, scan[:1] + 1)
    except InputError:
        return False
    return True


def _is_stored(sweep: Sweep, moving: set[str]) -> bool:
    """Whether networks or opinion-update rules move, which a result holds only for the scan's values."""
    shapes_network = bool(sweep.sources) and not moving.isdisjoint(("N", *OF_FAMILIES))
    shapes_rule = bool(sweep.rules) and any(key == "N" or key.startswith("hearing_") for key in moving)
    return shapes_network or shapes_rule


def _is_random(points: Points) -> bool:
    return points.has("by", "simulation") if "by" in points else "seed" in points
