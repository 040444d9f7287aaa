"""The pair equations in groups and on networks, against values from another implementation."""

import pytest

from tests.helpers import solve

KARATE = {"network": "karate"}
GROUPS = {"groups": "70/30", "mixing": 0.05, "N": 40}
FORGIVING = {"looks": 3, "forgive": 1, "misperceive": 0.05, "slip": 0.02}


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        (KARATE | {"norm": "L5"}, (0.80638814, 0.83218400, -0.15543665, -2.29494079)),
        (KARATE | {"norm": "L7"}, (0.89459847, 0.90874215, 0.14094168, -3.47145178)),
        (KARATE | {"norm": "L8"}, (0.65366106, 0.74770546, -0.40025201, -2.47065048)),
        (KARATE | {"empathy": 0.3, "observe": 0.5}, (0.89000219, 0.91405528, -0.24664415, -3.03018024)),
        (KARATE | FORGIVING, (0.93937849, 0.95335667, -0.02935743, -3.48567048)),
        (GROUPS | {"norm": "L4"}, (0.87636815, 0.86856506, 0.21227443, -2.91003968)),
    ],
)
def test_rare_strategies(given, expected):
    rows = solve("stability", tau=0.4, **given)
    found = [rows[name][0] for name in ("cooperation", "agreement", "lambda_allc", "lambda_alld")]
    assert found == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(
    ("given", "traits", "expected"),
    [
        (KARATE, {"slander": 1, "at": 33}, (0.35122107, 3.02090909, 1.35591385)),
        (KARATE, {"slander": 1, "at": 9}, (0.69459634, 2.93686917, 2.77358281)),
        (KARATE | {"ua": 0.1}, {"ua": 0, "listen": 0, "at": 0}, (0.71639272, 3.20673459, 2.85523260)),
        (GROUPS, {"norm": "SS", "at": {"group": 2}}, (0.73913153, 2.81694077, 3.01634842)),
    ],
)
def test_placed_types(given, traits, expected):
    rows = solve("equilibrium", tau=0.4, types={"others": {}, "placed": traits}, **given)
    found = [rows[name][0] for name in ("cooperation", "payoff_placed", "payoff_others")]
    assert found == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(
    ("given", "traits", "fitness"),
    [
        (KARATE, {"act": "ALLD"}, -1.81127786),
        (GROUPS, {"norm": "SS"}, -0.01768776),
    ],
)
def test_one_invader(given, traits, fitness):
    rows = solve("stability", tau=0.4, types={"resident": {}, "invader": traits}, **given)
    assert rows["lambda_invader"][0] == pytest.approx(fitness, abs=1e-6)


def test_a_boasting_defector_does_best_on_the_hub():
    types = {"resident": {}, "invader": {"act": "ALLD", "boast": 1}}
    rows = solve("positions", tau=0.4, types=types, **KARATE)
    fitness = rows["lambda_invader"]
    assert fitness.mean() == pytest.approx(-1.26223217, abs=1e-6)
    assert rows["member"][[fitness.argmin(), fitness.argmax()]].tolist() == ["11", "33"]
    assert (fitness.min(), fitness.max()) == pytest.approx((-1.6624, -0.0998), abs=1e-4)
