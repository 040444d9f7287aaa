from pathlib import Path

import numpy as np
import pytest

from gossipcli import RunError
from tests import paper
from tests.helpers import by_strategy, reference_path, solve
from tests.theories import plain

BIAS = {"noise": 1, "beta_in": 1, "beta_out": -1}
# From plain iteration of the equations: τ*, then r_DISC and agreement at τ = 0.4.
KNOWN = [
    ({"groups": 1}, 0.10832157, 0.70852720, 0.72590447),
    ({"groups": 2, "mixing": 0.01}, 0.11734124, 0.66239667, 0.67592973),
    ({"groups": 4, "mixing": 0.01}, 0.14143730, 0.61260723, 0.62199117),
    ({"groups": "80/20", "mixing": 0.1, **BIAS}, None, 0.65443539, 0.66747701),
    ({"network": "ring"}, 0.26942862, 0.57197757, 0.57797571),
    ({"network": "lattice"}, 0.16082025, 0.62973157, 0.64054253),
    ({"network": "star"}, 0.00564227, 0.96153788, 0.99999938),
    ({"network": "karate"}, 0.05904529, 0.78014207, 0.80354180),
    ({"network": {"name": "karate", "weighted": False}}, 0.05953584, 0.78341568, 0.80708954),
    ({"network": {"name": "karate", "groups": "club"}, **BIAS}, None, 0.64397344, 0.65505760),
]


def matches(given, tau_star, r_disc, agreement):
    rows = solve("stability", tau=0.4, **given)
    assert [rows["r_disc"][0], rows["agreement"][0]] == pytest.approx([r_disc, agreement], abs=1e-7)
    assert tau_star is None or solve("threshold", **given)["tau_star"][0] == pytest.approx(tau_star, abs=1e-7)


@pytest.mark.parametrize("known", KNOWN, ids=lambda known: str(known[0]))
def test_known_values(known):
    matches(*known)


@pytest.mark.parametrize(
    ("name", "columns"), [("edges.csv", {}), ("contacts.dat", {"source": 2, "target": 3})]
)
def test_the_workplace_from_its_edge_list_and_its_log(name, columns):
    path = reference_path(f"networks/workplace_{name}") or pytest.skip("GOSSIP_REFERENCE_DIR is not set")
    matches({"network": {"file": path, **columns}}, 0.10412903, 0.69179283, 0.70776869)


def test_what_a_majority_and_a_minority_think_of_each_other():
    rows = solve("views", groups="80/20", mixing=0.1, tau=0.4, **BIAS)
    assert rows["view"] == pytest.approx([0.738, 0.448, 0.592, 0.597], abs=5e-4)


def test_separate_groups_are_the_stereotypes_papers_groupwise_views():
    """Kawakatsu et al., "When do stereotypes undermine indirect reciprocity?", Fig. S11."""
    rows = solve("equilibrium", groups=2, mixing=0, tau="inf", bc=3, mix=[0, 0.3286260835, 0.6713739165])
    assert (rows["payoff_disc"] - rows["payoff_alld"])[0] == pytest.approx(0.1, abs=1e-8)


def write_network(speaks, group, order=None, name="p{}".format):
    people = range(len(speaks)) if order is None else order
    ties = (f"{name(a)},{name(b)},{float(speaks[a, b])!r}" for a in people for b in people if speaks[a, b])
    Path("ties.csv").write_text("\n".join(["from,to,weight", *ties]))
    Path("groups.csv").write_text("\n".join(f"{name(a)},g{group[a]}" for a in people))
    return {"file": "ties.csv", "directed": True, "groups": "groups.csv"}


def random_network(seed, n=7):
    """Directed and weighted. Person 0 hears nobody if the seed is odd."""
    rng = np.random.default_rng(seed)
    speaks = rng.uniform(0.1, 3, (n, n)) * (rng.random((n, n)) < 0.35) * (1 - np.eye(n))
    speaks[:, 0] *= 1 - seed % 2
    speaks[0, 1] = 1
    return speaks, np.arange(n) % 2


@pytest.mark.parametrize("seed", range(8))
def test_a_plain_solver_agrees_on_directed_weighted_networks_with_bias(seed):
    (speaks, group), rng = random_network(seed, n=7 if seed < 6 else 30), np.random.default_rng(seed)
    p, q, tau, noise = rng.random(4) * [1, 1, 2, 2]
    beta_in, beta_out = rng.uniform(-1, 1, 2)
    mix = rng.dirichlet([1, 1, 1])
    given = {"p": p, "q": q, "tau": tau, "noise": noise, "beta_in": beta_in, "beta_out": beta_out, "mix": mix}
    rows = solve("equilibrium", network=write_network(speaks, group), **given)
    s = paper.Point(p=p, q=q, tau=tau, noise=noise, beta=beta_in)
    before, after, agreement = plain.settle(s, plain.hearing(speaks), None, group, beta_out, mix)
    np.testing.assert_allclose(by_strategy(rows, "r")[0], before, atol=1e-8)
    np.testing.assert_allclose(
        by_strategy(rows, "payoff")[0], paper.payoffs(s._replace(noise=0), after, mix), atol=1e-8
    )
    assert rows["agreement"][0] == pytest.approx(agreement, abs=1e-8)


@pytest.mark.parametrize("n", [7, 30])
@pytest.mark.parametrize(("seed", "noise"), [(0, 0), (1, 0), (2, 0.5), (3, 0.5)])
def test_endless_gossip_is_the_limit_of_long_gossip(seed, noise, n):
    speaks, group = random_network(seed, n)
    speaks[:, 2] = 0  # a second person whom no gossip moves
    rows = solve("stability", network=write_network(speaks, group), tau=[80, "inf"], noise=noise, beta=0.4)
    for name in ("r_disc", "agreement", "lambda_alld"):
        assert rows[name][0] == pytest.approx(rows[name][1], abs=1e-7)


def test_renaming_and_reordering_change_nothing():
    (speaks, group), found = random_network(4), []
    for order, name in ((None, "p{}".format), ([3, 6, 0, 5, 1, 4, 2], lambda a: f"é{9 - a}")):
        rows = solve("positions", network=write_network(speaks, group, order, name), tau=0.3, **BIAS)
        by_name = dict(zip(rows["member"], rows["lambda_alld"], strict=True))
        found.append([by_name[name(a)] for a in range(7)])
    np.testing.assert_allclose(*found, atol=1e-9)


def test_one_group_is_full_mixing_and_approaches_the_paper_as_one_over_n():
    sizes = np.array([100, 1000, 10**6])
    one, mixed = (solve("stability", tau=0.4, N=sizes, groups=k, mixing=1)["r_disc"] for k in (1, "70/20/10"))
    # Only one's own group shares in one's view of oneself, which leaves a trace that falls fast with N.
    L = np.tile([0.7, 0.2, 0.1], (3, 1))
    assert mixed[0] == pytest.approx(plain.settle(paper.Point(), L, [70, 20, 10])[0][2], abs=1e-9)
    assert (np.abs(one - mixed) < [1e-6, 1e-8, 1e-8]).all()
    gap = (one - solve("stability", tau=0.4)["r_disc"]) * sizes
    np.testing.assert_allclose(gap, gap[0], rtol=0.02)


def test_an_invaders_growth_is_its_mean_over_positions():
    given = {"network": {"name": "karate", "groups": "club"}, "tau": 0.1, **BIAS}
    places, whole = solve("positions", **given), solve("stability", **given)
    for name, mean in (("lambda_alld",) * 2, ("lambda_allc",) * 2, ("reputation", "r_disc")):
        assert places[name].mean() == pytest.approx(whole[mean][0], abs=1e-9)
    assert places["degree"].sum() == 2 * 78


def test_threshold_finds_both_windows_under_biased_noise():
    given = {"groups": 1, "N": 2000, "noise": 2, "beta": 1}
    ends = [float(end) for end in solve("threshold", **given)["windows"][0].replace(";", " to").split(" to ")]
    taus = np.outer(ends, [1 - 1e-5, 1 + 1e-5]).ravel()
    assert solve("stability", tau=taus, **given)["stable"].tolist() == [False, True, True, False] * 2


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--network ring --norm L1", "use by: simulation"),
        ("--network ring --consult 0.5", "use by: simulation"),
        ("--network ring --against all", "well-mixed"),
        ("--network ring --N 2001", "limit of 2,000"),
        ("--network ring --degree 3", "even"),
        ("--network lattice --N 50", "take 49 or 64"),
        ("--network karate --N 50", "sets N itself"),
        ("--network star --rewiring 0.2", "only for these networks: small_world"),
        ("--network karatee", 'did you mean "karate"'),
        ("--network ring --groups 2", "cannot go with"),
        ("--network ring --noise 1 --beta-in 1", "need groups"),
        ("--groups 2", "needs mixing"),
        ("--groups 80/30 --mixing 0", "sum to 100"),
        ("--groups 99.9/0.1 --mixing 0", "empty"),
        ("--groups 2 --mixing 0 --noise 1 --closure text", "must be agents"),
    ],
)
def test_refusals_say_what_would_do(gossip, flags, words):
    status, _, err = gossip("stability", *flags.split())
    assert (status, words in err) == (2, True), err


def test_new_parameters_have_columns_only_where_they_are_used():
    assert not {"groups", "network", "judge", "sources", "cycles", "degree"} & set(solve("stability", tau=1))
    rows = solve("stability", cases=[{"norm": "SS"}, {"network": "ring", "N": 10}], tau=1, closure="text")
    assert (rows["closure"].tolist(), rows["network"].tolist()) == (["agents"] * 2, [None, "ring"])
    assert "rewiring" not in rows


@pytest.mark.parametrize(("N", "noise"), [(10**9, 1e-4), (100, 1e-12)])
@pytest.mark.parametrize("groups", [1, 3])
def test_endless_gossip_forgets_all_under_the_weakest_noise(N, noise, groups):
    rows = solve("stability", groups=groups, mixing=0.01, N=N, noise=noise, beta=[0, 0.5], tau="inf")
    np.testing.assert_allclose(rows["cooperation"], [0.98 * 0.5, 0.98 * 0.75], atol=1e-9)


def test_noise_too_weak_for_the_limit_on_a_network_is_said():
    with pytest.raises(RunError, match="too weak to follow"):
        solve("stability", network="ring", N=60, noise=1e-12, tau="inf")
