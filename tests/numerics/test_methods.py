import numpy as np
import pytest
from scipy.linalg import expm

from gossipcli.numerics import exponential, markov, tiers
from gossipcli.numerics.fixed_point import NotSettled, fixed_point
from gossipcli.numerics.polynomials import Polynomials
from gossipcli.numerics.stretches import positive_stretches
from tests.helpers import solve


def test_real_roots_of_several_degrees():
    x = Polynomials(0.0, 1.0)
    roots = ((x - 2) * (np.array([1.0, 0.0, 1.0]) * x * x + np.array([-1, 1, 1]))).real_roots(3, 1e-13)
    np.testing.assert_allclose(roots.T, [[-1, 1, 2], [2, np.nan, np.nan], [2, np.nan, np.nan]])


@pytest.mark.parametrize("real", [True, False])
@pytest.mark.parametrize("time", [0.01, 30, 3000, np.inf])
def test_a_flow_is_the_matrix_exponential(real, time):
    ties = np.random.default_rng(0).random((9, 9)) ** 8
    ties = ties + ties.T * real
    jump, x = ties / ties.sum(axis=1, keepdims=True), np.arange(9.0) / 9
    flow = exponential.Propagator(lambda v: jump @ v, 9, rate=1, time=time, usual=100, real=real)
    np.testing.assert_allclose(flow(x), expm((jump - np.eye(9)) * min(time, 1e4)) @ x, atol=1e-10)


def test_a_chain_keeps_a_slow_rate_beside_a_fast_one():
    rates = np.array([[0, 1, 1e-14], [1, 0, 1e-14], [0, 0, 0]])
    assert markov.transition(rates, 1e14)[0, 2] == pytest.approx(1 - np.exp(-1), rel=1e-12)
    assert markov.transition(rates, np.inf)[0, 2] == pytest.approx(1, rel=1e-12)
    np.testing.assert_allclose(
        markov.transition(rates, 3), expm(3 * (rates - np.diag([1, 1, 0]))), atol=1e-13
    )


def test_half_steps_choose_the_fixed_point_that_gradual_change_reaches():
    found = fixed_point(
        lambda x, _: 3 * x**2 - 2 * x**3, np.array([[0.45], [0.55]]), 1e-12, anderson_from=1e-4
    )
    np.testing.assert_allclose(found, [[0], [1]], atol=1e-10)


def test_a_step_without_a_fixed_point_says_so():
    with pytest.raises(NotSettled):
        fixed_point(lambda x, _: (x < 0.5) * 1.0, np.array([[0.3]]), 1e-12, anderson_from=1e-4)


def test_stretches_that_hide_between_grid_points_are_found():
    def f(x, rows):
        return np.where(rows == 0, 1e-4 - (x - 0.43) ** 2, np.abs(x - 0.77) - 1e-3)

    grid = np.linspace(0, 1, 11)
    narrow, split = positive_stretches(f, grid, f(grid[:, None], np.arange(2)))
    np.testing.assert_allclose(narrow, [(0.42, 0.44)])
    np.testing.assert_allclose(split, [(0, 0.769), (0.771, 1)])


def test_compiled_or_not_the_basins_are_the_same(monkeypatch):
    from gossipcli.dynamics.follow import follow_each

    found = []
    for patience in (np.inf, -1):
        monkeypatch.setattr(tiers, "_PATIENCE", patience)
        monkeypatch.setattr(follow_each, "compiled", None)
        found.append(solve("rest_points", norm=["SJ", "SS"], tau=0.4)["basin"].tolist())
        assert (follow_each.compiled is None) == (patience > 0)
    assert found[0] == found[1]
