"""The reputation dynamics in time, at a fixed composition."""

import numpy as np

from ..dynamics.trajectories import relax
from ..model.arrays import ByStrategy, Share
from ..model.reputations import views
from ..spec.points import Points
from .framework.solver import AGREEMENT, MEAN_FIELD, REPUTATIONS, Rows, Solver, flatten, without_payoffs


def solve(p: Points) -> Rows:
    first, system = p.label(p.besides("t"))
    times, time = np.unique(p.each("t"), return_inverse=True)
    systems = p.take(first)
    paths = relax(systems.model.mean_field(systems["closure"]), systems.mix(), systems.each("r0"), times)
    r = paths[time, :, system].T
    held = views(ByStrategy(*(Share(r_s, 1 - r_s) for r_s in r)), p.mix(), p.model.gossip)
    return flatten({"r": ByStrategy(*r), "agreement": held.agreement})


SOLVER = Solver(
    name="relaxation",
    row="reputations at one time `t`, on their way to equilibrium",
    takes=(*MEAN_FIELD, "mix", "r0", "t"),
    columns=(REPUTATIONS, AGREEMENT),
    solve=solve,
    seconds=lambda span: 2e-4,
    ignores=without_payoffs,
    reusable=False,
    along="t",
    tolerance=1e-8,
)
