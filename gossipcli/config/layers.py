"""From layers of given values to a sweep: the later replace the earlier, and all is checked."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from ..errors import InputError, Refusal
from ..parsing.nodes import Node
from ..parsing.values import MOST_ROWS
from ..solvers import SOLVERS
from ..solvers.framework.solver import Solver
from ..spec.model import BEYOND_THE_PAPER, PARTS
from ..spec.part import Parameter
from ..spec.placement import placing
from ..spec.points import Span
from ..spec.transmission import BIASES
from .cases import alike, joined
from .defaults import fill_defaults, without
from .given import Given as Given
from .given import Layer as Layer
from .given import given_last, with_rules, with_types
from .grid import Axis, Grid
from .parameters import NAMES, PARAMETERS, RIVALS
from .places import at_each_position
from .sweep import Sweep
from .taken import taken_by
from .ties import read_values
from .variables import VARIABLE, is_variable, key_of

MOST_CASES = 10_000


def read_given(node: Node, what: str) -> Given:
    """A mapping's entries under the parameters' proper names. Rival parameters are refused."""
    entries = node.entries(what)
    is_plain = all(isinstance(entry.key.value, str) and not entry.merged for entry in entries)
    if is_plain and (names := _proper_names(tuple(str(entry.key.value) for entry in entries))):
        return dict(zip(names, entries, strict=True))
    given = node.mapping(what, NAMES)
    for name in list(given):
        for rival in RIVALS.get(name, ()) if name in given else ():
            if rival in given and given[name].merged < given[rival].merged:
                del given[rival]
    for name, entry in reversed(given.items()):
        for rival in sorted(RIVALS.get(name, set()) & given.keys()):
            raise entry.key.error(f"{name} cannot go with {rival} ({given[rival].key.where}); keep one")
    return given


@lru_cache(maxsize=256)
def _proper_names(keys: tuple[str, ...]) -> tuple[str, ...]:
    """The parameters that these keys name, or none if one is at fault. A long list of cases repeats them."""
    names = tuple(filter(None, map(NAMES.get, keys)))
    has_rivals = any(RIVALS.get(name, set()).intersection(names) for name in names)
    return names if len(set(names)) == len(keys) and not has_rivals else ()


def resolve(name: str | None, solver: Solver, layers: Sequence[Layer], where: Node) -> Sweep:
    """Later layers replace earlier ones. What the solver does not take is left out."""
    # Only a sweep with a name shares layers with other sweeps: the first, and the last.
    solver = _for_method(solver, layers, layers[1:-1] if name else layers)
    solver, layers = with_types(solver, layers)
    solver, layers = with_rules(solver, layers)
    variables = {key: VARIABLE for layer in layers for key in layer.params if is_variable(key)}
    taken = taken_by(solver) | variables
    params: Axis = {}
    cases: list[Axis] = [{}]
    for layer in layers:
        own, *own_cases = (_read(given, taken, layer.may_tie) for given in (layer.params, *layer.cases))
        _refuse_unused(own, own_cases)
        _refuse_lone_bias([own, *own_cases], [params, *cases])
        params = without(params, own, layer.keeps_order) | own
        cases = _cross(cases, own, own_cases, layer, where)
    params = {k: v for k, v in params.items() if any(k in without({k: v}, case) for case in cases)}
    fill_defaults(params, cases, taken, solver, where)

    # The variables are the outermost axes, since a resolved config lists them apart from the parameters.
    fixed = {k: params[k] for k in variables}
    fixed |= {k: params[k] for k in taken if k in params and params[k].size == 1}
    given = {name for layer in layers for name in layer.keys()}  # noqa: SIM118
    untaken = tuple(name for name in BEYOND_THE_PAPER if name in given and name not in taken)
    sweep = Sweep(name, solver.giving(_output(params, cases)), fixed | params, cases, untaken)
    if sweep.size > MOST_ROWS:
        raise where.error(
            f"the sweep has {_large(sweep.size)} rows, past the limit of 10⁹; take fewer values"
        )
    for group in alike(cases):
        _check(sweep, group, where)
    sweep.resources.check_networks()
    sweep = at_each_position(sweep)
    sweep.resources.check_places(placing(taken_by(sweep.solver)))
    sweep = replace(sweep, solver=sweep.solver.fitted([grid.span for grid in sweep.grids]))
    _refuse_repeated_columns(sweep, where)
    _refuse_taken_names(sweep)
    return sweep


def _refuse_taken_names(sweep: Sweep) -> None:
    """Refuse a variable that has the name of a parameter or a result."""
    for name in sweep.variables:
        if name in sweep.model_types or name in sweep.solver.types:
            place = sweep.params[key_of(name)].where
            raise InputError(f"{place}: the table already has a column {name}; rename this variable")


def _for_method(solver: Solver, layers: Sequence[Layer], own: Sequence[Layer]) -> Solver:
    """The solver that `by` asks for. A theory refuses keys in its `own` layers that only simulation takes."""
    if not (solver.by_theory and solver.by_simulation):
        return solver
    nodes, _ = given_last("by", layers)
    if any("simulation" in PARAMETERS["by"].domain.read(node, "by").items for node in nodes):
        return solver.by_simulation
    # `--set by=theory` may switch off a simulation whose keys are still there.
    if not any("by" in layer.keys() for layer in layers[:-1]) or "by" not in layers[-1].keys():  # noqa: SIM118
        for name, entry in (item for layer in own for item in layer.keys().items()):
            if name in solver.takes and name not in solver.by_theory.takes:
                advice = "remove it, or use by: simulation (--by simulation)"
                raise entry.key.error(f"{name} is only for agent-based simulation; {advice}")
    return solver.by_theory


def _refuse_repeated_columns(sweep: Sweep, where: Node) -> None:
    solver = sweep.solver
    names = Counter(name for column in solver.columns for name in column.names(solver.type_names))
    for name in (name for name, count in names.items() if count > 1):
        place = sweep.grids[0].values["types"].where or where.where
        raise InputError(f"{place}: these types would give two columns the name {name}; rename one")


def _read(given: Given, taken: dict[str, Parameter], may_tie: bool) -> Axis:
    nodes = {name: entry.value for name, entry in given.items() if name in taken}
    if may_tie:
        return {name: read_values(node, name, taken[name].domain, taken) for name, node in nodes.items()}
    return {name: taken[name].domain.read(node, name) for name, node in nodes.items()}


def _refuse_unused(params: Axis, cases: list[Axis]) -> None:
    for name, values in params.items():
        if cases and not any(without({name: values}, case) for case in cases):
            other, its = next((k, v) for k, v in cases[0].items() if k == name or k in RIVALS.get(name, ()))
            raise InputError(
                f"{values.where}: {name} is never used: every case gives {other} ({its.where}); keep one"
            )


def _refuse_lone_bias(later: list[Axis], earlier: list[Axis]) -> None:
    """beta would displace mu and nu, and leave the noise at 0."""
    if any("mu" in given or "nu" in given for given in earlier + later[:1]) and "noise" not in later[0]:
        for given in later:
            for name in given.keys() & set(BIASES) if "noise" not in given else ():
                raise InputError(f"{given[name].where}: {name} replaces mu and nu, so give noise with it")


def _cross(cases: list[Axis], own: Axis, own_cases: list[Axis], layer: Layer, where: Node) -> list[Axis]:
    """Earlier cases times this layer's. Those that differed only in what is now replaced become one."""
    if len(cases) * len(own_cases) > MOST_CASES:
        raise where.error(f"the sweep is past the limit of {MOST_CASES:,} cases")
    additions = own_cases or [{}]
    crossed, lost_values = [], False
    for case in cases:
        for addition in additions:
            kept = without(case, own | addition)
            lost_values |= len(kept) < len(case)
            crossed.append(kept | addition)
    not_all_taken = any(len(read) < len(given) for read, given in zip(own_cases, layer.cases, strict=True))
    return _distinct(crossed) if lost_values or not_all_taken else crossed


def _distinct(cases: list[Axis]) -> list[Axis]:
    by_values = {frozenset((name, values.items) for name, values in case.items()): case for case in cases}
    return list(by_values.values())


def _output(params: Axis, cases: list[Axis]) -> str:
    given = [each["output"] for each in (params, *cases) if "output" in each]
    for values in given:
        if values.items != given[0].items[:1]:
            raise InputError(
                f"{values.where or given[0].where}: a sweep has one output; use `sweeps:` for several"
            )
    return str(given[0].items[0]) if given else ""


def _check(sweep: Sweep, group: list[Axis], where: Node) -> None:
    """Check like cases at once. After a refusal, halve the group until one case is refused on its own."""

    def check_span(grid: Grid) -> None:
        for part in PARTS.values():
            part.check_given(grid.values)
        span = grid.span
        _refuse_untaken_features(span, sweep.solver)
        span.model.check()
        sweep.solver.check(span)

    grid = joined(group, sweep.rest(group[0])) if len(group) > 1 else sweep.grid(group[0])
    try:
        grid.check(check_span)
    except InputError as error:
        if len(group) == 1:
            raise grid.located(error, where.where) if isinstance(error, Refusal) else error from None
        _check(sweep, group[: len(group) // 2], where)
        _check(sweep, group[len(group) // 2 :], where)


def _refuse_untaken_features(span: Span, solver: Solver) -> None:
    """A word can ask for a feature, as `norm: L1` does, though the solver has none of its parameters."""
    for feature in span.model.features:
        if not set(feature.parameters) <= set(solver.takes) and span.columns.keys() & feature.words.keys():
            takers = [name for name, other in SOLVERS.items() if set(feature.parameters) <= set(other.takes)]
            raise Refusal(
                f"{solver.name} does not take {feature.phrase}; use {', '.join(takers)}", *feature.keys
            )


def _large(n: int) -> str:
    return f"{n:,}" if n < 10**15 else f"over 10^{len(str(n)) - 1}"
