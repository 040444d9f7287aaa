"""Agents that observe otherwise: the two engines against each other, and against the theory."""

import pytest

from tests.agents import checks
from tests.helpers import solve
from tests.theories.test_observing import ALL_OWN, ALL_SHARED


@pytest.mark.parametrize(
    "given",
    [
        ALL_OWN | {"norm": "L2", "tau": 0},
        ALL_SHARED | {"norm": "L1", "tau": 0, "looks": 2, "types": "ALLC,ALLD,DISC", "norm_alld": "SS"},
        {"misperceive": 0.1, "slip": 0.1, "tau": 0},
    ],
    ids=["own", "shared", "errors"],
)
def test_the_engines_agree(given):
    assert checks.engines_apart(N=40, generations=4000, **given) < 4


@pytest.mark.parametrize(
    "given", [ALL_OWN | {"norm": "L2"}, ALL_SHARED | {"norm": "L5"}], ids=["own", "shared"]
)
def test_agents_are_near_the_theory(given):
    given = given | {"tau": 0.4, "mix": checks.MIX}
    agents, theory = solve("measure", N=200, generations=3000, **given), solve("equilibrium", **given)
    for name in ("r_allc", "r_alld", "r_disc", "agreement", "cooperation"):
        assert agents[name] == pytest.approx(theory[name], abs=0.01), name


@pytest.mark.parametrize("given", [{}, {"types": "SJ,SS"}, {"witness": "shared", "looks": 2}], ids=str)
def test_slow_observation_needs_a_longer_run(given):
    rows = solve("measure", N=40, tau=0.4, observe=[1, 0.01], **given)
    assert rows["settled"].tolist() == [True, False]


def test_the_defaults_keep_their_seeded_rows():
    given = {"N": 20, "tau": 1, "mix": checks.MIX, "generations": 20}
    spelt_out = solve("measure", witness="own", observe=1, looks=1, empathy=0, **given)
    assert spelt_out["r_disc"] == solve("measure", **given)["r_disc"]
