"""A result replays whatever its types are called."""

import re
import sys

import pytest

from gossipcli.config.load import load
from gossipcli.config.parameters import NAMES
from tests.helpers import solve, write_config


def test_a_trait_is_recognised_with_any_letter_in_its_types_name():
    letters = re.findall(r"\w", "".join(map(chr, range(sys.maxunicode + 1))))
    for letter in (letter for letter in letters if letter != letter.lower()):
        column = f"slander_x{letter.lower()}"
        assert NAMES.get(column) == column


def test_a_name_that_grows_in_lower_case_replays(gossip):
    types = {"DÜRÜST": {}, "HAİN": {"slander": 0.5}, "ΚΑΚΟΣ": {"boast": 1}}
    mix = {"DÜRÜST": 0.5, "HAİN": 0.25, "ΚΑΚΟΣ": 0.25}
    plot = {"x": "slander_HAİN", "y": "r_HAİN"}
    config = write_config("c.yaml", "equilibrium", plot, tau=0.3, N=20, types=types, mix=mix)
    assert gossip("sweep", config).status == 0
    assert gossip("rerun", "results/c.csv").status == 0
    assert gossip("plot", "results/c.csv").status == 0


@pytest.mark.parametrize(("name", "norm"), [("shunning", "SH"), ("Simple_Standing", "SS"), ("SCORING", "SC")])
def test_a_type_with_the_full_name_of_a_norm_assesses_by_it(name, norm):
    by_name = solve("stability", tau=0.7, types={name: {}, "ALLD": {}})
    by_trait = solve("stability", tau=0.7, types={name: {"norm": norm}, "ALLD": {}})
    by_default = solve("stability", tau=0.7, types={"other": {}, "ALLD": {}})
    assert by_name["cooperation"] == by_trait["cooperation"] != by_default["cooperation"]


@pytest.mark.parametrize(
    ("given", "idle"),
    [
        ({"types": "L7,SH", "norm": "SS"}, ["norm"]),
        ({"types": "L7,SH", "p": 0.5, "q": 0.5}, ["norm_p", "norm_q"]),
        ({"types": "L7,ALLD", "norm": "SS"}, []),
        ({"types": {"a": {"noise": 1}, "b": {"noise": 2}}, "noise": 3}, ["noise"]),
        ({"types": {"a": {}, "b": {"boast": 0.5}}, "self_reports": False}, ["boast_b"]),
        ({"types": {"a": {}, "b": {"boast": 0.5}}, "self_reports": [True, False]}, []),
    ],
)
def test_a_value_that_no_type_uses_has_no_effect(given, idle):
    (sweep,) = load({"solver": "stability", "params": {"tau": 1} | given}).sweeps
    assert list(sweep.idle) == idle


def test_a_boast_that_nobody_hears_is_neutral_for_certain(gossip):
    types = "{plain: {}, vain: {boast: 0.5}}"
    out = gossip("stability", "--types", types, "--self-reports", "false", "--tau", 1).out
    assert "boast_vain has no effect" in out
    assert "too near 0" not in out
