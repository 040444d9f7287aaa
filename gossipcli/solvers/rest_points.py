"""The rest points of the replicator dynamics and their basins."""

import numpy as np

from ..model.arrays import ByStrategy
from .base import COOPERATION, DOUBT, MEAN_FIELD, POINT, Column, Rows, Solver, flatten
from .points import Points
from .portraits import cooperation_at, portraits

_LATTICE = 0.005  # how well a lattice of starts measures an area


def solve(p: Points) -> Rows:
    found, owners, shares, unsettled, along_lines = [], [], [], [], []
    for index, portrait in enumerate(portraits(p)):
        basins = portrait.basins()
        found += portrait.points
        owners += [index] * len(portrait.points)
        shares.append(basins.shares)
        unsettled.append(basins.unsettled)
        along_lines.append(_mean_cooperation(p, index, basins.ends_on_lines))
    owner, basin = np.array(owners), np.concatenate(shares)
    x = ByStrategy(*np.array([point.x for point in found]).T)
    location = np.array([point.location for point in found])
    ends = np.array([point.ends * (1 if point.location == "line" else np.nan) for point in found])
    eigenvalues = np.array([point.eigenvalues for point in found])
    cooperation = cooperation_at(p.take(owner), x)

    def total(values: np.ndarray) -> np.ndarray:
        return np.asarray(np.bincount(owner, values)[owner])

    # Starts end all along a line, and mostly not at its middle.
    reached = np.where(location == "line", np.array(along_lines)[owner], cooperation)
    with np.errstate(invalid="ignore"):
        mean_cooperation = total(basin * reached) / total(basin)
    return flatten(
        {
            "x": x,
            "location": location,
            "kind": np.array([point.kind for point in found]),
            "eigenvalue_1": eigenvalues[:, 0].real,
            "eigenvalue_2": eigenvalues[:, 1].real,
            "eigenvalue_imag": np.abs(eigenvalues[:, 0].imag),
            "basin": basin,
            "cooperation": cooperation,
            "cooperative_basin": total(basin * (x.alld < 1)),
            "from": ByStrategy(*ends[:, 0].T),
            "to": ByStrategy(*ends[:, 1].T),
            "unsettled": np.array(unsettled)[owner],
            "mean_cooperation": mean_cooperation,
            DOUBT: np.array(unsettled)[owner],
            POINT: owner,
        }
    )


def _mean_cooperation(p: Points, index: int, mixes: np.ndarray) -> float:
    if not len(mixes):
        return 0.0
    setting = p.take(np.full(len(mixes), index))
    return float(np.mean(cooperation_at(setting, ByStrategy(*mixes.T))))


def _warn(worst: float) -> str:
    return (
        f"up to {worst:.2%} of the starts reach no rest point (see `unsettled`); "
        "the solver replicator shows their orbits"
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
        Column("basin", "share of the simplex that ends here, to within 0.005", tolerance=_LATTICE),
        COOPERATION,
        Column(
            "cooperative_basin",
            "share that ends anywhere but at all-ALLD, however little help there is; one value for a setting",
            tolerance=_LATTICE,
        ),
        Column("from_*", "one end of a line; otherwise empty"),
        Column("to_*", "its other end"),
        Column("unsettled", "share of the simplex that ends at no rest point", tolerance=_LATTICE),
        Column(
            "mean_cooperation",
            "the rest points' cooperation, weighted by basin; on a line, each start counts where it ends",
            tolerance=_LATTICE,
        ),
    ),
    solve=solve,
    seconds=lambda span: 4e-3,
    ragged=True,
    tolerance=1e-8,
    warn=_warn,
)
