"""The solvers by name. Each imports SciPy or numba only when it runs, so that commands start quickly."""

from collections import UserDict
from collections.abc import MutableMapping
from importlib import import_module
from typing import cast

from .framework.solver import Solver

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
    "stationary",
    "simulate",
    "measure",
    "image",
    "views",
    "positions",
    "invaders",
)


class _Solvers(UserDict[str, Solver | None]):
    """Imports a solver's module when it is first asked for."""

    def __getitem__(self, name: str) -> Solver:
        return self.data[name] or import_module(f"{__name__}.{name}").SOLVER


SOLVERS = cast(MutableMapping[str, Solver], _Solvers(dict.fromkeys(_MODULES)))
