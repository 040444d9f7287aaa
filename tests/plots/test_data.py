"""The user's own data as a layer, and any table as the source of a plot."""

from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import gossipcli
from gossipcli.config.load import load
from gossipcli.errors import InputError

POINTS = [[0.1, 0.58], [0.5, 0.7], [1.25, 0.89]]
CLEAN = "tau,observed,se\n0.1,0.58,0.04\n0.5,0.7,0.03\n1.25,0.89,0.02\n"
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
LAYER = {"data": "lab.csv", "kind": "points", "x": "tau", "y": "observed"}
CONFIG = """\
solver: stability
params: {tau: [0, 1, 2]}
plot: {x: tau, y: cooperation, layers: [{}, {data: lab.csv, kind: points, y: observed, error: se}]}
"""


def markers(figure, panel=0):
    drawn = [line for line in figure.axes[panel].lines if line.get_linestyle() == "None"]
    return [point for line in drawn for point in line.get_xydata().tolist()]


def read(content, **layer):
    Path("lab.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    config = load({"solver": "threshold", "plot": LAYER | layer})
    config.check_plot()
    return config.plot.data["lab.csv"].columns


@pytest.mark.parametrize(
    "content",
    [
        EUROPEAN.replace("\n", "\r\n").encode("utf-8-sig"),
        CLEAN.replace(",", "\t").encode("utf-16"),
        "Pilot study;;\nSession 3;2024;\n;;\n" + EUROPEAN,
        "Pilot study, March, Princeton\n\n" + CLEAN,
        "sep=;\n" + EUROPEAN,
        "# tau observed se\n" + CLEAN.partition("\n")[2].replace(",", " "),
        '"tau" "observed"\n"1" 0.1 0.58\n"2" 0.5 0.7\n"3" 1.25 0.89\n',
        ',τ, Observed ,note\n0,"0,1",58%,\n1,"0,5",70%,late\n2,"1,250",89%\n',
    ],
)
def test_a_file_is_read_as_people_save_it(content):
    columns = read(content)
    np.testing.assert_allclose(np.column_stack([columns["tau"], columns["observed"]]), POINTS, rtol=1e-15)


def test_a_row_of_units_and_a_total_are_left_out_with_a_warning(caplog):
    columns = read("arm,tau,observed\n,(s),-\na,1,2\nb,3,4\nTotal,4,6\n")
    assert columns["observed"].tolist() == [2, 4]
    assert [message.split(": ")[0] for message in caplog.messages] == ["lab.csv:2", "lab.csv:5"]


def test_missing_cells_are_empty_and_a_code_is_a_number():
    np.testing.assert_equal(
        read("tau,observed\n0,NA\n1,\n2,-9\n3,#N/A\n")["observed"], [np.nan, np.nan, -9, np.nan]
    )


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN + "Source: Ann\n", 'lab.csv:5: tau is "Source: Ann", which is not a number'),
        (CLEAN.replace("0.7", "0.7*"), 'lab.csv:3: observed is "0.7\\*"'),
        ("tau;observed\n1,500;1\n2,000;2\n", "lab.csv:2: .* between thousands"),
        ("tau;observed\n1.500;0,5\n2.000;0,7\n", "lab.csv:2: .* between thousands"),
        ("tau,observed\n0,1,0,58\n0,5,0,7\n", "lab.csv:2: .*4 cells.*semicolons"),
        ("0.1,0.58\n0.5,0.7\n", "no header"),
        ("tau,observed\n", "no rows"),
        ("", "empty; it needs a header"),
        (CLEAN.replace("se\n", "Observed\n"), "both stand for observed"),
        (CLEAN.replace("observed", "observd"), 'did you mean "observd"'),
        (b"PK\x03\x04", "spreadsheet's own format.*save it as CSV$"),
        pytest.param(CLEAN + "1,1,1\n" * 170_000, "limit of 1 MB", id="large"),
    ],
)
def test_a_doubtful_file_is_refused_with_its_cause(content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@pytest.mark.parametrize("format", ["csv", "parquet"])
def test_a_result_draws_again_after_the_file_is_gone(gossip, format):
    Path("c.yaml").write_text(CONFIG)
    Path("lab.csv").write_text(EUROPEAN)
    assert gossip("sweep", "c.yaml", "--format", format).status == 0
    Path("lab.csv").unlink()
    result = f"results/c.{format}"
    figure = gossipcli.plot(result)
    assert markers(figure) == POINTS
    np.testing.assert_allclose(figure.axes[0].collections[0].get_segments()[0], [[0.1, 0.54], [0.1, 0.62]])
    assert markers(gossipcli.plot(result, LAYER | {"y": "se"}))[0] == [0.1, 0.04]
    assert "the copy that the result holds" in gossip("plot", "c.yaml").err
    assert gossip("rerun", result).status == 0
    assert "c.yaml:3: there is no file" in gossip("sweep", "c.yaml").err


def test_a_result_does_not_name_the_folder_of_its_data():
    Path("lab.csv").write_text(CLEAN)
    config = load({"solver": "threshold", "plot": LAYER | {"data": Path("lab.csv").resolve()}})
    assert config.resolved["plot"]["data_files"] == {"lab.csv": CLEAN}
    assert load(config.resolved).sha256 == config.sha256


def test_data_fall_into_their_own_facets_and_inherit_only_columns_that_they_have():
    tables = gossipcli.sweep(
        {"solver": "stability", "params": {"norm": ["SJ", "SS"], "bc": [3, 5], "tau": [0, 1]}}
    )
    data = pd.DataFrame({"Norm": ["ss", "ss"], "tau": [0.2, 0.4], "cooperation": [0.5, 0.6]})
    layers = [{}, {"data": data, "kind": "points"}]
    figure = gossipcli.plot(
        tables, {"x": "tau", "y": "cooperation", "facet": "norm", "color": "bc", "layers": layers}
    )
    assert [0.2, 0.5] not in markers(figure, 0)
    assert [0.2, 0.5] in markers(figure, 1)


@pytest.mark.parametrize("make", [pa.table, pd.DataFrame, pl.DataFrame])
def test_any_table_is_drawn_under_its_own_names(make):
    table = make({"Arm": ["a", "a", "b", "b"], "Round": [2, 1, 1, 2], "p_value $": [0.2, 0.1, 0.3, None]})
    ax = gossipcli.plot(table, {"x": "Round", "y": "p_value $", "color": "Arm"}).axes[0]
    assert ax.lines[0].get_xydata().tolist() == [[1, 0.1], [2, 0.2]]
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("Round", r"p_value \$")
    with pytest.raises(InputError, match="no plot of its own"):
        gossipcli.plot(table)


def test_a_result_with_an_added_column_is_drawn():
    table = gossipcli.sweep({"solver": "threshold", "params": {"norm": ["SJ", "SS"], "bc": [2, 3]}})[
        "threshold"
    ]
    ax = gossipcli.plot(table.append_column("mine", [[1, 2, 3, 4]]), {"x": "bc", "y": "mine"}).axes[0]
    assert [line.get_ydata().tolist() for line in ax.lines] == [[1, 2], [3, 4]]


def with_norms(norms, **panel):
    tables = gossipcli.sweep({"solver": "stability", "params": {"norm": ["SJ", "SS"], "tau": [0, 1.2]}})
    data = {"norm": norms, "tau": [0.1, 0.5, 0.8], "cooperation": [0.58, 0.7, 0.95]}
    layers = [{}, {"data": data, "kind": "points"}]
    return gossipcli.plot(tables, {"x": "tau", "y": "cooperation", "layers": layers} | panel)


def test_a_norm_in_data_is_read_as_the_flag_reads_it(caplog):
    figure = with_norms(["SJ", "sj", "SS"], facet="norm")
    assert markers(figure, 0) == [[0.1, 0.58], [0.5, 0.7]]
    low, high = figure.axes[1].get_ylim()
    assert high - 0.95 > 0.04 * (high - low)  # room for the marker
    lines = with_norms(["SJ", "sj", "SS"], color="norm").axes[0].lines
    assert len({line.get_color() for line in lines}) == 2
    assert not caplog.messages


def test_data_in_no_panel_and_a_z_that_is_not_shown_get_warnings(caplog):
    with_norms(["SJ", "SH", "SS"], facet="norm", z="cooperation", kind="line")
    assert "no panel matches 1 of its 3 rows" in caplog.text
    assert "norm = SH" in caplog.text
    assert "A points layer does not show z" in caplog.text
