"""Values that a sweep was given, but that have no effect on it."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from ..model.strategies import Customs
from ..parsing.values import Values
from ..solvers.framework.solver import Solver
from ..solvers.points import Span
from ..solvers.traits import HABITS, most_noise
from ..theories.features import BY_SOURCE, SOCIETY, has_society, parameters_of
from .grid import Grid
from .parameters import Parameter
from .taken import taken_by


class _Rule(NamedTuple):
    names: tuple[str, ...]
    reason: str
    holds: Callable[[Span, Solver], bool]


def _quiet(span: Span, _: Solver) -> bool:
    return most_noise(span) == 0


_RULES = (
    _Rule(("beta", "beta_in", "beta_out"), "a bias needs noise", _quiet),
    _Rule(("closure",), "the closures differ only under noise", _quiet),
    _Rule(
        (
            "noise",
            "mu",
            "nu",
            "beta",
            "beta_in",
            "beta_out",
            "mixing",
            "process",
            "hearing",
            *HABITS,
            *Customs._fields,
        ),
        "there is no gossip at tau: 0",
        lambda span, _: "tau" in span and span.most("tau") == 0,
    ),
    _Rule(("mixing",), "there is only one group", lambda span, _: set(span.get("groups", ())) == {"1"}),
    _Rule(("circle",), "groups and networks take the place of circles", lambda span, _: has_society(span)),
    _Rule(
        ("circle",),
        "circles count only if mixing is below 1",
        lambda span, _: min(span.get("mixing", [1])) == 1,
    ),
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
    for name, parameter in taken_by(solver).items():
        given = [(grid.values[name], grid.span) for grid in grids if name in grid.values]
        if not any(_is_chosen(parameter, values) for values, _ in given):
            continue
        rules = (rule for rule in _RULES if parameter.name in rule.names)  # a trait goes by its own name
        holding = (rule.reason for rule in rules if all(rule.holds(span, solver) for _, span in given))
        if name.startswith("hearing_") and not any(_takes(span, parameter.name) for _, span in given):
            reasons[name] = "the rule has no such argument"
        if reason := solver.ignores.get(name) or next(holding, None):
            reasons[name] = reason
    return {name: f"{name} has no effect, since {reason}." for name, reason in reasons.items()}


def _takes(span: Span, argument: str) -> bool:
    return any(argument in map(str.lower, rule.defaults) for rule in span.get("hearing", ()))


def _is_chosen(parameter: Parameter, values: Values) -> bool:
    """Typed, and not just the default. Beyond the paper a closure has been renamed, so any counts."""
    return bool(values.where) and (parameter.name == "closure" or values.items != (parameter.default,))
