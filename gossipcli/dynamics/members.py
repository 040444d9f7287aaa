"""The members of each type at a composition: their mean payoff, and the distribution of their reputation.

The fraction R who view a member as good is discretised on a few even steps from 0 to 1, with its atoms at
both ends. docs/derivations.md has the equations.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import betainc

from ..model.arrays import ByStrategy
from ..model.payoffs import MeanField
from ..model.reputations import settle
from ..numerics.arrays import Array
from ..numerics.markov import binomial, transition

_MOST_STEPS = 32
_NODES = 1024  # of r, at which the exact distribution of R is tabulated


class Members(NamedTuple):
    """The members of each type, by composition and type."""

    payoff: Array
    given: Array  # a member's cooperation rate
    received: Array  # and that of its donors
    discrimination: Array  # how much likelier it is to cooperate with a recipient that it views as good
    distribution: Array  # the distribution of R, along a last axis of steps
    blur: Array  # the variance that those steps add to R


def steps_of(N: int) -> Array:
    return np.linspace(0, 1, min(N, _MOST_STEPS) + 1)


def from_moments(
    N: int,
    payoff: Array,
    given: Array,
    received: Array,
    discrimination: Array,
    weight: Array,
    mean: Array,
    variance: Array,
) -> Members:
    """Members whose R is a mixture of beta distributions. The last three arrays are by component too."""
    R = steps_of(N)
    mean = np.clip(mean, 1e-12, 1 - 1e-12)
    concentration = np.clip(mean * (1 - mean) / np.maximum(variance, 1e-300) - 1, 1e-9, 1e5)
    alpha, beta = (concentration * mean)[..., None], (concentration * (1 - mean))[..., None]
    # Each value goes to the two steps beside it, which keeps the mean: a second difference of E[(x − R)⁺].
    shortfall = R * betainc(alpha, beta, R) - mean[..., None] * betainc(alpha + 1, beta, R)
    below = np.diff(shortfall) / R[1]
    by_part = np.maximum(np.diff(below, prepend=0, append=1), 0)

    weight = np.maximum(weight, 0)
    weight /= weight.sum(axis=-1, keepdims=True)
    distribution = (weight[..., None] * by_part).sum(axis=-2)
    square = (weight * (variance + mean**2)).sum(axis=-1)
    return Members(payoff, given, received, discrimination, distribution, distribution @ R**2 - square)


class BinomialStart:
    """The exact distribution of R after gossip, where observers assess independently before it.

    `period` is the transition matrix of gossip, between counts of good views.
    """

    def __init__(self, period: Array) -> None:
        N = len(period) - 1
        R, exact = steps_of(N), np.linspace(0, 1, N + 1)
        nearest = np.maximum(1 - np.abs(exact[:, None] - R) / R[1], 0)  # this keeps the mean
        self.nodes = np.sin(np.linspace(0, np.pi / 2, _NODES)) ** 2
        counts = binomial(np.arange(N + 1), N, self.nodes[:, None]) @ period
        self.table = counts @ nearest
        self.blur = self.table @ R**2 - counts @ exact**2

    def __call__(self, r: Array) -> tuple[Array, Array]:
        """The `distribution` and `blur` of `Members` whose reputations before gossip are r."""
        low = np.clip(np.searchsorted(self.nodes, r) - 1, 0, _NODES - 2)
        part = ((r - self.nodes[low]) / (self.nodes[low + 1] - self.nodes[low]))[..., None]
        distribution = (1 - part) * self.table[low] + part * self.table[low + 1]
        return distribution, np.interp(r, self.nodes, self.blur)


def of_the_paper(model: MeanField, after_gossip: BinomialStart, mixes: Array) -> Members:
    """The members of ALLC, ALLD and DISC, from the closed forms of the paper's mean-field model."""
    game, gossip = model.game, model.gossip
    f, works = ByStrategy(*mixes.T), 1 - game.ue
    r = np.column_stack([share.good for share in settle(model.P, gossip, f, "agents")])
    after = gossip.up + gossip.kept * r
    discrimination = np.broadcast_to([0, 0, works], mixes.shape)
    given = [works, 0, 0] + discrimination * (mixes * after).sum(axis=1, keepdims=True)
    received = works * (mixes[:, :1] + mixes[:, 2:] * after)
    return Members(game.bc * received - given, given, received, discrimination, *after_gossip(r))


def after_peers(N: int, tau: float, noise: float, beta: float) -> Array:
    """The voter model's transition matrix over one gossip period, between counts of good views."""
    n = np.arange(N + 1)
    to_good, to_bad = noise * (1 + beta) / N, noise * (1 - beta) / N
    up = (N - n) * (n * (1 - to_bad) + (N - n) * to_good) / 2
    down = n * ((N - n) * (1 - to_good) + n * to_bad) / 2
    return transition(np.diag(up[:-1], 1) + np.diag(down[1:], -1), tau)


def after_one_source(N: int, consult: float) -> Array:
    before, after = np.arange(N + 1)[:, None], np.arange(N + 1)
    source_good = before / N * binomial(after - before, N - before, consult)
    return np.asarray(source_good + (1 - before / N) * binomial(before - after, before, consult))
