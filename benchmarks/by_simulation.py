"""Stability and thresholds by agent-based simulation."""

import time

from tests.helpers import solve

SETTINGS = {
    "well mixed": {},
    "simultaneous observation on a small world": {"network": "small_world", "witness": "shared"},
}


def threshold():
    """τ* at N = 100 with the default precision, in CPU time on one core"""
    for name, params in SETTINGS.items():
        given = {"by": "simulation", "jobs": 1, "N": 100, **params}
        solve("stability", tau=[0.01, 1], generations=2, burn_in=1, **given)  # compiles
        began = time.process_time()
        row = solve("threshold", **given)
        seconds, tau, error = time.process_time() - began, row["tau_star"][0], row["tau_star_se"][0]
        yield f"{name}: {seconds:.1f} s for τ* = {tau:.4f} ± {error:.4f} ({100 * error / tau:.1f} %)"
