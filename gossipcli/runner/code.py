"""The code and libraries that cached rows and checkpoints belong to."""

import logging
import sys
from functools import cache

from ..identity import VERSION, is_as_imported
from ..tables.provenance import environment

log = logging.getLogger(__name__)


class Code:
    """The running code. `identity` is everything but the parameters that decides a row's last digit."""

    def __init__(self) -> None:
        self.modules = len(sys.modules)
        self.identity = _identity()
        self.unchanged = is_as_imported()

    def still_runs(self) -> bool:
        """Whether the running code is unchanged. Only an import can change it, so only that is checked."""
        modules = len(sys.modules)
        if self.unchanged and modules != self.modules:
            self.unchanged = _identity() == self.identity
            self.modules = modules
        if not self.unchanged:
            _warn()
        return self.unchanged


def _identity() -> list[object]:
    return [VERSION, environment(), _instructions()]


def _instructions() -> list[str]:
    """The CPU's vector instructions, on which the rounding of NumPy's exp and log depends."""
    core = sys.modules.get("numpy._core._multiarray_umath") or sys.modules["numpy.core._multiarray_umath"]
    return sorted(name for name, present in getattr(core, "__cpu_features__", {}).items() if present)


@cache
def _warn() -> None:
    log.warning(
        "gossipcli or one of its libraries has changed on disk since it was imported, "
        "so no rows are cached. Restart Python to run the new code."
    )
