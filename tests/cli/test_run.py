"""`gossip run`, `gossip portrait` and the blank config."""

import json
import os
import shlex
import sys
from pathlib import Path

import pytest

import gossipcli

FLAGS = ["--bc", "{from: 2, to: 3, step: 1}", "--norm", "[SJ, SS]"]
CONFIG = {"solver": "threshold", "params": {"bc": [2, 3], "norm": ["SJ", "SS"]}}


def test_flags_give_the_rows_of_the_config_in_the_order_typed(gossip):
    wanted = gossipcli.sweep(CONFIG)["threshold"]
    rows = json.loads(gossip("run", "threshold", *FLAGS, "--json").out)
    assert [(row["bc"], row["norm"]) for row in rows] == [(2, "SJ"), (2, "SS"), (3, "SJ"), (3, "SS")]
    assert [row["tau_star"] for row in rows] == wanted["tau_star"].to_pylist()
    assert list(rows[0]) == wanted.column_names


def test_the_printed_config_and_the_written_result_are_the_same_experiment(gossip):
    Path("mine.yaml").write_text(gossip("run", "threshold", *FLAGS, "--config").out)
    assert gossip("run", "threshold", *FLAGS, "-o", "t.parquet").status == 0
    table, header = gossipcli.read("t.parquet")
    assert table.equals(gossipcli.sweep("mine.yaml")["mine"])
    assert header["command"].startswith("gossip run threshold")
    assert gossip("rerun", "t.parquet").status == 0


def test_find_and_derive_can_be_given_as_flags(gossip):
    more = ["--find", "{vary: tau, first: stable}", "--derive", "{twice: 2 * tau}", "--json"]
    (row,) = json.loads(gossip("run", "stability", "--tau", "[0, 1]", *more).out)
    (tau_star,) = gossipcli.sweep({"solver": "threshold"})["threshold"]["tau_star"].to_pylist()
    assert row["twice"] == pytest.approx(2 * tau_star, rel=1e-7)


def test_the_table_has_shared_parameters_once_and_fits_a_terminal(gossip, monkeypatch):
    shared, _, head, first, *_ = gossip("run", "threshold", *FLAGS).out.splitlines()
    assert "ua = 0.02" in shared
    assert dict(zip(head.split(), first.split(), strict=False))["tau_star"] == "0.338881"

    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    monkeypatch.setattr("shutil.get_terminal_size", lambda: os.terminal_size((60, 24)))
    lines = gossip("run", "threshold", *FLAGS).out.splitlines()
    heads = [line.split() for line in lines if line.startswith("  norm ")]
    assert len(heads) > 1
    assert [name for each in heads for name in each[3:]] == head.split()[3:]


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("run treshold", 'did you mean "threshold"?'),
        ("run threshold --tau 1", "tau is not taken by threshold"),
        ("run stability --tau 0.1,0.2", "for a list, write [0.1, 0.2]"),
        ("run stability --tau 1 --tau 2", "tau is given twice"),
        ("run stability --tau '{from: 0, to: 1, num: 200000}'", "write it with -o"),
        ("run threshold --config -o a.csv", "leave out --json and -o"),
        ("run threshold --json -o -", "keep one"),
        ("rest_points --tau 0.4", "use `gossip run rest_points --tau 0.4`"),
        ("portrait", "needs tau"),
        ("portrait --tau 1 --types SJ,SS,SH,ALLD", "two or three types"),
        ("portrait --tau 1 -o p.csv", "a picture is one of"),
    ],
)
def test_bad_input_is_refused_with_its_cause(gossip, command, message):
    status, _, err = gossip(*shlex.split(command))
    assert (status, message in err) == (2, True), err
    assert not list(Path().iterdir())


def test_a_portrait_is_drawn_and_its_rest_points_listed(gossip):
    status, out, err = gossip("portrait", "--tau", "0.4", "-o", "p.svg")
    assert status == 0, err
    assert all(words in Path("p.svg").read_text("utf-8") for words in ("basin", "τ = 0.4", "unstable"))
    stable = [line.split()[:3] for line in out.splitlines() if " stable " in line]
    assert stable == [["0", "1", "0"], ["0", "0", "1"]]


def test_the_blank_config_runs(gossip):
    assert "gossip init blank" in gossip("init").out
    assert gossip("init", "blank").status == 0
    assert gossip("sweep", "blank.yaml", "--dry-run").status == 0
