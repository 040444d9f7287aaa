"""The values that a sweep leaves unsaid. A parameter beyond the paper gets one only where it is in use."""

from ..errors import InputError
from ..networks.families import FAMILIES
from ..parsing.nodes import Node
from ..parsing.values import Values
from ..solvers.framework.solver import Solver
from ..theories.features import OBSERVING, TYPES, counts_people, goes_beyond_the_paper
from .grid import Axis
from .parameters import PARAMETERS, RIVALS, WAYS, Parameter

_OF_FAMILIES = ("degree", "rewiring", "network_seed")
_ONCE_USED = (
    "payoffs",
    *TYPES.parameters,
    *OBSERVING.parameters,
)  # if one case gives it, the others get the default
_ON_REQUEST = (*_ONCE_USED, "sources", "quorum", "initial_views", "hearing", *_OF_FAMILIES)
_PEOPLE = 100
_PATIENCE = 1000  # generations a person; a run to fixation takes some 20 to 60


def without(earlier: Axis, later: Axis, keep_places: bool = False) -> Axis:
    """What is left of the earlier values once the later ones have replaced them and their rivals."""
    rivals = {rival for name in later for rival in RIVALS.get(name, ())}
    return {k: v for k, v in earlier.items() if k not in rivals and (keep_places or k not in later)}


def fill_defaults(
    params: Axis, cases: list[Axis], taken: dict[str, Parameter], solver: Solver, where: Node
) -> None:
    """A default goes into `params` if it is every case's, and otherwise into each case that needs it."""
    givens = [without(params, case) | case for case in cases]
    beyond = solver.beyond or any(map(is_beyond, givens))
    if beyond and "closure" in taken:
        _close_as_agents(params, cases, givens)
    used = {name for given in givens for name in given}
    wanted = [_defaults(given, used, taken, beyond, solver, where) for given in givens]

    contested = {name for case in cases for own in case for name in (own, *RIVALS.get(own, ()))}
    alike = {name for name in wanted[0] if all(each.get(name, where) is wanted[0][name] for each in wanted)}
    for case, defaults in zip(cases, wanted, strict=True):
        for name, default in defaults.items():
            place = params if name in alike and name not in contested else case
            place[name] = Values((default,))


def is_beyond(given: Axis) -> bool:
    words = {name: values.items for name, values in given.items()}
    return goes_beyond_the_paper(words) or "spread" in words.get("payoffs", ())


def _close_as_agents(params: Axis, cases: list[Axis], givens: list[Axis]) -> None:
    """Without noise the closures agree, so another one is only renamed."""
    for given in givens:
        noisy = any(
            given[name].extremes.max() > 0 for name in given if name.split("_")[0] in ("noise", "mu", "nu")
        )
        if noisy and "closure" in given and set(given["closure"].items) != {"agents"}:
            raise InputError(
                f"{given['closure'].where}: beyond the paper, "
                "people act on the views that they hold after gossip, "
                "so with noise the closure must be agents; remove closure"
            )
    for axis in (params, *cases):
        if "closure" in axis:
            axis["closure"] = Values(("agents",), axis["closure"].where)


def _defaults(
    given: Axis, used: set[str], taken: dict[str, Parameter], beyond: bool, solver: Solver, where: Node
) -> dict[str, object]:
    defaults = {name: taken[name].default for name in _missing(given, used, taken)}
    if "hearing" in given and len(rules := given["hearing"].items) == 1:
        own = {f"hearing_{name.lower()}": default for name, default in rules[0].defaults.items()}
        defaults |= {name: float(default) for name, default in own.items() if name not in given}
    if "generations" in defaults and _runs_to_fixation_by_counts(given, solver):
        defaults["generations"] = max(
            taken["generations"].default, _PATIENCE * int(given["N"].extremes.max())
        )
    if beyond and "closure" in defaults:
        defaults["closure"] = "agents"
    if "N" in defaults and counts_people(given):
        defaults["N"] = _PEOPLE
    if "network" in given and all(source.people for source in given["network"].items):
        defaults.pop("N", None)
    if "mixing" in defaults and ("groups" not in given or set(given["groups"].items) == {"1"}):
        defaults["mixing"] = 1.0
    for name in (name for name, default in defaults.items() if default is None):
        others = sorted(RIVALS.get(name, set()) & taken.keys() & {"consult"})
        raise where.error(
            f"{solver.name} needs {' or '.join([name, *others])}: "
            f"{taken[name].meaning} ({taken[name].domain.allowed()})"
        )
    return defaults


def _runs_to_fixation_by_counts(given: Axis, solver: Solver) -> bool:
    counts = "N" in given and "method" in given and set(given["method"].items) == {"counts"}
    mutates = "mutation" in given and given["mutation"].extremes.max() > 0
    return counts and "mutation" in solver.takes and not mutates


def _missing(given: Axis, used: set[str], taken: dict[str, Parameter]) -> list[str]:
    traits = {name for name in used if name not in PARAMETERS and taken[name].default is not None}
    needed = traits | used.intersection(_ONCE_USED)
    for ways in WAYS:
        said = given.keys() & {name for way in ways for name in way}
        needed.update(next(way for way in ways if said <= set(way)))
    if "types" in given and not given.keys() & {"groups", "network"}:  # `mixing` is then between circles
        needed = needed - {"groups"} | (used & {"mixing"})
    if "quorum" in given or ("sources" in used and "consult" in given):
        needed.add("sources")
    for source in given["network"].items if "network" in given else ():
        needed.update(() if source.people else FAMILIES[source.key].takes)
    always = (name for name in taken if name in PARAMETERS and name not in (*RIVALS, *_ON_REQUEST))
    needed.update(always)
    return [name for name in taken if name in needed and name not in given]
