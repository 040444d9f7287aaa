"""Where an invader is one individual, the replicator dynamics near a vertex agree with `stability`."""

import numpy as np
import pytest

from tests.helpers import solve

SLANDERER = {"act": "ALLD", "slander": 0.9}
GIVEN = {"tau": 0.8, "N": 80}


def test_a_vertex_takes_its_kind_from_one_invader():
    given = GIVEN | {"types": {"honest": {}, "liar": SLANDERER}}
    vanishing = solve("equilibrium", mix=[1, 0], **given)
    assert vanishing["payoff_liar"] < vanishing["payoff_honest"]
    fitness = solve("stability", **given)["lambda_liar"][0]
    assert fitness > 0

    rows = solve("rest_points", **given)
    assert (rows["x_honest"][0], rows["kind"][0]) == (1, "unstable")
    assert rows["eigenvalue_1"][0] == pytest.approx(fitness)
    assert not ((rows["x_liar"] > 0) & (rows["x_liar"] < 1 / 80)).any()

    start = {"mix": [0.999, 0.001]}
    assert solve("destination", **start, **given)["winner"][0] == "liar"
    assert solve("replicator", eta=5, **start, **given)["x_liar"][0] > 1 / 80


def test_a_vertex_where_fractions_agree_keeps_the_eigenvalue_of_the_equations():
    given = GIVEN | {"types": "SJ,ALLD"}
    vanishing = solve("equilibrium", mix=[1, 0], **given)
    lead = vanishing["payoff_alld"][0] - vanishing["payoff_sj"][0]
    assert solve("rest_points", **given)["eigenvalue_1"][0] == pytest.approx(lead)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("types", "tau"),
    [({"honest": {}, "liar": SLANDERER, "ALLC": {}}, 0.8), ({"SC": {}, "SS": {}, "SH": {}}, 0.6)],
)
def test_each_vertex_of_three_types_agrees_with_stability(types, tau):
    """Simple Standing and Shunning are neutral to within rounding, and starts come to hover on their edge."""
    rows = solve("rest_points", types=types, tau=tau, N=80)
    for vertex, resident in enumerate(types):
        invaded = solve("stability", types={resident: {}} | types, tau=tau, N=80)
        fitness = [invaded[f"lambda_{name.lower()}"][0] for name in types if name != resident]
        eigenvalues = [rows["eigenvalue_2"][vertex], rows["eigenvalue_1"][vertex]]
        assert np.sign(eigenvalues).tolist() == np.sign(sorted(fitness)).tolist()
    commonest = np.max([rows[f"x_{name.lower()}"] for name in types], axis=0)
    assert (commonest[np.isin(rows["location"], ["edge", "interior"])] <= 79 / 80).all()
    assert rows["basin"].sum() == pytest.approx(1)
