"""Agents with stochastic norms, generosity, each type's own errors and observation, and no self-play."""

import numpy as np
import pytest

from gossipcli import InputError
from tests.agents import checks
from tests.helpers import solve

EXACT_ENGINES = ["auto", "events"]
# First-order norms: p equals gc and q equals gd, so an assessment depends on the action alone.
SCORERS = {
    "kind": {"gc": 0.9, "gd": 0.3, "generous_assessment": 0.2, "generous_action": 0.0, "ua": 0.0, "ue": 0.3},
    "lax": {"gc": 0.7, "gd": 0.0, "generous_assessment": 0.0, "generous_action": 0.4, "ua": 0.2, "ue": 0.1},
}
STOCHASTIC = {"norm_gc": 0.9, "norm_gd": 0.2, "norm_p": 0.3, "norm_q": 0.7, "generous_assessment": 0.1}


def as_traits(gc, gd, **others):
    return {"norm_gc": gc, "norm_p": gc, "norm_gd": gd, "norm_q": gd, **others}


def scoring_exactly(counts, slip, self_play, b=5):
    """Without gossip the means obey linear equations, at any N."""
    own = {name: np.array([each[name] for each in SCORERS.values()]) for name in SCORERS["kind"]}
    N, cooperates = sum(counts), np.zeros((2, 2))  # by the donor's type and the recipient's
    column = {name: values[:, None] for name, values in own.items()}
    for _ in range(200):
        good = column["gd"] + (column["gc"] - column["gd"]) * (cooperates @ counts / N)
        good += column["generous_assessment"] * (1 - good)
        views = good * (1 - column["ua"]) + (1 - good) * column["ua"]
        intends = views + column["generous_action"] * (1 - views)
        cooperates = intends * (1 - column["ue"]) + (1 - intends) * slip
    payoffs = b * (counts @ cooperates) - cooperates @ counts
    payoffs = payoffs / N if self_play else (payoffs - (b - 1) * cooperates.diagonal()) / (N - 1)
    return counts @ views / N, payoffs


@pytest.mark.parametrize("method", EXACT_ENGINES)
@pytest.mark.parametrize(
    ("N", "slip", "self_play", "observe"), [(5, 0, True, 1), (5, 0.2, False, 1), (40, 0, False, 0.5)]
)
def test_types_that_score_have_their_exact_means(method, N, slip, self_play, observe):
    types = {name: as_traits(**own) for name, own in SCORERS.items()}
    types["lax"]["observe"] = observe
    given = {"N": N, "slip": slip, "self_play": self_play, "generations": 200_000 // N, "method": method}
    row = solve("measure", types=types, mix="60/40", tau=0, **given)
    reputations, payoffs = scoring_exactly(np.array([0.6, 0.4]) * N, slip, self_play)
    for quantity, values in (("r", reputations), ("payoff", payoffs)):
        for name, value in zip(SCORERS, values, strict=True):
            error = row[f"{quantity}_{name}_se"][0]
            assert error < 0.01
            assert row[f"{quantity}_{name}"][0] == pytest.approx(value, abs=4 * error)


def views_by_observer(**params):
    """Each type's mean view of the others."""
    rows = solve("image", N=60, mix="50/50", tau=0, **params)
    of_others = rows["observer"] != rows["subject"]
    return [rows["view"][of_others & (rows["observer_strategy"] == name)].mean() for name in params["types"]]


@pytest.mark.parametrize("method", EXACT_ENGINES)
def test_each_type_observes_at_its_own_rate(method):
    """All views start bad, and whoever is observed is assessed as good."""
    types = {"keen": {"observe": 0.9}, "idle": {}}
    given = {"observe": 0.2, "generous_assessment": 1, "ua": 0, "initial_views": 0, "method": method}
    views = views_by_observer(types=types, burn_in=0, generations=1, replicates=4, **given)
    assert views == pytest.approx([0.9, 0.2], abs=0.02)


@pytest.mark.parametrize("method", EXACT_ENGINES)
def test_empathy_is_the_observers(method):
    """Under Stern Judging a discriminator is always right by its own view, and otherwise half of the time."""
    types = {"warm": {"empathy": 1}, "cold": {"ua": 0.5}}
    views = views_by_observer(types=types, ua=0.1, ue=0, generations=100, method=method)
    assert views == pytest.approx([0.9, 0.5], abs=0.005)


@pytest.mark.parametrize("method", EXACT_ENGINES)
def test_generosity_leaves_a_defector_defecting(method):
    given = {"N": 20, "tau": 0, "generous_action": 0.3, "generations": 20, "method": method}
    assert solve("measure", mix="0/100/0", **given)["cooperation"][0] == 0


@pytest.mark.parametrize(
    "gossip", [{"tau": 0.7}, {"tau": 0.1, "observe": 0.5}, {"consult": 0.6}], ids=checks.name
)
def test_the_engines_agree_on_a_generous_stochastic_norm(gossip):
    given = STOCHASTIC | {"generous_action": 0.2, "self_play": False}
    assert checks.engines_apart(N=20, generations=4000, **given, **gossip) < 4


@pytest.mark.parametrize("gossip", [{"tau": 0.4}, {"consult": 0.6}], ids=checks.name)
def test_counts_takes_a_stochastic_norm_without_self_play(gossip):
    given = {"N": 50, "mix": checks.MIX, "generations": 20_000, "self_play": False}
    rows = solve("measure", method=["auto", "counts"], **given, **STOCHASTIC, **gossip)
    for name in checks.MEASURED:
        assert abs(np.diff(rows[name])[0]) < 4 * np.hypot(*rows[f"{name}_se"]), name


def test_counts_refuses_generous_actions_with_advice_that_works():
    given = {"N": 20, "tau": 1, "mix": checks.MIX, "generations": 5, "generous_action": 0.1}
    with pytest.raises(InputError, match=r"generous.*use method: auto"):
        solve("measure", method="counts", **given)
    assert solve("measure", method="auto", **given)["cooperation"][0] > 0


def test_the_defaults_keep_seeded_rows():
    given = {"N": 20, "tau": 1, "mix": checks.MIX, "norm_p": 0, "norm_q": 1, "generations": 50}
    defaults = {"norm_gc": 1, "norm_gd": 0, "generous_assessment": 0, "generous_action": 0, "self_play": True}
    plain, spelled_out = solve("measure", **given), solve("measure", **given, **defaults)
    np.testing.assert_equal({name: spelled_out[name] for name in plain}, plain)
