"""What a referee would query in a figure."""

from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import gossipcli
from tests.helpers import ROOT, write_config
from tests.plots.drawing import drawn, legend_of


@pytest.mark.parametrize("kind", ["line", "points"])
def test_an_average_has_the_mean_and_one_standard_deviation(kind):
    plot = {"kind": kind, "x": "rewiring", "y": "r_disc", "average": "network_seed"}
    figure, table = drawn(
        "stability", plot, network="small_world", N=12, tau=0.3, rewiring=[0.2, 0.6], network_seed=[0, 1, 2]
    )
    runs, ax = table["r_disc"].to_numpy().reshape(2, 3), figure.axes[0]
    assert ax.lines[0].get_ydata() == pytest.approx(runs.mean(axis=1))
    heights = np.concatenate([path.vertices[:, 1] for path in ax.collections[0].get_paths()])
    assert heights.max() == pytest.approx((runs.mean(axis=1) + runs.std(axis=1, ddof=1)).max())
    assert legend_of(figure) == ["± 1 s.d. over network seed" + " (band)" * (kind == "line")]


def test_an_average_does_not_call_all_its_rows_never_stable():
    figure, table = drawn(
        "threshold", {"x": "ua", "y": "tau_star", "average": "bc"}, ua=[0.01, 0.02], bc=[1, 5]
    )
    assert np.isinf(table["tau_star"].to_numpy()).tolist() == [True, False] * 2
    assert "never stable for some b/c" in legend_of(figure)


@pytest.mark.parametrize("kind", ["heatmap", "contour"])
def test_a_signed_quantity_diverges_from_0(kind):
    plot = {"kind": kind, "x": "tau", "y": "bc", "z": "lambda_alld"}
    figure, _ = drawn("stability", plot, tau=[0, 0.1, 0.5, 1], bc=[2, 3, 5])
    colors = figure.axes[0].collections[0]
    (red, _, blue, _), (other_red, _, other_blue, _) = colors.to_rgba(0.3), colors.to_rgba(-0.3)
    assert (red > blue, other_red > other_blue) == (True, False)


def test_equal_points_lie_side_by_side():
    plot = {"kind": "points", "x": "norm", "y": "tau_star", "color": "against"}
    figure, _ = drawn("threshold", plot, norm=["SJ", "SS"], against=["both", "ALLD"])
    ax = figure.axes[0]
    pixels = [place for line in ax.lines for place in line.get_transform().transform(line.get_xydata())]
    assert len(pixels) == 4
    assert min(np.hypot(*(a - b)) for a, b in combinations(pixels, 2)) > 4
    assert [label.get_text() for label in ax.get_xticklabels()] == ["SJ", "SS"]


def test_a_point_that_is_set_apart_takes_its_bar_along():
    plot = {"kind": "points", "x": "tau", "y": "p_disc", "color": "N"}
    figure, _ = drawn("simulate", plot, N=[4, 6], tau=0.4, mix="0/0/100", replicates=3, output="summary")
    ax = figure.axes[0]
    points, bars = (
        [each.get_transform().transform((0.4, 1))[0] for each in own] for own in (ax.lines, ax.collections)
    )
    assert points[0] != points[1]
    assert bars == pytest.approx(points)


@pytest.mark.parametrize("kinds", [["line"], ["points"], ["line", "points"]])
def test_a_series_has_one_set_of_bars(kinds):
    plot = {"x": "tau", "layers": [{"kind": kind, "y": "p_disc"} for kind in kinds]}
    figure, _ = drawn("simulate", plot, N=4, tau=[0.2, 0.4], mix="0/0/100", replicates=3, output="summary")
    assert len(figure.axes[0].collections) == 1


def test_only_the_last_row_of_facets_has_an_x_label():
    figure = gossipcli.plot(ROOT / "results/paper/figS6-biased.parquet")  # one range differs by rounding
    assert [bool(ax.get_xlabel()) for ax in figure.axes] == [False] * 6 + [True] * 3


def test_a_count_shows_its_points_and_an_image_its_strategies():
    figure, _ = drawn(
        "stability", {"kind": "count", "x": "tau", "where": {"stable": True}}, tau=[0.1, 1], bc=[2, 5]
    )
    assert figure.axes[0].lines[0].get_marker() == "o"
    figure, _ = drawn(
        "image", {"x": "subject", "y": "observer", "z": "view"}, N=10, tau=2, mix="20/30/50", generations=1
    )
    assert [label.get_text() for label in figure.axes[0].get_xticklabels()] == ["ALLC", "ALLD", "DISC"]


def test_a_network_has_each_group_once_and_no_name_on_another():
    panels = [
        {"kind": "network", "z": "lambda_alld"},
        {"kind": "points", "x": "degree", "y": "lambda_alld", "color": "group"},
    ]
    plot = {"panels": panels, "width": "178mm", "height": "95mm"}
    figure, _ = drawn("positions", plot, network={"name": "karate", "groups": "club"}, tau=0.06)
    assert legend_of(figure) == ["group Mr. Hi", "group Officer"]
    boxes = [text.get_window_extent() for text in figure.axes[0].texts]
    assert (len(boxes), any(a.overlaps(b) for a, b in combinations(boxes, 2))) == (34, False)


def test_individuals_without_a_row_are_named_and_explained():
    plot = {"kind": "network", "where": {"member": ["Medici", "Strozzi"]}}
    figure, _ = drawn("positions", plot, network="florentine", tau=0.06)
    assert (len(figure.axes[0].texts), legend_of(figure)) == (15, ["no data"])


def test_long_names_move_out_of_each_others_way():
    figure, _ = drawn("positions", {"kind": "network", "width": "86mm"}, network="florentine", tau=0.06)
    boxes = [text.get_window_extent().padded(-1) for text in figure.axes[0].texts]
    assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))


def test_a_short_log_axis_has_several_numbers():
    figure, _ = drawn("equilibrium", {"x": "tau", "y": "r_disc", "xscale": "log"}, tau=[0.02, 0.5])
    assert {"0.02", "0.05", "0.1", "0.2", "0.5"} <= {
        text.get_text() for text in figure.axes[0].get_xticklabels()
    }


def test_one_look_never_stands_for_two_things():
    panels = [{"x": "tau", "y": y, "label": y} for y in ("r_disc", "agreement")]
    figure, _ = drawn("equilibrium", panels, tau=[0.1, 1])
    assert (figure.legends, legend_of(figure)) == ([], ["r_disc", "agreement"])


def test_a_tiff_has_its_dpi_and_can_be_drawn_again(gossip):
    write_config(
        "c.yaml",
        "threshold",
        {"x": "bc", "y": "tau_star", "width": "2in", "height": "2in", "dpi": 600},
        bc=[2, 3],
    )
    gossip("sweep", "c.yaml")
    for _ in range(2):
        assert gossip("plot", "c.yaml", "--format", "tiff").status == 0
    with Image.open("results/c.tiff") as picture:
        picture.load()
        assert (picture.format, picture.size, picture.info["dpi"]) == ("TIFF", (1200, 1200), (600, 600))
    assert len(list(Path("results").glob("*.tiff"))) == 1


def test_a_font_is_used_or_refused():
    figure, _ = drawn("threshold", {"x": "bc", "y": "tau_star", "font": "dejavu serif"}, bc=[2, 3])
    assert figure.axes[0].xaxis.label.get_fontname() == "DejaVu Serif"
    with pytest.raises(gossipcli.InputError, match="knows no font"):
        drawn("threshold", {"x": "bc", "y": "tau_star", "font": "No Such Face"}, bc=[2, 3])


@pytest.mark.parametrize(
    ("more", "hinted"), [({}, True), ({"math": True}, False), ({"ylabel": "from $5 to $6"}, False)]
)
def test_a_formula_without_math_gets_a_hint(more, hinted, caplog):
    drawn("threshold", {"x": "bc", "y": "tau_star", "ylabel": r"$\tau^*$"} | more, bc=[2, 3])
    assert ("give math: true" in caplog.text) == hinted


def test_what_was_read_can_be_drawn():
    gossipcli.sweep({"solver": "positions", "params": {"network": "florentine", "tau": 1}}, out="results")
    result = gossipcli.read("results/positions.csv")
    for source in (result, result[0]):
        assert len(gossipcli.plot(source, {"kind": "network"}).axes[0].texts) == 15
