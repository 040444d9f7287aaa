from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gossipcli import RunError
from tests.helpers import by_strategy, solve

# From plain iteration: τ*, then r_DISC and cooperation at τ = 0.4.
KNOWN = {
    "L1": (1.48969673, 0.91667655, 0.90514696),
    "L2": (0.10378472, 0.76977858, 0.80632487),
    "L3": (1.49937888, 0.91175424, 0.89351915),
    "L4": (1.37287381, 0.90086337, 0.88284610),
    "L5": (0.16919219, 0.76693295, 0.75159429),
    "L6": (0.11837191, 0.70331516, 0.68924886),
    "L7": (1.54447011, 0.88933313, 0.87154647),
    "L8": (0.00885562, 0.51103688, 0.50081614),
}
FLIP = str.maketrans("GB", "BG")


def mirror(judge, act):
    verdicts = [judge[4 * (1 - d) + 2 * (1 - r) + a] for d, r, a in product((0, 1), repeat=3)]
    return "".join(verdicts).translate(FLIP), act[::-1]


def test_known_values():
    tau_star, rows = (
        solve("threshold", norm=list(KNOWN))["tau_star"],
        solve("stability", norm=list(KNOWN), tau=0.4),
    )
    found = np.column_stack([tau_star, rows["r_disc"], rows["cooperation"]])
    np.testing.assert_allclose(found, list(KNOWN.values()), atol=1e-7)
    below = [solve("stability", norm=norm, tau=0.99 * known[0]) for norm, known in KNOWN.items()]
    assert [row["lambda_alld"][0] > 0 for row in below] == [norm in ("L6", "L8") for norm in KNOWN]
    assert [row["lambda_allc"][0] > 0 for row in below] == [norm not in ("L6", "L8") for norm in KNOWN]


def test_l2_jumps_at_zero():
    found = solve("stability", norm="L2", tau=[0, 1e-10])["cooperation"]
    assert found == pytest.approx([0.51110966, 0.75408459], abs=1e-7)


def test_other_action_rules():
    assert solve("threshold", norm="L5", against="all")["tau_star"][0] == pytest.approx(0.51111469, abs=1e-7)
    rows = solve("invaders", norm="SJ", tau=1)
    assert rows["r"][rows["name"] == "pDISC"] == pytest.approx([0.0836976328], abs=1e-9)
    assert rows["growth"][rows["rule"] == "DCDC"].tolist() == [0]


@pytest.mark.parametrize(("norm", "judge"), [("SS", "GGBGGGBG"), ("SJ", "GBBGGBBG")])
@pytest.mark.parametrize("tau", [0, 0.3])
def test_the_third_order_theory_gives_the_paper_for_its_mirror_image(norm, judge, tau):
    """The mirror image is of the third order in form only, so it does not take the closed forms."""
    judge, act = mirror(judge, "DCDC")
    paper = solve("invaders", norm=norm, tau=tau, noise=1, beta=0.4)
    ours = solve("invaders", judge=judge, act=act, tau=tau, noise=1, beta=-0.4)
    order = [ours["rule"].tolist().index(rule[::-1]) for rule in paper["rule"]]
    np.testing.assert_allclose(ours["growth"][order], paper["growth"], atol=1e-8)
    np.testing.assert_allclose(ours["r"][order], 1 - paper["r"], atol=1e-8)


def test_l3_and_l6_are_simple_standing_and_stern_judging():
    named, paper = (
        solve("threshold", norm=pair, closure="agents", noise=0.3) for pair in (["L3", "L6"], ["SS", "SJ"])
    )
    assert named["windows"].tolist() == paper["windows"].tolist()


@pytest.mark.slow
@pytest.mark.parametrize("tau", [0, 1e-6, 0.01, 0.4, "inf"])
def test_every_norm_converges(tau):
    rows = solve("stability", judge="all", act="all", tau=tau)
    values = np.column_stack([by_strategy(rows, "r"), rows["agreement"], rows["cooperation"]])
    assert values.shape == (4096, 5)
    assert ((values >= 0) & (values <= 1)).all()
    assert tau != "inf" or rows["cycles"].sum() == 512


def test_the_search_finds_the_leading_eight_and_their_mirror_images():
    """Ohtsuki and Iwasa (2006): help is kept up, defection is punished with reason, and apology works."""
    published = set()
    for bbd, bbc, gbc in product("GB", repeat=3):
        judge = f"{bbd}{bbc}BG" + f"G{gbc}BG"
        act = ("C" if (bbd, bbc) == ("B", "G") else "D") + "CDC"
        published |= {(judge, act), mirror(judge, act)}
    rows = solve("stability", judge="all", act="all", tau="inf", bc=2, against="all")
    good = rows["stable"] & (rows["cooperation"] > 0.9)
    assert set(zip(rows["judge"][good], rows["act"][good], strict=True)) == published
    assert len(published) == 16


@settings(max_examples=40)
@given(
    st.text("GB", min_size=8, max_size=8),
    st.text("CD", min_size=4, max_size=4),
    st.sampled_from([0, 0.01, 0.4, 3, "inf"]),
    st.sampled_from([(0, 0), (1, 0.5), (0.3, -1)]),
    st.sampled_from([[0, 0, 1], [0.2, 0.3, 0.5]]),
)
def test_swapping_good_and_bad_mirrors_reputations_and_keeps_cooperation(judge, act, tau, noise, mix):
    one = solve("equilibrium", judge=judge, act=act, tau=tau, noise=noise[0], beta=noise[1], mix=mix)
    judge, act = mirror(judge, act)
    other = solve("equilibrium", judge=judge, act=act, tau=tau, noise=noise[0], beta=-noise[1], mix=mix)
    np.testing.assert_allclose(by_strategy(one, "r"), 1 - by_strategy(other, "r"), atol=1e-6)
    assert one["cooperation"] == pytest.approx(other["cooperation"], abs=1e-6)


@pytest.mark.slow
def test_cycles_says_what_agents_do():
    rows = solve("stability", judge="all", act="all", tau="inf")
    rng = np.random.default_rng(1)
    for cycles in (True, False):
        for i in rng.choice(np.flatnonzero(rows["cycles"] == cycles), 6):
            norm = {"judge": rows["judge"][i], "act": rows["act"][i]}
            views = solve("image", **norm, tau="inf", N=250, burn_in=100, generations=[1, 2, 3, 4, 5, 6])[
                "view"
            ]
            means = np.diff(views.reshape(6, -1).mean(axis=1) * np.arange(1, 7), prepend=0)
            assert (np.ptp(means) > 0.45) == cycles, (norm, means)


def test_a_point_that_does_not_converge_says_so(monkeypatch):
    monkeypatch.setattr("gossipcli.theories.distribution.third_order._ORDERS", (2, 3))
    with pytest.raises(RunError, match="have not converged with 3 moments"):
        solve("stability", norm="L1", tau=0.01)


@pytest.mark.parametrize(
    ("given", "ends", "r_disc", "agreement"),
    [
        ({"sources": 1}, [0.33411734, 1], 0.82656223, None),
        ({"sources": 3}, [0.57870821, 1], 0.58710370, 0.59436234),
        ({"sources": 10}, [], 0.52359262, None),
        ({"sources": 3, "quorum": 0.5}, [0.30007735, 0.60729803, 0.72033233, 1], 0.89443771, 0.92837159),
        ({"sources": 3, "quorum": 1}, [0.60834803, 1], 0.71631064, 0.72935408),
    ],
)
def test_several_sources(given, ends, r_disc, agreement):
    found, rows = solve("threshold", **given), solve("stability", consult=0.7, **given)
    words = found["windows"][0].replace(";", " to").split(" to ")
    assert [float(word) for word in words if word != "none"] == pytest.approx(ends, abs=1e-7)
    assert np.isnan([found["tau_star"], found["tau_max"]]).all()
    assert rows["r_disc"][0] == pytest.approx(r_disc, abs=1e-7)
    assert agreement is None or rows["agreement"][0] == pytest.approx(agreement, abs=1e-7)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--norm L5 --against all", "CCDC invades for 0 < τ < 0.5111."),
        ("--norm L5 --against all", "DCDC acts just as the residents do, so it is neutral"),
        ("--judge GGBGGGBG --act ALLD --tau 1", "ALLD is neutral"),
        ("--judge GGGGBBBB --tau inf --ua 0.01 --against all", "is neutral"),
        ("--sources 3 --quorum 0.5", "stable for 0.3001 < Q < 0.6073 or Q > 0.7203"),
    ],
)
def test_the_words(gossip, flags, words):
    assert words in gossip("stability", *flags.split()).out


def test_the_terminal_says_where_agents_would_cycle(gossip, caplog):
    rows = solve("stability", judge="all", act="DCDC", tau=5)
    assert "reach a limit cycle" in caplog.text
    assert (
        "would not settle" in gossip("stability", "--judge", rows["judge"][rows["cycles"]][0], "--tau", 5).out
    )


def test_reputations_never_rest_on_the_divide_between_two_equilibria():
    """Near Q = 0.71194 gradual updating turns from the bad equilibrium to the good, past a saddle at ½."""
    consult = np.linspace(0.711935, 0.711948, 27)
    reputation = solve("stability", norm="SH", sources=4, quorum=0.5, consult=consult)["r_disc"]
    assert set(reputation.round(2)) == {0.02, 0.91}


@pytest.mark.parametrize(
    "params",
    [
        {"norm": "L1"},
        {"norm": "L4"},
        {"norm": "SS", "groups": 2, "N": 10**7, "mixing": 1},
    ],
)
def test_without_errors_the_threshold_is_that_of_vanishing_errors(params):
    """The paper's τ* for Simple Standing tends to ln(b/c). L1 and L4 differ from it only among the bad."""
    assert solve("threshold", ua=0, ue=0, **params)["tau_star"][0] == pytest.approx(np.log(5), rel=1e-3)
    row = solve("stability", ua=0, ue=0, tau=3, **params)
    assert (row["stable"][0], row["lambda_allc"][0], row["cooperation"][0]) == (True, 0, 1)
