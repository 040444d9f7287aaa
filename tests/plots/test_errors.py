"""A column is an error bar because its solver declares it so, and never because of how its name ends."""

import numpy as np
import pytest

import gossipcli
from tests.helpers import ROOT, write_config

TYPES = {"a": {}, "a_se": {"slander": 0.1}, "a_sd": {"flatter": 0.1}, "a_low": {"boast": 1}, "a_high": {}}


def bars(figure):
    return [segment[:, 1] for each in figure.axes[0].collections for segment in each.get_segments()]


@pytest.fixture(scope="module")
def theory():
    params = {"N": 12, "types": TYPES, "tau": [0.3, 0.6], "ua": [0.02, 0.05]}
    return gossipcli.sweep({"solver": "stability", "params": params})


@pytest.mark.parametrize("kind", ["line", "points"])
def test_other_types_are_not_error_bars(theory, kind):
    assert not gossipcli.plot(theory, {"kind": kind, "x": "tau", "y": "r_a"}).axes[0].collections


@pytest.mark.parametrize("name", TYPES)
def test_every_type_can_be_averaged_and_is_named(theory, name):
    figure = gossipcli.plot(theory, {"kind": "points", "x": "tau", "y": f"r_{name}", "average": "ua"})
    rows = theory["stability"][f"r_{name}"].to_numpy().reshape(2, 2)
    mean, deviation = rows.mean(axis=1), rows.std(axis=1, ddof=1)
    assert np.array(bars(figure)) == pytest.approx(np.column_stack([mean - deviation, mean + deviation]))
    assert figure.axes[0].get_ylabel() == f"reputation of {name}"


@pytest.mark.parametrize("version", ["1.0.0", "1.1.0"])
def test_results_of_earlier_versions_keep_their_intervals(version):
    path = ROOT / "tests/release" / version / "all-summary.csv"
    table = gossipcli.read(path)[0]
    drawn = bars(gossipcli.plot(path, {"kind": "points", "x": "tau", "y": "p_disc"}))
    ends = zip(table["p_disc_low"].to_pylist(), table["p_disc_high"].to_pylist(), strict=True)
    assert sorted(map(tuple, drawn)) == sorted(ends)


def test_results_of_earlier_versions_keep_their_standard_errors():
    path = ROOT / "tests/release/1.0.0/all-measure.csv"
    errors = gossipcli.read(path)[0]["r_disc_se"].to_pylist()
    drawn = bars(gossipcli.plot(path, {"kind": "points", "x": "bc", "y": "r_disc"}))
    assert sorted((high - low) / 2 for low, high in drawn) == pytest.approx(sorted(errors))
    assert (
        gossipcli.plot(path, {"x": "bc", "y": "r_disc_se"}).axes[0].get_ylabel()
        == "standard error of reputation of DISC"
    )


@pytest.mark.parametrize("key", ["x", "color", "style", "facet"])
def test_what_is_averaged_over_cannot_also_be_shown(theory, key):
    with pytest.raises(gossipcli.InputError, match=f"ua is averaged over, so it cannot also be {key}"):
        gossipcli.plot(theory, {"x": "tau", "y": "r_a", "average": "ua"} | {key: "ua"})


def test_an_average_does_not_take_the_errors_of_its_rows():
    plot = {"x": "bc", "y": "r_disc", "average": "seed", "error": "r_disc_se"}
    with pytest.raises(gossipcli.InputError, match="r_disc_se is the error of one row"):
        gossipcli.plot(ROOT / "tests/release/1.0.0/all-measure.csv", plot)


def test_an_average_over_noise_names_its_closure():
    tables = gossipcli.sweep({"solver": "stability", "params": {"tau": [1, 2], "noise": [0, 1]}})
    figure = gossipcli.plot(tables, {"x": "tau", "y": "r_disc", "average": "noise"})
    assert figure.get_suptitle() == "under noise, closure as in the paper's figures"


@pytest.mark.parametrize(
    ("params", "said"),
    [
        ({"mix": "0/100/0"}, "The runs were fixed from the start"),
        ({"mix": ["100/0/0", "0/50/50"]}, "Some runs were fixed from the start"),
        ({"mix": "0/50/50"}, None),
        ({"mix": "0/100/0", "mutation": 0.1}, None),
    ],
)
def test_a_plot_says_if_runs_were_fixed_from_the_start(gossip, params, said):
    run = {"tau": 1, "N": 8, "burn_in": 1, "generations": 5, "output": "trajectory"}
    config = write_config("c.yaml", "simulate", {"x": "generation", "y": "n_alld"}, **run, **params)
    err = gossip("sweep", config).err
    assert said in err if said else "fixed from the start" not in err


def test_a_plot_says_if_no_row_is_left(theory, caplog):
    gossipcli.plot(theory, {"x": "tau", "y": "r_a", "where": {"ua": 0.3}})
    assert "A panel of the plot is empty" in caplog.text
