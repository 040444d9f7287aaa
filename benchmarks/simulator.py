"""`measure` under Stern Judging at the composition 20/30/50."""

import os
import subprocess
import time
from math import nan
from pathlib import Path

from tests.agents.checks import MIX
from tests.helpers import GOSSIP, solve, write_config

from .timing import megabytes, race, seconds


def per_generation(N, tau, method, **more):
    """The best of three runs, each long enough to drown the setting up."""

    def timed(length):
        began = time.perf_counter()
        solve(
            "measure",
            N=N,
            tau=tau,
            method=method,
            burn_in=0,
            generations=length,
            jobs=1,
            **{"mix": MIX} | more,
        )
        return time.perf_counter() - began

    return _per_length(timed)


def _per_length(timed):
    length = 1
    timed(length)  # compile
    while timed(length) < 0.5:
        length *= 2
    return min(timed(length) for _ in range(3)) / length


def literal(N, tau, length):
    """The seconds of a generation in the C program that GOSSIP_BASELINE names, which plays every event."""
    source = os.environ.get("GOSSIP_BASELINE")
    if not source:
        return nan
    subprocess.run(["cc", "-O3", "-march=native", source, "-o", "literal"], check=True)
    return float(subprocess.check_output([Path("literal").resolve(), *map(str, (N, tau, length))]).split()[0])


def generations():
    """seconds a generation on one core"""
    yield f"{'N':>5} {'τ':>5} {'auto':>9} {'events':>9} {'ratio':>7}"
    for N, tau in (
        (100, 0.1),
        (100, 0.4),
        (100, 4),
        (100, 40),
        (300, 0.4),
        (1000, 0.4),
        (1000, 40),
        (5000, 0.4),
    ):
        auto = per_generation(N, tau, "auto")
        events = per_generation(N, tau, "events") if tau * N**3 < 1e9 else None
        yield f"{N:>5} {tau:>5} {auto:9.2e}" + (f" {events:9.2e} {events / auto:7,.0f}" if events else "")


def whole_runs():
    """whole processes"""
    runs = [
        *GOSSIP,
        "sweep",
        write_config("runs.yaml", "simulate", tau=0.4, mix=MIX, replicates=400),
        "--quiet",
        "--recompute",
    ]
    one, two = race([*runs, "--jobs", "1"], [*runs, "--jobs", "2"], rounds=3)
    yield f"400 runs at N = 100: {one:.1f} s on one core, {two:.1f} s on two: {one / two:.2f} times as fast"
    for process, method in (("moran", "auto"), ("wright_fisher", "auto"), ("moran", "events")):
        given = {"process": process, "method": method, "tau": 0.4 if method == "auto" else 0.001}
        large = write_config("large.yaml", "measure", N=5000, mix=MIX, burn_in=0, generations=3, **given)
        peak = megabytes([*GOSSIP, "sweep", large, "--quiet", "-o", "-"])
        yield f"N = 5000, {process}, {method}: {peak:.0f} MB"


def evolving(N, method):
    """The seconds of a generation with the Fermi update, in a population that mutation keeps mixed."""

    def timed(length):
        began = time.perf_counter()
        given = {"N": N, "tau": 0.4, "mix": MIX, "omega": 0, "mutation": 0.1 / N, "burn_in": 0}
        solve("simulate", method=method, generations=length, jobs=1, **given)
        return time.perf_counter() - began

    return _per_length(timed)


def counts():
    """the approximation, on one core, at τ = 0.4"""
    for N in (100, 1000):
        for name, cost in (
            ("measure", lambda N, method: per_generation(N, 0.4, method)),
            ("simulate", evolving),
        ):
            auto, ours = cost(N, "auto"), cost(N, "counts")
            yield f"{name} at N = {N}: {ours * 1e6:.2f} µs, {auto / ours:,.0f} times as fast as auto"
    config = write_config("million.yaml", "simulate", N=10**6, tau=0.4, mix=MIX, method="counts")
    command = [*GOSSIP, "sweep", config, "--recompute"]
    yield f"to fixation at N = 10⁶, whole process: {seconds(command):.1f} s, {megabytes(command):.0f} MB"
