"""Cases that differ only by an expression are series of their own."""

import pytest

import gossipcli

UA = [0, 0.05, 0.1]


def curves(tables, **plot):
    lines = gossipcli.plot(tables, plot).axes[0].lines
    return [line.get_xydata().tolist() for line in lines if line.get_linestyle() != "None"]


def swept(*ties):
    cases = [{"ue": tie} for tie in ties]
    return gossipcli.sweep({"solver": "threshold", "params": {"ua": UA}, "cases": cases})


@pytest.mark.parametrize("ties", [("ua", "3*ua"), ("ua", 0.05, 0.1)])
def test_each_case_is_the_curve_that_it_is_alone(ties):
    alone = [curve for tie in ties for curve in curves(swept(tie), x="ua", y="tau_star")]
    assert curves(swept(*ties), x="ua", y="tau_star") == alone


def test_no_line_joins_the_answers_of_two_cases():
    config = {
        "solver": "stability",
        "variables": {"eps": [0.01, 0.05]},
        "params": {"tau": [0, 1, 2, 3], "ua": "eps"},
        "cases": [{"ue": "eps"}, {"ue": "2*eps"}, {"ue": "0.01*tau"}],
        "find": {"vary": "tau", "max": "4*cooperation - tau/2"},
    }
    drawn = curves(gossipcli.sweep(config), x="eps", y="tau")
    assert [[x for x, _ in curve] for curve in drawn] == [[0.01, 0.05]] * 3


def test_reordered_rows_are_not_given_to_the_wrong_case():
    table = swept("ua", "3*ua")["threshold"].sort_by("ua")
    figure = gossipcli.plot({"threshold": table}, {"x": "ua", "y": "tau_star"})
    legends = [*figure.legends, *filter(None, [figure.axes[0].get_legend()])]
    names = [text.get_text() for legend in legends for text in legend.texts]
    assert names
    assert not any("3*ua" in name for name in names)
