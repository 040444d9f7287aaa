import csv
import getpass
import json
import socket
import subprocess
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest

import gossipcli
from tests.helpers import ROOT, write_config

FIXTURES = Path(__file__).parent / "format1"
TITLE = '=1+1, "a" #b; $x$ [c]\nτ\tend'


@pytest.fixture
def result(gossip):
    params = {"norm": ["SJ", "SC"], "bc": [2, "10/3"]}
    config = {"title": TITLE, "solver": "threshold", "params": params, "plot": {"x": "bc", "y": "tau_star"}}
    Path("c.yaml").write_text(json.dumps(config))
    for format in ("csv", "parquet"):
        assert gossip("sweep", Path("c.yaml").resolve(), "--no-plot", "-o", f"r.{format}").status == 0
    return Path("r.csv")


def test_both_formats_hold_the_computed_rows_exactly(result):
    table = gossipcli.sweep("c.yaml")["c"]
    assert table["tau_max"].to_pylist() == [np.inf, np.inf, None, None]
    for path in (result, "r.parquet"):
        stored, header = gossipcli.read(path)
        assert stored.equals(table)
        assert header["config"]["title"] == TITLE


def test_other_tools_read_them(result):
    known = gossipcli.sweep("c.yaml")["c"]["tau_star"].to_numpy()
    for frame in (
        pd.read_csv(result, comment="#"),
        pd.read_parquet("r.parquet"),
        duckdb.sql("select * from 'r.parquet'").df(),
    ):
        np.testing.assert_allclose(frame["tau_star"], known, rtol=1e-14)
    assert json.loads(pq.read_metadata("r.parquet").metadata[b"gossip"])["format"] == 1


def test_the_header_is_strict_json_and_names_nobody(result):
    lines = [line[2:].split(": ", 1) for line in result.read_text().splitlines() if line.startswith("#")]
    header = {key: json.loads(value, parse_constant=pytest.fail) for key, value in lines}
    assert {
        "format",
        "version",
        "created",
        "command",
        "config",
        "config_sha256",
        "git",
        "environment",
    } <= set(header)
    assert header["config"]["params"]["N"] == "inf"
    assert header["command"] == "gossip sweep c.yaml --no-plot -o r.csv"
    for private in (f'"{socket.gethostname()}', f"/{getpass.getuser()}", str(Path.cwd())):
        assert private not in json.dumps(header)


def test_the_header_has_the_commit_and_the_dirty_flag(gossip):
    write_config("c.yaml", "threshold")
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for arguments in (["init"], ["add", "c.yaml"], ["commit", "-m", "first"], ["rev-parse", "HEAD"]):
        commit = subprocess.run([*git, *arguments], capture_output=True, text=True, check=True).stdout.strip()
    for dirty in (False, True):
        gossip("sweep", "c.yaml")
        assert gossipcli.read("results/c.csv")[1]["git"] == {"commit": commit, "dirty": dirty}
        write_config("c.yaml", "threshold", bc=3)


@pytest.mark.parametrize("name", ["threshold.csv", "threshold.parquet"])
def test_files_of_format_1_still_open_replay_and_plot(name, gossip):
    """These two files are never made again."""
    table, header = gossipcli.read(FIXTURES / name)
    assert (header["format"], header["version"], len(table)) == (1, "1.0.0", 8)
    assert table["tau_star"][2].as_py() == pytest.approx(0.11837191, abs=5e-9)
    assert gossip("rerun", FIXTURES / name).status == 0
    assert gossip("plot", FIXTURES / name, "-o", "p.png").status == 0


@pytest.mark.parametrize(
    ("name", "damage", "message"),
    [
        ("r.csv", lambda data: data[:-9], "truncated"),
        ("r.csv", lambda data: data[: data[:-1].rindex(b"\n") + 1], "truncated"),
        ("r.csv", lambda data: data[:200], "truncated"),
        ("r.csv", lambda data: data[data.index(b"\nnorm,") + 1 :], "no provenance header"),
        ("r.csv", lambda data: b"", "no provenance header"),
        ("r.csv", lambda data: data.replace(b"format: 1", b"format: 2"), "newer format 2"),
        ("r.csv", lambda data: b"PK\3\4", "spreadsheet's own format"),
        ("r.parquet", lambda data: data[:-20], "truncated"),
        ("r.parquet", lambda data: data.replace(b'"format": 1', b'"format": 2'), "newer format 2"),
        ("r.parquet", lambda data: data.replace(b"\6gossip", b"\6others"), "no provenance header"),
    ],
)
def test_a_damaged_file_is_called_what_it_is(result, gossip, name, damage, message):
    Path(name).write_bytes(damage(Path(name).read_bytes()))
    for command in ("info", "rerun", "plot"):
        status, _, err = gossip(command, name)
        assert status == 2
        assert message in err


@pytest.mark.parametrize(("delimiter", "point"), [(",", "."), (";", ",")])
def test_a_result_that_a_spreadsheet_saved_again_still_reads(result, gossip, delimiter, point):
    rows = list(csv.reader(result.read_text().splitlines()))
    width = max(map(len, rows))
    with Path("saved.csv").open("w", newline="", encoding="utf-8-sig") as file:
        for row in rows:
            cells = (
                row if row[0].startswith("#") else [c if " to " in c else c.replace(".", point) for c in row]
            )
            csv.writer(file, delimiter=delimiter).writerow(cells + [""] * (width - len(row)))
    table, header = gossipcli.read("saved.csv")
    assert header["config"]["title"] == TITLE
    assert table["tau_star"].equals(gossipcli.read(result)[0]["tau_star"])
    assert gossip("plot", "saved.csv").status == 0


def test_a_result_that_libreoffice_saved_again_replays_and_plots(gossip):
    saved = FIXTURES / "threshold-libreoffice.csv"
    assert gossipcli.read(saved)[1] == gossipcli.read(FIXTURES / "threshold.csv")[1]
    assert gossip("rerun", saved).status == gossip("plot", saved, "-o", "p.png").status == 0


def test_every_bundled_table_loads_in_pandas_and_polars():
    import polars as pl

    for path in sorted((ROOT / "results/paper").glob("*.csv")):
        table = gossipcli.read(path)[0]
        for frame in (pd.read_csv(path, comment="#"), pl.read_csv(path, comment_prefix="#")):
            assert (list(frame.columns), len(frame)) == (table.column_names, len(table)), path.name


def test_a_column_that_begins_with_whole_numbers_is_read_as_floats(gossip):
    import polars as pl

    write_config(
        "c.yaml", "threshold", against="ALLD", norm=["SS", "SJ"], noise=[0, 0.25], bc=list(range(2, 122))
    )
    gossip("sweep", "c.yaml")
    frame = pl.read_csv("results/c.csv", comment_prefix="#")
    assert {frame[name].dtype for name in ("noise", "bc", "tau_star")} == {pl.Float64}


@pytest.mark.parametrize("format", ["csv", "parquet"])
def test_parameters_that_only_some_rows_have_are_stored_and_replayed(gossip, format):
    cases = [
        {"norm": ["L1", "SJ"], "tau": 1},
        {"judge": "BGBGGGBG", "tau": 1},
        {"consult": 0.5, "sources": 3, "quorum": ["none", 0.5]},
        {"network": ["ring", "florentine"], "N": 8, "tau": 1},
        {"groups": ["80/20", 2], "mixing": 0.1, "noise": 1, "beta_in": 1, "tau": 1},
    ]
    Path("c.yaml").write_text(json.dumps({"solver": "stability", "cases": cases}))
    assert gossip("sweep", "c.yaml", "--format", format).status == 0
    assert gossipcli.read(f"results/c.{format}")[0].equals(gossipcli.sweep("c.yaml")["c"])
    assert gossip("rerun", f"results/c.{format}").status == 0
    assert "moved aside" not in gossip("sweep", "c.yaml", "--format", format, "--set", "bc=[5, 6]").err
