"""Where the replicator dynamics end, from a start."""

import numpy as np

from ..dynamics.basins import UNSETTLED
from ..model.arrays import ByStrategy
from .base import COOPERATION, DOUBT, MEAN_FIELD, Column, Rows, Solver, flatten
from .points import MIX, Points
from .portraits import cooperation_at, portraits


def solve(p: Points) -> Rows:
    first, setting = p.label(p.besides(*MIX))
    members = np.split(np.argsort(setting, kind="stable"), np.cumsum(np.bincount(setting))[:-1])
    x = np.array([p.each(name) for name in MIX])
    fate = np.zeros(p.size, int)
    for portrait, rows in zip(portraits(p.take(first)), members, strict=True):
        fate[rows], x[:, rows] = portrait.destinations(x[:, rows])
    winner = np.select([*(x == 1), fate == UNSETTLED], ["ALLC", "ALLD", "DISC", "none"], "mixture")
    end = ByStrategy(*x)
    return flatten(
        {"winner": winner, "x": end, "cooperation": cooperation_at(p, end), DOUBT: fate == UNSETTLED}
    )


SOLVER = Solver(
    name="destination",
    row="a start of the replicator dynamics",
    takes=(*MEAN_FIELD, "mix"),
    columns=(
        Column("winner", "ALLC, ALLD, DISC, mixture, or none if the trajectory does not settle", str),
        Column("x_*", "the strategy's share in the end"),
        COOPERATION,
    ),
    solve=solve,
    seconds=lambda span: 5e-4,
    along="mix",
    starts=True,
    tolerance=1e-4,
    warn=lambda _: "the mix never settles, so `winner` is none; the solver replicator shows the orbit",
)
