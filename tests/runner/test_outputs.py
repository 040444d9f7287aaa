from dataclasses import replace
from pathlib import Path

import pytest

import gossipcli
from gossipcli.solvers import SOLVERS
from tests.helpers import write_config


@pytest.fixture(autouse=True)
def _config(_in_an_empty_folder):
    write_config("c.yaml", "threshold", {"x": "bc", "y": "tau_star"}, bc=[2, 3])


def test_a_result_of_another_config_is_moved_aside(gossip):
    assert "moved aside" not in gossip("sweep", "c.yaml").err + gossip("sweep", "c.yaml").err
    earlier = {path.read_bytes() for path in Path("results").iterdir()}
    assert gossip("sweep", "c.yaml", "--set", "ua=0.1").err.count("moved aside") == 2
    assert earlier < {path.read_bytes() for path in Path("results").iterdir()}
    assert gossipcli.read("results/c.csv")[0]["ua"][0].as_py() == 0.1


@pytest.mark.parametrize("name", ["c.csv", "c.png"])
def test_a_foreign_file_is_replaced_only_by_force(gossip, name):
    Path(name).write_text("mine")
    status, _, err = gossip("sweep", "c.yaml", "-o", ".")
    assert (status, "--force" in err, Path(name).read_text()) == (2, True, "mine")
    assert {path.name for path in Path().iterdir()} == {"c.yaml", name}
    assert gossip("sweep", "c.yaml", "-o", ".", "--force").status == 0
    assert Path(name).read_bytes() != b"mine"


@pytest.mark.parametrize(
    "arguments",
    [
        ["-o", "c.yaml/inside.csv"],
        ["-o", "r.xlsx"],
        ["-o", "r.csv", "--format", "parquet"],
        ["c.yaml"],
        ["missing.yaml"],
    ],
)
def test_a_bad_output_or_second_config_is_found_before_the_work(gossip, arguments):
    assert gossip("sweep", "c.yaml", *arguments).status == 2
    assert list(Path().iterdir()) == [Path("c.yaml")]


def test_folders_with_spaces_and_accents(gossip):
    assert gossip("sweep", "c.yaml", "-o", "mes résultats/été", "--format", "parquet").status == 0
    assert {path.name for path in Path("mes résultats/été").iterdir()} == {"c.parquet", "c.png"}
    assert gossip("rerun", "mes résultats/été/c.parquet").status == 0


def test_rerun_needs_only_the_result_and_can_keep_its_copy(gossip):
    write_config("c.yaml", "simulate", N=10, tau=2, mix=[0.2, 0.3, 0.5], output="trajectory", replicates=2)
    gossip("sweep", "c.yaml", "-o", "r.csv")
    Path("c.yaml").unlink()
    status, out, _ = gossip("rerun", "r.csv", "-o", "copy.parquet")
    assert (status, "to the last digit" in out) == (0, True)
    assert gossipcli.read("copy.parquet")[0].equals(gossipcli.read("r.csv")[0])
    assert gossip("rerun", "r.csv", "-o", "r.csv").status == 2


def test_rerun_says_what_differs_and_by_how_much(gossip):
    gossip("sweep", "c.yaml", "-o", "r.csv", "--no-plot")
    text = Path("r.csv").read_text().replace(",0.3388", ",0.3488", 1).replace('"numpy": "', '"numpy": "0.')
    Path("r.csv").write_text(text)
    status, out, _ = gossip("rerun", "r.csv")
    assert status == 1
    assert "tau_star: 1 of 2 rows differ, by up to 0.01" in out
    assert "numpy: 0." in out


@pytest.mark.parametrize(
    ("name", "edit"),
    [
        ("c.csv", lambda data: data + b"# checked\n"),
        ("c.csv", lambda data: b"# in the draft\n" + data),
        ("c.csv", lambda data: data.replace(b",0.3388", b",0.3389")),
        ("c.csv", lambda data: data.replace(b"# config: {", b"# config: ")),
        ("c.png", lambda data: data + b"\0"),
    ],
)
def test_an_edited_file_is_never_replaced(gossip, name, edit):
    gossip("sweep", "c.yaml")
    path = Path("results", name)
    path.write_bytes(edited := edit(path.read_bytes()))
    assert f"{name} was edited" in gossip("sweep", "c.yaml").err
    assert edited in [path.read_bytes() for path in Path("results").iterdir()]


@pytest.mark.parametrize("ending", [b"\r\n", b"\r"])
def test_line_ends_alone_are_no_edit(gossip, ending):
    gossip("sweep", "c.yaml")
    path = Path("results/c.csv")
    path.write_bytes(path.read_bytes().replace(b"\n", ending))
    assert gossip("info", path).status == gossip("rerun", path).status == 0
    assert "moved aside" not in gossip("sweep", "c.yaml").err


def test_notes_and_sorting_do_not_stop_a_replay(gossip):
    gossip("sweep", "c.yaml")
    *head, first, second = Path("results/c.csv").read_text().splitlines()
    Path("r.csv").write_text("\n".join(["# note: for the draft", *head, second, first, "# checked"]))
    status, out, _ = gossip("rerun", "r.csv")
    assert (status, "in another order" in out) == (0, True)


def test_rerun_names_the_library_behind_large_wright_fisher_runs(gossip):
    given = {"N": 4097, "tau": 0, "process": "wright_fisher", "burn_in": 0, "generations": 1}
    gossip("sweep", write_config("c.yaml", "measure", **given), "-o", "r.csv")
    Path("r.csv").write_text(
        Path("r.csv").read_text().replace('"numba": "', '"numba": "0.').replace(",DISC,", ",ALLD,")
    )
    assert "numba's binomial" in gossip("rerun", "r.csv").out


@pytest.mark.parametrize("format", ["csv", "parquet"])
def test_keep_going_gives_a_failing_point_an_empty_row(gossip, monkeypatch, format):
    monkeypatch.setattr(
        "gossipcli.theories.distribution.third_order._ORDERS", (2, 3)
    )  # too few for short gossip
    write_config("c.yaml", "stability", norm="L1", tau=["inf", 0.01])
    status, _, err = gossip("sweep", "c.yaml", "--format", format)
    assert (status, "tau = 0.01" in err, "--keep-going" in err) == (1, True, True)
    assert "Run the same" not in err
    status, _, err = gossip("sweep", "c.yaml", "--format", format, "--keep-going")
    assert (status, "1 of 2 points failed" in err, "tau = 0.01" in err) == (1, True, True)
    table, header = gossipcli.read(f"results/c.{format}")
    assert (header["failed"], table["r_disc"].is_null().to_pylist()) == (1, [False, True])
    assert gossip("rerun", f"results/c.{format}").status == 0


def test_a_chain_that_overflows_costs_only_its_own_row():
    given = {"norm": "SC", "bc": 2, "tau": 0.4, "noise": 2, "ua": 0.1, "ue": 0.1, "N": 520, "mix": "25/25/50"}
    config = {"solver": "fixation", "params": given | {"omega": [0.1, 120]}}
    (table,) = gossipcli.sweep(config, keep_going=True).values()
    assert table["p_disc"].is_null().to_pylist() == [False, True]


@pytest.mark.parametrize("solver", ["rest_points", "simulate"])
def test_keep_going_with_several_rows_or_runs_to_a_point(monkeypatch, solver):
    sound = SOLVERS[solver]

    def solve(p):
        if (p.each("bc") == 3).any():
            raise ArithmeticError("no luck")
        return sound.solve(p)

    monkeypatch.setitem(SOLVERS, solver, replace(sound, solve=solve))
    runs = {"N": 6, "mix": "20/30/50", "replicates": 3, "output": "summary"} if solver == "simulate" else {}
    config = {"solver": solver, "params": {"tau": 3, "bc": [2, 3, 4], **runs}}
    for _ in range(2):  # the second time, the others are reused
        rows = gossipcli.sweep(config, keep_going=True, out="out")[solver].to_pylist()
        assert [row["bc"] for row in rows if row["cooperation"] is None] == [3]
        assert {row["bc"] for row in rows} == {2, 3, 4}
