"""Who wins in a finite population, without simulating it."""

import numpy as np

from ..dynamics.fixation import PAIRS, Chain, Imitation, by_mean_payoffs
from ..dynamics.population import head_counts
from ..model.arrays import STRATEGIES, ByStrategy
from .base import MEAN_FIELD, Column, Refusal, Rows, Solver, by_group, check_flips, check_noise, flatten
from .points import MIX, Points, Span

LARGEST_INTERIOR = 2000  # two million states, which take several GB to factorise
LARGEST_SPREAD = 1000
_INVASIONS = {f"{STRATEGIES[a]}_in_{STRATEGIES[b]}": (a, b) for a, b in PAIRS}


def _spread(span: Span) -> bool:
    return "payoffs" in span and span.has("payoffs", "spread")


def _imitation(p: Points) -> Imitation:
    model = p.model(N=np.inf)  # N counts the individuals; the reputations are those of a large population
    if p.get("payoffs", "mean") == "mean":
        return by_mean_payoffs(model, p["N"], p["omega"])
    from ..dynamics import spread

    if "tau" in p:
        period = spread.after_peers(p["N"], p["tau"], p["noise"], p["beta"])
    else:
        period = spread.after_one_source(p["N"], p["consult"])
    return spread.SpreadImitation(model, period, p["omega"])


def _from_starts(p: Points) -> Rows:
    chain = Chain(_imitation(p), p["N"])
    wins, generations = chain.outcomes(head_counts(ByStrategy(*map(p.each, MIX)), p["N"]))
    logs = {name: chain.log_rho(*pair) for name, pair in _INVASIONS.items()}
    return flatten(
        {
            "p": ByStrategy(*wins),
            "mean_generations": generations,
            **{f"rho_{name}": np.exp(log) if log > -708 else np.nan for name, log in logs.items()},
            **{f"log10_rho_{name}": log / np.log(10) for name, log in logs.items()},
            "stationary": ByStrategy(*chain.stationary()),
        }
    )


def _has_interior(span: Span) -> bool:
    return span.most("rarest") > 0


def _check(span: Span) -> None:
    check_noise(span)
    if _spread(span):
        check_flips(span, moran=True)
        if span.most("N") > LARGEST_SPREAD:
            raise Refusal(
                f"N is {span.most('N'):g}, past the limit of {LARGEST_SPREAD} for payoffs: spread; "
                "use payoffs: mean, or the solver simulate",
                *("N", "payoffs"),
            )
    if _has_interior(span) and span.most("N") > LARGEST_INTERIOR:
        raise Refusal(
            f"N is {span.most('N'):g}, but from a start with all three strategies the limit is "
            f"{LARGEST_INTERIOR}; a start with two gives the one-mutant chances at any N",
            *("N", "mix"),
        )


SOLVER = Solver(
    name="fixation",
    row="a start of the finite Fermi chain",
    takes=(*MEAN_FIELD, "mix", "omega", "payoffs"),
    columns=(
        Column("p_*", "chance that the strategy takes over"),
        Column("mean_generations", "mean time until one does"),
        *(
            Column(f"rho_{name}", "chance that one {} takes over {}".format(*name.upper().split("_IN_")))
            for name in _INVASIONS
        ),
        *(
            Column(f"log10_rho_{name}", "its logarithm, given even where it underflows")
            for name in _INVASIONS
        ),
        Column("stationary_*", "share of time that the strategy rules under rare mutation"),
    ),
    solve=lambda p: by_group(p, p.besides(*MIX), _from_starts),
    seconds=lambda span: 2e-3 + (1 + 6 * _spread(span)) * 3e-6 * span.most("N") ** 2 * _has_interior(span),
    along="mix",
    check=_check,
    finite=True,
    starts=True,
    tolerance=1e-8,
)
