"""Every rest point of the paper's replicator dynamics, for many settings of the parameters at once.

Written in terms of the mean reputation m, equal payoffs are a linear equation on an edge and a cubic
in the interior, so no root can be missed. See docs/numerics.md.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..model.arrays import ByStrategy, Share
from ..model.payoffs import MeanField
from ..model.reputations import CLOSURES, Views, p_disc, p_unconditional
from ..numerics.arrays import Array, Real, take
from ..numerics.polynomials import Polynomials

VERTICES = np.eye(3)
JUMP = "jump"  # the location of a place where the flow turns round without ever being 0
_ALLC, _ALLD, _DISC = range(3)
_ROUNDING = 1e-13  # payoff differences below this, relative to b, are zero


class RestPoint(NamedTuple):
    """A rest point, or the middle of a straight line of them."""

    x: Array
    location: str
    kind: str
    eigenvalues: Array  # the larger real part first
    ends: Array  # of the line; both are x for a lone point

    def distance(self, x: Array) -> Array:
        """The Euclidean distance of this point or line from each column of x."""
        start, along = self.ends[0][:, None], (self.ends[1] - self.ends[0])[:, None]
        offset = x - start
        if self.location == "line":
            offset -= along * np.clip((along * offset).sum(axis=0) / (along * along).sum(), 0, 1)
        return np.asarray(np.sqrt((offset * offset).sum(axis=0)))


class _InMean(NamedTuple):
    """Reputations and payoffs as polynomials in the mean reputation m."""

    m: Polynomials
    allc: Polynomials
    alld: Polynomials
    disc: Polynomials  # r_DISC if all strategies had the reputation m
    seen: Polynomials  # the mean that enters the payoffs
    worth: Real  # payoff per unit of reputation and frequency of DISC
    per_variance: Real  # rise in r_DISC per unit of variance between the strategies' reputations


class _Candidate(NamedTuple):
    setting: int
    location: str
    ends: Array


def rest_points_of_each(model: MeanField, size: int) -> list[list[RestPoint]]:
    """Each setting's rest points: vertices, edges, interior. ALLD beats ALLC, so their edge has none."""
    terms = _in_mean(model)
    found = [_Candidate(i, "vertex", ends) for ends in np.stack([VERTICES] * 2, 1) for i in range(size)]
    with np.errstate(all="ignore"):
        found += [*_on_edge(terms, _ALLC, size), *_on_edge(terms, _ALLD, size), *_inside(terms, size)]
    found += [*_neutral_stretches(model, _ALLC, size), *_neutral_stretches(model, _ALLD, size)]

    points: list[list[RestPoint]] = [[] for _ in range(size)]
    for setting, point in _classify(model, found):
        if point.location == "line" and point.x.min() == 0:
            points[setting] = [other for other in points[setting] if not _covers(point, other)]
        points[setting].append(point)
    return points


def _covers(line: RestPoint, other: RestPoint) -> bool:
    return other.location == "edge" and line.distance(other.x[:, None])[0] <= 1e-9


def _in_mean(model: MeanField) -> _InMean:
    m, gossip = Polynomials(0.0, 1.0), model.gossip
    mean = Share(m, 1 - m)
    allc, alld = p_unconditional(mean, model.P, gossip, model.closure)
    after = gossip.mean(mean)
    disc = p_disc(Views(mean, after, gossip.disagreement(mean, m * (1 - m))), model.P)
    seen, kept = (after.good, gossip.kept) if CLOSURES[model.closure].in_payoffs else (m, 1.0)
    return _InMean(m, allc.good, alld.good, disc, seen, model.game.bc * kept, model.P.k * gossip.private)


def _on_edge(t: _InMean, other: int, size: int) -> Iterator[_Candidate]:
    r_other, extra_cost = (t.allc, t.seen - 1) if other == _ALLC else (t.alld, t.seen)
    for m in _roots(t.worth * (t.m - r_other) - extra_cost, size):
        gap = m - r_other(m)
        f_disc = 1 / (1 + (t.disc(m) - m) / (gap - t.per_variance * gap * gap))
        x = _edge_mixes(other, f_disc).T
        for i in np.flatnonzero((f_disc > 1e-12) & (f_disc < 1 - 1e-12)):
            yield _Candidate(int(i), "edge", x[[i, i]])


def _inside(t: _InMean, size: int) -> Iterator[_Candidate]:
    """Lone interior rest points, or a line of them."""
    possible = t.worth > 1  # or else cooperation costs more than any reputation is worth
    per_worth = 1 / np.maximum(t.worth, 1)
    delta, difference = t.allc - t.alld, t.m - t.alld
    variance = delta * (difference - t.seen * (1 - t.seen) * per_worth) - difference * difference
    cubic = t.alld + t.seen * delta - t.disc - t.per_variance * variance
    vanishes = np.abs(cubic.matrix(size)).max(axis=0) < _ROUNDING  # as under Scoring, where delta is constant
    for m in _roots(cubic, size):
        f_allc = (difference(m) - t.seen(m) * per_worth) / delta(m)
        f_disc = per_worth / delta(m)
        x = np.column_stack([f_allc, 1 - f_allc - f_disc, f_disc])
        for i in np.flatnonzero(possible & ~vanishes & (x.min(axis=1) > 1e-12)):
            yield _Candidate(int(i), "interior", x[[i, i]])
    f = np.broadcast_to(per_worth / delta(0.5), size)
    for i in np.flatnonzero(possible & vanishes & (f > 0) & (f < 1)):
        yield _Candidate(int(i), "line", np.array([[0, 1 - f[i], f[i]], [1 - f[i], 0, f[i]]]))


def _roots(polynomials: Polynomials, size: int) -> Array:
    roots = polynomials.real_roots(size, _ROUNDING)
    return np.where((roots >= 0) & (roots <= 1), roots, np.nan)


def _edge_mixes(other: int, f_disc: Array) -> Array:
    return np.asarray(np.outer(VERTICES[_DISC], f_disc) + np.outer(VERTICES[other], 1 - f_disc))


def _neutral_stretches(model: MeanField, other: int, size: int) -> Iterator[_Candidate]:
    """Without errors, DISC can act exactly as ALLC or ALLD does along all or part of their edge."""

    def neutral(of: MeanField, f_disc: Array) -> Array:
        payoff = of.relative_payoffs(ByStrategy(*_edge_mixes(other, f_disc)[:, :, None]))
        return np.asarray(np.abs(payoff.disc - payoff[other]) < _ROUNDING * (1 + of.game.bc))

    def end(of: MeanField, inside: float, outside: float) -> float:
        for _ in range(6):
            f = np.linspace(inside, outside, 65)
            last = np.flatnonzero(neutral(of, f))[-1]
            inside, outside = f[last], f[min(last + 1, 64)]
        return inside

    f = np.linspace(0, 1, 257)
    # Any three neighbours among these compositions include one of every third.
    for i in np.flatnonzero(np.broadcast_to(neutral(model, f[1::3]).any(axis=0), size)):
        one = take(model, i)
        changes = np.flatnonzero(np.diff(neutral(one, f)[:, 0], prepend=False, append=False))
        for first, stop in changes.reshape(-1, 2):
            if stop - first > 2:
                low = end(one, f[first], f[max(first - 1, 0)])
                high = end(one, f[stop - 1], f[min(stop, 256)])
                yield _Candidate(int(i), "line", _edge_mixes(other, np.array([low, high])).T)


def _classify(model: MeanField, found: list[_Candidate]) -> Iterator[tuple[int, RestPoint]]:
    """Each true rest point with its stability. Roots that the limit ua → 0 does not reach are left out."""
    model = take(model, np.array([each.setting for each in found]))
    x = np.array([each.ends for each in found]).mean(axis=1)
    growth = np.array(model.growth(ByStrategy(*x.T))).T
    rests = np.abs(growth * (x > 0)).max(axis=1) < 1e-7 * (1 + model.game.bc)

    eigenvalues = _eigenvalues(model, x)
    eigenvalues.real[(_ROUNDING * (1 + model.game.bc) > np.abs(eigenvalues.real).T).T] = 0
    for i in np.flatnonzero(rests).tolist():
        setting, location, ends = found[i]
        if location == "line":
            eigenvalues[i, np.abs(eigenvalues[i]).argmin()] = 0
        yield setting, RestPoint(x[i], location, kind_of(*eigenvalues[i].real.tolist()), eigenvalues[i], ends)


def _eigenvalues(model: MeanField, x: Array) -> Array:
    """The Jacobian by a complex step, in the two rarer strategies, where it is triangular on an edge."""
    order = np.argsort(x, axis=1)
    rare, common = order[:, :2], order[:, 2]
    columns = []
    for strategy in rare.T:
        nudged = (x + 1e-100j * (VERTICES[strategy] - VERTICES[common])).T
        gradient = nudged * np.array(model.growth(ByStrategy(*nudged)))
        columns.append(np.take_along_axis(gradient.imag.T * 1e100, rare, axis=1))
    return np.sort_complex(np.linalg.eigvals(np.stack(columns, axis=2)))[:, ::-1]


def kind_of(high: float, low: float) -> str:
    if high < 0:
        return "stable"
    if low > 0:
        return "unstable"
    return "saddle" if high * low < 0 else "neutral"
