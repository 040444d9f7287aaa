"""Trajectories of the replicator dynamics."""

import numpy as np

from ..dynamics.trajectories import replicate
from ..model.arrays import ByStrategy
from ..model.payoffs import equilibrium
from .base import COOPERATION, MEAN_FIELD, Column, Rows, Solver, flatten
from .points import MIX, Points


def solve(p: Points) -> Rows:
    first, system = p.label(p.besides("eta"))
    times, time = np.unique(p.each("eta"), return_inverse=True)
    systems = p.take(first)
    start = np.array([systems.each(name) for name in MIX])
    x = ByStrategy(*replicate(systems.model(), start, times)[time, :, system].T)
    return flatten({"x": x, "cooperation": equilibrium(p.game(), p.gossip(), x, p["closure"]).cooperation})


SOLVER = Solver(
    name="replicator",
    row="a time `eta` of a trajectory from `mix`",
    takes=(*MEAN_FIELD, "mix", "eta"),
    columns=(Column("x_*", "the strategy's share at that time"), COOPERATION),
    solve=solve,
    seconds=lambda span: 4e-4,
    reusable=False,
    along="eta",
    starts=True,
    tolerance=1e-7,
)
