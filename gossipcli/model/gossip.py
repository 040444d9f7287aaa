"""Kinds of gossip, each reduced to what it does to the first two moments of a reputation."""

from typing import NamedTuple

import numpy as np

from ..numerics.arrays import Real
from .arrays import Share


class Gossip(NamedTuple):
    """The effect of one period of gossip on the mean reputation and on disagreement.

    Before gossip, a fraction r of the observers view some individual as good. Afterwards that fraction is a
    random variable R, with these moments::

        E[R]        = up + kept · r
        E[R(1 − R)] = split_bad · (1 − r) + split_good · r + private · r(1 − r)

    `peers` and `one_source` return a `Gossip`. Build your own to try another kind of gossip. No error is
    raised here, but the function that is given it checks that its coefficients are possible.

    Args:
        private: The fraction of the disagreement between observers that survives the period.
        kept: The weight of the views before gossip in the mean reputation after it.
        up: The weight of good views that noise creates.
        down: The weight of bad views that noise creates. `up`, `down` and `kept` sum to 1.
        split_bad: The disagreement that noise creates about someone whom everyone viewed as bad.
        split_good: The disagreement that noise creates about someone whom everyone viewed as good.

    >>> town_hall = Gossip(private=0.25)  # three times in four, everyone adopts one individual's view
    >>> town_hall.kept
    1.0
    """

    private: Real
    kept: Real = 1.0
    up: Real = 0.0
    down: Real = 0.0
    split_bad: Real = 0.0
    split_good: Real = 0.0

    def mean(self, r: Share) -> Share:
        """The mean reputation after gossip, from the mean reputation `r` before it."""
        return Share(self.up + self.kept * r.good, self.down + self.kept * r.bad)

    def disagreement(self, r: Share, d2: Real) -> Real:
        """The disagreement d̃2 after gossip, from the mean r and the disagreement d2 before it."""
        return self.split_bad * r.bad + self.split_good * r.good + self.private * d2


class Drift(NamedTuple):
    """The constants of a Wright–Fisher process with mutation (Tataru et al. 2015), in units of τ."""

    k1: Real  # decay rate of the mean
    k2: Real  # decay rate of the second moment
    rest: Share  # where noise takes the mean: ν/(μ+ν)
    split: Real  # E[R(1 − R)] as τ → ∞
    skew: Real  # how E[R(1 − R)] follows the decaying mean

    def after(self, tau: Real) -> Gossip:
        """The gossip of a period of length τ."""
        private = np.exp(-self.k2 * tau)
        if not np.any(self.k1):
            return Gossip(private)
        decay = -self.k1 * np.where(self.k1 > 0, tau, 0.0)
        kept, lost = np.exp(decay), -np.expm1(decay)
        gone, apart = 1 - private, kept - private
        if np.any(short := (tau > 0) & (private > 0.999)):  # where those differences lose their digits
            gone = np.where(short, -np.expm1(-self.k2 * tau), gone)
            apart = np.where(short, -kept * np.expm1((self.k1 - self.k2) * tau), apart)
        settled, moving = self.split * gone, self.skew * apart
        good, bad = self.rest
        return Gossip(private, kept, good * lost, bad * lost, settled + moving * good, settled - moving * bad)


def drift(noise: Real, beta: Real, N: Real) -> Drift:
    """The drift of peer gossip: exact for whole rounds at a finite N, and the diffusion limit at N = ∞."""
    h = 1 / np.asarray(N, dtype=float)

    def rate(probability: Real) -> Real:  # −N log(1 − probability/N)
        return np.where(h > 0, -np.log1p(-probability * h) / np.where(h > 0, h, 1.0), probability)

    k1 = rate(noise)
    rest = Share((1 + beta) / 2, (1 - beta) / 2)
    once = noise * (1 - h)
    twice = once * (2 - noise * h)
    split = rest.good * rest.bad * twice / (1 + twice)
    return Drift(k1, 2 * k1 + rate(1.0), rest, split, beta * once / (1 + once))


def peers(tau: Real, noise: Real = 0.0, beta: Real = 0.0, N: Real = np.inf) -> Gossip:
    """τN rounds in which everyone copies a random peer, with noise μ+ν and bias β."""
    with np.errstate(over="ignore"):
        return drift(noise, beta, N).after(tau)


def one_source(consult: Real) -> Gossip:
    """Each view is replaced by that of one source with probability Q."""
    return Gossip(private=(1 - consult) * (1 + consult))


def several_sources(consult: Real, sources: Real = 1) -> Gossip:
    """Each view is replaced, with probability Q, by that of a source picked anew for each view."""
    return Gossip(private=one_source(consult).private + consult * consult * (1 - 1 / sources))


def among(gossip: Gossip, individuals: float, consult: Real = 0.0) -> Gossip:
    """The gossip with the extra agreement of a finite population: two observers may be one, or a source."""
    distinct = 1 - 1 / individuals
    copied_from_the_other = 2 * consult * (1 - consult) / individuals
    return gossip._replace(
        private=(gossip.private - copied_from_the_other) * distinct,
        split_bad=gossip.split_bad * distinct,
        split_good=gossip.split_good * distinct,
    )


def tau_to_consult(tau: Real, N: Real = np.inf) -> Real:
    """The Q that brings as much agreement as noiseless peer gossip of length τ."""
    return np.sqrt(-np.expm1(-drift(0.0, 0.0, N).k2 * tau))


def consult_to_tau(consult: Real, N: Real = np.inf) -> Real:
    """The inverse of `tau_to_consult`: τ = −log(1 − Q²) at N = ∞."""
    with np.errstate(divide="ignore"):
        return -np.log1p(-np.square(consult, dtype=float)) / drift(0.0, 0.0, N).k2
