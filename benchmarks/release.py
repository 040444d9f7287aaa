"""Today against version 1.0.0, which is taken from the repository's history."""

import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path
from tempfile import mkdtemp

from tests.agents.checks import MIX
from tests.helpers import GOSSIP, ROOT, write_config

from .sweeps import sweep
from .timing import printed, race, seconds

COMMIT = "af31561"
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
    """The start of a command that runs Python with 1.0.0."""
    folder = mkdtemp(prefix="gossip-1.0.0-")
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
    """whole processes against 1.0.0, once compiled"""
    norms = ["SJ", "SS", "SH"]
    ends = write_config(
        "d.yaml", "destination", norm=norms, tau=span(0, 2, 41), bc=span(1.5, 9.5, 41), mix="1/1/98"
    )
    basins = write_config("b.yaml", "rest_points", norm=norms, tau=span(0.1, 2, 20), bc=span(1.5, 11, 20))
    small = {"N": 4, "tau": 4, "mix": [0.25, 0.25, 0.5], "output": "summary"}
    seconds([*GOSSIP, "sweep", ends, "--quiet"])
    then_and_now(["sweep", write_config("r.yaml", "simulate", **small)])
    yield f"destination, 5043 settings: {then_and_now(['sweep', ends])}"
    yield f"rest_points, 1200 settings: {then_and_now(['sweep', basins])}"
    one, two = race(*([*GOSSIP, "sweep", basins, "--recompute", "--jobs", jobs] for jobs in "12"), rounds=1)
    yield f"  on two threads, {one / two:.2f} times as fast as on one"
    runs = write_config("r.yaml", "simulate", **small, replicates=40_000)
    yield f"40,000 runs at N = 4, one core: {then_and_now(['sweep', runs, '--jobs', '1'])}"


def first_and_each():
    """the first simulation, and a generation, against 1.0.0"""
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
    """cheap work against 1.0.0"""
    then_and_now(["stability"])
    yield f"gossip stability: {then_and_now(['stability'], rounds=15)}"
    small = write_config("s.yaml", "threshold", bc=[2, 3])
    yield f"a small sweep: {then_and_now(['sweep', small], rounds=9)}"
    for format in ("parquet", "csv"):
        arguments = sweep("stability", 10**6, format)[len(GOSSIP) :]
        yield f"10⁶ rows to {format}: {then_and_now(arguments, rounds=9)}"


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
