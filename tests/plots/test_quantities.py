"""Expressions on a plot's axes, and several contours or regions in one panel."""

import numpy as np
import pytest

import gossipcli
from gossipcli.errors import InputError


@pytest.fixture(scope="module")
def table():
    params = {"norm": ["SJ", "SH"], "bc": [2, 3, 4, 5], "tau": [0, 0.2, 1], "N": 100}
    return gossipcli.sweep({"solver": "stability", "params": params})["stability"]


def test_an_expression_runs_along_the_parameter_that_it_reads(table):
    plot = {"x": "N / (1 + τ)", "y": "r_disc - R_ALLD", "where": {"norm": "SJ"}, "dash": "solid"}
    ax = gossipcli.plot(table, plot).axes[0]
    rows = table.to_pylist()[:3]
    assert len(ax.lines) == 4
    assert ax.lines[0].get_xydata().tolist() == [
        [100 / (1 + r["tau"]), r["r_disc"] - r["r_alld"]] for r in rows
    ]
    assert ax.get_ylabel() == "r_disc − R_ALLD"


def test_a_heat_map_takes_expressions_and_an_alias_stays_a_column(table, caplog):
    plot = {"x": "tau", "y": "b/c", "z": "bc / tau", "mask": "bc > 2", "where": {"norm": "SJ"}}
    values, mask, *_ = gossipcli.plot(table, plot).axes[0].collections
    assert values.get_array().tolist() == [[None, bc / 0.2, bc] for bc in (2, 3, 4, 5)]
    assert np.ma.count(mask.get_array()) == 3
    assert caplog.text.count("divides by zero in 8 of 24 rows") == 1


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"y": "r_disk - r_alld"}, 'plot.y: .*unknown name "r_disk"; did you mean "r_disc"'),
        ({"y": "r_disc ^ 2"}, "write \\*\\* for a power"),
        ({"y": "norm + 1"}, "norm holds text"),
        ({"y": "1 / 2"}, "uses no column"),
        ({"z": "r_disc", "mask": "bc - 1"}, "must be true or false"),
        ({"color": "bc + 1"}, "gives no column"),
    ],
)
def test_a_bad_expression_is_refused(table, keys, message):
    with pytest.raises(InputError, match=message):
        gossipcli.plot(table, {"x": "tau", "y": "bc"} | keys)


def test_a_variable_or_derived_column_keeps_its_name_though_it_looks_like_an_alias():
    names = {"variables": {"p": [0.1, 0.2]}, "params": {"ua": "p"}, "derive": {"Twice": "2 * p"}}
    tables = gossipcli.sweep({"solver": "threshold", **names, "plot": {"x": "p", "y": "Twice"}})
    assert gossipcli.plot(tables).axes[0].lines[0].get_xydata().tolist() == [[0.1, 0.2], [0.2, 0.4]]


@pytest.mark.parametrize("kind", ["contour", "region"])
def test_color_overlays_contours_and_regions(table, kind):
    plot = {"kind": kind, "x": "tau", "y": "bc", "z": "stable"}
    apart = gossipcli.plot(table, plot).axes
    (ax,) = gossipcli.plot(table, plot | {"color": "norm"}).axes
    overlaid = [each for each in ax.collections if each.filled == (kind == "region")]
    assert len(overlaid) == len(apart) == 2
    for together, alone in zip(overlaid, apart, strict=True):
        np.testing.assert_equal(
            together.get_paths()[0].vertices, alone.collections[0].get_paths()[0].vertices
        )
    assert [text.get_text() for text in ax.figure.legends[0].texts][:2] == ["SJ", "SH"]


def test_the_portrait_of_two_types_has_its_rest_point_where_the_gradient_changes_sign():
    sweeps = {
        "flow": {"solver": "equilibrium", "params": {"mix": {"grid": 20}}},
        "rest": {"solver": "rest_points"},
    }
    tables = gossipcli.sweep({"params": {"types": "DISC,ALLD", "tau": 0.4}, "sweeps": sweeps})
    layers = [{"kind": "flow", "sweep": "flow"}, {"kind": "rest_points", "sweep": "rest"}]
    lines = gossipcli.plot(tables, {"layers": layers}).axes[0].lines
    (between,) = {line.get_xdata()[0] for line in lines if line.get_marker() == "o"} - {0, 1}
    x, gradient = lines[1].get_xydata()[1:-1].T
    assert ((gradient > 0) == (x > between)).all()


@pytest.mark.parametrize(("types", "is_shaded"), [({"liar": {"slander": 1}}, False), ({"ALLD": {}}, True)])
def test_a_basin_does_not_count_a_vanishing_cooperation_rate(types, is_shaded):
    params = {"types": {"honest": {}} | types, "tau": 0.4, "mix": {"grid": 10}}
    tables = gossipcli.sweep({"solver": "destination", "params": params})
    assert bool(gossipcli.plot(tables, {"kind": "basin"}).axes[0].collections) == is_shaded
