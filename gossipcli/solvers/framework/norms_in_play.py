"""By which norm each of a sweep's types assesses, in words."""

from ...model.norms import NORMS
from ...theories.features import Settings
from ...theories.rules import SPELT
from ..points import type_names_of
from ..traits import _own_words


def full_name(norm: str) -> str:
    """Stern Judging for SJ. A norm without a longer name keeps its own."""
    return NORMS[norm].full_name if norm in NORMS else norm


def own_norms(given: Settings, name: str) -> list[str]:
    """The names of the norms that this type is given. There are none if it assesses by the sweep's norm."""
    named: dict[str, str] = {}
    for norm, code in SPELT.items():
        named.setdefault(code[:8], norm)  # L6 is Stern Judging
    judges = _own_words(given, name)[0]
    return [full_name(named[judge]) if judge in named else f"norm {judge}" for judge in judges]


def types_without_a_norm(given: Settings) -> list[str]:
    """The types that assess by the sweep's norm, if other types have norms of their own."""
    names = type_names_of(given).names
    without = [name for name in names if not own_norms(given, name)]
    return without if len(without) < len(names) else []


def shared_norm_note(types: list[str], norm: str) -> str:
    """Says that these types, which have no norm of their own, assess by the norm so described."""
    names = " and ".join([", ".join(types[:-1]), types[-1]] if len(types) > 2 else types)
    verb = "assesses" if len(types) == 1 else "assess"
    return (
        f"{names} {verb} by {norm}, which matters since every type gossips. "
        "To change that, set `norm`, or give the type a `norm` of its own."
    )
