"""Approximations warn outside their checked ranges, and not at ordinary settings."""

import pytest

from tests.helpers import solve, write_config

MIX = "20/30/50"


def test_mean_payoffs_point_to_the_spread_where_the_two_differ(caplog):
    given = {"norm": "SS", "N": 40, "tau": 0.6, "omega": 6, "mix": "25/25/50"}
    spread = solve("fixation", payoffs="spread", **given)
    assert not caplog.text
    mean = solve("fixation", **given)
    assert spread["p_disc"][0] - mean["p_disc"][0] > 0.5
    assert "use `payoffs: spread`" in caplog.text


def test_both_approximations_warn_under_strong_selection(gossip):
    flags = "--norm SS --bc 30 --omega 8 --tau 1 --N 24 --mix 50/0/50 --method counts --replicates 20"
    out = gossip("simulate", *flags.split()).out
    assert "method: counts can miss a fixation probability" in out
    assert "selection is too strong" in out


def test_the_chain_warns_where_few_observe_each_donor(caplog):
    solve("fixation", payoffs="spread", N=16, observe=0.15, tau=0.1, mix="0/50/50")
    assert "assessment of itself" in caplog.text


@pytest.mark.parametrize(
    "given",
    [
        {"types": "L8,L7,ALLD", "tau": 0, "N": 12, "mix": "25/50/25"},
        {"types": "SC,ALLD", "tau": 1.5, "N": 16},
    ],
    ids=str,
)
def test_types_warn_in_a_population_too_small_for_their_theory(given, caplog):
    solve("equilibrium", **given)
    assert "too small for the theory" in caplog.text


@pytest.mark.parametrize(
    ("network", "replicates", "warns"), [("star", 10, True), ("star", 59, False), ("ring", 10, False)]
)
def test_replicates_that_may_miss_the_hub_warn(gossip, network, replicates, warns):
    types = {"honest": {}, "flatterer": {"flatter": 1}}
    given = {"types": types, "mix": "95/5", "N": 20, "tau": 1, "network": network, "replicates": replicates}
    out = gossip("sweep", write_config("c.yaml", "measure", **given), "--dry-run").out
    assert ("give replicates: 59 or more" in out) == warns


@pytest.mark.parametrize(
    ("solver", "given"),
    [
        ("stability", {"tau": 0.4, "N": 100}),
        ("threshold", {"network": "karate"}),
        ("stability", {"tau": 0.4, "types": "SJ,SS"}),
        ("fixation", {"tau": 0.4, "mix": MIX, "payoffs": "spread"}),
        ("simulate", {"tau": 0.4, "mix": MIX, "method": "counts"}),
    ],
    ids=str,
)
def test_ordinary_settings_do_not_warn(solver, given, caplog):
    solve(solver, **given)
    assert "Warning" not in caplog.text
