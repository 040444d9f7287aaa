"""The parameters that a solver takes, once its types and its opinion-update rules are known."""

from dataclasses import replace

from ..model.strategies import TypeNames
from ..parsing.domains import Choice, Number
from ..parsing.mix import Mix
from ..parsing.nodes import Node
from ..solvers.framework.solver import Solver
from ..spec.game import NORM_NAMES
from ..spec.model import TRAITS, trait_columns
from ..spec.part import Parameter, Presence
from .parameters import PARAMETERS

ARGUMENT = Number("an argument", -1e100, 1e100)


class _InvadingTypes(Choice):
    """The values of `against` where a config gives its own types."""

    def item(self, node: Node, name: str) -> str:
        if node.text(name).strip().lower() == "all":
            raise node.error(f"with types, the invaders are the other types; use {name}: both for them all")
        return super().item(node, name)


def trait(name: str) -> Parameter:
    """A parameter as one type has it. Without a default of its own, it is the sweep's."""
    default = None if TRAITS[name].of_sweep else TRAITS[name].default
    presence = Presence.IF_IMPLIED if default is None else Presence.ONCE_USED
    return replace(TRAITS[name], default=default, presence=presence, columns=())


def taken_by(solver: Solver) -> dict[str, Parameter]:
    """The parameters that a solver takes, in the table's order, with its own defaults and limits."""
    taken: dict[str, Parameter] = {}
    types = solver.type_names
    of_types = trait_columns(types.keys if types.given else ())
    for name in (name for name in PARAMETERS if name in solver.takes and name not in of_types):
        taken[name] = PARAMETERS[name]
        if name == "types" and types.given:
            traits = {each: trait(each) for each in TRAITS}
            taken |= {column: traits[each] for column, (each, _) in of_types.items()}
        if name == "hearing":
            argument = Parameter("", ARGUMENT, presence=Presence.IF_IMPLIED)
            taken |= {f"hearing_{each}": argument for each in solver.arguments}
    if solver.finite:
        individuals = Number("a population of individuals", 2, solver.largest, whole=True)
        taken["N"] = replace(taken["N"], domain=individuals, default=100)
    for name, default in {**solver.defaults, **({"mix": None} if solver.mix_is_initial else {})}.items():
        taken[name] = replace(taken[name], default=default)
    for name in solver.optional:
        taken[name] = replace(taken[name], presence=Presence.IF_IMPLIED)
    if "output" in taken:
        outputs = Choice("output", [taken["output"].default, *sorted(solver.outputs)])
        taken["output"] = replace(taken["output"], domain=outputs)
    if "norm" in taken and "judge" not in taken:
        taken["norm"] = replace(taken["norm"], meaning=f"social norm: {NORM_NAMES}")
    if types.given:
        taken |= {name: parameter for name, parameter in _naming(types).items() if name in taken}
    return taken


def _naming(types: TypeNames) -> dict[str, Parameter]:
    """The options whose values name types."""
    mix, invaders = Mix(types), _InvadingTypes("invader", ["both", *types.invaders])
    all_of_the_first = mix.of([1.0, *[0.0] * len(types.invaders)])
    return {
        "mix": replace(PARAMETERS["mix"], domain=mix, default=all_of_the_first),
        "against": replace(PARAMETERS["against"], domain=invaders),
    }
