import json
import os
import random
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import gossipcli
from gossipcli.cli import terminal
from gossipcli.runner import cache, workers
from gossipcli.runner.records import Records
from tests.helpers import ROOT, write_config

AGENTS = {"N": 8, "mix": [0.25, 0.25, 0.5], "burn_in": 2, "generations": 40}
KEPT = Path("results", cache.FOLDER, "rows.sqlite")


@pytest.fixture
def computed(monkeypatch):
    """The points of each block that this process computes."""
    sizes, compute = [], workers.compute

    def counting(sweep, block, halt):
        sizes.append(len(block.only) or block.size)
        return compute(sweep, block, halt)

    monkeypatch.setattr(workers, "compute", counting)
    return sizes


def files():
    return sorted(path.name for path in Path("results").glob("[!.]*"))


@pytest.mark.parametrize("output", ["runs", "summary", "trajectory"])
def test_only_what_is_new_is_computed_and_no_copy_is_left(gossip, computed, output):
    def run(label, *flags, **params):
        plot = {"kind": "points", "x": "tau", "y": "cooperation", "xlabel": label}
        write_config("c.yaml", "simulate", plot, **AGENTS, output=output, **params)
        computed.clear()
        err = gossip("sweep", "c.yaml", *flags).err
        return sum(computed), err

    assert run("a", tau=[2, 3], replicates=4)[0] == 8
    assert run("b", replicates=4, tau=[3, 2])[0] == 0
    count, err = run("b", tau=[3, 4, 2], replicates=5)
    assert (count, "reused 8 of 15" in err) == (7, True)
    assert files() == ["c.csv", "c.png"]
    assert "0 " in gossip("sweep", "c.yaml", "--dry-run").out.splitlines()[-1][:6]

    computed.clear()
    assert "to the last digit" in gossip("rerun", "results/c.csv").out
    assert sum(computed) == run("b", "--recompute", tau=[3, 4, 2], replicates=5)[0] == 15
    assert run("b", tau=[3, 4], replicates=5)[1].count("moved aside") == 2


@pytest.mark.parametrize("change", ["torn", "edited", "overwritten", "library"])
def test_rows_that_cannot_be_trusted_are_computed_again(gossip, computed, monkeypatch, change):
    gossip("sweep", write_config("c.yaml", "measure", **AGENTS, tau=2))
    data = KEPT.read_bytes()
    if change == "library":
        monkeypatch.setattr(np, "__version__", "9")
    elif change == "edited":
        KEPT.write_bytes(data.replace(b"shortcut", b"shortcat"))
    else:
        KEPT.write_bytes(data[: len(data) // 2] if change == "torn" else b"\1" * len(data))
    assert "reused" not in gossip("sweep", "c.yaml").err
    assert "reused" in gossip("sweep", "c.yaml").err
    assert computed == [1, 1]


def test_cheap_sweeps_keep_nothing_and_the_rows_used_longest_ago_go_first(gossip, monkeypatch):
    def reused(seed, *flags):
        config = write_config("c.yaml", "measure", **AGENTS, tau=2, seed=seed)
        return "1 reused" in gossip("sweep", config, *flags).out

    gossip("sweep", write_config("c.yaml", "stability", tau=[1, 2]))
    assert not KEPT.parent.exists()
    monkeypatch.setattr(cache, "LARGEST", 70_000)
    for seed in range(1, 20):
        reused(0)
        reused(seed)
    assert KEPT.stat().st_size <= 70_000
    first, *others = [reused(seed, "--dry-run") for seed in range(20)]
    assert (first, others[0], others[-1], others) == (True, False, True, sorted(others))


def test_the_newest_row_wins(gossip, monkeypatch):
    write_config("c.yaml", "measure", **AGENTS, tau=2)
    for word in ("first", "second", "third", "fourth"):
        monkeypatch.setattr("gossipcli.solvers.framework.on_agents.method_used", lambda _, word=word: word)
        gossip("sweep", "c.yaml", "--recompute")
        assert "reused" in gossip("sweep", "c.yaml").err
        assert gossipcli.read("results/c.csv")[0]["method_used"].to_pylist() == [word]


def test_a_look_up_loads_only_the_records_that_it_needs():
    records = Records(Path("kept"), 10**7)
    for number in range(50):
        records.add([b"%d-%d" % (number, i) for i in range(20)], b"body %d" % number)
    assert records.find([b"7-3", b"none", b"7-5"], use=True) == [(b"body 7", [b"7-3", b"7-5"])]
    records.close()


EDITING = """
import pathlib, sys, gossipcli
config = {"solver": "fixation", "params": {"N": 6, "tau": 1, "mix": "0/50/50"}}
if sys.argv[1] == "edit":
    gossipcli.sweep(config)
    source = pathlib.Path(gossipcli.__file__).parent / "solvers/fixation.py"
    source.write_text(source.read_text().replace('generations": generations', 'generations": -generations'))
print(gossipcli.sweep(config, out="results")["fixation"]["mean_generations"][0].as_py() > 0)
"""


def test_rows_belong_to_the_code_that_was_loaded():
    shutil.copytree(ROOT / "gossipcli", "gossipcli", ignore=shutil.ignore_patterns("__pycache__"))
    old, new = (
        subprocess.run([sys.executable, "-c", EDITING, word], capture_output=True, text=True)
        for word in ("edit", "again")
    )
    assert (old.stdout.strip(), new.stdout.strip()) == ("True", "False"), old.stderr + new.stderr
    assert "changed on disk since it was imported" in old.stderr


def test_reused_rows_do_not_count_towards_the_rate(gossip, monkeypatch):
    paces, Pace = [], terminal._Pace
    monkeypatch.setattr(terminal, "_Pace", lambda total: paces.append(Pace(total)) or paces[-1])
    for replicates in (6, 8):
        gossip("sweep", write_config("c.yaml", "measure", **AGENTS, tau=2, replicates=replicates))
    pace = paces[-1]
    assert (pace.done, pace.computed) == (8, 2)
    pace.total, pace.spent = 16, lambda: 10.0
    assert pace.left() == "about 40 s left"


THREADS = """
import gossipcli, threadpoolctl
from gossipcli.runner import workers
compute = workers.compute
def watching(*given):
    import scipy.linalg
    print({each["num_threads"] for each in threadpoolctl.threadpool_info() if each["user_api"] == "blas"})
    return compute(*given)
workers.compute = watching
gossipcli.sweep({"solver": "stability", "params": {"groups": 2, "mixing": 0.1, "tau": 1}})
"""


def test_every_blas_keeps_to_the_thread_limit():
    env = os.environ | {"OPENBLAS_NUM_THREADS": "2"}
    assert subprocess.check_output([sys.executable, "-c", THREADS], env=env, text=True).strip() == "{1}"


def edit(rng, config):
    params = config["params"]
    name, values = rng.choice(
        [("tau", [2, 3, 4, 5]), ("bc", [2, 5, 9]), ("norm", ["SJ", "SS"]), ("ue", [0.01, 0.1])]
    )
    params.pop(name, None)  # which also moves it to the end
    params[name] = rng.sample(values, rng.randint(1, len(values)))
    if config["solver"] == "simulate":
        params |= {"replicates": rng.randint(1, 4), "output": rng.choice(["runs", "summary", "trajectory"])}
        params |= {"seed": rng.choice([0, 0, 1]), "generations": rng.choice([20, 20, 30])}
    config["title"] = str(rng.random())


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_chains_of_edits_and_kills_give_the_rows_of_recompute(gossip, monkeypatch, seed):
    rng, compute = random.Random(seed), workers.compute
    solver = ("simulate", "simulate", "simulate", "destination", "rest_points", "stability")[seed]
    own = {"simulate": AGENTS, "destination": {"mix": {"grid": 3}}, "stability": {"network": "star", "N": 6}}
    config = {"solver": solver, "params": {"tau": 2, **own.get(solver, {})}}
    monkeypatch.setattr("gossipcli.runner.blocks.LARGEST", 3)

    def dying(*given):
        if rng.random() < 0.3:
            raise KeyboardInterrupt
        return compute(*given)

    for _ in range(8):
        edit(rng, config)
        Path("c.yaml").write_text(json.dumps(config))
        if rng.random() < 0.5:
            with monkeypatch.context() as patch:
                patch.setattr(workers, "compute", dying)
                gossip("sweep", "c.yaml", "--jobs", 1)
            if KEPT.exists() and rng.random() < 0.5:  # as a power cut in the middle of a write leaves it
                KEPT.write_bytes(KEPT.read_bytes()[: -rng.randint(1, 9)])
        assert (
            gossip("sweep", "c.yaml").status
            == gossip("sweep", "c.yaml", "--recompute", "-o", "fresh").status
            == 0
        )
        assert gossipcli.read("results/c.csv")[0].equals(gossipcli.read("fresh/c.csv")[0])
