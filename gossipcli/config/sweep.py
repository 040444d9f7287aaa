"""One solver over a grid: layers of given values resolved, defaults filled in, and all of it checked."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from ..encoding import visible
from ..errors import InputError
from ..networks import known
from ..networks.families import FAMILIES
from ..solvers.base import Refusal, Solver
from ..solvers.structure import check_structure
from .defaults import fill_defaults, is_beyond, without
from .grid import COLUMNS, Axis, Grid
from .network import Source
from .nodes import Entry, Node
from .parameters import NAMES, PARAMETERS, RIVALS, Parameter, taken_by
from .values import MOST_ROWS, Values

MOST_CASES = 10_000
MOST_NETWORKS = 20_000
SHAPING = ("network", "N", "degree", "rewiring", "network_seed")
Given = dict[str, Entry]


class Layer(NamedTuple):
    """Values from one place: the whole config, one sweep, or the command line."""

    params: Given
    cases: Sequence[Given] = ()
    keeps_order: bool = False  # a replaced parameter stays where it was in the grid

    def keys(self) -> Given:
        return {name: entry for given in (*self.cases, self.params) for name, entry in given.items()}


@dataclass(frozen=True)
class Sweep:
    """A case's values replace those of `params` and their rivals."""

    name: str | None
    solver: Solver
    params: Axis
    cases: list[Axis]

    def rest(self, case: Axis) -> Axis:
        return without(self.params, case)

    def grid(self, case: Axis) -> Grid:
        return Grid(tuple({name: values} for name, values in (case | self.rest(case)).items()))

    @cached_property
    def grids(self) -> list[Grid]:
        """The cases in order. A run of cases with one value for each of the same keys is one axis."""

        def likeness(case: Axis) -> object:
            single = all(values.size == 1 for values in case.values()) and "replicates" not in case
            return list(case) if case and single else id(case)

        grids = []
        for _, run in groupby(self.cases, likeness):
            first, *others = cases = list(run)
            if others:
                together = {name: Values(tuple(case[name].items[0] for case in cases)) for name in first}
                grids.append(Grid((together, *({k: v} for k, v in self.rest(first).items()))))
            else:
                grids.append(self.grid(first))
        return [each for grid in grids for each in _by_replicates(grid)]

    @property
    def size(self) -> int:
        """Points to compute, counting each replicate."""
        return sum(grid.size for grid in self.grids)

    @property
    def rows(self) -> int | None:
        """Rows of the table, where that is known beforehand."""
        if self.solver.summarise:
            return sum(grid.size // grid.replicates for grid in self.grids)
        return None if self.solver.ragged else self.size

    @cached_property
    def parameter_types(self) -> dict[str, type]:
        used = {name for given in (self.params, *self.cases) for name in given}
        taken = taken_by(self.solver)
        types = {
            column: taken.get(column, parameter).domain.type
            for name, parameter in taken.items()
            if name in used
            for column in COLUMNS.get(name, (name,))
        }
        if self.solver.summarise:
            del types["replicate"]
        # The solver positions has a result `degree` of its own.
        return {f"mean_{name}" if name in self.solver.types else name: kind for name, kind in types.items()}

    @property
    def types(self) -> dict[str, type]:
        """The table's columns."""
        return self.parameter_types | self.solver.types

    @cached_property
    def _network_grids(self) -> list[Grid]:
        """A point for each network, without what does not shape it."""
        grids = {}
        for grid in (grid for grid in self.grids if "network" in grid.values):
            axes = ({name: axis[name] for name in axis if name in SHAPING} for axis in grid.axes)
            shaping = Grid(tuple(filter(None, axes)))
            grids[tuple((name, values.items) for name, values in shaping.values.items())] = shaping
        return list(grids.values())

    def check_networks(self) -> None:
        if sum(grid.size for grid in self._network_grids) > MOST_NETWORKS:
            where = self._network_grids[0].values["network"].where
            raise InputError(f"{where}: the sweep is past the limit of {MOST_NETWORKS:,} networks")

    def network_keys(self) -> Iterator[str]:
        """Of every network that it uses. Each is made as it is reached."""
        for grid in self._network_grids:
            points = grid.points(0, grid.size)
            yield from (points.one(row).network_key() for row in range(grid.size))

    @cached_property
    def networks(self) -> dict[str, str]:
        """Packed, by key."""
        return {key: known.packed(key) for key in self.network_keys()}

    @property
    def beyond(self) -> bool:
        """Whether it goes beyond the paper, where there is only one closure."""
        return self.solver.beyond or any(map(is_beyond, (self.params, *self.cases)))

    @property
    def sources(self) -> list[Source]:
        return [
            each for axis in (self.params, *self.cases) if "network" in axis for each in axis["network"].items
        ]

    @property
    def notes(self) -> list[str]:
        """What was read from each file, and which of a family's networks fall apart."""
        read = (f"Read {visible(source.label)}: {source.note}" for source in self.sources if source.note)
        return [*dict.fromkeys(read), *self._split_networks()]

    def _split_networks(self) -> list[str]:
        families = {s.key for s in self.sources if not s.people and FAMILIES[s.key].may_split}
        made = [key for key in self.networks if key.split()[0] in families] if families else []
        split = [key for key in made if known.recall(key).components > 1]
        if not split:
            return []
        others = f"; {len(split) - 1:,} more of the {len(made):,} also fall apart" if len(split) > 1 else ""
        return [f"Made {split[0]}: {known.recall(split[0]).summary()}{others}"]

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
        """A config that gives this very sweep."""
        params, *cases = ({k: v.plain() for k, v in given.items()} for given in (self.params, *self.cases))
        return {"solver": self.solver.name, "params": params} | ({"cases": cases} if any(cases) else {})


def read_given(node: Node, what: str) -> Given:
    given = node.mapping(what, NAMES)
    for name in list(given):
        for rival in RIVALS.get(name, ()) if name in given else ():
            if rival in given and given[name].merged < given[rival].merged:
                del given[rival]
    for name, entry in reversed(given.items()):
        for rival in sorted(RIVALS.get(name, set()) & given.keys()):
            raise entry.key.error(f"{name} cannot go with {rival} ({given[rival].key.where}); keep one")
    return given


def resolve(name: str | None, solver: Solver, layers: Sequence[Layer], where: Node) -> Sweep:
    """Later layers replace earlier ones. What the solver does not take is left out."""
    taken = taken_by(solver)
    params: Axis = {}
    cases: list[Axis] = [{}]
    for layer in layers:
        own, *own_cases = (_read(given, taken) for given in (layer.params, *layer.cases))
        _refuse_unused(own, own_cases)
        _refuse_lone_bias([own, *own_cases], [params, *cases])
        params = without(params, own, layer.keeps_order) | own
        cases = _cross(cases, own, own_cases, layer, where)
    params = {k: v for k, v in params.items() if any(k in without({k: v}, case) for case in cases)}
    fill_defaults(params, cases, taken, solver, where)

    fixed = {k: params[k] for k in PARAMETERS if k in params and params[k].size == 1}
    sweep = Sweep(name, solver.giving(_output(params, cases)), fixed | params, cases)
    if sweep.size > MOST_ROWS:
        raise where.error(
            f"the sweep has {_large(sweep.size)} rows, past the limit of 10⁹; take fewer values"
        )
    for case in cases:
        _check(sweep, case, where)
    sweep.check_networks()
    return replace(sweep, solver=sweep.solver.fitted([grid.span() for grid in sweep.grids]))


def _read(given: Given, taken: dict[str, Parameter]) -> Axis:
    return {
        name: taken[name].domain.read(entry.value, name) for name, entry in given.items() if name in taken
    }


def _refuse_unused(params: Axis, cases: list[Axis]) -> None:
    for name, values in params.items():
        if cases and not any(without({name: values}, case) for case in cases):
            other, its = next((k, v) for k, v in cases[0].items() if k == name or k in RIVALS.get(name, ()))
            raise InputError(
                f"{values.where}: {name} is never used: every case gives {other} ({its.where}); keep one"
            )


def _refuse_lone_bias(later: list[Axis], earlier: list[Axis]) -> None:
    """beta would displace mu and nu, and leave the noise at 0."""
    if any("mu" in given or "nu" in given for given in earlier + later[:1]) and "noise" not in later[0]:
        for given in later:
            for name in given.keys() & {"beta", "beta_in", "beta_out"} if "noise" not in given else ():
                raise InputError(f"{given[name].where}: {name} replaces mu and nu, so give noise with it")


def _cross(cases: list[Axis], own: Axis, own_cases: list[Axis], layer: Layer, where: Node) -> list[Axis]:
    """Earlier cases times this layer's. Those that differed only in what is now replaced become one."""
    if len(cases) * len(own_cases) > MOST_CASES:
        raise where.error(f"the sweep is past the limit of {MOST_CASES:,} cases")
    additions = own_cases or [{}]
    crossed, lost_values = [], False
    for case in cases:
        for addition in additions:
            kept = without(case, own | addition)
            lost_values |= len(kept) < len(case)
            crossed.append(kept | addition)
    not_all_taken = any(len(read) < len(given) for read, given in zip(own_cases, layer.cases, strict=True))
    return _distinct(crossed) if lost_values or not_all_taken else crossed


def _distinct(cases: list[Axis]) -> list[Axis]:
    by_values = {frozenset((name, values.items) for name, values in case.items()): case for case in cases}
    return list(by_values.values())


def _output(params: Axis, cases: list[Axis]) -> str:
    given = [each["output"] for each in (params, *cases) if "output" in each]
    for values in given:
        if values.items != given[0].items[:1]:
            raise InputError(
                f"{values.where or given[0].where}: a sweep has one output; use `sweeps:` for several"
            )
    return str(given[0].items[0]) if given else ""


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


def _check(sweep: Sweep, case: Axis, where: Node) -> None:
    grid = sweep.grid(case)
    try:
        check_structure(grid.span(), sweep.solver)
        sweep.solver.check(grid.span())
    except Refusal as refusal:
        places = dict.fromkeys(v.where for name in refusal.names if (v := grid.values.get(name)) and v.where)
        raise InputError(f"{' and '.join(places) or where.where}: {refusal}") from None


def _large(n: int) -> str:
    return f"{n:,}" if n < 10**15 else f"over 10^{len(str(n)) - 1}"
