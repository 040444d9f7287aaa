"""Whether a population of discriminators resists rare ALLC and rare ALLD."""

from typing import NamedTuple

import numpy as np

from ..numerics.arrays import Real
from .arrays import ByStrategy
from .gossip import Gossip
from .norms import Game, assessment, limit
from .reputations import acted_on, settle_discriminators

INVADERS = {"both": ("ALLC", "ALLD"), "ALLD": ("ALLD",), "ALLC": ("ALLC",)}

# A relative advantage this small is rounding: the invader is neutral, which is not stable.
TIE = 1e-14


class _StabilityFields(NamedTuple):
    r: ByStrategy
    agreement: Real
    lambda_allc: Real
    lambda_alld: Real
    stable: Real
    bc_min: Real
    bc_max: Real


class Stability(_StabilityFields):
    """All-DISC at one amount of gossip. It is stable for bc_min < b/c < bc_max."""

    cooperation: Real  # an attribute, since programs unpack the fields


class Contest(NamedTuple):
    """The invasion fitness is (1 − ue) · sign · (b · invader − (b − c) · resident).

    For ALLD these are probabilities of being viewed as good; for ALLC, of being viewed as bad.
    """

    invader: Real
    resident: Real
    sign: int

    def rate(self, bc: Real) -> Real:
        return self.sign * (bc * self.invader - (bc - 1) * self.resident)

    def margin(self, bc: Real) -> Real:
        """The residents' advantage on a scale from −1 to 1, however small the probabilities are."""
        return -self.rate(bc) / (bc * (self.invader + self.resident) + self.resident + 1e-300)

    def critical_bc(self) -> Real:
        """The b/c at which the rate changes sign, or infinity if it never does."""
        gap = self.resident - self.invader
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            return np.where(gap > TIE * self.resident, self.resident / gap, np.inf)


def contest(invader: str, r: ByStrategy, gossip: Gossip, closure: str) -> Contest:
    """One diagonal entry of the Jacobian in Methods, "Linear stability analysis"."""
    disc = acted_on(r.disc, gossip, closure)
    if invader == "ALLD":
        return Contest(acted_on(r.alld, gossip, closure).good, disc.good, 1)
    return Contest(acted_on(r.allc, gossip, closure).bad, disc.bad, -1)


def stability(game: Game, gossip: Gossip, closure: str = "figures", against: str = "both") -> Stability:
    """Reputations at all-DISC, the invasion fitnesses, and the stable range of b/c."""
    r = settle_discriminators(assessment(game), gossip, closure)
    contests = {name: contest(name, r, gossip, closure) for name in INVADERS["both"]}
    stable = True
    for name in INVADERS[against]:
        stable = stable & (contests[name].margin(game.bc) > TIE)
    bc_min = contests["ALLD"].critical_bc() if "ALLD" in INVADERS[against] else 0.0
    bc_max = contests["ALLC"].critical_bc() if "ALLC" in INVADERS[against] else np.inf
    # Under Scoring, or without gossip, the two bounds are one number. Its rounding error grows with its size.
    some = bc_min < bc_max * (1 - 1e-12 * np.clip(bc_min, 1, 1e9))
    found = Stability(
        r=ByStrategy(*(limit(r_s.good, game) for r_s in r)),
        agreement=1 - 2 * gossip.disagreement(r.disc, r.disc.good * r.disc.bad),
        lambda_allc=limit((1 - game.ue) * contests["ALLC"].rate(game.bc), game),
        lambda_alld=limit((1 - game.ue) * contests["ALLD"].rate(game.bc), game),
        stable=stable,
        bc_min=np.where(some, bc_min, np.inf),
        bc_max=np.where(some, bc_max, np.nan),
    )
    found.cooperation = limit((1 - game.ue) * acted_on(r.disc, gossip, closure).good, game)
    return found
