import numpy as np
import pytest
from numba import njit
from scipy.signal import lfilter
from scipy.stats import binomtest

from gossipcli.agents import events, lanes
from gossipcli.agents.estimates import BatchMeans, wilson
from gossipcli.agents.simulation import Simulation
from gossipcli.agents.state import agents_of, matrices_of, params_of
from gossipcli.spec.model import Model


def test_the_lanes_are_numpys_sfc64():
    @njit
    def fill(streams, out):
        stream = lanes.open_stream(streams)
        for row in range(len(out)):
            drawn, stream = lanes.draw(stream)
            lanes.store(out, row * lanes.WIDTH, drawn)
        lanes.close_stream(streams, stream)

    generators = [np.random.SFC64(seed) for seed in range(8)]
    streams = np.array([g.state["state"]["state"] for g in generators]).T.copy()
    out = np.zeros((100, lanes.WIDTH), np.uint32)
    fill(streams, out[:50])
    fill(streams, out[50:])
    known = np.column_stack([g.random_raw(100) for g in generators]).view(np.uint32)
    np.testing.assert_array_equal(out, known >> 32 - lanes.PRECISION)


@pytest.mark.parametrize(("N", "count"), [(7, 100), (255, 1001), (256, 1001)])
def test_an_event_is_the_first_three_digits_of_a_raw_word(N, count):
    setting = Simulation(Model().but(N=N, norm_p=0.0, norm_q=1.0, tau=2 * count / N**3), "events")
    matrices, generator = matrices_of(setting), np.random.SFC64(1)
    matrices.views[:] = known = np.random.default_rng(0).integers(0, 256, (N, N))
    rng = generator.state["state"]["state"].copy()
    for word in generator.random_raw(count).tolist():
        i, j, k = np.unravel_index(word * N**3 >> 64, (N, N, N))
        known[i, k] = known[j, k]

    @njit
    def play(params, agents, matrices, rng, halt):
        events.moran(params, agents, matrices, None, rng, halt)

    play(params_of(setting), agents_of(setting), matrices, rng, np.zeros(1, np.uint8))
    np.testing.assert_array_equal(matrices.views, known)
    np.testing.assert_array_equal(rng, generator.state["state"]["state"])


@pytest.mark.parametrize("wins", [0, 1, 17, 50])
def test_wilson_intervals_are_scipys(wins):
    assert wilson(wins, 50) == pytest.approx(binomtest(wins, 50).proportion_ci(method="wilson"), abs=1e-14)


@pytest.mark.parametrize("length", [3000, 20_011])
def test_standard_errors_allow_for_autocorrelation(length):
    series = lfilter([1], [1, -0.9], np.random.default_rng(0).normal(size=(length, 40)), axis=0)
    means = BatchMeans(length, 40)
    for piece in np.array_split(series, 7):
        means.add(piece)
    mean, error = means.estimate()
    np.testing.assert_allclose(mean, series.mean(axis=0))
    assert error.mean() == pytest.approx(1 / (1 - 0.9) / np.sqrt(length), rel=0.08)
