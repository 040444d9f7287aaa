"""Whether a row by theory and the same row by simulation agree.

The simulation has one invader among N, who makes up 1/N of everyone's co-players and of all gossip. Most
theories have an invader too rare to matter, and all leave out fluctuations of the order 1/N. So the two may
differ by more than the standard error, however long the run.
"""

from collections.abc import Mapping
from enum import IntEnum
from math import inf, isnan
from typing import Any, NamedTuple

from ...model.strategies import TypeNames

Row = Mapping[str, Any]
ERRORS = 3  # standard errors, so that a sweep of many points seldom has a false alarm


class Agreement(IntEnum):
    """How well theory and simulation agree, from the best to the worst."""

    WITHIN_ERRORS = 0
    WITHIN_ALLOWANCE = 1  # once one invader among N is allowed for
    UNKNOWN = 2  # the simulation cannot tell
    NONE = 3


class Comparison(NamedTuple):
    """Theory against simulation, for the one quantity in which their rows agree least."""

    agreement: Agreement
    quantity: str  # as it stands in a sentence
    theory: float
    simulation: float
    error: float  # NaN if the simulated value has none, as when no τ is stable
    allowance: float  # for one invader among N


def allowance(row: Row) -> float:
    """How far one invader among N may move an invasion fitness. docs/derivations.md has its basis."""
    return float(1.5 * (row["bc"] + 1) / row["N"])


def invaders_in(row: Row, types: TypeNames) -> list[str]:
    """The types that have an invasion fitness in a row of `stability`. Those placed with `at` have none."""
    return [name for name in types.invaders if not isnan(row[f"lambda_{name.lower()}"])]


def compare(theory: Row, simulation: Row, types: TypeNames) -> Comparison:
    """Two rows of `stability` by their invasion fitnesses, or two of `threshold` by their windows."""
    if "n_windows" in theory:
        return _of_thresholds(theory, simulation)
    each = []
    for name in invaders_in(simulation, types):
        column = f"lambda_{name.lower()}"
        values = theory[column], simulation[column], simulation[f"{column}_se"]
        each.append(_of(f"the invasion fitness of {name}", *values, allowance(simulation)))
    return max(each, key=lambda found: (found.agreement, abs(found.theory - found.simulation)))


def _of(quantity: str, theory: float, simulation: float, error: float, allowed: float) -> Comparison:
    beyond_errors = abs(theory - simulation) - ERRORS * error
    agreement = Agreement.NONE
    if beyond_errors <= allowed:
        agreement = Agreement.WITHIN_ERRORS if beyond_errors <= 0 else Agreement.WITHIN_ALLOWANCE
    return Comparison(agreement, quantity, theory, simulation, error, allowed)


def _of_thresholds(theory: Row, simulation: Row) -> Comparison:
    by_source = isnan(simulation["tau_star"])
    column, symbol = ("consult_star", "Q*") if by_source else ("tau_star", "τ*")
    expected, found = (row[column] if row["n_windows"] else inf for row in (theory, simulation))
    error = simulation[f"{column}_se"]
    mismatch = Agreement.NONE if simulation["decided"] else Agreement.UNKNOWN
    if isnan(error):  # no invasion fitness was seen to cross 0
        alike = found == expected or (found == inf and expected > simulation["tau_scanned"])
        start = Comparison(Agreement.WITHIN_ERRORS if alike else mismatch, symbol, expected, found, error, 0)
    else:
        start = _of(symbol, expected, found, error, allowance(simulation) / abs(simulation["fitness_slope"]))
    if start.agreement > Agreement.WITHIN_ALLOWANCE or by_source or found == inf:
        return start

    # The simulation stores no error for a window's end, so only its existence is compared.
    expected, found = theory["tau_max"], simulation["tau_max"]
    if (expected < simulation["tau_scanned"]) != (found < inf) and max(expected, found) == inf:
        return Comparison(mismatch, "the end of the first stable interval", expected, found, float("nan"), 0)
    return start
