import pytest

from tests.helpers import reference, solve

NUMBERS = ("norm_p", "norm_q", "bc", "ua", "ue", "noise", "beta", "against")


def test_the_curves_in_the_authors_notebook():
    points = reference("figure_points.csv")
    if points is None:
        pytest.skip("GOSSIP_REFERENCE_DIR is not set, so the authors' curves were not compared")
    assert len(points) == 955
    for quantity in {point["quantity"] for point in points}:
        some = [point for point in points if point["quantity"] == quantity]
        solver, keys = ("threshold", NUMBERS) if quantity == "tau_star" else ("stability", (*NUMBERS, "tau"))
        rows = solve(solver, [{key: point[key] for key in keys} for point in some], closure="figures")
        assert rows[quantity] == pytest.approx([float(point["value"]) for point in some], abs=1e-8, rel=0)
