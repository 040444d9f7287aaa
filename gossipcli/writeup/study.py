"""`Study`: what a result's header says was computed, in the form that the sentences need."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from math import inf
from pathlib import Path

import numpy as np

from ..config.find import FindSweep
from ..config.grid import Grid
from ..config.sweep import Sweep
from ..config.taken import taken_by
from ..config.ties import tie_of
from ..errors import Refusal
from ..parsing.values import Values
from ..runner.replay import recover
from ..solvers import SOLVERS
from ..solvers.framework.on_theories import batches_of
from ..spec.game import NORM_ENTRIES, NORM_WORDS
from ..spec.model import trait_columns
from ..spec.points import Points
from ..spec.prose.setting import Case, Setting
from ..tables.files import open_result
from ..tables.provenance import Header
from ..theories.theory import Theory

_MOST_POINTS = 20_000  # of a grid that is looked at whole
_MOST_EXTREMES = 200_000
# The only words, besides the norm's, that decide which theory answers a point or whether any does.
_DECIDING_WORDS = ("by", "against", "witness", "process", "hearing")


@dataclass(frozen=True)
class Study:
    """One stored result. Nothing is computed to describe it, and a user's rule is never run."""

    path: Path
    header: Header
    title: str | None
    asked: Sweep  # with its `find`, if it has one

    @classmethod
    def read(cls, path: Path) -> "Study":
        reader = open_result(path)
        config, sweep = recover(reader)
        return cls(path, reader.header, config.title, sweep)

    @property
    def sweep(self) -> Sweep:
        """The sweep without its `find`, so that it has all the values that were scanned."""
        return self.asked.scanned if isinstance(self.asked, FindSweep) else self.asked

    @cached_property
    def setting(self) -> Setting:
        grids = map(self.sweep.grid, self.sweep.cases)
        cases = tuple(self._case(number, grid) for number, grid in enumerate(grids, 1))
        return Setting(cases, taken_by(self.sweep.solver), len(cases))

    def has_column(self, name: str) -> bool:
        """Whether the stored table has it. Older versions computed fewer columns."""
        return name in self.header["columns"]

    def _case(self, number: int, grid: Grid) -> Case:
        solver, span = self.sweep.solver, grid.span
        reasons = solver.idle(span)
        if span.distinct("by") == {"simulation"}:
            reasons["closure"] = "a simulation needs no closure"
        if span.distinct("by") == {"theory"} and not solver.type_names.given:
            reasons["self_play"] = "the theory's payoffs are those of a large population"
        # What holds for a parameter also holds for each type's own value of it.
        traits = trait_columns(solver.type_names.keys if solver.type_names.given else ())
        reasons = {name: reasons[trait] for name, (trait, _) in traits.items() if trait in reasons} | reasons
        overridden = span.model.overridden()
        if "norm" in overridden:
            overridden |= {*NORM_WORDS, *NORM_ENTRIES} - self._inherited_entries(grid) - traits.keys()
        reasons = dict.fromkeys(overridden, "every type has its own") | reasons
        is_finite = solver.finite or span.model.counts_individuals
        return Case(number, grid.values, reasons, span, is_finite)

    @staticmethod
    def _inherited_entries(grid: Grid) -> set[str]:
        """The entries of the sweep's norm that some type uses, though it has a norm of its own."""
        population = grid.span.model.population
        owns = [population.own_values(name) for name in population.types.names]
        return {entry for entry in NORM_ENTRIES if any(entry not in own for own in owns)}

    @cached_property
    def samples(self) -> list[Points]:
        """Blocks of points that have every kind of model of the sweep. Each shares the deciding words."""
        blocks = (_representatives(grid) for grid in self.sweep.grids)
        return [
            group
            for points in blocks
            for group, _ in points.groups(name for name in _DECIDING_WORDS if name in points)
        ]

    @cached_property
    def theories(self) -> list[Theory]:
        """The theories that answered any point. There are none if all rows come from simulation."""
        return list(dict.fromkeys(theory for theory, _ in self._answers))

    @property
    def has_large_population_rows(self) -> bool:
        """Whether rows by theory are for a large population, since no theory takes the simulated N."""
        return any(is_large for _, is_large in self._answers)

    @cached_property
    def _answers(self) -> list[tuple[Theory, bool]]:
        return list(dict.fromkeys(answer for points in self.samples for answer in self._answering(points)))

    def _answering(self, points: Points) -> Iterator[tuple[Theory, bool]]:
        is_simulated = points.has("by", "simulation") if "by" in points else "seed" in points
        if is_simulated:
            return
        evolves = SOLVERS[self.sweep.solver.name].finite
        try:
            yield from [(batch.theory, False) for batch in batches_of(points, evolves)]
        except Refusal:
            yield from ((batch.theory, True) for batch in batches_of(points.but(N=inf), evolves))


def cautions(sweep: Sweep) -> list[str]:
    """The warnings that a stored sweep had before it ran, apart from those about values without effect.

    A stored config spells out every default, so there those would also name values that nobody chose.
    """
    idle = set(sweep.idle.values())
    return [warning for warning in sweep.warnings if warning not in idle]


def _representatives(grid: Grid) -> Points:
    """All of a grid's points, or if they are many, those at which each number is at its least or greatest.

    Which theory applies depends on words, and on whether a number is at an end of its range, as τ = 0 is.
    """
    if grid.size > _MOST_POINTS:
        grid = Grid(
            tuple(
                {name: _ends(values, name) for name, values in axis.items()} if len(axis) == 1 else axis
                for axis in grid.axes
            )
        )
    if grid.size <= _MOST_EXTREMES:
        return grid.points(0, grid.size)
    # Steps of the golden ratio fall evenly on every axis.
    return grid.sample((np.arange(_MOST_EXTREMES) * 0.6180339887498949 % 1 * grid.size).astype(int))


def _ends(values: Values, name: str) -> Values:
    """A parameter's least and greatest number, and NaN if it has that. Other kinds of value all stay."""
    if name in ("replicates", "mix"):
        return Values((1,)) if name == "replicates" else Values(values.items[:1])
    if tie_of(values) or values.extremes.dtype.kind not in "if":
        return values
    extremes = np.unique(values.extremes).tolist()  # NaN comes last
    return Values(tuple(extremes if len(extremes) <= 3 else [extremes[0], extremes[-1]]))
