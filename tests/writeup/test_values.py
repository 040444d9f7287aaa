"""A methods text states every value that was chosen, for stored results and for every declared parameter."""

from pathlib import Path

import pytest

import gossipcli
from gossipcli.config.load import load
from gossipcli.config.parameters import PARAMETERS
from gossipcli.solvers import SOLVERS
from gossipcli.spec.model import PARTS, TRAITS
from gossipcli.tables.files import open_header
from gossipcli.theories import THEORIES
from gossipcli.writeup import formats, section, solvers, theories
from gossipcli.writeup.study import Study
from tests.helpers import ROOT
from tests.writeup.stated import chosen_values, declaration, missing

BUNDLED = sorted(path for path in (ROOT / "results/paper").iterdir() if path.suffix in (".csv", ".parquet"))
RELEASED = sorted([*ROOT.glob("tests/release/1.*/all-*.csv"), *ROOT.glob("tests/tables/format1/*")])


def stored_sweep(path):
    header = open_header(path).header
    return header["config"]["sweeps"][header["sweep"]] if header.get("sweep") else header["config"]


@pytest.mark.parametrize(
    "paths",
    [pytest.param(BUNDLED, id="bundled"), pytest.param(RELEASED, id="released", marks=pytest.mark.slow)],
)
def test_every_stored_result_has_its_values_and_its_own_version_stated(paths):
    assert len(paths) > 50
    faults = {}
    for path in paths:
        text = gossipcli.methods(path)
        assert f"with version {open_header(path).header['version']} of" in text
        if lacking := missing(stored_sweep(path), text):
            faults[path.name] = lacking
    assert faults == {}


def test_the_check_notices_a_wrong_value_and_a_value_of_another_parameter(gossip):
    path = ROOT / "tests/release/1.0.0/all-runs.csv"
    status, text, _ = gossip("methods", path)
    assert (status, missing(stored_sweep(path), text)) == (0, [])
    assert "with version 1.0.0 of" in text
    assert missing(stored_sweep(path), text.replace("seed 7", "seed 8")) == [("seed", 7)]
    assert missing(stored_sweep(path), text.replace("Q = 0.6", "b/c = 0.6")) == [("consult", 0.6)]


def stubborn(own, share, Heed=0.5):
    return Heed * share + (1 - Heed) * own


GOSSIP_TRAITS = {"listen": 1.5, "speak": 2.5, "boast": 0.11, "slander": 0.12, "flatter": 0.13}
OWN_PARAMETERS = {"ua": 0.14, "ue": 0.15, "observe": 0.16, "empathy": 0.17, "noise": 0.18, "beta": 0.19}
OWN_NORM = {"norm_p": 0.21, "norm_q": 0.22, "norm_gc": 0.83, "norm_gd": 0.24}
GENEROUS = {"generous_assessment": 0.25, "generous_action": 0.26}
TYPES = {
    "plain": {"norm": "SH", "circle": "town"},
    "talker": GOSSIP_TRAITS | OWN_PARAMETERS | OWN_NORM | GENEROUS,
    "odd": {"judge": "GBBGGBBB", "act": "DCDD"},
    "rest": {},
}
# Together these give every parameter and every trait a value that is not its default.
EXAMPLES = [
    ("simulate", {"norm": "L4", "bc": 3.5, "ua": 0.031, "ue": 0.032, "tau": 0.7, "mu": 0.33, "nu": 0.34,
                  "N": 44, "mix": "20/30/50", "process": "wright_fisher", "method": "events", "omega": 2.5,
                  "mutation": 3e-5, "burn_in": 17, "generations": 12345, "seed": 123456, "replicates": 9,
                  "output": "trajectory", "record_every": 13, "self_play": False, "initial_views": 0.9}),
    ("measure", {"witness": "shared", "observe": 0.41, "misperceive": 0.042, "empathy": 0.43, "looks": 5,
                 "forgive": 3, "slip": 0.044, "consult": 0.45, "sources": 7, "quorum": [0.46, "none"],
                 "judge": "GBBGGBBB", "act": "DCDD", **GENEROUS, "N": 47, "generations": 48}),
    ("measure", {"types": TYPES, "tau": 0.4, "mixing": 0.51, "listen_cost": 0.052, "speak_cost": 0.053,
                 "self_reports": [True, False], "mix": {"grid": 4}, "noise": 0.54, "beta": -0.55, "N": 56,
                 "generations": 57}),
    ("equilibrium", {"types": {"a": {}, "b": {"at": ["3", {"people": ["4", "5"]}]}}, "tau": 0.4, "N": 14,
                     "network": ["small_world", "star"], "degree": 6, "rewiring": 0.61, "network_seed": 62}),
    ("stability", {**OWN_NORM, "groups": [3, "70/30"], "mixing": 0.71, "noise": 0.72, "beta_in": 0.73,
                   "beta_out": -0.74, "tau": 1 / 3, "against": "ALLC", "by": ["theory", "simulation"],
                   "precision": 0.075, "N": 76}),
    ("stationary", {"hearing": {"name": stubborn, "heed": 0.81}, "tau": 0.4, "exploration": 0.082,
                    "payoffs": "spread", "output": "states", "N": 83}),
    ("relaxation", {"tau": 0.4, "noise": 1, "closure": "text", "r0": 0.91, "t": [0, 9.2]}),
    ("replicator", {"tau": 0.4, "mix": "20/30/50", "eta": {"from": 1, "to": 93, "num": 5, "scale": "log"}}),
]  # fmt: skip


def described(config):
    """The resolved config, and the text for a result that it would give. Nothing is computed."""
    config = load(config)
    (sweep,) = config.sweeps
    study = Study(Path("result.csv"), {"version": "9.9", "columns": sweep.types}, config.title, sweep)
    return config.resolved, formats.markdown(section.paragraphs([study]))


def test_the_examples_choose_every_declared_parameter_and_trait():
    resolved = (load({"solver": solver, "params": params}).resolved for solver, params in EXAMPLES)
    keys = {key for each in resolved for key, _ in chosen_values(each)}
    assert keys >= PARAMETERS.keys()
    assert {declaration(key)[0] for key in keys - PARAMETERS.keys()} >= TRAITS.keys()


@pytest.mark.parametrize(("solver", "params"), EXAMPLES, ids=[solver for solver, _ in EXAMPLES])
def test_each_parameter_is_stated_with_or_without_a_sentence_of_its_own(solver, params, monkeypatch):
    resolved, text = described({"solver": solver, "params": params})
    assert missing(resolved, text) == []
    assert "he parameter `" not in text

    for part in PARTS.values():
        monkeypatch.setattr(part, "describe", lambda setting: ())
    monkeypatch.setitem(solvers.DESCRIPTIONS, solver, lambda study: ())
    resolved, text = described({"solver": solver, "params": params})
    assert missing(resolved, text) == []
    assert f"The parameter `{'consult' if 'consult' in params else 'tau'}` (" in text


def test_every_solver_and_every_theory_has_a_description():
    assert solvers.DESCRIPTIONS.keys() == SOLVERS.keys()
    assert theories.DESCRIPTIONS.keys() == set(THEORIES)


def text_of(solver, more=None, **params):
    return described({"solver": solver, "params": params, **(more or {})})[1]


def test_a_value_without_effect_is_not_presented_as_if_it_had_one():
    text = text_of("image", tau=0.4, beta=0.5, bc=3)
    assert "β = 0.5 had no effect, since a bias needs noise" in text
    assert "b/c = 3 had no effect" in text
    assert text.count("β") == text.count("b/c") == 1
    assert "positions" not in text_of("measure", consult=0.5, network="star", N=6, mix="20/30/50")
    assert "closure" not in text_of("stability", tau=0.4, groups=1)
    assert "Stern Judging" not in text_of("stability", tau=0.4, types=["SS", "SH"])


def test_a_sentence_names_the_cases_that_it_holds_for():
    text = text_of("stability", {"cases": [{"tau": 0.4, "noise": 1}, {"consult": 0.5}, {"tau": 0}]}, bc=3)
    assert "In case 1, each round of assessment was followed by peer-to-peer gossip" in text
    assert "In case 2, after each round of assessment, each view was replaced" in text
    assert "In case 3, there was no gossip" in text


# Only one value of empathy in 100,001 gives the paper's model, and the grid is too large to build.
HUGE = {"empathy": {"from": 0, "to": 1, "num": 100_001}, "bc": {"from": 1, "to": 9, "num": 9000}}


@pytest.mark.parametrize(
    ("params", "mean_field", "moments"),
    [
        ({"norm": ["SJ", "L3"]}, True, False),  # L3 is Simple Standing
        ({"norm": ["SJ", "L1"]}, True, True),
        ({"norm": "L1"}, False, True),
        (HUGE, True, True),
    ],
)
def test_just_the_theories_that_answer_some_point_are_named(params, mean_field, moments):
    text = text_of("stability", tau=0.4, **params)
    assert ("mean-field equations" in text, "moments" in text) == (mean_field, moments)
    assert ("not been peer reviewed" in text) == moments


def test_theory_and_simulation_are_each_named_only_where_used():
    simulated = text_of("stability", tau=0.4, norm="L1", by="simulation")
    assert "agent-based simulation of one invader" in simulated
    assert "equations" not in simulated
    both = text_of("stability", tau=0.4, norm="L1", by=["theory", "simulation"])
    assert "theoretical results are those of a large population" in both


def test_variables_ties_derived_columns_and_a_search_are_stated():
    config = {
        "solver": "equilibrium",
        "variables": {"eps": [0.01, 0.03], "liars": {"from": 0, "to": 0.1, "num": 11}, "spare": 4},
        "params": {"tau": 0.4, "ua": "2 * eps", "types": {"honest": {}, "liar": {"slander": 1}}},
        "derive": {"lead": "payoff_liar - payoff_honest"},
        "find": {"vary": "liars", "first": "cooperation < 0.5"},
    }
    config["params"]["mix"] = {"honest": "1 - liars", "liar": "liars"}
    resolved, text = described(config)
    assert missing(resolved, text) == []
    assert "the least value of `liars` at which the condition `cooperation < 0.5` held" in text
    assert "`spare` was 4, but had no effect" in text


def test_very_many_cases_are_summarised():
    cases = [{"tau": n**2 / 100, "bc": 2 + n % 2} for n in range(1, 101)]
    text = text_of("stability", {"cases": cases}, ua=0.01)
    assert "τ = 0.01 to 100 (100 values, listed in the header" in text
    assert "combined in 100 cases" in text
