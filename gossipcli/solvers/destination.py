"""The rest point that the replicator dynamics reach from an initial condition."""

import numpy as np

from ..diagnostics import Diagnostic
from ..dynamics.basins import UNSETTLED
from ..numerics.arrays import take
from ..spec.points import Points
from ..theories.theory import Problem
from .framework import portraits
from .framework.on_theories import Method
from .framework.solver import COOPERATION, FREQUENCIES, MEAN_FIELD, Column, Rows, by_type

_NEVER = Diagnostic(
    "never",
    lambda _: (
        "the frequencies never settle at a rest point, so `winner` is none; "
        "the solver replicator shows the orbit"
    ),
)


def _rows(p: Points, problem: Problem | None = None) -> Rows:
    """Initial conditions that share a setting share its phase portrait. No `problem` means closed forms."""
    first, setting = p.label(p.besides_mix())
    settings = (
        portraits.of_a_theory(take(problem, first)) if problem else portraits.of_the_paper(p.take(first))
    )
    members = np.split(np.argsort(setting, kind="stable"), np.cumsum(np.bincount(setting))[:-1])
    initial, names = p.mixes(), p.type_names.names
    x, fate, diagnostics = np.empty_like(initial), np.zeros(p.size, int), []
    for (portrait, own_diagnostics), rows in zip(settings.portraits, members, strict=True):
        fate[rows], x.T[:, rows] = portrait.destinations(initial[rows].T)
        diagnostics.append(own_diagnostics)
    return {
        "winner": np.select([*(x.T == 1), fate == UNSETTLED], [*names, "none"], "mixture"),
        **by_type(names, x=x),
        "cooperation": settings.cooperation(setting, x),
        _NEVER.key: fate == UNSETTLED,
        **{key: np.array([each[key] for each in diagnostics])[setting] for key in diagnostics[0]},
    }


_METHOD = Method(
    _rows, _rows, solves=lambda span: portraits.SOLVES, batched=False, of_all_mixes=True, evolves=True
)
SOLVER = _METHOD.solver(
    name="destination",
    row="where the replicator dynamics end, from one initial condition",
    takes=(*MEAN_FIELD, "mix"),
    columns=(
        Column("winner", "the surviving strategy, `mixture`, or `none` if frequencies never settle", str),
        FREQUENCIES,
        COOPERATION,
    ),
    seconds=lambda span: 5e-4,
    along="mix",
    mix_is_initial=True,
    tolerance=1e-4,
    diagnostics=(_NEVER, *portraits.DIAGNOSTICS),
)
