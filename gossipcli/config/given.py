"""Values as they were given, in layers. The parts of types and opinion-update rules become parameters."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from ..parsing.nodes import Entry, Names, Node
from ..parsing.update_rules import arguments_in, rules_in
from ..solvers.framework.solver import Solver
from ..spec.model import TRAITS
from ..spec.types import entries_in, names_in

Given = dict[str, Entry]
_TRAIT_NAMES = Names("trait", {name: trait.aliases for name, trait in TRAITS.items()})


class Layer(NamedTuple):
    """Values from one place: the whole config, one sweep, or the command line."""

    params: Given
    cases: Sequence[Given] = ()
    keeps_order: bool = False  # a replaced parameter stays where it was in the grid
    may_tie: bool = False  # a value can be an expression

    def keys(self) -> Given:
        return {name: entry for given in (*self.cases, self.params) for name, entry in given.items()}


def given_last(name: str, layers: Sequence[Layer]) -> tuple[list[Node], bool]:
    """A parameter's values in the last layer that gives it to all cases, and in all later layers.

    Also return whether there is such a layer.
    """
    nodes: list[Node] = []
    for layer in reversed(layers):
        own = [given[name].value for given in (layer.params, *layer.cases) if name in given]
        nodes += own
        if name in layer.params or len(own) == len(layer.cases) > 0:
            return nodes, True
    return nodes, False


def _expanded(
    layers: Sequence[Layer], name: str, nodes: list[Node], parts_of: Callable[[Node], Given]
) -> list[Layer]:
    """The parts of these values become parameters of their own. Earlier values are replaced whole."""

    def expanded(given: Given) -> Given:
        if name not in given or given[name].value not in nodes:
            return {key: entry for key, entry in given.items() if key != name}
        parts = parts_of(given[name].value)
        for key in parts.keys() & given.keys():
            raise given[key].key.error(f"{key} is given twice, here and at {parts[key].key.where}; keep one")
        before = list(given)[: list(given).index(name) + 1]  # the order is that of the rows
        return {key: given[key] for key in before} | parts | given

    return [
        each._replace(params=expanded(each.params), cases=list(map(expanded, each.cases))) for each in layers
    ]


def _traits_in(node: Node) -> Given:
    """The traits under `types`, by the name of each one's column."""
    found = {}
    for name, traits, _ in entries_in(node):
        if traits.value is not None:
            for trait, entry in traits.mapping(f"the type {name.value}", _TRAIT_NAMES).items():
                found[f"{trait}_{str(name.value).lower()}"] = entry
    return found


def with_types(solver: Solver, layers: Sequence[Layer]) -> tuple[Solver, Sequence[Layer]]:
    nodes, everywhere = given_last("types", layers)
    if not nodes or "types" not in solver.takes:
        return solver, layers
    type_names = names_in(nodes[0])
    for node in nodes:
        if names_in(node) != type_names or not everywhere:
            raise node.error("all cases of a sweep have types of the same names; for others, use `sweeps:`")
    return replace(solver, type_names=type_names), _expanded(layers, "types", nodes, _traits_in)


def with_rules(solver: Solver, layers: Sequence[Layer]) -> tuple[Solver, Sequence[Layer]]:
    nodes, _ = given_last("hearing", layers)
    if not nodes or "hearing" not in solver.takes:
        return solver, layers
    names = dict.fromkeys(name.lower() for node in nodes for rule in rules_in(node) for name in rule.defaults)
    return replace(solver, arguments=tuple(names)), _expanded(layers, "hearing", nodes, arguments_in)
