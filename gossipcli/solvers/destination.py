"""Where the replicator dynamics end, from a start."""

import numpy as np

from ..diagnostics import Diagnostic
from ..dynamics.basins import UNSETTLED
from ..model.strategies import TypeNames
from ..numerics.arrays import Array, take
from ..spec.points import Points
from ..theories.theory import Problem
from .framework import portraits
from .framework.on_theories import Method
from .framework.solver import COOPERATION, MEAN_FIELD, Column, Rows, by_type

_NEVER = Diagnostic(
    "never",
    lambda _: (
        "the mix never settles at a rest point, so `winner` is none; the solver replicator shows the orbit"
    ),
)


def _paper(p: Points) -> Rows:
    first, setting = p.label(p.besides_mix())
    return _rows(p.type_names, portraits.of_the_paper(p.take(first)), setting, p.mixes())


def _general(p: Points, problem: Problem) -> Rows:
    first, setting = p.label(p.besides_mix())
    return _rows(
        problem.model.population.types,
        portraits.of_a_theory(p.take(first), take(problem, first)),
        setting,
        p.mixes(),
    )


def _rows(type_names: TypeNames, settings: portraits.Settings, setting: Array, starts: Array) -> Rows:
    members = np.split(np.argsort(setting, kind="stable"), np.cumsum(np.bincount(setting))[:-1])
    x, fate, diagnostics = np.empty_like(starts), np.zeros(len(starts), int), []
    for (portrait, own_diagnostics), rows in zip(settings.portraits, members, strict=True):
        fate[rows], x.T[:, rows] = portrait.destinations(starts[rows].T)
        diagnostics.append(own_diagnostics)
    return {
        "winner": np.select([*(x.T == 1), fate == UNSETTLED], [*type_names.names, "none"], "mixture"),
        **by_type(type_names.names, x=x),
        "cooperation": settings.cooperation(setting, x),
        _NEVER.key: fate == UNSETTLED,
        **{key: np.array([each[key] for each in diagnostics])[setting] for key in diagnostics[0]},
    }


_METHOD = Method(_general, _paper, solves=lambda span: portraits.SOLVES, batched=False, of_all_mixes=True)
SOLVER = _METHOD.solver(
    name="destination",
    row="a start of the replicator dynamics",
    takes=(*MEAN_FIELD, "mix"),
    columns=(
        Column("winner", "the name of a strategy, mixture, or none if the trajectory does not settle", str),
        Column("x_*", "the strategy's share in the end"),
        COOPERATION,
    ),
    seconds=lambda span: 5e-4,
    along="mix",
    starts=True,
    tolerance=1e-4,
    diagnostics=(_NEVER, *portraits.DIAGNOSTICS),
)
