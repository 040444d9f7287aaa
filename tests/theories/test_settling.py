"""Settings at the limits of a theory give an answer or name the cause, and leak no warning from NumPy."""

import numpy as np
import pytest

from gossipcli.errors import RunError
from tests.helpers import solve

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def test_an_absent_type_that_never_listens_is_not_heard_either():
    given = {"self_reports": False, "mix": [1, 0], "tau": [0.3, 50, np.inf], "N": 40}
    rows = solve("equilibrium", types={"SS": {}, "deaf": {"listen": 0}}, **given)
    silent = solve("equilibrium", types={"SS": {}, "deaf": {"listen": 0, "speak": 0}}, **given)
    assert rows["payoff_deaf"] == pytest.approx(silent["payoff_deaf"], abs=1e-9)


def test_the_window_against_one_who_never_listens_ends_where_its_fitness_changes_sign():
    given = {"types": {"SJ": {}, "deaf": {"listen": 0}}, "self_reports": False, "N": 40}
    end = solve("threshold", **given)["tau_max"][0]
    fitness = solve("stability", tau=[0.99 * end, 1.01 * end, np.inf], **given)["lambda_deaf"]
    assert np.sign(fitness).tolist() == [-1, 1, 1]


def test_copies_of_one_type_among_three_individuals_are_that_type():
    given = {"tau": [0, 0.05], "N": 3, "bc": 3}
    whole = solve("equilibrium", types={"a": {}, "b": {}}, mix="2/3,1/3", **given)
    split = solve("equilibrium", types={name: {} for name in "abcd"}, mix=[0.25, 0.25, 0.25, 0.25], **given)
    assert split["cooperation"] == pytest.approx(whole["cooperation"], abs=1e-9)


def test_a_population_too_small_for_its_types_is_named_as_the_cause():
    with pytest.raises(RunError, match=r"among only N = 2.*fraction of an individual"):
        solve("equilibrium", types={name: {} for name in "abc"}, mix=[1, 0, 0], tau=0.01, N=2)


def test_a_vanishing_error_rate_under_simultaneous_observation_leaks_no_warning():
    rows = solve("stability", norm="L7", witness="shared", ua=0, ue=0.02, bc=3, tau=0)
    assert rows["r_disc"][0] == pytest.approx(0.98, abs=1e-3)


@pytest.mark.slow
def test_a_narrow_distribution_of_reputations_is_solved_with_more_moments():
    given = {"norm": "L8", "witness": "shared", "ua": 0.009, "tau": 0, "mix": [0, 0, 1]}
    agents = solve("measure", N=300, generations=600, burn_in=300, **given)
    assert solve("equilibrium", **given)["r_disc"] == pytest.approx(agents["r_disc"], abs=0.015)
