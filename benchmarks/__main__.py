"""Speed and memory. Name parts to run only those. Compare figures within one run only."""

import logging
import os
import platform
import sys
import tempfile
from contextlib import chdir

from . import beyond, by_simulation, dynamics, find, long_run, release, simulator, sweeps, theories

PARTS = {
    "startup": sweeps.startup,
    "analytic": sweeps.analytic,
    "derived": sweeps.derived,
    "cases": sweeps.cases,
    "scale": sweeps.scale,
    "find": find.against_brentq,
    "simulator": simulator.generations,
    "cores": simulator.whole_runs,
    "counts": simulator.counts,
    "large_networks": release.large_networks,
    "basins": dynamics.basins,
    "figures": dynamics.figures,
    "slow_spots": release.slow_spots,
    "first": release.first_and_each,
    "no_slower": release.no_slower,
    "reading": release.reading,
    "many_kept": release.many_kept,
    "reuse": release.reuse,
    "spread": beyond.spread,
    "egttools": long_run.against_egttools,
    "sparse_lu": long_run.against_sparse_lu,
    "long_run": long_run.largest,
    "networks": beyond.networks,
    "agents": beyond.agents,
    "by_simulation": by_simulation.threshold,
    "search": beyond.search,
    "portraits": theories.portraits,
    "types": theories.types,
    "combinations": theories.combinations,
    "observing": theories.observing,
    "hearing": theories.hearing,
}

if unknown := set(sys.argv[1:]) - set(PARTS):
    sys.exit(f"unknown part {unknown.pop()}; choose from {', '.join(PARTS)}")
logging.disable(logging.WARNING)  # short runs are timed, not trusted
print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores")
for name in sys.argv[1:] or PARTS:
    print(f"\n{name}: {PARTS[name].__doc__}", flush=True)
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        for line in PARTS[name]():
            print(f"  {line}", flush=True)
