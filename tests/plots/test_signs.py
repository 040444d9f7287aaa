"""A colour, a dash or a marker has one meaning in a picture, and no mark reads as a value that it is not."""

from itertools import combinations

import numpy as np
import pytest
from matplotlib.colors import to_hex, to_rgb
from matplotlib.text import Text

import gossipcli
from gossipcli.plots.palette import fixed_color
from tests.plots.drawing import drawn, legend_of

# Normal vision, protanopia and deuteranopia in linear RGB, from Machado, Oliveira and Fernandes (2009).
VISIONS = [
    np.eye(3),
    [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
]
RGB_TO_XYZ = np.array([[0.4339, 0.3762, 0.1899], [0.2126, 0.7152, 0.0722], [0.0177, 0.1095, 0.8728]])


def colors(ax):
    return [to_hex(line.get_color()) for line in ax.lines]


def in_lab(color, vision):
    linear = np.clip(np.array(vision) @ np.array(to_rgb(color)) ** 2.2, 0, 1)
    x, y, z = np.cbrt(np.maximum(RGB_TO_XYZ @ linear, 0.0026))
    return np.array([116 * y, 500 * (x - y), 200 * (y - z)])


@pytest.mark.parametrize("names", ["SJ SS SH SC ALLC ALLD DISC", "L1 L2 L3 L4 L5 L6 L7 L8"])
def test_colour_blind_readers_can_tell_the_norms_apart(names):
    for vision in VISIONS:
        for one, other in combinations(map(fixed_color, names.split()), 2):
            assert np.linalg.norm(in_lab(one, vision) - in_lab(other, vision)) > 15, (one, other)


def test_a_norm_has_one_colour_in_every_picture_and_as_a_type():
    plot = {"x": "tau", "y": "r_disc"}
    sj, ss = colors(drawn("equilibrium", plot, tau=[1, 2], norm=["SJ", "SS"])[0].axes[0])
    assert colors(drawn("equilibrium", plot, tau=[1, 2], norm=["L3", "SH", "L6"])[0].axes[0])[::2] == [ss, sj]
    types = {"other": {}, "SS": {}, "Stern_Judging": {}}
    plot = {"x": "tau", "y": ["r_other", "r_ss", "r_stern_judging"]}
    other, *norms = colors(drawn("equilibrium", plot, tau=[1, 2], types=types)[0].axes[0])
    assert norms == [ss, sj] and other not in norms


def test_the_strategies_are_blue_red_and_purple():
    figure, _ = drawn("equilibrium", {"x": "tau", "y": ["r_disc", "r_alld", "r_allc"]}, tau=[1, 2])
    strong = [(np.array(to_rgb(color)) > 0.35).tolist()[::2] for color in colors(figure.axes[0])]
    assert strong == [[True, True], [True, False], [False, True]]  # in red and in blue


def test_a_value_keeps_its_colour_in_all_panels():
    panels = [
        {"x": "tau", "y": "r_disc", "color": "N", "where": {"N": N}} for N in ([20, 50, 100], [100, 500])
    ]
    figure, _ = drawn("equilibrium", panels, tau=[1, 2], N=[20, 50, 100, 500])
    left, right = map(colors, figure.axes)
    assert left[-1] == right[0] and len({*left, *right}) == 4
    assert legend_of(figure) == ["N = 20", "N = 50", "N = 100", "N = 500"]


def test_never_stable_is_marked_in_a_labelled_strip_above_the_axes():
    plot = {"x": "bc", "y": "tau_star", "title": "title"}
    (ax,) = drawn("threshold", plot, bc=[1, 2, 3], norm=["SJ", "SH"])[0].axes
    crosses = [line for line in ax.lines if line.get_marker() == "x"]
    (words,) = ax.texts
    assert (words.get_text(), [list(line.get_xdata()) for line in crosses]) == ("× never stable", [[1], [1]])
    for line in crosses:
        ((x, y),) = line.get_transform().transform(line.get_xydata())
        assert x == pytest.approx(ax.transData.transform((1, 0))[0])
        assert ax.bbox.y1 < y < words.get_window_extent().y0 < ax._left_title.get_window_extent().y0


def test_a_cramped_picture_has_a_thin_strip_and_explains_it_in_the_legend():
    plot = {"x": "bc", "y": "tau_star", "width": "86mm", "height": "45mm"}
    figure, _ = drawn("threshold", plot, bc=[1, 2, 3], ua=[0.01, 0.02, 0.03, 0.04, 0.05, 0.06])
    assert (len(figure.axes[0].texts), legend_of(figure)[-1]) == (0, "never stable")


def test_lines_of_theory_have_no_markers():
    plot = {"x": "ua", "y": "tau_star", "color": "norm", "style": "bc"}
    figure, _ = drawn("threshold", plot, ua=[0.01, 0.02], norm=["SJ", "SH"], bc=[4, 5])
    assert {line.get_marker() for line in figure.axes[0].lines} == {"None"}


def test_only_simulation_and_data_have_filled_markers():
    sweeps = {
        "theory": {"solver": "equilibrium"},
        "agents": {"solver": "measure", "params": {"generations": 20}},
    }
    tables = gossipcli.sweep({"params": {"tau": 1, "N": 6}, "sweeps": sweeps})
    layers = [{"sweep": "theory"}, {"sweep": "agents"}, {"data": {"tau": [1], "r_disc": [0.5]}}]
    (ax,) = gossipcli.plot(tables, {"kind": "points", "x": "tau", "y": "r_disc", "layers": layers}).axes
    assert [line.get_markerfacecolor() == "white" for line in ax.lines] == [True, False, False]


def dashed(figure):
    return [[line.get_linestyle() for line in ax.lines].count("--") for ax in figure.axes]


def test_dashes_that_mean_unstable_mean_nothing_else_in_the_picture():
    panels = [{"x": "tau", "y": y, "color": "norm"} for y in ("r_disc", "bc_min")]
    figure, _ = drawn("stability", panels, tau=[0.01, 0.5, 1], norm=["SJ", "SH"])
    assert dashed(figure) == [2, 0]
    assert legend_of(figure) == ["SJ", "SH", "all-DISC unstable at b/c = 5"]


@pytest.mark.parametrize(("more", "patterns"), [({}, 5), ({"dash": "solid"}, 1)])
def test_many_lines_also_differ_in_their_dashes_and_the_legend_agrees(more, patterns):
    plot = {"x": "tau", "y": "r_disc"} | more
    figure, _ = drawn("equilibrium", plot, tau=[1, 2], norm=["SJ", "SS", "SH", "SC", "L3"])
    lines, entries = figure.axes[0].lines, figure.legends[0].legend_handles
    drawn_as, explained_as = (
        [str(line._unscaled_dash_pattern) for line in each] for each in (lines, entries)
    )
    assert drawn_as == explained_as and len(set(drawn_as)) == patterns


def test_instability_is_pale_if_the_user_gives_dashes_another_meaning():
    panels = [{"x": "tau", "y": "r_disc", "style": "norm"}, {"x": "tau", "y": "r_disc", "color": "norm"}]
    figure, _ = drawn("stability", panels, tau=[0.01, 0.5, 1], norm=["SJ", "SH"])
    stable, unstable = (to_rgb(line.get_color()) for line in figure.axes[1].lines[:2])
    assert dashed(figure)[1] == 0 and min(unstable) > min(stable) + 0.5
    assert "all-DISC unstable at b/c = 5 (pale)" in legend_of(figure)


@pytest.mark.parametrize(
    "varied", [{"norm": ["SJ", "SS"]}, {"by": ["theory", "simulation"], "precision": 0.2}]
)
def test_points_tell_apart_every_parameter_that_varies(varied):
    plot = {"kind": "points", "x": "tau", "y": "lambda_alld"}
    figure, _ = drawn("stability", plot, tau=[0.5, 1], N=10, **varied)
    first, second = figure.axes[0].lines
    assert first.get_color() != second.get_color()
    assert first.get_markerfacecolor() == "white"
    assert (second.get_markerfacecolor() == "white") == ("by" not in varied)


def test_dashes_end_where_the_invasion_fitness_crosses_zero():
    figure, _ = drawn("stability", {"x": "tau", "y": "lambda_alld"}, tau=[0.1, 0.3, 0.5])
    stable, unstable = (line.get_xydata()[~np.isnan(line.get_ydata())] for line in figure.axes[0].lines)
    assert stable[0] == pytest.approx(unstable[-1])
    assert stable[0] == pytest.approx([0.1184, 0], abs=0.002)


def test_a_value_that_was_not_found_is_marked_and_the_axis_says_what_was_sought():
    params = {"tau": [0, 1, 2], "ua": [0.02, 0.03, 0.3]}
    config = {"solver": "stability", "params": params, "find": {"vary": "tau", "first": "cooperation > 0.9"}}
    figure = gossipcli.plot(gossipcli.sweep(config), {"x": "ua", "y": "tau"})
    assert figure.axes[0].get_ylabel() == "least gossip duration τ"
    assert "× not found" in [text.get_text() for text in figure.findobj(Text)]


def test_simulated_points_beside_a_theory_are_named():
    sweeps = {"a": {"solver": "equilibrium"}, "b": {"solver": "measure", "params": {"N": 10}}}
    tables = gossipcli.sweep({"params": {"tau": [0.5, 1]}, "sweeps": sweeps})
    plot = {"x": "tau", "y": "r_disc", "layers": [{"sweep": "a"}, {"sweep": "b", "kind": "points"}]}
    assert legend_of(gossipcli.plot(tables, plot)) == ["agent-based simulation"]


def test_a_network_says_when_its_colour_is_the_effect_of_a_placed_type():
    types = {"honest": {}, "liar": {"slander": 1, "at": "each"}}
    plot = {"kind": "network", "z": "cooperation"}
    figure, _ = drawn("equilibrium", plot, network="star", N=4, tau=0.4, types=types)
    assert figure.axes[-1].get_ylabel() == "cooperation rate with liar there"
