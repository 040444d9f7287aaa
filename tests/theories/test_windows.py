"""The search for windows against a dense scan, on random settings of every theory."""

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from gossipcli.analysis.windows import Windows
from gossipcli.spec.norms import ACTION_RULES, ASSESSMENT_RULES
from tests.helpers import solve


def one_of(*values):
    return st.sampled_from(values)


SHARED = {"bc": one_of(1.3, 2, 3, 5, 10), "ua": one_of(0.005, 0.02, 0.1)}
PAPERS = {"norm": one_of("SJ", "SJ", "SS", "SH")}
NOISE = {"noise": one_of(0, 0, 0.001, 0.01, 0.3, 2), "beta": one_of(0, 0, -0.7, 1)}
BY_THEORY = [
    PAPERS | NOISE | {"against": one_of("all")},
    NOISE | {"norm": one_of("L1", "L2", "L4", "L5", "L7", "L8")},
    NOISE | {"judge": one_of(*ASSESSMENT_RULES), "act": one_of(*ACTION_RULES[1:-1])},
    PAPERS | NOISE | {"groups": one_of(2, 8, "90/10"), "mixing": one_of(0.0005, 0.01, 0.3)},
    PAPERS
    | NOISE
    | {"network": one_of("ring", "star", "scale_free"), "N": one_of(12, 16), "degree": one_of(2)},
    PAPERS | {"sources": st.integers(1, 6), "quorum": one_of("none", 0.3, 0.5, 1)},
]
SETTINGS = st.one_of(*(st.fixed_dictionaries(SHARED | own) for own in BY_THEORY)).map(
    lambda given: {k: v for k, v in given.items() if k != "degree" or given["network"] != "star"}
)


@pytest.mark.slow
@settings(max_examples=42, phases=[Phase.generate])
@given(SETTINGS)
def test_threshold_agrees_with_a_dense_scan(params):
    windows = Windows.from_cell(solve("threshold", **params)["windows"][0])
    name = "consult" if "sources" in params else "tau"
    amounts = np.linspace(0.003, 0.997, 150) if "sources" in params else np.geomspace(1e-3, 1e5, 70)
    inside = [any(low < amount < high for low, high in windows) for amount in amounts]
    assert solve("stability", **params, **{name: amounts})["stable"].tolist() == inside
