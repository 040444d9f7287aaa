import numpy as np
import pytest

from gossipcli.numerics.search import bisect, maximise


def test_changes_of_any_size_are_refined_together():
    edges = np.array([1e-5, 0.3, 7.0, 2.5e9, -4.0])
    calls = []

    def holds(x, rows):
        calls.append(len(rows))
        return x >= edges[rows]

    true_at, false_at = bisect(holds, np.full(5, 1e10), np.full(5, -10.0))
    assert (false_at < edges).all()
    assert (edges <= true_at).all()
    assert true_at == pytest.approx(edges, rel=1e-10, abs=0)
    assert calls[0] == 5
    assert calls[-1] == 1


def test_a_change_at_zero_ends():
    true_at, false_at = bisect(lambda x, rows: x > 0, np.array([0.2]), np.array([0.0]))
    assert 0 == false_at[0] < true_at[0] < 1e-16


def test_a_whole_change_ends_at_neighbours():
    edges = np.arange(-5, 40)
    true_at, false_at = bisect(lambda x, rows: x <= edges[rows], np.full(45, -5), np.full(45, 40), whole=True)
    assert true_at.tolist() == edges.tolist()
    assert false_at.tolist() == (edges + 1).tolist()


@pytest.mark.parametrize("start", [0.0, 5.0])
def test_a_maximum_is_found_from_an_end_or_from_inside(start):
    peaks = np.array([0.01, 1.0, 3.7, 9.0])

    def f(x, rows):
        return x * np.exp(-x / peaks[rows])

    best = np.full(4, start)
    found = maximise(f, np.zeros(4), best, np.full(4, 10.0), f(best, np.arange(4)))
    assert found == pytest.approx(peaks, rel=1e-6)


def test_a_maximum_at_an_end_stays_there_and_nan_is_never_best():
    def f(x, rows):
        return np.where(x > 0.3, np.nan, -x)

    assert maximise(f, np.zeros(1), np.zeros(1), np.ones(1), np.zeros(1)) == 0


def test_a_whole_maximum_is_that_of_brute_force():
    peaks = np.linspace(0.1, 49.9, 97)

    def f(x, rows):
        assert x.dtype.kind == "i"
        return -np.abs(x - peaks[rows])

    low, high, start = np.full(97, 0), np.full(97, 50), np.where(peaks < 25, 0, 50)
    found = maximise(f, low, start, high, f(start, np.arange(97)), whole=True)
    assert found.tolist() == np.abs(np.arange(51)[:, None] - peaks).argmin(axis=0).tolist()
