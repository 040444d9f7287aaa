"""The results in 1.0.0/, 1.1.0/ and 1.2.0/ were made by those releases, and are never made again."""

import json
import runpy
from functools import cache
from pathlib import Path

import pytest

import gossipcli

HERE = Path(__file__).parent
RESULTS = sorted(HERE.glob("1.*/all-*.csv"))
RULES = HERE / "1.2.0/rules.py"


@cache
def today(release):
    runpy.run_path(str(RULES))
    return gossipcli.sweep(release / "all.yaml")


@pytest.mark.parametrize("path", RESULTS, ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_a_stored_result_replays_and_its_config_keeps_its_columns(path, gossip):
    needs_code = "by_views" in path.stem  # a rule by share replays from its table
    status, out, err = gossip("rerun", path, *["--rules", RULES] * needs_code)
    assert status == 0, out + err
    stored, header = gossipcli.read(path)
    fresh = today(path.parent)[header["sweep"]]
    assert fresh.column_names[: stored.num_columns] == stored.column_names
    exact = [name for name in stored.column_names if name in ("network", "member", "group")]
    if "seed" in stored.column_names:
        # Standard errors pass through an FFT, whose last digit belongs to the machine.
        exact = [name for name in stored.column_names if not name.endswith("_se")]
    assert fresh.select(exact).to_pylist() == stored.select(exact).to_pylist()


def test_a_program_prints_what_it_did(capsys):
    runpy.run_path(str(HERE / "program.py"))
    then = json.loads((HERE / "1.0.0/program.json").read_text())
    assert json.loads(capsys.readouterr().out) == [pytest.approx(each, rel=1e-12) for each in then]
