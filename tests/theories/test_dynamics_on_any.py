"""The dynamics on every theory. The known values come from another implementation's plain iteration."""

import numpy as np
import pytest

from gossipcli.config.layers import Layer, read_given, resolve
from gossipcli.parsing.nodes import from_python
from gossipcli.theories import THEORIES
from tests.helpers import ROOT, by_strategy, solve

KNOWN = [
    ({"norm": "L2", "tau": 0.4}, 0.15673709, [0.13920, 0.01372, 0.84708]),
    ({"norm": "L7", "tau": 0.4}, 0.05346754, [0.30199, 0.00086, 0.69716]),
    ({"norm": "L8", "tau": 0.4}, 0.07161393, [0.03864, 0.01008, 0.95127]),
    ({"groups": "70/30", "mixing": 0.01, "tau": 0.4}, 0.53897914, [0.03546, 0.31294, 0.65161]),
    ({"network": "karate", "tau": 0.4}, 0.39685907, [0.05027, 0.04637, 0.90336]),
    ({"sources": 3, "quorum": 0.5, "consult": 0.8}, 0.23734588, [0.16771, 0.00028, 0.83201]),
]


@pytest.mark.parametrize(("given", "at_rest", "later"), KNOWN, ids=lambda each: str(each)[:30])
def test_rest_points_and_trajectories(given, at_rest, later):
    rows = solve("rest_points", **given)
    on_edge = (rows["location"] == "edge") & (rows["x_allc"] == 0)
    assert rows["x_disc"][on_edge] == pytest.approx([at_rest], abs=1e-6)
    assert rows["basin"].sum() + rows["unsettled"][0] == pytest.approx(1)
    path = solve("replicator", mix="20/30/50", eta=3, **given)
    assert by_strategy(path, "x")[0] == pytest.approx(later, abs=1e-4)


@pytest.fixture
def by_the_general_path(monkeypatch):
    """L3 and L6 lose their p and q, and so go to the theory of third-order norms."""
    monkeypatch.setattr("gossipcli.spec.game.SECOND_ORDER", {})


@pytest.mark.parametrize(("third", "second", "tau"), [("L3", "SS", 0.4), ("L3", "SS", 2), ("L6", "SJ", 0.4)])
def test_the_general_path_gives_the_papers_portraits(third, second, tau, request):
    fast = solve("rest_points", norm=second, tau=tau)
    request.getfixturevalue("by_the_general_path")
    general = solve("rest_points", norm=third, tau=tau)
    assert np.isnan(general["norm_p"]).all()
    ours, theirs = (np.lexsort(by_strategy(rows, "x").round(5).T) for rows in (general, fast))
    assert general["kind"][ours].tolist() == fast["kind"][theirs].tolist()
    for column, within in {"x_alld": 1e-6, "x_disc": 1e-6, "eigenvalue_1": 1e-5, "basin": 0.002}.items():
        assert general[column][ours] == pytest.approx(fast[column][theirs], abs=within)


@pytest.mark.parametrize("payoffs", ["mean", "spread"])
def test_the_general_path_gives_the_papers_chain(payoffs, request):
    given = {"tau": 0.3, "N": 50, "mix": "20/30/50", "payoffs": payoffs}
    fast = solve("fixation", norm="SJ", **given)
    request.getfixturevalue("by_the_general_path")
    general = solve("fixation", norm="L6", **given)
    within = 1e-4 if payoffs == "mean" else 0.01  # the spread is a beta distribution in the one
    assert by_strategy(general, "p") == pytest.approx(by_strategy(fast, "p"), abs=within)


@pytest.mark.slow
@pytest.mark.parametrize("given", [given for given, _, _ in KNOWN[2:4]], ids=str)
def test_a_destination_is_where_the_trajectory_ends(given):
    starts = ["20/30/50", "5/90/5", "80/10/10", "0/70/30"]
    ends = by_strategy(solve("destination", mix=starts, **given), "x")
    assert by_strategy(solve("replicator", mix=starts, eta=300, **given), "x") == pytest.approx(
        ends, abs=1e-3
    )


@pytest.mark.parametrize(
    ("solver", "given", "column"),
    [
        ("threshold", {}, "consult_star"),
        ("stability", {"consult": 0.6}, "lambda_alld"),
        ("equilibrium", {"consult": 0.6, "mix": "20/30/50"}, "payoff_disc"),
        ("invaders", {"consult": 0.6}, "growth"),
        ("replicator", {"consult": 0.6, "mix": "20/30/50", "eta": 3}, "x_disc"),
        ("rest_points", {"consult": 0.6}, "basin"),
        ("destination", {"consult": 0.6, "mix": ["20/30/50", "5/90/5"]}, "x_disc"),
        ("fixation", {"consult": 0.6, "mix": "20/30/50", "N": 20}, "p_disc"),
    ],
)
def test_every_solver_takes_the_manuals_example_theory(solver, given, column):
    known = solve(solver, sources=1, **given)[column]
    module, calls = {}, []
    exec((ROOT / "examples/extending/one_voice.py").read_text("utf-8"), module)
    step = module["generation"]
    module["generation"] = lambda *arguments: calls.append(1) or step(*arguments)
    THEORIES.insert(0, module["THEORY"])
    try:
        found = solve(solver, sources=1, quorum=1, **given)[column]
    finally:
        THEORIES.remove(module["THEORY"])
    assert calls
    assert np.sort(found) == pytest.approx(np.sort(known), abs=1e-3 if column == "basin" else 1e-6)


@pytest.mark.parametrize(
    "given", [{}, {"norm": "L5"}, {"groups": 2, "mixing": 0.1}, {"types": "SJ,SS,ALLD"}, {"empathy": 0.5}]
)
def test_the_manuals_solver_takes_every_theory(given):
    module = {}
    exec((ROOT / "examples/extending/advantage.py").read_text("utf-8"), module)
    params = {"tau": 0.4, "mix": "20/30/50"} | given
    node = from_python(params)
    sweep = resolve(None, module["SOLVER"], [Layer(read_given(node, "params"))], node)
    found = sweep.solver.rows(sweep.grids[0].points(0, 1))["advantage"]
    payoffs = [column for name, column in solve("equilibrium", **params).items() if name.startswith("payoff")]
    assert found == pytest.approx(np.ptp(payoffs))
