"""The paper's two sets of ODEs in time: reputations (fast) and strategies (slow).

Both integrate many systems at once. Results have the shape (time, strategy, system).
"""

import math
import threading
from collections.abc import Callable

import numpy as np

from ..model.arrays import ByStrategy, Share
from ..model.payoffs import MeanField
from ..model.reputations import p_disc, p_unconditional, views
from ..numerics.arrays import Array
from .field import Field, field_differences, fields
from .surface import Payoffs

_FEW = 16  # systems, up to which plain floats beat arrays
_MOST_STEPS, _MOST_COSTLY_STEPS = 5_000_000, 5000  # between two of the times
_LSODA = threading.Lock()  # before SciPy 1.17 it keeps its state in globals


def relax(model: MeanField, mix: ByStrategy, r0: Array, times: Array) -> Array:
    """dr_s/dt = p_s − r_s, from one starting reputation for all strategies."""

    def rate(y: Array) -> Array:
        held = views(ByStrategy(*(Share(r, 1 - r) for r in y)), mix, model.gossip)
        allc, alld = p_unconditional(held.before, model.P, model.gossip, model.closure)
        return np.asarray(np.array([allc.good, alld.good, p_disc(held, model.P)]) - y)

    return np.asarray(np.clip(_integrate(rate, np.tile(r0, (3, 1)), times, 1e-13), 0, 1))


def replicate(model: MeanField, start: Array, times: Array) -> Array:
    """df_s/dη = f_s (π_s − π̄), integrated in log f_s: on the simplex, and accurate near its edges."""
    logs, absent = to_logs(start)
    size = start.shape[1]
    # Rounding in the payoffs grows with b, and LSODA would chase it with ever shorter steps.
    tolerance = 1e-12 * max(1.0, float(np.max(model.game.bc * (start[2] > 0))) / 1e3)
    if size <= _FEW:
        each = zip(fields(model, size), logs.T, absent.T.tolist(), strict=True)
        logs = np.stack([_alone(*system, times, tolerance) for system in each], axis=2)
    else:
        logs = _integrate(lambda y: log_rates(model, y + absent), logs, times, tolerance)
    return _as_frequencies(logs + absent, start, times)


def replicate_with(payoffs: Payoffs, start: Array, times: Array, scale: float) -> Array:
    """The replicator dynamics of any number of types, from their `payoffs`. `scale` is b + c."""
    logs, absent = to_logs(start)

    def rate(y: Array) -> Array:
        x = shares(y + absent)
        payoff = payoffs(x.T).T
        return np.asarray(payoff - (x * payoff).sum(axis=0))

    logs = _integrate(rate, logs, times, 1e-8 * max(1.0, scale / 100), _MOST_COSTLY_STEPS)
    return _as_frequencies(logs + absent, start, times)


def _as_frequencies(logs: Array, start: Array, times: Array) -> Array:
    x = shares(np.moveaxis(logs, 1, 0))
    return np.where((times == 0)[:, None, None], start, np.moveaxis(x, 0, 1))


def _alone(field: Field, logs: Array, absent: list[float], times: Array, tolerance: float) -> Array:
    def rate(y: Array, _: float) -> tuple[float, float, float]:
        allc, alld, disc = y.tolist()
        allc, alld, disc = allc + absent[0], alld + absent[1], disc + absent[2]
        top = max(allc, alld, disc)
        allc, alld, disc = math.exp(allc - top), math.exp(alld - top), math.exp(disc - top)
        total = allc + alld + disc
        du, dv = field_differences(field, allc / total, alld / total, disc / total)
        mean = (allc * du + alld * dv) / total
        return du - mean, dv - mean, -mean

    return _lsoda(rate, logs, times, tolerance, _MOST_STEPS)


def to_logs(x: Array) -> tuple[Array, Array]:
    """log x as a finite part and a part that is −∞ for an absent strategy."""
    return np.log(np.where(x > 0, x, 1.0)), np.where(x > 0, 0.0, -np.inf)


def shares(logs: Array) -> Array:
    """The frequencies, which sum to 1, from their logarithms up to a constant."""
    weights = np.exp(logs - logs.max(axis=0))
    return np.asarray(weights / weights.sum(axis=0))


def log_rates(model: MeanField, logs: Array) -> Array:
    return np.array(model.growth(ByStrategy(*shares(logs))))


def _integrate(
    rate: Callable[[Array], Array], start: Array, times: Array, tolerance: float, most: int = _MOST_STEPS
) -> Array:
    types = len(start)

    def flat_rate(y: Array, _: float) -> Array:
        return rate(y.reshape(-1, types).T).T.ravel()

    y = _lsoda(flat_rate, start.T.ravel(), times, tolerance, most, types)
    return np.asarray(y.reshape(len(times), -1, types).transpose(0, 2, 1))


def _lsoda(
    rate: Callable[[Array, float], object],
    start: Array,
    times: Array,
    tolerance: float,
    most: int,
    types: int = 3,
) -> Array:
    """The solution at ascending `times` by LSODA, which takes long steps once a system has converged."""
    from scipy.integrate import odeint

    band = {"ml": types - 1, "mu": types - 1} if len(start) > types else {}
    with _LSODA:
        y, report = odeint(
            rate,
            start,
            np.concatenate([[0.0], np.where(times < 1e-100, 0.0, times)]),
            rtol=tolerance,
            atol=tolerance,
            mxstep=most,
            full_output=True,
            **band,
        )
    if "successful" not in report["message"] and times[-1] >= 1e-100:
        raise ArithmeticError(
            f"the integrator gave up before the time {times[-1]:g} ({report['message']}); ask for a shorter "
            "time, or use the solver destination for where the dynamics end"
        )
    return np.asarray(y[1:])
