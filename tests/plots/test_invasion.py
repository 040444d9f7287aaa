"""The invasion diagram shows what its row of `fixation` holds."""

from itertools import combinations, permutations

import numpy as np
import pyarrow as pa
import pytest
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure

import gossipcli

INVASION = {"kind": "invasion", "width": "86mm"}


def fixation(**params):
    return gossipcli.sweep({"solver": "fixation", "params": {"N": 20, "tau": 0.4} | params})["fixation"]


def with_cells(table, **cells):
    for name, value in cells.items():
        index = table.column_names.index(name)
        table = table.set_column(index, name, pa.array([value], pa.float64()))
    return table


def labels_of(ax):
    return [text for text in ax.texts if "\n" not in text.get_text()]


def arrows_of(ax):
    """The label of each arrow, by the names at its tail and its head."""
    names = {text.get_text().split()[0]: text.xy for text in ax.texts if "\n" in text.get_text()}

    def nearest(place):
        return min(names, key=lambda name: np.hypot(*(names[name] - place)))

    ends = [arrow.get_path().vertices[[0, -2]] for arrow in ax.patches]
    return {
        tuple(map(nearest, each)): label.get_text() for each, label in zip(ends, labels_of(ax), strict=True)
    }


def test_arrows_run_from_resident_to_favoured_mutant():
    table = fixation(types=["SJ", "SS", "ALLC", "ALLD"])
    (row,), ax = table.to_pylist(), gossipcli.plot(table, INVASION).axes[0]
    relative = {
        (resident, mutant): 20 * row[f"rho_{mutant}_in_{resident}".lower()]
        for resident, mutant in permutations(["SJ", "SS", "ALLC", "ALLD"], 2)
    }
    drawn = {pair: float(text) for pair, text in arrows_of(ax).items()}
    assert drawn == pytest.approx({pair: value for pair, value in relative.items() if value > 1}, rel=0.05)
    assert ("ALLC", "ALLD") in drawn
    percents = [float(text.get_text().split()[1].strip("<>%")) for text in ax.texts[:4]]
    assert percents == pytest.approx(
        [100 * row[f"stationary_{k}"] for k in ("sj", "ss", "allc", "alld")], abs=0.5
    )


def test_neutral_types_get_a_dotted_line_and_no_arrow():
    ax = gossipcli.plot(fixation(omega=0, mix="0/0/100"), INVASION).axes[0]
    assert (len(ax.patches), [line.get_linestyle() for line in ax.lines]) == (0, [":"] * 3)


@pytest.mark.parametrize(
    ("relative", "text"), [(1.0004, "1.0004"), (1.00002, ">1"), (1.26, "1.3"), (9.97, "10")]
)
def test_no_label_is_rounded_to_1(relative, text):
    table = with_cells(fixation(types=["SJ", "SS"]), rho_sj_in_ss=relative / 20, rho_ss_in_sj=None)
    assert arrows_of(gossipcli.plot(table, INVASION).axes[0]) == {("SS", "SJ"): text}


def test_the_papers_strategies_have_its_colours_unless_others_are_given():
    table = fixation(mix="0/0/100")
    allc, alld, disc = gossipcli.plot(table, INVASION).axes[0].collections[0].get_facecolors()[:, :3]
    assert (allc.argmax(), alld.argmax(), disc.argmin()) == (2, 0, 1)
    ax = Figure().add_subplot()
    gossipcli.plot(table, {"kind": "invasion", "colors": {"disc": "gold"}}, ax=ax)
    assert tuple(ax.collections[0].get_facecolors()[2, :3]) == to_rgb("gold")


def test_each_setting_gets_a_panel_but_each_mix_does_not():
    figure = gossipcli.plot(fixation(tau=[0.1, 1], mix=["0/0/100", "0/100/0"]), {"kind": "invasion"})
    assert [ax.get_title("left").split("  ")[1] for ax in figure.axes] == ["τ = 0.1", "τ = 1"]


@pytest.mark.slow
def test_twelve_types_fit_a_column_with_an_arrow_for_every_pair(caplog):
    names = [f"type{letter}" for letter in "abcdefghijkl"]
    table = fixation(N=4, types={name: {} for name in names})
    table = with_cells(table, **{f"rho_{a}_in_{b}": 0.6 for a, b in combinations(names, 2)})
    figure = gossipcli.plot(table, INVASION)
    ax = figure.axes[0]
    assert (len(ax.patches), "overlap" in caplog.text) == (66, False)
    for name in ax.texts[:12]:
        assert all(figure.bbox.contains(*corner) for corner in name.get_window_extent().get_points())
    gossipcli.plot(table, INVASION | {"width": "55mm"})
    assert "labels of the invasion diagram overlap" in caplog.text


def test_another_solvers_table_is_refused():
    with pytest.raises(gossipcli.InputError, match=r"from `fixation`\) cannot draw threshold"):
        gossipcli.plot(gossipcli.sweep({"solver": "threshold"}), INVASION)
