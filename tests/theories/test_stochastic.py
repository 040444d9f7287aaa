"""Stochastic norms, generosity and the types' own errors. Known values are from another implementation."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.linalg import expm

from gossipcli import InputError
from tests.helpers import by_strategy, solve

MEASURED = {"norm_gd": 0.2, "norm_p": 0.997, "norm_q": 0.685}
GENEROUS = {"generous_assessment": 0.05, "generous_action": 0.1}
STABILITY = ("r_allc", "r_alld", "r_disc", "cooperation", "lambda_alld")
BY_MOMENTS = {"empathy": 1e-13}  # changes nothing but the theory


def same(rows, others, columns, tolerance=1e-7):
    for column in columns:
        assert rows[column] == pytest.approx(others[column], abs=tolerance, nan_ok=True), column


@pytest.mark.parametrize("theory", [{}, BY_MOMENTS])
@pytest.mark.parametrize(
    ("norm", "known"),
    [
        (MEASURED, [0.96517305, 0.25024411, 0.91786058, 0.89950337, -2.37181731]),
        ({"generous_action": 0.1}, [0.68423233, 0.30809133, 0.69990487, 0.71531609, -1.01258162]),
        ({"generous_assessment": 0.1}, [0.76329822, 0.32373102, 0.75957058, 0.74437917, -1.39123470]),
    ],
)
def test_known_values_at_all_disc(norm, known, theory):
    rows = solve("stability", tau=0.4, **norm, **theory)
    assert [rows[column][0] for column in STABILITY] == pytest.approx(known, abs=1e-7)


def test_known_fitness_of_one_empathetic_mutant():
    rows = solve("stability", tau=[0.4, 0], N=40, types={"SJ": {}, "kind": {"empathy": 0.5}})
    assert rows["lambda_kind"] == pytest.approx([-0.01547219, -0.22932715], abs=1e-7)


@settings(max_examples=12)
@given(
    st.integers(0, 100),
    st.integers(0, 100),
    st.sampled_from([0, 0.4, 3]),
    st.sampled_from(
        [{}, {"noise": 0.5}, {"witness": "shared"}, {"network": "karate"}, {"types": "DISC,ALLD"}]
    ),
)
def test_the_defaults_change_no_row(p, q, tau, more):
    plain = {"norm_p": p / 100, "norm_q": q / 100, "tau": tau, "closure": "agents", **more}
    rows = solve("stability", **plain)
    spelt_out = solve("stability", **plain, norm_gc=1, norm_gd=0, generous_assessment=0, generous_action=0)
    for column, values in rows.items():
        np.testing.assert_array_equal(spelt_out[column], values)


@pytest.mark.parametrize(
    "more",
    [
        {"tau": 0.4, "noise": 0.3, "N": 50},
        {"tau": 0.4, "witness": "shared"},
        {"consult": 0.5, "sources": 3},
        {"consult": 0.5, "sources": 3, "quorum": 0.5},
        {"tau": 0.4, "groups": "70/30", "mixing": 0.1},
        {"tau": 0.4, "network": "ring", "N": 60},
        {"tau": 0.4, "N": 20, "hearing": lambda own, share: share**2},
        {"tau": 0.4, "types": "DISC,ALLC,ALLD"},
    ],
)
def test_every_theory_computes_with_them(more):
    """A norm that is the same for both recipients, G with 0.9 or 0.3, has a solution in closed form."""
    norm = {"norm_p": 0.9, "norm_gc": 0.9, "norm_q": 0.3, "norm_gd": 0.3}
    rows = solve("stability", **norm, **GENEROUS, **more)
    if_defects, if_cooperates = (0.02 + 0.96 * (good + 0.05 * (1 - good)) for good in (0.3, 0.9))
    for strategy, cooperates in (("alld", 0), ("allc", 0.98)):
        known = if_defects + cooperates * (if_cooperates - if_defects)
        assert rows[f"r_{strategy}"] == pytest.approx([known], abs=1e-7)
    rows = solve("equilibrium", **norm, **GENEROUS, **more)
    assert rows["cooperation"] == pytest.approx(0.98 * (0.1 + 0.9 * rows["r_after"]), abs=1e-7)
    assert rows["r_disc"] == pytest.approx(if_defects + rows["cooperation"] * (if_cooperates - if_defects))


@pytest.mark.parametrize("tau", [0, 0.4])
@pytest.mark.parametrize("more", [{}, {"witness": "shared", "observe": 0.5}, {"looks": 3, "forgive": 1}])
def test_generous_discriminators_are_as_those_who_slip(tau, more):
    """ALLD differs, since it slips but is never generous."""
    setting = {"norm": ["SJ", "L1", "L8"], "tau": tau, "ua": 0.05, **more}
    generous = solve("stability", generous_action=0.1, **setting)
    slipping = solve("stability", slip=0.098, **setting)
    same(generous, slipping, ("r_allc", "r_disc", "cooperation", "agreement"))
    assert generous["r_alld"][1] < slipping["r_alld"][1]


@pytest.mark.parametrize("tau", [0, 0.4])
def test_two_theories_agree_on_every_generous_action_rule(tau):
    rows, by_moments = (
        solve("invaders", tau=tau, **MEASURED, **GENEROUS, **more) for more in ({}, BY_MOMENTS)
    )
    same(rows, by_moments, ("r", "growth"))
    assert len(set(rows["r"].round(9))) >= 15  # at τ = 0, two rules earn one reputation
    assert rows["growth"][rows["name"] == "ALLD"] == pytest.approx(
        solve("stability", tau=tau, **MEASURED, **GENEROUS)["lambda_alld"]
    )


def test_points_with_and_without_generosity_in_one_sweep():
    setting = {"tau": 0.4, "norm": "L1"}
    together = solve("stability", generous_action=[0, 0.1], **setting)
    for row, generosity in enumerate([0, 0.1]):
        alone = solve("stability", generous_action=generosity, **setting)
        assert together["lambda_alld"][row] == pytest.approx(alone["lambda_alld"][0], abs=1e-7)


@pytest.mark.parametrize(
    ("solver", "options", "columns"),
    [
        ("threshold", {}, ["tau_star", "bc_star", "cooperation_limit"]),
        ("replicator", {"tau": 0.4, "mix": "20/30/50", "eta": 0.2}, ["x_alld", "cooperation"]),
        pytest.param("rest_points", {"tau": 0.4}, ["x_alld", "x_allc"], marks=pytest.mark.slow),
        ("destination", {"tau": 0.4, "mix": "10/10/80"}, ["x_alld", "cooperation"]),
        ("fixation", {"tau": 0.4, "mix": "20/30/50", "N": 20}, ["p_disc", "rho_alld_in_disc"]),
    ],
)
def test_every_solver_takes_generous_assessment(solver, options, columns):
    """Under SS it gives the entries gc = p = q = 1 and gd = g, and as g → 0 the paper's closed forms."""
    rows = solve(solver, norm="SS", generous_assessment=0.1, **options)
    same(rows, solve(solver, norm_p=1, norm_q=1, norm_gd=0.1, **options), columns)
    barely = solve(solver, norm="SS", generous_assessment=1e-12, **options)
    same(barely, solve(solver, norm="SS", **options), columns, 1e-4)
    assert any(not np.array_equal(rows[column], barely[column]) for column in columns)


def test_positions_average_to_the_invasion_fitness():
    setting = {"tau": 0.4, "network": "karate", **GENEROUS}
    whole, each = solve("stability", **setting), solve("positions", **setting)
    for column in ("lambda_allc", "lambda_alld"):
        assert each[column].mean() == pytest.approx(whole[column][0], abs=1e-7)


def test_many_typed_individuals_are_a_large_population():
    setting = {"norm": "L5", "tau": 0.4, "mix": "20/20/60", "looks": 2, "slip": 0.01, "misperceive": 0.03}
    setting |= {"observe": 0.5, "empathy": 0.2, **GENEROUS}
    typed = solve("equilibrium", types="ALLC,ALLD,DISC", N=10**6, **setting)
    large = solve("equilibrium", **setting)
    assert by_strategy(typed, "r") == pytest.approx(by_strategy(large, "r"), abs=1e-5)


def payoffs_of_individuals(everyone, tau, b=5):
    """The pair equations for each individual, by plain iteration, with no classes and no dual."""
    N, one = len(everyone), np.eye(len(everyone))
    own = {name: np.array([each[name] for each in everyone]) for name in everyone[0]}
    rule = np.array([[own["norm_q"], own["norm_p"]], [own["norm_gd"], own["norm_gc"]]])
    rule = own["ua"] + (1 - 2 * own["ua"]) * (rule + own["generous_assessment"] * (1 - rule))
    cooperates = np.array([own["generous_action"], np.ones(N)]) * (1 - own["ue"])
    observe, empathy = np.maximum(own["observe"][:, None], one), own["empathy"][:, None]

    def rate(g):
        """Of g[a, b], whose diagonal is m."""
        change = g.mean(axis=0) + g.mean(axis=1)[:, None] - 2 * g
        return change * (1 - one) + np.diag(g.diagonal().mean() - g.diagonal())

    period = expm(tau * N / 2 * np.array([rate(unit.reshape(N, N)).ravel() for unit in np.eye(N * N)]))
    g = np.tile(0.25 + 0.25 * one, (N, 1, 1))  # by subject
    for _ in range(400):
        g = (g.reshape(N, -1) @ period).reshape(N, N, N)
        m, H = g.diagonal(axis1=1, axis2=2), g.mean(axis=0)
        M = H.diagonal()
        joint = [[1 - M[:, None] - M + H, M - H], [M[:, None] - H, H]]
        good = 0  # by observer and donor
        for mine, theirs, action in np.ndindex(2, 2, 2):
            assessed = (1 - empathy) * rule[mine, action][:, None] + empathy * rule[theirs, action][:, None]
            acts_so = cooperates[theirs] if action else 1 - cooperates[theirs]
            good = good + joint[mine][theirs] * acts_so * assessed
        kept, following = (1 - observe).T, (observe * good).T + (1 - observe).T * m
        covariance = kept[:, :, None] * kept[:, None] * (g - m[:, :, None] * m[:, None])
        g = (following[:, :, None] * following[:, None] + covariance) * (1 - one) + following[:, None] * one
    donates = cooperates[0] + (cooperates[1] - cooperates[0]) * m  # by recipient and donor
    return b * donates.mean(axis=1) - donates.mean(axis=0)


@pytest.mark.parametrize("tau", [0, 0.4])
def test_every_trait_against_the_equations_of_individuals(tau):
    sweep = {"norm_p": 0.1, "norm_q": 0.8, "norm_gc": 0.95, "norm_gd": 0.05, "ua": 0.03, "ue": 0.04}
    sweep |= {"generous_assessment": 0.02, "generous_action": 0.03, "empathy": 0.1, "observe": 0.9}
    types = {
        "a": {},
        "b": {"norm_p": 0.9, "norm_gd": 0.2, "ua": 0.1, "generous_action": 0.3, "observe": 0.4},
        "c": {"norm_q": 0.2, "norm_gc": 0.8, "ue": 0.2, "generous_assessment": 0.25, "empathy": 0.7},
    }
    rows = solve("equilibrium", types=types, N=6, mix=[[3 / 6, 2 / 6, 1 / 6]], tau=tau, **sweep)
    known = payoffs_of_individuals([sweep | types[name] for name in "aaabbc"], tau)
    assert [rows[f"payoff_{name}"][0] for name in "abc"] == pytest.approx(known[[0, 3, 5]], abs=1e-9)


@pytest.mark.parametrize(
    ("sweep", "name", "traits", "meant"),
    [
        (MEASURED, "SS", {}, (1, 1, 1, 0)),
        (MEASURED, "SS", {"norm_q": 0.5}, (1, 0.5, 1, 0)),
        (MEASURED, "odd", {"norm_q": 0.5}, (0.997, 0.5, 1, 0.2)),
        ({"norm": "SS"}, "odd", {"norm_gd": 0.1}, (1, 1, 1, 0.1)),
        ({"norm": "L8"}, "SH", {"norm_gc": 0.9}, (0, 0, 0.9, 0)),
    ],
)
def test_an_entry_that_a_type_lacks_is_that_of_its_name_or_the_sweep(sweep, name, traits, meant):
    rows = solve("stability", tau=0, types={"DISC": {}, name: traits}, **sweep)
    entries = dict(zip(("norm_p", "norm_q", "norm_gc", "norm_gd"), meant, strict=True))
    spelt_out = solve("stability", tau=0, types={"DISC": {}, "other": entries}, **sweep)
    assert rows[f"lambda_{name.lower()}"] == pytest.approx(spelt_out["lambda_other"], abs=1e-12)


def test_a_twin_is_known_to_be_neutral_whatever_its_norm(caplog):
    solve("stability", tau=0.4, norm=["L5", "SJ"], types={"a": {}, "b": {"ua": 0.02, "generous_action": 0}})
    solve("stability", tau=0.4, types={"SJ": {}, "b": {"norm_p": 0, "norm_q": 1}})
    assert "too near 0" not in caplog.text
    solve("stability", tau=0.4, types={"a": {}, "b": {"empathy": 1e-13}})
    assert "too near 0" in caplog.text


def test_types_named_as_entries_keep_their_meaning(caplog):
    types = {"x": {"listen": 2}, "gc": {"norm": "SJ"}, "gd": {"norm": "SH"}, "p_x": {"norm": "SC"}}
    rows = solve("stability", tau=0.4, norm="SS", types=types)
    renamed = solve("stability", tau=0.4, norm="SS", types=dict(zip("xabc", types.values(), strict=True)))
    assert list(rows)[3:8] == ["types", "listen_x", "norm_gc", "norm_gd", "norm_p_x"]
    for values, others in zip(rows.values(), renamed.values(), strict=True):
        assert "x,gc" in str(values[0]) or np.array_equal(values, others, equal_nan=values.dtype == float)
    solve("stability", tau=0.4, types={"gc": {"norm": "SS"}, "gd": {"norm": "SH"}})
    assert "norm_gc has no effect" not in caplog.text


@pytest.mark.parametrize(
    ("lines", "line", "cause"),
    [
        ("generous_action: 1.5", 4, "generous_action is 1.5, but a probability lies between 0 and 1"),
        ("norm_p: 0\n  norm_q: 1\n  norm_gd: 2", 6, "norm_gd is 2, but a probability"),
        ("types:\n    a: {}\n    b: {generous_assessment: 3}", 6, "a probability lies between 0 and 1"),
        ("norm_gd: 0.2", 4, "norm_gd goes with norm_p and norm_q"),
        ("types:\n    a: {}\n    b: {norm: SS, norm_p: 0.5}", 6, "norm_b cannot go with norm_p_b"),
        ("types:\n    a: {}\n    L5: {norm_p: 0.5}", 6, "give it both norm_p and norm_q"),
        ("norm: L5\n  types:\n    a: {}\n    b: {norm_gd: 0.5}", 7, "give it both norm_p and norm_q"),
        ("norm_gc: 0.2\n  norm_p: 0\n  norm_q: 1\n  network: karate", 4, "reputations can cycle"),
        ("types: SJ,SS\n  witness: shared", 5, "for solitary observation"),
    ],
)
def test_bad_input_gets_its_line_and_cause(gossip, tmp_path, lines, line, cause):
    (tmp_path / "bad.yaml").write_text(f"solver: stability\nparams:\n  tau: 0.4\n  {lines}\n")
    said = " ".join(gossip("sweep", "bad.yaml").err.split())
    assert f"bad.yaml:{line}" in said
    assert cause in said


def test_the_approximation_counts_refuses_them():
    with pytest.raises(InputError, match="does not take generous_action"):
        solve("measure", tau=0.4, method="counts", generous_action=0.1)


def test_a_norm_that_cycles_says_so():
    assert solve("stability", tau=0, norm_p=0, norm_q=1, norm_gc=0)["cycles"].all()


def test_traits_that_an_unconditional_type_cannot_use_are_named(caplog):
    solve("stability", tau=0.4, types={"DISC": {"ue": 0.1}, "ALLD": {"generous_action": 0.5, "ue": 0.1}})
    assert "generous_action_alld has no effect" in caplog.text
    assert "ue_alld has no effect" in caplog.text
    assert "ue_disc" not in caplog.text


def test_the_variation_of_payoffs_has_each_types_own_execution_error():
    setting = {"tau": 0.4, "N": 12, "omega": 3, "payoffs": "spread"}
    own = solve("fixation", types={"DISC": {"ue": 0.3}, "pDISC": {"ue": 0.3}}, **setting)
    same(own, solve("fixation", types="DISC,pDISC", ue=0.3, **setting), ["log10_rho_pdisc_in_disc"], 1e-9)


def test_the_variation_of_payoffs_has_that_of_generous_actions():
    """Under a norm that calls everyone bad, DISC acts as an ALLC that mostly fails."""
    setting = {"tau": 0.4, "N": 12, "omega": 3, "payoffs": "spread", "ua": 0, "ue": 0}
    setting |= {"norm_p": 0, "norm_q": 0, "norm_gc": 0}
    generous = solve("fixation", generous_action=0.6, **setting)
    failing = solve("fixation", **setting | {"ue": 0.4})
    assert generous["rho_disc_in_alld"] == pytest.approx(failing["rho_allc_in_alld"], rel=1e-4)


@pytest.mark.parametrize("rival", [{"act": "ALLC"}, {}])
def test_types_own_ua_of_zero_is_the_same_limit(rival):
    setting = {"tau": 3, "norm": "SS", "ue": 0}
    own = solve("stability", types={"DISC": {"ua": 0}, "rival": {"ua": 0, **rival}}, **setting)
    shared = solve("stability", types={"DISC": {}, "rival": rival}, ua=0, **setting)
    same(own, shared, ["lambda_rival", "stable", "bc_min", "bc_max"], 1e-12)
