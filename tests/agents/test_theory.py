import numpy as np
import pytest

from tests.agents import checks
from tests.helpers import by_strategy, solve


@pytest.mark.parametrize(
    "gossip",
    [
        {"tau": 0.4},
        {"tau": 0.05, "norm": "SS"},
        {"tau": 0.3, "noise": 2, "beta": 0.6},
        {"tau": 0.3, "noise": 2, "beta": -0.6, "process": "wright_fisher"},
        {"tau": "inf", "noise": 0.5},
        {"consult": 0.7, "norm": "SH"},
    ],
    ids=checks.name,
)
def test_agents_follow_their_closure(gossip):
    assert checks.beyond_theory(150, 1500, **gossip) < 2


@pytest.mark.parametrize(("tau", "noise", "beta", "lead"), checks.LEADS)
def test_alld_leads_under_noise(tau, noise, beta, lead):
    found, error = checks.lead_of_alld(tau, noise, beta, 4000)
    assert found > 3 * error
    assert found == pytest.approx(lead, abs=3 * np.hypot(error, 0.03))


def test_selection_has_the_strength_of_the_fermi_rule():
    """Without discriminators or errors ALLD leads by exactly c, which makes a textbook gambler's ruin."""
    N, omega = 10, 0.3
    given = {"N": N, "omega": omega, "tau": 0, "ue": 0, "mix": [0.7, 0.3, 0]}
    rows = solve("simulate", **given, burn_in=0, replicates=1500)
    chance = np.expm1(-omega * 3) / np.expm1(-omega * N)
    assert (rows["winner"] == "ALLD").mean() == pytest.approx(
        chance, abs=4 * np.sqrt(chance * (1 - chance) / 1500)
    )
    mean = solve("fixation", **given)["mean_generations"][0]
    assert rows["generation"].mean() == pytest.approx(mean, abs=4 * rows["generation"].std() / np.sqrt(1500))


def test_mutation_draws_a_random_strategy_for_each_individual():
    given = {"N": 200, "tau": 0, "mix": [0, 0, 1], "mutation": 0.3, "generations": 1, "burn_in": 0}
    rows = solve("simulate", **given, replicates=200)
    assert set(rows["winner"]) == {"none"}
    np.testing.assert_allclose(by_strategy(rows, "n").mean(axis=0), [20, 20, 160], atol=4 * np.sqrt(32 / 200))


def test_a_world_without_errors_stays_exact():
    rows = solve(
        "measure",
        N=37,
        tau=0.5,
        ua=0,
        ue=0,
        norm="SC",
        mix=[1, 0, 0],
        method=["auto", "events"],
        generations=50,
    )
    assert rows["payoff_allc"].tolist() == [4, 4]
    assert np.isnan(rows["r_disc"]).all()
