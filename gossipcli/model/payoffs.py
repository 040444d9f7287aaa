"""Payoffs and the gradient of selection at any composition (docs/model.md, "Payoffs and stability")."""

from typing import NamedTuple

from ..numerics.arrays import Real
from .arrays import ByStrategy
from .gossip import Gossip
from .norms import AssessmentTable, Game, assessment, limit
from .reputations import acted_on, settle, views


class MeanField(NamedTuple):
    """The paper's mean-field model: all that decides the payoffs, apart from the composition."""

    game: Game
    P: AssessmentTable
    gossip: Gossip
    closure: str

    @classmethod
    def of(cls, game: Game, gossip: Gossip, closure: str) -> "MeanField":
        return cls(game, assessment(game), gossip, closure)

    def relative_payoffs(self, mix: ByStrategy) -> ByStrategy:
        """π_s at equilibrium reputations, less the benefit from ALLC, which is the same for all."""
        return _play(self, settle(self.P, self.gossip, mix, self.closure), mix)[0]

    def growth(self, mix: ByStrategy) -> ByStrategy:
        """The growth rate π_s − π̄ of each strategy."""
        return _growth(self.relative_payoffs(mix), mix)


class Equilibrium(NamedTuple):
    """A population whose reputations have settled. `r` and `r_mean` are from before gossip."""

    r: ByStrategy
    r_mean: Real
    r_after: Real
    g2: Real
    b2: Real
    d2: Real
    agreement: Real
    payoff: ByStrategy
    cooperation: Real
    df: ByStrategy


def equilibrium(
    game: Game, gossip: Gossip, mix: tuple[Real, Real, Real], closure: str = "figures"
) -> Equilibrium:
    """Reputations, agreement, payoffs and the gradient of selection at (f_ALLC, f_ALLD, f_DISC)."""
    model, f = MeanField.of(game, gossip, closure), ByStrategy(*mix)
    r = settle(model.P, gossip, f, closure)
    held = views(r, f, gossip)
    payoff, cooperation = _play(model, r, f)
    from_allc = (1 - game.ue) * game.bc * f.allc
    df = (frequency * rate + 0.0 for frequency, rate in zip(f, _growth(payoff, f), strict=True))
    return Equilibrium(
        r=ByStrategy(*(limit(r_s.good, game) for r_s in r)),
        r_mean=limit(held.before.good, game),
        r_after=limit(held.after.good, game),
        g2=limit(held.g2, game),
        b2=limit(held.b2, game),
        d2=limit(held.d2, game),
        agreement=held.agreement,
        payoff=ByStrategy(*(limit(value + from_allc, game) for value in payoff)),
        cooperation=limit(cooperation, game),
        df=ByStrategy(*(limit(value, game) for value in df)),
    )


def _play(model: MeanField, reputations: ByStrategy, f: ByStrategy) -> tuple[ByStrategy, Real]:
    """The payoffs (the paper's first equation, without the benefit from ALLC), and the cooperation rate."""
    b, works = model.game.bc, 1 - model.game.ue
    r = ByStrategy(*(acted_on(r_s, model.gossip, model.closure).good for r_s in reputations))
    mean = f.allc * r.allc + f.alld * r.alld + f.disc * r.disc
    payoff = ByStrategy(
        allc=works * (b * f.disc * r.allc - 1),
        alld=works * b * f.disc * r.alld,
        disc=works * (b * f.disc * r.disc - mean),
    )
    return payoff, works * (f.allc + f.disc * mean)


def _growth(payoff: ByStrategy, f: ByStrategy) -> ByStrategy:
    mean = f.allc * payoff.allc + f.alld * payoff.alld + f.disc * payoff.disc
    return ByStrategy(payoff.allc - mean, payoff.alld - mean, payoff.disc - mean)
