"""`find`, against values computed apart from it, the solvers' own thresholds, and brute force."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq

import gossipcli
from gossipcli.config.load import load
from gossipcli.errors import InputError
from gossipcli.runner import workers
from tests.helpers import solve

TAUS = {"from": 0, "to": 5, "num": 26}
ERRORS = [0.02, 0.2, 0.4]


def config(solver, find, more=None, **params):
    return {"solver": solver, "params": params, "find": find} | (more or {})


def found(solver, find, more=None, **params):
    return gossipcli.sweep(config(solver, find, more, **params))[solver].to_pydict()


def written(*given, **params):
    Path("c.yaml").write_text(json.dumps(config(*given, **params)))
    return "c.yaml"


def to_digits(values, digits):
    return pytest.approx(values, abs=0.5 * 10**-digits, rel=0)


def test_the_least_gossip_that_is_stable_and_cooperative():
    rows = found(
        "stability", {"vary": "tau", "first": "stable and cooperation >= 0.9"}, norm=["SJ", "SS"], tau=TAUS
    )
    assert rows["tau"] == to_digits([1.16500438, 1.49937888], 8)
    assert rows["found"] == ["inside"] * 2
    assert list(rows)[-1] == "found"
    for row, (norm, tau) in enumerate(zip(rows["norm"], rows["tau"], strict=True)):
        assert rows["cooperation"][row] >= 0.9
        for name, (cell,) in solve("stability", norm=norm, tau=tau).items():
            assert rows[name][row] == (cell if isinstance(cell, str) else pytest.approx(cell, rel=1e-12))


@pytest.mark.parametrize(
    ("setting", "ua"),
    [
        ({}, 0.26560845),
        ({"norm": "L8"}, 0.33003953),
        pytest.param({"network": "karate"}, 0.30724132, marks=pytest.mark.slow),
    ],
)
def test_the_assessment_error_above_which_alld_invades(setting, ua):
    rows = found("stability", {"vary": "ua", "first": "lambda_alld > 0"}, tau=0.4, ua=ERRORS, **setting)
    assert rows["ua"] == to_digits([ua], 8)


def test_the_most_sources_that_are_stable():
    rows = found("stability", {"vary": "sources", "last": "stable"}, consult=0.6, sources=[1, 20])
    assert (rows["sources"], rows["found"]) == ([3], ["inside"])
    assert solve("stability", consult=0.6, sources=[3, 4])["stable"].tolist() == [True, False]


@pytest.mark.parametrize("goal", [{"max": "payoff_disc"}, {"min": "-payoff_disc"}])
def test_the_best_amount_of_costly_gossip(goal):
    rows = found("equilibrium", {"vary": "tau"} | goal, types=["DISC", "ALLD"], listen_cost=0.2, tau=TAUS)
    assert rows["tau"] == to_digits([1.35278], 5)
    assert rows["payoff_disc"] == to_digits([3.38019274], 8)


@pytest.mark.slow
def test_the_singular_rate_of_speaking():
    types = {"resident": {"speak": "rate"}, "mutant": {"speak": "1.001 * rate"}}
    setting = {"tau": 0.4, "speak_cost": 0.05, "N": [30, 100, 1000], "types": types}
    rates = {"variables": {"rate": [0.1, 1, 3]}}
    find = {"vary": "rate", "first": "payoff_mutant < payoff_resident"}
    rows = found("equilibrium", find, rates, mix={"resident": "1 - 1/N", "mutant": "1/N"}, **setting)
    assert rows["rate"] == to_digits([1.808214, 1.130669, 0.210303], 6)
    assert rows["speak_mutant"] == pytest.approx(1.001 * np.array(rows["rate"]))

    # `stability` gives a fitness within rounding of 0 as 0, so its mutant is neutral in a narrow band.
    edges = found("stability", {"vary": "rate", "each": "lambda_mutant > 0"}, rates, **setting)["rate"]
    ends = found("stability", {"vary": "rate", "first": "lambda_mutant < 0"}, rates, **setting)["rate"]
    assert np.all(np.less(edges, [1.808213, 1.130669, 0.210300]))
    assert np.all(np.greater(ends, [1.808213, 1.130669, 0.210300]))
    assert np.add(edges, ends) / 2 == pytest.approx(rows["rate"], abs=1e-7)


def test_the_frequency_of_slanderers_that_halves_cooperation():
    rows = found(
        "equilibrium",
        {"vary": "liars", "first": "cooperation <= 0.5"},
        {"variables": {"liars": [0, 0.05, 0.1]}},
        tau=0.4,
        types={"honest": {}, "liar": {"slander": 1}},
        mix={"honest": "1 - liars", "liar": "liars"},
    )
    assert rows["liars"] == rows["f_liar"] == to_digits([0.01063030], 8)


@settings(max_examples=12)
@given(
    norm=st.sampled_from(["SJ", "SS", "SH"]),
    bc=st.floats(1.5, 10),
    noise=st.floats(0, 3.5),
    beta=st.floats(-1, 1),
)
def test_each_change_of_stability_is_an_end_of_a_window(norm, bc, noise, beta):
    setting = {"norm": norm, "bc": bc, "noise": noise, "beta": beta}
    scan = np.linspace(0.001, 4, 400)
    windows = solve("threshold", **setting)["windows"][0]
    ends = np.array([] if windows == "none" else re.split(" to |; ", windows), float)
    opens = np.arange(len(ends)) % 2 == 0
    step = np.searchsorted(scan, ends)
    resolved = (step > 0) & (step < len(scan)) & (np.bincount(step)[step] == 1)
    rows = found("stability", {"vary": "tau", "each": "stable"}, tau=scan, **setting)
    if resolved.any():
        assert rows["tau"] == pytest.approx(ends[resolved], rel=1e-8)
        assert rows["becomes"] == opens[resolved].tolist()
        assert all(rows["stable"])
    else:
        assert (rows["found"], rows["tau"], rows["becomes"]) == (["never"], [None], [None])


def test_each_gives_a_row_for_every_change_of_every_point():
    find = {"vary": "tau", "each": "tau > bc / 10 and tau < bc"}
    rows = found("stability", find, bc=[2, 60, 7], norm=["SJ", "SS"], tau={"from": 5, "to": 0, "num": 12})
    assert rows["bc"] == [2] * 4 + [60] * 2 + [7] * 2
    assert rows["norm"] == ["SJ", "SJ", "SS", "SS", "SJ", "SS", "SJ", "SS"]
    assert rows["tau"] == pytest.approx([0.2, 2, 0.2, 2, None, None, 0.7, 0.7])
    assert rows["becomes"] == [True, False, True, False, None, None, True, True]


@settings(max_examples=10)
@given(taus=st.lists(st.floats(0.05, 3), min_size=1, max_size=4), ua=st.floats(0.005, 0.1))
def test_the_first_stable_benefit_is_bc_min(taus, ua):
    rows = found("stability", {"vary": "bc", "first": "stable"}, tau=taus, ua=ua, bc=[1.0001, 3, 1000])
    assert rows["bc"] == pytest.approx(solve("stability", tau=taus, ua=ua)["bc_min"], rel=1e-8)


@pytest.mark.parametrize(
    ("goal", "word", "tau"),
    [
        ({"first": "tau < 2"}, "at_start", 1),
        ({"last": "tau > 2"}, "at_end", 3),
        ({"first": "tau > 2.99"}, "inside", 2.99),
        ({"first": "tau > 5"}, "never", None),
        ({"last": "tau > 5"}, "never", None),
        ({"each": "tau > 0"}, "never", None),
        ({"max": "cooperation"}, "at_end", 3),
        ({"min": "cooperation"}, "at_start", 1),
        ({"max": "bc"}, "at_start", 1),
        ({"max": "min(tau, 1.5)"}, "at_end", 3),
        ({"min": "abs(tau - 1.01)"}, "inside", 1.01),
        ({"max": "sqrt(-tau)"}, "never", None),
        ({"max": "sqrt(tau - 1.5) - tau"}, "inside", 1.75),
    ],
)
def test_found_says_where_the_answer_lies(goal, word, tau):
    rows = found("stability", {"vary": "tau"} | goal, tau=[3, 1, 2])
    assert (rows["found"], rows["tau"]) == ([word], pytest.approx([tau]))
    assert (rows["stable"] == rows["cooperation"] == [None]) == (word == "never")
    assert rows["bc"] == [5]


def test_parameters_that_follow_from_the_varied_one_move_with_it():
    rows = found("stability", {"vary": "mu", "last": "cooperation > 0.8"}, tau=1, mu=[0, 0.5], nu=0.1)
    mu = brentq(lambda mu: solve("stability", tau=1, mu=mu, nu=0.1)["cooperation"][0] - 0.8, 0, 0.5)
    assert rows["noise"] == pytest.approx([mu + 0.1], rel=1e-8)
    assert rows["norm"] == ["SJ"]


def test_derived_columns_serve_the_condition_and_come_before_found():
    derive = {"derive": {"shortfall": "1 - cooperation", "good": "shortfall <= 0.1"}}
    rows = found("stability", {"vary": "tau", "first": "good"}, derive, tau=TAUS, ua=[0.02, 0.3])
    assert list(rows)[-3:] == ["shortfall", "good", "found"]
    assert rows["tau"] == pytest.approx([1.16500438, None])
    assert rows["good"] == [True, None]


@pytest.mark.parametrize(
    "more",
    [
        {"solver": "measure", "generations": 50},
        {"solver": "simulate", "generations": 50, "mix": [0.2, 0.3, 0.5], "output": "summary"},
    ],
)
def test_a_simulation_answers_with_a_row_of_its_scan(more):
    setting = more | {"N": 12, "replicates": 2, "tau": [0, 0.1, 3, 4]}
    rows = found(find={"vary": "tau", "first": "tau > 1"}, **setting)
    every = solve(**setting)
    assert set(rows["found"]) == {"on_grid"}
    assert rows["cooperation"] == every["cooperation"][every["tau"] == 3].tolist()


def test_a_jump_is_reported_and_a_smooth_change_is_not(gossip):
    setting = {"mix": [0.2, 0.3, 0.5], "tau": [0.1, 0.4, 3]}
    smooth = gossip("sweep", written("stability", {"vary": "tau", "each": "stable"}, tau=TAUS), "-o", "-")
    assert (smooth.status, "Warning" in smooth.err) == (0, False)
    jump = gossip(
        "sweep", written("destination", {"vary": "tau", "first": "cooperation > 0.3"}, **setting), "-o", "-"
    )
    assert (jump.status, "changes by a jump" in jump.err) == (0, True)


@pytest.mark.parametrize("format", ["csv", "parquet"])
def test_a_result_replays(format, gossip):
    more = {"variables": {"eps": [0.02, 0.45]}, "derive": {"gap": "r_disc - r_alld"}}
    path = written("stability", {"vary": "tau", "each": "stable"}, more, tau=TAUS, ua="eps", ue="ua")
    assert gossip("sweep", path, "--format", format).status == 0
    assert gossipcli.read(f"results/c.{format}")[0].equals(gossipcli.sweep(path)["c"])
    assert gossip("rerun", f"results/c.{format}").status == 0


def test_a_stopped_search_goes_on(gossip, monkeypatch):
    computed, compute = [], workers.compute

    def stopping(sweep, block, halt):
        computed.append(block)
        if len(computed) == 2:
            raise KeyboardInterrupt
        return compute(sweep, block, halt)

    monkeypatch.setattr(workers, "compute", stopping)
    cases = {"cases": [{"bc": [3, 4]}, {"ua": [0.01, 0.03]}]}
    path = written("stability", {"vary": "tau", "each": "stable"}, cases, tau=TAUS)
    assert gossip("sweep", path, "--jobs", 1).status == 130
    status, _, err = gossip("sweep", path)
    assert (status, "resuming" in err, len(computed)) == (0, True, 3)
    assert gossipcli.read("results/c.csv")[0].equals(gossipcli.sweep(path)["c"])


def test_cached_answers_serve_only_the_same_question(gossip):
    def run(condition, targets, taus=(0, 1, 2, 3), scale=1):
        more = {"variables": {"target": targets}, "derive": {"scaled": f"{scale} * tau"}}
        path = written("measure", {"vary": "tau", "first": condition}, more, N=8, generations=20, tau=taus)
        status, _, err = gossip("sweep", path, "--force")
        assert status == 0, err
        return gossipcli.read("results/c.csv")[0]["tau"].to_pylist(), "reused" in err

    assert run("scaled > target", [0.5]) == ([1], False)
    assert run("scaled > target", [0.5, 1.5]) == ([1, 2], True)
    assert run("scaled > 2 * target", [0.5]) == ([2], False)
    assert run("scaled > target", [0.5], taus=(0, 3)) == ([3], False)
    assert run("scaled > target", [0.5], scale=0.2) == ([3], False)


def test_a_sweeps_own_find_replaces_the_shared_one():
    sweeps = {
        "a": {"solver": "stability"},
        "b": {"solver": "stability", "find": {"vary": "tau", "last": "tau < 2"}},
    }
    tables = gossipcli.sweep(
        {"params": {"tau": TAUS}, "find": {"vary": "tau", "first": "tau > 1"}, "sweeps": sweeps}
    )
    assert [tables[name]["tau"][0].as_py() for name in "ab"] == pytest.approx([1, 2])


@pytest.mark.parametrize(
    ("solver", "params", "find", "cause"),
    [
        ("invaders", "tau: [0, 1]", "vary: tau, max: growth", "several rows"),
        ("stability", "tau: 1", "vary: tau, first: stable", "tau has only one value"),
        ("stability", "tau: [1, 1]", "vary: tau, first: stable", "tau has only one value"),
        ("stability", "tau: [0, 1]", "vary: bc, first: stable", "bc has only one value"),
        ("stability", "tau: [0, 1]", "vary: tauu, first: stable", 'did you mean "tau"'),
        ("stability", "tau: 1, norm: [SJ, SS]", "vary: norm, first: stable", "not a number"),
        ("equilibrium", "tau: 1, mix: {grid: 3}", "vary: mix, max: cooperation", "not a number"),
        ("stability", "tau: 1, ua: [0.1, 0.2], ue: ua", "vary: ue, first: stable", "tied"),
        ("stability", "tau: [0, inf]", "vary: tau, first: stable", "finite"),
        ("stability", "tau: {from: 0, to: 1, num: 200000}", "vary: tau, first: stable", "limit of 100,000"),
        ("measure", "tau: 1, replicates: [2, 3]", "vary: replicates, max: cooperation", "cannot vary"),
        ("stability", "tau: [0, 1]", "vary: tau, first: cooperation", "true or false"),
        ("stability", "tau: [0, 1]", "vary: tau, max: stable", "needs a number"),
        ("stability", "tau: [0, 1]", "vary: tau, first: stabel", 'did you mean "stable"'),
        ("stability", "tau: [0, 1]", "vary: tau", "one of first, last, each, max and min"),
        ("stability", "tau: [0, 1]", "vary: tau, first: stable, last: stable", "keep one"),
        ("stability", "tau: [0, 1]", "first: stable", "needs vary"),
    ],
)
def test_a_refusal_gives_the_line_and_the_cause(solver, params, find, cause):
    Path("c.yaml").write_text(f"solver: {solver}\nparams: {{{params}}}\nfind: {{{find}}}\n")
    with pytest.raises(InputError, match=rf"c\.yaml:3\b.*{re.escape(cause)}"):
        load("c.yaml")


def test_cases_cannot_have_scans_of_their_own():
    with pytest.raises(InputError, match="one scan for all"):
        found("stability", {"vary": "tau", "first": "stable"}, {"cases": [{"tau": [0, 1]}, {"tau": [0, 2]}]})


@pytest.mark.parametrize(
    ("setting", "more", "word", "value"),
    [
        ({"N": "n"}, {"n": [10, 100]}, "inside", 34),
        ({"N": "n / 2"}, {"n": [10, 100]}, "on_grid", 100),
        ({"N": "100 * n"}, {"n": [0.1, 0.5]}, "on_grid", 0.5),
        ({"N": "n", "network": "ring", "degree": 4}, {"n": [10, 36]}, "on_grid", 36),
    ],
)
def test_a_variable_that_sets_a_whole_number(setting, more, word, value):
    rows = found("stability", {"vary": "n", "first": "N > 33.3"}, {"variables": more}, tau=0.4, **setting)
    assert (rows["found"], rows["n"]) == ([word], [value])


def test_warnings_of_the_scan_reach_the_answer(gossip):
    path = written("stability", {"vary": "tau", "min": "bc_min + 1 / tau"}, tau=[0, 1, 2])
    status, _, err = gossip("sweep", path)
    assert (status, "rests on other values of tau, where a division by zero" in err) == (0, True)


def test_a_theory_is_refined_and_the_simulation_beside_it_is_not():
    setting = {"by": ["theory", "simulation"], "N": 12, "precision": 0.3, "tau": [0, 1, 2]}
    rows = found("stability", {"vary": "tau", "first": "tau > 0.5"}, **setting)
    assert rows["found"] == ["inside", "on_grid"]
    assert rows["tau"] == pytest.approx([0.5, 1])
    assert (
        rows["cooperation"][1]
        == solve("stability", **setting | {"by": "simulation", "tau": 1})["cooperation"]
    )


def test_rows_at_different_answers_are_not_compared_between_methods(gossip):
    setting = {"by": ["theory", "simulation"], "N": 12, "precision": 0.3, "tau": [0, 1]}
    status, out, err = gossip("sweep", written("stability", {"vary": "tau", "first": "stable"}, **setting))
    assert (status, "by simulation" in out + err) == (0, False)


@pytest.mark.parametrize(
    ("condition", "is_advised"),
    [("stable and cooperation == 0.8", True), ("cooperation >= 2", False), ("tau == 1", False)],
)
def test_an_equality_that_is_never_met_gets_advice(condition, is_advised, caplog):
    found("stability", {"vary": "tau", "first": condition}, tau=TAUS)
    assert ("write >= or <=" in caplog.text) == is_advised


@pytest.mark.parametrize(
    ("scan", "tie", "answer"), [([1, 3], "10**k", (100, "inside")), ([0.1, 0.5, 1], "100*k", (50, "on_grid"))]
)
def test_a_variable_that_sets_a_whole_number_is_not_refined_to_fractions(scan, tie, answer):
    rows = found("threshold", {"vary": "k", "first": "N >= 44"}, {"variables": {"k": scan}}, N=tie)
    assert (*rows["N"], *rows["found"]) == answer
