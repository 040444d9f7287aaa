"""The compiled elimination, against exact arithmetic and against chains with a known distribution."""

from decimal import Decimal, localcontext
from fractions import Fraction
from math import comb

import numpy as np
import pytest
from scipy.special import gammaln, logsumexp

from gossipcli.dynamics.elimination import stationary_distribution
from gossipcli.dynamics.fermi_rule import by_mean_payoffs
from gossipcli.dynamics.lattice import dissection_of, lattice_of
from gossipcli.dynamics.stationary import transition_rates

SMALLEST = 1e-290  # below it, a float begins to lose digits


def by_gauss(rates, N, types, number):
    """Textbook elimination of the balance equations, subtractions and all, in this kind of number."""
    size = len(rates)
    balance = [{} for _ in range(size)]  # by equation and unknown
    for (state, move), to in np.ndenumerate(lattice_of(N, types).neighbours):
        if to != state:
            balance[to][state] = number(rates[state, move])
            balance[state][state] = balance[state].get(state, 0) - number(rates[state, move])
    for k in range(size - 1):
        pivot = balance[k].pop(k)
        balance[k] = {j: -value / pivot for j, value in balance[k].items()}
        for later in (row for row in balance[k + 1 :] if k in row):
            factor = later.pop(k)
            for j, value in balance[k].items():
                later[j] = later.get(j, 0) + factor * value
    weights = {size - 1: number(1)}
    for k in range(size - 2, -1, -1):
        weights[k] = sum(value * weights[j] for j, value in balance[k].items())
    total = sum(weights.values())
    return np.array([float(weights[k] / total) for k in range(size)])


def coordination(N, types, omega, mutation):
    """Each type does best among its own, so every vertex is a well. The game has no potential."""
    game = np.array([[3.0, 0.3, -0.5], [-0.2, 2.8, 0.4], [0.5, -0.4, 3.1]])[:types, :types]
    return transition_rates(by_mean_payoffs(lambda f: f @ game.T, N, omega), N, types, mutation)


@pytest.mark.parametrize(("N", "types"), [(2, 2), (2, 3), (3, 3), (6, 3), (30, 2)])
def test_random_rates_against_rational_arithmetic(N, types):
    shape = lattice_of(N, types).neighbours.shape
    rates = 2.0 ** np.random.default_rng(N).integers(-40, 20, shape)
    exact = by_gauss(rates, N, types, Fraction)
    assert stationary_distribution(rates, N, types) == pytest.approx(exact, rel=1e-13, abs=0)


@pytest.mark.parametrize(("N", "types"), [(13, 3), (80, 2)])
@pytest.mark.parametrize(("omega", "mutation"), [(1, 1e-2), (10, 1e-6), (100, 1e-12), (100, 1e-150)])
def test_deep_wells_against_high_precision(N, types, omega, mutation):
    rates = coordination(N, types, omega, mutation)
    with localcontext(prec=int(100 - 0.7 * N * np.log10(mutation))):
        exact = by_gauss(rates, N, types, Decimal)
    assert stationary_distribution(rates, N, types) == pytest.approx(exact, rel=1e-12, abs=SMALLEST)


def test_wells_between_which_every_rate_underflows_a_float():
    """Metropolis rates have a known distribution. These two wells lie inside the simplex, 10⁻¹¹⁰⁰ deep."""
    N = 120
    counts, _, neighbours, _ = lattice_of(N, 3)
    from_first, from_second = (np.abs(counts.T - well).max(axis=1) for well in ([100, 9, 11], [7, 13, 100]))
    energy = np.minimum(56 * from_first, 56 * from_second + 1.0)
    rates = np.exp(np.minimum(energy[:, None] - energy[neighbours], 0))
    found = stationary_distribution(rates, N, 3)
    assert found == pytest.approx(np.exp(-energy - logsumexp(-energy)), rel=1e-11, abs=SMALLEST)
    assert np.sort(found)[-2:] == pytest.approx([1 / (1 + np.e), np.e / (1 + np.e)])


def test_three_symmetric_wells_share_the_time_equally():
    """This chain is not reversible, and leaves a well at a rate below 10⁻⁴⁰⁰."""
    N, game = 100, np.array([[3.0, 0.5, -0.5], [-0.5, 3.0, 0.5], [0.5, -0.5, 3.0]])
    rates = transition_rates(by_mean_payoffs(lambda f: f @ game.T, N, 100), N, 3, 1e-14)
    shares = lattice_of(N, 3).counts @ stationary_distribution(rates, N, 3) / N
    assert shares == pytest.approx([1 / 3] * 3, rel=1e-10)


@pytest.mark.parametrize(("N", "types"), [(5, 3), (61, 3), (3000, 2)])
def test_neutral_drift_has_the_dirichlet_multinomial_distribution(N, types):
    counts, mutation = lattice_of(N, types).counts, 1e-5
    rates = transition_rates(by_mean_payoffs(np.zeros_like, N, 0), N, types, mutation)
    logs = (gammaln(counts + 2 * N**2 * mutation / types) - gammaln(counts + 1)).sum(axis=0)
    assert stationary_distribution(rates, N, types) == pytest.approx(np.exp(logs - logsumexp(logs)), rel=1e-9)


@pytest.mark.parametrize("types", [2, 3])
def test_every_state_is_eliminated_once_but_the_last(types):
    for N in range(2, 40):
        states, starts, own, _, _ = dissection_of(N, types)
        eliminated = np.concatenate(
            [states[start : start + n] for start, n in zip(starts, own, strict=False)]
        )
        assert sorted([*eliminated, states[-1]]) == list(range(comb(N + types - 1, types - 1)))
