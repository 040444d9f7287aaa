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
    assert "selection is strong" in out


def test_the_chain_warns_where_few_observe_each_donor(caplog):
    solve("fixation", payoffs="spread", N=16, observe=0.15, tau=0.1, mix="0/50/50")
    assert "assessments of themselves" in caplog.text


def test_rare_observation_lifts_discriminators_even_where_no_strategy_changes():
    """So the cause of that gap is no lag behind the strategies. It shrinks as N · observe grows."""
    given = {"observe": 0.15, "tau": 0.05, "mix": "0/25/75"}
    theory = solve("equilibrium", **given)["r_disc"][0]
    few, many = solve("measure", N=[20, 120], burn_in=500, generations=6000, **given)["r_disc"] - theory
    assert few > 0.05
    assert 0 < many < few / 2


def test_the_chain_warns_where_a_self_image_outlasts_short_gossip(caplog):
    given = {"N": 12, "tau": 0.03, "omega": 0.2, "mix": "0/50/50", "payoffs": "spread"}
    solve("fixation", norm="L4", **given)
    assert not caplog.text
    solve("fixation", norm="L2", **given)
    assert "assessments of themselves" in caplog.text


@pytest.mark.parametrize(("given", "words"), [({"N": 6}, "N is below 8"), ({"ua": 0.001}, "may lag behind")])
def test_the_chain_warns_beyond_the_audit_unless_drift_is_neutral(given, words, caplog):
    given = {"N": 20, "tau": 1, "mix": "0/50/50", "payoffs": "spread"} | given
    solve("fixation", omega=0, **given)
    assert words not in caplog.text
    solve("fixation", omega=0.1, **given)
    assert words in caplog.text


def test_the_closed_forms_warn_only_at_the_points_with_few_individuals(caplog):
    solve("equilibrium", norm="SS", tau=0.1, N=[12, 100, "inf"])
    assert "At 1 of 3 points, the population is too small" in caplog.text
    solve("rest_points", norm="SS", tau=0.1, N=[12, 20, 100, "inf"])
    assert "At 2 of 4 points, there are compositions where the population is too small" in caplog.text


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
    caplog.clear()
    solve("equilibrium", **given | {"N": 200})
    assert "too small for the theory" not in caplog.text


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


@pytest.mark.parametrize("solver", ["views", "positions"])
@pytest.mark.parametrize("given", [{}, {"empathy": 0.2}, {"types": "SJ,ALLD"}], ids=str)
def test_rows_by_position_warn_of_a_small_population(solver, given, caplog):
    solve(solver, groups=2, mixing=0.1, tau=1, N=[6, 60], **given)
    assert "At 1 of 2 points, the population is too small" in caplog.text


def test_the_image_matrix_says_where_reputations_are_bistable():
    given = {"types": "SC,SH", "mix": [1, 0], "looks": 5, "forgive": [0, 2], "tau": 0.5}
    assert solve("equilibrium", **given)["unique"].tolist() == [True, False]
    assert solve("views", **given)["unique"].tolist() == [True] * 4 + [False] * 4
