"""The values that a sweep leaves unsaid. A parameter beyond the paper gets one only where it is in use."""

from ..errors import InputError
from ..parsing.nodes import Node
from ..parsing.values import Values
from ..solvers.framework.options import goes_beyond_the_paper
from ..solvers.framework.solver import Solver
from ..spec.model import FEATURES, PARTS
from ..spec.part import Parameter, Presence
from ..spec.transmission import NOISES
from .cases import alike
from .grid import Axis, Grid
from .parameters import RIVALS, WAYS
from .ties import tie_of

_INDIVIDUALS = 100


def without(earlier: Axis, later: Axis, keep_places: bool = False) -> Axis:
    """What is left of the earlier values once the later ones have replaced them and their rivals."""
    rivals = {rival for name in later for rival in RIVALS.get(name, ())}
    return {k: v for k, v in earlier.items() if k not in rivals and (keep_places or k not in later)}


def fill_defaults(
    params: Axis, cases: list[Axis], taken: dict[str, Parameter], solver: Solver, where: Node
) -> None:
    """A default goes into `params` if it is every case's, and otherwise into each case that needs it."""
    # A solver's own defaults can depend on any number, as its cap on generations does on N.
    groups = alike(cases) if solver.implied is Solver.implied else [[case] for case in cases]
    givens = [without(params, group[0]) | group[0] for group in groups]
    beyond = solver.beyond or any(map(is_beyond, givens))
    if beyond and "closure" in taken:
        _close_as_agents(params, cases, givens)
    used = {name for given in givens for name in given}
    wanted = [_defaults(given, used, taken, beyond, solver, where) for given in givens]

    contested = {name for group in groups for own in group[0] for name in (own, *RIVALS.get(own, ()))}
    shared = {name for name in wanted[0] if all(each.get(name, where) is wanted[0][name] for each in wanted)}
    for group, defaults in zip(groups, wanted, strict=True):
        for name, default in defaults.items():
            values = Values((default,))
            for place in [params] if name in shared and name not in contested else group:
                place[name] = values


def is_beyond(given: Axis) -> bool:
    return goes_beyond_the_paper({name: values.items for name, values in given.items()})


def _close_as_agents(params: Axis, cases: list[Axis], givens: list[Axis]) -> None:
    """Without noise the closures agree, so another one is only renamed."""
    for given in givens:
        noises = (values for name, values in given.items() if name.split("_")[0] in NOISES)
        noisy = any(tie_of(values) or values.extremes.max() > 0 for values in noises)
        if noisy and "closure" in given and set(given["closure"].items) != {"agents"}:
            raise InputError(
                f"{given['closure'].where}: beyond the paper, "
                "individuals act on the views that they hold after gossip, "
                "so with noise the closure must be agents; remove closure"
            )
    for axis in (params, *cases):
        if "closure" in axis:
            axis["closure"] = Values(("agents",), axis["closure"].where)


def _defaults(
    given: Axis, used: set[str], taken: dict[str, Parameter], beyond: bool, solver: Solver, where: Node
) -> dict[str, object]:
    defaults = {name: taken[name].default for name in _missing(given, used, taken)}
    if beyond and "closure" in defaults:
        defaults["closure"] = "agents"
    if "N" in defaults and any(each.parameters[0] in given for each in FEATURES if each.counts_individuals):
        defaults["N"] = _INDIVIDUALS
    for part in PARTS.values():
        part.implied(given, used, defaults)
    defaults |= solver.implied(_with_ties_bound(given, defaults))
    defaults = {name: defaults[name] for name in taken if name in defaults and name not in given}
    for name in (name for name, default in defaults.items() if default is None):
        raise _lack_of(name, given, taken, solver, where)
    return defaults


def _with_ties_bound(given: Axis, defaults: dict[str, object]) -> Axis:
    """The given values, in which a tied parameter knows its extremes. They may depend on the defaults."""
    if not any(map(tie_of, given.values())):
        return given
    known = {name: Values((default,)) for name, default in defaults.items() if default is not None} | given
    grid = Grid(tuple({name: values} for name, values in known.items()))
    return {name: grid.values[name] for name in given}


def _lack_of(name: str, given: Axis, taken: dict[str, Parameter], solver: Solver, where: Node) -> InputError:
    """The error for a parameter that has no default. It points to the one that needs it, if there is one."""
    meaning, allowed = taken[name].meaning, taken[name].domain.allowed()
    partners = (other for ways in WAYS for way in ways if name in way for other in way if other in given)
    if partner := next(partners, None):
        meaning = meaning.rpartition(": ")[2]  # without its "instead of norm: "
        return InputError(f"{given[partner].where}: {partner} also needs {name}: {meaning} ({allowed})")
    either = " or ".join([name, *sorted(RIVALS.get(name, set()) & taken.keys())])
    return where.error(f"{solver.name} needs {either}: {meaning} ({allowed})")


def _missing(given: Axis, used: set[str], taken: dict[str, Parameter]) -> list[str]:
    """The parameters that need a default, before the parts say what the given ones imply."""
    needed = {name for name, each in taken.items() if each.in_paper and name not in RIVALS}
    needed |= {name for name in used if taken[name].presence is Presence.ONCE_USED}
    for ways in WAYS:
        said = given.keys() & {name for way in ways for name in way}
        needed.update(next(way for way in ways if said <= set(way)))
    return [name for name in taken if name in needed and name not in given]
