"""Agents with types: the two engines against each other, and against the theory."""

import numpy as np
import pytest

from gossipcli import InputError
from tests.helpers import solve
from tests.theories.test_types import EVERYTHING

NORMS = {"types": "SJ,L8,ALLD", "mix": "50/30/20", "tau": 0.4}
LIARS = {
    "types": {
        "L1": {"speak": 0.5},
        "liar": {"act": "ALLD", "boast": 0.8, "slander": 0.1, "listen": 2, "noise": 1},
    },
    "mix": "80/20",
    "tau": 0.5,
    "speak_cost": 0.3,
    "listen_cost": 0.2,
}


def measured(rows):
    return [name for name in rows if f"{name}_se" in rows]


@pytest.mark.slow
@pytest.mark.parametrize(
    "given",
    [
        NORMS,
        EVERYTHING | {"self_reports": False},
        LIARS | {"network": "scale_free"},
        LIARS | {"groups": "70/30", "mixing": 0.2, "noise": 1, "beta_in": 1, "beta_out": -1},
    ],
    ids=["norms", "circles", "network", "groups"],
)
def test_the_engines_agree(given):
    """Over many runs, since each has its own placing of the types."""
    rows = solve(
        "measure", N=20, method=["auto", "events"], generations=60, burn_in=20, replicates=100, **given
    )
    for name in measured(rows):
        runs = rows[name].reshape(2, -1)
        assert abs(np.diff(runs.mean(axis=1))) < 4 * np.hypot(*runs.std(axis=1)) / 10, name


@pytest.mark.parametrize("given", [NORMS, EVERYTHING, NORMS | {"N": 300}], ids=["norms", "habits", "sampled"])
def test_agents_are_near_the_theory(given):
    agents, theory = solve("measure", generations=1500, **given), solve("equilibrium", **given)
    for name in measured(agents):
        assert agents[name] == pytest.approx(theory[name], abs=0.05 if "payoff" in name else 0.01), name


@pytest.mark.slow
def test_costs_on_a_network_follow_the_ties():
    given = {"types": "SJ,SS", "mix": "50/50", "network": "star", "N": 10, "tau": 0.5, "generations": 20}
    dear, dearer = (solve("measure", listen_cost=cost, speak_cost=2 * cost, **given) for cost in (1000, 2000))
    paid = (dear["payoff_sj"] + dear["payoff_ss"] - dearer["payoff_sj"] - dearer["payoff_ss"]) / 2
    assert paid == pytest.approx(0.5 * 3000, abs=5)  # as much is said as is heard


@pytest.mark.parametrize("gossip", [{"tau": 0.4, "mutation": 0.01}, {"consult": 0.5, "norm": "L2"}])
def test_the_papers_strategies_as_types_keep_their_rows(gossip):
    given = {"N": 20, "mix": "20/30/50", "replicates": 3, "generations": 300, **gossip}
    paper, typed = solve("simulate", **given), solve("simulate", types="ALLC,ALLD,DISC", **given)
    np.testing.assert_equal({name: typed[name] for name in paper}, paper)


def test_mutation_draws_from_the_types():
    given = {"types": "SJ,SS,SH,L8,ALLD", "N": 20, "tau": 1, "omega": 0, "mutation": 0.2, "generations": 3000}
    row = solve("simulate", **given)
    assert [row[f"share_{name}"][0] for name in ("sj", "ss", "sh", "l8", "alld")] == pytest.approx(
        [0.2] * 5, abs=0.02
    )


def test_an_image_and_a_winner_have_the_names_as_written():
    given = {"types": {"Stern": {}, "Liar": {"act": "ALLD"}}, "N": 4, "mix": "50/50", "tau": 4}
    assert set(solve("image", generations=2, **given)["subject_strategy"]) == {"Stern", "Liar"}
    assert set(solve("simulate", replicates=30, **given)["winner"]) == {"Stern", "Liar"}


@pytest.mark.parametrize("given", [{"consult": 0.5}, {"tau": 1, "process": "wright_fisher"}, {"tau": "inf"}])
def test_habits_are_refused_where_they_have_no_meaning(given):
    with pytest.raises(InputError, match="boast_liar"):
        solve("measure", types={"SJ": {}, "liar": {"boast": 1}}, **given)
    assert solve("measure", types="SJ,SS", mix="50/50", N=10, generations=5, **given)["r_ss"][0] > 0
