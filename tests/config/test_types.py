"""Types in a config, and in all that follows from one."""

import json
from itertools import product
from pathlib import Path

import jsonschema
import numpy as np
import pytest

import gossipcli
from gossipcli.config.load import load
from gossipcli.config.schema import schema
from gossipcli.parsing.values import Simplex
from tests.helpers import solve, write_config

LIARS = {"stern": {"norm": "SJ"}, "liar": {"act": "ALLD", "boast": 1, "slander": [0, 0.5, 1]}}


def test_traits_are_swept_set_stored_and_replayed(gossip):
    write_config(
        "c.yaml",
        "stability",
        {"x": "slander_liar", "y": "lambda_liar"},
        types=LIARS,
        tau=0.4,
        self_reports=False,
    )
    jsonschema.validate(json.loads(Path("c.yaml").read_text()), schema())
    assert gossip("sweep", "c.yaml", "--set", "boast_liar=0.5").status == 0
    table, header = gossipcli.read("results/c.csv")
    assert table["slander_liar"].to_pylist() == [0, 0.5, 1]
    assert table.select(["types", "boast_liar", "self_reports"]).to_pylist()[0] == {
        "types": "stern,liar",
        "boast_liar": 0.5,
        "self_reports": False,
    }
    jsonschema.validate(header["config"], schema())
    assert load(header["config"]).sha256 == header["config_sha256"]
    assert gossip("rerun", "results/c.csv").status == 0


def test_cases_give_traits_and_the_others_get_the_default():
    cases = [{"slander_liar": 0.5}, {"listen_stern": 2, "speak_cost": 0.1}, {"norm_liar": "SS"}]
    rows = solve("stability", cases, types={"stern": {}, "liar": None}, tau=0.4)
    assert rows["slander_liar"].tolist() == [0.5, 0, 0]
    assert rows["norm_liar"].tolist() == [None, None, "SS"]
    assert rows["lambda_liar"][2] == pytest.approx(-0.00634855, abs=1e-7)


def test_two_numbers_are_percentages_only_for_two_types():
    thirds = ["25/75"] * 3
    assert solve("equilibrium", tau=1, mix=thirds)["f_disc"] == pytest.approx([1 / 3])
    assert solve("equilibrium", {"mix": thirds, "tau": [1, 2]})["f_disc"] == pytest.approx([1 / 3] * 2)
    paired = solve("equilibrium", {"mix": ["50/50", "100/0"], "tau": [1, 2]}, types="SJ,SS")
    assert paired["f_sj"].tolist() == [0.5, 1]


def test_a_sweeps_types_replace_the_shared_ones():
    own = {"solver": "stability", "params": {"types": {"stern": {}, "liar": {"norm": "SS"}}}}
    config = {
        "params": {"types": LIARS, "tau": 0.4},
        "sweeps": {"shared": {"solver": "stability"}, "own": own},
    }
    tables = gossipcli.sweep(config)
    assert (len(tables["shared"]), len(tables["own"])) == (3, 1)


def test_rows_are_reused_only_for_the_same_traits(gossip):
    given = {"types": {"SJ": {}, "odd": {"norm": "SS"}}, "tau": 1, "N": 10, "mix": "50/50", "generations": 50}
    write_config("c.yaml", "measure", **given)
    gossip("sweep", "c.yaml")
    assert "reused 1 of 2" in gossip("sweep", "c.yaml", "--set", "norm_odd=[SS, SH]").err


@pytest.mark.parametrize(("types", "n"), [(2, 5), (3, 4), (5, 3)])
def test_a_grid_has_every_mix_once(types, n):
    grid = Simplex(n, types)
    found = sorted(map(tuple, (n * grid.at(np.arange(grid.size))).round().tolist()))
    assert found == [counts for counts in product(range(n + 1), repeat=types) if sum(counts) == n]


@pytest.mark.parametrize(
    ("lines", "line", "words"),
    [
        ("types:\n    a: {}\n    b: {bost: 1}", 6, 'unknown trait "bost"; did you mean "boast"'),
        ("types: [SJ, SS]\n  mix: 20/30/50", 5, "needs 2 frequencies"),
        ("types: [SJ, SS]\n  mix: {sj: 0.5, disc: 0.5}", 5, 'unknown type "disc"'),
        ("types:\n    a: {}\n    b: {boast: 2}", 6, "a probability lies between 0 and 1"),
        ("types:\n    a: {}\n    b: {slander: 0.6, flatter: 0.6}", 6, "sum to 1.2"),
        ("types:\n    a: {}\n    mean: {}", 6, "would repeat a column"),
        ("types:\n    a: {}\n    A: {}", 6, "given twice"),
        ("types:\n    a: {}\n    b c: {}", 6, "part of a column's name"),
        ("types: [SJ]", 4, "needs 2 to 12"),
        ("types: [SJ, liar]", 4, "neither a norm nor an action rule"),
        ("types: [SJ, SS]\n  boast_sh: 1", 5, 'unknown parameter "boast_sh"'),
        ("types: [SJ, L1]", 4, "self-image, as that of L1 does; use agent-based"),
        ("types: [SJ, SS]\n  network: ring\n  N: 300", 5, "past the limit of 200"),
        ("types: [SJ, SS]\n  N: inf", 5, "N counts individuals"),
        ("listen_cost: 1", 4, "goes with types"),
    ],
)
def test_bad_input_gets_its_line_and_cause(gossip, lines, line, words):
    Path("c.yaml").write_text(f"solver: equilibrium\nparams:\n  tau: 0.4\n  {lines}\n")
    status, _, err = gossip("sweep", "c.yaml")
    assert (status, f"c.yaml:{line}" in err, words in err) == (2, True, True), err


def test_names_that_would_repeat_a_column_together_are_refused():
    with pytest.raises(gossipcli.InputError, match="two columns the name r_a_se"):
        solve("measure", types={"a": {}, "a_se": {}}, tau=1)


def test_a_circle_needs_mixing(caplog):
    solve("stability", types={"a": {"circle": "x"}, "b": {"beta": 1}}, tau=1)
    assert "circle_a has no effect" in caplog.text
    assert "beta_b has no effect" in caplog.text


def test_a_simplex_names_its_corners():
    tables = gossipcli.sweep(
        {"solver": "equilibrium", "params": {"types": "SS,ALLD,SJ", "tau": 1, "mix": {"grid": 3}}}
    )
    figure = gossipcli.plot(tables, {"kind": "flow"})
    assert [text.get_text() for text in figure.axes[0].texts] == ["SS", "ALLD", "SJ"]


def test_the_terminal_says_who_invades_whom(gossip):
    out = gossip("stability", "--types", "{SJ: {}, ALLD: {boast: 1}}", "--tau", 0.4).out
    assert "ALLD invades SJ for τ < 0.1617 or τ > 2.742." in out
    assert "-0.6535" in out
    assert (
        "L6 never invades SJ, and is neutral to within rounding for every τ > 0."
        in gossip("stability", "--types", "SJ,L6").out
    )
    out = gossip("simulate", "--types", "SJ,SS,ALLD", "--mix", "40/40/20", "--tau", 1, "--N", 10).out
    assert ("4 SJ, 4 SS, 2 ALLD" in out, "   pairwise comparison" in out) == (True, True)
