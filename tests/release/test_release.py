"""The files in 1.0.0/ were made by that release, and are never made again."""

import json
import runpy
from pathlib import Path

import pytest

import gossipcli

HERE = Path(__file__).parent
RESULTS = sorted((HERE / "1.0.0").glob("all-*.csv"))


@pytest.fixture(scope="module")
def today():
    return gossipcli.sweep(HERE / "1.0.0/all.yaml")


@pytest.mark.parametrize("path", RESULTS, ids=lambda path: path.stem)
def test_a_stored_result_replays_and_its_config_keeps_its_columns(path, gossip, today):
    status, out, err = gossip("rerun", path)
    assert status == 0, out + err
    stored, header = gossipcli.read(path)
    fresh = today[header["sweep"]]
    assert fresh.column_names[: stored.num_columns] == stored.column_names
    if "seed" in stored.column_names:
        # Standard errors pass through an FFT, whose last digit belongs to the machine.
        exact = [name for name in stored.column_names if not name.endswith("_se")]
        assert fresh.select(exact).equals(stored.select(exact))


def test_a_program_prints_what_it_did(capsys):
    runpy.run_path(str(HERE / "program.py"))
    then = json.loads((HERE / "1.0.0/program.json").read_text())
    assert json.loads(capsys.readouterr().out) == [pytest.approx(each, rel=1e-12) for each in then]
