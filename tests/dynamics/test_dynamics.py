import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import fsolve

from gossipcli.dynamics import follow
from gossipcli.dynamics.basins import Portrait, even_starts
from gossipcli.dynamics.field import field_differences, fields
from gossipcli.dynamics.rest_points import rest_points_of_each
from gossipcli.dynamics.trajectories import log_rates, shares
from gossipcli.model.arrays import ByStrategy
from tests import paper
from tests.helpers import FIG2_STARTS, by_strategy, model_of, solve


def gradient(s, x):
    payoff = np.array(paper.payoffs(s, paper.iterate(s, x), x))
    return x * (payoff - payoff @ x)


def ends_by_scipy(s):
    model = model_of(s)
    path = solve_ivp(
        lambda _, y: log_rates(model, y.reshape(3, -1)).ravel(),
        (0, 3000),
        np.log(even_starts(1597, 987)).ravel(),
        t_eval=[3000],
        rtol=1e-7,
    )
    return shares(path.y.reshape(3, -1)).T


def test_relaxation_follows_the_printed_odes_to_the_equilibrium():
    s, mix, times = paper.Point(noise=2, beta=0.5, closure="text"), [0.2, 0.3, 0.5], [0, 0.5, 3, 200]
    rows = solve("relaxation", tau=s.tau, noise=2, beta=0.5, closure="text", mix=mix, r0=0.337, t=times)
    known = solve_ivp(
        lambda _, r: paper.earned(s, r, mix) - r, (0, 200), [0.337] * 3, t_eval=times, rtol=1e-11, atol=1e-12
    )
    np.testing.assert_allclose(by_strategy(rows, "r"), known.y.T, atol=1e-9)
    np.testing.assert_allclose(by_strategy(rows, "r")[-1], paper.iterate(s, mix), atol=1e-10)


def test_the_replicator_follows_the_printed_odes():
    start, times = [0.4, 0.2, 0.4], [0, 1, 4]
    known = solve_ivp(
        lambda _, x: gradient(paper.Point(), x), (0, 4), start, t_eval=times, rtol=1e-9, atol=1e-10
    )
    rows = solve("replicator", tau=0.4, mix=start, eta=times)
    np.testing.assert_allclose(by_strategy(rows, "x"), known.y.T, atol=1e-7)


def test_the_replicator_keeps_its_digits_beside_a_vertex():
    x = by_strategy(solve("replicator", tau=0.4, mix=[0.2, 0.3, 0.5], eta=[200, 400, 1e9]), "x")
    np.testing.assert_allclose(np.log(x[1, :2] / x[0, :2]) / 200, paper.invasion(paper.Point()), rtol=1e-8)
    assert x[2].tolist() == [0, 0, 1]


def test_an_absent_strategy_stays_absent():
    x = by_strategy(solve("replicator", tau=0, mix=[0.5, 0, 0.5], eta=[1, 1e3]), "x")
    assert (x[:, 1] == 0).all()
    np.testing.assert_allclose(x.sum(axis=1), 1)


def test_the_six_starts_of_figure_2():
    winners = ["ALLD"] * 9 + ["DISC"] * 3
    assert solve("destination", tau=[0, 0.4], mix=FIG2_STARTS)["winner"].tolist() == winners
    x = by_strategy(solve("replicator", tau=[0, 0.4], mix=FIG2_STARTS, eta=1e4), "x")
    np.testing.assert_allclose(x, np.eye(3)[[1] * 9 + [2] * 3], atol=1e-9)


def test_known_rest_points():
    rows = solve("rest_points", norm=["SJ", "SS"], tau=0.4)
    edge = rows["location"] == "edge"
    assert rows["x_disc"][edge] == pytest.approx([0.48598068, 0.33441590, 0.28729097], abs=5e-9)
    assert rows["kind"][edge].tolist() == ["saddle", "stable", "saddle"]
    assert (rows["x_alld"][edge] > 0).tolist() == [True, False, True]
    assert rows["kind"][:3].tolist() == ["unstable", "stable", "stable"]
    assert [rows[f"eigenvalue_{i}"][2] for i in (1, 2)] == pytest.approx([-0.36885670, -1.26338993], abs=5e-9)


def test_scoring_has_a_line_of_rest_points():
    rows = solve("rest_points", norm="SC", tau=0.4)
    (line,) = np.flatnonzero(rows["location"] == "line")
    assert rows["kind"][line] == "neutral"
    for weight in (0.1, 0.5, 0.9):
        x = weight * by_strategy(rows, "from")[line] + (1 - weight) * by_strategy(rows, "to")[line]
        np.testing.assert_allclose(gradient(paper.Point(p=1, q=0), x), 0, atol=1e-12)


def test_mean_cooperation_counts_each_start_where_it_ends_on_the_line():
    ends = ends_by_scipy(paper.Point(p=1, q=0))
    known = solve("equilibrium", norm="SC", tau=0.4, mix=ends)["cooperation"].mean()
    assert known == pytest.approx(0.602, abs=0.001)  # the line's middle would give half of that
    assert solve("rest_points", norm="SC", tau=0.4)["mean_cooperation"] == pytest.approx(known, abs=0.002)


def test_a_start_stops_once_it_has_reached_the_line(monkeypatch):
    model = model_of(paper.Point(p=1, q=0))
    portrait = Portrait(fields(model, 1)[0], rest_points_of_each(model, 1)[0])
    steps, step = [], follow._step
    monkeypatch.setattr(follow, "_step", lambda *given: steps.append(given) or step(*given))
    end = follow._follow(portrait.field, portrait.attractors, -0.5 - 0.5j, tolerance=1e-5)
    assert follow.frequencies_at(end.real, end.imag)[2] == pytest.approx(1 / (5 * 0.96 * 0.98), abs=1e-5)
    assert len(steps) < 300


def test_rest_points_rest_and_a_blind_search_finds_no_others():
    interior = 0
    for s in paper.random_points(6, 120):
        model = model_of(s)
        found = rest_points_of_each(model, 1)[0]
        interior += sum(point.location == "interior" for point in found)
        for point in found:
            np.testing.assert_allclose(gradient(s, point.x), 0, atol=1e-10)

        def gaps_at(x, model=model):
            payoff = model.relative_payoffs(ByStrategy(*x, 1 - sum(x)))
            return payoff.allc - payoff.disc, payoff.alld - payoff.disc

        for start in even_starts(8, 5).T:
            with np.errstate(all="ignore"):
                x, report, *_ = fsolve(gaps_at, start[:2], full_output=True, maxfev=40)
            x = np.append(x, 1 - x.sum())
            if np.abs(report["fvec"]).max() < 1e-10 and x.min() > 0:
                assert min(point.distance(x[:, None])[0] for point in found) < 1e-6
        f = np.linspace(0, 1, 2001)[1:-1]
        gaps = gaps_at((1 - f, 0 * f))[0], gaps_at((0 * f, 1 - f))[1]
        assert sum(np.diff(gap > 0).sum() for gap in gaps) == sum(p.location == "edge" for p in found)
    assert interior >= 3


@pytest.mark.parametrize(
    "s", [paper.Point(), paper.Point(p=1), paper.Point(tau=0.6, noise=2, beta=1, closure="agents")]
)
def test_basins_agree_with_scipy_and_with_a_finer_lattice(s):
    model = model_of(s)
    points = rest_points_of_each(model, 1)[0]
    portrait = Portrait(fields(model, 1)[0], points)
    starts = np.random.default_rng(7).dirichlet([1, 1, 1], 6).T
    for start, end in zip(starts.T, portrait.destinations(starts)[1].T, strict=True):
        path = solve_ivp(
            lambda _, x: x * model.growth(ByStrategy(*(x / x.sum()))),
            (0, 2e3),
            start,
            "LSODA",
            rtol=1e-6,
            atol=1e-30,
        )
        np.testing.assert_allclose(end, path.y[:, -1], atol=1e-3)
    fine = portrait.destinations(even_starts(28657, 17711))[0]
    np.testing.assert_allclose(
        portrait.basins().sizes, np.bincount(fine, minlength=len(points)) / 28657, atol=0.002
    )


def test_a_basin_that_is_a_thin_strip_along_an_edge_is_counted():
    given = {"ua": 0.002, "ue": 0.3, "tau": 2, "noise": 3, "beta": 1}
    known = (ends_by_scipy(paper.Point(p=0, q=0, b=1.5, **given))[:, 1] > 0.99).mean()
    rows = solve("rest_points", norm="SH", bc=1.5, **given)
    assert known > 0.004
    assert rows["basin"][rows["x_alld"] == 1] == pytest.approx([known], abs=0.001)


def test_a_huge_benefit_does_not_blur_the_cost():
    x = by_strategy(solve("replicator", bc=1e9, tau=0, mix=[0.5, 0.5, 0], eta=[1, 1e9]), "x")
    assert x[:, 1] == pytest.approx([1 / (1 + np.exp(-0.98)), 1], abs=1e-10)


def test_the_field_in_floats_is_the_model():
    for s, x in zip(
        paper.random_points(3, 60), np.random.default_rng(3).dirichlet([1, 1, 1], 60), strict=True
    ):
        payoff = model_of(s).relative_payoffs(ByStrategy(*x))
        known = payoff.allc - payoff.disc, payoff.alld - payoff.disc
        assert field_differences(fields(model_of(s), 1)[0], *x) == pytest.approx(known, abs=1e-13)


SPIRAL = {"norm": "SC", "tau": 0.4, "noise": 0.5}


def test_a_slow_spiral_ends_at_its_focus():
    rows = solve("destination", **SPIRAL, ua=0.001, ue=0.001, mix=[[0.39, 0.59, 0.02], [0.3, 0.2, 0.5]])
    assert rows["winner"].tolist() == ["mixture"] * 2
    np.testing.assert_allclose(by_strategy(rows, "x"), [[0.400, 0.399, 0.201]] * 2, atol=5e-4)


def test_a_very_long_trajectory_along_a_spiral_comes_to_rest():
    point = paper.Point(p=1, q=0, tau=0.4, noise=0.5, ua=0.001, ue=0.001)
    rows = solve("replicator", **SPIRAL, ua=0.001, ue=0.001, mix=[0.3, 0.2, 0.5], eta=1e6)
    (end,) = by_strategy(rows, "x")
    assert end.min() > 0.2
    np.testing.assert_allclose(gradient(point, end), 0, atol=1e-8)


@pytest.mark.parametrize(("error", "known"), [(0.005, 0.975), (0.001, 0.998)])
def test_a_slow_spiral_has_its_whole_basin(error, known):
    rows = solve("rest_points", **SPIRAL, ua=error, ue=error)
    assert rows["cooperative_basin"][0] == pytest.approx(known, abs=0.006)
    assert not rows["basin"][rows["kind"] == "saddle"].any()
    assert rows["basin"].sum() + rows["unsettled"][0] == pytest.approx(1)


def test_a_large_basin_need_not_hold_much_help():
    rows = solve("rest_points", norm=["SH", "SJ"], tau=2)
    shunning, judging = (np.flatnonzero(rows["norm"] == norm)[0] for norm in ("SH", "SJ"))
    assert rows["cooperative_basin"][shunning] > rows["cooperative_basin"][judging]
    assert rows["mean_cooperation"][shunning] < 0.12 < 0.6 < rows["mean_cooperation"][judging]


def test_one_trajectory_is_the_same_alone_or_among_many():
    alone = solve("replicator", tau=0.3, mix=[0.2, 0.3, 0.5], eta=20)
    among = solve("replicator", tau=np.arange(3, 23) / 10, mix=[0.2, 0.3, 0.5], eta=20)
    np.testing.assert_allclose(by_strategy(alone, "x")[0], by_strategy(among, "x")[0], atol=1e-9)
