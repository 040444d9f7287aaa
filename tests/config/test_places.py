"""The trait `at`: reading it, sweeping it, and what agents and plots make of it."""

import json

import numpy as np
import pytest

from gossipcli.errors import InputError
from tests.helpers import solve

KARATE = {"name": "karate", "groups": "club"}
STAR = {"network": "star", "N": 6, "tau": 0.4}
GROUPS = {"groups": "50/30/20", "N": 10, "mixing": 0.2, "tau": 0.4}


def liar(at, **others):
    return {"honest": {}, "liar": {"slander": 1, "at": at}, **others}


def test_each_is_every_individual_with_their_degree():
    rows = solve("equilibrium", types=liar("each"), **STAR)
    assert rows["at_liar"].tolist() == list("012345")
    assert rows["degree_liar"].tolist() == [5, 1, 1, 1, 1, 1]
    listed = solve("equilibrium", types=liar([0, 3]), **STAR)
    assert listed["cooperation"] == pytest.approx(rows["cooperation"][[0, 3]], abs=1e-9)
    assert rows["cooperation"][0] < rows["cooperation"][1]


def test_each_passes_over_those_whom_another_type_has():
    rows = solve("equilibrium", types=liar("each", ALLD={"at": {"people": [1, 2]}}), **STAR)
    assert rows["at_liar"].tolist() == list("0345")
    assert set(rows["at_alld"]) == {"1, 2"}
    assert "degree_alld" not in rows


def test_each_is_every_group_and_follows_the_cases():
    rows = solve("equilibrium", [GROUPS, STAR | {"N": 3}], types=liar("each"))
    assert rows["at_liar"].tolist() == ["group 1", "group 2", "group 3", "0", "1", "2"]


def test_a_group_of_a_network_is_its_members():
    by_name = solve("equilibrium", network=KARATE, tau=0.2, types={"SJ": {}, "SS": {"at": {"group": 2}}})
    positions = solve("positions", network=KARATE, tau=0.2)
    second = list(dict.fromkeys(positions["group"]))[1]
    people = {"people": positions["member"][positions["group"] == second].tolist()}
    listed = solve("equilibrium", network=KARATE, tau=0.2, types={"SJ": {}, "SS": {"at": people}})
    assert by_name["payoff_ss"] == listed["payoff_ss"]


@pytest.mark.parametrize(
    ("solver", "given", "message"),
    [
        ("equilibrium", STAR | {"types": liar(60)}, r'at: at_liar: the network has nobody called "60"'),
        ("measure", STAR | {"types": liar({"group": 1})}, "the network has none"),
        ("measure", GROUPS | {"types": liar({"group": 4})}, 'there is no group "4"'),
        ("measure", GROUPS | {"types": liar(1)}, "the members of groups have no names"),
        ("equilibrium", STAR | {"types": liar(1, ALLD={"at": [2, 1]})}, 'liar and alld are both at "1"'),
        ("equilibrium", {"tau": 1, "types": liar(1)}, "at_liar needs a network or groups"),
        ("simulate", STAR | {"types": liar(1), "mix": "50/50"}, "remove mix"),
        ("measure", STAR | {"types": {"SJ": {"at": 1}, "SS": {}}}, "list another type first"),
        ("measure", STAR | {"types": liar({"people": list(range(6))})}, "leaves nobody of the first type"),
        ("measure", STAR | {"types": liar("each"), "N": [5, 6]}, "needs one value of N"),
        ("measure", STAR | {"types": liar("each", ALLD={"at": "each"})}, "only one type"),
        ("stability", STAR | {"types": liar(1)}, "no type is left to invade"),
        ("stability", STAR | {"types": liar(1, ALLD={}), "against": "liar"}, "a resident and no invader"),
        ("rest_points", GROUPS | {"types": liar({"group": 1})}, "use the solver simulate"),
        ("fixation", STAR | {"types": "SJ,SS"}, "use the solver simulate"),
        ("equilibrium", STAR | {"types": "SJ,SS", "mix": "50/50"}, "place the types with `at`"),
        ("stability", STAR | {"norm": "L5", "N": 201}, "past the limit of 200"),
    ],
)
def test_bad_input_gets_its_place_and_cause(solver, given, message):
    with pytest.raises(InputError, match=rf"config\.params.*{message}"):
        solve(solver, **given)


@pytest.mark.parametrize(
    ("given", "at"), [(STAR | {"N": 20}, [0, 7]), (GROUPS | {"N": 20}, [{"group": 1}, {"group": 3}])]
)
def test_agents_stand_where_the_theory_puts_them(given, at):
    theory = solve("equilibrium", types=liar(at), **given)["cooperation"]
    agents = solve("measure", types=liar(at), generations=4000, seed=1, **given)["cooperation"]
    assert abs(np.diff(theory)[0]) > 0.1
    assert agents == pytest.approx(theory, abs=0.02)


def test_simulate_starts_from_the_places():
    given = GROUPS | {"N": 20, "types": liar({"group": 2}), "output": "trajectory", "replicates": 1}
    rows = solve("simulate", generations=3, **given)
    assert (rows["n_honest"][0], rows["n_liar"][0]) == (14, 6)


def test_a_stored_result_replays_and_colours_the_network(gossip, tmp_path):
    plot = {"kind": "network", "z": "cooperation"}
    config = {"solver": "equilibrium", "params": STAR | {"types": liar("each")}, "plot": plot}
    (tmp_path / "liar.yaml").write_text(json.dumps(config))
    assert gossip("sweep", "liar.yaml", "-o", "out")[0] == 0
    assert list((tmp_path / "out").glob("*.png"))
    assert gossip("rerun", "out/liar.csv")[0] == 0


def test_the_commands_keep_placed_types_among_the_residents(gossip):
    types = {"h": {}, "liar": {"slander": 1, "at": {"group": 2}}, "ALLD": {}}
    given = {"groups": "80/20", "N": 10, "mixing": 0.5, "tau": 1}
    flags = [f"--{name}={value}" for name, value in given.items()] + ["--types", json.dumps(types)]
    out = gossip("stability", *flags).out
    assert "The residents include liar, at group 2." in out
    assert f"{solve('stability', types=types, **given)['lambda_alld'][0]:+.4g}" in out
    assert "liar invades" not in out
    assert "from 8 h, 2 liar, 0 ALLD" in gossip("simulate", *flags, "--replicates=2").out
