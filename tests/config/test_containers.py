"""Values as scripts and other tools hand them over."""

from collections import namedtuple
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from omegaconf import OmegaConf

import gossipcli
from gossipcli import InputError
from tests.helpers import by_strategy, solve

SHARES = {"disc": 0.6, "allc": 0.1, "alld": 0.3}
COLUMNS = {key: [value] for key, value in SHARES.items()}
LABELLED = [
    pd.Series(SHARES),
    [pd.Series(SHARES)],
    namedtuple("Mix", SHARES)(**SHARES),
    np.array([tuple(SHARES.values())], [(key, float) for key in SHARES]),
    pd.DataFrame(COLUMNS),
    pl.DataFrame(COLUMNS),
    pa.table(COLUMNS),
    COLUMNS,
    OmegaConf.create(SHARES),
]


@pytest.mark.parametrize("mix", LABELLED, ids=lambda mix: type(mix).__name__)
def test_labels_count(mix):
    assert by_strategy(solve("equilibrium", tau=1, mix=mix), "f").tolist() == [[0.1, 0.3, 0.6]]


def test_labels_that_mean_nothing_leave_a_list():
    assert solve("threshold", bc=pd.Series({"low": 2, "high": 3}))["bc"].tolist() == [2, 3]
    assert solve("threshold", bc=pd.Series({"from": 2, "to": 4, "step": 1}))["bc"].tolist() == [2, 3, 4]


@pytest.mark.parametrize(
    "make", [OmegaConf.create, pl.Series, pa.array, iter, set, lambda x: dict.fromkeys(x).keys()]
)
def test_any_sequence_is_a_list(make):
    assert solve("threshold", bc=make([2, 3, 7]))["bc"].tolist() == [2, 3, 7]


@pytest.mark.parametrize("make", [dict, pd.DataFrame, pl.DataFrame, lambda x: pd.DataFrame(x).to_dict()])
def test_columns_of_cases_are_paired(make):
    cases = make({"norm": ["SS", "SH", "SJ"], "bc": [2, 3, 4]})
    table = gossipcli.sweep({"solver": "threshold", "cases": cases})["threshold"]
    assert table.select(["norm", "bc"]).to_pydict() == {"norm": ["SS", "SH", "SJ"], "bc": [2, 3, 4]}


def test_a_list_of_cases_still_crosses_and_unequal_columns_are_refused():
    case = {"norm": ["SS", "SH"], "bc": [2, 3, 4]}
    assert len(solve("threshold", cases=[case])["bc"]) == 6
    with pytest.raises(InputError, match="norm has 2, bc has 3"):
        solve("threshold", cases=case)
    one_mix = solve("equilibrium", cases={"tau": [1, 2], "mix": [0.2, 0.3, 0.5]})
    assert one_mix["f_disc"].tolist() == [0.5, 0.5]


def test_rounding_dust_is_forgiven():
    assert solve("threshold", N=np.geomspace(5, 320, 7))["N"].tolist() == [5, 10, 20, 40, 80, 160, 320]
    assert solve("threshold", ua=[0.5 + 1e-16 * 2, 0.3 - 0.1 - 0.2])["ua"].tolist() == [0.5, 0]
    assert solve("equilibrium", tau=1, mix=[0.9, 0.1, 1 - 0.9 - 0.1])["f_disc"] == 0
    with pytest.raises(InputError, match=r"N is 300\.000000001, but"):
        solve("threshold", N=300.000000001)


@pytest.mark.parametrize(
    ("lines", "advice", "mended"),
    [
        ("params: {'FALSE': 30}", "R reads a bare N in YAML as FALSE; write 'N'", "params: {'N': 30}"),
        ("plot: {x: bc, 'TRUE': tau_star}", "write 'y'", "plot: {x: bc, 'y': tau_star}"),
        ("params: {bc: [2.  2.5 3. ]}", "write [2., 2.5, 3.]", "params: {bc: [2., 2.5, 3.]}"),
        ("params:\n  bc: np.float64(2.5)", "write 2.5", "params: {bc: 2.5}"),
        ("params:\n  bc: !!python/object/apply:numpy._core.multiarray.scalar [1]", ".tolist()", ""),
        ('title: "$\\beta$"', "single quotes", "title: '$\\beta$'"),
        ('title: "$\\nu$"', "single quotes", 'title: "two\\nlines"'),
        ('title: "$\\mu$"', "single quotes", "title: '$\\mu$'"),
    ],
)
def test_advice_works_when_followed(gossip, lines, advice, mended):
    Path("c.yaml").write_text(f"solver: threshold\n{lines}\n")
    status, _, err = gossip("sweep", "c.yaml", "--dry-run")
    assert (status, advice in err) == (2, True), err
    Path("c.yaml").write_text(f"solver: threshold\n{mended}\n")
    assert gossip("sweep", "c.yaml", "--dry-run").status == 0


def test_a_flag_is_never_told_to_be_a_list(gossip):
    assert "give one value here" in gossip("stability", "--bc", "2.5,3.5").err
    assert "[" not in gossip("stability", "--ue", "0,03").err


def test_a_pair_of_limits_is_no_decimal_comma(gossip):
    Path("c.yaml").write_text("solver: threshold\nplot: {x: bc, y: tau_star, ylim: [0,2]}")
    assert gossip("sweep", "c.yaml", "--dry-run").err == ""
    Path("c.yaml").write_text("solver: threshold\nparams: {noise: [0,2]}")
    assert "decimal comma" in gossip("sweep", "c.yaml", "--dry-run").err
