"""`selection` is another name for `omega`, except where a config has a name of its own like that."""

import json

import pytest

from gossipcli.config.load import load

FIXATION = {"solver": "fixation", "params": {"tau": 0.4, "N": 10}}


def with_params(**params):
    return FIXATION | {"params": FIXATION["params"] | params}


def test_the_alias_is_a_config_key_a_setting_and_a_plot_key():
    plot = {"y": "cooperation"}
    expected = load(with_params(omega=[1, 2]) | {"plot": plot | {"x": "omega"}}).resolved
    assert load(with_params(selection=[1, 2]) | {"plot": plot | {"x": "selection"}}).resolved == expected
    assert load(FIXATION | {"plot": plot | {"x": "omega"}}, ["selection=[1, 2]"]).resolved == expected


def test_the_alias_is_a_flag(gossip):
    rows = json.loads(gossip("run", "fixation", "--tau", "0.4", "--N", "6", "--selection", "3", "--json").out)
    assert rows[0]["omega"] == 3


def test_a_variable_keeps_the_name():
    config = with_params(bc="selection") | {"variables": {"selection": [2, 3]}}
    config["plot"] = {"x": "selection", "y": "cooperation"}
    resolved = load(config, ["selection=[4, 5]"]).resolved
    assert resolved["variables"] == {"selection": [4, 5]}
    assert (resolved["params"]["bc"], resolved["params"]["omega"]) == ("selection", 1)
    assert "omega" not in json.dumps(resolved["plot"])


def test_a_search_varies_the_variable_of_that_name():
    config = with_params(bc="selection") | {"variables": {"selection": [2, 3]}}
    assert (
        load(config | {"find": {"vary": "selection", "max": "cooperation"}}).resolved["find"]["vary"]
        == "selection"
    )


def stubborn(own, share, selection=0.5):
    return selection * own + (1 - selection) * share


@pytest.mark.parametrize(
    ("params", "key"),
    [
        ({"types": {"honest": {}, "selection": {"slander": 0.25}}}, "slander_selection"),
        ({"hearing": {"name": stubborn, "selection": 0.25}}, "hearing_selection"),
    ],
)
def test_a_type_and_an_argument_of_a_rule_keep_the_name(params, key):
    resolved = load(with_params(**params)).resolved["params"]
    assert (resolved[key], resolved["omega"]) == (0.25, 1)


def test_a_refusal_of_sources_on_a_network_points_to_sources(gossip):
    err = gossip("stability", "--sources", "3", "--network", "karate").err
    assert "--sources 3" in err
    assert "consult" not in err
