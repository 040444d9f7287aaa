"""Where the replicator dynamics end, from a start."""

import numpy as np

from ..dynamics.basins import UNSETTLED, destinations
from ..dynamics.rest_points import rest_points
from ..model.arrays import ByStrategy
from ..model.payoffs import equilibrium
from .base import COOPERATION, MEAN_FIELD, Column, Rows, Solver, by_group, flatten
from .points import MIX, Points


def _from_starts(p: Points) -> Rows:
    model = p.model()
    fate, x = destinations(model, rest_points(model), np.array([p.each(name) for name in MIX]))
    with np.errstate(invalid="ignore"):
        cooperation = equilibrium(model.game, model.gossip, ByStrategy(*x), model.closure).cooperation
    winner = np.select([*(x == 1), fate == UNSETTLED], ["ALLC", "ALLD", "DISC", "none"], "mixture")
    return flatten({"winner": winner, "x": ByStrategy(*x), "cooperation": cooperation})


SOLVER = Solver(
    name="destination",
    row="a start of the replicator dynamics",
    takes=(*MEAN_FIELD, "mix"),
    columns=(
        Column("winner", "ALLC, ALLD, DISC, mixture, or none if the trajectory does not settle", str),
        Column("x_*", "the strategy's share in the end"),
        COOPERATION,
    ),
    solve=lambda p: by_group(p, p.besides(*MIX), _from_starts),
    seconds=lambda span: 0.05,
    along="mix",
    starts=True,
    tolerance=1e-4,
)
