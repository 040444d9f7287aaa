"""The paper's well-mixed model, with what it needs for several sources and for every action rule."""

from collections.abc import Callable

import numpy as np

from ..model.arrays import Array, ByStrategy, Share
from ..model.gossip import Gossip, peers, several_sources
from ..model.norms import assessment
from ..model.reputations import settle, views
from .rules import ALLC, ALLD, DISC, HELPS
from .theory import Case, Standing, Theory, by_rule


def gossip_of(case: Case) -> Gossip:
    if case.by_source:
        return several_sources(case.amount, case.sources)
    return peers(case.amount, case.noise, case.beta, case.N)


def _standing(case: Case, mix: ByStrategy, every_rule: bool) -> Standing:
    gossip = gossip_of(case)
    held = views(settle(assessment(case.game), gossip, mix, "agents"), mix, gossip)
    return standing_among(case, held.after, held.d2, lambda r: gossip.up + gossip.kept * r)


def standing_among(case: Case, mean: Share, d2: Array, after: Callable[[Array], Array]) -> Standing:
    """Of every rule, where views have this mean and disagreement. `after` is gossip's effect on a reputation.

    A rule may look at its self-image. The verdicts on it do not, so that image is a chain of two states.
    """
    P = assessment(case.game)
    verdict = np.array([[P.bd.good, P.bc.good], [P.gd.good, P.gc.good]])  # by recipient and intention
    pairs = np.array([[mean.bad - d2, d2], [d2, mean.good - d2]])  # by observer's and donor's view
    acts = np.stack([1 - HELPS, HELPS])  # by intention, rule, self-image and recipient
    earned = np.einsum("xyn,xan,arzy->rzn", pairs, verdict, acts)
    own_verdict = np.einsum("yn,yan,arzy->rzn", np.array([mean.bad, mean.good]), verdict, acts)

    # Peer gossip of any length replaces the own verdict with one more view.
    keeps_own = 1 - case.amount if case.by_source else (case.amount == 0)
    image = after(earned) + keeps_own * (own_verdict - earned)
    good = image[:, 0] / (image[:, 0] + np.maximum(1 - image[:, 1], image[:, 0] * 1e-16))
    images = np.stack([1 - good, good], axis=1)

    reputation = (images * after(earned)).sum(axis=1).T
    return Standing(
        before=(images * earned).sum(axis=1).T,
        after=reputation,
        gives=np.einsum("rzn,rzy,yn->nr", images, HELPS, np.array([mean.bad, mean.good])),
        gets=reputation,
        resident=np.full(case.size, DISC),
        d2=d2,
        multiplier=np.zeros(case.size),  # whole rounds settle under every second-order norm
    )


def three_strategies(before: Array, after: Array, gives: Array, d2: Array) -> Standing:
    """From columns for ALLC, ALLD and DISC, and the chance that DISC means to help."""
    size = len(d2)
    found = Standing(
        by_rule(size), by_rule(size), by_rule(size), by_rule(size), np.full(size, DISC), d2, np.zeros(size)
    )
    found.before[:, [ALLC, ALLD, DISC]] = before
    found.after[:, [ALLC, ALLD, DISC]] = found.gets[:, [ALLC, ALLD, DISC]] = after
    found.gives[:, ALLC], found.gives[:, ALLD], found.gives[:, DISC] = 1, 0, gives
    return found


THEORY = Theory(name="second order", applies=lambda case: np.ones(case.size, bool), standing=_standing)
