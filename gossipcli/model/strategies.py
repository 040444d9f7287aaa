"""Who is there: the types of people, and their traits. docs/types.md has the model."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from .arrays import STRATEGIES


@dataclass(frozen=True)
class TypeNames:
    """The types' names, as they were written."""

    names: tuple[str, ...]
    resident: int = 0  # the type that invaders meet

    def __len__(self) -> int:
        return len(self.names)

    @property
    def keys(self) -> tuple[str, ...]:
        """The names as they stand in columns."""
        return tuple(name.lower() for name in self.names)

    @property
    def invaders(self) -> tuple[str, ...]:
        return tuple(name for i, name in enumerate(self.names) if i != self.resident)


PAPER_TYPES = TypeNames(names=tuple(name.upper() for name in STRATEGIES), resident=2)


class GossipTraits(NamedTuple):
    """How a type gossips. A theory has each field by point and type; agents have one type's numbers."""

    listen: Any
    speak: Any
    circle: Any  # its number
    boast: Any
    slander: Any
    flatter: Any
    noise: Any
    beta: Any
    beta_out: Any  # in groups, about a subject of another group


class Customs(NamedTuple):
    """What holds for the gossip of all types."""

    mixing: Any = 1.0  # between circles
    listen_cost: Any = 0.0
    speak_cost: Any = 0.0
    self_reports: Any = True
