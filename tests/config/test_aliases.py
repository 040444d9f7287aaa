"""The literature's names for norms and network families, which must not change an earlier config."""

from pathlib import Path

import pytest

import gossipcli
from gossipcli.model import Game
from tests.helpers import solve

SIMULATION = {"tau": 0.3, "N": 12, "mix": "25/25/50", "generations": 20, "burn_in": 0, "seed": 3}


def simulated(**params):
    return gossipcli.sweep({"solver": "measure", "params": SIMULATION | params})["measure"]


@pytest.mark.parametrize(
    ("key", "alias", "name"),
    [
        ("network", "erdos_renyi", "random"),
        ("network", "Erdős-Rényi", "random"),
        ("network", "watts_strogatz", "small_world"),
        ("network", "barabasi_albert", "scale_free"),
        ("network", {"name": "barabasi_albert"}, "scale_free"),
        ("norm", "IS", "SC"),
        ("norm", "image scoring", "SC"),
    ],
)
def test_an_alias_gives_the_seeded_rows_of_its_name(key, alias, name):
    assert simulated(**{key: alias}).equals(simulated(**{key: name}))


def test_a_file_with_the_name_of_an_alias_is_still_read():
    Path("configs").mkdir()
    Path("configs/erdos_renyi").write_text("Ann,Bo\nBo,Cy\nCy,Di\n")
    Path("configs/watts_strogatz").mkdir()
    Path("configs/a.yaml").write_text("solver: stability\nparams: {tau: 1, network: erdos_renyi}")
    (row,) = gossipcli.sweep("configs/a.yaml")["a"].to_pylist()
    assert (row["network"], row["N"], row["n_ties"]) == ("erdos_renyi", 4, 3)

    Path("configs/b.yaml").write_text(
        "solver: stability\nparams: {tau: 1, N: 8, network: [{name: erdos_renyi}, watts_strogatz]}"
    )
    assert gossipcli.sweep("configs/b.yaml")["b"]["network"].to_pylist() == ["random", "small_world"]


@pytest.mark.parametrize("name", ["IS", "image_scoring"])
def test_a_type_with_the_name_of_an_alias_keeps_the_norm_of_the_sweep(name):
    def reputation(key, traits):
        rows = solve("equilibrium", norm="SS", tau=0.3, types={key: traits, "ALLD": {}}, mix=[0.7, 0.3])
        return rows[f"r_{key.lower()}"].item()

    assert reputation(name, {}) == reputation("mine", {}) != reputation("mine", {"norm": "SC"})
    assert reputation("mine", {"norm": name}) == reputation("mine", {"norm": "SC"})


def test_the_python_functions_take_the_aliases_of_a_norm():
    assert Game.named("IS") == Game.named("Image Scoring") == Game.named("SC")


def test_a_plain_list_of_types_takes_the_aliases_of_a_norm():
    expected = simulated(types="SJ,SC,ALLD")
    assert simulated(types="SJ,IS,ALLD").equals(expected)
    assert simulated(types=["SJ", "image scoring", "ALLD"]).equals(expected)
