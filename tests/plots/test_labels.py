"""Plots use the field's terms for every parameter, column and value, and users' names as written."""

import pytest

import gossipcli
from gossipcli.config.parameters import PARAMETERS
from gossipcli.plots import terms
from gossipcli.plots.labels import Labels
from gossipcli.solvers import SOLVERS
from gossipcli.spec.model import TRAITS
from tests.plots.drawing import drawn, legend_of


def test_every_parameter_and_column_has_a_term():
    assert {*PARAMETERS, *TRAITS} <= terms.PARAMETERS.keys()
    for solver in SOLVERS.values():
        for variant in filter(None, [solver, solver.by_simulation, *map(solver.giving, solver.outputs)]):
            labels = Labels(errors=variant.errors)
            for column in variant.types.keys() - terms.RESULTS.keys() - terms.PARAMETERS.keys():
                assert labels.short(column) != column.replace("_", " ")


@pytest.mark.parametrize("name", ["against", "closure", "witness", "payoffs", "process", "method"])
def test_no_word_of_a_config_stands_for_itself(name):
    for word in PARAMETERS[name].domain.allowed().split(", "):
        described = Labels().describe(((name, word),))
        assert " " in described and not {":", "_"} & set(described)


@pytest.mark.parametrize(
    ("solver", "plot", "params", "expected"),
    [
        ("threshold", {"y": "tau_star"}, {"against": ["both", "ALLD"]}, "against ALLC and ALLD"),
        ("equilibrium", {"y": "r_disc"}, {"tau": 1, "mix": ["60/30/10", "0/50/50"]}, "50% ALLD, 50% DISC"),
        (
            "views",
            {"y": "view", "color": "subject"},
            {"tau": 1, "groups": "80/20", "mixing": 0.1},
            "views about group 2",
        ),
        (
            "fixation",
            {"y": "cooperation"},
            {"tau": 1, "N": 4, "self_play": [True, False]},
            "without self-interaction",
        ),
        ("threshold", {"y": "tau_star"}, {"N": 9, "network": ["ring", "scale_free"]}, "scale-free"),
        (
            "equilibrium",
            {"y": ["r_a", "r_my_liar"]},
            {"tau": 1, "types": {"A": {}, "My_Liar": {}}},
            "My_Liar",
        ),
    ],
)
def test_a_legend_has_words_for_values(solver, plot, params, expected):
    figure, _ = drawn(solver, {"x": "ua"} | plot, ua=[0.01, 0.02], **params)
    assert expected in legend_of(figure)


def test_a_trait_with_an_underscore_is_kept_apart_from_its_type():
    assert Labels().short("generous_action_sj") == "action generosity of SJ"
    assert Labels().short("norm_kind") == "social norm of kind"


def test_a_users_column_keeps_its_name_and_its_words():
    data = {"tau": [0, 1, 0, 1], "Basin": [1, 2, 3, 4], "winner": ["none", "none", "a_b", "a_b"]}
    figure, _ = drawn("equilibrium", {"data": data, "x": "tau", "y": "basin", "color": "winner"}, tau=1)
    assert (figure.axes[0].get_ylabel(), legend_of(figure)) == ("Basin", ["none", "a_b"])


def test_d2_is_half_the_probability_of_disagreement():
    figure, table = drawn("equilibrium", {"x": "tau", "y": "d2"}, tau=[0.1, 0.5])
    assert 2 * table["d2"].to_numpy() == pytest.approx(1 - table["agreement"].to_numpy())
    assert figure.axes[0].get_ylabel().startswith("half the probability of disagreement")


@pytest.mark.parametrize(
    ("noise", "note"), [(0, "N = 50"), (1, "N = 50, under noise, closure as in the paper's text")]
)
def test_what_holds_for_the_whole_picture_is_said_once(noise, note):
    plot = {"x": "bc", "y": "tau_star", "facet": ["norm", "N"]}
    figure, _ = drawn("threshold", plot, bc=[4, 5], N=50, norm=["SJ", "SH"], noise=noise, closure="text")
    assert figure.get_suptitle() == note
    assert [ax.get_title("left").split("  ")[1] for ax in figure.axes] == ["SJ", "SH"]


def test_panels_with_different_closures_each_name_their_own():
    params = {"bc": [4, 5], "noise": 1, "closure": ["text", "agents"]}
    tables = gossipcli.sweep({"solver": "threshold", "params": params})
    panels = [{"x": "bc", "y": "tau_star", "where": {"closure": each}} for each in params["closure"]]
    figure = gossipcli.plot(tables, panels)
    assert figure.get_suptitle() == ""
    assert [ax.get_title("left").split()[-1] for ax in figure.axes] == ["text", "simulations"]


def test_a_note_below_a_title_is_in_brackets():
    plot = {"x": "bc", "y": "tau_star"}
    config = {"title": "Noise", "solver": "threshold", "params": {"bc": [4, 5], "noise": 1}, "plot": plot}
    gossipcli.sweep(config, out=".")
    title = gossipcli.plot("threshold.csv").get_suptitle()
    assert title == "Noise\n(under noise, closure as in the paper's figures)"
