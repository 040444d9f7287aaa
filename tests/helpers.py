"""What several folders of tests share."""

import csv
import json
import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

import gossipcli
from gossipcli.model import Game, peers
from gossipcli.model.payoffs import MeanField

ROOT = Path(__file__).parents[1]
GOSSIP = [sys.executable, "-m", "gossipcli"]
FIG2_STARTS = [
    [0.6, 0.3, 0.1],
    [0.4, 0.4, 0.2],
    [0.2, 0.5, 0.3],
    [0.6, 0.1, 0.3],
    [0.4, 0.2, 0.4],
    [0.2, 0.3, 0.5],
]


def solve(solver, cases=None, jobs=None, **params):
    """A sweep's columns as arrays."""
    config = {"solver": solver, "params": params} | ({"cases": cases} if cases else {})
    table = gossipcli.sweep(config, jobs=jobs)[solver]
    return {name: table[name].to_numpy() for name in table.column_names}


def by_strategy(rows, prefix):
    return np.column_stack([rows[f"{prefix}_{s}"] for s in ("allc", "alld", "disc")])


def model_of(point):
    return MeanField.of(Game(*point[:5]), peers(point.tau, point.noise, point.beta), point.closure)


def reference(name):
    """The rows of a file of other people's results, or None if its folder is not named."""
    folder = os.environ.get("GOSSIP_REFERENCE_DIR")
    return list(csv.DictReader((Path(folder) / name).read_text().splitlines())) if folder else None


def write_config(name, solver, plot=None, **params):
    Path(name).write_text(json.dumps({"solver": solver, "params": params} | ({"plot": plot} if plot else {})))
    return name


def process(*arguments, env=None, **options):
    """A real `gossip` process, run to its end."""
    command, env = [*GOSSIP, *map(str, arguments)], os.environ | (env or {})
    return subprocess.run(command, capture_output=True, text=True, env=env, timeout=300, **options)


def until(condition, patience=120):
    deadline = time.monotonic() + patience
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.01)


def kept_blocks():
    return list(Path().glob("**/*.block"))


def reference_path(name):
    folder = os.environ.get("GOSSIP_REFERENCE_DIR")
    return str(Path(folder) / name) if folder else None
