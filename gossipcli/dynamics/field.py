"""The replicator dynamics in plain floats, for integrators that take one small step at a time.

A mix is the pair u = log(f_ALLC/f_DISC), v = log(f_ALLD/f_DISC), which cannot leave the simplex.
This is `Model.relative_payoffs` again, without the arrays; the tests hold the two together.
"""

import math
from typing import NamedTuple

import numpy as np

from ..model.arrays import BAD, GOOD, Share
from ..model.payoffs import Model
from ..model.reputations import acted_on, p_unconditional
from ..numerics.tiers import portable

Pair = tuple[float, float]


class Field(NamedTuple):
    """One setting. A pair is a chance of "good" and of "bad", where all (1) or none (0) are thought good."""

    allc_0: Pair
    allc_1: Pair
    alld_0: Pair
    alld_1: Pair
    disc_0: Pair
    disc_1: Pair
    weight: float  # of the observers' own disagreement in a discriminator's reputation
    ua: float
    acted_0: float  # the reputation that enters the payoffs
    acted_1: float
    b: float
    works: float


def fields(model: Model, size: int) -> list[Field]:
    P, gossip = model.P, model.gossip

    def disc(r: Share) -> Share:
        agreed = gossip.mean(r).weigh(P.gc, P.bd)
        split = P.k * gossip.disagreement(r, 0.0)
        return Share(agreed.good - split, agreed.bad + split)

    def each(value: object) -> list[float]:
        return np.broadcast_to(np.asarray(value, float), size).tolist()  # type: ignore[no-any-return]

    allc_0, alld_0 = p_unconditional(BAD, P, gossip, model.closure)
    allc_1, alld_1 = p_unconditional(GOOD, P, gossip, model.closure)
    acted = [acted_on(r, gossip, model.closure).good for r in (BAD, GOOD)]
    shares = allc_0, allc_1, alld_0, alld_1, disc(BAD), disc(GOOD)
    pairs = [zip(each(share.good), each(share.bad), strict=True) for share in shares]
    numbers = map(each, (P.k * gossip.private, P.gd.good, *acted, model.game.bc, 1 - model.game.ue))
    return [Field(*values) for values in zip(*pairs, *numbers, strict=True)]


@portable
def shares_at(u: float, v: float) -> tuple[float, float, float]:
    top = max(u, v, 0.0)
    allc, alld, disc = math.exp(u - top), math.exp(v - top), math.exp(-top)
    total = allc + alld + disc
    return allc / total, alld / total, disc / total


@portable
def leads(field: Field, f_allc: float, f_alld: float, f_disc: float) -> Pair:
    """π_ALLC − π_DISC and π_ALLD − π_DISC, which are du/dη and dv/dη."""
    (c0, not_c0), (c1, not_c1), (d0, not_d0), (d1, not_d1), disc_0, disc_1, weight, ua, a0, a1, b, works = (
        field
    )
    rise = f_allc * c0 + f_alld * d0
    fall = f_allc * not_c1 + f_alld * not_d1
    total = rise + fall + f_disc
    rise, fall, reach = rise / total, fall / total, f_disc / total

    # p_DISC if r_DISC were 0, and its complement if r_DISC were 1.
    good, bad = rise, fall + reach
    split = f_allc * (good * c1 + bad * c0) * (good * not_c1 + bad * not_c0)
    split += f_alld * (good * d1 + bad * d0) * (good * not_d1 + bad * not_d0)
    c = max(good * disc_1[0] + bad * disc_0[0] - weight * split, ua)
    good, bad = rise + reach, fall
    split = f_allc * (good * c1 + bad * c0) * (good * not_c1 + bad * not_c0)
    split += f_alld * (good * d1 + bad * d0) * (good * not_d1 + bad * not_d0)
    e = max(good * disc_1[1] + bad * disc_0[1] + weight * split, ua)

    allc_moves, alld_moves = reach * (c1 - c0), reach * (d1 - d0)
    a = weight * (f_allc * allc_moves * allc_moves + f_alld * alld_moves * alld_moves + f_disc)
    s = c + e - a
    r_disc = 2 * c / (a + c + e + math.sqrt(s * s + 4 * a * e))
    mean = rise + reach * r_disc

    worth = b * f_disc * (a1 - a0)
    given = a0 + (a1 - a0) * mean
    allc_lead = worth * (c0 + mean * (c1 - c0) - r_disc) + given - 1
    alld_lead = worth * (d0 + mean * (d1 - d0) - r_disc) + given
    return works * allc_lead, works * alld_lead
