"""How acts are seen. The defaults are the paper's, and docs/observing.md has the model."""

from typing import Any, NamedTuple


class Observing(NamedTuple):
    """A theory has the numbers by point, and agents have one point's."""

    witness: str = "own"
    observe: Any = 1.0
    misperceive: Any = 0.0
    empathy: Any = 0.0
    looks: Any = 1
    forgive: Any = 0
    slip: Any = 0.0

    @property
    def shared(self) -> bool:
        return self.witness == "shared"
