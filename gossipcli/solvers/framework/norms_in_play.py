"""By which norm each of a sweep's types assesses, in words."""

import numpy as np

from ...model.norms import NORMS
from ...spec.game import NORM_ENTRIES
from ...spec.model import Model
from ...spec.norms import NORM_CODES


def full_name(norm: str) -> str:
    """Stern Judging for SJ. A norm without a longer name keeps its own."""
    return NORMS[norm].full_name if norm in NORMS else norm


def own_norms(model: Model, name: str) -> list[str]:
    """The names of the norms that this type is given. There are none if it assesses by the sweep's norm."""
    if model.population.traits.get(name.lower(), {}).keys() & set(NORM_ENTRIES):
        return [f"the entries given for {name}"]
    named: dict[str, str] = {}
    for norm, code in NORM_CODES.items():
        named.setdefault(code.judge, norm)  # L6 is Stern Judging
    codes = np.ravel(model.population.own_values(name).get("judge", [])).tolist()
    return [full_name(named[code]) if code in named else f"norm {code}" for code in codes]


def types_without_a_norm(model: Model) -> list[str]:
    """The types that assess by the sweep's norm, if other types have norms of their own."""
    names = model.population.types.names
    without = [name for name in names if not own_norms(model, name)]
    return without if len(without) < len(names) else []


def shared_norm_note(types: list[str], norm: str) -> str:
    """Says that these types, which have no norm of their own, assess by the norm so described."""
    names = " and ".join([", ".join(types[:-1]), types[-1]] if len(types) > 2 else types)
    verb = "assesses" if len(types) == 1 else "assess"
    return (
        f"{names} {verb} by {norm}, which matters since every type gossips. "
        "To change that, set `norm`, or give the type a `norm` of its own."
    )
