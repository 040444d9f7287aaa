"""Basins, and the paper's figures."""

import time

import numpy as np
from scipy.integrate import solve_ivp

from gossipcli.dynamics.basins import even_starts
from gossipcli.model.arrays import ByStrategy
from tests import paper
from tests.helpers import GOSSIP, ROOT, model_of, solve

from .timing import seconds

EVERY = 20


def basins():
    """rest points with basins, against a solve_ivp call per initial condition (1 in 20 is timed)"""
    for norm, point in (("SJ", paper.Point()), ("SS", paper.Point(p=1))):
        model = model_of(point)
        solve("equivalence", tau=1)  # import
        began = time.perf_counter()
        solve("rest_points", norm=norm, tau=point.tau, jobs=1)
        ours = time.perf_counter() - began

        def rate(_, x, model=model):
            x = np.maximum(x, 0)
            return x * model.growth(ByStrategy(*(x / x.sum()).tolist()))

        began = time.perf_counter()
        for start in even_starts().T[::EVERY]:
            solve_ivp(rate, (0, 100), start)
        theirs = (time.perf_counter() - began) * EVERY
        yield f"{norm}: {ours:.2f} s against {theirs:.0f} s: {theirs / ours:.0f} times as fast"


def figures():
    """tables and pictures, once the simulator is compiled"""
    solve("measure", tau=1, generations=1)
    configs = sorted((ROOT / "configs").glob("fig*.yaml"))
    yield f"the paper's {len(configs)} figures: {seconds([*GOSSIP, 'sweep', *configs]):.0f} s"
