"""The solvers by name. Each imports SciPy or numba only when it runs, so that commands start quickly."""

from importlib import import_module

from .base import Solver

_MODULES = (
    "threshold",
    "stability",
    "equilibrium",
    "equivalence",
    "relaxation",
    "replicator",
    "rest_points",
    "destination",
    "fixation",
    "simulate",
    "measure",
    "image",
    "views",
    "positions",
    "invaders",
)

SOLVERS: dict[str, Solver] = {name: import_module(f"{__name__}.{name}").SOLVER for name in _MODULES}
