"""NumPy 1 on Windows makes integers of 32 bits by default. This is simulated; it is not Windows."""

import numpy as np
import pytest

from gossipcli.agents import estimates
from gossipcli.config import grid
from gossipcli.config.load import load
from gossipcli.networks import structure
from gossipcli.numerics import apportionment
from gossipcli.parsing import values


class NarrowNumPy:
    """NumPy, but for the functions that choose an integer type when they are given none."""

    def __getattr__(self, name):
        function = getattr(np, name)
        if name not in ("arange", "array", "zeros", "asarray", "full", "cumsum"):
            return function

        def narrowed(*arguments, **options):
            made = function(*arguments, **options)
            if options.get("dtype") is int:
                return made.astype(np.int32)
            asked = name == "asarray" or any(each is np.int64 for each in (*arguments, *options.values()))
            fits = made.dtype == np.int64 and (np.abs(made) < 2**31).all()
            return made.astype(np.int32) if fits and not asked else made

        return narrowed


@pytest.fixture(autouse=True)
def _narrow(monkeypatch):
    for module in (grid, values, estimates, apportionment, structure):
        monkeypatch.setattr(module, "np", NarrowNumPy())


def last_point(solver, **params):
    (only,) = load({"solver": solver, "params": params}).sweeps[0].grids
    return only.points(only.size - 2, only.size), only.span


def test_a_fine_range_reaches_its_end():
    points, _ = last_point("stability", tau={"from": 0, "to": 970_000, "step": "0.0097"})
    assert points["tau"].tolist() == [969_999.9903, 970_000]


def test_a_range_of_large_whole_numbers_reaches_its_end():
    points, _ = last_point("measure", tau=1, seed={"from": 0, "to": 6 * 10**9, "num": 7})
    assert points["seed"].tolist() == [5 * 10**9, 6 * 10**9]


def test_products_of_whole_parameters_do_not_overflow():
    points, span = last_point("measure", tau=1, N=[100, 20_000], generations=10**6)
    assert (points["N"] * points["generations"]).tolist() == [10**8, 2 * 10**10]
    assert np.max(span["N"]) * np.max(span["generations"]) == 2 * 10**10


def test_groups_can_hold_billions():
    assert apportionment.head_counts([0.75, 0.25], 8 * 10**9).tolist() == [6 * 10**9, 2 * 10**9]
    assert structure.in_groups.__wrapped__((2 * 10**9, 10**9), 0.5).sizes.dtype == np.int64


def test_a_run_can_pass_two_billion_generations():
    series = estimates.BatchMeans(2**32, 1)
    series.seen = 2**31 - 1
    series.add(np.ones((2, 1)))
    assert series.sums[2**31 // series.batch] >= 1
