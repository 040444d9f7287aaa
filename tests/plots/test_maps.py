"""Maps have smooth edges that keep each computed point on its side, and show what a reader looks for."""

import numpy as np
import pytest
from matplotlib.colors import to_hex

import gossipcli
from gossipcli.plots import edges
from gossipcli.plots.palette import fixed_color
from tests.plots.drawing import drawn, legend_of

PLANE = {"tau": {"from": 0.1, "to": 2.1, "step": 0.1}, "bc": {"from": 1, "to": 7, "step": 0.25}}


def vertices(contours):
    return np.concatenate([path.vertices for path in contours.get_paths()])


@pytest.mark.parametrize(
    "plot",
    [{"kind": "contour", "z": "stable"}, {"kind": "region"}, {"z": "cooperation", "mask": "stable"}],
    ids=["contour", "region", "mask"],
)
def test_the_edge_of_stability_lies_at_the_exact_threshold_between_the_grid_points(plot):
    figure, table = drawn("stability", {"x": "tau", "y": "bc"} | plot, **PLANE)
    exact = dict(zip(table["tau"].to_numpy().round(9), table["bc_min"].to_numpy(), strict=True))
    found = [(bc, exact.get(round(tau, 9))) for tau, bc in vertices(figure.axes[0].collections[-1])]
    on_edge = np.array([pair for pair in found if pair[1] and pair[0] % 0.25])
    assert len(on_edge) >= 21
    assert on_edge[:, 0] == pytest.approx(on_edge[:, 1], rel=1e-6)


def test_smoothing_keeps_each_point_on_its_side_and_straightens_a_staircase():
    scattered = np.random.default_rng(0).random((20, 20)) < 0.3
    assert ((edges.on_grid(scattered, []) > 0) == scattered).all()

    y, x = np.mgrid[:40, :60]
    field = edges.on_grid(y > 0.3 * x + 10.25, [])
    heights = np.array([np.interp(0, field[:, i], y[:, i]) for i in range(10, 50)])
    assert np.abs(heights - 0.3 * np.arange(10, 50) - 10.25).max() < 0.15  # a staircase is 0.45 off


def test_the_edge_of_a_basin_has_no_steps():
    figure, _ = drawn("destination", {"kind": "basin"}, tau=0.4, mix={"grid": 30})
    x, y = vertices(figure.axes[0].collections[0]).T
    is_interior = (y > 0.08) & (y < 3**0.5 * np.minimum(x, 1 - x) - 0.15)
    steps = np.diff(x + 1j * y)[is_interior[1:] & is_interior[:-1]]
    assert len(steps) > 10
    assert np.abs(np.angle(steps[1:] / steps[:-1])).max() < 0.5  # a staircase turns by π/3


@pytest.mark.parametrize("kind", ["contour", "region"])
def test_color_overlays_the_boundaries_in_one_panel(kind):
    plot = {"kind": kind, "x": "tau", "y": "bc", "z": "stable", "color": "norm"}
    figure, _ = drawn("stability", plot, norm=["SJ", "SH"], **PLANE)
    (ax,) = figure.axes
    lines = [to_hex(each.get_edgecolor()[0]).upper() for each in ax.collections if not each.filled]
    assert (lines, legend_of(figure)[:2]) == ([fixed_color("SJ"), fixed_color("SH")], ["SJ", "SH"])


def test_a_pairwise_invasibility_plot_has_its_diagonal_and_its_other_neutral_line():
    rates = [0.3, 0.6, 0.9, 1.2, 1.5]
    plot = {"x": "speak_resident", "y": "speak_mutant", "z": "lambda_mutant"}
    types = {"resident": {"speak": rates}, "mutant": {"speak": rates}}
    figure, table = drawn("stability", plot, tau=0.4, speak_cost=0.05, types=types)
    ax = figure.axes[0]
    assert ax.lines[0].get_xydata().tolist() == [[0.3, 0.3], [1.5, 1.5]]
    assert legend_of(figure) == ["mutant = resident", "invasion fitness of mutant = 0"]
    talkative = table.filter(table["speak_mutant"].to_numpy() == 1.5).sort_by("speak_resident")
    last_invaded = rates[np.flatnonzero(talkative["lambda_mutant"].to_numpy() > 1e-9)[-1]]
    (crossing,) = [x for x, y in vertices(ax.collections[-1]) if y == 1.5]
    assert last_invaded < crossing < last_invaded + 0.3


def test_another_map_of_invasion_fitness_has_no_diagonal():
    figure, _ = drawn("stability", {"x": "tau", "y": "bc", "z": "lambda_alld"}, tau=[1, 2, 3], bc=[1, 2, 3])
    assert legend_of(figure) == ["invasion fitness of ALLD = 0"]


@pytest.mark.parametrize(
    ("more", "expected"),
    [
        ({}, {"SJ": (1, 0), "SS": (1, 1), "SH": (0, 0), "SC": (0, 1)}),
        ({"p": [0, 0.5]}, {"SJ": (1, 0), "SH": (0, 0)}),
        ({"norm_gc": 0.9}, {}),
    ],
)
def test_a_map_of_p_and_q_names_the_norms_that_are_on_it(more, expected):
    params = {"tau": 1, "p": [0, 1], "q": [0, 1]} | more
    figure, _ = drawn("equilibrium", {"x": "q", "y": "p", "z": "cooperation"}, **params)
    assert {text.get_text(): text.xy for text in figure.axes[0].texts} == expected


def test_n_times_a_fixation_probability_is_labelled_as_such():
    tables = gossipcli.sweep({"solver": "fixation", "params": {"N": 4, "tau": [1, 2]}})
    (ax,) = gossipcli.plot(tables, {"x": "tau", "y": "N * rho_disc_in_alld"}).axes
    assert " ".join(ax.get_ylabel().split()) == "relative fixation probability Nρ of DISC in ALLD"
    assert ax.lines[0].get_ydata() == pytest.approx(4 * tables["fixation"]["rho_disc_in_alld"].to_numpy())


def test_a_colour_bar_has_an_arrow_only_for_its_own_panels():
    panels = [
        {"x": "tau", "y": "bc", "z": "ua", "where": {"ua": ua}, "zlim": [0, 0.05 + ua / 2]}
        for ua in (0.02, 0.2)
    ]
    figure, _ = drawn("equilibrium", panels, tau=[1, 2], bc=[2, 3], ua=[0.02, 0.2])
    assert [bar._colorbar.extend for bar in figure.axes[2:]] == ["neither", "max"]


def test_the_smooth_grey_covers_just_the_points_that_are_never_stable():
    grid = {"from": 0, "to": 1, "num": 22}
    figure, table = drawn("threshold", {"x": "p", "y": "q", "z": "tau_star"}, p=grid, q=grid)
    (grey,) = figure.axes[0].collections[-1].get_paths()
    points = np.column_stack([table["norm_p"], table["norm_q"]]).clip(1e-6, 1 - 1e-6)
    assert (grey.contains_points(points) == np.isinf(table["tau_star"].to_numpy())).all()
