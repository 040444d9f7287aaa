"""The ways of observing. The known values come from another implementation's plain iteration."""

from math import exp, inf, log

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gossipcli import InputError
from tests.helpers import by_strategy, reference, solve

SHARED = {"witness": "shared"}
ALL_SHARED = SHARED | {
    "observe": 0.5,
    "misperceive": 0.05,
    "empathy": 0.3,
    "slip": 0.01,
    "noise": 0.5,
    "beta": 0.5,
}
ALL_OWN = {"observe": 0.5, "misperceive": 0.05, "empathy": 0.3, "looks": 3, "forgive": 1, "slip": 0.01}
# The first window; r_DISC at τ = 0; and at τ = 0.4 r_DISC, the agreement and the cooperation.
KNOWN = [
    ("SJ", SHARED, (0.01094635, inf), 0.5, (0.89808170, 0.93125517, 0.88012006)),
    ("SJ", {"observe": 0.5}, (0.09006646, inf), 0.5, (0.75568321, 0.77699015, 0.74056955)),
    ("SJ", SHARED | {"observe": 0.5}, (0.06352203, inf), 0.5, (0.81497567, 0.84122365, 0.79867616)),
    ("SJ", SHARED | {"misperceive": 0.05}, (0.04189517, inf), 0.5, (0.77461977, 0.82993812, 0.75912738)),
    ("SJ", {"empathy": 0.05}, (0.06707861, inf), 0.52409517, (0.72960877, 0.73551877, 0.71501660)),
    ("SJ", {"looks": 2, "forgive": 1}, (0, inf), 0.99818791, (0.99829294, 0.99771535, 0.97832708)),
    ("SJ", {"looks": 3, "forgive": 1}, (0.05946804, 0.17707802), 0.5, (0.99353188, 0.99138467, 0.97366125)),
    ("SJ", {"looks": 2}, (0.34196578, inf), 0.31920027, (0.43725405, 0.67011815, 0.42850897)),
    ("SJ", SHARED | {"noise": 0.5}, (0.01280593, 1.98342494), 0.5, (0.71763732, 0.73496864, 0.66462264)),
    ("SH", SHARED, (0.12547021, inf), 0.02039912, (0.07362646, 0.96674891, 0.07215393)),
    ("SH", {"empathy": 0.5}, (0, inf), 0.03912393, (0.05604658, 0.92907295, 0.05492565)),
    ("SC", SHARED, (inf, np.nan), 0.33783784, (0.33783784, 0.97372345, 0.33108108)),
    ("L1", SHARED, (0.83598024, inf), 0.94005225, (0.94621414, 0.96634919, 0.93012492)),
    ("L2", SHARED, (0, inf), 0.75653321, (0.90305330, 0.93470090, 0.89420292)),
    ("L3", SHARED, (0.84754376, inf), 0.94139239, (0.94593954, 0.96620234, 0.92702075)),
    ("L5", SHARED, (0, inf), 0.79257537, (0.90508449, 0.93579448, 0.88698280)),
    ("L8", SHARED, (0.00333386, inf), 0.13328358, (0.88833856, 0.92948599, 0.87057179)),
    ("L5", ALL_SHARED, (0, 1.64673577), 0.72789848, (0.79139862, 0.77004166, 0.77037750)),
    ("L2", ALL_OWN, (0, inf), 0.93778285, (0.96825288, 0.96283474, 0.95018294)),
]


@pytest.mark.parametrize(("norm", "way", "window", "silent", "gossiping"), KNOWN)
def test_known_values(norm, way, window, silent, gossiping):
    found = solve("threshold", norm=norm, **way)
    assert (found["tau_star"][0], found["tau_max"][0]) == pytest.approx(window, abs=1e-6, nan_ok=True)
    rows = solve("stability", norm=norm, tau=[0, 0.4], **way)
    assert rows["r_disc"][0] == pytest.approx(silent, abs=1e-6)
    assert [rows[name][1] for name in ("r_disc", "agreement", "cooperation")] == pytest.approx(
        gossiping, abs=1e-6
    )


@pytest.mark.parametrize(
    ("given", "known"),
    [
        ({}, [0.66793441, 0.32506833, 0.90222623]),
        ({"norm": "L1", "observe": 0.9, "misperceive": 0.05}, [0.93553620, 0.09867276, 0.88488583]),
    ],
)
def test_a_mix_under_shared_acts(given, known):
    rows = solve("equilibrium", mix="20/30/50", tau=0.4, **SHARED, **given)
    assert by_strategy(rows, "r")[0] == pytest.approx(known, abs=1e-6)


def test_short_gossip_can_hurt():
    first, second = solve("threshold", norm="L3", bc=2.84, **SHARED)["windows"][0].split("; ")
    ends = [float(end) for window in (first, second) for end in window.split(" to ")]
    assert ends == pytest.approx([0, 0.01607038, 0.08812699, inf], abs=1e-6)


def test_three_looks_let_allc_in_just_before_reputations_jump():
    """Against plain iteration, which is simple where everyone has one reputation."""

    def lead_of_allc(tau):
        def after_looks(good):
            return 3 * good**2 - 2 * good**3

        r, (gc, gd, bc, bd) = 0.5, (0.9608, 0.02, 0.0392, 0.98)
        for _ in range(5000):
            d2 = r * (1 - r) * exp(-tau)
            r = (r + after_looks((r - d2) * gc + d2 * (gd + bc) + (1 - r - d2) * bd)) / 2
        return 0.98 * (5 * (after_looks(r * gc + (1 - r) * bc) - r) - (1 - r))

    taus = [0.17, 0.183, 0.2]
    rows = solve("stability", looks=3, forgive=1, tau=taus)
    assert rows["lambda_allc"] == pytest.approx(list(map(lead_of_allc, taus)), abs=1e-6)
    assert rows["stable"].tolist() == [True, False, True]


def test_several_looks_can_have_two_equilibria():
    rows = solve("stability", looks=3, forgive=1, tau=0, initial_views=[0.5, 1])
    assert rows["r_disc"] == pytest.approx([0.5, 0.991], abs=5e-4)
    assert not rows["unique"].any()


def test_without_errors_of_assessment_it_gives_the_limit():
    row = solve(
        "stability", norm="L8", tau=0, ua=0, ue=0, observe=0.9, misperceive=0.05, initial_views=1, **SHARED
    )
    assert row["r_disc"][0] == pytest.approx(0, abs=1e-6)
    assert row["cooperation"][0] == 0


ERROR = st.floats(0.002, 0.3)


@settings(max_examples=20)
@given(ERROR, ERROR, ERROR, st.floats(0.001, 5))
def test_the_closed_form_of_stern_judging(ua, ue, misperceive, tau):
    row = solve("stability", tau=tau, ua=ua, ue=ue, misperceive=misperceive, **SHARED)
    k = (1 - 2 * ua) * (1 - 2 * misperceive)
    W = (1 - exp(-tau)) / (1 - k * k * exp(-tau))
    assert row["agreement"][0] == pytest.approx((1 + W) / 2, abs=1e-6)
    assert 2 * row["r_disc"][0] - 1 == pytest.approx(k * (1 - ue) * W / (1 + k * ue), abs=1e-6)


@settings(max_examples=15)
@given(st.floats(0, 0.3, allow_subnormal=False), st.floats(0.7, 1), st.floats(1.5, 5), st.floats(0.001, 0.3))
def test_empathy_stands_in_for_gossip(p, q, bc, empathy):
    without, empathic = solve("threshold", p=p, q=q, bc=bc, empathy=[0, empathy])["tau_star"]
    assert empathic == pytest.approx(max(without + log(1 - empathy), 0), abs=1e-6)


def test_other_groups_numbers():
    for row in reference("observing.csv") or pytest.skip("GOSSIP_REFERENCE_DIR is not set"):
        given = {k: v for k, v in row.items() if k not in ("source", "quantity", "value", "tolerance")}
        if row["quantity"].endswith("_edge"):
            points = solve("rest_points", **given)
            absent = "x_alld" if "allc" in row["quantity"] else "x_allc"
            found = points["x_disc"][(points["location"] == "edge") & (points[absent] == 0)]
        else:
            found = solve("stability", **given)[row["quantity"]]
        assert np.abs(found - float(row["value"])).min() < float(row["tolerance"]), row


def test_several_shared_looks_are_for_agents():
    with pytest.raises(
        InputError, match=r"no theory covers several observations .* simultaneous observation; use by: sim"
    ):
        solve("stability", tau=1, looks=2, **SHARED)
    with pytest.raises(InputError, match="must be less than looks"):
        solve("measure", tau=1, forgive=1)
