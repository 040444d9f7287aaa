"""The paper's equations as printed, one point at a time. They share no code with the package."""

from math import exp
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq


class Point(NamedTuple):
    p: float = 0.0
    q: float = 1.0
    b: float = 5.0
    ua: float = 0.02
    ue: float = 0.02
    tau: float = 0.4
    noise: float = 0.0
    beta: float = 0.0
    closure: str = "figures"


def judgements(s):
    """P_GC, P_GD, P_BC and P_BD."""
    eps = (1 - s.ue) * (1 - s.ua) + s.ue * s.ua
    return eps, s.ua, s.p * (eps - s.ua) + s.q * (1 - eps - s.ua) + s.ua, s.q * (1 - 2 * s.ua) + s.ua


def moments(s, r):
    """E[R] and E[R²] after peer gossip."""
    m, t, rest = s.noise, s.tau, (1 + s.beta) / 2
    if m == 0:
        return r, r * r + r * (1 - r) * (1 - exp(-t))
    mean = (r - rest) * exp(-m * t) + rest
    variance = (
        rest * (1 - rest) / (1 + 2 * m) * (1 - exp(-(2 * m + 1) * t))
        + (1 - 2 * rest) * (r - rest) / (1 + m) * exp(-m * t) * (1 - exp(-(m + 1) * t))
        - (r - rest) ** 2 * exp(-2 * m * t) * (1 - exp(-t))
    )
    return mean, variance + mean * mean


def earned(s, r, f):
    """p_ALLC, p_ALLD and p_DISC."""
    gc, gd, bc, bd = judgements(s)
    before = after = g2 = 0.0
    for share, own in zip(f, r, strict=True):
        if share:
            first, second = moments(s, own)
            before, after, g2 = before + share * own, after + share * first, g2 + share * second
    d2, seen = after - g2, before if s.closure == "figures" else after
    disc = g2 * gc + d2 * (bc + gd) + (1 - g2 - 2 * d2) * bd
    return seen * gc + (1 - seen) * bc, seen * gd + (1 - seen) * bd, disc


def iterate(s, f):
    r = (0.5, 0.5, 0.5)
    for _ in range(100_000):
        new = tuple((a + b) / 2 for a, b in zip(r, earned(s, r, f), strict=True))
        if max(abs(a - b) for a, b in zip(r, new, strict=True)) < 1e-15:
            return new
        r = new
    raise ArithmeticError("the reputations did not settle")


def payoffs(s, r, f):
    allc, alld, disc = (moments(s, own)[0] for own in r) if s.closure == "agents" else r
    mean = f[0] * allc + f[1] * alld + f[2] * disc
    gains = (s.b * (f[0] + f[2] * allc) - 1, s.b * (f[0] + f[2] * alld), s.b * (f[0] + f[2] * disc) - mean)
    return [(1 - s.ue) * gain for gain in gains]


def invasion(s):
    """λ_ALLC and λ_ALLD at all-DISC, with the equilibrium found by Brent's method."""
    f = (0, 0, 1)
    root = brentq(lambda r: earned(s, (0, 0, r), f)[2] - r, 0, 1, xtol=1e-14)
    allc, alld, disc = payoffs(s, earned(s, (0, 0, root), f), f)
    return allc - disc, alld - disc


def scan(s, taus):
    """The values of τ at which all-DISC gains or loses stability, as far as a scan sees them."""

    def worst(tau):
        return max(invasion(s._replace(tau=tau)))

    stable = np.array([worst(tau) < 0 for tau in taus])
    return [brentq(worst, taus[i], taus[i + 1], xtol=1e-14) for i in np.flatnonzero(np.diff(stable))]


def random_points(seed, n):
    rng = np.random.default_rng(seed)
    for i in range(n):
        p, q = rng.random(2) if i % 2 else [(0, 1), (1, 1), (0, 0)][i % 3]
        noise = rng.choice([0, 10 ** rng.uniform(-1.5, 0.6)], p=[0.2, 0.8])
        numbers = (p, q, rng.uniform(1.1, 12), *rng.uniform(0.005, 0.15, 2), rng.uniform(0, 2), noise)
        closure = str(rng.choice(["figures", "text", "agents"]))
        yield Point(*map(float, numbers), float(rng.uniform(-1, 1)), closure)
