"""Fixation probabilities of the pairwise comparison process (Fermi rule). See docs/numerics.md."""

from itertools import permutations

import numpy as np

from ..dynamics.fixation import Chain
from ..errors import Refusal
from ..numerics.apportionment import head_counts
from ..spec.points import Points, Span
from .framework import checked_ranges, pairwise_comparison
from .framework.pairwise_comparison import Process, payoffs_vary
from .framework.solver import Column, Rows, by_type, has_mix

LARGEST_INTERIOR = 2000  # two million states, which take several GB to factorise


def _rows(p: Points, process: Process) -> Rows:
    keys = p.type_names.keys
    chain = Chain(process.imitation, p["N"], len(keys))
    logs = {f"{keys[a]}_in_{keys[b]}": chain.log_rho(a, b) for a, b in permutations(range(len(keys)), 2)}
    stationary = chain.stationary()
    rows = {
        **{f"rho_{name}": np.exp(log) if log > -708 else np.nan for name, log in logs.items()},
        **{f"log10_rho_{name}": log / np.log(10) for name, log in logs.items()},
        **{f"stationary_{name}": weight for name, weight in zip(keys, stationary, strict=True)},
        "cooperation": stationary @ process.cooperation_alone(),
    }
    if not has_mix(p):
        rows |= dict.fromkeys([*(f"p_{key}" for key in keys), "mean_generations"], np.nan)
        return rows | pairwise_comparison.warnings_in_the_long_run(p, stationary)
    wins, generations = chain.outcomes(head_counts(list(p.mixes().T), p["N"]))
    rows |= by_type(keys, p=wins.T) | {"mean_generations": generations}
    return rows | checked_ranges.of_chain(p, rows)


def _has_interior(span: Span) -> bool:
    return span.most_present > 2


def _check(span: Span) -> None:
    pairwise_comparison.check(span)
    if _has_interior(span) and len(span.type_names) > 3:
        raise Refusal(
            "with more than three types, mix can hold only two of them; remove mix, which rho_* and "
            "stationary_* do not need, or use the solver simulate",
            *("mix", "types"),
        )
    if _has_interior(span) and span.most("N") > LARGEST_INTERIOR:
        raise Refusal(
            f"N is {span.most('N'):g}, but with all three strategies in mix the limit is "
            f"{LARGEST_INTERIOR}; a mix of two gives a mutant's fixation probabilities at any N",
            *("N", "mix"),
        )


def _solves(span: Span) -> float:
    N = span.most("N")
    if (types := len(span.type_names)) > 3:
        return float(N * 50 / types**2.5)  # of all types at once; the edges have only two each
    return min(3 * N + _has_interior(span) * N**2 / 2, 1500)


_METHOD = pairwise_comparison.method(_rows, _solves)
SOLVER = _METHOD.solver(
    name="fixation",
    row="fixation probabilities of the pairwise comparison process",
    takes=(*pairwise_comparison.TAKES, "mix"),
    columns=(
        Column("p_*", "fixation probability of the strategy, from `mix`"),
        Column("mean_generations", "mean time to fixation, in generations"),
        Column("rho_*_in_*", "fixation probability of one mutant of the first strategy among the second"),
        Column("log10_rho_*_in_*", "log₁₀ of `rho_*_in_*`, given even where that underflows"),
        Column("stationary_*", "stationary distribution, in the small-mutation limit"),
        Column("cooperation", "mean cooperation rate in the small-mutation limit", last=True),
    ),
    seconds=lambda span: (
        2e-3 + (1 + 6 * payoffs_vary(span)) * 3e-6 * span.most("N") ** 2 * _has_interior(span)
    ),
    diagnostics=checked_ranges.PROCESS_DIAGNOSTICS,
    along="mix",
    check=_check,
    mix_is_initial=True,
    optional=("mix",),
    tolerance=1e-8,
)
