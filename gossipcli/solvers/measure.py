"""Agents at a fixed mix."""

import numpy as np

from ..model.arrays import STRATEGIES
from . import finite
from .base import AGREEMENT, COOPERATION, PAYOFFS, REPUTATIONS, Column, Rows, Solver, stack
from .points import Points

_MEASURED = (REPUTATIONS, Column("r_after", "mean reputation after gossip"), AGREEMENT, PAYOFFS, COOPERATION)


def solve(points: Points) -> Rows:
    rows = []
    for p, run in finite.runs(points):
        row: Rows = {"method_used": finite.method_used(run.setting)}
        for name, (mean, error) in run.measure(p["generations"]).items():
            row |= {name: mean, f"{name}_se": error}
        payoffs = [row[f"payoff_{s}"] for s in STRATEGIES]
        rows.append(row | {"fittest": STRATEGIES[np.nanargmax(payoffs)].upper()})
    return stack(rows)


SOLVER = Solver(
    name="measure",
    row="agents at a fixed mix",
    takes=finite.TAKES,
    columns=(
        *_MEASURED,
        *(Column(f"{c.name}_se", "its standard error, allowing for autocorrelation") for c in _MEASURED),
        Column("fittest", "the strategy with the highest mean payoff", str),
        finite.METHOD_USED,
    ),
    solve=solve,
    seconds=lambda s: 1e-3 + finite.generation_seconds(s) * (s.most("burn_in") + s.most("generations")),
    check=finite.check,
    finite=True,
    defaults={"generations": 1000},
)
