"""One solver over a grid of values."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby
from typing import TYPE_CHECKING, Any

import numpy as np

from ..custom.rule import Rule
from ..encoding import visible
from ..errors import InputError
from ..parsing.network import Source
from ..parsing.values import Values
from ..solvers.framework import counting
from ..solvers.framework.solver import Solver
from ..solvers.framework.whole_individuals import rounding_warnings
from ..spec.placement import degree_column, placing
from .defaults import is_beyond, without
from .grid import Axis, Grid
from .idle import idle
from .resources import SHAPING, Resources
from .taken import taken_by
from .ties import tie_of
from .variables import is_variable, key_of, name_of

if TYPE_CHECKING:
    from ..expressions import Expression

RENAMED = "mean_"  # goes before a parameter that has the name of a result
_MOST_ROUNDED = 2**16  # settings of N and mix in one grid whose rounding is checked


@dataclass(frozen=True)
class Sweep:
    """A solver, with the values that it is run on.

    The values of a case replace those in `params`, both of the same parameters and of their rivals.
    """

    name: str | None
    solver: Solver
    params: Axis
    cases: list[Axis]
    untaken: tuple[str, ...] = ()  # of the model's features, those that were given and left out
    derive: Mapping[str, "Expression"] = field(default_factory=dict)  # more columns, by name

    def rest(self, case: Axis) -> Axis:
        return without(self.params, case)

    def grid(self, case: Axis) -> Grid:
        return Grid(tuple({name: values} for name, values in (case | self.rest(case)).items()))

    @cached_property
    def grids(self) -> list[Grid]:
        """The cases in order. A run of cases with one value for each of the same keys is one axis."""

        def likeness(case: Axis) -> object:
            single = all(values.size == 1 and not tie_of(values) for values in case.values())
            return list(case) if case and single and "replicates" not in case else id(case)

        grids = []
        for _, run in groupby(self.cases, likeness):
            first, *others = cases = list(run)
            if others:
                together = {
                    name: Values(tuple(case[name].items[0] for case in cases), values.where)
                    for name, values in first.items()
                }
                grids.append(Grid((together, *({k: v} for k, v in self.rest(first).items()))))
            else:
                grids.append(self.grid(first))
        return [each for grid in grids for each in _by_replicates(grid)]

    @property
    def size(self) -> int:
        """The number of points to compute, counting each replicate."""
        return sum(grid.size for grid in self.grids)

    @property
    def rows(self) -> int | None:
        """Rows of the table, where that is known beforehand."""
        if self.solver.summarise:
            return sum(grid.size // grid.replicates for grid in self.grids)
        return None if self.solver.ragged else self.size

    @cached_property
    def variables(self) -> list[str]:
        return [name_of(key) for key in self.params if is_variable(key)]

    def key_of(self, column: str) -> str:
        """The key that a variable's or a parameter's column has in `params`, in grids and in points."""
        return key_of(column) if column in self.variables else column.removeprefix(RENAMED)

    @cached_property
    def parameter_types(self) -> dict[str, type]:
        """The columns before the results: the variables, and then the parameters."""
        return dict.fromkeys(self.variables, float) | self.model_types

    @cached_property
    def model_types(self) -> dict[str, type]:
        """The columns of the model's parameters and the solver's options."""
        used = {name for given in (self.params, *self.cases) for name in given}
        taken = taken_by(self.solver)
        columns = {name: each.columns for name, each in taken.items() if each.columns}
        columns["mix"] = self.solver.type_names.mix_columns
        types = {
            column: taken.get(column, parameter).domain.type
            for name, parameter in taken.items()
            if name in used
            for column in columns.get(name, (name,))
        }
        for name in placing(types):
            if "network" in used and any(len(place.people) == 1 for place in self.values_of(name)):
                types[degree_column(name)] = float
        if self.solver.summarise:
            del types["replicate"]
        # The solver positions has a result `degree` of its own.
        return {
            f"{RENAMED}{name}" if name in self.solver.types else name: kind for name, kind in types.items()
        }

    @property
    def types(self) -> dict[str, type]:
        """The table's columns."""
        return self.parameter_types | self.solver.types | self.derived_types

    @cached_property
    def derived_types(self) -> dict[str, type]:
        """The columns under `derive`, each of which can use those before it. This checks them."""
        if not self.derive:
            return {}
        types = self.parameter_types | self.solver.types
        for name, expression in self.derive.items():
            if name in types:
                raise InputError(
                    f"{expression.where}: the table already has a column {name}; rename this one"
                )
            for later in (each for each in expression.names if each in self.derive and each not in types):
                raise expression.error(f"{later} is not derived yet; a column can use only those before it")
            types[name] = expression.check(types)
        return {name: types[name] for name in self.derive}

    @property
    def tolerances(self) -> dict[str, float]:
        """By how much each result may differ in a replay. A derived one has the widest of its sources."""
        tolerances = self.solver.tolerances
        for name, expression in self.derive.items():
            tolerances[name] = max([self.solver.tolerance, *(tolerances.get(k, 0) for k in expression.names)])
        return tolerances

    def values_of(self, name: str) -> list[Any]:
        """The values that this parameter is given, in any case."""
        return [each for axis in (self.params, *self.cases) if name in axis for each in axis[name].items]

    @property
    def rules(self) -> list[Rule]:
        """The opinion-update rules that are given under `hearing`."""
        return self.values_of("hearing")

    @property
    def sources(self) -> list[Source]:
        """The networks and network families that are given under `network`."""
        return self.values_of("network")

    @cached_property
    def resources(self) -> Resources:
        """The networks, rules and placements that its points need, once each is built."""
        return Resources(self.grids, self.rules, self.sources)

    @property
    def beyond(self) -> bool:
        """Whether it goes beyond the paper, where there is only one closure."""
        return self.solver.beyond or any(map(is_beyond, (self.params, *self.cases)))

    @property
    def notes(self) -> list[str]:
        """What was read from each file, which of a family's networks fall apart, and what is approximate."""
        read = (f"Read {visible(source.label)}: {source.note}" for source in self.sources if source.note)
        by_counts = any(grid.span.has("method", "counts") for grid in self.grids)
        approximate = [counting.NOTE] if by_counts else []
        return [*dict.fromkeys(read), *self.resources.disconnected_networks(), *approximate]

    @property
    def warnings(self) -> list[str]:
        """The warnings that can be given before the sweep is run."""
        cautions = (caution for grid in self.grids for caution in self.solver.cautions(grid.span))
        return [*self.idle.values(), *dict.fromkeys([*self._rounding(), *cautions])]

    def _rounding(self) -> Iterator[str]:
        """The warnings about whole individuals. A span would pair an N and a mix that never go together."""
        for grid in self.grids:
            if self.solver.finite and "mix" in grid.values:
                own = grid.only(name for name in ("mix", *SHAPING) if name in grid.values)
                yield from rounding_warnings(own.points(0, min(own.size, _MOST_ROUNDED)))

    @property
    def advice(self) -> list[str]:
        """Suggestions on how the sweep could run faster."""
        if self.solver.largest < counting.MOST_COUNTED:
            return []
        each = (counting.advice(grid.span, self.solver.seconds(grid.span) * grid.size) for grid in self.grids)
        return list(dict.fromkeys(filter(None, each)))

    @property
    def idle(self) -> dict[str, str]:
        """For each value that has no effect, a sentence that says so."""
        followed = {name for grid in self.grids for tie in grid.ties.values() for name in tie.names}
        used = followed.union(*(expression.names for expression in self.derive.values()))
        unused = {
            name: f"the variable {name} has no effect, since no parameter or derived column uses it."
            for name in self.variables
            if name not in used
        }
        parameters = idle(self.solver, self.grids, self.untaken)
        return unused | {name: sentence for name, sentence in parameters.items() if name not in used}

    def relabelled(self, renamed: Mapping[Source, Source]) -> "Sweep":
        def anew(axis: Axis) -> Axis:
            if "network" not in axis:
                return axis
            sources = tuple(renamed.get(source, source) for source in axis["network"].items)
            return axis | {"network": Values(sources, axis["network"].where)}

        return replace(self, params=anew(self.params), cases=list(map(anew, self.cases)))

    def same_as(self, other: "Sweep") -> bool:
        return self.resolved() == other.resolved()

    def resolved(self) -> dict[str, Any]:
        """A config that gives exactly this sweep, with every default filled in."""
        params, *cases = ({k: v.plain() for k, v in given.items()} for given in (self.params, *self.cases))
        variables = {name: params.pop(key_of(name)) for name in self.variables}
        derive = {name: expression.plain() for name, expression in self.derive.items()}
        return (
            {"solver": self.solver.name}
            | ({"variables": variables} if variables else {})
            | {"params": params}
            | ({"cases": cases} if any(cases) else {})
            | ({"derive": derive} if derive else {})
        )


def _by_replicates(grid: Grid) -> Iterator[Grid]:
    values = grid.values.get("replicates")
    if values is None or values.size == 1:
        yield grid
        return
    if values.size > 100:
        raise InputError(
            f"{values.where}: replicates is a count, with at most 100 values; write replicates: 500"
        )
    for n in values.at(np.arange(values.size)).tolist():
        yield Grid(
            tuple({"replicates": Values((n,))} if "replicates" in axis else axis for axis in grid.axes)
        )
