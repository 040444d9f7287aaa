from itertools import permutations

import numpy as np
import pytest

from gossipcli.model.arrays import ByStrategy
from gossipcli.numerics.apportionment import head_counts
from tests import paper
from tests.helpers import by_strategy, solve

NAMES = ("allc", "alld", "disc")


def dense_chain(s, N, omega, mutation=0.0):
    states = [(a, b, N - a - b) for a in range(N + 1) for b in range(N + 1 - a)]
    matrix = np.zeros((len(states), len(states)))
    for row, n in enumerate(states):
        f = np.array(n) / N
        payoff = paper.payoffs(s, paper.iterate(s, f), f)
        for gain, loss in permutations(range(3), 2):
            if n[loss]:
                after = tuple(k + (i == gain) - (i == loss) for i, k in enumerate(n))
                copies = f[gain] / (1 + np.exp(-omega * (payoff[gain] - payoff[loss])))
                matrix[row, states.index(after)] = f[loss] * (copies + mutation)
    return states, matrix + np.diag(1 - matrix.sum(axis=1))


@pytest.mark.parametrize("s", [paper.Point(), paper.Point(p=1, noise=1, beta=0.5, closure="agents")])
def test_the_chain_matches_a_dense_solve(s):
    N, omega = 9, 1.7
    states, matrix = dense_chain(s, N, omega)
    given = {"p": s.p, "q": s.q, "tau": s.tau, "noise": s.noise, "beta": s.beta, "closure": s.closure}
    rows = solve("fixation", **given, N=N, omega=omega, mix=[[f"{k}/{N}" for k in n] for n in states])
    vertices = [states.index(tuple(n)) for n in N * np.eye(3, dtype=int)]
    matrix[vertices] = 0
    visits = np.linalg.inv(np.eye(len(states)) - matrix)
    wins = visits[:, vertices]
    np.testing.assert_allclose(by_strategy(rows, "p"), wins, atol=1e-11)
    np.testing.assert_allclose(rows["mean_generations"], visits.sum(axis=1) - 1, atol=1e-9)
    for a, b in permutations(range(3), 2):
        start = states.index(tuple((i == a) + (N - 1) * (i == b) for i in range(3)))
        assert rows[f"rho_{NAMES[a]}_in_{NAMES[b]}"][0] == pytest.approx(wins[start, a], rel=1e-9)

    reversible_measure = dense_chain(s, N, omega, mutation=1e-8)[1].T - np.eye(len(states))
    reversible_measure[0] = 1
    stationary = np.linalg.solve(reversible_measure, np.eye(len(states))[0])
    np.testing.assert_allclose(by_strategy(rows, "stationary")[0], stationary[vertices], atol=1e-4)


def test_known_chances():
    rows = solve("fixation", tau=[0.2, 0.3, 0.4], mix=[0.2, 0.3, 0.5])
    assert rows["p_disc"] == pytest.approx([0.092459, 0.568956, 0.885560], abs=5e-7)


def test_without_selection_each_strategy_wins_with_its_share():
    rows = solve("fixation", tau=0.4, omega=0, N=30, mix={"grid": 10})
    np.testing.assert_allclose(by_strategy(rows, "p"), by_strategy(rows, "f"), atol=1e-12)
    assert rows["rho_disc_in_alld"][0] == pytest.approx(1 / 30)


def test_strong_selection_gives_no_overflow_and_no_false_zero():
    rows = solve("fixation", tau=0.4, N=1000, omega=10, mix=[0, 0.5, 0.5])
    # Without discriminators ALLD leads ALLC by 1 − ue at every mix, so the sum is geometric.
    known = (np.log(np.expm1(9.8)) - 9800) / np.log(10)
    assert rows["log10_rho_allc_in_alld"][0] == pytest.approx(known, rel=1e-12)
    assert np.isnan(rows["rho_allc_in_alld"][0])
    assert by_strategy(rows, "stationary").sum() == pytest.approx(1)


@pytest.mark.parametrize(
    ("mix", "N", "counts"),
    [
        ((1 / 3, 1 / 3, 1 / 3), 100, [34, 33, 33]),
        ((0.29, 0.14, 0.57), 100, [29, 14, 57]),
        ((0.2, 0.3, 0.5), 7, [1, 2, 4]),
    ],
)
def test_shares_are_rounded_by_largest_remainders(mix, N, counts):
    assert head_counts(ByStrategy(*mix), N).tolist() == counts
