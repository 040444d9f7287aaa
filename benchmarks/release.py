"""Today against the last release, which is taken from the repository's history."""

import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path
from tempfile import mkdtemp

import numpy as np

from tests.agents.checks import MIX
from tests.helpers import GOSSIP, ROOT, write_config

from .sweeps import sweep
from .timing import megabytes, printed, race, seconds

COMMIT = "6b051af"
GENERATIONS = """
import time, gossipcli
def timed(length):
    began = time.perf_counter()
    gossipcli.sweep({{"solver": "measure", "params": {given} | {{"generations": length}}}}, jobs=1)
    return time.perf_counter() - began
timed(1)
print(min(timed({length}) for _ in range(3)) / {length})
"""


@cache
def released():
    """The start of a command that runs Python with the release."""
    folder = mkdtemp(prefix="gossip-release-")
    archive = subprocess.check_output(["git", "-C", ROOT, "archive", COMMIT])
    subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
    return ["env", f"PYTHONPATH={folder}", sys.executable]


def then_and_now(arguments, rounds=1):
    old, new = [*released(), "-m", "gossipcli", *arguments], [*GOSSIP, *arguments]
    if arguments[0] == "sweep":
        old, new = [*old, "-o", "old"], [*new, "-o", "new", "--recompute"]
    then, now = race(old, new, rounds=rounds)
    return f"{then:.2f} s then, {now:.2f} s now: {then / now:.2f} times as fast"


def span(low, high, num):
    return {"from": low, "to": high, "num": num}


def slow_spots():
    """the dynamics and the theories as whole processes, once compiled"""
    grid = {"norm": ["SJ", "SS", "SH"], "tau": span(0.1, 2, 20), "bc": span(1.5, 11, 20)}
    small = {"N": 4, "tau": 4, "mix": [0.25, 0.25, 0.5], "output": "summary"}
    jobs = {
        "destination at 1200 settings": ("destination", grid | {"mix": "1/1/98"}),
        "rest_points at 1200 settings": ("rest_points", grid),
        "fixation with spread": ("fixation", {"tau": span(0.1, 1, 20), "mix": MIX, "payoffs": "spread"}),
        "20,000 runs at N = 4": ("simulate", small | {"replicates": 20_000}),
        "stability on a ring of 300": ("stability", {"network": "ring", "N": 300, "tau": 0.4}),
        "threshold on a small world of 200": ("threshold", {"network": "small_world", "N": 200}),
        "the same with noise": ("threshold", {"network": "small_world", "N": 100, "noise": 0.5}),
        "threshold in groups": ("threshold", {"groups": [2, 4], "mixing": span(0.01, 1, 10)}),
        "threshold of the leading eight": ("threshold", {"norm": [f"L{i}" for i in range(1, 9)]}),
        "all 4096 norms": ("stability", {"judge": "all", "act": "all", "against": "all", "tau": 0.4}),
    }
    for name, (solver, params) in jobs.items():
        arguments = ["sweep", write_config("c.yaml", solver, **params), "--recompute"]
        yield f"{name}: {then_and_now(arguments, rounds=3)}"


def large_networks():
    """small worlds, as whole processes on one core"""
    jobs = {
        "threshold on 1000": ("threshold", {"N": 1000}),
        "stability at 20 values of τ on 300": ("stability", {"N": 300, "tau": span(0.05, 1, 20)}),
    }
    for name, (solver, params) in jobs.items():
        config = write_config("c.yaml", solver, network="small_world", **params)
        arguments = ["sweep", config, "--recompute", "--jobs", "1"]
        yield f"{name}: {then_and_now(arguments, rounds=1 if params['N'] > 500 else 5)}"


def reading():
    """an edge list as a whole process, with the theory at τ = 0"""
    for lines in (10**5, 10**6):
        np.savetxt("ties.txt", np.random.default_rng(0).integers(0, 1000, (lines, 2)), "%d")
        config = write_config("c.yaml", "stability", network="ties.txt", tau=0)
        yield f"{lines:,} lines: {then_and_now(['sweep', config, '--recompute'], rounds=3)}"


def first_and_each():
    """the first simulation, and a generation"""
    flags = ["--tau=0.4", "--mix=20/30/50", "--replicates=1", "--json"]
    first = ["-m", "gossipcli", "simulate", *flags]
    then, now = (
        seconds(["env", f"NUMBA_CACHE_DIR={Path(name).resolve()}", *python, *first])
        for name, python in (("then", released()), ("now", [sys.executable]))
    )
    yield f"the first simulation: {then:.1f} s then, {now:.1f} s now: {then / now:.2f} times as fast"
    pythons = released(), [sys.executable]
    for N, tau, length in ((100, 0.4, 30_000), (100, 0.1, 4000), (1000, 0.4, 400)):
        program = GENERATIONS.format(given={"N": N, "tau": tau, "mix": MIX, "burn_in": 0}, length=length)
        turns = [[printed([*python, "-c", program]) for python in pythons] for _ in range(4)]
        then, now = map(min, zip(*turns, strict=True))
        yield (
            f"a generation at N = {N}, τ = {tau}: {then:.2e} s then, {now:.2e} s now: "
            f"{then / now:.2f} times as fast"
        )


def no_slower():
    """cheap work"""
    then_and_now(["stability"])
    yield f"gossip stability: {then_and_now(['stability'], rounds=15)}"
    small = write_config("s.yaml", "threshold", bc=[2, 3])
    yield f"a small sweep: {then_and_now(['sweep', small], rounds=9)}"
    for format in ("parquet", "csv"):
        arguments = sweep("stability", 10**6, format)[len(GOSSIP) :]
        yield f"10⁶ rows to {format}: {then_and_now(arguments, rounds=9)}"


def many_kept():
    """the memory of one point, before and after a million rows were cached"""
    starts = write_config("many.yaml", "fixation", N=6, tau=1, mix={"grid": 1412})
    one = [*GOSSIP, "sweep", write_config("one.yaml", "fixation", N=6, tau=1, mix="0/50/50")]
    alone = megabytes([*one, "-o", "alone"])
    seconds([*GOSSIP, "sweep", starts, "--format", "parquet"])
    kept = Path("results/.gossip-rows/rows.sqlite").stat().st_size / 1e6
    after = megabytes(one)
    yield f"{alone:.0f} MB with none, {after:.0f} MB with {kept:.0f} MB cached: {after / alone:.2f} times"


def reuse():
    """a simulation of some 20 s, edited and run again"""

    def run(label="τ", **changes):
        given = {"tau": [0.2, 0.3, 0.4, 0.5, 0.6, 0.7], "mix": MIX, "replicates": 200, "output": "summary"}
        plot = {"kind": "points", "x": "tau", "y": "p_disc", "xlabel": label}
        return seconds([*GOSSIP, "sweep", write_config("c.yaml", "simulate", plot, **given | changes)])

    run(replicates=1)
    shutil.rmtree("results")
    first = run()
    yield f"the first run: {first:.1f} s"
    yield f"another label: {run('gossip') / first:.2f} of that"
    yield f"a tenth more replicates: {run(replicates=220) / first:.2f}"
    yield f"one more value: {run(tau=[0.2, 0.3, 0.35, 0.4, 0.5, 0.6, 0.7]) / first:.2f}"
