"""The option `by`: a solver on the theories that can also answer by agent-based simulation."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from ...analysis.invasion import UNDECIDED
from ...diagnostics import Diagnostic
from ...errors import Refusal
from ...spec.contacts import NETWORK
from ...spec.model import AT_A_FIXED_MIX
from ...spec.norms import ACTION_RULES
from ...spec.points import Points, Span
from ...spec.population import FINITE
from ...spec.transmission import BY_VIEWS
from ...theories import choice
from . import counting, on_agents
from .on_theories import USE_AGENTS, check_invaders
from .options import FOR_SIMULATION, features_asked
from .solver import Column, Rows, Solver, stack

if TYPE_CHECKING:
    from ...analysis.simulated_fitness import Effort

INDIVIDUALS = 100  # the default N
_ADVICE = "use by: simulation (--by simulation)"
_ADVICE_IF_BOTH = "drop theory from by, and use simulation alone (--by simulation)"

DECIDED = Column("decided", "false if a decisive invasion fitness is within two standard errors of 0", bool)
CANNOT_TELL = Diagnostic(
    "cannot tell",
    lambda _: (
        "the simulation cannot tell (`decided` is false), since an invasion fitness is within two standard "
        "errors of 0; a smaller `precision` may decide it, unless that invader is neutral"
    ),
)
CAPPED = Diagnostic(
    "capped", lambda _: "a run reached `generations` before its standard error was down to `precision`"
)
TOO_SHORT = Diagnostic(
    "correlated",
    lambda _: (
        "reputations change so slowly that the standard errors may be too small; "
        "raise `generations` and `burn_in`"
    ),
)
LARGE_POPULATION = Diagnostic(
    "large population",
    lambda _: "the theory has no finite N for this model, so its row is that of a large population",
)
DIAGNOSTICS = (CANNOT_TELL, CAPPED, TOO_SHORT, LARGE_POPULATION)


def effort_of(p: Points) -> "Effort":
    from ...analysis.simulated_fitness import Effort

    return Effort(p["precision"], p["generations"], p["burn_in"], p["seed"], p["method"], p.halt)


def verdict_cells(decided: bool, capped: bool, too_short: bool) -> Rows:
    """The cells that say how far a simulated row can be trusted."""
    return {"decided": decided, CANNOT_TELL.key: not decided, CAPPED.key: capped, TOO_SHORT.key: too_short}


def invaders_run(span: Span) -> int:
    """How many kinds of invader a point has, at the most."""
    return len(ACTION_RULES) - 1 if span.has("against", "all") else len(span.model.population.invaders)


def rough_seconds(span: Span) -> float:
    """A rough time for one run that only has to show the sign of an invasion fitness."""
    N = span.most("N")
    positions = N if np.any(BY_VIEWS.used(span.model)) else span.model.contacts.most_classes(N)
    return on_agents.generation_seconds(span) * (span.most("burn_in") + 300 + 10 * positions) + 2e-3


def precise_seconds(span: Span) -> float:
    """A rough time for one run to `precision`. A payoff's standard deviation is about a quarter of b."""
    generations = min(1.5 * (span.most("bc") / 4 / span.least("precision")) ** 2, span.most("generations"))
    return 4 * rough_seconds(span) + on_agents.generation_seconds(span) * generations


@dataclass(frozen=True)
class Simulated:
    """What a solver does by simulation. `row` gets one point, and leaves out what it does not estimate."""

    row: Callable[[Points], Rows]
    columns: tuple[Column, ...]  # that only a sweep with `by: simulation` has
    seconds: Callable[[Span], float]

    def beside(self, theory: Solver, without: tuple[str, ...] = ()) -> Solver:
        """The solver that takes `by`, and with it a simulation's parameters, except for those `without`."""
        of_agents = (name for name in AT_A_FIXED_MIX if name not in without)
        takes = tuple(dict.fromkeys((*theory.takes, "by", *of_agents, *FOR_SIMULATION)))
        alone = replace(theory, takes=(*theory.takes, "by"), check=_advising_simulation(theory.check))
        return replace(alone, takes=takes, by_theory=alone, by_simulation=self._solver(alone, takes))

    def _solver(self, theory: Solver, takes: tuple[str, ...]) -> Solver:
        """The solver for a sweep in which some or all rows are simulated."""

        def check(span: Span) -> None:
            if span.has("by", "simulation"):
                _check_agents(span)
            if span.has("by", "theory"):
                theory.check(_for_theory(span))

        def seconds(span: Span) -> float:
            by_theory = theory.seconds(_for_theory(span)) + 2e-3 if span.has("by", "theory") else 0.0
            return max(by_theory, self.seconds(span) if span.has("by", "simulation") else 0.0)

        def fitted_to(own: Solver, solver: Solver) -> Solver:
            """`solver` with the columns and diagnostics of `own`, which is `theory` fitted to a sweep."""
            return replace(
                solver,
                columns=(*own.columns, *self.columns),
                diagnostics=(*own.diagnostics, *DIAGNOSTICS),
                tolerance=max(own.tolerance, 1e-6),
                ignores=lambda span: _ignored(span, own),
            )

        def adapt(solver: Solver, spans: list[Span]) -> Solver:
            own = theory.fitted(list(map(_for_theory, spans)))
            if not any(span.has("by", "theory") for span in spans):
                unused = {each.column for each in own.diagnostics}
                columns = tuple(column for column in own.columns if column.name not in unused)
                own = replace(own, columns=columns, diagnostics=())
            return fitted_to(own, solver)

        def solve(points: Points) -> Rows:
            one_row = self._by_agents if points["by"] == "simulation" else _by_theory(theory)
            numbers = (column for column in both.columns if column.type is float)
            empty = {name: math.nan for column in numbers for name in column.names(points.type_names)}
            return stack([empty | one_row(points.one(row)) for row in range(points.size)])

        both = fitted_to(theory, theory)
        return replace(
            both,
            takes=takes,
            solve=solve,
            check=check,
            seconds=seconds,
            adapt=adapt,
            finite=True,
            largest=counting.MOST_AGENTS,
            beyond=True,
        )

    def _by_agents(self, p: Points) -> Rows:
        row = self.row(p)
        if NETWORK.used(p.model):
            from ...networks.facts import facts_of

            row |= facts_of(p.model.network_key)._asdict()
        return row


def _by_theory(theory: Solver) -> Callable[[Points], Rows]:
    def one_row(p: Points) -> Rows:
        asked = _for_theory(p)
        row = theory.solve(asked)
        return row | {
            "decided": np.logical_not(row.get(UNDECIDED.key, False)),
            LARGE_POPULATION.key: asked is not p,
        }

    return one_row


def _for_theory(p: Points) -> Points:
    """The points for the theory's row: with N = ∞, if no theory covers the simulation's finite N."""
    features = {*p.model.features, *features_asked(p)}
    if p.model.counts_individuals or choice.candidates(features):
        return p
    return p.but(N=math.inf) if choice.candidates(features - {FINITE}) else p


def _check_agents(span: Span) -> None:
    if span.has("method", "counts"):
        problem = "method: counts has not been checked for a single invader"
        raise Refusal(f"{problem}; use method: auto", "method", "by")
    check_invaders(span)
    on_agents.check(span)


def _ignored(span: Span, theory: Solver) -> dict[str, str]:
    if span.has("by", "simulation"):
        return {}
    return theory.ignores(span) | dict.fromkeys(FOR_SIMULATION, "it is for by: simulation")


def _advising_simulation(check: Callable[[Span], None]) -> Callable[[Span], None]:
    """The same check, whose refusals also name `by: simulation` if the model can be simulated."""

    def advising(span: Span) -> None:
        try:
            check(span)
        except Refusal as refusal:
            if not _is_playable(span):
                raise
            text, advice = str(refusal), _ADVICE_IF_BOTH if span.has("by", "simulation") else _ADVICE
            advised = text.replace(USE_AGENTS, advice) if USE_AGENTS in text else f"{text}, or {advice}"
            raise Refusal(advised, *refusal.names) from None

    return advising


def _is_playable(span: Span) -> bool:
    try:
        _check_agents(span.but(N=INDIVIDUALS) if span.least("N") == math.inf else span)
    except Refusal:
        return False
    return True
