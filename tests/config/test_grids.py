from decimal import Decimal
from itertools import product

import numpy as np
import pytest

import gossipcli
from gossipcli.config.load import load
from tests.helpers import by_strategy, solve


def test_ranges_are_exact_in_decimal_and_have_both_ends():
    tenths = [float(Decimal(i) / 10) for i in range(11)]
    for given in ({"from": 0, "to": 1, "step": 0.1}, {"from": 0, "to": 1, "num": 11}):
        assert solve("equivalence", tau=given)["tau"].tolist() == tenths
    logs = [{"from": 0.001, "to": 10, "num": 5, "scale": "log"}, "inf"]
    assert solve("equivalence", tau=logs)["tau"].tolist() == [0.001, 0.01, 0.1, 1, 10, np.inf]


def test_the_last_key_runs_fastest_across_blocks(monkeypatch):
    monkeypatch.setattr("gossipcli.runner.blocks.LARGEST", 5)
    values = {"tau": [0.3, 0.1], "closure": ["text", "agents", "figures"], "bc": [2, 7, 3, 4]}
    rows = solve("stability", **values)
    assert list(zip(*(rows[k] for k in values), strict=True)) == list(product(*values.values()))


def test_cases_move_together_and_cross_the_grid():
    cases = [{"norm": "SS", "bc": 2}, {"norm": "SH", "bc": 3}, {"p": 0.5, "q": 0.25}]
    rows = solve("threshold", cases, noise=[0, 1])
    assert rows["norm"].tolist() == ["SS", "SS", "SH", "SH", "custom", "custom"]
    assert rows["bc"].tolist() == [2, 2, 3, 3, 5, 5]
    assert rows["norm_q"].tolist() == [1, 1, 0, 0, 0.25, 0.25]
    assert rows["noise"].tolist() == [0, 1] * 3


def test_a_simplex_grid_holds_every_mix_once():
    mixes = (by_strategy(solve("equilibrium", tau=1, mix={"grid": 7}), "f") * 7).round().tolist()
    assert sorted(mixes) == [[a, b, 7 - a - b] for a in range(8) for b in range(8 - a)]


@pytest.mark.parametrize(
    "mix", ["30/30/40", "0.3,0.3,0.4", [0.3, "3/10", 0.4], {"DISC": 0.4, "alld": 0.3, "allc": 0.3}]
)
def test_ways_to_write_a_mix(mix):
    assert by_strategy(solve("equilibrium", tau=1, mix=mix), "f").tolist() == [[0.3, 0.3, 0.4]]


def test_only_q_and_capital_q_differ_by_case():
    rows = solve("stability", P=0.1, q=0.2, Q=0.3)
    assert (rows["norm_p"], rows["norm_q"], rows["consult"]) == (0.1, 0.2, 0.3)


TWO = {
    "params": {"tau": 0.4, "bc": 2},
    "sweeps": {"a": {"solver": "threshold"}, "b": {"solver": "stability", "params": {"bc": 3}}},
}


def test_a_shared_value_reaches_each_sweep_that_takes_it():
    a, b = (table.to_pylist()[0] for table in gossipcli.sweep(TWO).values())
    assert ("tau" in a, a["bc"], b["tau"], b["bc"]) == (False, 2, 0.4, 3)


def test_set_overrides_every_sweep_and_displaces_rivals():
    a, b = (sweep.resolved()["params"] for sweep in load(TWO, ["B/C=[1/2, 1e1]", "Q=.5"]).sweeps)
    assert a["bc"] == b["bc"] == [0.5, 10]
    assert (b["consult"], "tau" in b) == (0.5, False)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (["ua=0,02"], "decimal comma"),
        (["ua=[0,02]"], "decimal comma"),
        (["bc=2", "b/c=3"], "given twice"),
        (["omega=2"], "not taken"),
        (["bc"], "KEY=VALUE"),
        (["bc="], "empty"),
    ],
)
def test_set_is_checked_like_a_config(settings, message):
    with pytest.raises(gossipcli.InputError, match=rf"^--set .*{message}"):
        load(TWO, settings)


def test_spellings_of_one_config_share_a_hash():
    spellings = ({"bc": 1}, {"b/c": "1.0", "norm": "stern judging"}, {"bc": 2})
    a, b, c = (load({"solver": "threshold", "params": params}).sha256 for params in spellings)
    assert a == b != c
