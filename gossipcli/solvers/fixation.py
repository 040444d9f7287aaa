"""Fixation probabilities of the pairwise comparison process (Fermi rule). docs/dynamics.md has the method."""

from itertools import permutations

import numpy as np

from ..agents.limits import check_flips
from ..analysis.landscape import Landscape
from ..dynamics.fermi_rule import Imitation, by_mean_payoffs
from ..dynamics.fixation import Chain
from ..errors import Refusal
from ..model.arrays import ByStrategy
from ..model.gossip import among
from ..numerics.apportionment import head_counts
from ..numerics.arrays import Array, take
from ..spec.points import Points, Span
from ..theories.theory import Problem
from .framework import checked_ranges
from .framework.on_theories import Method
from .framework.solver import MEAN_FIELD, Column, Rows, by_type, in_point_order

LARGEST_INTERIOR = 2000  # two million states, which take several GB to factorise
LARGEST_WITH_VARIATION = 1000
_LOG_ERROR = 1e-3  # that interpolated payoffs may leave in the logarithm of a probability, at most


def _payoffs_vary(p: Points) -> bool:
    """Whether payoffs vary within a strategy, rather than being its mean."""
    return p.has("payoffs", "spread")


def _solve(p: Points) -> Rows:
    """The initial conditions of each setting share one Markov chain."""
    pieces = []
    for setting, where in p.groups(p.besides_mix()):
        rows = _METHOD.solve(setting)
        pieces.append((where, rows | checked_ranges.of_chain(setting, rows)))
    return in_point_order(pieces)


def _paper(p: Points) -> Rows:
    model, N = p.model.but(N=np.inf).mean_field(p["closure"]), p["N"]

    def payoffs(mixes: Array) -> Array:
        return np.array(model.relative_payoffs(ByStrategy(*mixes.T))).T

    if not _payoffs_vary(p):
        return _rows(p, by_mean_payoffs(payoffs, N, p["omega"]))
    from ..dynamics import members
    from ..dynamics.payoff_variation import SpreadImitation

    if "tau" in p:
        period = members.after_peers(N, p["tau"], p["noise"], p["beta"])
    else:
        period = members.after_one_source(N, p["consult"])
    finite = model._replace(gossip=among(model.gossip, N, p.get("consult", 0.0)))
    return _rows(p, SpreadImitation(members.OfThePaper(finite, period), N, p["bc"], p["ue"], p["omega"]))


def _general(p: Points, problem: Problem) -> Rows:
    N, omega = p["N"], p["omega"]
    # Payoffs of three types are interpolated, which needs those of absent types on the edges too.
    interpolates = len(problem.model.population.types) == 3
    landscape = Landscape(
        take(problem, [0]).asking(individuals=N if _payoffs_vary(p) else np.inf, absent_too=interpolates)
    )
    tolerance = _LOG_ERROR / (N * max(omega, 1))
    imitation: Imitation
    if _payoffs_vary(p):
        from ..dynamics.members import from_moments
        from ..dynamics.payoff_variation import SpreadImitation

        moments = landscape.cheaply(landscape.members, tolerance)
        imitation = SpreadImitation(
            lambda mixes: from_moments(N, *moments(mixes)), N, p["bc"], p["ue"], omega
        )
    else:
        payoffs = landscape.cheaply(lambda mixes: (landscape.payoffs(mixes),), tolerance)
        imitation = by_mean_payoffs(lambda mixes: payoffs(mixes)[0], N, omega)
    return _rows(p, imitation) | landscape.worst_diagnostics()


def _rows(p: Points, imitation: Imitation) -> Rows:
    keys = p.type_names.keys
    chain = Chain(imitation, p["N"], len(keys))
    wins, generations = chain.outcomes(head_counts(list(p.mixes().T), p["N"]))
    logs = {f"{keys[a]}_in_{keys[b]}": chain.log_rho(a, b) for a, b in permutations(range(len(keys)), 2)}
    return {
        **by_type(keys, p=wins.T),
        "mean_generations": generations,
        **{f"rho_{name}": np.exp(log) if log > -708 else np.nan for name, log in logs.items()},
        **{f"log10_rho_{name}": log / np.log(10) for name, log in logs.items()},
        **{f"stationary_{name}": time for name, time in zip(keys, chain.stationary(), strict=True)},
    }


def _has_interior(span: Span) -> bool:
    return span.most_present > 2


def _check(span: Span) -> None:
    if _payoffs_vary(span):
        check_flips(span.model, moran=True)
        if span.most("N") > LARGEST_WITH_VARIATION:
            raise Refusal(
                f"N is {span.most('N'):g}, past the limit of {LARGEST_WITH_VARIATION} for payoffs: spread; "
                "use payoffs: mean, or the solver simulate",
                *("N", "payoffs"),
            )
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


_METHOD = Method(
    _general,
    _paper,
    paper_fits=lambda p: not _payoffs_vary(p) or np.max(p.model.transmission.n_sources) == 1,
    solves=_solves,
    batched=False,
    of_all_mixes=True,
    finite=True,
)
SOLVER = _METHOD.solver(
    name="fixation",
    row="an initial condition of the pairwise comparison process",
    takes=(*MEAN_FIELD, "mix", "omega", "payoffs"),
    columns=(
        Column("p_*", "the strategy's fixation probability"),
        Column("mean_generations", "mean time to fixation"),
        Column("rho_*_in_*", "fixation probability of one mutant of the first strategy among the second"),
        Column("log10_rho_*_in_*", "its logarithm, given even where it underflows"),
        Column("stationary_*", "stationary distribution, in the small-mutation limit"),
    ),
    solve=_solve,
    seconds=lambda span: (
        2e-3 + (1 + 6 * _payoffs_vary(span)) * 3e-6 * span.most("N") ** 2 * _has_interior(span)
    ),
    diagnostics=checked_ranges.CHAIN_DOUBTS,
    along="mix",
    check=_check,
    starts=True,
    tolerance=1e-8,
)
