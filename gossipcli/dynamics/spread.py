"""Imitation when the members of a strategy differ in payoff, because gossip spreads their reputations.

A member's payoff is linear in the share R who think it good, plus a small, nearly normal term. R has its
whole distribution here, with its atoms at 0 and 1. docs/beyond.md has the equations.
"""

import numpy as np
from scipy import fft
from scipy.special import gammaln, ndtr, xlog1py, xlogy

from ..model.arrays import Array, ByStrategy
from ..model.payoffs import Model
from ..model.reputations import settle
from ..numerics.markov import transition

_MOST_STEPS = 32  # of R, between 0 and 1
_NODES = 1024  # of r, at which the distribution of R is tabulated
_CHUNK = 4096  # states at a time
# The logistic function as three normal ones, to 5e-5 (Monahan and Stefanski 1992).
_WEIGHTS = (0.252201578098282, 0.585225059235736, 0.162573362665982)
_SLOPES = (0.907930837449693, 0.577787276140136, 0.364037729479770)


def after_peers(N: int, tau: float, noise: float, beta: float) -> Array:
    """From each count of good views to each count after a period of Moran gossip."""
    n = np.arange(N + 1)
    to_good, to_bad = noise * (1 + beta) / N, noise * (1 - beta) / N
    up = (N - n) * (n * (1 - to_bad) + (N - n) * to_good) / 2
    down = n * ((N - n) * (1 - to_good) + n * to_bad) / 2
    return transition(np.diag(up[:-1], 1) + np.diag(down[1:], -1), tau)


def after_one_source(N: int, consult: float) -> Array:
    before, after = np.arange(N + 1)[:, None], np.arange(N + 1)
    source_good = before / N * _binomial(after - before, N - before, consult)
    return np.asarray(source_good + (1 - before / N) * _binomial(before - after, before, consult))


def _binomial(k: Array, n: Array | int, p: Array | float) -> Array:
    possible = (k >= 0) & (k <= n)
    k = np.where(possible, k, 0)
    ways = gammaln(n + 1) - gammaln(k + 1) - gammaln(n - k + 1)
    return np.asarray(np.exp(ways + xlogy(k, p) + xlog1py(n - k, -p)) * possible)


class SpreadImitation:
    """An `Imitation`. `period` is a matrix from `after_peers` or `after_one_source`."""

    def __init__(self, model: Model, period: Array, omega: float) -> None:
        self.N = N = len(period) - 1
        self.omega = omega
        # Two observers are one and the same with the chance 1/N.
        distinct = {
            name: getattr(model.gossip, name) * (1 - 1 / N) for name in ("private", "split_bad", "split_good")
        }
        self.model = model._replace(gossip=model.gossip._replace(**distinct))

        steps = min(N, _MOST_STEPS)
        self.R = np.linspace(0, 1, steps + 1)
        exact = np.linspace(0, 1, N + 1)
        nearest = np.maximum(1 - steps * np.abs(exact[:, None] - self.R), 0)  # this keeps the mean
        self.nodes = np.sin(np.linspace(0, np.pi / 2, _NODES)) ** 2
        counts = _binomial(np.arange(N + 1), N, self.nodes[:, None]) @ period
        self.table = counts @ nearest
        self.blur = self.table @ self.R**2 - counts @ exact**2  # the variance that the coarser steps add

    def __call__(self, counts: Array, pairs: list[tuple[int, int]]) -> dict[tuple[int, int], Array]:
        chunks = [
            self._chances(counts[:, at : at + _CHUNK], pairs) for at in range(0, counts.shape[1], _CHUNK)
        ]
        return {
            way: np.log(np.maximum(np.concatenate([c[way] for c in chunks]), 1e-300)) for way in chunks[0]
        }

    def _chances(self, counts: Array, pairs: list[tuple[int, int]]) -> dict[tuple[int, int], Array]:
        game, gossip, N, R = self.model.game, self.model.gossip, self.N, self.R
        f, works = ByStrategy(*(counts / N)), 1 - game.ue
        r = settle(self.model.P, gossip, f, "agents")
        mean = sum(share * gossip.mean(r_s).good for share, r_s in zip(f, r, strict=True))
        gives = [np.full_like(mean, works), np.zeros_like(mean), works * mean]
        worth = (works * game.bc * f.disc)[:, None]  # of R

        # Help received varies with who holds the good views, and with execution errors.
        disc, allc = f.disc[:, None], f.allc[:, None]
        holders = works**2 * disc * (1 - disc) * R * (1 - R) * N / (N - 1)
        received = game.bc**2 * (holders + works * game.ue * (allc + disc * R)) / N

        differences = np.concatenate([R - 1, R[1:]])
        size = fft.next_fast_len(len(differences), real=True)
        spectra = {}
        for s in {s for pair in pairs for s in pair}:
            chance, blur = self._distribution(r[s].good)
            variance = received + (gives[s] * (1 - gives[s]) / N)[:, None] - worth**2 * blur
            spectra[s] = fft.rfft(np.stack([chance, chance * variance]), size)

        found = {}
        for a, b in pairs:
            (own, own_variance), (other, other_variance) = spectra[a], spectra[b].conj()
            both = fft.irfft(np.stack([own * other, own_variance * other + own * other_variance]), size)
            chance, variance = np.roll(both, len(R) - 1, axis=-1)[..., : len(differences)]
            state, step = np.nonzero(chance > 1e-14)  # what lies below is the transform's rounding
            chance = chance[state, step]
            lead = self.omega * (worth[state, 0] * differences[step] - (gives[a] - gives[b])[state])
            unlikely = _logistic_normal(
                -np.abs(lead), self.omega**2 * np.maximum(variance[state, step] / chance, 0)
            )
            found[a, b] = np.bincount(state, chance * np.where(lead < 0, unlikely, 1 - unlikely))
            found[b, a] = np.bincount(state, chance * np.where(lead < 0, 1 - unlikely, unlikely))
        return found

    def _distribution(self, r: Array) -> tuple[Array, Array]:
        """Of R after gossip, for the members of a strategy with the reputation r. And its blur."""
        low = np.clip(np.searchsorted(self.nodes, r) - 1, 0, _NODES - 2)
        part = ((r - self.nodes[low]) / (self.nodes[low + 1] - self.nodes[low]))[:, None]
        chances = (1 - part) * self.table[low] + part * self.table[low + 1]
        blur = np.interp(r, self.nodes, self.blur)
        return chances, blur[:, None]


def _logistic_normal(mean: Array, variance: Array) -> Array:
    """E[1/(1 + e^−X)] for a normal X with mean ≤ 0. Far out, an exact reflection keeps its digits."""
    far = mean < -variance / 2
    centre = np.where(far, -mean - variance, mean)
    terms = (
        w * ndtr(slope * centre / np.sqrt(1 + slope**2 * variance))
        for w, slope in zip(_WEIGHTS, _SLOPES, strict=True)
    )
    return np.asarray(sum(terms) * np.exp(np.minimum(mean + variance / 2, 0)))
