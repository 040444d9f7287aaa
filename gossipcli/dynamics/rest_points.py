"""Every rest point of the replicator dynamics, for one setting of the parameters.

Written in terms of the mean reputation m, equal payoffs are a linear equation on an edge and a cubic
in the interior, so no root can be missed. The derivation is in docs/model.md.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Polynomial

from ..model.arrays import Array, ByStrategy, Share
from ..model.payoffs import Model
from ..model.reputations import CLOSURES, Views, p_disc, p_unconditional

VERTICES = np.eye(3)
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
        """From each column of x."""
        start, along = self.ends[0][:, None], (self.ends[1] - self.ends[0])[:, None]
        offset = x - start
        if self.location == "line":
            offset -= along * np.clip((along * offset).sum(axis=0) / (along * along).sum(), 0, 1)
        return np.asarray(np.sqrt((offset * offset).sum(axis=0)))


class _InMean(NamedTuple):
    """Quantities as polynomials in m."""

    m: Polynomial
    allc: Polynomial
    alld: Polynomial
    disc: Polynomial  # r_DISC if all strategies had the reputation m
    seen: Polynomial  # the mean that enters the payoffs
    worth: float  # payoff per unit of reputation and share of DISC
    spread: float  # rise in r_DISC per unit of variance between the strategies' reputations


def rest_points(model: Model) -> list[RestPoint]:
    """Vertices, then edges, then the interior. ALLD always beats ALLC, so their edge has none."""
    terms = _in_mean(model)
    found = [(np.array([x, x]), "vertex") for x in VERTICES]
    with np.errstate(all="ignore"):
        for other in (_ALLC, _ALLD):
            found += [(np.array([x, x]), "edge") for x in _on_edge(terms, other) if _rests(model, x)]
        inside, lines = _inside(terms)
    found += [(np.array([x, x]), "interior") for x in inside if _rests(model, x)]
    lines += [ends for other in (_ALLC, _ALLD) for ends in _neutral_stretches(model, other)]
    found += [(ends, "line") for ends in lines if _rests(model, ends.mean(axis=0))]
    points = [_classify(model, ends, location) for ends, location in found]
    lined = [p for p in points if p.location == "line" and p.x.min() == 0]
    return [
        p
        for p in points
        if p.location != "edge" or all(line.distance(p.x[:, None])[0] > 1e-9 for line in lined)
    ]


def _in_mean(model: Model) -> _InMean:
    m, gossip = Polynomial([0.0, 1.0]), model.gossip
    mean = Share(m, 1 - m)
    allc, alld = p_unconditional(mean, model.P, gossip, model.closure)
    after = gossip.mean(mean)
    disc = p_disc(Views(mean, after, gossip.disagreement(mean, m * (1 - m))), model.P)
    seen, kept = (after.good, gossip.kept) if CLOSURES[model.closure].in_payoffs else (m, 1.0)
    return _InMean(m, allc.good, alld.good, disc, seen, model.game.bc * kept, model.P.k * gossip.private)


def _on_edge(t: _InMean, other: int) -> Iterator[Array]:
    r_other, extra_help = (t.allc, t.seen - 1) if other == _ALLC else (t.alld, t.seen)
    for m in _roots(t.worth * (t.m - r_other) - extra_help):
        gap = m - r_other(m)
        f_disc = 1 / (1 + (t.disc(m) - m) / (gap - t.spread * gap * gap))
        if 1e-12 < f_disc < 1 - 1e-12:
            yield f_disc * VERTICES[_DISC] + (1 - f_disc) * VERTICES[other]


def _inside(t: _InMean) -> tuple[list[Array], list[Array]]:
    """Lone interior rest points, and the ends of a line of them."""
    if t.worth <= 1:  # help costs more than any reputation is worth
        return [], []
    delta, lead = t.allc - t.alld, t.m - t.alld
    variance = delta * (lead - t.seen * (1 - t.seen) / t.worth) - lead * lead
    cubic = t.alld + t.seen * delta - t.disc - t.spread * variance
    if np.abs(cubic.coef).max() < _ROUNDING:  # as under Scoring, where delta is constant
        f = 1 / (t.worth * delta(0.5))
        return [], [np.array([[0, 1 - f, f], [1 - f, 0, f]])] if 0 < f < 1 else []
    points = []
    for m in _roots(cubic):
        f_allc, f_disc = (lead(m) - t.seen(m) / t.worth) / delta(m), 1 / (t.worth * delta(m))
        points.append(np.array([f_allc, 1 - f_allc - f_disc, f_disc]))
    return [x for x in points if x.min() > 1e-12], []


def _roots(polynomial: Polynomial) -> list[float]:
    roots: Array = polynomial.trim(_ROUNDING * np.abs(polynomial.coef).max()).roots()
    return [root.real for root in roots if root.imag == 0 and 0 <= root.real <= 1]


def _rests(model: Model, x: Array) -> bool:
    """At ua = 0 the polynomials also have roots that the limit ua → 0 does not reach."""
    return bool(np.abs(np.array(model.growth(ByStrategy(*x)))[x > 0]).max() < 1e-7 * (1 + model.game.bc))


def _neutral_stretches(model: Model, other: int) -> Iterator[Array]:
    """Without errors, DISC can act exactly as ALLC or ALLD does along all or part of their edge."""

    def mix(f_disc: Array) -> Array:
        return np.asarray(np.outer(VERTICES[_DISC], f_disc) + np.outer(VERTICES[other], 1 - f_disc))

    def neutral(f_disc: Array) -> Array:
        payoff = model.relative_payoffs(ByStrategy(*mix(f_disc)))
        return np.asarray(np.abs(payoff.disc - payoff[other]) < _ROUNDING * (1 + model.game.bc))

    def end(inside: float, outside: float) -> float:
        for _ in range(6):
            f = np.linspace(inside, outside, 65)
            last = np.flatnonzero(neutral(f))[-1]
            inside, outside = f[last], f[min(last + 1, 64)]
        return inside

    f = np.linspace(0, 1, 257)
    changes = np.flatnonzero(np.diff(neutral(f), prepend=False, append=False))
    for first, stop in changes.reshape(-1, 2):
        if stop - first > 2:
            ends = end(f[first], f[max(first - 1, 0)]), end(f[stop - 1], f[min(stop, 256)])
            yield mix(np.array(ends)).T


def _classify(model: Model, ends: Array, location: str) -> RestPoint:
    """The Jacobian by a complex step, in the two rarer strategies, where it is triangular on an edge."""
    x = ends.mean(axis=0)
    *rare, common = np.argsort(x)
    nudged = x[:, None] + 1e-100j * (VERTICES[rare] - VERTICES[common]).T
    jacobian = (nudged * np.array(model.growth(ByStrategy(*nudged))))[rare].imag * 1e100
    eigenvalues = np.sort_complex(np.linalg.eigvals(jacobian))[::-1]
    eigenvalues.real[np.abs(eigenvalues.real) < _ROUNDING * (1 + model.game.bc)] = 0
    if location == "line":
        eigenvalues[np.abs(eigenvalues).argmin()] = 0
    high, low = eigenvalues.real
    kind = "stable" if high < 0 else "unstable" if low > 0 else "saddle" if high * low < 0 else "neutral"
    return RestPoint(x, location, kind, eigenvalues, ends)
