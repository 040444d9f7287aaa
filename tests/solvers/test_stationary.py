"""The solver `stationary`. The fixed values come from a plain solver that shares no code with it."""

import logging
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gossipcli import InputError
from gossipcli.config.load import load
from tests.helpers import by_strategy, reference, solve, write_config

HILBE = {"witness": "shared", "observe": 0.9, "misperceive": 0.05, "ua": 0, "ue": 0, "tau": 0, "N": 50}
HILBE |= {"self_play": False}
THEORIES = {
    "paper": {"tau": 0.4},
    "noise": {"tau": 0.4, "noise": 1, "beta": 0.5},
    "source": {"consult": 0.6},
    "quorum": {"consult": 0.8, "sources": 3, "quorum": 0.5},
    "third order": {"tau": 0.4, "norm": "L7"},
    "groups": {"tau": 0.4, "groups": 2, "mixing": 0.2},
    "network": {"tau": 0.4, "network": "ring"},
    "two types": {"tau": 0.4, "types": "SJ,ALLD"},
    "three types": {"tau": 0.4, "types": "SJ,SS,ALLD"},
    "generosity": {"tau": 0.4, "generous_action": 0.1},
    "rule": {"tau": 0.4, "hearing": lambda own, share: share},
}


def starting(rows, prefix):
    return np.column_stack([values for name, values in rows.items() if name.startswith(prefix)])


@pytest.mark.parametrize(
    ("setting", "expected"),
    [
        ({"mutation": 1e-3}, [0.42329726, 0.09437626, 0.37711078, 0.52851297]),
        ({"mutation": 1e-4}, [0.68683703, 0.01788200, 0.00671538, 0.97540262]),
        ({"mutation": 1e-4, "tau": 0.6, "omega": 5}, [0.77879641, 0.00505337, 0.00334484, 0.99160179]),
        ({"mutation": 1e-3, "norm": "SS", "N": 50}, [0.69689292, 0.31974916, 0.23902660, 0.44122424]),
        (
            {"mutation": 1e-3, "norm": "SS", "N": 50, "self_play": False},
            [0.58423664, 0.25908855, 0.35559502, 0.38531643],
        ),
    ],
)
def test_known_values(setting, expected):
    rows = solve("stationary", **{"tau": 0.4} | setting)
    assert [*rows["cooperation"], *by_strategy(rows, "share")[0]] == pytest.approx(expected, abs=1e-8)


def test_fixation_needs_no_mix_and_ends_with_the_cooperation_rate():
    rows = solve("fixation", norm="SS", N=50, tau=0.4)
    expected = [0.02924123, 0.00373454, 0.96763554, 0.02862992]
    assert [*rows["cooperation"], *by_strategy(rows, "stationary")[0]] == pytest.approx(expected, abs=1e-8)
    assert np.isnan([*by_strategy(rows, "p")[0], *rows["mean_generations"]]).all()
    assert "f_disc" not in rows
    with_diagnostics = solve("fixation", norm="L7", N=6, tau=0.4, mix="0/50/50")
    assert list(with_diagnostics)[-1] == "cooperation" and "unique" in with_diagnostics


def test_fixation_with_a_mix_in_only_some_cases():
    rows = solve("fixation", [{"mix": "0/50/50"}, {"omega": 1}], N=10, tau=0.4)
    assert np.isnan(rows["p_disc"]).tolist() == [False, True]
    assert rows["cooperation"][0] == rows["cooperation"][1]


@pytest.mark.parametrize("solver", [{"solver": "fixation"}, {"solver": "stationary", "mutation": 0.01}])
def test_a_row_does_not_depend_on_the_others_of_its_block(solver):
    params = {"consult": 0.7, "payoffs": "spread", "N": [6, 9], "sources": [1, 3, 1]} | solver
    (sweep,) = load({"solver": params.pop("solver"), "params": params}).sweeps
    (grid,) = sweep.grids
    alone = [sweep.solver.rows(grid.points(row, row + 1))["cooperation"][0] for row in range(grid.size)]
    assert sweep.solver.rows(grid.points(0, grid.size))["cooperation"].tolist() == alone


@pytest.mark.slow
def test_hilbes_setting_against_murases_code():
    rows = solve("fixation", norm=["L1", "L3"], **HILBE)
    assert rows["rho_alld_in_allc"] == pytest.approx([0.6678, 0.6678], abs=1e-4)
    assert rows["stationary_alld"] == pytest.approx([0.654, 0.994], abs=0.02)


def test_the_cooperation_index_of_pires_and_santos():
    theirs = reference("cooperation_index.csv")
    if theirs is None:
        pytest.skip("GOSSIP_REFERENCE_DIR is not set, so the cooperation index was not compared")
    cases = [{key: row[key] for key in ("norm", "tau", "N", "bc", "exploration")} for row in theirs]
    rows = solve("stationary", cases, ua=0.01, ue=0.01, omega=1)
    assert rows["cooperation"] == pytest.approx([float(row["cooperation"]) for row in theirs], abs=1e-8)


def test_exploration_against_the_process_as_papers_write_it():
    """One update a step: a mutation to another strategy, or a comparison with one of the N − 1 others."""
    N, exploration, omega = 7, 0.15, 2
    rows = solve("stationary", N=N, tau=0.4, exploration=exploration, omega=omega, output="states")
    f = by_strategy(rows, "f")
    payoffs = by_strategy(solve("equilibrium", tau=0.4, mix=f.tolist()), "payoff")
    states = np.rint(f * N).astype(int).tolist()
    matrix = np.zeros((len(states), len(states)))
    for i, n in enumerate(states):
        for s, t in (pair for pair in permutations(range(3), 2) if n[pair[0]]):
            after = [count + (k == t) - (k == s) for k, count in enumerate(n)]
            copies = n[t] / (N - 1) / (1 + np.exp(omega * (payoffs[i, s] - payoffs[i, t])))
            matrix[i, states.index(after)] = n[s] / N * (exploration / 2 + (1 - exploration) * copies)
    matrix += np.diag(1 - matrix.sum(axis=1))
    assert rows["probability"] == pytest.approx(np.linalg.matrix_power(matrix, 2**14)[0], abs=1e-10)
    drift = matrix @ np.array(states) - states
    time_scale = (1 - exploration) * N / (N - 1)
    assert by_strategy(rows, "gradient") * time_scale == pytest.approx(drift, abs=1e-12)


@pytest.mark.parametrize("setting", [THEORIES["noise"], THEORIES["third order"]], ids=["paper", "L7"])
def test_a_summary_is_the_mean_of_equilibrium_over_the_states(setting):
    given = setting | {"N": 6, "mutation": [0.01, 0.05]}
    summary, states = solve("stationary", **given), solve("stationary", **given, output="states")
    probability = states["probability"].reshape(2, 28)
    each = solve("equilibrium", **setting, mix=by_strategy(states, "f")[:28].tolist())
    assert states["cooperation"] == pytest.approx(np.tile(each["cooperation"], 2), abs=1e-9)
    for name in ("cooperation", "r_mean", "agreement"):
        assert summary[name] == pytest.approx(probability @ each[name], abs=1e-9)
    assert by_strategy(summary, "share") == pytest.approx(probability @ by_strategy(each, "f"))
    assert probability[0] @ by_strategy(states, "gradient")[:28] == pytest.approx([0, 0, 0], abs=1e-14)


@pytest.mark.parametrize("setting", THEORIES.values(), ids=THEORIES)
def test_rare_mutation_gives_the_limit_of_fixation_on_every_theory(setting):
    cases = [{"payoffs": "mean", "self_play": True}, {"payoffs": "spread", "self_play": False}]
    given = setting | {"N": 6, "omega": 2}
    rows, limit = solve("stationary", cases, **given, mutation=1e-12), solve("fixation", cases, **given)
    assert starting(rows, "share_") == pytest.approx(starting(limit, "stationary_"), abs=1e-7)
    assert rows["cooperation"] == pytest.approx(limit["cooperation"], abs=1e-7)


SETTINGS = st.fixed_dictionaries(
    {
        "norm": st.sampled_from(["SJ", "SS", "SH", "SC"]),
        "N": st.integers(2, 25),
        "tau": st.floats(0, 3),
        "bc": st.floats(1.1, 10),
        "self_play": st.booleans(),
        "payoffs": st.sampled_from(["mean", "spread"]),
    }
)
MUTATIONS = st.floats(-12, 0).map(lambda power: 10**power)


@settings(max_examples=15)
@given(SETTINGS, MUTATIONS)
def test_without_selection_the_shares_are_equal(setting, mutation):
    rows = solve("stationary", **setting, omega=0, mutation=mutation)
    assert by_strategy(rows, "share")[0] == pytest.approx([1 / 3] * 3, abs=1e-10)


@settings(max_examples=15)
@given(SETTINGS, st.floats(0, 1))
def test_rare_mutation_gives_the_limit_of_fixation(setting, omega):
    rows = solve("stationary", **setting, omega=omega, mutation=1e-40)
    limit = solve("fixation", **setting, omega=omega)
    assert by_strategy(rows, "share") == pytest.approx(by_strategy(limit, "stationary"), rel=1e-7)


@pytest.mark.slow
@settings(max_examples=6)
@given(st.permutations(["SJ", "SS", "ALLD"]), st.floats(0, 100), MUTATIONS)
def test_the_order_of_the_types_changes_nothing(order, omega, mutation):
    given = {"N": 7, "tau": 0.5, "omega": omega, "mutation": mutation}
    rows, other = (solve("stationary", types=types, **given) for types in (order, ["ALLD", "SS", "SJ"]))
    for name in ("cooperation", "r_mean", "agreement", "share_sj", "share_ss", "share_alld"):
        assert rows[name] == pytest.approx(other[name], rel=1e-7)


@pytest.mark.slow
def test_interpolated_payoffs_against_the_closed_forms():
    """With a trace of empathy, the paper's model goes to a theory that is interpolated at this N."""
    given = {"N": 60, "tau": 0.4, "mutation": 1e-3, "self_play": False}
    rows, exact = solve("stationary", **given, empathy=1e-12), solve("stationary", **given)
    for name in ("cooperation", "r_mean", "agreement", "share_disc"):
        assert rows[name] == pytest.approx(exact[name], abs=1e-5)


@pytest.mark.parametrize(
    ("lines", "place", "cause"),
    [
        ([], "", "needs mutation or exploration above 0"),
        (["mutation: [0, 0.01]"], ":4", "needs mutation or exploration above 0"),
        (["exploration: 0"], ":4", "needs mutation or exploration above 0"),
        (["mutation: 1e-300"], ":4", "above 1e-200"),
        (["mutation: 0.01", "exploration: 0.01"], ":5", "exploration cannot go with mutation"),
        (["exploration: 1.5"], ":4", "between 0 and 1"),
        (["exploration: 1"], ":4", "mutation probability above 1"),
        (["mutation: 0.01", "types: [SJ, SS, SH, ALLD]"], ":5", "two or three types, and there are 4"),
        (["mutation: 0.01", "N: 5000"], ":5", "past the limit of 1500"),
        (["mutation: 0.01", "N: 1200", "payoffs: spread"], ":5", "past the limit of 1000"),
        (["mutation: 0.01", "mix: 20/30/50"], ":5", "mix"),
        (["mutation: 0.01", "output: runs"], ":5", "states"),
    ],
)
def test_bad_input_gets_its_line_and_cause(tmp_path, lines, place, cause):
    path = tmp_path / "bad.yaml"
    path.write_text("\n  ".join(["solver: stationary\nparams:", "tau: 0.4", *lines]))
    with pytest.raises(InputError, match=f"bad.yaml{place}.*{cause}"):
        load(path)


def test_simulate_has_no_output_of_states():
    with pytest.raises(InputError, match="runs, summary"):
        load({"solver": "simulate", "params": {"tau": 1, "mix": "20/30/50", "output": "states"}})


def test_it_warns_where_agents_may_differ(caplog):
    with caplog.at_level(logging.WARNING):
        solve("stationary", tau=0.4, N=50, omega=0.1, mutation=1e-3)
        assert not caplog.text
        solve("stationary", tau=0.4, N=50, omega=10, mutation=0.1)
    assert "simulation may have another" in caplog.text and "payoffs: spread" in caplog.text
    assert "N · mutation is 5," in caplog.text


def test_it_carries_the_warnings_of_its_theory():
    setting = {"norm": "SH", "sources": 7, "quorum": 0.5, "consult": 1, "N": 10, "mutation": 0.01}
    for output in ("summary", "states"):
        assert not solve("stationary", **setting, output=output)["unique"].any()


@pytest.mark.parametrize("output", ["summary", "states"])
def test_a_result_replays(gossip, output):
    config = write_config("long.yaml", "stationary", tau=[0, 1], N=[5, 8], exploration=0.02, output=output)
    assert gossip("sweep", config, "-o", "out").status == 0
    assert gossip("rerun", "out/long.csv").status == 0


@pytest.mark.parametrize(
    ("contacts", "warns"),
    [({"network": "star"}, True), ({"network": "ring"}, False), ({"groups": 2, "mixing": 0.5}, False)],
)
def test_a_network_with_a_hub_warns(contacts, warns, caplog):
    solve("stationary", N=8, tau=0.4, exploration=0.05, **contacts)
    assert ("the network has a hub" in caplog.text) == warns


@pytest.mark.parametrize(
    ("population", "known", "within"),
    [
        ({}, [0.5536, 0.3070], 1e-4),
        ({"types": "ALLC,ALLD,DISC"}, [0.6276, 0.4520], 2e-3),
        ({"groups": 2, "mixing": 1}, [0.6276, 0.4520], 2e-3),
    ],
    ids=str,
)
def test_theories_of_n_individuals_differ_by_the_agreement_of_coincidence(population, known, within):
    """For them, the known values are the paper's model with its disagreement multiplied by 1 − 1/N."""
    rows = solve("stationary", N=30, tau=0.4, exploration=0.02, self_play=[True, False], **population)
    np.testing.assert_allclose(rows["cooperation"], known, atol=within)
