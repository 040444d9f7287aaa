"""The rest points of the replicator dynamics and their basins."""

import numpy as np

from ..dynamics.basins import basin_shares
from ..dynamics.rest_points import rest_points
from ..model.arrays import ByStrategy
from ..model.payoffs import equilibrium
from .base import COOPERATION, MEAN_FIELD, POINT, Column, Rows, Solver, flatten, stack
from .points import Points


def solve(points: Points) -> Rows:
    pieces = []
    for p, where in points.groups(points.columns):
        rows = _at(p)
        pieces += [{**rows, POINT: index} for index in where]
    return stack(pieces)


def _at(p: Points) -> Rows:
    model = p.model()
    found = rest_points(model)
    x = ByStrategy(*np.array([point.x for point in found]).T)
    ends = np.array([point.ends * (1 if point.location == "line" else np.nan) for point in found])
    eigenvalues = np.array([point.eigenvalues for point in found])
    basin = basin_shares(model, found)
    cooperation = equilibrium(model.game, model.gossip, x, model.closure).cooperation
    return flatten(
        {
            "x": x,
            "location": [point.location for point in found],
            "kind": [point.kind for point in found],
            "eigenvalue_1": eigenvalues[:, 0].real,
            "eigenvalue_2": eigenvalues[:, 1].real,
            "eigenvalue_imag": np.abs(eigenvalues[:, 0].imag),
            "basin": basin,
            "cooperation": cooperation,
            "cooperative_basin": basin[x.alld < 1].sum(),
            "from": ByStrategy(*ends[:, 0].T),
            "to": ByStrategy(*ends[:, 1].T),
        }
    )


SOLVER = Solver(
    name="rest_points",
    row="a rest point, or a line of them",
    takes=MEAN_FIELD,
    columns=(
        Column("x_*", "the strategy's share there; for a line, at its middle"),
        Column("location", "vertex, edge, interior or line", str),
        Column("kind", "stable, saddle, unstable, or neutral if an eigenvalue's real part is 0", str),
        Column("eigenvalue_1", "the larger real part of the Jacobian's two eigenvalues"),
        Column("eigenvalue_2", "the smaller"),
        Column("eigenvalue_imag", "their imaginary part, ±"),
        Column("basin", "share of the simplex that ends here, to within 0.005"),
        COOPERATION,
        Column(
            "cooperative_basin", "share that ends anywhere but at all-ALLD; the same in each row of a set"
        ),
        Column("from_*", "one end of a line; otherwise empty"),
        Column("to_*", "its other end"),
    ),
    solve=solve,
    seconds=lambda span: 0.05,
    ragged=True,
    tolerance=1e-8,
)
