"""The durations of peer gossip for which all-DISC is stable. The method is in docs/numerics.md."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..numerics.arrays import Array, Real, take
from ..numerics.polynomials import Polynomials
from ..numerics.roots import crossings, separators
from .gossip import Drift, drift, tau_to_consult
from .invasion import INVADERS, TIE, contest, stability
from .norms import AssessmentTable, Game, assessment
from .reputations import CLOSURES, settle_discriminators


class _ThresholdFields(NamedTuple):
    tau_star: Array
    tau_max: Array
    n_windows: Array
    windows: Array
    consult_star: Array
    bc_star: Array


class Threshold(_ThresholdFields):
    """The stable windows of τ. `windows[..., i, :]` holds the ends of window i, or NaN if there is none."""

    # Attributes, since programs unpack the fields.
    bc_star_max: Array
    cooperation_limit: Array


class _Problem(NamedTuple):
    bc: Real
    P: AssessmentTable
    drift: Drift
    closure: str

    def margins(self, tau: Real, invaders: tuple[str, ...]) -> Array:
        """The residents' least advantage over these invaders."""
        gossip = self.drift.after(tau)
        r = settle_discriminators(self.P, gossip, self.closure)
        each = [contest(name, r, gossip, self.closure).margin(self.bc) for name in invaders]
        return np.asarray(each[0] if len(each) == 1 else np.minimum(*each))


def threshold(
    game: Game,
    noise: Real = 0.0,
    beta: Real = 0.0,
    N: Real = np.inf,
    closure: str = "figures",
    against: str = "both",
) -> Threshold:
    """Every window of τ in which all-DISC resists the invaders named by `against`."""
    shape = np.broadcast_shapes(*map(np.shape, (*game, noise, beta, N)))
    *values, noise, beta, N = (
        np.broadcast_to(v, shape).ravel() if np.ndim(v) else v for v in (*game, noise, beta, N)
    )
    game, n = Game(*values), int(np.prod(shape))
    problem = _Problem(game.bc, assessment(game), drift(noise, beta, N), closure)
    noisy = np.broadcast_to(problem.drift.k1 > 0, n)
    noiseless, noisy_rows = np.flatnonzero(~noisy), np.flatnonzero(noisy)
    far = np.full(n, np.inf)  # by τ = 100/k1, all that gossip leaves of a view is below rounding
    far[noisy_rows] = 100 / np.maximum(take(problem.drift.k1, noisy_rows), 1e-280)

    found = (
        _noisy_windows(take(problem, noisy_rows), far[noisy_rows], INVADERS[against])
        if len(noisy_rows)
        else None
    )
    windows = np.full((n, 1 if found is None else found.shape[1], 2), np.nan)
    if found is not None:
        windows[noisy_rows] = found
    if len(noiseless):
        part = take(problem, noiseless)
        start = np.broadcast_to(
            np.max([_closed_form(part, s) for s in INVADERS[against]], axis=0), len(noiseless)
        )
        windows[noiseless[start < np.inf], 0] = np.inf
        windows[noiseless, 0, 0] = np.where(start < np.inf, start, np.nan)

    def shaped(value: Real) -> Array:
        return np.asarray(value + np.zeros(n)).reshape(shape)

    start = windows[:, 0, 0]
    limit = stability(game, problem.drift.after(far), closure, against)
    result = Threshold(
        tau_star=np.where(np.isnan(start), np.inf, start).reshape(shape),
        tau_max=windows[:, 0, 1].reshape(shape),
        n_windows=(~np.isnan(windows[:, :, 0])).sum(axis=1).reshape(shape),
        windows=windows.reshape(*shape, *windows.shape[1:]),
        consult_star=np.where(noisy, np.nan, tau_to_consult(start, N)).reshape(shape),
        bc_star=shaped(limit.bc_min),
    )
    result.bc_star_max = shaped(limit.bc_max)
    result.cooperation_limit = shaped(limit.cooperation)
    return result


def _closed_form(problem: _Problem, invader: str) -> Array:
    """τ* without noise: the paper's conditions (i′) and (ii′) for ALLD, and their mirror image for ALLC.

    The invasion fitness is linear in r_DISC, from `at_0` to `at_1`, and r_DISC rises with τ.
    """
    b, P = problem.bc, problem.P
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        if invader == "ALLD":
            at_0, at_1 = b * P.bd.good, b * P.gd.good - (b - 1)
            room = np.where(at_1 < 0, 1 + b * P.gc.bad / at_1, 0.0)
        else:
            at_0, at_1 = b * P.bc.good - 1, -b * P.gc.bad
            room = b * P.bd.good / at_0 - 1
        tau = np.log(b * P.k / ((at_0 - at_1) * room)) / problem.drift.k2
    tau = np.where((room > TIE) & (P.k > 0), np.maximum(tau, 0.0), np.inf)
    return np.where(problem.margins(0.0, (invader,)) > TIE, 0.0, tau)


def _noisy_windows(problem: _Problem, far: Array, invaders: tuple[str, ...]) -> Array:
    """Find each invader's crossings apart, then keep the intervals between them in which all are resisted."""
    k2 = np.broadcast_to(problem.drift.k2, far.shape)

    def edges_of(invader: str) -> Array:
        cuts = separators(*_exponential_sum(problem, invader, len(far)), far)
        return crossings(lambda tau, rows: take(problem, rows).margins(tau, (invader,)), cuts, far, k2)

    edges = np.sort(np.vstack([np.zeros_like(far), *map(edges_of, invaders), far]), axis=0)
    edges[edges == far] = np.inf
    edges[edges * k2 < 1e-13] = 0  # gossip this short does nothing that rounding does not
    windows = np.full((len(far), len(edges) - 1, 2), np.nan)
    count, inside = np.zeros(len(far), dtype=int), np.zeros(len(far), dtype=bool)
    for low, high in pairwise(edges):
        rows = np.flatnonzero(low < high)
        probe = np.minimum((low + high) / 2, 2 * low + 1 / k2)[rows]
        stable = take(problem, rows).margins(probe, invaders) > TIE
        opening, held = rows[stable & ~inside[rows]], rows[stable]
        windows[opening, count[opening], 0] = low[opening]
        count[opening] += 1
        windows[held, count[held] - 1, 1] = high[held]
        inside[rows] = stable
    return windows[:, : max(count.max(), 1)]


def _exponential_sum(problem: _Problem, invader: str, n: int) -> tuple[Array, Array]:
    """Coefficients and rates of a sum of exponentials in τ that is zero wherever the invader is neutral.

    With w = r_DISC − ν/(μ+ν), the invasion fitness is α + γw, and reputations are at equilibrium where
    f0 + f1·w + exp(−k2 τ)(q0 + q1·w + q2·w²) = 0. Putting w = −α/γ into the second gives the sum.
    """
    b, P, closure = problem.bc, problem.P, problem.closure
    k1, k2 = problem.drift.k1, problem.drift.k2
    rest, split, skew = problem.drift.rest, problem.drift.split, problem.drift.skew
    if_good, if_bad, cost = (P.gd, P.bd, rest.good) if invader == "ALLD" else (P.gc, P.bc, -rest.bad)
    benefit_gap = b * (rest.bad * if_bad.good - rest.good * if_good.bad)
    slope = b * (if_good.good - if_bad.good)
    x = Polynomials(0.0, 1.0)  # exp(−k1 τ)
    if CLOSURES[closure].in_payoffs:
        alpha = cost + benefit_gap * x
        gamma = (1 - b) * x + slope * x * x
    else:
        alpha = Polynomials(cost + benefit_gap)
        gamma = 1 - b + slope * x if CLOSURES[closure].in_assessment else Polynomials(1 - b + slope)

    f0 = rest.bad * P.bd.good - rest.good * P.gc.bad - P.k * split
    minus_f1 = 1.0 + (P.bd.good - P.gc.good - P.k * skew) * x
    q0 = P.k * (split - rest.good * rest.bad)
    minus_q1 = P.k * (skew - rest.good + rest.bad)
    slow = f0 * gamma * gamma + minus_f1 * alpha * gamma
    fast = q0 * gamma * gamma + minus_q1 * alpha * gamma + P.k * alpha * alpha

    slow_rates = [power * k1 for power in range(len(slow.coefficients))]
    fast_rates = [k2 + power * k1 for power in range(len(fast.coefficients))]
    rates = np.stack([np.broadcast_to(rate, n) for rate in slow_rates + fast_rates])
    return np.vstack([slow.matrix(n), fast.matrix(n)]), rates
