"""The paper's well-mixed model, with what it needs for several sources and for every action rule."""

from collections.abc import Callable

import numpy as np

from ..model.arrays import Array, ByStrategy, Share
from ..model.gossip import among, peers, several_sources
from ..model.norms import assessment
from ..model.reputations import settle, views
from .features import BY_SOURCE, EVERY_RULE, FINITE, SOURCES
from .interactions import acted_out
from .rules import HELPS
from .theory import Problem, Reputations, Theory


def _standing(problem: Problem, mix: Array) -> Reputations:
    if problem.by_source:
        gossip = among(several_sources(problem.amount, problem.sources), problem.people, problem.amount)
    else:
        gossip = among(peers(problem.amount, problem.noise, problem.beta, problem.N), problem.people)
    f = ByStrategy(*mix.T[:3])
    held = views(settle(assessment(problem.game), gossip, f, "agents"), f, gossip)
    return standing_among(problem, mix, held.after, held.d2, lambda r: gossip.up + gossip.kept * r)


def standing_among(
    problem: Problem, mix: Array, mean: Share, d2: Array, after: Callable[[Array], Array]
) -> Reputations:
    """Of each type, where views have this mean and disagreement. `after` is gossip's effect on a reputation.

    A rule may look at its self-image. The verdicts on it do not, so that image is a chain of two states.
    """
    P = assessment(problem.game)
    verdict = np.array([[P.bd.good, P.bc.good], [P.gd.good, P.gc.good]])  # by recipient and intention
    pairs = np.array([[mean.bad - d2, d2], [d2, mean.good - d2]])  # by observer's and donor's view
    helps = np.moveaxis(HELPS[problem.rules], 0, -1)  # by type, self-image, recipient and point
    acts = np.stack([1 - helps, helps])  # and first by intention
    earned = np.einsum("xyn,xan,atzyn->tzn", pairs, verdict, acts)
    own_verdict = np.einsum("yn,yan,atzyn->tzn", np.array([mean.bad, mean.good]), verdict, acts)

    # Peer gossip of any length replaces the own verdict with one more view.
    keeps_own = 1 - problem.amount if problem.by_source else (problem.amount == 0)
    image = after(earned) + keeps_own * (own_verdict - earned)
    rises, falls = image[:, 0], np.maximum(1 - image[:, 1], image[:, 0] * 1e-16)
    good = rises / (rises + falls)
    images = np.stack([1 - good, good], axis=1)

    before = (images * earned).sum(axis=1)
    reputation = (images * after(earned)).sum(axis=1)
    return acted_out(problem, mix, before.T, reputation.T, good.T, d2)


THEORY = Theory(
    name="the paper's",
    covers=(FINITE, BY_SOURCE, SOURCES, EVERY_RULE),
    standing=_standing,
    seconds=lambda given: 1e-5,
    closed_form=True,
)
