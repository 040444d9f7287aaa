"""The warning for a mix that is rounded to whole individuals."""

import pytest

from gossipcli.config.load import load

LIARS = {"s": {}, "liar": {"act": "ALLD", "slander": 1}}


def rounding(solver, **params):
    sweep = load({"solver": solver, "params": {"tau": 0.4} | params}).sweeps[0]
    return [warning for warning in sweep.warnings if "is played as" in warning]


@pytest.mark.parametrize("solver", ["measure", "simulate", "image", "fixation"])
def test_a_type_that_is_rounded_away_is_named(solver):
    (warning,) = rounding(solver, N=10, mix="95/5", types=LIARS)
    assert "(0.95, 0.05) is played as 10 s, 0 liar, which leaves out liar" in warning
    assert "Other points" not in warning


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"N": 10, "mix": "5/14/81"}, "1 ALLC, 1 ALLD, 8 DISC, which moves a frequency by 0.05"),
        ({"N": 100, "mix": [0.001, 0, 0.999]}, "0 ALLC, 0 ALLD, 100 DISC, which leaves out ALLC"),
        ({"N": [100, 12, 10], "mix": "20/30/50"}, "at N = 12, the mix (0.2, 0.3, 0.5) is played as 2 ALLC"),
        ({"N": 10, "mix": ["5/14/81", "1/0/99"]}, "leaves out ALLC"),
        ({"N": 10, "mix": ["5/14/81", "1/0/99"]}, "Other points"),
        ({"N": 10, "mix": {"grid": 30}}, "leaves out"),
        ({"N": 100, "mix": {"grid": 200}}, "leaves out"),
        ({"network": "karate", "mix": "1/0/99"}, "at N = 34"),
    ],
    ids=str,
)
def test_one_sentence_names_the_worst_case(given, words):
    (warning,) = rounding("measure", **given)
    assert words in warning


@pytest.mark.parametrize(
    ("solver", "given"),
    [
        ("measure", {"N": 100, "mix": "29/1/70"}),
        ("measure", {"N": 50, "mix": "1/3, 1/3, 1/3"}),
        ("measure", {"N": 10, "mix": "22/28/50"}),
        ("measure", {"network": "star", "N": 10, "types": {"s": {}, "liar": {"slander": 1, "at": 0}}}),
        ("simulate", {"N": 20, "mix": {"grid": 10}}),
        ("fixation", {"N": 10}),
        ("fixation", {"N": [10, 100], "mix": {"alld": "1 / N", "disc": "1 - 1 / N"}}),
    ],
    ids=str,
)
def test_a_mix_that_is_played_closely_is_quiet(solver, given):
    assert rounding(solver, **given) == []
