"""Under every solver, a value changes the result, or is refused, or is said to have no effect."""

import numpy as np
import pytest

from gossipcli import InputError
from gossipcli.config.load import load
from gossipcli.config.parameters import PARAMETERS, RIVALS
from gossipcli.solvers import SOLVERS

NOISY = {"noise": 1}
GROUPS = {"groups": 2, "mixing": 0.1, "N": 8}
TYPES = {"types": {"SJ": {}, "ALLD": {"listen": 2, "speak": 2, "boast": 1}}, "N": 8, "mix": "50/50"}
SIMULATED = {"by": "simulation", "N": 8, "generations": 2000}
WORLD = {"network": "small_world", "N": 8}
# For each parameter: what it needs beside it, and two values.
TRIALS = {
    "norm": ({}, "SJ", "SH"),
    "norm_p": ({"norm_q": 1}, 0, 0.5),
    "norm_q": ({"norm_p": 0}, 1, 0.5),
    "norm_gc": ({"norm_p": 0, "norm_q": 1}, 1, 0.7),
    "norm_gd": ({"norm_p": 0, "norm_q": 1}, 0, 0.2),
    "generous_assessment": ({}, 0, 0.2),
    "generous_action": ({}, 0, 0.2),
    "judge": ({}, "GBBGGBBG", "GGBGGGBG"),
    "act": ({"judge": "GBBGGBBG"}, "DCDC", "CCDC"),
    "types": ({"mix": "50/50"}, "SJ,ALLD", "SH,ALLD"),
    "listen_cost": (TYPES, 0, 2),
    "speak_cost": (TYPES, 0, 2),
    "self_reports": (TYPES, True, False),
    "witness": ({}, "own", "shared"),
    "observe": ({}, 1, 0.3),
    "misperceive": ({}, 0, 0.2),
    "empathy": ({}, 0, 0.5),
    "looks": ({}, 1, 3),
    "forgive": ({"looks": 3}, 0, 1),
    "slip": ({}, 0, 0.2),
    "bc": ({}, 5, 1.5),
    "ua": ({}, 0.02, 0.2),
    "ue": ({}, 0.02, 0.2),
    "tau": ({}, 0.3, 2),
    "consult": ({}, 0.4, 0.9),
    "sources": ({"consult": 0.8}, 1, 3),
    "quorum": ({"consult": 0.8, "sources": 3}, 0.5, 1),
    "hearing": ({"N": 8}, lambda own, share: share, lambda own, share: share**2),
    "noise": ({}, 0, 1),
    "beta": (NOISY, 0, 1),
    "mu": ({}, 0, 1),
    "nu": ({}, 0, 1),
    "beta_in": (GROUPS | NOISY, 0, 1),
    "beta_out": (GROUPS | NOISY, 0, 1),
    "closure": (NOISY | {"beta": 0.5}, "figures", "agents"),
    "against": ({"norm": "SS"}, "both", "ALLD"),
    "by": ({"N": 8}, "theory", "simulation"),
    "precision": (SIMULATED | {"generations": 50_000}, 0.005, 0.1),
    "N": ({}, 8, 10),
    "groups": (GROUPS, 2, 4),
    "mixing": (GROUPS | {"N": 20}, 0.1, 0.5),
    "network": (WORLD, "ring", "star"),
    "degree": (WORLD, 2, 4),
    "rewiring": (WORLD, 0, 0.5),
    "network_seed": (WORLD | {"rewiring": 0.5}, 0, 1),
    "mix": ({}, "20/30/50", "5/90/5"),
    "initial_views": ({"norm": "SH", "sources": 7, "quorum": 0.5, "consult": 1, "mix": "2/2/96"}, 0.05, 0.95),
    "r0": ({}, 0.5, 0.9),
    "t": ({}, 1, 2),
    "eta": ({}, 1, 2),
    "process": ({}, "moran", "wright_fisher"),
    "method": ({}, "auto", "events"),
    "omega": ({}, 1, 0.1),
    "payoffs": ({}, "mean", "spread"),
    "mutation": ({}, 0, 0.1),
    "exploration": ({}, 0.01, 0.5),
    "self_play": ({"replicates": 20}, True, False),
    "burn_in": ({}, 1, 20),
    "generations": ({}, 2, 2000),
    "seed": ({}, 0, 1),
    "replicates": ({}, 1, 2),
    "output": ({}, "runs", "trajectory"),
    "record_every": ({}, 1, 2),
}
# Starts on either side of the basins' border, so that `destination` feels a change.
STARTS = [[0.01, round(0.99 - disc, 3), disc] for disc in np.linspace(0.02, 0.9, 221).round(3).tolist()]


def base(solver):
    given = {"tau": 0.3, "mix": STARTS if solver.name == "destination" else "25/25/50", "t": 1, "eta": 1}
    given |= {"N": 8, "generations": 20, "burn_in": 2} if solver.finite else {}
    given |= {"mutation": 0.01} if solver.name == "stationary" else {}
    given |= GROUPS if solver.name in ("views", "positions") else {}
    return {name: value for name, value in given.items() if name in solver.takes}


def results(solver, given):
    (sweep,) = load({"solver": solver.name, "params": given}).sweeps
    (grid,) = sweep.grids
    rows = sweep.solver.rows(grid.points(0, grid.size))
    return sweep, {name: np.asarray(rows[name]).tolist() for name in sweep.solver.types}


def test_every_parameter_is_tried():
    assert TRIALS.keys() == PARAMETERS.keys()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("solver", "method"),
    [
        *((solver, {}) for solver in SOLVERS.values()),
        (SOLVERS["stability"], SIMULATED),
    ],
    ids=[*SOLVERS, "stability by simulation"],
)
def test_no_value_is_ignored_in_silence(solver, method):
    ignored = []
    for name, (beside, *values) in TRIALS.items():
        beside = {k: v for k, v in beside.items() if k in solver.takes}
        rivals = {rival for each in (name, *beside) for rival in RIVALS.get(each, ())}
        given = {k: v for k, v in base(solver).items() if k not in rivals} | method | beside
        try:
            (_, first), (sweep, second) = (results(solver, given | {name: value}) for value in values)
        except InputError:
            continue
        if repr(first) == repr(second) and name not in sweep.idle:
            ignored.append(name)
    assert ignored == []
