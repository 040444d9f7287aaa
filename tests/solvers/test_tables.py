import numpy as np
import pytest

from gossipcli.solvers import SOLVERS
from tests.helpers import solve

NEEDS = {"tau": 0.4, "mix": [0.2, 0.3, 0.5], "t": 1, "eta": 1, "N": 12, "generations": 30}


@pytest.mark.parametrize("name", [name for name in SOLVERS if "norm" in SOLVERS[name].takes])
def test_a_grid_gives_the_rows_of_its_points_alone(name):
    takes = (SOLVERS[name].by_theory or SOLVERS[name]).takes
    fixed = {key: value for key, value in NEEDS.items() if key in takes}
    fixed |= {"groups": 2, "mixing": 0.1} if name in ("views", "positions") else {}
    fixed |= {"mutation": 0.01} if name == "stationary" else {}
    grid = solve(name, **fixed, norm=["SJ", "SH"], noise=[0, 1])
    points = [solve(name, **fixed, norm=norm, noise=noise) for norm in ("SJ", "SH") for noise in (0, 1)]
    for column, values in grid.items():
        alone = np.concatenate([point[column] for point in points])
        if values.dtype.kind == "f":
            np.testing.assert_allclose(values, alone, atol=1e-9, err_msg=column)
        else:
            assert values.tolist() == alone.tolist(), column


def test_closures_and_invaders_can_be_swept():
    rows = solve("threshold", noise=2, beta=1, closure=["text", "figures"], against=["both", "ALLD"])
    assert rows["n_windows"].tolist() == [2, 1, 1, 1]
    assert rows["windows"][0].count(" to ") == 2
    assert np.isnan(rows["consult_star"]).all()


def test_mu_and_nu_are_noise_and_bias():
    given, meant = solve("stability", tau=0.4, mu=0.5, nu=1.5), solve("stability", tau=0.4, noise=2, beta=0.5)
    assert {name: given[name].tolist() for name in meant} == {name: meant[name].tolist() for name in meant}


def test_one_source_at_the_critical_q_is_marginal():
    Q = solve("threshold")["consult_star"][0]
    assert solve("stability", consult=[Q - 1e-9, Q + 1e-9])["stable"].tolist() == [False, True]
    assert solve("equivalence", consult=Q)["equivalent_tau"] == pytest.approx(0.11837191, abs=5e-9)
