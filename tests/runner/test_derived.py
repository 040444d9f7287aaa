"""The columns under `derive`, and results that have expressions: stored, resumed and replayed."""

import json
from pathlib import Path

import numpy as np
import pytest

import gossipcli
from gossipcli import InputError
from gossipcli.config.load import load
from gossipcli.runner import workers

CONFIG = {
    "solver": "stability",
    "variables": {"eps": [0.01, 0.07]},
    "params": {"ua": "eps", "ue": "ua / 2", "tau": [0, 0.5, 1, 2]},
    "derive": {"rate": "cooperation / tau", "twice": "2 * rate + eps", "good": "stable and rate > 0.5"},
}


def test_derived_columns_end_the_table_and_agree_with_numpy():
    table = gossipcli.sweep(CONFIG)["stability"]
    assert table.column_names[-3:] == ["rate", "twice", "good"]
    rows = {name: table[name].to_numpy() for name in table.column_names}
    rate = rows["cooperation"] / np.where(rows["tau"] > 0, rows["tau"], np.nan)
    np.testing.assert_array_equal(rows["rate"], rate)
    np.testing.assert_array_equal(rows["twice"], 2 * rate + rows["ua"])
    assert table["good"].to_pylist() == (rows["stable"] & (rate > 0.5)).tolist()
    assert set(table["good"].to_pylist()) == {True, False}


def test_a_division_by_zero_gives_empty_cells_and_one_warning(gossip, monkeypatch):
    monkeypatch.setattr("gossipcli.runner.blocks.LARGEST", 3)
    Path("c.yaml").write_text(json.dumps(CONFIG | {"derive": {"inverse": "1 / tau", "big": "inverse > 1"}}))
    outcome = gossip("sweep", "c.yaml")
    assert outcome.status == 0
    assert outcome.err.count("division by zero") == 1
    assert "inverse in 2 rows." in outcome.err
    table = gossipcli.read("results/c.csv")[0]
    assert table["inverse"].to_pylist() == [None, 2, 1, 0.5] * 2
    assert table["big"].to_pylist() == [None, True, False, False] * 2


def test_empty_results_and_several_rows_for_a_point():
    derive = {"late": "tau_star > 0.1", "one": "1"}
    config = {"solver": "threshold", "params": {"bc": [0.5, 5]}, "derive": derive}
    table = gossipcli.sweep(config)["threshold"]
    assert table["late"].to_pylist() == [tau and tau > 0.1 for tau in table["tau_star"].to_pylist()]
    assert table["one"].to_pylist() == [1, 1]

    config = {"solver": "rest_points", "variables": {"x": [1, 2]}, "params": {"tau": "x / 2"}}
    rows = gossipcli.sweep(config | {"derive": {"sum": "x + x_disc"}})["rest_points"].to_pylist()
    assert len(rows) > 2
    assert [row["sum"] for row in rows] == [2 * row["tau"] + row["x_disc"] for row in rows]


def test_a_sweeps_own_columns_follow_those_of_the_config():
    sweeps = {"a": {"solver": "stability"}, "b": {"solver": "stability", "derive": {"more": "less + 2"}}}
    a, b = gossipcli.sweep({"params": {"tau": 3}, "derive": {"less": "tau - 1"}, "sweeps": sweeps}).values()
    assert list(a.to_pylist()[0].items())[-1] == ("less", 2)
    assert list(b.to_pylist()[0].items())[-2:] == [("less", 2), ("more", 4)]


@pytest.mark.parametrize(
    ("derive", "message"),
    [
        ({"cooperation": "1"}, "config.derive.cooperation: the table already has a column cooperation"),
        ({"mu": "1"}, "mu is a parameter"),
        ({"a": "b", "b": "1"}, "b is not derived yet"),
        ({"a": "cooperatoin"}, 'did you mean "cooperation"?'),
        ({"a": ["tau", "bc"]}, "must be one value"),
    ],
)
def test_a_mistake_is_refused(derive, message):
    with pytest.raises(InputError) as error:
        load(CONFIG | {"derive": derive})
    assert message in str(error.value)


def test_a_plot_of_a_derived_column_passes_a_dry_run(gossip):
    Path("c.yaml").write_text(json.dumps(CONFIG | {"plot": {"x": "eps", "y": "rate", "color": "tau"}}))
    assert gossip("sweep", "c.yaml", "--dry-run").status == 0


@pytest.mark.parametrize("format", ["csv", "parquet"])
def test_a_result_resumes_and_replays_without_its_config(gossip, monkeypatch, format):
    Path("c.yaml").write_text(json.dumps(CONFIG))
    monkeypatch.setattr("gossipcli.runner.blocks.LARGEST", 2)
    compute = workers.compute

    def dying(sweep, block, halt):
        if block.start >= 4:
            raise KeyboardInterrupt
        return compute(sweep, block, halt)

    with monkeypatch.context() as patch:
        patch.setattr(workers, "compute", dying)
        assert gossip("sweep", "c.yaml", "--format", format, "--jobs", 1).status != 0
    assert "reused 4 of 8" in gossip("sweep", "c.yaml", "--format", format).err

    Path("c.yaml").unlink()
    table, header = gossipcli.read(f"results/c.{format}")
    assert table.equals(gossipcli.sweep(CONFIG)["stability"])
    assert (header["config"]["derive"], header["config"]["params"]["ue"]) == (CONFIG["derive"], "ua / 2")
    assert gossip("rerun", f"results/c.{format}").status == 0


def test_an_average_over_a_variable_takes_in_what_is_tied_to_it():
    figure = gossipcli.plot(gossipcli.sweep(CONFIG), {"x": "tau", "y": "cooperation", "average": "eps"})
    rates = gossipcli.sweep(CONFIG)["stability"]["cooperation"].to_numpy().reshape(2, 4)
    where_stable = figure.axes[0].lines[0].get_ydata()[-3:]
    np.testing.assert_allclose(where_stable, rates.mean(axis=0)[1:])


def test_a_derived_column_is_replayed_with_the_tolerance_of_its_sources():
    (sweep,) = load({"solver": "destination", "params": {"tau": 1, "mix": "20/30/50"}}).sweeps
    coarsest = max((k for k in sweep.tolerances if sweep.types[k] is float), key=sweep.tolerances.get)
    (sweep,) = load(sweep.resolved() | {"derive": {"copy": coarsest}}).sweeps
    assert sweep.tolerances["copy"] == sweep.tolerances[coarsest] > 1e-10
