import numpy as np
import pytest
from scipy.stats import binom

from gossipcli.model import consult_to_tau, one_source, peers, tau_to_consult
from gossipcli.model.arrays import Share
from tests import paper


def moments(gossip, r):
    mean = gossip.mean(Share(r, 1 - r)).good
    return mean, mean - gossip.disagreement(Share(r, 1 - r), r * (1 - r))


@pytest.mark.parametrize(("noise", "beta"), [(0, 0), (0.5, 0), (2, 1), (3.5, -0.4), (9, 0.2)])
@pytest.mark.parametrize("rounds", [0, 1, 7, 60])
def test_finite_moments_are_those_of_the_transition_matrix(noise, beta, rounds):
    N = 12
    r = np.arange(N + 1) / N
    to_bad, to_good = noise * (1 - beta) / 2 / N, noise * (1 + beta) / 2 / N
    once = binom.pmf(np.arange(N + 1), N, (r * (1 - to_bad) + (1 - r) * to_good)[:, None])
    period = np.linalg.matrix_power(once, rounds)
    found = moments(peers(rounds / N, noise, beta, N), r)
    np.testing.assert_allclose(found, [period @ r, period @ r**2], atol=1e-13)


@pytest.mark.parametrize("s", list(paper.random_points(1, 12)))
def test_large_populations_have_the_printed_moments(s):
    assert moments(peers(s.tau, s.noise, s.beta), 0.3) == pytest.approx(paper.moments(s, 0.3), abs=1e-14)
    assert moments(peers(s.tau, s.noise, s.beta, 1e9), 0.3) == pytest.approx(paper.moments(s, 0.3), abs=1e-8)


def test_no_gossip_is_private_and_endless_gossip_is_public():
    assert moments(peers(0.0, 2.0, 0.5), 0.3) == pytest.approx((0.3, 0.09))
    assert moments(peers(np.inf), 0.3) == pytest.approx((0.3, 0.3))


def test_vanishing_noise_gives_the_noiseless_result():
    assert moments(peers(0.7, 1e-12, 0.6), 0.3) == pytest.approx(moments(peers(0.7), 0.3), abs=1e-11)


def test_the_papers_two_values_of_q():
    assert tau_to_consult(0.01) == pytest.approx(0.0998, abs=5e-5)
    assert tau_to_consult(1.0) == pytest.approx(0.795, abs=5e-4)


@pytest.mark.parametrize("N", [np.inf, 10])
def test_one_source_is_as_good_as_its_equivalent_duration(N):
    Q = np.linspace(0, 1, 11)
    np.testing.assert_allclose(moments(one_source(Q), 0.3)[1], 0.09 * (1 - Q**2) + 0.3 * Q**2)
    np.testing.assert_allclose(
        moments(peers(consult_to_tau(Q, N), N=N), 0.3)[1], moments(one_source(Q), 0.3)[1]
    )
    np.testing.assert_allclose(tau_to_consult(consult_to_tau(Q, N), N), Q)
