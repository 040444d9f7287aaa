import numpy as np
import pytest

from gossipcli.model import Game, peers, stability, threshold
from tests import paper

INF = np.inf
SJ, SS, SH, SC = (0.0, 1.0), (1.0, 1.0), (0.0, 0.0), (1.0, 0.0)


def find(norm=SJ, bc=5.0, ua=0.02, ue=0.02, **more):
    return threshold(Game(*norm, bc, ua, ue), **more)


def ends(found):
    return found.windows[: found.n_windows].ravel().tolist()


@pytest.mark.parametrize(
    ("noise", "beta", "figures", "text", "agents"),
    [
        (0, 0, [0.11837191, INF], [0.11837191, INF], [0.11837191, INF]),
        (0.5, 0, [0.12804847, INF], [0.13302516, INF], [0.14420053, 1.96846343]),
        (2, 0, [0.17604686, INF], [0.32072492, 0.51007085], []),
        (
            *(2, 1, [0.08174979, INF]),
            [0.05243948, 0.14125747, 0.39985528, INF],
            [0.06559279, 0.14125747, 0.39985528, 0.76588341],
        ),
        (3.5, -1, [0.10138179, INF], [], []),
    ],
)
def test_known_windows(noise, beta, figures, text, agents):
    for closure, known in {"figures": figures, "text": text, "agents": agents}.items():
        assert ends(find(noise=noise, beta=beta, closure=closure)) == pytest.approx(known, abs=5e-9)


def test_the_other_norms():
    assert find(SS).tau_star == pytest.approx(1.49937888, abs=5e-9)
    assert find(SH).tau_star == pytest.approx(0.21368209, abs=5e-9)
    assert ends(find(SS, against="ALLD")) == ends(find(SC, against="ALLD")) == [0, INF]
    assert (find(SC).tau_star, find(SC).n_windows) == (INF, 0)
    assert np.isnan(find(SC).tau_max)


def test_the_papers_conditions_for_stern_judging():
    bc, ua, ue = np.linspace(1.5, 9, 20), 0.05, 0.11
    least = 1 / ((1 - 2 * ua) * (1 - ue))
    found = find(SJ, bc, ua, ue)
    np.testing.assert_allclose(found.bc_star, least)
    np.testing.assert_allclose(found.tau_star, np.log((2 - bc / (bc - 0.5 / (1 - ua))) * bc / (bc - least)))
    assert find(SJ, least * 0.999, ua, ue).tau_star == INF


@pytest.mark.parametrize("s", list(paper.random_points(4, 40)))
def test_every_edge_that_a_scan_finds_is_found(s):
    edges = np.array(ends(threshold(Game(*s[:5]), s.noise, s.beta, closure=s.closure)))
    for edge in paper.scan(s, np.linspace(0, 4, 150)):
        assert np.abs(edges - edge).min() < 1e-8
    for edge in edges[(edges > 0) & (edges < 10)]:
        assert abs(max(paper.invasion(s._replace(tau=edge)))) < 1e-10


@pytest.mark.parametrize("closure", ["figures", "text", "agents"])
@pytest.mark.parametrize("N", [INF, 20])
def test_the_windows_are_exactly_where_all_disc_is_stable(closure, N):
    rng = np.random.default_rng(5)
    p, q, ua, ue, bias, bc, noise = rng.random((7, 1500))
    game, noise, beta = (
        Game(p**3, q, 1 + 20 * bc**2, ua**3 / 4, ue**3 / 4),
        10 ** (5 * noise - 4),
        2 * bias - 1,
    )
    low, high = threshold(game, noise, beta, N, closure).windows.T
    for tau in np.geomspace(1e-4, 1e6, 300):
        inside = ((low < tau) & (tau < high)).any(axis=0)
        np.testing.assert_array_equal(inside, stability(game, peers(tau, noise, beta, N), closure).stable)


def test_a_window_narrower_than_any_scan():
    s, shut = paper.Point(noise=2, beta=1, closure="agents"), 0.3
    for _ in range(20):  # close in on the p at which the first window shuts
        p = (s.p + shut) / 2
        s, shut = (
            (s._replace(p=p), shut)
            if find((p, 1.0), noise=2, beta=1, closure="agents").n_windows == 2
            else (s, p)
        )
    low, high = ends(find((s.p, 1.0), noise=2, beta=1, closure="agents"))[:2]
    assert 0 < high - low < 1e-6
    assert max(paper.invasion(s._replace(tau=(low + high) / 2))) < 0


def test_weak_noise_has_an_edge_far_out_and_leaves_the_near_one_alone():
    found = find(noise=1e-12, closure="agents")
    assert found.tau_star == pytest.approx(find().tau_star, abs=1e-9)
    assert 1e11 < found.tau_max < 1e13
    for factor, stable in ((0.999, True), (1.001, False)):
        s = paper.Point(tau=float(found.tau_max) * factor, noise=1e-12, closure="agents")
        assert (max(paper.invasion(s)) < 0) == stable


def slope(name, at, **fixed):
    def tau(value):
        given = {"p": 0.0, "q": 1.0, **fixed, name: value}
        return find((given.pop("p"), given.pop("q")), against="ALLD", **given).tau_star

    return (tau(at + 1e-6) - tau(at - 1e-6)) / 2e-6


def test_how_the_threshold_moves_with_benefit_and_errors():
    assert (slope("bc", np.linspace(1.2, 20, 30)) < 0).all()
    assert (slope("ua", np.linspace(0.01, 0.35, 30)) > 0).all()
    assert slope("ua", 0.02) == pytest.approx(0.416767, abs=5e-7)  # the SI prints 0.407600
    least = 1 / (0.96 * 0.98)
    for q in (0.0, 1.0):
        assert slope("ue", 0.02, q=q) == pytest.approx(least / (0.98 * (5 - least)), rel=1e-6)
    assert slope("ua", 0.02, q=0.0, bc=2.247) > 0 > slope("ua", 0.02, q=0.0, bc=2.249)


def test_how_the_threshold_moves_with_the_norm():
    assert (slope("p", np.linspace(0.01, 0.99, 20), bc=1.2) < 0).all()
    turn = (1 - 2 * 1.3 * 0.02) / (1.3 * 0.96)
    assert slope("q", 0.5, bc=1.3, p=turn - 0.01) < 0 < slope("q", 0.5, bc=1.3, p=turn + 0.01)


def test_how_the_threshold_moves_with_noise_and_bias():
    noise, beta = np.array([0, 0.5, 2, 3.5]), np.linspace(-0.9, 1, 39)
    assert (np.diff(find(noise=noise).tau_star) > 0).all()
    assert (np.diff(find(SH, noise=noise, against="ALLD").tau_star) < 0).all()
    assert (np.diff(find(noise=0.5, beta=beta).tau_star) < 0).all()
    assert 0 < find(noise=3.5, beta=beta).tau_star.argmax() < 38
