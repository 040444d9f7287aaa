"""Every key of `params` in one table: the parameters of the model's parts, and the solvers' options."""

import re

from ..errors import nearest
from ..parsing.nodes import Names, Node
from ..solvers import SOLVERS
from ..solvers.framework.options import OPTIONS
from ..spec.model import MODEL_PARAMETERS, PARTS, TRAITS
from ..spec.part import Parameter

# The order of a table's columns is a promise, and it interleaves the parts. Each of these begins a run of
# columns, which goes on in the order of declaration, so a new parameter follows the one declared before it.
_RUNS = (
    *("norm", "types", "bc", "witness", "tau", "closure", "N", "groups", "mix", "initial_views", "r0"),
    *("process", "method", "omega", "payoffs", "mutation", "burn_in"),
)


def _in_column_order(declared: dict[str, Parameter]) -> dict[str, Parameter]:
    run, run_of = 0, {}
    for name in declared:
        run = run_of[name] = _RUNS.index(name) if name in _RUNS else run
    return {name: declared[name] for name in sorted(declared, key=run_of.__getitem__)}


class _ParameterNames(Names):
    """A trait of a type is one too, and so is an argument of a rule. Only a sweep knows which it has."""

    def get(self, word: str) -> str | None:
        # The lower case of İ is i and a combining dot, which \w does not match.
        of_a_type = re.fullmatch(rf"({'|'.join(TRAITS)}|hearing)_[\w\u0307]+", word.strip().lower())
        return super().get(word) or (of_a_type[0] if of_a_type else None)

    def find(self, node: Node) -> str:
        word = node.text("the parameter")
        is_unknown = not self.get(word) and not nearest(word, self.proper)
        if is_unknown and any(word.lower() in solver.types for solver in SOLVERS.values()):
            raise node.error(f"{word} is a result, not a parameter, so it cannot be set; remove it")
        return super().find(node)


PARAMETERS = _in_column_order(MODEL_PARAMETERS | OPTIONS)
NAMES = _ParameterNames("parameter", {name: each.aliases for name, each in PARAMETERS.items()})
WAYS = tuple(ways for part in PARTS.values() for ways in part.WAYS)
# For each parameter in those ways, the others that it cannot go with.
RIVALS = {
    name: {n for other in ways for n in other} - {n for other in ways if name in other for n in other}
    for ways in WAYS
    for way in ways
    for name in way
}
