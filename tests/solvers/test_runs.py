import numpy as np
import pytest

from gossipcli import InputError
from tests.helpers import by_strategy, solve

SMALL = {"N": 20, "mix": [0.2, 0.3, 0.5], "burn_in": 5}


def test_a_run_depends_on_its_seed_values_and_replicate_alone():
    alone = solve("simulate", **SMALL, tau=1, bc=5, replicates=3, jobs=1)["cooperation"]
    among = solve("simulate", **SMALL, bc=[4, 5.0], tau=[2, "1.0", 0.1], replicates=5, jobs=3)
    same = (among["tau"] == 1) & (among["bc"] == 5) & (among["replicate"] < 3)
    np.testing.assert_array_equal(among["cooperation"][same], alone)
    reseeded = solve("simulate", **SMALL, tau=1, replicates=3, seed=1)["cooperation"]
    assert len({*among["cooperation"], *reseeded}) == 33


def test_the_three_outputs_describe_the_same_runs():
    given = {**SMALL, "tau": 1, "replicates": 70}
    runs, summary = solve("simulate", **given), solve("simulate", **given, output="summary")
    assert summary["won_disc"] == (runs["winner"] == "DISC").sum()
    assert summary["p_disc_low"] < summary["p_disc"] < summary["p_disc_high"]
    assert summary["median_generation"] == np.median(runs["generation"])
    path = solve("simulate", **given, output="trajectory")
    first = path["replicate"] == 0
    assert path["generation"][first].tolist() == list(range(runs["generation"][0] + 1))
    assert by_strategy(path, "n")[first][[0, -1]].tolist() == [[4, 6, 10], by_strategy(runs, "n")[0].tolist()]
    assert path["cooperation"][first][1:].mean() == pytest.approx(runs["cooperation"][0])


def test_a_trajectory_keeps_its_rhythm_and_its_end():
    rows = solve(
        "simulate", **SMALL, tau=1, mutation=0.01, generations=10_000, record_every=3000, output="trajectory"
    )
    assert rows["generation"].tolist() == [0, 3000, 6000, 9000, 10_000]


def test_runs_that_reach_the_cap_are_reported():
    rows = solve("simulate", **SMALL, tau=1, generations=3, replicates=4, output="summary")
    assert (rows["won_none"], rows["p_none"]) == (4, 1)
    assert np.isnan(rows["median_generation"])


def test_noise_too_large_for_the_population_is_refused():
    with pytest.raises(InputError, match=r"flip probability per copy, 2μ/N or 2ν/N, would be 1\.1"):
        solve("measure", **SMALL, tau=1, noise=11, beta=1)
    assert solve("measure", **SMALL, tau=1, noise=10, beta=1, generations=20)["r_after"] > 0.99
