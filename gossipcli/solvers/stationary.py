"""The stationary distribution of the pairwise comparison process with mutation (docs/derivations.md)."""

from collections.abc import Callable
from dataclasses import replace
from math import comb
from typing import Any

import numpy as np

from ..diagnostics import Diagnostic
from ..dynamics.stationary import long_run
from ..errors import Refusal
from ..numerics.arrays import Array
from ..spec.model import EVOLUTION
from ..spec.points import Points, Span
from .framework import checked_ranges, pairwise_comparison
from .framework.pairwise_comparison import Process, payoffs_vary
from .framework.solver import (
    AGREEMENT,
    COOPERATION,
    MEAN_FREQUENCIES,
    MEAN_REPUTATION,
    POINT,
    Column,
    Rows,
    Solver,
    by_type,
)

LARGEST_SIMPLEX = 1500  # N with three types: 1.1 million states, which take about 2 GB
_LEAST_MUTATION = 1e-200  # so that every rate is a float with all its digits
_MOST_MUTANTS = 1.0  # per generation; the process was checked against simulation up to here
_MAY_DIFFER = "an agent-based simulation may have another stationary distribution"

_MANY_MUTANTS = Diagnostic(
    "many mutants",
    lambda mutants: (
        f"N · mutation is {mutants:.3g}, so a simulation would have several mutants a generation, whereas "
        "this process changes one individual at a time; its distribution may differ from that of simulate"
    ),
)
_HUB = Diagnostic(
    "hub",
    lambda _: (
        f"{_MAY_DIFFER}: the network has a hub, so it matters who occupies it, "
        "whereas this process distributes each strategy evenly over all positions; check it with simulate"
    ),
)


def _about_agents(diagnostic: Diagnostic) -> Diagnostic:
    """A warning of the checked ranges, reworded to say that a simulation may differ. The row is exact."""

    def sentence(worst: float) -> str:
        if diagnostic is checked_ranges.MEAN_PAYOFFS:
            return (
                f"{_MAY_DIFFER}: this one is for mean payoffs, as is standard, but simulated payoffs "
                "vary within a strategy; `payoffs: spread` allows for that"
            )
        return f"{_MAY_DIFFER}: {diagnostic.sentence(worst)}"

    return diagnostic._replace(sentence=sentence)


def _warnings(p: Points, mean_frequencies: Array) -> Rows:
    mutants = p["N"] * p["mutation"]
    network = p.model.structure if "network" in p else None
    return pairwise_comparison.warnings_in_the_long_run(p, mean_frequencies) | {
        _MANY_MUTANTS.key: mutants if mutants > _MOST_MUTANTS else 0.0,
        _HUB.key: network is not None and checked_ranges.has_hub(network),
    }


def _summary(p: Points, process: Process) -> Rows:
    found = long_run(process.imitation, p["N"], len(p.type_names), p["mutation"])
    averages = process.averages(found.frequencies)
    mean_frequencies = found.probability @ found.frequencies
    rows = {name: found.probability @ values for name, values in averages._asdict().items()}
    return rows | by_type(p.type_names.keys, share=mean_frequencies[None]) | _warnings(p, mean_frequencies)


def _states(p: Points, process: Process) -> Rows:
    found = long_run(process.imitation, p["N"], len(p.type_names), p["mutation"])
    rows = by_type(
        p.type_names.keys,
        f=found.frequencies,
        probability=found.probability,
        cooperation=process.averages(found.frequencies).cooperation,
        gradient=found.gradient,
    )
    mean_frequencies = found.probability @ found.frequencies
    return rows | {POINT: np.zeros(len(found.probability), int)} | _warnings(p, mean_frequencies)


def _n_states(N: float, span: Span) -> int:
    types = len(span.type_names)
    return comb(int(N) + types - 1, types - 1)


def _solves(span: Span) -> float:
    return min(_n_states(span.most("N"), span), 1500)


def _check(span: Span) -> None:
    pairwise_comparison.check(span)
    if (types := len(span.type_names)) > 3:
        raise Refusal(
            f"stationary takes two or three types, and there are {types}; for more, fixation gives the "
            "small-mutation limit, and simulate runs an agent-based simulation",
            "types",
        )
    if types == 3 and span.most("N") > LARGEST_SIMPLEX:
        raise Refusal(
            f"N is {span.most('N'):g}, past the limit of {LARGEST_SIMPLEX} for the stationary distribution "
            "of three types; fixation gives the small-mutation limit for a larger N",
            "N",
        )
    if span.least("mutation") < _LEAST_MUTATION:
        least = "0" if span.least("mutation") == 0 else f"{_LEAST_MUTATION:g}"
        raise Refusal(
            f"stationary needs mutation or exploration above {least}; "
            "for the small-mutation limit, use the solver fixation",
            *("mutation", "exploration"),
        )


def _seconds(span: Span) -> float:
    states = _n_states(span.most("N"), span)
    elimination = 2e-8 * states**1.5 if len(span.type_names) == 3 else 0.0
    return float(2e-3 + (2e-6 + 4e-5 * payoffs_vary(span)) * states + elimination)


def _solver(rows_of: Callable[[Points, Process], Rows], **declared: Any) -> Solver:
    """The solver with one of its outputs, from the function that gives the rows of a single point."""
    method = pairwise_comparison.method(rows_of, _solves, every_state=True)
    return method.solver(
        name="stationary",
        takes=(*pairwise_comparison.TAKES, *EVOLUTION, "output"),
        seconds=_seconds,
        diagnostics=(*map(_about_agents, checked_ranges.PROCESS_DIAGNOSTICS), _MANY_MUTANTS, _HUB),
        check=_check,
        defaults={"output": "summary"},
        tolerance=1e-8,
        **declared,
    )


_SUMMARY = _solver(
    _summary,
    row="averages over the stationary distribution of the pairwise comparison process",
    columns=(COOPERATION, MEAN_FREQUENCIES, MEAN_REPUTATION, AGREEMENT),
)
_STATES = _solver(
    _states,
    row="one state of the population",
    columns=(
        Column("f_*", "frequency of the strategy in that state"),
        Column("probability", "stationary probability of the state; 0 if it underflows"),
        COOPERATION,
        Column("gradient_*", "gradient of selection: the strategy's rate of gain less its rate of loss"),
    ),
    ragged=True,
    least_rows=lambda span: _n_states(span.least("N"), span),
)
_OF_AN_OUTPUT = ("row", "columns", "solve", "ragged", "least_rows", "adapt")
SOLVER = replace(_SUMMARY, outputs={"states": {name: getattr(_STATES, name) for name in _OF_AN_OUTPUT}})
