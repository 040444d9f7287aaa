"""`find`, against the script that a user would otherwise write."""

import time

import numpy as np
from scipy.optimize import brentq

import gossipcli

SIDE = 100  # values of each of two parameters
FEW = 20  # settings that the loop solves


def _by_brentq(ua, ue):
    def excess(tau):
        rows = gossipcli.sweep({"solver": "stability", "params": {"ua": ua, "ue": ue, "tau": tau}}, jobs=1)
        return rows["stability"]["cooperation"][0].as_py() - 0.9

    return brentq(excess, 0, 5, rtol=1e-8)


def against_brentq():
    """the least τ with a cooperation rate of 0.9, against brentq round gossipcli.sweep, on one core"""
    errors = {"from": 0.001, "to": 0.025, "num": SIDE}
    config = {
        "solver": "stability",
        "params": {"ua": errors, "ue": errors, "tau": {"from": 0, "to": 5, "num": 26}},
        "find": {"vary": "tau", "first": "cooperation >= 0.9"},
    }
    _by_brentq(0.02, 0.02)  # the imports are timed on neither side
    began = time.perf_counter()
    table = gossipcli.sweep(config, jobs=1)["stability"]
    ours = time.perf_counter() - began

    some = table.take(np.linspace(0, len(table) - 1, FEW).astype(int)).to_pylist()
    began = time.perf_counter()
    taus = [_by_brentq(row["ua"], row["ue"]) for row in some]
    loop = (time.perf_counter() - began) * len(table) / FEW
    np.testing.assert_allclose(taus, [row["tau"] for row in some], rtol=1e-7)
    yield (
        f"{len(table):,} settings in {ours:.2f} s, the loop in {loop:.0f} s (extrapolated from {FEW}): "
        f"{loop / ours:,.0f} times as fast"
    )
