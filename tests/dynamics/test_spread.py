import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import expit
from scipy.stats import norm

from gossipcli import InputError
from gossipcli.dynamics import members, payoff_variation
from tests.agents import exact
from tests.helpers import by_strategy, solve

# DISC's chance from 20/30/50, in 600 to 4000 runs of another implementation's agents.
AGENTS = [
    ({"N": 100, "tau": 0.2}, 0.157),
    ({"N": 100, "tau": 0.3}, 0.616),
    ({"N": 20, "tau": 0.2}, 0.482),
    ({"N": 50, "tau": 0.3, "omega": 10}, 0.687),
    ({"norm": "SS", "N": 50, "tau": 0.4, "omega": 10}, 0.979),
    ({"norm": "SS", "N": 50, "tau": 0.4}, 0.593),
    ({"norm": "SS", "N": 100, "tau": 0.4}, 0.333),
    ({"norm": "SH", "N": 50, "tau": 2}, 0.756),
    ({"N": 50, "tau": 0.6, "noise": 0.5, "beta": 0.5}, 0.655),
]


@pytest.mark.parametrize(("given", "known"), AGENTS, ids=str)
def test_the_chain_is_near_agents(given, known):
    assert solve("fixation", mix="20/30/50", payoffs="spread", **given)["p_disc"][0] == pytest.approx(
        known, abs=0.03
    )


@pytest.mark.parametrize(
    "gossip", [{"tau": 0}, {"tau": "inf", "noise": 1}, {"consult": 0.5}, {"consult": 1, "ua": 0}]
)
def test_without_selection_the_start_decides(gossip):
    rows = solve("fixation", mix="20/30/50", N=40, omega=0, payoffs="spread", **gossip)
    np.testing.assert_allclose(by_strategy(rows, "p"), [[0.2, 0.3, 0.5]], atol=1e-9)
    np.testing.assert_allclose(by_strategy(rows, "stationary"), 1 / 3, atol=1e-9)


def test_a_period_is_the_moran_chain():
    np.testing.assert_allclose(
        members.after_peers(16, 0.5, 1, 0.4), exact.period("moran", 16, 0.5, 0.3, 0.7), atol=2e-3
    )


@pytest.mark.parametrize(("mean", "variance"), [(0, 1), (-0.3, 0.01), (-4, 9), (-40, 4), (-40, 200)])
def test_the_logistic_normal_integral(mean, variance):
    known = quad(lambda z: expit(mean + variance**0.5 * z) * norm.pdf(z), -12, 12, epsabs=0)[0]
    assert payoff_variation._logistic_normal(np.array(mean), np.array(variance)) == pytest.approx(
        known, rel=2e-3
    )


def test_the_mean_stays_the_default_and_a_large_n_is_refused():
    assert "payoffs" not in solve("fixation", mix="20/30/50", N=10, tau=1)
    with pytest.raises(InputError, match="limit of 1000 for payoffs: spread"):
        solve("fixation", mix="20/30/50", N=1001, tau=1, payoffs="spread")


@pytest.mark.parametrize("generosity", ["generous_action", "generous_assessment"])
@pytest.mark.parametrize(
    "gossip",
    [
        {"tau": 0.3},
        {"tau": 0.3, "noise": 1, "beta": 0.5},
        {"tau": "inf", "noise": 1},
        {"consult": 0.7},
        {"consult": 0.7, "sources": 3},
    ],
    ids=str,
)
def test_a_trace_of_generosity_gives_what_the_closed_forms_do(gossip, generosity):
    given = {"N": 10, "payoffs": "spread", "self_play": False, generosity: [0, 1e-9]}
    without, with_a_trace = by_strategy(solve("stationary", mutation=1e-4, **given, **gossip), "share")
    np.testing.assert_allclose(with_a_trace, without, atol=1e-7)
