"""A solver on the theories. What it takes, refuses, costs and doubts follows from what they declare."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...diagnostics import Diagnostic
from ...theories import THEORIES, choice
from ...theories.attractors import SEVERAL
from ...theories.features import (
    FEATURES,
    FINITE,
    NETWORK,
    THIRD_ORDER,
    Feature,
    Settings,
    parameters_of,
    used_in,
)
from ...theories.theory import Problem, Theory
from ..cases import Share, shares_of
from ..points import Points, Span
from ..traits import self_regarding
from . import checked_ranges
from .solver import POINT, Column, Rows, Solver, columns_of, stack

FACTS = (
    Column("n_ties", "on a network: pairs of people with a tie, whatever its weight and direction", int),
    Column("n_components", "on a network: parts with no tie between them", int),
    Column("clustering", "on a network: mean share of a person's pairs of neighbours who have a tie"),
    Column("path_length", "on a network: mean number of steps between two people whom a path joins"),
)
_AGENTS = "use agents: the solvers measure, simulate and image"
_ITERATED = 1e-6  # the tolerance of an iteration, which has fewer digits than a closed form


@dataclass(frozen=True)
class Method:
    """What a solver does with a theory. `paper` gives the same rows from the paper's closed forms."""

    general: Callable[[Points, Problem], Rows]
    paper: Callable[[Points], Rows] | None = None
    paper_fits: Callable[[Settings], bool] = lambda given: True
    solves: Callable[[Span], float] = lambda span: 1  # that `general` asks of the theory, for a point
    needs: tuple[Feature, ...] = ()  # whatever the points are
    suits: Callable[[Theory], bool] = lambda theory: True
    batched: bool = True  # a block's points go to the theory at once, and may share its rounding
    of_all_mixes: bool = False  # a row rests on the whole simplex, and has the doubts of any part of it
    facts: bool = False  # on a network, the table ends with them
    has_own_range: bool = False  # the solver warns of a small population itself, in place of the theory

    def solve(self, p: Points) -> Rows:
        shares = list(shares_of(p))
        pieces = [self._rows(share) for share in shares]
        if len(pieces) == 1:
            return pieces[0]
        ragged = POINT in pieces[0]
        owners = [
            s.where[rows.pop(POINT)] if ragged else s.where for s, rows in zip(shares, pieces, strict=True)
        ]
        rows = stack([{POINT: owner, **piece} for owner, piece in zip(owners, pieces, strict=True)])
        order = np.argsort(rows[POINT], kind="stable")
        return {name: column[order] for name, column in rows.items() if ragged or name != POINT}

    def _rows(self, share: Share) -> Rows:
        p = share.points
        if self.paper and self._is_fast(share.theory, p):
            rows = self.paper(p)
        else:
            problem = share.problem()
            rows = self.general(
                p, problem if self.has_own_range else checked_ranges.with_range_check(problem)
            )
        if share.theory.closed_form and not self.has_own_range:
            rows |= checked_ranges.of_closed_form(p, rows)
        if self.facts and NETWORK.used(p):
            from ...networks.facts import facts_of

            rows |= facts_of(p.network_key())._asdict()
        return rows

    def _is_fast(self, theory: Theory, given: Settings) -> bool:
        return theory.closed_form and self.paper is not None and self.paper_fits(given)

    def solver(self, **declared: Any) -> Solver:
        """`declared` is as for a `Solver`, where the paper's model is all that is used."""
        own = Solver(**{"solve": self.solve, **declared})

        def features(span: Span) -> set[Feature]:
            """Where N counts the individuals, their reputations are still those of a large population."""
            return {*used_in(span), *self.needs} - ({FINITE} if own.finite else set())

        def check(span: Span) -> None:
            own.check(span)
            derived = {"self_regarding": np.array(self_regarding(span))}
            choice.check_covered(Span(span.values | derived), features(span), _AGENTS)

        def seconds(span: Span) -> float:
            slow = [t for t in choice.candidates(features(span)) if not self._is_fast(t, span)]
            return own.seconds(span) + max((self.solves(span) * t.seconds(span) for t in slow), default=0.0)

        def adapt(solver: Solver, spans: list[Span]) -> Solver:
            named = [{f for f in FEATURES if f.is_named(span.values)} | features(span) for span in spans]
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
                ignores={
                    **own.ignores,
                    **({} if several else {"initial_views": "this theory has one equilibrium"}),
                },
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

    def _diagnosing(self, own: Solver, theories: Iterable[Theory], on_network: bool) -> Solver:
        """With these theories' doubts, and their columns."""
        among = set(theories)
        diagnostics = list(
            dict.fromkeys(diagnostic for each in THEORIES if each in among for diagnostic in each.diagnostics)
        )
        if not self.has_own_range:
            diagnostics += checked_ranges.THEORY_DOUBTS
        if self.of_all_mixes:
            diagnostics = list(map(_at_some_mixes, diagnostics))
        facts = FACTS if self.facts and on_network else ()
        return replace(
            own,
            columns=(*own.columns, *columns_of(diagnostics), *facts),
            diagnostics=(*own.diagnostics, *diagnostics),
        )


def _shares_series(span: Span) -> bool:
    """Whether the shortcut for networks may apply, which gets all values of τ from one series."""
    return "network" in span and span.most("noise") == 0 and np.max(span.get("present", 1)) == 1


def _at_some_mixes(diagnostic: Diagnostic) -> Diagnostic:
    return diagnostic._replace(
        sentence=lambda worst: f"there are mixes where {diagnostic.sentence(worst)}",
        meaning=f"{diagnostic.meaning}, at any mix",
    )
