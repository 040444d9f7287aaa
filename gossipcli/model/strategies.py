"""The names of a population's types: the paper's three strategies, or a config's own."""

from dataclasses import dataclass

from .arrays import STRATEGIES


@dataclass(frozen=True)
class TypeNames:
    """The types' names, as they were written."""

    names: tuple[str, ...]
    resident: int = 0  # the type that invaders meet
    given: bool = True  # by a config, under `types`

    def __len__(self) -> int:
        return len(self.names)

    def __str__(self) -> str:
        """The cell of the column `types`."""
        return ",".join(self.names)

    def plain(self) -> object:
        """The types as a config would give them, without their traits."""
        return {name: {} for name in self.names}

    @property
    def keys(self) -> tuple[str, ...]:
        """The names as they stand in columns."""
        return tuple(name.lower() for name in self.names)

    @property
    def mix_columns(self) -> tuple[str, ...]:
        return tuple(f"f_{key}" for key in self.keys)

    @property
    def invaders(self) -> tuple[str, ...]:
        return tuple(name for i, name in enumerate(self.names) if i != self.resident)


PAPER_TYPES = TypeNames(tuple(name.upper() for name in STRATEGIES), resident=2, given=False)
