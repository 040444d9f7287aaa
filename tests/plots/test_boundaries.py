"""The answers of `find` as lines and regions, against the closed forms and the stability of a grid."""

import numpy as np
import pytest

import gossipcli
from gossipcli.errors import InputError

TAU = {"from": 0.1, "to": 2, "step": 0.1}
BC = {"from": 1, "to": 7, "step": 0.1}


def found(norm, **find):
    params = {"norm": norm, "tau": TAU, "bc": BC}
    return gossipcli.sweep({"solver": "stability", "params": params, "find": find})


def test_each_edge_of_a_window_is_a_line_of_its_own():
    lines = gossipcli.plot(found("SS", vary="bc", each="stable"), {"x": "tau", "y": "bc"}).axes[0].lines
    closed = gossipcli.sweep({"solver": "stability", "params": {"norm": "SS", "tau": TAU}})["stability"]
    lower, upper = (line.get_ydata() for line in lines)
    np.testing.assert_allclose(lower, closed["bc_min"], rtol=1e-7)
    np.testing.assert_allclose(upper, [bc for bc in closed["bc_max"].to_pylist() if bc < 7], rtol=1e-7)


@pytest.mark.parametrize(
    ("norm", "find"),
    [
        ("SS", {"vary": "bc", "each": "stable"}),
        ("SJ", {"vary": "tau", "first": "stable"}),
        ("SJ", {"vary": "bc", "first": "stable"}),
    ],
)
def test_a_region_covers_just_the_points_that_are_stable(norm, find):
    ax = gossipcli.plot(found(norm, **find), {"kind": "region", "x": "tau", "y": "bc"}).axes[0]
    params = {"norm": norm, "tau": [0.25, 0.55, 1.15, 1.95], "bc": [1.02, 1.35, 2.45, 5.05]}
    rows = gossipcli.sweep({"solver": "stability", "params": params})["stability"].to_pylist()
    outlines = ax.collections[0].get_paths()
    shaded = [any(path.contains_point((row["tau"], row["bc"])) for path in outlines) for row in rows]
    assert shaded == [row["stable"] for row in rows]


def test_an_end_of_the_scan_is_marked_and_not_joined_to_the_line():
    tables = found("SJ", vary="tau", first="stable")
    at_start = np.array(tables["stability"]["found"].to_pylist()) == "at_start"
    marks, line, not_found = gossipcli.plot(tables, {"x": "bc", "y": "tau"}).axes[0].lines
    assert not_found.get_xdata()[0] == tables["stability"]["bc"][0].as_py()
    assert marks.get_ydata().tolist() == [0.1] * at_start.sum() != []
    assert np.isnan(line.get_ydata()[at_start]).all()


def test_an_optimum_has_no_region():
    with pytest.raises(InputError, match="use kind: line"):
        gossipcli.plot(found("SJ", vary="tau", max="cooperation"), {"kind": "region", "x": "tau", "y": "bc"})


@pytest.mark.parametrize("axes", [{"x": "2*tau", "y": "bc"}, {"x": "bc", "y": "cooperation"}])
def test_a_region_is_refused_on_an_axis_that_only_follows_the_value_found(axes):
    with pytest.raises(InputError, match="needs tau itself as x or y"):
        gossipcli.plot(found("SJ", vary="tau", first="stable"), {"kind": "region"} | axes)


def test_a_boundary_on_an_expression_axis_is_the_same_boundary_rescaled():
    tables = found("SJ", vary="tau", first="stable")
    plain, doubled = (gossipcli.plot(tables, {"x": "bc", "y": y}).axes[0].lines for y in ("tau", "2*tau"))
    for one, other in zip(plain, doubled, strict=True):
        is_in_strip = one.get_marker() == "x"
        np.testing.assert_allclose(other.get_xydata(), one.get_xydata() * [1, 1 if is_in_strip else 2])
