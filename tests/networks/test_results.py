"""Networks in sweeps and results: graphs, facts, labels, names and limits."""

import csv
import logging
from pathlib import Path
from xml.etree import ElementTree

import duckdb
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest

import gossipcli
from gossipcli import InputError
from gossipcli.networks import known
from tests.helpers import solve, write_config
from tests.networks.reading import network_of, source_of, ties, ties_in

FACTS = ["n_ties", "n_components", "clustering", "path_length"]


def test_a_graph_is_stored_reused_and_replayed_as_a_file_is(gossip, monkeypatch, caplog):
    club = nx.karate_club_graph()
    config = {"solver": "threshold", "params": {"network": [club, {"graph": club, "groups": "club"}]}}
    table = gossipcli.sweep(config, out="results")["threshold"]
    assert table["network"].to_pylist() == [club.name, f"{club.name} (by club)"]
    assert table["tau_star"].to_pylist() == pytest.approx([0.05904529] * 2, abs=1e-7)
    with caplog.at_level(logging.INFO, "gossipcli"):
        gossipcli.sweep(config, out="results")
        club.remove_edge(0, 1)
        changed = gossipcli.sweep(config, out="other")["threshold"]
    assert "reused 2 of 2" in caplog.text
    assert changed["n_ties"].to_pylist() == [77, 77]
    monkeypatch.setattr(known, "_packed", {})
    assert gossip("rerun", "results/threshold.csv").status == 0


def test_graphs_of_every_class():
    assert ties_in(network_of(nx.MultiDiGraph([(1, 2), (1, 2), (2, 3)]))) == ties("1>2:2 2>3")
    assert network_of(nx.Graph([(1, "1"), ((0, 1), 1)])).names == ("1 (1)", "1 (2)", "(0, 1)")
    with pytest.raises(InputError, match="not all people"):
        network_of(nx.davis_southern_women_graph())
    with pytest.raises(InputError, match="needs a networkx graph"):
        network_of({"graph": "G"})


def test_from_python_a_doubt_about_a_file_is_a_warning(caplog):
    solve("stability", network=nx.Graph([(1, 2, {"calls": 3})]), tau=1)
    assert "not used: 'calls'" in caplog.text


@pytest.mark.parametrize("solver", ["stability", "threshold", "equilibrium"])
def test_the_facts_are_networkxs(solver):
    graphs = [nx.gnp_random_graph(12, chance, 1, directed=True) for chance in (0.04, 0.2, 0.7)]
    rows = solve(solver, network=graphs, **({} if solver == "threshold" else {"tau": 1}))
    assert list(rows)[-4:] == FACTS
    for row, graph in enumerate(each.to_undirected() for each in graphs):
        steps = [n for _, to in nx.shortest_path_length(graph) for n in to.values() if n]
        meant = len(graph.edges), nx.number_connected_components(graph), nx.average_clustering(graph)
        assert [rows[name][row] for name in FACTS] == pytest.approx([*meant, np.mean(steps)])


def test_the_facts_of_a_large_ring_and_of_no_network():
    rows = solve("stability", cases=[{"network": "ring", "N": 101}, {"groups": 1}], tau=0)
    assert [rows[name][0] for name in FACTS] == pytest.approx([202, 1, 0.5, 13])
    assert np.isnan([rows[name][1] for name in FACTS]).all()


def test_different_networks_never_share_a_label(gossip, tmp_path):
    for year, text in (("a", "x,y\ny,z\n"), ("b", "x,y\nx,z\nz,w\n")):
        Path(year).mkdir()
        Path(year, "n.csv").write_text(text)
    Path("s.csv").write_text("who,likes,asks\nx,y,z\ny,z,x\nz,y,y\n")
    networks = [str(tmp_path / year / "n.csv") for year in "ab"]
    networks += [{"file": "s.csv", "source": "who", "target": column} for column in ("likes", "asks")]
    networks += [nx.path_graph(3), nx.path_graph(4), {"graph": nx.path_graph(5), "label": "star"}, "star"]
    table = gossipcli.sweep({"solver": "stability", "params": {"network": networks, "tau": 1}}, out="o")
    assert table["stability"]["network"].to_pylist() == [
        *("n.csv (1)", "n.csv (2)", "s.csv (target likes)", "s.csv (target asks)"),
        *("graph (1)", "graph (2)", "star (1)", "star"),
    ]
    assert gossip("rerun", "o/stability.csv").status == 0


def test_a_family_that_falls_apart_says_so(gossip):
    flags = ["--network", "small_world", "--N", 30, "--degree", 2]
    assert "30 people, 30 mutual ties, 2 components" in gossip("stability", *flags, "--rewiring", 1).out
    assert "component" not in gossip("stability", *flags, "--rewiring", 0).out


NAMES = [
    "=A1*2",
    "@home",
    "+1",
    "-x",
    "-3",
    "'t",
    "a\nb",
    "\x1b[31m",
    "\\n",
    "=\\n",
    "$a\\$",
    "_u",
    "#",
    "<i>&",
]


@pytest.mark.parametrize("format", ["csv", "parquet"])
def test_names_stay_text(gossip, format):
    with Path("=n.csv").open("w", newline="") as file, Path("g.csv").open("w", newline="") as groups:
        csv.writer(file, quoting=csv.QUOTE_ALL).writerows([["from", "to"], *nx.utils.pairwise(NAMES)])
        wards = ["A", "a", "$\\no$", "\x1b=", "_w"] * 3
        csv.writer(groups, quoting=csv.QUOTE_ALL).writerows(zip(NAMES, wards, strict=False))
    plot = {"kind": "points", "x": "member", "y": "lambda_alld", "facet": "group", "color": "group"}
    write_config("c.yaml", "positions", plot, network={"file": "=n.csv", "groups": "g.csv"}, tau=0.5)
    status, _, err = gossip("sweep", "c.yaml", "--format", format)
    assert (status, "Wrote results/c.png" in err, "\x1b" in err) == (0, True, False), err

    result = Path(f"results/c.{format}")
    assert gossipcli.read(result)[0]["member"].to_pylist() == NAMES
    assert gossip("rerun", result).status == gossip("plot", result, "--format", "svg").status == 0
    drawn = ["".join(text.itertext()) for text in ElementTree.parse("results/c.svg").iter()]
    assert {"=A1*2", "$a\\$", "<i>&", "\\x1b[31m", "group $\\no$"} <= set(drawn)
    assert [len(ax.lines[0].get_xdata()) for ax in gossipcli.plot(result).axes] == [3, 3, 3, 3, 2]
    if format == "csv":
        cells = [cell for row in csv.reader(result.read_text("utf-8").splitlines()) for cell in row]
        risky = [cell for cell in cells if cell[:1] in tuple("=+-@") or not cell.isprintable()]
        assert [cell for cell in risky if not cell[1:2].isdigit() or cell[0] == "+"] == []


def test_where_takes_a_name_as_text():
    table = gossipcli.sweep(
        {"solver": "positions", "params": {"network": nx.Graph([("007", "7")]), "tau": 1}}
    )
    figure = gossipcli.plot(
        table, {"kind": "points", "x": "member", "y": "degree", "where": {"member": "007"}}
    )
    assert list(figure.axes[0].lines[0].get_xdata()) == ["007"]


def test_a_hash_never_stands_for_a_file_that_could_be_read():
    Path("n.csv").write_text("a,b,2\nb,c,1\n")
    pinned = {"file": "n.csv", "sha256": source_of("n.csv").key}
    with pytest.raises(InputError, match="no longer the one"):
        source_of(pinned | {"weighted": False})
    Path("n.csv").write_text("a,b,3\nb,c,1\n")
    with pytest.raises(InputError, match="no longer the one"):
        source_of(pinned)


def test_a_result_with_megabytes_of_networks_opens_everywhere(gossip):
    rng = np.random.default_rng(0)
    np.savetxt("n.txt", rng.random((520, 520)), "%.15f")
    gossip("sweep", write_config("c.yaml", "measure", network="n.txt", tau=0, generations=1, burn_in=0))
    path = "results/c.csv"
    assert Path(path).stat().st_size > 2_200_000
    tables = pd.read_csv(path, comment="#"), pl.read_csv(path, comment_prefix="#")
    assert [len(each) for each in (*tables, duckdb.read_csv(path, comment="#").df())] == [1, 1, 1]
    assert gossip("rerun", path).status == 0


SEEDS = {"network": "random", "N": 10, "tau": 1}
MANY = {"from": 1, "to": 9, "num": 1500}


@pytest.mark.parametrize(
    ("params", "plot", "limit"),
    [
        (SEEDS | {"network_seed": {"from": 0, "to": 20_000, "step": 1}}, None, "20,000 networks"),
        (SEEDS | {"N": 200, "network_seed": {"from": 0, "to": 99, "step": 1}}, None, "a result holds"),
        (
            {"network": {"file": "n.csv", "groups": "g.csv"}, "tau": 1},
            None,
            "501 groups, past the limit of 500",
        ),
        ({"network": "complete", "N": 2001, "tau": 1}, None, "limit of 2,000,000 ties"),
        ({"network": "wide.csv", "tau": 1}, None, "1000 columns"),
        ({"tau": MANY, "bc": MANY}, {}, "2,000,000 for a plot"),
        ({"tau": [1, 2], "bc": MANY}, {"facet": "bc"}, "limit of 48"),
        ({"tau": [1, 2], "bc": MANY, "ua": [0.1, 0.2]}, {}, "3,000 series"),
        ({"tau": [1, 2]}, {"width": "50in", "dpi": 2400}, "pixels"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_dry_run_refuses_what_is_past_a_limit(gossip, monkeypatch, params, plot, limit):
    monkeypatch.setattr("gossipcli.config.load.MOST_HELD", 20_000)
    Path("n.csv").write_text("p0,p1\n")
    Path("g.csv").write_text("".join(f"p{i},g{i}\n" for i in range(501)))
    Path("wide.csv").write_text("".join(",".join([f"w{i}"] * 1000) + "\n" for i in range(300)))
    plot = None if plot is None else {"x": "tau", "y": "r_disc"} | plot
    status, _, err = gossip("sweep", write_config("c.yaml", "measure", plot, **params), "--dry-run")
    assert (status, limit in err) == (2, True), err
