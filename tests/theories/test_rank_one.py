"""The shortcut for networks against the plain way."""

import pytest

from gossipcli.analysis.windows import Windows
from gossipcli.networks.families import FAMILIES
from gossipcli.theories.pairs import rank_one, summed
from tests.helpers import solve


@pytest.fixture
def both_ways(monkeypatch):
    def run(solver, **given):
        calls, shortcut = [], rank_one.solve
        monkeypatch.setattr(
            rank_one, "solve", lambda model, request: calls.append(model.size) or shortcut(model, request)
        )
        fast = solve(solver, **given)
        summed._solved.clear()
        monkeypatch.setattr(rank_one, "suits", lambda structure: False)
        plain = solve(solver, **given)
        summed._solved.clear()
        return fast, plain, calls

    summed._solved.clear()
    return run


@pytest.mark.slow
@pytest.mark.parametrize("family", FAMILIES)
def test_it_finds_the_same_windows(both_ways, family):
    given = {"network": family, "N": 64, "norm": ["SJ", "SS", "SH"], "bc": [1.5, 5]}
    given |= {"network_seed": 3} if "network_seed" in FAMILIES[family].takes else {}
    fast, plain, calls = both_ways("threshold", **given)
    assert calls or fast["n_components"][0] > 1
    for ours, known in zip(fast["windows"], plain["windows"], strict=True):
        assert Windows.from_cell(ours).ends == pytest.approx(Windows.from_cell(known).ends, rel=1e-6)


def test_values_of_tau_share_one_series_and_give_the_same_rows(both_ways):
    fast, plain, calls = both_ways("stability", network="scale_free", N=120, tau=[1e-4, 0.03, 0.4, 5, 60])
    assert calls == [5]
    for name in ("r_allc", "r_alld", "r_disc", "agreement", "lambda_allc", "lambda_alld"):
        assert fast[name] == pytest.approx(plain[name], abs=1e-7)
