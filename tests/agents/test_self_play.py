"""Agents without self-play, and with `exploration` in place of `mutation`."""

import numpy as np
import pytest

from tests.helpers import solve

METHODS = ["auto", "events", "counts"]


@pytest.mark.parametrize("method", METHODS)
def test_only_the_payoffs_change_without_self_play(method):
    """Without errors ALLC cooperates with everyone, so the payoffs are certain."""
    given = {"N": 40, "mix": "90/10/0", "tau": 0, "ue": 0, "generations": 20, "method": method}
    rows = solve("measure", self_play=[True, False], **given)
    assert rows["payoff_allc"] == pytest.approx([5 * 36 / 40 - 1, 5 * 35 / 39 - 1])
    assert rows["payoff_alld"] == pytest.approx([5 * 36 / 40, 5 * 36 / 39])
    for name in ("r_allc", "agreement", "cooperation"):
        assert rows[name][0] == rows[name][1]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("self_play", [True, False])
def test_selection_acts_on_the_payoffs_with_or_without_self_play(method, self_play):
    """ALLD leads ALLC by a constant, so its fixation probability is that of a gambler's ruin."""
    N, omega, runs = 4, 0.3, 2000
    ratio = np.exp(-omega * (1 if self_play else 1 + 5 / (N - 1)))
    given = {"mix": "75/25/0", "tau": 0, "ue": 0, "burn_in": 0, "replicates": runs, "output": "summary"}
    row = solve("simulate", N=N, omega=omega, self_play=self_play, method=method, **given)
    assert row["p_alld"][0] == pytest.approx((1 - ratio) / (1 - ratio**N), abs=4 * 0.5 / np.sqrt(runs))


@pytest.mark.parametrize("method", METHODS)
def test_exploration_is_another_way_to_give_mutation(method):
    N, K, exploration = 20, 3, 0.05
    mutation = K * exploration * (N - 1) / ((K - 1) * (1 - exploration) * N**2)
    given = {"N": N, "tau": 0, "mix": "0/100/0", "omega": 0, "generations": 1, "burn_in": 0, "method": method}
    rows = solve("simulate", exploration=exploration, replicates=4000, **given)
    assert set(rows["winner"]) == {"none"}
    assert (N - rows["n_alld"]).mean() == pytest.approx(N * mutation * 2 / 3, rel=0.25)


def test_exploration_keeps_the_usual_cap_on_generations():
    given = {"N": 1000, "tau": 0, "mix": "0/100/0", "method": "counts"}
    assert solve("simulate", exploration=0.01, **given)["generation"][0] == 200_000
