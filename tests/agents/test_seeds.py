"""The random stream of a run starts where it did in version 1.2.0."""

import pytest

from gossipcli.config.load import load
from gossipcli.solvers.framework.on_agents import runs


def stubborn(own, share, heed=0.5):
    return heed * share + (1 - heed) * own


FIRST_WORDS = [
    ({}, 0x271A9F5DCC2744E5),
    ({"seed": 7, "noise": 1, "beta": 0.5, "process": "wright_fisher"}, 0x9D662F58E2D50199),
    ({"norm": "L1"}, 0xADC5EE125B65FFD6),
    ({"norm_p": 0.5, "norm_q": 0.25}, 0x76AAA1515D845390),
    ({"consult": 0.5, "sources": 3, "quorum": 0.5}, 0x9FB08CD6B190CD49),
    ({"groups": 2, "mixing": 0.1, "noise": 1, "beta_in": 1}, 0x663CF826770E3EDB),
    ({"network": "ring"}, 0x3227DB9BAE98A0DB),
    ({"initial_views": 0}, 0xB75968101BB7B116),
    ({"types": "SJ,SS,ALLD"}, 0x69EED31AB7B19613),
    ({"types": {"a": {}, "b": {"boast": 1}, "c": {"noise": 1}}, "speak_cost": 0.1}, 0x44B0F4BAB9B712EC),
    ({"witness": "shared", "looks": 2}, 0x722D2D85788C1A21),
    ({"hearing": stubborn}, 0xF3C504FE360203B7),
    ({"method": "counts"}, 0xC96EF18A87D6B7EA),
]


def first_word(given):
    params = {"N": 10, "mix": "20/30/50"} | ({} if "consult" in given else {"tau": 0.4}) | given
    (grid,) = load({"solver": "measure", "params": params}).sweeps[0].grids
    _, run = next(runs(grid.points(0, 1)))
    return int(run.rng[0])


@pytest.mark.parametrize(("given", "word"), FIRST_WORDS)
def test_a_seed_is_that_of_the_release(given, word):
    assert first_word(given) == word


@pytest.mark.parametrize("given", [{"method": "events"}, {"generations": 7, "burn_in": 3}, {"observe": 1}])
def test_the_engine_the_length_and_a_default_stay_out_of_a_seed(given):
    assert first_word(given) == first_word({})
