"""The approximation `method: counts`: its draws, its distance from exact agents, and what it says."""

import numpy as np
import pytest
from numba import njit
from scipy import stats

from gossipcli import InputError
from gossipcli.agents import stream
from gossipcli.agents.counts import plan
from gossipcli.agents.gossip_period.ancestry import lineage_counts
from tests.agents import checks
from tests.helpers import by_strategy, solve, write_config


@njit
def sample(rng, size):
    draws = np.zeros((5, size))
    for i in range(size):
        draws[0, i], draws[1, i] = stream.two_normals(rng)
        draws[2, i], draws[3, i] = stream.beta(rng, 0.3, 4.0), stream.beta(rng, 30.0, 1.0)
        draws[4, i] = stream.quick_binomial(rng, 40.0, 0.9)
    return draws


def test_the_draws_have_their_laws():
    draws = sample(np.random.SFC64(1).state["state"]["state"].copy(), 20_000)
    laws = stats.norm(), stats.norm(), stats.beta(0.3, 4), stats.beta(30, 1)
    assert min(stats.kstest(each, law.cdf).pvalue for each, law in zip(draws, laws, strict=False)) > 0.001
    seen = np.bincount(draws[4].astype(int), minlength=41) / 20_000
    assert seen == pytest.approx(stats.binom(40, 0.9).pmf(range(41)), abs=0.01)


@pytest.mark.parametrize("tau", [1e-4, 0.002, 0.4])
def test_many_lineages_fall_steadily(tau):
    N, flip = 10_000, 1e-4
    exact = lineage_counts(N, tau * N**3 / 2, flip, N)
    fewest, cumulative = plan._founders(N, tau * N**3 / 2, flip)
    assert fewest + (1 - cumulative).sum() == pytest.approx(exact @ np.arange(N + 1), rel=1e-3)


@pytest.mark.parametrize(
    "given",
    [
        {"tau": 0},
        {"tau": 0.03},
        {"tau": 1, "noise": 1, "beta": 0.5},
        {"consult": 0.5},
        {"tau": "inf", "norm": "SS"},
        {"tau": 1, "N": 20},
    ],
    ids=str,
)
def test_it_measures_what_exact_agents_do(given):
    rows = solve(
        "measure", method=["auto", "counts"], mix=checks.MIX, generations=20_000, **{"N": 50} | given
    )
    assert rows["method_used"][1] == "counts"
    for name in checks.MEASURED:
        allowed = 4 * np.hypot(*rows[f"{name}_se"]) + (0.01 if "payoff" in name else 0.003)
        assert abs(np.diff(rows[name])) < allowed, name


@pytest.mark.parametrize(
    ("given", "known"),
    [
        ({"N": 100, "tau": 0.3}, 0.616),
        ({"norm": "SS", "N": 50, "tau": 0.4, "omega": 10}, 0.979),
        ({"norm": "SH", "N": 20, "tau": 5, "omega": 10}, 0.132),
    ],
    ids=str,
)
def test_chances_of_fixation_are_those_of_other_agents(given, known):
    row = solve("simulate", method="counts", mix=checks.MIX, replicates=1500, output="summary", **given)
    assert row["p_disc"][0] == pytest.approx(known, abs=0.035)


@pytest.mark.parametrize("mutation", [0.01, 0.3, 1])
def test_mutation_alone_evens_the_shares(mutation):
    row = solve(
        "simulate",
        method="counts",
        N=50,
        tau=1,
        omega=0,
        mix="0/0/100",
        mutation=mutation,
        generations=50_000,
    )
    assert by_strategy(row, "share")[0] == pytest.approx([1 / 3] * 3, abs=0.02)


def test_a_large_run_reaches_its_end_or_says_so(caplog):
    given = {"method": "counts", "N": 20_000, "tau": 0.5, "mix": checks.MIX}
    rows = solve("simulate", output="trajectory", record_every=50_000, **given)
    assert (rows["winner"][-1], rows["n_disc"][-1]) == ("DISC", 20_000)
    assert rows["generation"][-1] > 200_000
    assert "cap" not in caplog.text
    solve("simulate", generations=200_000, output="summary", replicates=2, **given)
    assert "At this point, runs reached the cap of 200,000" in caplog.text


def test_a_million_people_have_the_papers_reputations():
    given = {"tau": 0.4, "noise": 1, "mix": checks.MIX}
    rows = solve("measure", method="counts", N=10**6, **given)
    assert by_strategy(rows, "r") == pytest.approx(
        by_strategy(solve("equilibrium", closure="agents", **given), "r"), abs=1e-4
    )


def test_rows_do_not_depend_on_the_workers():
    given = {"method": "counts", "tau": [0.2, 0.4], "mix": checks.MIX, "replicates": 150}
    one, three = (solve("simulate", jobs=jobs, **given) for jobs in (1, 3))
    np.testing.assert_equal(one, three)


@pytest.mark.parametrize(
    "given",
    [{"norm": "L2"}, {"network": "ring"}, {"types": "SJ,SS"}, {"empathy": 0.1}, {"process": "wright_fisher"}],
    ids=str,
)
def test_what_it_does_not_cover_is_refused(given):
    with pytest.raises(InputError, match=r"approximation .* use method: auto"):
        solve("measure", method="counts", tau=1, **given)


@pytest.mark.parametrize(
    ("given", "words"), [({"N": 6}, "below N = 8"), ({"N": 1000, "ua": 1e-4}, "N·ua is below 1")]
)
def test_it_warns_where_it_is_poor(given, words, caplog):
    solve("measure", method="counts", tau=1, **given)
    assert words in caplog.text


def test_a_long_run_is_told_of_it(gossip):
    given = {"tau": 0.4, "N": 2000, "mix": "20/30/50"}
    assert "method: counts" in gossip("sweep", write_config("c.yaml", "simulate", **given), "--dry-run").out
    assert (
        "counts"
        not in gossip("sweep", write_config("c.yaml", "simulate", norm="L2", **given), "--dry-run").out
    )
    assert "method: counts" in gossip("sweep", write_config("c.yaml", "simulate", **given | {"N": 10**5})).err
