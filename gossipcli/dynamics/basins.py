"""Where the replicator dynamics take each start, and the share of the simplex that each rest point gets.

SciPy steps all systems together. Here each start has its own step and drops out once its fate is known.
"""

import threading

import numpy as np

from ..model.arrays import Array, ByStrategy
from ..model.payoffs import Model
from .rest_points import RestPoint
from .trajectories import log_rates, shares, to_logs

UNSETTLED = -1
_TOLERANCE = 1e-5  # per step, in the logarithm of a share
_MOST_STEPS = 1500
_HORIZON = 1e12
_ONE_AT_A_TIME = threading.Lock()  # its NumPy calls are so short that threads would only fight over the GIL

# Dormand and Prince (1980), J. Comput. Appl. Math. 6, 19. The last stage is the step itself.
_STAGES = (
    (1 / 5,),
    (3 / 40, 9 / 40),
    (44 / 45, -56 / 15, 32 / 9),
    (19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729),
    (9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656),
    (35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84),
)
_ERROR = (71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40)


def even_starts(n: int = 4181, stride: int = 2584) -> Array:
    """A Fibonacci lattice, mapped onto the simplex with equal areas."""
    i = np.arange(n)
    reach, side = np.sqrt((i + 0.5) / n), (i * stride % n + 0.5) / n
    return np.array([1 - reach, reach * side, reach * (1 - side)])


def basin_shares(model: Model, points: list[RestPoint]) -> Array:
    """They sum to less than 1 if some starts never settle."""
    fate = destinations(model, points, even_starts())[0]
    return np.bincount(fate[fate != UNSETTLED], minlength=len(points)) / len(fate)


def destinations(model: Model, points: list[RestPoint], starts: Array) -> tuple[Array, Array]:
    """For each column of `starts`, the index of the rest point that it ends at, and the mix there."""
    x = starts.astype(float)
    moving = np.abs(np.array(model.growth(ByStrategy(*x))) * (x > 0)).max(axis=0) > 1e-13
    inside = (x > 0).all(axis=0)
    for column in np.flatnonzero(moving & ~inside):
        x[:, column] = _along_edge(model, points, x[:, column])
    with _ONE_AT_A_TIME:
        x[:, moving & inside] = _follow(model, points, x[:, moving & inside])

    distance = np.array([point.distance(x) for point in points])
    fate = np.where(distance.min(axis=0) < 0.01, distance.argmin(axis=0), UNSETTLED)
    for index, point in enumerate(points):
        if point.location != "line":
            x[:, fate == index] = point.x[:, None]
    x[:, fate == UNSETTLED] = np.nan
    return fate, x


def _along_edge(model: Model, points: list[RestPoint], x: Array) -> Array:
    """On an edge the flow runs to the next rest point in its direction."""
    rising = np.argmax(np.where(x > 0, model.growth(ByStrategy(*x)), -np.inf))
    ahead = [end for p in points for end in p.ends if not end[x == 0].any() and end[rising] >= x[rising]]
    return np.asarray(min(ahead, key=lambda end: end[rising]))


def _follow(model: Model, points: list[RestPoint], x: Array) -> Array:
    """Integrate interior starts until each is captured. Returns where they are then."""
    final, active = x.copy(), np.arange(x.shape[1])
    y = to_logs(x)[0]
    rate, step = log_rates(model, y), np.full(len(active), 0.5 / (1 + model.game.bc))
    traps = [(point, _reach(point, points)) for point in points if point.kind == "stable"]
    lines = [point for point in points if point.location == "line"]
    for _ in range(_MOST_STEPS):
        if not len(active):
            break
        slopes = [rate]
        for weights in _STAGES:
            trial = y + step * sum(w * slope for w, slope in zip(weights, slopes, strict=True))
            slopes.append(log_rates(model, trial))
        error = step * np.abs(sum(w * slope for w, slope in zip(_ERROR, slopes, strict=True)))
        # A share of e^−100 needs no five digits.
        error = (error / (1 + 0.1 * np.abs(y))).max(axis=0) / _TOLERANCE
        good = error <= 1
        y, rate = np.where(good, trial - trial.max(axis=0), y), np.where(good, slopes[-1], rate)
        step = step * np.clip(0.8 * (error + 1e-30) ** -0.2, 0.2, 4)

        before, x = x, shares(y)
        final[:, active] = x
        done = step > _HORIZON
        for point, reach in traps:
            caught = point.distance(x) < reach
            final[:, active[caught]] = point.x[:, None]
            done |= caught
        for line in lines:
            near = line.distance(x)
            done |= (near < 1e-5) & (near < line.distance(before)) & (rate.max(axis=0) < 1e-4)
        active, x, y, rate, step = (a[..., ~done] for a in (active, x, y, rate, step))
    return final


def _reach(point: RestPoint, points: list[RestPoint]) -> float:
    """Within this distance of a stable point, far less than that of any other, a start cannot escape."""
    others = [other.distance(point.x[:, None])[0] for other in points if other is not point]
    return min(0.01, 0.05 * float(min(others)))
