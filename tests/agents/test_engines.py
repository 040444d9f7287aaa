import numpy as np
import pytest
from scipy.stats import chi2_contingency

from gossipcli.agents.run import Run
from gossipcli.agents.simulation import Simulation
from gossipcli.agents.state import AVERAGE_UP_TO
from gossipcli.spec.model import Model
from tests.agents import checks, exact
from tests.helpers import solve


@pytest.mark.parametrize("gossip", checks.GOSSIP, ids=checks.name)
def test_auto_agrees_with_events(gossip):
    assert checks.engines_apart(N=20, generations=600 if gossip.get("tau") == "inf" else 6000, **gossip) < 4


@pytest.mark.parametrize("N", [2 + 31, AVERAGE_UP_TO, AVERAGE_UP_TO + 3])
def test_both_ways_of_assessing_agree_with_events(N):
    assert checks.engines_apart(N=N, generations=200, burn_in=20, consult=0.3, p=0.2, q=0.9) < 4


def period_fit(process, plain, tau, mu, nu, N=16):
    beta = (nu - mu) / (mu + nu) if mu + nu else 0.0
    model = Model().but(
        N=N, norm_p=0.0, norm_q=1.0, ua=0.2, process=process, tau=tau, noise=mu + nu, beta=beta
    )
    setting = Simulation(model, "events" if plain else "auto")
    run = Run(setting, np.array([3, 5, N - 8]), [1], 0, np.zeros(1, np.uint8))
    population, matrix = run.world.agents, exact.period(process, N, tau, mu, nu)
    seen, expected = np.zeros((2, 2, N + 1))
    for _ in range(1500):
        run.measure(1)
        before, after = population.before[:N], population.after[:N]
        high = (2 * before > N).astype(int)
        np.add.at(seen, (high, after), 1)
        np.add.at(expected, high, matrix[before])
    return exact.fit(seen.ravel(), expected.ravel())


@pytest.mark.parametrize(("mu", "nu"), [(0.0, 0.0), (0.2, 0.7), (0.0, 3.0)])
@pytest.mark.parametrize("plain", [False, True], ids=["auto", "events"])
@pytest.mark.parametrize(("process", "tau"), [("moran", 0.25), ("moran", 0.875), ("wright_fisher", 0.375)])
def test_a_period_has_the_distribution_of_the_exact_chain(process, tau, plain, mu, nu):
    assert period_fit(process, plain, tau, mu, nu) > 1e-4


def test_wright_fisher_without_a_table(monkeypatch):
    monkeypatch.setattr("gossipcli.agents.gossip_period.ancestry.LARGEST_TABLE", 0)
    assert period_fit("wright_fisher", False, 0.5, 0.3, 0.6, N=18) > 1e-4
    assert period_fit("wright_fisher", False, 50.0, 0.001, 0.004, N=18) > 1e-4


def test_each_row_says_which_method_it_used():
    given = {"N": 20, "mix": checks.MIX, "generations": 1, "burn_in": 0, "tau": [0, 0.65, 0.7, "inf"]}
    moran, wright_fisher = solve("measure", process=["moran", "wright_fisher"], **given)[
        "method_used"
    ].reshape(2, 4)
    assert moran.tolist() == ["events", "events", "shortcut", "shortcut"]
    assert wright_fisher.tolist() == ["events", "shortcut", "shortcut", "shortcut"]
    assert set(solve("measure", method="events", **given)["method_used"]) == {"events"}


def test_the_same_strategies_win_under_both_methods():
    given = {"N": 16, "tau": 0.875, "mix": [0.25, 0.5, 0.25], "burn_in": 10, "replicates": 400}
    rows = solve("simulate", method=["auto", "events"], output="summary", **given)
    assert chi2_contingency([rows["won_alld"], rows["won_disc"]]).pvalue > 1e-3
