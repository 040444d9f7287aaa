"""Who wins in a finite population, without simulating it."""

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
from .framework.solver import MEAN_FIELD, Column, Rows, by_group, by_type

LARGEST_INTERIOR = 2000  # two million states, which take several GB to factorise
LARGEST_SPREAD = 1000
_LOG_ERROR = 1e-3  # that interpolated payoffs may leave in the logarithm of a chance, at the very most


def _spread(p: Points) -> bool:
    return p.has("payoffs", "spread")


def _solve(p: Points) -> Rows:
    def one_setting(starts: Points) -> Rows:
        rows = _METHOD.solve(starts)
        return rows | checked_ranges.of_chain(starts, rows)

    return by_group(p, p.besides_mix(), one_setting)


def _paper(p: Points) -> Rows:
    model, N = p.model.but(N=np.inf).mean_field(p["closure"]), p["N"]

    def payoffs(mixes: Array) -> Array:
        return np.array(model.relative_payoffs(ByStrategy(*mixes.T))).T

    if not _spread(p):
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
    interpolates = (
        len(problem.model.population.types) == 3
    )  # which needs every type's payoff on the edges too
    landscape = Landscape(
        take(problem, [0]).asking(individuals=N if _spread(p) else np.inf, absent_too=interpolates)
    )
    tolerance = _LOG_ERROR / (N * max(omega, 1))
    imitation: Imitation
    if _spread(p):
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
        **{f"stationary_{name}": share for name, share in zip(keys, chain.stationary(), strict=True)},
    }


def _has_interior(span: Span) -> bool:
    return span.most_present > 2


def _check(span: Span) -> None:
    if _spread(span):
        check_flips(span.model, moran=True)
        if span.most("N") > LARGEST_SPREAD:
            raise Refusal(
                f"N is {span.most('N'):g}, past the limit of {LARGEST_SPREAD} for payoffs: spread; "
                "use payoffs: mean, or the solver simulate",
                *("N", "payoffs"),
            )
    if _has_interior(span) and len(span.type_names) > 3:
        raise Refusal(
            "with more than three types, a start can hold only two of them; remove mix, which rho_* and "
            "stationary_* do not need, or use the solver simulate",
            *("mix", "types"),
        )
    if _has_interior(span) and span.most("N") > LARGEST_INTERIOR:
        raise Refusal(
            f"N is {span.most('N'):g}, but from a start with all three strategies the limit is "
            f"{LARGEST_INTERIOR}; a start with two gives the one-mutant chances at any N",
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
    paper_fits=lambda p: not _spread(p) or np.max(p.model.transmission.n_sources) == 1,
    solves=_solves,
    batched=False,
    of_all_mixes=True,
    finite=True,
)
SOLVER = _METHOD.solver(
    name="fixation",
    row="a start of the finite Fermi chain",
    takes=(*MEAN_FIELD, "mix", "omega", "payoffs"),
    columns=(
        Column("p_*", "chance that the strategy takes over"),
        Column("mean_generations", "mean time until one does"),
        Column("rho_*_in_*", "chance that one individual of the first strategy takes over from the second"),
        Column("log10_rho_*_in_*", "its logarithm, given even where it underflows"),
        Column("stationary_*", "share of time that the strategy rules under rare mutation"),
    ),
    solve=_solve,
    seconds=lambda span: 2e-3 + (1 + 6 * _spread(span)) * 3e-6 * span.most("N") ** 2 * _has_interior(span),
    diagnostics=checked_ranges.CHAIN_DOUBTS,
    along="mix",
    check=_check,
    starts=True,
    tolerance=1e-8,
)
