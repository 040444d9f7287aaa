"""The parameters that a solver takes, once its types and its rules of hearing are known."""

from dataclasses import replace

from ..model.strategies import PAPER_TYPES, TypeNames
from ..parsing.domains import Choice, Number, Text
from ..parsing.mix import Mix
from ..solvers.framework.solver import Solver
from ..solvers.traits import DEFAULTS
from .parameters import NORM_NAMES, PARAMETERS, Parameter
from .types import TRAITS

_RATE, _CHANCE = Number("a rate", 0, 1000), Number("a chance", 0, 1)
ARGUMENT = Number("an argument", -1e100, 1e100)
_OWN = {
    "listen": ("how often it asks", _RATE),
    "speak": ("how often it is heard", _RATE),
    "boast": ("chance of calling itself good, whatever it thinks", _CHANCE),
    "slander": ("chance of calling anyone else bad", _CHANCE),
    "flatter": ("chance of calling anyone else good", _CHANCE),
    "circle": ("types that name one circle gossip together, if mixing is below 1", Text()),
}


def trait(name: str) -> Parameter:
    """One that has no default is the sweep's, or the type's own."""
    if name in _OWN:
        return Parameter(name, *_OWN[name], DEFAULTS.get(name))
    return replace(PARAMETERS[name], default=None)


def taken_by(solver: Solver) -> dict[str, Parameter]:
    """In the table's order, with the solver's own defaults and limits."""
    taken: dict[str, Parameter] = {}
    for name in (name for name in PARAMETERS if name in solver.takes):
        taken[name] = PARAMETERS[name]
        if name == "types" and solver.type_names != PAPER_TYPES:
            taken |= {f"{each}_{key}": trait(each) for key in solver.type_names.keys for each in TRAITS}
        if name == "hearing":
            taken |= {f"hearing_{each}": Parameter(each, "", ARGUMENT) for each in solver.arguments}
    if solver.finite:
        taken["N"] = replace(
            taken["N"],
            domain=Number("a population of individuals", 2, solver.largest, whole=True),
            default=100,
        )
    for name, default in {**solver.defaults, **({"mix": None} if solver.starts else {})}.items():
        taken[name] = replace(taken[name], default=default)
    if "norm" in taken and "judge" not in taken:
        taken["norm"] = replace(taken["norm"], meaning=f"social norm: {NORM_NAMES}")
    if solver.type_names != PAPER_TYPES:
        taken |= {name: parameter for name, parameter in _naming(solver.type_names).items() if name in taken}
    return taken


def _naming(type_names: TypeNames) -> dict[str, Parameter]:
    """The parameters whose values name types."""
    mix, invaders = Mix(type_names), Choice("invader", ["both", *type_names.invaders])
    all_of_the_first = mix.of([1.0, *[0.0] * len(type_names.invaders)])
    return {
        "mix": replace(PARAMETERS["mix"], domain=mix, default=all_of_the_first),
        "against": replace(PARAMETERS["against"], domain=invaders),
    }
