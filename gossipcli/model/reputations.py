"""The assessment step of the paper's model, and its equilibrium in closed form (docs/model.md)."""

from typing import NamedTuple

import numpy as np

from ..numerics.arrays import Real
from .arrays import BAD, GOOD, ByStrategy, Share
from .gossip import Gossip
from .norms import AssessmentTable


class Closure(NamedTuple):
    """Where the views after gossip, rather than those before it, enter the equations."""

    in_assessment: bool
    in_payoffs: bool


CLOSURES = {"figures": Closure(False, False), "text": Closure(True, False), "agents": Closure(True, True)}


class Views(NamedTuple):
    """The mean reputation before and after gossip, and the agreement terms after it."""

    before: Share
    after: Share
    d2: Real

    @property
    def g2(self) -> Real:
        return self.after.good - self.d2

    @property
    def b2(self) -> Real:
        return self.after.bad - self.d2

    @property
    def agreement(self) -> Real:
        return 1 - 2 * self.d2


def views(r: ByStrategy, mix: ByStrategy, gossip: Gossip) -> Views:
    """The mean reputation and the agreement in a population, from the reputation of each strategy."""
    mean = Share(
        mix.allc * r.allc.good + mix.alld * r.alld.good + mix.disc * r.disc.good,
        mix.allc * r.allc.bad + mix.alld * r.alld.bad + mix.disc * r.disc.bad,
    )
    d2 = sum(f * r_s.good * r_s.bad for f, r_s in zip(mix, r, strict=True))
    return Views(mean, gossip.mean(mean), gossip.disagreement(mean, d2))


def p_unconditional(mean: Share, P: AssessmentTable, gossip: Gossip, closure: str) -> tuple[Share, Share]:
    """p_ALLC and p_ALLD at a mean reputation before gossip."""
    seen = gossip.mean(mean) if CLOSURES[closure].in_assessment else mean
    return seen.weigh(P.gc, P.bc), seen.weigh(P.gd, P.bd)


def p_disc(held: Views, P: AssessmentTable, side: int = 0) -> Real:
    """p_DISC, or with `side` 1 its complement."""
    return held.g2 * P.gc[side] + held.d2 * (P.bc[side] + P.gd[side]) + held.b2 * P.bd[side]


def settle(P: AssessmentTable, gossip: Gossip, mix: ByStrategy, closure: str) -> ByStrategy:
    """The equilibrium reputations at any composition, each as a probability with its complement."""
    c0, d0 = p_unconditional(BAD, P, gossip, closure)
    c1, d1 = p_unconditional(GOOD, P, gossip, closure)
    rise = mix.allc * c0.good + mix.alld * d0.good
    fall = mix.allc * c1.bad + mix.alld * d1.bad
    total = rise + fall + mix.disc

    def given(disc: Share) -> ByStrategy:  # r_ALLC and r_ALLD are linear in r_DISC
        mean = Share((rise + mix.disc * disc.good) / total, (fall + mix.disc * disc.bad) / total)
        return ByStrategy(mean.weigh(c1, c0), mean.weigh(d1, d0), disc)

    low, high = given(BAD), given(GOOD)
    variance = sum(f * (hi.good - lo.good) ** 2 for f, lo, hi in zip(mix, low, high, strict=True))
    return given(
        _fixed_point(views(low, mix, gossip), views(high, mix, gossip), P, gossip.private * variance)
    )


def settle_discriminators(P: AssessmentTable, gossip: Gossip, closure: str) -> ByStrategy:
    """`settle` at all-DISC, in a third of the operations."""
    low = Views(BAD, Share(gossip.up, gossip.down + gossip.kept), gossip.split_bad)
    high = Views(GOOD, Share(gossip.up + gossip.kept, gossip.down), gossip.split_good)
    disc = _fixed_point(low, high, P, gossip.private)
    return ByStrategy(*p_unconditional(disc, P, gossip, closure), disc)


def _fixed_point(low: Views, high: Views, P: AssessmentTable, curvature: Real) -> Share:
    """The root in [0, 1] of p_DISC − r_DISC: a convex quadratic, known by its values at 0 and 1.

    No sum below cancels, so the root and its complement keep their precision when the leading
    term vanishes and when the two roots meet.
    """
    a = P.k * curvature
    c, e = np.maximum(p_disc(low, P), P.gd.good), np.maximum(p_disc(high, P, 1), P.gd.good)
    s = c + e - a
    root = np.sqrt(s * s + 4 * a * e)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        bad = np.where(np.real(s) > 0, 2 * e / (root + s), (root - s) / (2 * a))
    return Share(2 * c / (a + c + e + root), bad)


def acted_on(r: Share, gossip: Gossip, closure: str) -> Share:
    """The reputation that enters the payoffs."""
    return gossip.mean(r) if CLOSURES[closure].in_payoffs else r


def memory(P: AssessmentTable, gossip: Gossip, mix: ByStrategy) -> float:
    """The relaxation time of reputations: the generations in which a small disturbance shrinks by 1/e."""
    settled = np.array([r.good for r in settle(P, gossip, mix, "agents")])
    nudged = settled[:, None] + 1e-100j * np.eye(3)  # a complex step gives the Jacobian
    held = views(ByStrategy(*(Share(r, 1 - r) for r in nudged)), mix, gossip)
    allc, alld = p_unconditional(held.before, P, gossip, "agents")
    jacobian = np.array([allc.good, alld.good, p_disc(held, P)]).imag * 1e100
    kept = np.abs(np.linalg.eigvals(jacobian)).max()
    return float(1 / (1 - kept)) if kept < 1 - 1e-12 else np.inf
