"""Like cases share their defaults and are checked together, with the same outcome as one by one."""

from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gossipcli.config import layers
from gossipcli.config.load import load
from gossipcli.errors import InputError

VALUES = {
    "N": [2, 4, 10, 100],
    "noise": [0, 0.5, 1, 3, 8],
    "tau": [0, 0.4, 2, "inf"],
    "norm": ["SJ", "L1"],
    "observe": [0.3, 0.6, 1],
    "mix": ["0/0/100", "20/30/50", "25/25/50"],
}


def is_refused(solver, cases):
    try:
        load({"solver": solver, "cases": cases})
    except InputError:
        return True
    return False


@settings(max_examples=40)
@given(st.data(), st.sampled_from(["equilibrium", "fixation", "simulate"]))
def test_cases_are_refused_just_if_one_is_refused_alone(data, solver):
    names = [
        "tau",
        "mix",
        "N",
        "noise",
        *data.draw(st.sets(st.sampled_from(["norm", "observe"])).map(sorted)),
    ]
    case = st.fixed_dictionaries({name: st.sampled_from(VALUES[name]) for name in names})
    first = data.draw(case)
    changes = st.fixed_dictionaries({name: st.sampled_from(VALUES[name]) for name in ("N", "noise")})
    cases = [first | change for change in data.draw(st.lists(changes, min_size=2, max_size=4))]
    assert is_refused(solver, cases) == any(is_refused(solver, [each]) for each in cases)


def test_a_refusal_names_the_line_of_its_own_case():
    lines = [f"  - {{N: {N}, noise: {noise}}}\n" for N, noise in [(100, 20), (10, 2), (5, 7), (50, 3)]]
    Path("c.yaml").write_text("solver: threshold\ncases:\n" + "".join(lines))
    with pytest.raises(InputError, match=r"^c.yaml:5: noise 7 is too large for N = 5"):
        load("c.yaml")


def test_a_long_list_is_checked_once(monkeypatch):
    checked = []
    monkeypatch.setattr(layers, "_refuse_untaken_features", lambda span, _: checked.append(span))
    (sweep,) = load({"solver": "stability", "cases": [{"bc": 2 + i, "tau": 0.5} for i in range(300)]}).sweeps
    assert (len(checked), sweep.size) == (1, 300)
