import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gossipcli.model import Game, equilibrium, peers, stability
from tests import paper
from tests.helpers import model_of

SJ = Game(0.0, 1.0, 5.0, 0.02, 0.02)
MIXES = [(0, 0, 1), (0.2, 0.3, 0.5), (0.5, 0.5, 0), (0.7, 0, 0.3), (0, 0.9, 0.1)]


@pytest.mark.parametrize("s", list(paper.random_points(2, 40)))
def test_the_closed_form_is_where_iterating_ends(s):
    game, _, gossip, closure = model_of(s)
    for mix in MIXES:
        found, r = equilibrium(game, gossip, mix, closure), paper.iterate(s, mix)
        payoffs = np.array(paper.payoffs(s, r, mix))
        np.testing.assert_allclose(found.r, r, atol=1e-12)
        np.testing.assert_allclose(found.payoff, payoffs, atol=1e-11)
        np.testing.assert_allclose(found.df, mix * (payoffs - payoffs @ mix), atol=1e-11)
        assert found.cooperation == pytest.approx(payoffs @ mix / (s.b - 1), abs=1e-11)
    found = stability(game, gossip, closure)
    assert (found.lambda_allc, found.lambda_alld) == pytest.approx(paper.invasion(s), abs=1e-11)


@pytest.mark.parametrize("s", list(paper.random_points(3, 20)))
def test_the_stable_range_of_bc_is_where_both_rates_are_negative(s):
    game, _, gossip, closure = model_of(s)
    found = stability(game, gossip, closure)
    for bc in np.geomspace(1.01, 200, 25):
        assert (found.bc_min < bc < found.bc_max) == (max(paper.invasion(s._replace(b=bc))) < 0)


def test_known_values_at_the_defaults():
    found = stability(SJ, peers(0.4))
    assert found.r == pytest.approx((0.68737525, 0.30481745, 0.70331516), abs=5e-9)
    assert found.agreement == pytest.approx(0.72025809, abs=5e-9)
    assert (found.lambda_allc, found.lambda_alld) == pytest.approx((-0.36885670, -1.26338993), abs=5e-9)


@pytest.mark.parametrize(
    ("gossip", "leads"),
    [
        ((0.3, 2, 0), (0.231, 0.018, -0.134)),
        ((0.3, 2, -1), (0.417, 0.760, -0.527)),
        ((1.5, 2, 1), (0.754, -3.561, -3.335)),
    ],
)
def test_the_lead_of_alld_under_each_closure(gossip, leads):
    for closure, lead in zip(("agents", "text", "figures"), leads, strict=True):
        payoff = equilibrium(SJ, peers(*gossip), (0.01, 0.01, 0.98), closure).payoff
        assert payoff.alld - payoff.disc == pytest.approx(lead, abs=5e-4)


@pytest.mark.parametrize("norm", [(0.0, 1.0), (1.0, 1.0), (0.0, 0.0), (1.0, 0.0)])
@pytest.mark.parametrize("tau", [0.0, 0.4, np.inf])
def test_no_assessment_error_is_the_limit_of_small_ones(norm, tau):
    for mix in MIXES:
        for ue in (0.0, 0.02):
            exact, near = (equilibrium(Game(*norm, 5.0, ua, ue), peers(tau), mix).r for ua in (0.0, 1e-14))
            np.testing.assert_allclose(exact, near, atol=1e-6)


unit, error = st.floats(0, 1), st.floats(0, 0.5)


@settings(max_examples=300)
@given(
    game=st.builds(Game, unit, unit, st.floats(1e-3, 1e3), error, error),
    gossip=st.builds(peers, st.floats(0), st.floats(0, 50), st.floats(-1, 1), st.sampled_from([np.inf, 51])),
    a=unit,
    b=unit,
    closure=st.sampled_from(["figures", "text", "agents"]),
)
def test_chances_stay_chances(game, gossip, a, b, closure):
    found = equilibrium(game, gossip, (a * b, a * (1 - b), 1 - a), closure)
    assert found.g2 + found.b2 + 2 * found.d2 == pytest.approx(1, abs=1e-12)
    for chance in (*found.r, found.r_after, found.g2, found.b2, found.d2, found.cooperation):
        assert -1e-12 <= chance <= 1 + 1e-12
    assert found.agreement >= 0.5 - 1e-12
    assert sum(found.df) == pytest.approx(0, abs=1e-9)
