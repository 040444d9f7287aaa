"""Rules of hearing, in theory and among agents. The known values come from another implementation."""

import numpy as np
import pytest

import gossipcli
from gossipcli import InputError
from tests.agents import checks
from tests.helpers import by_strategy, solve
from tests.theories.test_types import EVERYTHING


def copy(own, share):
    return share


def sceptic(own, share, trust=0.9):
    return share if own else trust * share


def majority(own, share):
    return 3 * share**2 - 2 * share**3


def stubborn(own, share):
    return 0.95 * own + 0.05 * share


def repeat(views, listener, speaker, subject):
    return views[speaker, subject]


def wary(views, listener, speaker, subject, doubt=1.0):
    heed = 1.0 if views[listener, speaker] else 1 - doubt
    return heed * views[speaker, subject] + (1 - heed) * views[listener, subject]


@pytest.mark.parametrize(
    ("rule", "tau_star", "r_disc", "cooperation"),
    [
        (copy, 0.10832157, [0.52829132, 0.70852720], [0.51772550, 0.69435666]),
        (sceptic, 0.50541868, [0.52865372, 0.70226970], [0.45893456, 0.31029821]),
        (majority, None, [0.95163933, 0.96080000], [0.97509246, 0.98000000]),
    ],
)
def test_known_values(rule, tau_star, r_disc, cooperation):
    rows = solve("stability", hearing=rule, tau=[0.05, 0.4])
    assert rows["r_disc"] == pytest.approx(r_disc, abs=1e-6)
    assert rows["cooperation"] == pytest.approx(cooperation, abs=1e-6)
    if tau_star:
        assert solve("threshold", hearing=rule)["tau_star"][0] == pytest.approx(tau_star, abs=1e-6)


@pytest.mark.parametrize(
    "given", [{"tau": [0, 0.3, "inf"]}, {"tau": [1, "inf"], "noise": 1, "beta": 0.5, "N": 37}]
)
def test_copying_is_one_group(given):
    ours, known = (
        solve("equilibrium", mix=checks.MIX, **given, **way) for way in ({"hearing": copy}, {"groups": 1})
    )
    for name in ("r", "payoff"):
        assert by_strategy(ours, name) == pytest.approx(by_strategy(known, name), abs=1e-8)


@pytest.mark.parametrize(
    ("solver", "given", "column", "within"),
    [
        ("rest_points", {}, "x_disc", 1e-6),
        ("replicator", {"mix": checks.MIX, "eta": 2}, "x_disc", 1e-5),
        ("destination", {"mix": [checks.MIX, "5/90/5"]}, "x_disc", 1e-6),
        ("fixation", {"mix": checks.MIX, "payoffs": ["mean", "spread"]}, "p_disc", 1e-5),
    ],
)
def test_the_dynamics_take_a_rule_by_share(solver, given, column, within):
    ours, known = (
        solve(solver, tau=0.4, N=20, **given, **way)[column] for way in ({"hearing": copy}, {"groups": 1})
    )
    assert ours == pytest.approx(known, abs=within)


@pytest.mark.parametrize("given", [{}, {"noise": 1}])
def test_the_windows_of_a_majority_agree_with_a_dense_scan(given):
    text = solve("threshold", hearing=majority, **given)["windows"][0]
    windows = [list(map(float, each.split(" to "))) for each in text.split("; ") if each != "none"]
    taus = np.geomspace(1e-4, 1e4, 60)
    inside = [any(low < tau < high for low, high in windows) for tau in taus]
    assert solve("stability", hearing=majority, tau=taus, **given)["stable"].tolist() == inside


@pytest.mark.parametrize(("rule", "used"), [(sceptic, "shortcut"), (stubborn, "events")])
def test_agents_by_share_follow_the_theory_and_the_events(rule, used):
    given = {"hearing": rule, "N": 50, "tau": 0.4, "noise": 0.5, "beta": 0.5, "mix": checks.MIX}
    agents, theory = solve("measure", generations=4000, **given), solve("equilibrium", **given)
    assert agents["method_used"][0] == used
    assert by_strategy(agents, "r") == pytest.approx(by_strategy(theory, "r"), abs=0.01)
    assert checks.engines_apart(generations=2000, **given) < 4


@pytest.mark.slow
@pytest.mark.parametrize(
    "given",
    [
        {"tau": 0.3, "noise": 1, "beta": 0.5, "mix": checks.MIX},
        {"tau": 0.5, "network": "ring", "norm": "L2"},
        {"tau": 0.5, "groups": "70/30", "mixing": 0.1, "noise": 1, "beta_in": 1, "beta_out": -1},
        EVERYTHING,
    ],
    ids=["noise", "network", "groups", "types"],
)
def test_repeating_what_is_said_gives_the_ordinary_agents(given):
    ours, known = (
        solve("measure", N=20, generations=5000, **given, **way) for way in ({"hearing": repeat}, {})
    )
    for name in ("r_after", "agreement", "cooperation"):
        assert abs(ours[name] - known[name]) < 4 * np.hypot(ours[f"{name}_se"], known[f"{name}_se"]), name


def test_arguments_are_swept_and_rules_compared():
    assert gossipcli.hearing(wary) is wary
    rows = solve("measure", hearing={"name": "wary", "doubt": [0, 1]}, tau=0.4, generations=300)
    assert (rows["hearing"].tolist(), rows["hearing_doubt"].tolist()) == (["wary"] * 2, [0, 1])
    assert rows["cooperation"] == pytest.approx([0.695, 0.565], abs=0.02)
    cases = [{"hearing": [copy, majority]}, {"hearing": {"name": sceptic, "trust": 1}}, {"groups": 1}]
    rows = solve("stability", cases, tau=0.4)
    assert rows["hearing"].tolist() == ["copy", "majority", "sceptic", None]
    assert rows["r_disc"] == pytest.approx([0.7085272, 0.9608, 0.7085272, 0.7085272], abs=1e-6)


def test_a_whole_default_keeps_its_arguments_whole():
    def best_of(own, share, asked=3):
        return 1 - np.prod([1 - share for _ in range(asked)])

    def polled(views, listener, speaker, subject, asked=1):
        good = 0
        for step in range(asked):
            good += views[(speaker + step) % len(views), subject]
        return good / asked

    assert len(solve("stability", hearing=best_of, hearing_asked=[1, 2], tau=0.1)["r_disc"]) == 2
    rows = solve("measure", hearing=polled, hearing_asked=[1, 2], tau=0.1, N=10, generations=5)
    assert rows["hearing_asked"].tolist() == [1, 2]


@pytest.mark.parametrize(
    ("solver", "given", "words"),
    [
        ("stability", {"hearing": repeat}, "general form; use by: simulation"),
        ("stability", {"hearing": copy, "norm": "L2"}, "use by: simulation"),
        ("measure", {"hearing": copy, "network": "ring"}, "works in agent-based simulation"),
        ("measure", {"hearing": repeat, "process": "wright_fisher"}, "process: moran"),
        ("measure", {"hearing": {"name": wary, "dobut": 1}}, 'did you mean "doubt"'),
        ("relaxation", {"hearing": copy, "t": 1}, "use a solver that takes it"),
    ],
)
def test_a_solver_that_cannot_take_a_form_says_which_can(solver, given, words):
    with pytest.raises(InputError, match=words):
        solve(solver, tau=0.4, **given)
