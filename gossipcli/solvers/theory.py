"""The one place where a solver learns which theory answers its points, and what the theories cover."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..model.arrays import Array, take
from ..model.norms import Game
from ..theories import classes, quorum, third_order
from ..theories.rules import LEADING_EIGHT
from ..theories.theory import Case
from .base import DOUBT, POINT, SOCIETY, Column, Refusal, Rows, Solver, check_moments, stack
from .points import Points, Span
from .structure import has_society, has_third_order

CYCLES = Column(
    "cycles",
    "with a third-order norm or a quorum: whole rounds of judging swing about this equilibrium for ever",
    bool,
)
FACTS = (
    Column("n_ties", "on a network: pairs of people with a tie, whatever its weight and direction", int),
    Column("n_components", "on a network: parts with no tie between them", int),
    Column("clustering", "on a network: mean share of a person's pairs of neighbours who have a tie"),
    Column("path_length", "on a network: mean number of steps between two people whom a path joins"),
)
STEADY = {"cycles": False, DOUBT: False}
_SHAPE = (*(name for name in SOCIETY if "beta" not in name), "network_key", "N")
_AGENTS = "the solvers measure, simulate and image take that"


def by_theory(
    paper: Callable[[Points], Rows], beyond: Callable[[Points, Case], Rows]
) -> Callable[[Points], Rows]:
    """A solver from the paper's closed forms where they hold, and from `theories` elsewhere."""

    def solve(p: Points) -> Rows:
        covered = _in_closed_form(p)
        if np.all(covered):
            return paper(p) | _facts(p)
        own, others = (np.flatnonzero(np.broadcast_to(covered, p.size) == flag) for flag in (True, False))
        pieces = [
            {POINT: others[where], **beyond(some, case), **_facts(some)}
            for some, case, where in cases_of(p.take(others))
        ]
        pieces += [{POINT: own, **paper(p.take(own)), **_facts(p)}] if len(own) else []
        rows = stack(pieces)
        order = np.argsort(rows.pop(POINT))
        return {name: column[order] for name, column in rows.items()}

    return solve


def _facts(p: Points) -> Rows:
    """Of points that share their network. Without one these columns are left empty."""
    if "network" not in p:
        return {}
    from ..networks.facts import facts_of

    return facts_of(p.network_key())._asdict()


def _in_closed_form(p: Points) -> Array:
    windows_of_Q = "sources" in p and "consult" not in p
    if (
        "groups" in p
        or "network" in p
        or windows_of_Q
        or p.get("against", "both") not in ("both", "ALLC", "ALLD")
    ):
        return np.array(False)
    return np.asarray(~np.isnan(p["norm_p"]) & (p.quorum() == 0))


def cases_of(p: Points) -> list[tuple[Points, Case, Array]]:
    """The points of each society, as the theories take them, and where they are among all."""
    shape = [name for name in _SHAPE if name in p] if "groups" in p or "network" in p else []
    return [(some, _case(some), where) for some, where in p.groups(shape)]


def _case(p: Points) -> Case:
    def each(value: object) -> Array:
        return np.broadcast_to(np.asarray(value), p.size)

    beta = p.get("beta_in", p.get("beta", 0.0))
    return Case(
        game=Game(*map(each, p.game())),
        spelt=each(p.get("spelt", "")),
        by_source="consult" in p or "sources" in p,
        amount=each(p.get("tau", p.get("consult", np.nan))),
        noise=each(p["noise"]),
        beta=each(beta),
        beta_out=each(p.get("beta_out", beta)),
        N=each(p["N"]),
        sources=each(p.get("sources", 1)),
        quorum=each(p.quorum()),
        society=p.society(),
        check_halt=p.check_halt,
    )


def each_case(p: Points) -> list[tuple[int, Points, Case]]:
    """Point by point, with plain numbers in place of arrays."""
    return [(row, one := p.one(row), take(_case(one), 0)) for row in range(p.size)]


def check_covered(span: Span) -> None:
    check_moments(span)
    by_source = "consult" in span or "sources" in span
    if has_society(span):
        _check_society(span, by_source)
    if has_third_order(span) and by_source:
        raise Refusal(
            f"no theory covers a third-order norm with consult; {_AGENTS}",
            "norm",
            "judge",
            "consult",
            "sources",
        )
    if has_third_order(span) and span.least("N") < np.inf:
        raise Refusal(
            f"the theory of third-order norms is for N = inf, so remove N; for a finite N, {_AGENTS}",
            "norm",
            "judge",
            "N",
        )


def _check_society(span: Span, by_source: bool) -> None:
    where = ("groups", "network")
    if has_third_order(span):
        raise Refusal(
            f"no theory covers a third-order norm in groups or on a network; {_AGENTS}",
            "norm",
            "judge",
            *where,
        )
    if by_source:
        raise Refusal(
            f"no theory covers consult in groups or on a network; {_AGENTS}", "consult", "sources", *where
        )
    if span.has("against", "all"):
        raise Refusal(
            "in groups and on networks the theory has only ALLC and ALLD as invaders; use against: both, or "
            "for every rule the solvers stability, threshold or invaders in a well-mixed population",
            *("against", *where),
        )
    if 2 * span.most("noise") > span.least("N"):
        raise Refusal(f"the theory needs a noise of at most N/2; {_AGENTS}", "noise", "mu", "nu", "N")
    if _classes(span) > classes.LARGEST:
        raise Refusal(
            f"the network has {_classes(span):,} people, "
            f"past the theory's limit of {classes.LARGEST:,}; {_AGENTS}",
            *("network", "N"),
        )


def _classes(span: Span) -> int:
    if "network" in span:
        return int(span.most("N"))
    return max(groups.count("/") + 1 if "/" in groups else int(groups) for groups in span.values["groups"])


def _has_quorum(span: Span) -> bool:
    return "quorum" in span and not np.isnan(span.values["quorum"]).all()


def seconds(span: Span, closed_form: float, solves: int = 1) -> float:
    if has_society(span):
        return solves / 2 * classes.THEORY.seconds(_classes(span))
    if has_third_order(span):
        return solves * third_order.THEORY.seconds(1)
    if _has_quorum(span):
        return solves * quorum.THEORY.seconds(1)
    return solves * 1e-5 if span.has("against", "all") or ("sources" in span and solves > 1) else closed_form


def _warn_of_cycles(_: float) -> str:
    return (
        "whole rounds of judging swing about the equilibrium (`cycles` is true), "
        "so agents would not settle on it"
    )


def cycle_columns(cycles: Array) -> Rows:
    return {"cycles": cycles, DOUBT: cycles}


def adapt(solver: Solver, spans: list[Span]) -> Solver:
    """`cycles` is a column only where rounds can cycle. Iterations have fewer digits than closed forms."""
    named = any("judge" in span or any(span.has("norm", name) for name in LEADING_EIGHT) for span in spans)
    may_cycle = named or any("quorum" in span for span in spans)
    iterated = may_cycle or any(
        has_society(span) or span.has("against", "all") or "sources" in span for span in spans
    )
    absent = [] if may_cycle else [CYCLES]
    absent += [] if any("network" in span for span in spans) else FACTS
    return replace(
        solver,
        columns=tuple(column for column in solver.columns if column not in absent),
        warn=_warn_of_cycles if may_cycle and CYCLES in solver.columns else None,
        tolerance=1e-6 if iterated else solver.tolerance,
        reusable=not may_cycle and not any(span.has("against", "all") or "sources" in span for span in spans),
    )
