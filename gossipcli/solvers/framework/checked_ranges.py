"""The ranges in which each approximation was checked against simulation, and the warnings outside them.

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
from ...numerics.arrays import Array, Real
from ...spec.contacts import OF_FAMILIES
from ...spec.game import THIRD_ORDER
from ...spec.model import Model
from ...spec.points import Points, Span
from ...theories.theory import Problem, Reputations, Theory
from .solver import POINT, Rows

REPUTATION_TOLERANCE = 0.02  # also of the agreement and the cooperation rate
FIXATION_TOLERANCE = 0.05  # of the fixation probability from the given initial condition
COUNTS_TOLERANCE = 0.01  # of the reputations, agreement and cooperation rate under `method: counts`
_FEWEST = 8  # individuals; no approximation was checked in a smaller population

# Theories of reputations in a finite population

SMALL_POPULATION = Diagnostic(
    "small population",
    lambda _: (
        "the population is too small for the theory, whose reputations may differ from those of "
        f"an agent-based simulation by more than {REPUTATION_TOLERANCE}; check them with the solver measure"
    ),
)
THEORY_DIAGNOSTICS = (SMALL_POPULATION,)


def of_closed_form(p: Points, rows: Rows) -> Rows:
    """The warning for rows of the paper's mean-field model, where it is given a finite N."""
    if np.isinf(p.get("N", np.inf)).all():
        return {}

    def by_row(value: Real) -> Real:
        return value[rows[POINT]] if POINT in rows and np.ndim(value) else value

    # Rows without an agreement, such as thresholds, are taken at the most that observers can disagree.
    disagreement = 1 - rows.get("agreement", 0.5)
    # A mix that is only an initial condition may lead to discriminators alone.
    discriminators = p.get("f_disc", 1.0) if "agreement" in rows else 1.0
    scoring = p["norm_p"] * (1 - p["norm_q"]) * (1 - 2 * p["ua"])
    N, discriminators, scoring = map(by_row, (p["N"], discriminators, scoring))
    error = mean_field_error(N, disagreement, discriminators, scoring, "consult" in p)
    return {SMALL_POPULATION.key: (error > REPUTATION_TOLERANCE) | (N < _FEWEST)}


def mean_field_error(
    N: Real, disagreement: Real, discriminators: Real, scoring: Real, by_source: bool
) -> Real:
    """About the most by which the paper's mean-field model misses simulated reputations and agreement.

    The model leaves out that two of N observers may be one, or that one may be the other's source, which
    matters as far as observers disagree, and is amplified if nearly all are discriminators. It also leaves
    out that the mean reputation fluctuates. `scoring` is near 1 for a norm like Scoring, under which
    discriminators pass each fluctuation on to the next generation. The constants are fitted to simulations.
    """
    amplification = np.where(discriminators > 0.8, 8, 3.2 if by_source else 1.9)
    coincidence = np.minimum(amplification * disagreement, 1.2 if by_source else 1.0)
    fluctuation = np.minimum(disagreement, 0.125) / np.maximum(1 - (scoring * discriminators) ** 2, 1e-9)
    return np.asarray(np.maximum(coincidence, fluctuation) / N)


def with_range_check(problem: Problem) -> Problem:
    """The same problem, whose theory also checks each equilibrium that it finds against its range."""
    if problem.theory.closed_form or np.isinf(problem.model.population.N).all():
        return problem
    return problem._replace(theory=_checking(problem.theory))


@cache
def _checking(theory: Theory) -> Theory:
    return replace(theory, diagnostics={**theory.diagnostics, SMALL_POPULATION: _fluctuates})


def _fluctuates(problem: Problem, mix: Array, found: Reputations) -> Array:
    variance = (mix * found.after * (1 - found.after)).sum(axis=1)
    N = problem.model.population.N
    error = fluctuation_error(N, variance, found.multiplier.real)
    return np.asarray((error > REPUTATION_TOLERANCE) | (N < _FEWEST))


def fluctuation_error(N: Real, variance: Real, multiplier: Real) -> Real:
    """About the most by which a theory of N individuals misses, since it holds the mean reputation constant.

    `variance` is that of one view, r(1 − r), averaged over the types. A disturbance of the reputations
    shrinks by the factor `multiplier` in a generation. The form and the constant are fitted to simulations.
    """
    relaxation_time = 1 / (1 - np.clip(multiplier, 0, 0.999))
    return np.asarray(2 * variance * np.sqrt(relaxation_time - 1) / N)


# The pairwise comparison process

_UNCHECKED = (
    "so the pairwise comparison process is outside the range where its fixation probabilities were within "
    f"{FIXATION_TOLERANCE} of those of agent-based simulation; check them with the solver simulate"
)
MEAN_PAYOFFS = Diagnostic(
    "mean payoffs",
    lambda _: (
        "payoffs vary too much within a strategy for `payoffs: mean`, whose fixation probabilities "
        "may be far from those of agent-based simulation; use `payoffs: spread`"
    ),
)
STRONG_SELECTION = Diagnostic("strong selection", lambda _: f"selection is strong, {_UNCHECKED}")
SELF_ASSESSMENT = Diagnostic(
    "self-assessment",
    lambda _: f"donors' assessments of themselves count for more than the theory allows, {_UNCHECKED}",
)
FEW_INDIVIDUALS = Diagnostic("few individuals", lambda _: f"N is below {_FEWEST}, {_UNCHECKED}")
_LEAST_UA = 0.003  # reputations can take about 1/ua generations to relax, which the process leaves out
SLOW_REPUTATIONS = Diagnostic(
    "slow reputations",
    lambda _: f"ua is below {_LEAST_UA} and reputations may lag behind the strategies, {_UNCHECKED}",
)
PROCESS_DIAGNOSTICS = (MEAN_PAYOFFS, STRONG_SELECTION, SELF_ASSESSMENT, FEW_INDIVIDUALS, SLOW_REPUTATIONS)
_WIDEST_MARGIN = 20  # a probability nearer to 0 or 1 than this in log odds is no safer


def of_chain(p: Points, rows: Rows) -> Rows:
    """The warnings for one setting of the pairwise comparison process.

    The warnings for an initial condition with several types refer to its fixation probabilities. Those
    are trivial with a single type, so there the warnings refer to the stationary distribution.
    """
    if p["omega"] == 0:  # neutral drift is exact
        return {}
    keys = p.type_names.keys
    from_start = np.array([rows[f"p_{key}"] for key in keys])
    margin = log_odds_margin(from_start)
    is_pure = p.mixes().max(axis=1) == 1
    if is_pure.any():
        # The stationary distribution rests on one mutant's fixation both ways, so errors move it further.
        in_long_run = np.array([rows[f"stationary_{key}"] for key in keys])
        margin = np.where(is_pure, log_odds_margin(in_long_run) / 3, margin)
    return {
        **{diagnostic.key: shift > margin for diagnostic, shift in log_odds_errors(p).items()},
        FEW_INDIVIDUALS.key: p["N"] < _FEWEST,
        SLOW_REPUTATIONS.key: p["ua"] < _LEAST_UA,
    }


def log_odds_margin(probabilities: Array) -> Array:
    """The least shift in log odds that moves one of these probabilities, by type, by the tolerance."""
    nearer = np.maximum(np.minimum(probabilities, 1 - probabilities), 1e-300)
    moved = nearer + FIXATION_TOLERANCE
    shift = np.log(moved / (1 - moved)) - np.log(nearer / (1 - nearer))
    return np.asarray(np.minimum(shift.min(axis=0), _WIDEST_MARGIN))


def log_odds_errors(p: Points) -> dict[Diagnostic, float]:
    """For each cause of error, about the most by which it shifts the log odds of a type's fixation.

    Payoffs are off by terms of order b/N, at each of about N steps, so the errors grow with ω · b/c and
    do not vanish in a large population. The constants are fitted to simulations.
    """
    selection = p["omega"] * p["bc"]
    errors = {SELF_ASSESSMENT: selection * _weight_of_self_assessment(p)}
    gossip = p.model.transmission
    if p.get("payoffs", "mean") == "mean":
        from_variation = (selection * p["N"] ** 0.25 / 14.5) ** 1.5
        # Mean payoffs also leave out that an observer may be a source, which shows under weak selection.
        from_sources = selection / 6 if gossip.by_source else 0.0
        return errors | {MEAN_PAYOFFS: max(from_variation, from_sources)}
    # One source, or one quorum, moves all views at once, and `payoffs: spread` leaves that out.
    views_move_together = gossip.by_source and (gossip.n_sources == 1 or gossip.votes_needed > 0)
    return errors | {STRONG_SELECTION: (selection / (13 if views_move_together else 42)) ** 1.5}


def _weight_of_self_assessment(p: Points) -> float:
    """A donor always assesses itself, and a discriminator approves of what it did. The theories omit that."""
    # Where few others observe the donor, its own assessment is a large part of what gossip spreads.
    # Slow relaxation is not the cause: extra generations between updates widen the gap.
    weight = 0.1 * (1 / p.get("observe", 1) - 1)
    # The theories let any gossip replace the self-image, but in a simulation it survives a short period.
    if p.get("tau", 0) > 0 and _uses_self_image(p.model):
        weight += 0.15 * p["N"] * np.exp(-p["tau"] * p["N"] / 2)
    return float(weight)


def _uses_self_image(model: Model) -> bool:
    """Whether any type's action rule depends on its view of itself."""
    if not (model.population.has_types or THIRD_ORDER.used(model)):
        return False
    rules = (own.game.action_rule for own in model.types)  # by self-image and view of the recipient
    return any((rule[..., 0, :] != rule[..., 1, :]).any() for rule in rules)


# Agent-based simulation. These ranges are known before anything is run, so they warn of a whole grid.

# Of ω · b/c. At 200, under Simple Standing with N = 30 and τ = 1, a fixation probability was off by 0.19.
_STRONGEST_COUNTED = 40
_HUB = 0.1  # the least fraction of all gossip that is heard from one individual
_MISSED = 0.05  # the probability that no replicate puts a type on the hub


def of_counts(span: Span) -> list[str]:
    """The warnings for a grid that uses `method: counts`."""
    if not span.has("method", "counts"):
        return []
    found = []
    if span.least("N") < _FEWEST:
        found.append(
            f"below N = {_FEWEST}, the approximation method: counts has not been checked against "
            "exact simulation; use method: auto, which is quick there."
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
        f"a hub, from which one individual influences everyone; give replicates: {needed} or more, and "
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


def has_hub(structure: Structure) -> bool:
    """Whether one individual of a network is heard in much of all gossip, and far more than the others."""
    most_heard = np.bincount(structure.speakers, structure.probabilities, minlength=1).max()  # the mean is 1
    return bool(most_heard >= max(_HUB * structure.N, 3))


def _replicates_needed(structure: Structure, mixes: Array) -> int:
    """How many replicates almost surely put the rarest type on the hub at least once. 0 without a hub."""
    if not has_hub(structure):
        return 0
    N = structure.N
    counts = head_counts(list(mixes.T), N)
    rarest = counts[counts > 0].min()
    return int(np.ceil(np.log(_MISSED) / np.log1p(-rarest / N))) if rarest < N else 0
