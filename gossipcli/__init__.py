"""Gossip, reputations and cooperation. The public names are those here and in `gossipcli.model`."""

from typing import TYPE_CHECKING, Any

from .errors import InputError, RunError
from .identity import VERSION as __version__

if TYPE_CHECKING:
    from . import model
    from .api import methods, plot, read, sweep
    from .custom.known import hearing

__all__ = ["InputError", "RunError", "__version__", "hearing", "methods", "model", "plot", "read", "sweep"]


def __getattr__(name: str) -> Any:
    """These import NumPy and Arrow, which not every command should wait for."""
    from importlib import import_module

    if name == "model":
        return import_module(".model", __name__)
    if name == "hearing":
        return import_module(".custom.known", __name__).hearing
    if name in __all__:
        return getattr(import_module(".api", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
