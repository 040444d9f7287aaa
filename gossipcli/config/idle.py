"""Values that a sweep was given, but that have no effect on it."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from ..solvers.base import Solver
from ..solvers.points import Span
from ..theories.features import BY_SOURCE, SOCIETY, parameters_of
from .grid import Grid
from .parameters import PARAMETERS
from .values import Values


class _Rule(NamedTuple):
    names: tuple[str, ...]
    reason: str
    holds: Callable[[Span, Solver], bool]


def _quiet(span: Span, _: Solver) -> bool:
    return span.most("noise") == 0


_RULES = (
    _Rule(("beta", "beta_in", "beta_out"), "a bias needs noise", _quiet),
    _Rule(("closure",), "the closures differ only under noise", _quiet),
    _Rule(
        ("noise", "mu", "nu", "beta", "beta_in", "beta_out", "mixing", "process"),
        "there is no gossip at tau: 0",
        lambda span, _: "tau" in span and span.most("tau") == 0,
    ),
    _Rule(("mixing",), "there is only one group", lambda span, _: set(span.values["groups"]) == {"1"}),
    _Rule(
        ("N",),
        "the theory of sources is for a large population; for a small one, use the solver measure",
        lambda span, solver: BY_SOURCE.used(span) and "closure" in span and not solver.finite,
    ),
    _Rule(("process",), "it is about gossip among peers", lambda span, _: BY_SOURCE.used(span)),
    _Rule(
        parameters_of(SOCIETY),
        "everyone hears the sources, whatever their ties",
        lambda span, _: BY_SOURCE.used(span),
    ),
    _Rule(
        ("record_every",),
        "it is for output: trajectory",
        lambda span, _: not span.has("output", "trajectory"),
    ),
)


def idle(solver: Solver, grids: Sequence[Grid], untaken: Iterable[str]) -> dict[str, str]:
    """A sentence for each such parameter. `untaken` were meant for all sweeps, but not taken."""
    reasons = dict.fromkeys(untaken, f"{solver.name} does not take it")
    spans = [grid.span() for grid in grids]
    for name in PARAMETERS:
        given = [
            (grid.values[name], span) for grid, span in zip(grids, spans, strict=True) if name in grid.values
        ]
        if not any(_is_chosen(name, values) for values, _ in given):
            continue
        rules = (rule for rule in _RULES if name in rule.names)
        holding = (rule.reason for rule in rules if all(rule.holds(span, solver) for _, span in given))
        if reason := solver.ignores.get(name) or next(holding, None):
            reasons[name] = reason
    return {name: f"{name} has no effect, since {reason}." for name, reason in reasons.items()}


def _is_chosen(name: str, values: Values) -> bool:
    """Typed, and not just the default. Beyond the paper a closure has been renamed, so any counts."""
    return bool(values.where) and (name == "closure" or values.items != (PARAMETERS[name].default,))
