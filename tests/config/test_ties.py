"""Variables and tied parameters: they give the very points that one would have typed."""

import itertools
import json
import random
from fractions import Fraction
from pathlib import Path

import jsonschema
import numpy as np
import pytest

import gossipcli
from gossipcli import InputError
from gossipcli.config.load import load
from gossipcli.config.schema import schema
from gossipcli.expressions import Expression
from gossipcli.expressions.exact import as_typed, ratio_of
from gossipcli.runner.cache import keys_of

LIARS = {
    "solver": "equilibrium",
    "variables": {"eps": [0.01, 0.07], "liars": {"from": 0, "to": 0.1, "num": 11}},
    "params": {
        "tau": 0.4,
        "ue": "3 * ua",
        "ua": "eps",
        "types": {"honest": {}, "liar": {"slander": "1 - ue"}},
        "mix": {"honest": "1 - liars", "liar": "liars"},
    },
}


def table_of(config):
    (table,) = gossipcli.sweep(config).values()
    return table


def points_of(config):
    (grid,) = load(config).sweeps[0].grids
    return grid.points(0, grid.size)


def test_a_tied_sweep_equals_the_same_points_as_cases():
    cases = [
        {"ua": f"{e}/100", "ue": f"{3 * e}/100", "slander_liar": f"{100 - 3 * e}/100"}
        | {"mix": [(100 - n) / 100, n / 100]}
        for e in (1, 7)
        for n in range(11)
    ]
    typed = {
        "solver": "equilibrium",
        "params": {"tau": 0.4, "types": {"honest": {}, "liar": {}}},
        "cases": cases,
    }
    tied = table_of(LIARS)
    assert tied.column_names[:2] == ["eps", "liars"]
    assert tied.drop_columns(["eps", "liars"]).to_pylist() == table_of(typed).to_pylist()
    assert keys_of(points_of(LIARS)) == keys_of(points_of(typed))


def test_tied_agents_have_the_seeds_and_the_cached_rows_of_typed_ones(gossip):
    params = {"generations": 20, "burn_in": 2, "replicates": 2}
    tied = {"variables": {"x": [0.07, 0.14]}, "params": params | {"tau": "1 - x", "N": "100 * x"}}
    typed = {"params": params, "cases": [{"tau": 0.93, "N": 7}, {"tau": 0.86, "N": 14}]}
    tied, typed = ({"solver": "measure"} | config for config in (tied, typed))
    assert table_of(tied).drop_columns("x").to_pylist() == table_of(typed).to_pylist()
    assert keys_of(points_of(tied)) == keys_of(points_of(typed))


@pytest.mark.parametrize(
    "text",
    ["1 - x - y", "x * y + 3", "x / (y + 1)", "(1 - x) ** 2", "abs(x - y) * 7", "3 * min(-x * y, x - y, 1)"],
)
def test_arithmetic_on_fractions_is_rounded_once(text):
    rng = random.Random(1)
    x, y = (
        [Fraction(rng.randrange(n), n) for n in rng.choices([3, 7, 100, 999, 10**4], k=500)] for _ in "xy"
    )
    expected = [float(eval(text, {"x": a, "y": b})) for a, b in zip(x, y, strict=True)]
    columns = {"x": ratio_of(np.array(x, float)), "y": ratio_of(np.array(y, float))}
    assert as_typed(Expression.parse(text, "it").tree, columns).tolist() == expected


def test_other_numbers_agree_with_numpy_and_powers_with_a_log_range():
    x = np.random.default_rng(1).lognormal(0, 20, 2000)
    tree = Expression.parse("x * 3 + sqrt(x) / 7 + log(1 + x)", "it").tree
    np.testing.assert_allclose(as_typed(tree, {"x": ratio_of(x)}), x * 3 + x**0.5 / 7 + np.log(1 + x), 6e-12)

    tied = {"variables": {"k": {"from": -6, "to": 2, "num": 33}}, "params": {"tau": "10 ** k"}}
    typed = {"params": {"tau": {"from": 1e-6, "to": 100, "num": 33, "scale": "log"}}}
    tied, typed = (points_of({"solver": "stability"} | config)["tau"].tolist() for config in (tied, typed))
    assert tied == typed


def test_ties_in_cases_on_defaults_on_frequencies_and_among_variables():
    config = {
        "solver": "equilibrium",
        "variables": {"twice": "2 * noise_level", "noise_level": [0.1, 0.2]},
        "params": {"noise": "twice * f_disc", "mix": ["0, 1/2, 1/2", "0, 0, 1"]},
        "cases": [{"tau": "bc / 10"}, {"tau": "inf"}, {"tau": "1/3"}, {"tau": "2 * 0.3"}],
    }
    rows = table_of(config).select(["tau", "noise"]).to_pylist()
    expected = itertools.product([0.5, np.inf, 1 / 3, 0.6], [0.1, 0.2, 0.2, 0.4])
    assert [tuple(row.values()) for row in rows] == list(expected)


def test_ties_reach_networks():
    family = {"network": "ring", "N": "3 * degree", "degree": [2, 4], "tau": "3 / N"}
    (sweep,) = load({"solver": "equilibrium", "params": family}).sweeps
    assert len(sweep.resources.networks) == 2
    assert points_of({"solver": "equilibrium", "params": family})["tau"].tolist() == [0.5, 0.25]
    assert (
        points_of({"solver": "equilibrium", "params": {"network": "karate", "tau": "17 / N"}})["tau"] == 0.5
    )


def test_ties_go_with_a_type_at_each_position():
    params = {"tau": 1, "groups": 2, "mixing": "x / 2", "types": {"honest": {}, "liar": {"at": "each"}}}
    assert load({"solver": "equilibrium", "variables": {"x": [0.2, 1]}, "params": params}).sweeps[0].size == 4


def test_a_default_that_depends_on_a_tied_parameter_sees_its_values():
    tied = {
        "variables": {"k": [1, 200]},
        "params": {"N": "k * 1000", "tau": 1, "method": "counts", "mix": "20/30/50"},
    }
    typed = {"params": tied["params"] | {"N": [1000, 200_000]}}
    tied, typed = (points_of({"solver": "simulate"} | config)["generations"] for config in (tied, typed))
    assert tied == typed


def test_values_are_checked_together_only_where_they_occur_together():
    def config(flatter):
        types = {"honest": {}, "liar": {"slander": "x", "flatter": flatter}}
        return {
            "solver": "equilibrium",
            "variables": {"x": [0, 0.3, 1]},
            "params": {"tau": 1, "types": types},
        }

    assert points_of(config("1 - x"))["flatter_liar"].tolist() == [1, 0.7, 0]
    with pytest.raises(InputError, match=r"slander_liar and flatter_liar sum to 1\.21"):
        load(config("1 - x * x"))


def test_new_values_for_a_variable_carry_all_that_follows_from_it():
    config = {"solver": "equilibrium", "variables": {"x": [0.1, 0.2]}}
    config["params"] = {"tau": 1, "mu": "x", "nu": 0.3, "mix": ["x", 0, "1 - x"]}
    (sweep,) = load(config).sweeps
    varied = sweep.grids[0].varied(points_of(config), sweep.key_of("x"), np.array([0.07, 0.4]))
    assert keys_of(varied) == keys_of(points_of(config | {"variables": {"x": [0.07, 0.4]}}))


def test_variables_of_the_config_of_one_sweep_and_of_the_command_line():
    sweeps = {
        "a": {"solver": "stability"},
        "b": {"solver": "stability", "variables": {"y": [1, 2]}, "params": {"tau": "x + y"}},
    }
    config = {"variables": {"x": 0.1}, "params": {"tau": "x"}, "sweeps": sweeps}
    a, b = (sweep.grids[0].points(0, sweep.size) for sweep in load(config, ["x=0.5", "y=[3, 4]"]).sweeps)
    assert (a["tau"], b["tau"].tolist()) == (0.5, [3.5, 4.5])


def test_the_resolved_config_keeps_the_text_and_fits_the_schema():
    config = LIARS | {"derive": {"lead": "payoff_liar - payoff_honest"}}
    resolved = load(config).resolved
    assert resolved["params"]["mix"] == {"honest": "1 - liars", "liar": "liars"}
    assert json.dumps(load(resolved).resolved) == json.dumps(resolved)
    for each in (config, resolved):
        jsonschema.Draft202012Validator(schema()).validate(each)


def test_an_unused_variable_is_pointed_out():
    (sweep,) = load({"solver": "stability", "variables": {"x": [1, 2]}, "params": {"tau": 1}}).sweeps
    assert "the variable x has no effect" in sweep.warnings[0]


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("ua: 2 * esp", 'ua is "2 * esp": unknown name "esp"; did you mean "eps"?'),
        ("ua: esp", 'did you mean "eps"?'),
        ("ua: 2eps", "write a product as 2 * x"),
        ("ua: ue\n  ue: ua / 2", "ua needs ue, which needs ua; tied parameters cannot form a cycle"),
        ("ua: ua", "ua needs ua"),
        ("ua: 6 * eps", "at eps = 0.09, it is 0.54, but an error rate lies between 0 and 0.5"),
        ("bc: 1 / (eps - 0.05)**2", "at eps = 0.05, it has no value"),
        ("N: 10 + eps", "at eps = 0.01, it is 10.01, but a population is a whole number"),
        ("ua: eps > 0", "a number is needed"),
        ("ua: norm", "norm holds text"),
        ("ua: cooperation / 2", 'unknown name "cooperation"'),
        ("ua: empathy", "empathy is not given in this sweep"),
        ("ua: [eps, 0.1]", "an expression must stand alone"),
        ("ua: {from: 0, to: eps, num: 3}", "an expression must stand alone"),
        ("mix: [[0, eps, 1 - eps], [0, 0, 1]]", "an expression must stand alone"),
        ("ua: {from: 0, to: 0.1, num: 3, scale: log}", "ends above 0"),
        ("mix: {alld: eps, disc: 0.99}", "at eps = 0, mix sums to 0.99, but must sum to 1"),
        ("mix: {alld: -eps, disc: 1 + eps}", "it is -0.01, but a frequency lies between 0 and 1"),
        ("beta: 0.1-0.5", "which is not a number"),
        ("bc: 20/30/50", "which is not a number"),
        ("ua: low", "which is not a number"),
        ("ua: 0,02", "looks like a decimal comma"),
        ("ua: 0.1\nderive: {eps: ua}", "already has a column eps"),
    ],
)
def test_a_mistake_is_refused_with_its_line_before_anything_runs(gossip, lines, message):
    head = "solver: equilibrium\nvariables: {eps: {from: 0, to: 0.1, num: 11}}\nparams:\n  tau: 1\n  "
    Path("bad.yaml").write_text(head + lines)
    outcome = gossip("sweep", "bad.yaml")
    assert outcome.status == 2
    assert message in outcome.err
    assert "bad.yaml:5" in outcome.err or "bad.yaml:6" in outcome.err
    assert not Path("results").exists()


@pytest.mark.parametrize("name", ["tau", "cooperation", "f_disc", "lambda", "exp", "inf", "2x", "a b"])
def test_a_variable_needs_a_name_of_its_own(name):
    with pytest.raises(InputError, match=r"rename|cannot be a name"):
        load({"solver": "equilibrium", "variables": {name: 1}, "params": {"tau": 1}})


def test_mangled_expressions_give_a_table_or_an_input_error():
    rng = random.Random(3)
    pieces = [*"+-*/(),.<0 19", "**", "inf", "x", "ua", "N", "tau", "f_alld", "exp(", "1e308", "mix", ""]
    tables = 0
    for _ in range(200):
        texts = ["x / 4", "2 + 10 * x", "1 - x", "x", "r_disc / x"]
        k = rng.randrange(len(texts))
        at = rng.randrange(len(texts[k]) + 1)
        texts[k] = texts[k][:at] + rng.choice(pieces) + texts[k][at + rng.randrange(3) :]
        params = {"tau": 1, "ua": texts[0], "N": texts[1], "mix": {"disc": texts[2], "alld": texts[3]}}
        config = {"variables": {"x": [0, 0.3, 1]}, "params": params, "derive": {"d": texts[4]}}
        try:
            tables += len(table_of({"solver": "equilibrium"} | config)) == 3
        except InputError as error:
            assert str(error).startswith("config.")
    assert tables > 10


def test_a_variable_may_be_called_e():
    rows = gossipcli.sweep({"solver": "stability", "variables": {"e": [0.1, 0.2]}, "params": {"tau": "e"}})
    assert rows["stability"]["tau"].to_pylist() == [0.1, 0.2]
