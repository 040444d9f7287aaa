"""What `rest_points` and `destination` share: each setting's phase portrait on the simplex."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ...analysis.landscape import Landscape
from ...diagnostics import Diagnostic
from ...dynamics.basins import Portrait
from ...dynamics.ends import Ends
from ...dynamics.field import fields
from ...dynamics.line import Line
from ...dynamics.rest_points import JUMP, rest_points_of_each
from ...dynamics.search import RestPointSearch
from ...model.arrays import ByStrategy
from ...model.payoffs import equilibrium
from ...numerics.arrays import Array, take
from ...spec.points import Points
from ...theories.theory import Problem

SOLVES = 400  # of the theory, for a usual portrait
_SECONDS = 30  # that a portrait may take, if its interpolation is slow to converge
_LEAST_MIXES, _MOST_MIXES = 600, 129 * 65

ROUGH = Diagnostic(
    "rough",
    lambda error: (
        f"the payoffs jump or turn too sharply to interpolate (errors of up to {error:.1g}), "
        "so basins and end points are approximate, and a rest point may be missed; "
        "the solver replicator uses the theory itself"
    ),
)
CURVED = Diagnostic("curved", lambda _: "rest points lie along a curve, of which only some points are given")
WEAK_EDGE = Diagnostic(
    "weak edge",
    lambda _: (
        "two types are so nearly neutral that selection between them is below the error of the interpolated "
        "payoffs, so basins and end points along their edge are approximate; "
        "the solver replicator uses the theory itself"
    ),
)
DIAGNOSTICS = (ROUGH, CURVED, WEAK_EDGE)


class Settings(NamedTuple):
    """The phase portraits of some settings. Each is computed when the iterator reaches it."""

    portraits: Iterator[tuple[Any, dict[str, float]]]  # a Portrait, Line or Ends, and its diagnostics
    cooperation: Callable[[Array, Array], Array]  # from settings' indices and their compositions


def of_the_paper(p: Points) -> Settings:
    def portraits() -> Iterator[tuple[Portrait, dict[str, float]]]:
        model = p.model.mean_field(p["closure"])
        for field, found in zip(fields(model, p.size), rest_points_of_each(model, p.size), strict=True):
            p.check_halt()
            yield Portrait(field, found), {}

    def cooperation(settings: Array, mixes: Array) -> Array:
        model = p.take(settings).model
        with np.errstate(invalid="ignore"):
            found = equilibrium(model.game.second_order, model.gossip, ByStrategy(*mixes.T), p["closure"])
        return np.asarray(found.cooperation)

    return Settings(portraits(), cooperation)


def of_a_theory(problem: Problem) -> Settings:
    most = int(np.clip(_SECONDS / problem.theory.seconds(problem.model), _LEAST_MIXES, _MOST_MIXES))
    landscapes = [Landscape(take(problem, [row])) for row in range(problem.size)]
    return Settings((_portrait(each, most) for each in landscapes), partial(_cooperation, landscapes))


def _portrait(landscape: Landscape, most: int) -> tuple[Portrait | Line | Ends, dict[str, float]]:
    problem, payoffs = landscape.problem, landscape.replicator_payoffs
    if len(problem.model.population.types) > 3:
        return Ends(payoffs, landscape.scale), landscape.worst_diagnostics()
    if len(problem.model.population.types) == 2:
        line = Line(payoffs, landscape.scale, landscape.tie)
        return line, landscape.worst_diagnostics([point.x for point in line.points if point.location != JUMP])
    individual = 1 / float(problem.model.population.N[0]) if problem.theory.one_invader else 0.0
    search = RestPointSearch(payoffs, landscape.scale, landscape.tie, most, individual)
    portrait = search.portrait()
    diagnostics = landscape.worst_diagnostics(
        [point.x for point in portrait.points if point.location != JUMP]
    )
    diagnostics[ROUGH.key] = 0.0 if search.series.converged else search.series.error
    diagnostics[CURVED.key] = search.curved
    diagnostics[WEAK_EDGE.key] = search.has_weak_edge()
    return portrait, diagnostics


def _cooperation(landscapes: list[Landscape], settings: Array, mixes: Array) -> Array:
    """The cooperation rate at each composition under its setting, or NaN where the composition is NaN."""
    found = np.full(len(mixes), np.nan)
    for setting in np.unique(settings):
        rows = (settings == setting) & ~np.isnan(mixes[:, 0])
        if rows.any():
            distinct, which = np.unique(mixes[rows], axis=0, return_inverse=True)
            found[rows] = landscapes[setting].cooperation(distinct)[which.ravel()]
    return found
