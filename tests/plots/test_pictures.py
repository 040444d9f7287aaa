import json
from pathlib import Path

import numpy as np
import pytest

import gossipcli
from tests.helpers import ROOT, write_config


def draw(solver, plot, **params):
    given = {"solver": solver, "params": params, "plot": plot}
    return gossipcli.plot(gossipcli.sweep(given))


def curves(ax):
    return [line for line in ax.lines if line.get_linestyle() != "None"]


def legend(picture):
    return [text.get_text() for text in picture.legends[0].texts]


def test_no_line_runs_through_infinity_or_joins_two_settings():
    picture = draw("threshold", {"x": "bc", "y": "tau_star"}, bc=[3, 1, 2], norm=["SJ", "SH"])
    assert legend(picture) == ["SJ", "SH"]
    for line in curves(picture.axes[0]):
        assert line.get_xdata().tolist() == [1, 2, 3]
        assert np.isnan(line.get_ydata()).tolist() == [True, False, False]


def test_lines_are_dashed_where_unstable():
    solid, dashed = curves(draw("stability", {"x": "tau", "y": "r_disc"}, tau=[0, 0.1, 0.2, 0.3]).axes[0])
    assert np.isfinite(solid.get_ydata()).tolist() == [False, False, True, True, True]
    assert (dashed.get_linestyle(), np.isfinite(dashed.get_ydata()).tolist()) == (
        "--",
        [True, True, True, False, False],
    )


def test_a_region_shades_each_window_and_nothing_between():
    plot = {"kind": "region", "x": "bc", "y": "tau_star"}
    outlines = (
        draw("threshold", plot, bc=[4.99, 5.01], noise=2, beta=1, closure="agents")
        .axes[0]
        .collections[0]
        .get_paths()
    )
    shaded = [
        any(outline.contains_point((5, tau)) for outline in outlines) for tau in (0.03, 0.1, 0.3, 0.5, 0.9)
    ]
    assert shaded == [False, True, False, True, False]


def test_a_heat_map_puts_each_value_in_its_cell():
    mesh = (
        draw("equivalence", {"x": "N", "y": "tau", "z": "equivalent_tau"}, tau=[2, 1], N=[5, 6, 7])
        .axes[0]
        .collections[0]
    )
    assert mesh.get_array().tolist() == [[1, 1, 1], [2, 2, 2]]


def test_points_over_two_parameters_are_coloured_only_as_asked():
    plot = {"kind": "points", "x": "bc", "y": "tau", "color": "stable", "style": "stable"}
    assert legend(draw("stability", plot, tau=[0, 1, 2], bc=[4, 5])) == ["not stable", "stable"]


def test_error_bars_are_the_rows_own_intervals():
    params = {"N": 10, "tau": 2, "mix": [0.2, 0.3, 0.5], "replicates": 20, "output": "summary"}
    row = gossipcli.sweep({"solver": "simulate", "params": params})["simulate"].to_pylist()[0]
    bars = draw("simulate", {"kind": "points", "x": "tau", "y": "p_disc"}, **params).axes[0].collections[0]
    assert bars.get_segments()[0].tolist() == [[2, row["p_disc_low"]], [2, row["p_disc_high"]]]


def test_rest_points_are_filled_if_stable():
    dots = draw("rest_points", {"kind": "rest_points"}, tau=0.4).axes[0].lines
    assert [dot.get_markerfacecolor() for dot in dots] == ["white", "black", "black", "white"]


@pytest.mark.parametrize(("format", "opening"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")])
def test_plot_redraws_without_computing_and_keeps_the_title_as_text(gossip, monkeypatch, format, opening):
    config = {"title": "$\\bad{ # [τ]$", "solver": "threshold", "plot": {"x": "bc", "y": "tau_star"}}
    Path("c.yaml").write_text(json.dumps(config))
    gossip("sweep", "c.yaml", "--no-plot")
    monkeypatch.delattr("gossipcli.runner.workers.compute")
    assert gossip("plot", "results/c.csv", "--format", format).status == 0
    assert Path(f"results/c.{format}").read_bytes().startswith(opening)


def test_a_result_without_a_plot_can_be_given_one(gossip):
    gossip("sweep", write_config("c.yaml", "threshold", bc=[2, 3]))
    assert "--plot '{x: bc, y: tau_star}'" in gossip("plot", "results/c.csv").err
    assert gossip("plot", "results/c.csv", "--plot", "{x: bc, y: tau_star}").status == 0


def test_figure_2_is_redrawn_from_any_one_of_its_tables(gossip):
    assert gossip("plot", ROOT / "results/paper/fig2-rest.parquet", "-o", "p.svg").status == 0
    assert "outside the basin of ALLD" in Path("p.svg").read_text("utf-8")


@pytest.mark.parametrize("kind", ["heatmap", "contour"])
def test_colours_take_a_log_scale(kind):
    plot = {"kind": kind, "x": "ua", "y": "bc", "z": "tau_star", "zscale": "log", "zlim": [0.01, 1]}
    colors = draw("threshold", plot, ua=[0.01, 0.02], bc=[2, 10]).axes[0].collections[0]
    if kind == "contour":
        assert {0.01, 0.1, 1} <= set(colors.levels.round(9))
    else:
        assert colors.norm(0.1) == pytest.approx(0.5)
