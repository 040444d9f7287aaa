"""The theory of types. The known values come from another implementation's plain iteration."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.helpers import reference, solve

EVERYTHING = {
    "types": {
        "a": {"norm": "L5", "circle": "a", "listen": 1.5, "boast": 0.5},
        "b": {"norm": "SS", "circle": "b", "speak": 1.5, "slander": 0.02, "flatter": 0.05},
        "c": {"norm": "SH", "act": "ALLD", "circle": "a", "boast": 1, "slander": 0.05},
        "d": {"norm": "L8", "act": "pDISC", "circle": "b", "listen": 0, "noise": 1, "beta": -0.5},
    },
    "mix": "40/30/15/15",
    "mixing": 0.1,
    "listen_cost": 0.1,
    "speak_cost": 0.2,
    "tau": 0.4,
}


def each(rows, prefix, names):
    return np.array([rows[f"{prefix}_{name.lower()}"][0] for name in names])


@pytest.mark.parametrize(
    ("given", "payoffs", "growth", "rho"),
    [
        ({"tau": 0}, [2.31167858, 2.44720970], [-0.90858127, -0.15530279], [2.438095e-12, 2.357655e-3]),
        ({"tau": 0.4}, [3.27456214, 3.27030003], [0.00248604, -0.00634855], [1.188529e-2, 7.746647e-3]),
        (
            {"tau": 0.4, "mixing": 0.02},
            [3.11337492, 3.02985158],
            [-0.47222151, -0.46212189],
            [3.810445e-5, 1.142526e-7],
        ),
    ],
)
def test_stern_judging_against_simple_standing(given, payoffs, growth, rho):
    half = solve("equilibrium", types=["SJ", "SS"], mix="50/50", **given)
    assert each(half, "payoff", ["SJ", "SS"]) == pytest.approx(payoffs, abs=1e-6)
    assert solve("stability", types="SS,SJ", **given)["lambda_sj"][0] == pytest.approx(growth[0], abs=1e-6)
    assert solve("stability", types="SJ,SS", **given)["lambda_ss"][0] == pytest.approx(growth[1], abs=1e-6)
    chain = solve("fixation", types=["SJ", "SS"], **given)
    assert each(chain, "rho", ["sj_in_ss", "ss_in_sj"]) == pytest.approx(rho, rel=1e-5, abs=0)


@pytest.mark.parametrize(
    ("types", "mixing", "shares"),
    [
        ("SJ,ALLC,ALLD", 1, [0.99999980, 0, 0.00000020]),
        ("SJ,SS,SH,ALLC,ALLD", 1, [0.00060183, 0.00030097, 0.00033230, 0.00000195, 0.99876295]),
        ("SJ,SS,SH,ALLC,ALLD", 0.02, [0.99956041, 0.00000273, 0.00002524, 0.00000014, 0.00041149]),
    ],
)
def test_the_shares_under_rare_mutation(types, mixing, shares):
    rows = solve("fixation", types=types, mixing=mixing, tau=0.4)
    assert each(rows, "stationary", types.split(",")) == pytest.approx(shares, abs=2e-8)


@pytest.mark.parametrize(
    ("traits", "customs", "growth"),
    [
        ({"listen": 0}, {}, [0.11627735, 0.00578864]),
        ({"listen": 0}, {"self_reports": False}, [-0.18608032, -0.05387300]),
        ({"speak": 2}, {}, [0.02416599, 0.00466014]),
        ({"speak": 2}, {"speak_cost": 0.1}, [-0.01583401, -0.03533986]),
        ({"noise": 1}, {}, [-0.00050757, -0.00010141]),
        ({"boast": 1}, {}, [0.24809256, 0.07535792]),
        ({"slander": 1}, {}, [0.54374216, 0.71239640]),
        ({"flatter": 1}, {}, [-0.23202703, -0.06967294]),
        ({"act": "ALLD"}, {}, [-1.27355395, -3.00108493]),
        ({"act": "ALLD", "boast": 1}, {}, [-0.65345218, -2.21153939]),
        ({"act": "ALLD", "slander": 1}, {}, [0.35102032, -0.89146178]),
    ],
)
def test_the_growth_of_one_person_who_differs(traits, customs, growth):
    rows = solve("stability", types={"DISC": {}, "odd": traits}, norm=["SJ", "SS"], tau=0.4, **customs)
    assert rows["lambda_odd"] == pytest.approx(growth, abs=1e-6)


def test_the_windows_against_one_defector():
    rows = solve("threshold", types={"SJ": {}, "ALLD": {"boast": [0, 1]}})
    assert rows["tau_star"] == pytest.approx([0.11061369, 0.16173084], abs=1e-6)
    assert rows["tau_max"] == pytest.approx([np.inf, 2.74163447], abs=1e-6)


@pytest.mark.parametrize(
    ("odd", "given"),
    [
        ({"speak": 2}, {"speak_cost": 0.05}),
        ({"listen": 0.1}, {"listen_cost": 0.1, "noise": 0.01}),
        ({"act": "ALLD", "slander": 0.01}, {"mixing": 0.001}),
        ({"norm": "SS"}, {"N": 10**5}),
    ],
)
def test_windows_agree_with_a_dense_scan(odd, given):
    given = given | {"types": {"SJ": {}, "odd": odd}}
    text = solve("threshold", **given)["windows"][0]
    windows = [list(map(float, each.split(" to "))) for each in text.split("; ") if each != "none"]
    taus = np.geomspace(1e-7, 1e5, 90)
    inside = [any(low < tau < high for low, high in windows) for tau in taus]
    assert solve("stability", tau=taus, **given)["stable"].tolist() == inside


def test_everything_at_once():
    rows = solve("equilibrium", **EVERYTHING)
    assert each(rows, "r", "abcd") == pytest.approx(
        [0.59778556, 0.57330940, 0.50864744, 0.65024996], abs=1e-6
    )
    assert each(rows, "payoff", "abcd") == pytest.approx(
        [1.20687076, 1.14060244, 1.57476774, 0.67614697], abs=1e-6
    )


def test_murase_and_hilbes_two_norms():
    for row in reference("competing_norms.csv") or pytest.skip("GOSSIP_REFERENCE_DIR is not set"):
        types = {f"t{i}": {"act": row[f"act_{i}"], "norm": row[f"norm_{i}"]} for i in (1, 2)}
        share = float(row["share_1"])
        rows = solve("equilibrium", types=types, mix=[share, 1 - share], tau=0, N=10**6)
        known = [float(row["payoff_1"]), float(row["payoff_2"])]
        assert each(rows, "payoff", types) == pytest.approx(known, abs=1e-4)


TRAITS = st.fixed_dictionaries(
    {
        "norm": st.sampled_from(["SJ", "SS", "SH", "L5", "L8"]),
        "act": st.sampled_from(["DISC", "DISC", "ALLC", "ALLD", "pDISC"]),
        "listen": st.sampled_from([0, 0.5, 1, 2]),
        "speak": st.sampled_from([0, 1, 3]),
        "boast": st.sampled_from([0, 0.7]),
        "slander": st.sampled_from([0, 0.05]),
        "flatter": st.sampled_from([0, 0.02]),
        "noise": st.sampled_from([0, 1]),
        "circle": st.sampled_from(["left", "right"]),
    }
)
SHARED = st.fixed_dictionaries(
    {"tau": st.sampled_from([0.01, 0.4, 3]), "mixing": st.sampled_from([0.05, 1]), "speak_cost": st.just(0.1)}
)


@settings(max_examples=15)
@given(TRAITS, TRAITS, SHARED, st.integers(2, 58))
def test_splitting_or_reordering_types_changes_nothing(a, b, shared, part):
    whole = solve("equilibrium", types={"a": a, "b": b}, mix=[0.6, 0.4], **shared)
    shares = {"a": part / 100, "twin": (60 - part) / 100, "b": 0.4}
    split = solve("equilibrium", types={"b": b, "twin": a, "a": a}, mix=shares, **shared)
    for name in ("r", "payoff"):
        assert each(split, name, ["a", "twin", "b"]) == pytest.approx(each(whole, name, "aab"), abs=1e-9)
    assert split["agreement"] == pytest.approx(whole["agreement"], abs=1e-9)


@settings(max_examples=15)
@given(TRAITS, SHARED, st.sampled_from([0, 0.001, 0.013]) | st.floats(0, 1))
def test_a_copy_of_the_resident_is_neutral_at_any_share(traits, shared, share):
    rows = solve("equilibrium", types={"a": traits, "b": traits}, mix=[1 - share, share], **shared)
    assert rows["payoff_a"] == pytest.approx(rows["payoff_b"], abs=1e-9)


@pytest.mark.parametrize("gossip", [{"tau": 0.4}, {"tau": 1, "noise": 1, "beta": 0.5, "norm": "SS"}])
def test_the_papers_strategies_approach_its_model(gossip):
    paper = solve("equilibrium", mix="20/30/50", closure="agents", **gossip)
    N = np.array([100, 10**4, 10**6])
    typed = solve("equilibrium", types=["ALLC", "ALLD", "DISC"], mix="20/30/50", N=N, **gossip)
    scaled = N * (typed["payoff_disc"] - paper["payoff_disc"])
    assert 0.01 < abs(scaled[2]) < 5
    assert scaled == pytest.approx(scaled[2], rel=0.1)


@pytest.mark.slow
@pytest.mark.parametrize("types", ["SJ,ALLD", "SJ,SS,ALLD", "SJ,SH,ALLC,ALLD"])
def test_a_destination_is_where_the_trajectory_ends(types):
    names = types.split(",")
    starts = np.random.default_rng(0).dirichlet(np.ones(len(names)), 2).tolist()
    given = {"types": types, "tau": 0.4, "mixing": 0.05, "mix": starts}
    ends, late = solve("destination", **given), solve("replicator", eta=500, **given)
    for name in names:
        assert ends[f"x_{name.lower()}"] == pytest.approx(late[f"x_{name.lower()}"], abs=1e-3)
    assert set(ends["winner"]) <= set(names)


def test_two_types_have_their_rest_points_on_a_line():
    rows = solve("rest_points", types="SJ,ALLD", tau=0.4)
    assert rows["kind"].tolist() == ["stable", "unstable", "stable"]
    border = rows["x_alld"][1]
    assert rows["basin"] == pytest.approx([border, 0, 1 - border])
    assert rows["cooperative_basin"][0] == pytest.approx(border)
    there = solve("equilibrium", types="SJ,ALLD", tau=0.4, mix=[1 - border, border])
    assert there["payoff_sj"] == pytest.approx(there["payoff_alld"], abs=1e-8)
    assert solve("rest_points", types="SJ,L6", tau=0.4)["location"].tolist() == ["vertex", "vertex", "line"]


def test_views_between_types_average_to_the_reputations():
    given = {"types": "SJ,SH", "mix": "70/30", "mixing": 0.02, "tau": 0.4, "N": 10**5}
    views = solve("views", **given)
    assert list(zip(views["observer"], views["subject"], strict=True))[1] == ("SJ", "SH")
    shares = np.array([0.7, 0.3])
    whole = solve("equilibrium", **given)
    assert shares @ views["view"].reshape(2, 2) @ shares == pytest.approx(whole["r_after"][0], abs=1e-4)
    assert shares @ views["agreement"].reshape(2, 2) @ shares == pytest.approx(
        whole["agreement"][0], abs=1e-4
    )
