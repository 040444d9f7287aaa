"""The picture of a stationary distribution shows each state's probability and gradient in its place."""

import numpy as np
import pytest
from scipy.spatial.distance import pdist

import gossipcli
from tests.helpers import ROOT

DISTRIBUTION = {"kind": "distribution", "width": "86mm"}


def states(**params):
    params = {"N": 6, "tau": 0.4, "mutation": 0.01, "output": "states"} | params
    return gossipcli.sweep({"solver": "stationary", "params": params})["stationary"]


def in_plane(row, prefix):
    """ALLD lies at the origin, ALLC to its right and DISC at the top."""
    return row[f"{prefix}_allc"] + row[f"{prefix}_disc"] / 2, row[f"{prefix}_disc"] * 3**0.5 / 2


def color_at(ax, x, y):
    (image,) = ax.images
    (left, right, bottom, top), pixels = image.get_extent(), image.get_array()
    row, column = (y - bottom) / (top - bottom) * len(pixels), (x - left) / (right - left) * pixels.shape[1]
    return tuple(pixels[int(row), int(column)])


def test_each_state_has_its_colour_and_its_arrow():
    table = states()
    ax, bar = gossipcli.plot(table, DISTRIBUTION).axes
    scale, (arrows,) = bar._colorbar.mappable, ax.collections
    assert (bar.get_yscale(), bar.get_ylabel()) == ("log", "stationary probability")
    for row in table.to_pylist():
        x, y = in_plane(row, "f")
        assert color_at(ax, x, y) == tuple(scale.to_rgba(row["probability"], bytes=True))
        (index,) = np.flatnonzero(np.hypot(arrows.X - x, arrows.Y - y) < 1e-9)
        drawn, gradient = complex(arrows.U[index], arrows.V[index]), complex(*in_plane(row, "gradient"))
        assert drawn / abs(drawn) == pytest.approx(gradient / abs(gradient))


def test_the_corners_of_a_large_population_show_and_the_scale_spans_eight_decades():
    table = states(N=60, omega=50, mutation=1e-12)
    ax, bar = gossipcli.plot(table, DISTRIBUTION).axes
    likeliest = max(table.to_pylist(), key=lambda row: row["probability"])
    corner = np.array(in_plane(likeliest, "f"))
    beyond = corner + 0.03 * (corner - [0.5, 0.29])
    assert color_at(ax, *beyond) == tuple(
        bar._colorbar.mappable.to_rgba(likeliest["probability"], bytes=True)
    )
    assert bar.get_ylim() == pytest.approx((1e-8 * likeliest["probability"], likeliest["probability"]))
    assert bar._colorbar.extend == "min"


@pytest.mark.parametrize("N", [13, 20])
def test_no_two_arrows_can_meet(N):
    (arrows,) = gossipcli.plot(states(N=N), DISTRIBUTION).axes[0].collections
    assert np.hypot(arrows.U, arrows.V).max() < pdist(arrows.XY).min()


def test_facets_share_a_scale_which_may_be_linear():
    table = states(N=[4, 6])
    *panels, bar = gossipcli.plot(table, {"kind": "distribution", "zscale": "linear"}).axes
    assert [ax.get_title("left").split("  ")[1] for ax in panels] == ["N = 4", "N = 6"]
    assert (bar.get_yscale(), bar.get_ylim()[1]) == ("linear", max(table["probability"].to_pylist()))


def test_two_types_get_a_curve_and_arrows_along_it():
    table = states(types=["DISC", "ALLD"]).sort_by("f_disc")
    (ax,) = gossipcli.plot(table, DISTRIBUTION).axes
    assert (ax.get_xlabel(), ax.get_yscale()) == ("frequency of DISC", "log")
    assert ax.lines[0].get_ydata().tolist() == table["probability"].to_pylist()
    assert np.sign(ax.collections[-1].U).tolist() == np.sign(table["gradient_disc"].to_numpy()).tolist()


@pytest.mark.parametrize(
    ("output", "plot", "message"),
    [
        ("summary", {}, "add `output: states`"),
        ("states", {"zlim": [0, 1]}, "zlim must be above 0"),
        ("states", {"z": "gradient_disc", "zscale": "log"}, "gradient_disc has negative values"),
        ("states", {"kind": "points", "x": "f_disc", "y": "probability", "zscale": "log"}, "no layer"),
    ],
)
def test_bad_plots_are_refused(output, plot, message):
    with pytest.raises(gossipcli.InputError, match=message):
        gossipcli.plot(states(output=output), DISTRIBUTION | plot)


def test_the_bundled_figure_has_agents_as_near_to_the_lines_as_its_caption_says():
    theory, agents = (
        gossipcli.read(ROOT / f"results/paper/long_run-{name}.parquet")[0] for name in ("theory", "agents")
    )
    both = agents.join(theory, ["norm", "mutation", "tau"], right_suffix="_theory").to_pylist()
    assert len(both) == 32
    assert max(abs(row["cooperation"] - row["cooperation_theory"]) for row in both) < 0.032
