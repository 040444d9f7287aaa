"""The paper's two sets of ODEs in time: reputations (fast) and strategies (slow).

Both integrate many systems at once. Results have the shape (time, strategy, system).
"""

import math
import threading
from collections.abc import Callable

import numpy as np

from ..model.arrays import Array, ByStrategy, Share
from ..model.payoffs import Model
from ..model.reputations import p_disc, p_unconditional, views
from .field import Field, fields, leads

_FEW = 16  # systems, up to which plain floats beat arrays
_LSODA = threading.Lock()  # before SciPy 1.17 it keeps its state in globals


def relax(model: Model, mix: ByStrategy, r0: Array, times: Array) -> Array:
    """dr_s/dt = p_s − r_s, from one starting reputation for all strategies."""

    def rate(y: Array) -> Array:
        held = views(ByStrategy(*(Share(r, 1 - r) for r in y)), mix, model.gossip)
        allc, alld = p_unconditional(held.before, model.P, model.gossip, model.closure)
        return np.asarray(np.array([allc.good, alld.good, p_disc(held, model.P)]) - y)

    return np.asarray(np.clip(_integrate(rate, np.tile(r0, (3, 1)), times, 1e-13), 0, 1))


def replicate(model: Model, start: Array, times: Array) -> Array:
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
    x = shares(np.moveaxis(logs + absent, 1, 0))
    return np.where((times == 0)[:, None, None], start, np.moveaxis(x, 0, 1))


def _alone(field: Field, logs: Array, absent: list[float], times: Array, tolerance: float) -> Array:
    def rate(y: Array, _: float) -> tuple[float, float, float]:
        allc, alld, disc = y.tolist()
        allc, alld, disc = allc + absent[0], alld + absent[1], disc + absent[2]
        top = max(allc, alld, disc)
        allc, alld, disc = math.exp(allc - top), math.exp(alld - top), math.exp(disc - top)
        total = allc + alld + disc
        du, dv = leads(field, allc / total, alld / total, disc / total)
        mean = (allc * du + alld * dv) / total
        return du - mean, dv - mean, -mean

    return _lsoda(rate, logs, times, tolerance)


def to_logs(x: Array) -> tuple[Array, Array]:
    """log x as a finite part and a part that is −∞ for an absent strategy."""
    return np.log(np.where(x > 0, x, 1.0)), np.where(x > 0, 0.0, -np.inf)


def shares(logs: Array) -> Array:
    weights = np.exp(logs - logs.max(axis=0))
    return np.asarray(weights / weights.sum(axis=0))


def log_rates(model: Model, logs: Array) -> Array:
    return np.array(model.growth(ByStrategy(*shares(logs))))


def _integrate(rate: Callable[[Array], Array], start: Array, times: Array, tolerance: float) -> Array:
    def flat_rate(y: Array, _: float) -> Array:
        return rate(y.reshape(-1, 3).T).T.ravel()

    y = _lsoda(flat_rate, start.T.ravel(), times, tolerance)
    return np.asarray(y.reshape(len(times), -1, 3).transpose(0, 2, 1))


def _lsoda(rate: Callable[[Array, float], object], start: Array, times: Array, tolerance: float) -> Array:
    """It takes long steps once a system has settled. `times` ascend."""
    from scipy.integrate import odeint

    band = {"ml": 2, "mu": 2} if len(start) > 3 else {}
    with _LSODA:
        y, report = odeint(
            rate,
            start,
            np.concatenate([[0.0], np.where(times < 1e-100, 0.0, times)]),
            rtol=tolerance,
            atol=tolerance,
            mxstep=5_000_000,
            full_output=True,
            **band,
        )
    if "successful" not in report["message"] and times[-1] >= 1e-100:
        raise ArithmeticError(
            f"the integrator gave up before the time {times[-1]:g} ({report['message']}); ask for a shorter "
            "time, or use the solver destination for where the dynamics end"
        )
    return np.asarray(y[1:])
