"""The rest points of the replicator dynamics and their basins of attraction."""

import numpy as np

from ..diagnostics import Diagnostic
from ..dynamics.rest_points import JUMP
from ..errors import Refusal
from ..numerics.arrays import Array
from ..spec.points import Points, Span
from .framework import portraits
from .framework.on_theories import Method
from .framework.solver import (
    COOPERATION,
    FREQUENCIES,
    MEAN_FIELD,
    POINT,
    Column,
    Rows,
    by_type,
    check_moments,
)

_LATTICE = 0.005  # how well a lattice of initial conditions measures an area
_MOST_ON_A_LINE = 64  # end points at which the cooperation rate is computed, where that is costly
_UNSETTLED = Diagnostic(
    "unsettled",
    lambda worst: (
        f"up to {worst:.2%} of the initial conditions reach no rest point (see `unsettled`); "
        "the solver replicator shows their orbits"
    ),
)


def _rows(p: Points, settings: portraits.Settings, most_on_a_line: int | None = None) -> Rows:
    found, owners, sizes, along_lines, diagnostics = [], [], [], [], []
    for index, (portrait, own_diagnostics) in enumerate(settings.portraits):
        basins = portrait.basins()
        genuine = [i for i, point in enumerate(portrait.points) if point.location != JUMP]
        found += [portrait.points[i] for i in genuine]
        owners += [index] * len(genuine)
        sizes.append(basins.sizes[genuine])
        diagnostics.append(own_diagnostics | {_UNSETTLED.key: basins.unsettled})
        ends = _thinned(basins.ends_on_lines, most_on_a_line)
        along_lines.append(settings.cooperation(np.full(len(ends), index), ends).mean() if len(ends) else 0.0)
    owner, basin = np.array(owners), np.concatenate(sizes)
    x = np.array([point.x for point in found])
    location = np.array([point.location for point in found])
    ends = np.array([point.ends * (1 if point.location == "line" else np.nan) for point in found])
    eigenvalues = np.array([point.eigenvalues for point in found])
    cooperation = settings.cooperation(owner, x)
    diagnostic_rows = {key: np.array([each[key] for each in diagnostics])[owner] for key in diagnostics[0]}

    def total(values: Array) -> Array:
        return np.asarray(np.bincount(owner, values)[owner])

    defects = p.model.by_point(p.size).action_rules.sum(axis=(2, 3)) == 0
    defects[:, -1] &= p.type_names.given  # DISC is the cooperative strategy, whatever its action rule
    has_others = ((x > 0) & ~defects[owner]).any(axis=1)
    # Trajectories end all along a line, and mostly not at its middle.
    reached = np.where(location == "line", np.array(along_lines)[owner], cooperation)
    with np.errstate(invalid="ignore"):
        mean_cooperation = total(basin * reached) / total(basin)
    return {
        **by_type(p.type_names.names, **{"x": x, "from": ends[:, 0], "to": ends[:, 1]}),
        "location": location,
        "kind": np.array([point.kind for point in found]),
        "eigenvalue_1": eigenvalues[:, 0].real,
        "eigenvalue_2": eigenvalues[:, 1].real,
        "eigenvalue_imag": np.abs(eigenvalues[:, 0].imag),
        "basin": basin,
        "cooperation": cooperation,
        "cooperative_basin": total(basin * has_others),
        "unsettled": diagnostic_rows[_UNSETTLED.key],
        "mean_cooperation": mean_cooperation,
        **diagnostic_rows,
        POINT: owner,
    }


def _thinned(ends: Array, most: int | None) -> Array:
    """At most `most` of these end points on a line of rest points, taken at evenly spaced quantiles."""
    if most is None or len(ends) <= most:
        return ends
    order = np.argsort(ends[:, np.ptp(ends, axis=0).argmax()])
    return np.asarray(ends[order[((np.arange(most) + 0.5) * len(ends) / most).astype(int)]])


def _check(span: Span) -> None:
    check_moments(span)
    if len(span.type_names) > 3:
        raise Refusal(
            "rest_points takes two or three types; for more, use destination or replicator", "types"
        )


_METHOD = Method(
    general=lambda p, problem: _rows(p, portraits.of_a_theory(problem), _MOST_ON_A_LINE),
    paper=lambda p: _rows(p, portraits.of_the_paper(p)),
    solves=lambda span: portraits.SOLVES,
    batched=False,
    of_all_mixes=True,
    evolves=True,
)
SOLVER = _METHOD.solver(
    name="rest_points",
    row="a rest point of the replicator dynamics, or a line of them",
    takes=MEAN_FIELD,
    columns=(
        FREQUENCIES,
        Column("location", "`vertex`, `edge`, `interior` or `line`", str),
        Column("kind", "`stable`, `saddle`, `unstable`, or `neutral` if a real part is 0", str),
        Column("eigenvalue_1", "the larger real part of the Jacobian's two eigenvalues"),
        Column("eigenvalue_2", "the smaller real part; empty for two types"),
        Column("eigenvalue_imag", "the size of the eigenvalues' imaginary part"),
        Column(
            "basin", "basin of attraction, as a fraction of the simplex, to within 0.005", tolerance=_LATTICE
        ),
        COOPERATION,
        Column(
            "cooperative_basin",
            "total basin of all rest points but all-ALLD, however little they cooperate",
            tolerance=_LATTICE,
        ),
        Column("from_*", "one end of a line of rest points, whose middle is `x_*`"),
        Column("to_*", "the other end of that line"),
        Column("unsettled", "fraction of the simplex that ends at no rest point", tolerance=_LATTICE),
        Column(
            "mean_cooperation",
            "final cooperation rate, averaged over the initial conditions that settle",
            tolerance=_LATTICE,
        ),
    ),
    seconds=lambda span: 4e-3,
    check=_check,
    ragged=True,
    tolerance=1e-8,
    diagnostics=(_UNSETTLED, *portraits.DIAGNOSTICS),
)
