"""Payoffs without the game with oneself, in the solvers that use a theory."""

import pytest

from gossipcli.config.load import load
from tests.helpers import by_strategy, solve

BOTH = {"self_play": [True, False], "tau": 0.4}


def test_two_unconditional_types_by_hand():
    """Among 3 ALLC and 2 ALLD, an ALLC meets 2 cooperators in its 4 games, and an ALLD meets 3."""
    rows = solve("equilibrium", types="ALLC,ALLD", N=5, mix="60/40", ue=0, **BOTH)
    assert rows["payoff_allc"] == pytest.approx([5 * 3 / 5 - 1, 5 * 2 / 4 - 1])
    assert rows["payoff_alld"] == pytest.approx([5 * 3 / 5, 5 * 3 / 4])
    assert rows["cooperation"] == pytest.approx([0.6, 0.6])


def test_a_lone_discriminator_receives_only_from_itself():
    rows = solve("equilibrium", types="SJ,ALLD", N=5, mix="20/80", bc=[2, 50], **BOTH)
    for self_play in (True, False):
        low, high = rows["payoff_sj"][rows["self_play"] == self_play]
        assert high > low + 1 if self_play else high == pytest.approx(low, abs=1e-12)


def test_invasion_fitness_is_the_difference_of_those_payoffs():
    given = {"types": "SJ,ALLD", "N": 10} | BOTH
    rare, mixed = solve("stability", **given), solve("equilibrium", **given, mix="90/10")
    assert rare["lambda_alld"] == pytest.approx(mixed["payoff_alld"] - mixed["payoff_sj"])
    assert abs(rare["lambda_alld"][0] - rare["lambda_alld"][1]) > 0.01


def test_the_threshold_is_where_that_fitness_vanishes():
    given = {"types": "SJ,ALLD", "N": 20, "self_play": False}
    (tau,) = solve("threshold", **given)["tau_star"]
    before, after = solve("stability", **given, tau=[tau * 0.9999, tau * 1.0001])["lambda_alld"]
    assert before > 0 > after


@pytest.mark.parametrize("payoffs", ["mean", "spread"])
def test_the_closed_forms_and_a_general_theory_leave_out_the_same_game(payoffs):
    """With a trace of empathy, the paper's model goes to another theory. Their spreads differ a little."""
    given = {"N": 12, "omega": 0.2, "payoffs": payoffs} | BOTH
    closed, general = solve("fixation", **given), solve("fixation", **given, empathy=1e-12)
    shares = by_strategy(closed, "stationary")
    assert by_strategy(general, "stationary") == pytest.approx(
        shares, abs=1e-8 if payoffs == "mean" else 3e-3
    )
    assert abs(shares[0] - shares[1]).max() > 0.05


def test_without_types_it_is_said_to_have_no_effect():
    (sweep,) = load({"solver": "stability", "params": {"tau": 1, "N": 50, "self_play": False}}).sweeps
    assert "large population" in sweep.idle["self_play"]
