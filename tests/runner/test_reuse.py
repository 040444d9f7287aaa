import json
import random
from pathlib import Path

import pytest

import gossipcli
from gossipcli.runner import shelf, workers
from tests.helpers import write_config

AGENTS = {"N": 8, "mix": [0.25, 0.25, 0.5], "burn_in": 2, "generations": 40}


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


@pytest.mark.parametrize("change", ["torn", "edited", "library"])
def test_rows_that_cannot_be_trusted_are_computed_again(gossip, computed, monkeypatch, change):
    gossip("sweep", write_config("c.yaml", "measure", **AGENTS, tau=2))
    (kept,) = Path("results", shelf.FOLDER).glob("*.rows")
    if change == "library":
        monkeypatch.setattr("gossipcli.tables.provenance._libraries", lambda: {"numpy": "9"})
    else:
        kept.write_bytes(kept.read_bytes()[:-20] + b"\1" * 20 * (change == "edited"))
    assert "reused" not in gossip("sweep", "c.yaml").err
    assert computed == [1, 1]


def test_cheap_sweeps_keep_nothing_and_costly_ones_keep_little(gossip, monkeypatch):
    gossip("sweep", write_config("c.yaml", "stability", tau=[1, 2]))
    assert not Path("results", shelf.FOLDER).exists()
    monkeypatch.setattr(shelf, "LARGEST", 10_000)
    for seed in range(6):
        gossip("sweep", write_config("c.yaml", "measure", **AGENTS, tau=2, seed=seed))
    assert 0 < sum(path.stat().st_size for path in Path("results", shelf.FOLDER).iterdir()) <= 10_002
    assert "reused 1 of 1" in gossip("sweep", "c.yaml").err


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
            for path in Path("results").glob(".*/*.rows"):  # as a kill in the middle of a write leaves it
                path.write_bytes(path.read_bytes()[: -rng.randint(1, 9)])
        assert (
            gossip("sweep", "c.yaml").status
            == gossip("sweep", "c.yaml", "--recompute", "-o", "fresh").status
            == 0
        )
        assert gossipcli.read("results/c.csv")[0].equals(gossipcli.read("fresh/c.csv")[0])
