"""`by: simulation`. Each function yields a check's name, its figures, and whether it passed."""

import numpy as np

from tests.helpers import solve

SEEDS = list(range(1, 101))
STAR = {"network": "star", "N": 10}
BOASTER = {"DISC": {}, "boaster": {"act": "ALLD", "boast": 1}}


def covered(solver, column, precision, **params):
    """How many of the seeds' intervals of two standard errors hold the value of one far longer run."""
    given = {"by": "simulation", "jobs": 1, **params}
    rows = solve(solver, precision=precision, seed=SEEDS, **given)
    long = solve(solver, precision=precision / 8, generations=10**7, **given)[column][0]
    hits = int(np.sum(np.abs(rows[column] - long) <= 2 * rows[f"{column}_se"]))
    spread = rows[column].std(ddof=1) / np.sqrt(np.mean(rows[f"{column}_se"] ** 2))
    return (
        f"{hits} of {len(SEEDS)} cover {long:.4f}; standard deviation / error = {spread:.2f}",
        hits >= 0.9 * len(SEEDS),
    )


def fitness_coverage():
    """by: simulation: two standard errors of λ must cover a long run's value for 90 of 100 seeds"""
    settings = {
        "well mixed": ("lambda_alld", {"N": 20}),
        "slow reputations (observe: 0.2)": ("lambda_alld", {"N": 20, "observe": 0.2}),
        "a star": ("lambda_alld", STAR),
        "a boaster on a star": ("lambda_boaster", STAR | {"types": BOASTER}),
    }
    for name, (column, params) in settings.items():
        yield name, *covered("stability", column, 0.08, tau=0.8, **params)


def threshold_coverage():
    """by: simulation: two standard errors of τ* must cover a long run's value for 90 of 100 seeds"""
    for name, params in {"well mixed": {"N": 16}, "a star": STAR}.items():
        yield name, *covered("threshold", "tau_star", 0.05, against="ALLD", bc=3, **params)
