"""The theories beyond the paper, and agents on networks."""

import sys
import time

import numpy as np

from tests.agents.checks import MIX
from tests.helpers import GOSSIP, solve, write_config

from .simulator import literal, per_generation
from .timing import megabytes, race, seconds

PLAIN_RING = """
import numpy as np
from tests import paper
from tests.theories import plain
ring = sum(np.roll(np.eye(300), step, axis=1) for step in (-2, -1, 1, 2))
plain.settle(paper.Point(), plain.hearing(ring))
"""
ONE_CORE = ["env", "OPENBLAS_NUM_THREADS=1"]


def sweep(name, solver, **params):
    return [*ONE_CORE, *GOSSIP, "sweep", write_config(name, solver, **params), "--recompute", "--jobs", "1"]


def timed(solver, **params):
    began = time.perf_counter()
    solve(solver, jobs=1, **params)
    return time.perf_counter() - began


def spread():
    """fixation probabilities with payoff variation, on one core"""
    given = {"N": 100, "mix": MIX}
    timed("simulate", tau=0.3, **given)
    point = timed("fixation", payoffs="spread", tau=np.linspace(0.1, 0.6, 40), **given) / 40
    agents = timed("simulate", tau=0.35, replicates=1000, **given)
    yield f"N = 100: a point {point:.3f} s, 1000 runs {agents:.1f} s: {agents / point:.0f} times as fast"
    for N in (300, 1000):
        commands = [
            sweep(f"{kind}.yaml", "fixation", N=N, tau=0.3, mix=MIX, payoffs=kind)
            for kind in ("mean", "spread")
        ]
        figures = (f"{seconds(command):.1f} s and {megabytes(command):.0f} MB" for command in commands)
        yield "N = {}: mean {}, spread {}".format(N, *figures)


def networks():
    """whole processes on one core, at τ = 0.4"""
    ring = sweep("ring.yaml", "stability", network="ring", N=300, tau=0.4)
    ours, plain = race(ring, [*ONE_CORE, sys.executable, "-c", PLAIN_RING], rounds=3)
    yield f"a ring of 300: {ours:.2f} s, plain dense {plain:.1f} s: {plain / ours:.1f} times as fast"
    large = sweep("large.yaml", "stability", network="small_world", N=1000, tau=0.4)
    yield f"a small world of 1000: {seconds(large):.1f} s, {megabytes(large):.0f} MB"
    few = [timed("stability", groups=4, mixing=0.01, tau=0.4, N=N) for N in (99, 100, 10**6)][1:]
    yield "four groups: {:.3f} s at N = 100, {:.3f} s at N = 10⁶".format(*few)


def agents():
    """a generation on one core, at τ = 0.4"""
    for N, length in ((100, 2000), (1000, 3)):
        ours, plain = per_generation(N, 0.4, "auto", network="small_world", degree=6), literal(N, 0.4, length)
        yield f"a small world of {N}: {ours:.2e} s, plain C {plain:.2e} s: {plain / ours:.1f} times as fast"
        second, third = (per_generation(N, 0.4, "auto", norm=norm) for norm in ("SJ", "L2"))
        yield f"  well mixed, L2 takes {third / second:.2f} times as long as SJ"


def search():
    """all 4096 norms against every action rule, as a whole process"""
    config = write_config("all.yaml", "stability", judge="all", act="all", against="all", tau=0.4)
    every, one = race([*GOSSIP, "sweep", config], [*GOSSIP, "stability"])
    yield f"{every:.2f} s, gossip stability {one:.2f} s: {every / one:.1f} times as long"
