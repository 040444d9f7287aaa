from pathlib import Path

import pytest

import gossipcli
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
