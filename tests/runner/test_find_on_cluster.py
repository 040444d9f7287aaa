import json
from pathlib import Path

import pytest

import gossipcli
from tests.runner.test_cluster import cluster  # noqa: F401 - a fixture


@pytest.mark.slow
def test_a_search_gives_the_rows_of_a_local_run(cluster, gossip):  # noqa: F811
    cluster.add_workers(1)
    config = {
        "solver": "stability",
        "variables": {"eps": [0.02, 0.45]},
        "params": {"ua": "eps", "norm": ["SJ", "SS"], "tau": {"from": 0, "to": 5, "num": 26}},
        "derive": {"gap": "r_disc - r_alld"},
        "find": {"vary": "tau", "each": "stable and gap > 0.5"},
    }
    Path("c.yaml").write_text(json.dumps(config))
    assert gossip("sweep", "c.yaml", "--scheduler", cluster.address).status == 0
    stored = gossipcli.read("results/c.csv")[0]
    assert stored.equals(gossipcli.sweep("c.yaml")["c"])
    assert set(stored["found"].to_pylist()) == {"inside", "never"}
