"""A solver on the theories. What it takes, refuses, costs and warns of follows from what they declare."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from ...diagnostics import Diagnostic
from ...errors import Refusal
from ...numerics.arrays import Array
from ...spec.contacts import NETWORK
from ...spec.game import THIRD_ORDER
from ...spec.model import FEATURES, Model, parameters_of
from ...spec.part import Feature
from ...spec.points import Points, Span
from ...spec.population import FINITE
from ...theories import THEORIES, choice
from ...theories.attractors import SEVERAL
from ...theories.theory import Problem, Request, Theory
from . import checked_ranges
from .options import features_asked
from .solver import Column, Rows, Solver, columns_of, in_point_order

FACTS = (
    Column("n_ties", "number of pairs with a tie, whatever its weight and direction", int),
    Column("n_components", "number of connected components of the network", int),
    Column("clustering", "mean local clustering coefficient of the network"),
    Column("path_length", "mean shortest path length between connected individuals"),
)
USE_AGENTS = "use agent-based simulation: the solvers measure, simulate and image"
_ITERATED = 1e-6  # the tolerance of an iteration, which has fewer digits than a closed form


class Batch(NamedTuple):
    """The points that one theory can solve at once, and where they are among all."""

    points: Points
    theory: Theory
    where: Array
    model: Model

    @property
    def problem(self) -> Problem:
        return Problem(self.theory, self.model.by_point(self.points.size), Request(self.points.check_halt))


def batches_of(p: Points, finite: bool = False) -> Iterator[Batch]:
    """Split points into batches, each of which one theory can solve at once.

    If `finite`, N is the size of the evolving population, and only a theory of N individuals is given it.
    """

    def model_of(points: Points) -> Model:
        is_large = finite and not points.model.counts_individuals
        return points.model.but(N=np.inf) if is_large else points.model

    for group, where in p.groups(name for name in p.model.shared_parameters if name in p):
        for theory, rows in choice.theories_of(model_of(group), group.size, features_asked(group)):
            points = group if len(rows) == group.size else group.take(rows)
            yield Batch(points, theory, where[rows], model_of(points))


@dataclass(frozen=True)
class Method:
    """What a solver does with a theory. `paper` gives the same rows from the paper's closed forms."""

    general: Callable[[Points, Problem], Rows]
    paper: Callable[[Points], Rows] | None = None
    paper_fits: Callable[[Points], bool] = lambda p: True
    solves: Callable[[Span], float] = lambda span: 1  # that `general` asks of the theory, for a point
    needs: tuple[Feature, ...] = ()  # whatever the points are
    suits: Callable[[Theory], bool] = lambda theory: True
    batched: bool = True  # a block's points go to the theory at once, and may share its rounding
    of_all_mixes: bool = False  # a row rests on the whole simplex, and has the warnings of any part of it
    evolves: bool = False  # the frequencies of the types change
    facts: bool = False  # on a network, the table ends with them
    finite: bool = False  # strategies evolve among N individuals, and the solver checks that N itself

    def solve(self, p: Points) -> Rows:
        return in_point_order([(batch.where, self._rows(batch)) for batch in batches_of(p, self.finite)])

    def _rows(self, batch: Batch) -> Rows:
        p = batch.points
        if self.paper and self._is_fast(batch.theory, p):
            rows = self.paper(p)
        else:
            problem = batch.problem
            rows = self.general(p, problem if self.finite else checked_ranges.with_range_check(problem))
        if batch.theory.closed_form and not self.finite:
            rows |= checked_ranges.of_closed_form(p, rows)
        if self.facts and NETWORK.used(p.model):
            from ...networks.facts import facts_of

            rows |= facts_of(p.model.network_key)._asdict()
        return rows

    def _is_fast(self, theory: Theory, p: Points) -> bool:
        return theory.closed_form and self.paper is not None and self.paper_fits(p)

    def solver(self, **declared: Any) -> Solver:
        """`declared` is as for a `Solver`, where the paper's model is all that is used."""
        own = Solver(**{"solve": self.solve, "finite": self.finite, **declared})

        def features(span: Span) -> set[Feature]:
            """A finite N is no choice of the user's where the solver or the model counts individuals."""
            implied = {FINITE} if own.finite or span.model.counts_individuals else set()
            return {*span.model.features, *features_asked(span), *self.needs} - implied

        def check(span: Span) -> None:
            own.check(span)
            _check_positions(span, self.evolves)
            if "against" in own.takes:
                check_invaders(span)
            choice.check_covered(span.model, features(span), USE_AGENTS)

        def seconds(span: Span) -> float:
            slow = [t for t in choice.candidates(features(span)) if not self._is_fast(t, span)]
            return own.seconds(span) + max(
                (self.solves(span) * t.seconds(span.model) for t in slow), default=0.0
            )

        def adapt(solver: Solver, spans: list[Span]) -> Solver:
            named = [
                {
                    f
                    for f in FEATURES
                    if f.is_named({key: span.distinct(key) for key in f.keys if key in span})
                }
                | features(span)
                for span in spans
            ]
            theories = [
                t for each in set(map(frozenset, named)) for t in choice.in_play(each) if self.suits(t)
            ]
            slow = [t for t in set(theories) if not all(self._is_fast(t, span) for span in spans)]
            on_network = any(NETWORK in each for each in named)
            several = any(SEVERAL in theory.diagnostics for theory in theories)
            fitted = self._diagnosing(own, theories, on_network)
            return replace(
                solver,
                columns=fitted.columns,
                diagnostics=fitted.diagnostics,
                together="tau" if self.facts and any(map(_shares_series, spans)) else None,
                tolerance=max(own.tolerance, _ITERATED) if slow else own.tolerance,
                reusable=own.reusable and not (self.batched and any(not theory.costly for theory in slow)),
                ignores=lambda span: own.ignores(span) | self._ignored(span, several, "by" in solver.takes),
            )

        able = [t for t in THEORIES if self.suits(t) and set(self.needs) <= set(t.covers)]
        # judge and act can also spell one of the paper's norms.
        covered = {THIRD_ORDER, *(feature for theory in able for feature in theory.covers)}
        beyond = parameters_of(feature for feature in covered if not feature.in_paper)
        return replace(
            self._diagnosing(own, able, on_network=True),
            takes=(*own.takes, *beyond, "initial_views"),
            check=check,
            seconds=seconds,
            adapt=adapt,
        )

    def _ignored(self, span: Span, several_equilibria: bool, can_simulate: bool) -> dict[str, str]:
        agents = "by: simulation" if can_simulate else "the solver measure"
        ignored = {} if several_equilibria else {"initial_views": "this theory has one equilibrium"}
        if span.model.transmission.by_source and not self.finite:
            ignored["N"] = f"the theory of sources is for a large population; for a small one, use {agents}"
        return ignored

    def _diagnosing(self, own: Solver, theories: Iterable[Theory], on_network: bool) -> Solver:
        """The solver `own`, with these theories' diagnostics and their columns added."""
        among = set(theories)
        diagnostics = list(
            dict.fromkeys(diagnostic for each in THEORIES if each in among for diagnostic in each.diagnostics)
        )
        if not self.finite:
            diagnostics += checked_ranges.THEORY_DIAGNOSTICS
        if self.of_all_mixes:
            diagnostics = list(map(_at_some_mixes, diagnostics))
        facts = FACTS if self.facts and on_network else ()
        return replace(
            own,
            columns=(*own.columns, *columns_of(diagnostics), *facts),
            diagnostics=(*own.diagnostics, *diagnostics),
        )


def _check_positions(span: Span, evolves: bool) -> None:
    """Refuse what would need a theory of types that move between the positions of a network."""
    population = span.model.population
    if evolves and population.is_placed:
        problem = "`at` holds types in their places, but here their frequencies change"
        raise Refusal(
            f"{problem}; use the solver simulate, which starts from them", *population.given_traits("at")
        )
    if not (population.has_types and NETWORK.used(span.model)):
        return
    problem = "on a network it matters who is of which type"
    if evolves:
        raise Refusal(
            f"{problem}, so no theory follows their frequencies; use the solver simulate", "types", "network"
        )
    if span.most_present > 1:
        advice = (
            "place the types with `at` instead of mix, or use the solver measure, which places them at random"
        )
        raise Refusal(f"{problem}; {advice}", "mix", "types", "network")


def check_invaders(span: Span) -> None:
    """Refuse an analysis of invasion where the type to resist is a resident, or where all are."""
    population = span.model.population
    for key in population.places.keys() & {name.lower() for name in span.distinct("against")}:
        raise Refusal(
            f"{key} has `at`, so it is a resident and no invader; name another", "against", f"at_{key}"
        )
    if not population.invaders:
        problem = "types with `at` are residents, so no type is left to invade"
        raise Refusal(f"{problem}; add one, such as ALLD, or use the solver equilibrium", "types")


def _shares_series(span: Span) -> bool:
    """Whether the shortcut for networks may apply, which gets all values of τ from one series."""
    return NETWORK.used(span.model) and not span.model.is_noisy and span.most_present == 1


def _at_some_mixes(diagnostic: Diagnostic) -> Diagnostic:
    return diagnostic._replace(
        sentence=lambda worst: f"there are compositions where {diagnostic.sentence(worst)}"
    )
