from pathlib import Path

import numpy as np
import pytest
from numba import njit
from scipy.stats import binom

from gossipcli.agents.stream import binomial, raw
from tests.agents import checks, exact
from tests.helpers import by_strategy, solve

BIAS = {"noise": 2, "beta_in": 1, "beta_out": -0.5}
SETTINGS = [
    {"network": "star", "N": 12, "tau": 0.5},
    {"network": "ring", "N": 18, "tau": 0.6, "process": "wright_fisher", "noise": 1, "beta": 0.5},
    {"groups": "75/25", "mixing": 0.1, "N": 16, "tau": 0.7, **BIAS},
    {"norm": "L2", "N": 18, "tau": 0.2},
    {"judge": "GBBGBGGB", "act": "CDDC", "N": 18, "consult": 0.7, "sources": 4, "quorum": 0.5},
    {"N": 18, "consult": 0.7, "sources": 3},
]


@pytest.mark.slow
@pytest.mark.parametrize("given", SETTINGS, ids=checks.name)
def test_auto_agrees_with_events(given):
    mix = [0, 0, 1] if given.keys() & {"network", "groups"} else checks.MIX  # each run scatters a mix anew
    assert checks.engines_apart(generations=6000, mix=mix, **given) < 4


@pytest.mark.parametrize("process", ["moran", "wright_fisher"])
def test_on_a_directed_network_each_pairs_view_is_the_same_in_both_engines(process):
    Path("n.csv").write_text("a,b,3\nb,c,1\nc,a,1\nc,b,2\nd,c,1\nb,e,1\nf,f,1\n")
    Path("g.csv").write_text("a,x\nb,x\nc,y\nd,y\ne,x\nf,y\n")
    network = {"file": "n.csv", "directed": True, "groups": "g.csv"}
    given = {"network": network, "tau": 1, "process": process, "noise": 0.5, "beta_in": 1, "beta_out": -1}
    auto, events = solve("image", **given, generations=30_000, method=["auto", "events"])["view"].reshape(
        2, -1
    )
    assert np.abs(auto - events).max() < 0.02
    assert np.ptp(auto) > 0.3


def test_endless_gossip_on_a_network_is_the_limit_of_long_gossip():
    Path("n.csv").write_text("a,b,5\nb,c,1\nc,d,1\ne,f,1\ng,,\n")
    long, endless = solve("image", network="n.csv", tau=[60, "inf"], generations=20_000)["view"].reshape(
        2, -1
    )
    assert np.abs(long - endless).max() < 0.025


@pytest.mark.parametrize(("n", "p"), [(7, 0.3), (60, 0.9), (200, 0.3), (5000, 0.97)])
def test_the_binomial_from_the_raw_stream(n, p):
    draws = njit(lambda rng, n, p: [binomial(rng, n, p) for _ in range(40_000)])
    seen = np.bincount(
        np.array(draws(np.random.SFC64(n).state["state"]["state"], float(n), p), int), minlength=n + 1
    )
    assert exact.fit(seen, 40_000 * binom.pmf(np.arange(n + 1), n, p)) > 1e-4


def test_the_raw_stream_is_numpys():
    words = njit(lambda rng: [raw(rng) for _ in range(50)])(np.random.SFC64(3).state["state"]["state"])
    assert words == np.random.SFC64(3).random_raw(50).tolist()


def test_an_image_averages_to_what_measure_gives():
    given = {"N": 20, "mix": checks.MIX, "tau": 1, "generations": 50}
    for method in ("auto", "events"):
        image, measured = solve("image", method=method, **given), solve("measure", method=method, **given)
        assert image["view"].mean() == pytest.approx(measured["r_after"][0])
        assert image["subject_strategy"][:20].tolist() == ["ALLC"] * 4 + ["ALLD"] * 6 + ["DISC"] * 10


def test_mean_shares_are_those_of_the_trajectory():
    given = {"N": 10, "tau": 2, "mix": checks.MIX, "mutation": 0.01, "generations": 5000}
    path = by_strategy(solve("simulate", output="trajectory", **given), "n")[1:] / 10
    for output in ("runs", "summary"):
        np.testing.assert_allclose(
            by_strategy(solve("simulate", output=output, **given), "share")[0], path.mean(axis=0)
        )


def test_a_run_that_is_too_short_says_what_would_do(caplog):
    given = {"norm": "SC", "tau": 1, "N": 30, "ua": 0.002, "ue": 0.001}
    assert not solve("measure", **given)["settled"][0]
    advice = caplog.text.rpartition("; ")[2].split()
    assert solve("measure", **given, burn_in=advice[1], generations=advice[4])["settled"][0]
    assert solve("measure", norm=["SJ", "SS", "SH", "SC"], tau=0.4)["settled"].all()
