"""The ranges in which each approximation was checked against exact agents, and the warnings outside them.

Each range is stated in the quantities that govern the error. docs/verification.md has the tolerances, and
the audit that tests the ranges is tests/verify/audit.py.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

import numpy as np

from ...agents.simulation import MOST_DRAWN
from ...diagnostics import Diagnostic
from ...networks.structure import Structure
from ...numerics.apportionment import head_counts
from ...numerics.arrays import Array
from ...spec.contacts import OF_FAMILIES
from ...spec.points import Points, Span
from ...theories.theory import Problem, Reputations, Theory
from .solver import POINT, Rows

REPUTATION_TOLERANCE = 0.02  # also of the agreement and the cooperation rate
FIXATION_TOLERANCE = 0.05  # of the probability that a strategy takes over from the given start

# Theories of reputations in a finite population

SMALL_POPULATION = Diagnostic(
    "small population",
    lambda _: (
        "the population is too small for the theory, whose reputations may differ from those of agents "
        f"by more than {REPUTATION_TOLERANCE}; check them with the solver measure"
    ),
)
THEORY_DOUBTS = (SMALL_POPULATION,)


def of_closed_form(p: Points, rows: Rows) -> Rows:
    """The warnings for rows of the paper's mean-field model, which is given a finite N."""
    too_few = p.get("N", np.inf) < 20
    if np.ndim(too_few) and POINT in rows:
        too_few = too_few[rows[POINT]]
    return {SMALL_POPULATION.key: too_few}


def with_range_check(problem: Problem) -> Problem:
    """The same case, whose theory also checks each equilibrium that it finds against its range."""
    if problem.theory.closed_form or np.isinf(problem.model.population.N).all():
        return problem
    return problem._replace(theory=_checking(problem.theory))


@cache
def _checking(theory: Theory) -> Theory:
    return replace(theory, diagnostics={**theory.diagnostics, SMALL_POPULATION: _fluctuates})


def _fluctuates(problem: Problem, mix: Array, found: Reputations) -> Array:
    """Whether the mean reputation, which the theory holds constant, fluctuates too widely."""
    variance = (mix * found.after * (1 - found.after)).sum(axis=1)
    damping = np.maximum(1 - np.abs(found.multiplier) ** 2, 1e-9)
    return np.asarray(variance / (problem.model.population.N * damping) > 0.025)


# The pairwise comparison process

_UNCHECKED = (
    "so the pairwise comparison process is outside the range where its fixation probabilities were within "
    f"{FIXATION_TOLERANCE} of those of agents; check them with the solver simulate"
)
MEAN_PAYOFFS = Diagnostic(
    "mean payoffs",
    lambda _: (
        "payoffs vary too much within a strategy for `payoffs: mean`, whose fixation probabilities "
        "may be far from those of agents; use `payoffs: spread`"
    ),
)
STRONG_SELECTION = Diagnostic(
    "strong selection", lambda _: f"selection is too strong for so few individuals, {_UNCHECKED}"
)
SELF_ASSESSMENT = Diagnostic(
    "self-assessment",
    lambda _: f"each donor's assessment of itself, which the theory leaves out, counts here, {_UNCHECKED}",
)
COMMON_SOURCE = Diagnostic(
    "common source", lambda _: f"a source sways everyone's views at once, {_UNCHECKED}"
)
CHAIN_DOUBTS = (MEAN_PAYOFFS, STRONG_SELECTION, SELF_ASSESSMENT, COMMON_SOURCE)


def of_chain(p: Points, rows: Rows) -> Rows:
    """The warnings for one setting of the pairwise comparison process."""
    N, selection = p["N"], p["omega"] * p["bc"]
    return {
        MEAN_PAYOFFS.key: p.get("payoffs", "mean") == "mean" and selection > 10,
        STRONG_SELECTION.key: selection > min(N, 50),
        SELF_ASSESSMENT.key: selection > 0 and N * p.get("observe", 1) < 15,
        COMMON_SOURCE.key: selection > 0 and "consult" in p,
    }


# Agent-based simulation. These ranges are known before anything is run, so they warn of a whole grid.

_FEWEST_COUNTED = 20
_STRONGEST_COUNTED = 50  # ω · b/c
_HUB = 0.1  # the least fraction of all gossip that is heard from one individual
_MISSED = 0.05  # the probability that no replicate puts a type on the hub


def of_counts(span: Span) -> list[str]:
    """The warnings for a grid that uses `method: counts`."""
    if not span.has("method", "counts"):
        return []
    found = []
    if span.least("N") < _FEWEST_COUNTED:
        found.append(
            f"below N = {_FEWEST_COUNTED}, the approximation method: counts has not been checked against "
            "exact agents; use method: auto, which is quick there."
        )
    if "omega" in span and span.most("omega") * span.most("bc") > _STRONGEST_COUNTED:
        found.append(
            f"where ω · b/c is above {_STRONGEST_COUNTED}, the approximation method: counts can miss a "
            f"fixation probability by more than {FIXATION_TOLERANCE}; check it with method: auto."
        )
    if span.most("N") > MOST_DRAWN and max(span.least("N"), MOST_DRAWN + 1) * span.least("ua") < 1:
        found.append(
            "where N·ua is below 1, the approximation method: counts can miss reputations "
            "that are near 0 or 1; check it with method: auto."
        )
    return found


def of_replicates(span: Span) -> list[str]:
    """A warning if the replicates of `measure` may never put one of the types on a network's hub."""
    if "types" not in span or "network" not in span or span.most_present < 2:
        return []
    needed = max((_replicates_needed(structure, _mixes(span)) for structure in _networks(span)), default=0)
    if span.least("replicates") >= needed:
        return []
    return [
        "each replicate places the types at random, and so few replicates may miss the positions, such as "
        f"a hub, from which one individual sways everyone; give replicates: {needed} or more, and "
        "compare them as well as averaging them."
    ]


def _networks(span: Span) -> Iterator[Structure]:
    """Each network of a grid. A family is taken at its least and greatest N, and its least degree."""
    for source in span.distinct("network"):
        least = {name: np.min(span[name]).item() for name in OF_FAMILIES if name in span}
        contacts = span.model.contacts.but(network=source, **least)
        yield from (contacts.structure(int(N)) for N in {span.least("N"), span.most("N")})


def _mixes(span: Span) -> Array:
    """The extreme compositions of a grid, as rows."""
    return np.column_stack([np.ravel(span[name]) for name in span.type_names.mix_columns])


def _replicates_needed(structure: Structure, mixes: Array) -> int:
    """So many that the rarest type is all but sure to be on the hub in one of them. 0 without a hub."""
    N = structure.N
    most_heard = np.bincount(structure.speakers, structure.chances, minlength=1).max()  # the mean is 1
    if most_heard < max(_HUB * N, 3):
        return 0
    counts = head_counts(list(mixes.T), N)
    rarest = counts[counts > 0].min()
    return int(np.ceil(np.log(_MISSED) / np.log1p(-rarest / N))) if rarest < N else 0
