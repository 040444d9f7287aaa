"""Starts that end beside an edge along which selection is weaker than the error of interpolation."""

import numpy as np
import pytest

from gossipcli.dynamics.search import RestPointSearch


def payoffs(mixes):
    """The third type dies out. Then the first beats the second, but only just."""
    first, _, third = mixes.T
    return np.column_stack([1e-8 + 0 * first, 0 * first, -1 - np.abs(first - 0.4) * third])


@pytest.mark.parametrize("compiled", [False, pytest.param(True, marks=pytest.mark.slow)])
def test_a_start_that_interpolation_holds_on_an_edge_ends_where_the_true_payoffs_take_it(
    compiled, monkeypatch
):
    from gossipcli.dynamics.follow import follow_each

    monkeypatch.setattr(follow_each, "compiled", None)
    monkeypatch.setattr(follow_each, "spent", np.inf if compiled else -np.inf)
    search = RestPointSearch(payoffs, scale=6, tie=1e-10, most=600)
    portrait = search.portrait()
    # An error that makes a false attractor in the middle of the edge.
    portrait.field.table[:] += 1e-4 * np.linspace(1, -1, portrait.field.table.shape[1])
    _, ends = portrait.destinations(np.array([[0.3], [0.4], [0.3]]))
    assert ends[:, 0].tolist() == [1, 0, 0]
    assert search.has_weak_edge()
