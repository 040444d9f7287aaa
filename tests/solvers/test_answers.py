"""Questions on which an answer can mislead, each with the right one."""

import logging

import numpy as np
import pytest

import gossipcli
from gossipcli import InputError
from gossipcli.model import Game, Gossip, equilibrium, peers, threshold
from tests.helpers import solve


@pytest.fixture
def said(caplog):
    caplog.set_level(logging.INFO)
    return lambda: " ".join(caplog.messages)


def test_a_late_window_under_weak_noise_is_found():
    found = solve("threshold", groups=8, mixing=0.01, bc=2, noise=0.01)
    assert (found["tau_star"][0], found["tau_max"][0]) == pytest.approx((2.308, 53.61), rel=3e-4)
    ring = {"network": "ring", "N": 40, "bc": 2, "noise": 0.01}
    found = solve("threshold", **ring)
    assert solve("stability", tau=5, **ring)["stable"][0]
    assert found["tau_star"][0] < 5 < found["tau_max"][0]


def test_two_equilibria_are_named_and_either_can_be_had(said):
    given = {"norm": "SH", "sources": 10, "quorum": 0.5, "consult": 1, "initial_views": [0.05, 0.9]}
    theory = solve("stability", **given)
    assert theory["cooperation"] == pytest.approx([0, 0.98], abs=0.001)
    assert not theory["unique"].any()
    assert "depends on `initial_views`" in said()
    for method in ("auto", "events"):
        agents = solve("measure", generations=50, burn_in=10, method=method, **given)
        assert agents["cooperation"] == pytest.approx(theory["cooperation"], abs=0.01)


@pytest.mark.parametrize(
    ("solver", "given"),
    [
        ("threshold", {}),
        ("invaders", {"tau": "inf"}),
        ("stability", {"tau": "inf"}),
        ("replicator", {"tau": "inf", "mix": "1/1/98", "eta": 0.1}),
        ("rest_points", {"tau": "inf"}),
        ("fixation", {"tau": "inf", "mix": "0/50/50", "N": 10}),
    ],
)
def test_cycles_reach_every_solver(solver, given, said):
    assert solve(solver, judge="GBBGGBBB", act="DCDD", **given)["cycles"].all()
    assert "a simulation would not settle" in said()


def test_a_judge_reaches_positions_and_the_comparison(gossip):
    given = {"network": "karate", "tau": 0.4}
    spelt, named = solve("positions", judge="GGBGGGBG", **given), solve("positions", norm="SS", **given)
    assert spelt["lambda_alld"].tolist() == named["lambda_alld"].tolist()
    assert "0.812 times" in gossip("stability", "--judge", "GGBGGGBG", "--network", "karate").out


@pytest.mark.parametrize(
    ("flags", "closure"), [("", "figures"), ("--norm L6", "agents"), ("--against all", "agents")]
)
def test_a_noisy_verdict_names_its_closure(gossip, flags, closure):
    assert f"Under the closure `{closure}`" in gossip("stability", "--noise", 2, *flags.split()).out


def test_the_baseline_keeps_the_bias_and_a_bias_needs_noise(gossip):
    flags = ["--groups", "70/30", "--mixing", 1, "--beta-in", 1, "--beta-out", -1]
    assert "τ* here is 1 times that" in gossip("stability", *flags, "--noise", 1).out
    assert "beta_in has no effect, since a bias needs noise" in gossip("stability", *flags).out


def test_the_spread_with_one_source_counts_the_source_itself(said):
    rows = solve("fixation", N=30, consult=0.5, mix="20/30/50", payoffs="spread")
    assert rows["p_disc"][0] == pytest.approx(0.662, abs=0.001)
    assert "outside the range" in said()


def test_the_spread_warns_only_where_it_is_known_to_miss(said):
    solve("fixation", N=50, tau=0.4, mix="20/30/50", payoffs="spread")
    assert "outside the range" not in said()
    solve("fixation", norm="SH", N=20, tau=5, omega=10, mix="20/30/50", payoffs="spread")
    assert "outside the range" in said()


def test_a_tiny_growth_keeps_its_sign_and_a_tinier_one_is_said_to_be_untold(gossip):
    row = solve("stability", sources=10, quorum=0.25, consult=1)
    assert row["stable"][0]
    assert row["lambda_allc"][0] == pytest.approx(-2.29e-10, rel=0.01)
    out = gossip("stability", "--sources", 20, "--quorum", 0.25, "--consult", 1).out
    assert ("too near 0" in out, "too much gossip" in out) == (True, False)


def test_a_threshold_of_0_does_not_speak_for_no_gossip(gossip):
    given = {"judge": "BBBBGBBG", "act": "CDDC"}
    assert solve("threshold", **given)["tau_star"][0] == 0
    assert solve("stability", tau=0, **given)["lambda_alld"][0] == pytest.approx(0.485, abs=0.001)
    out = gossip("stability", "--judge", given["judge"], "--act", given["act"]).out
    assert ("for 0 < τ" in out, "no gossip is needed" in out) == (True, False)


def test_weak_noise_wins_in_the_end_in_a_huge_group():
    row = solve("stability", groups=1, N=10**9, noise=1e-4, tau="inf")
    assert row["cooperation"][0] == pytest.approx(0.49, abs=1e-4)


def test_the_theory_of_sources_says_that_it_ignores_n(said):
    solve("stability", sources=10, consult=0.9, N=[10, "inf"])
    assert "for a large population" in said()


def test_scoring_on_a_small_network_is_within_the_manuals_bound(said):
    given = {"network": "karate", "norm": "SC", "tau": 0.4}
    agents = solve("measure", generations=20_000, **given)["agreement"][0]
    gap = agents - solve("stability", **given)["agreement"][0]
    assert 0.01 < gap < 0.04
    assert "fluctuates" in said()


def test_runs_that_have_not_mixed_get_an_error_and_a_warning(said):
    given = {
        "N": 30,
        "tau": 0.5,
        "mix": "33/33/34",
        "mutation": 1e-4,
        "generations": 100_000,
        "replicates": 5,
    }
    runs = solve("simulate", **given)["share_disc"]
    summary = solve("simulate", output="summary", **given)
    assert summary["share_disc_se"][0] == pytest.approx(runs.std(ddof=1) / np.sqrt(5))
    assert "have not mixed" in said()


@pytest.mark.parametrize(
    "mistake",
    [
        lambda: gossipcli.sweep({"solver": "stability", "params": {"tau": peers(0.4)}}),
        lambda: threshold(Game.named("SJ"), Gossip(0.25)),
        lambda: equilibrium(Game.named("SJ"), Gossip(private=0.5, up=0.3), (0, 0, 1), "agents"),
    ],
)
def test_a_gossip_in_the_wrong_place_or_out_of_range_is_refused(mistake):
    with pytest.raises(InputError):
        mistake()


def test_payoffs_by_position_average_to_the_whole():
    given = {"groups": "80/20", "mixing": 0.1, "tau": 0.4, "noise": 1, "beta_in": 1, "beta_out": -1}
    places, whole = solve("positions", **given), solve("equilibrium", **given)
    assert places["payoff"] @ [0.8, 0.2] == pytest.approx(whole["payoff_disc"][0])
    assert places["reputation_after"] @ [0.8, 0.2] == pytest.approx(whole["r_after"][0])
    assert places["reputation_after"] == pytest.approx(
        [0.8 * 0.738 + 0.2 * 0.592, 0.8 * 0.448 + 0.2 * 0.597], abs=1e-3
    )
