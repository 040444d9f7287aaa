"""The paper's replicator dynamics in plain floats, for integrators that take one small step at a time.

A composition is the pair u = log(f_ALLC/f_DISC), v = log(f_ALLD/f_DISC), which cannot leave the simplex.
This is `MeanField.relative_payoffs` again, without the arrays; the tests hold the two together.
"""

import math
from typing import NamedTuple

import numpy as np

from ..model.arrays import BAD, GOOD, Share
from ..model.payoffs import MeanField
from ..model.reputations import acted_on, p_unconditional
from ..numerics.tiers import portable

Pair = tuple[float, float]


class Linear(NamedTuple):
    """The probabilities of a good and a bad assessment, if all views are bad and if all are good.

    The two are kept apart, since 1 − good would round a tiny probability away.
    """

    good_at_0: float
    bad_at_0: float
    good_at_1: float
    bad_at_1: float


class Field(NamedTuple):
    """The coefficients of the gradient of selection, for one setting of the parameters."""

    allc: Linear
    alld: Linear
    disc: Linear  # if all strategies had the same reputation
    weight: float  # of the observers' own disagreement in a discriminator's reputation
    ua: float
    acted_at_0: float  # the reputation that enters the payoffs
    acted_at_1: float
    b: float
    works: float


def fields(model: MeanField, size: int) -> list[Field]:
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
    ends = (allc_0, allc_1), (alld_0, alld_1), (disc(BAD), disc(GOOD))
    assessments = [map(Linear, *map(each, (*at_0, *at_1))) for at_0, at_1 in ends]
    numbers = map(each, (P.k * gossip.private, P.gd.good, *acted, model.game.bc, 1 - model.game.ue))
    return [Field(*values) for values in zip(*assessments, *numbers, strict=True)]


@portable
def frequencies_at(u: float, v: float) -> tuple[float, float, float]:
    top = max(u, v, 0.0)
    allc, alld, disc = math.exp(u - top), math.exp(v - top), math.exp(-top)
    total = allc + alld + disc
    return allc / total, alld / total, disc / total


@portable
def _at(assessed: Linear, good: float, bad: float) -> Pair:
    """The probabilities of a good and a bad assessment, where these fractions of views are good and bad."""
    return (
        good * assessed.good_at_1 + bad * assessed.good_at_0,
        good * assessed.bad_at_1 + bad * assessed.bad_at_0,
    )


@portable
def _on_disc(field: Field, f_allc: float, f_alld: float, good: float, bad: float) -> Pair:
    """p_DISC and its complement, where DISC's own reputation is 0 or 1 and so is disputed by nobody."""
    allc_good, allc_bad = _at(field.allc, good, bad)
    alld_good, alld_bad = _at(field.alld, good, bad)
    disc_good, disc_bad = _at(field.disc, good, bad)
    disputed = field.weight * (f_allc * allc_good * allc_bad + f_alld * alld_good * alld_bad)
    return max(disc_good - disputed, field.ua), max(disc_bad + disputed, field.ua)


@portable
def field_differences(field: Field, f_allc: float, f_alld: float, f_disc: float) -> Pair:
    """π_ALLC − π_DISC and π_ALLD − π_DISC, which are du/dη and dv/dη. See "Payoffs" in docs/model.md."""
    allc, alld = field.allc, field.alld

    # The mean reputation is rise + reach · r_DISC, and its complement fall + reach · (1 − r_DISC).
    rise = f_allc * allc.good_at_0 + f_alld * alld.good_at_0
    fall = f_allc * allc.bad_at_1 + f_alld * alld.bad_at_1
    total = rise + fall + f_disc
    rise, fall, reach = rise / total, fall / total, f_disc / total

    # r_DISC = p_DISC is a quadratic, which is known by its two ends and its bend.
    good_at_0 = _on_disc(field, f_allc, f_alld, rise, fall + reach)[0]
    bad_at_1 = _on_disc(field, f_allc, f_alld, rise + reach, fall)[1]
    allc_slope, alld_slope = allc.good_at_1 - allc.good_at_0, alld.good_at_1 - alld.good_at_0
    unconditional = f_allc * allc_slope * allc_slope + f_alld * alld_slope * alld_slope
    bend = field.weight * (reach * reach * unconditional + f_disc)
    linear = good_at_0 + bad_at_1 - bend
    root = math.sqrt(linear * linear + 4 * bend * bad_at_1)
    r_disc = 2 * good_at_0 / (bend + good_at_0 + bad_at_1 + root)
    mean = rise + reach * r_disc

    acted_slope = field.acted_at_1 - field.acted_at_0
    worth = field.b * f_disc * acted_slope  # of a reputation
    given = field.acted_at_0 + acted_slope * mean
    allc_excess = worth * (allc.good_at_0 + mean * allc_slope - r_disc) + given - 1
    alld_excess = worth * (alld.good_at_0 + mean * alld_slope - r_disc) + given
    return field.works * allc_excess, field.works * alld_excess
