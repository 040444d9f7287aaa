"""Second-order norms, and the donation game played under one."""

from typing import NamedTuple

import numpy as np

from .arrays import Real, Share


class Norm(NamedTuple):
    """The chances that helping (p) and refusing (q) a bad recipient is judged good."""

    p: float
    q: float
    full_name: str


NORMS = {
    "SJ": Norm(0.0, 1.0, "Stern Judging"),
    "SS": Norm(1.0, 1.0, "Simple Standing"),
    "SH": Norm(0.0, 0.0, "Shunning"),
    "SC": Norm(1.0, 0.0, "Scoring"),
}

# At ua = 0 the equations can have several solutions. A vanishing ua picks the limit ua → 0.
_LEAST_UA = 1e-60


class Game(NamedTuple):
    """A norm (p, q), the ratio b/c with c = 1, and the assessment and execution error rates."""

    norm_p: Real
    norm_q: Real
    bc: Real
    ua: Real
    ue: Real


class Assessment(NamedTuple):
    """The paper's P_XY: how a donor is judged who intends Y (C, D) towards a recipient seen as X (G, B)."""

    gc: Share
    gd: Share
    bc: Share
    bd: Share
    k: Real  # P_GC − P_BC − P_GD + P_BD, the weight of disagreement in a discriminator's reputation


def assessment(game: Game) -> Assessment:
    """The four P_XY of Methods, "Reputation assessments"."""
    p, q, ue = game.norm_p, game.norm_q, game.ue
    ua = np.maximum(game.ua, _LEAST_UA)

    def judged(good: Real, bad: Real) -> Share:
        return Share(ua + (1 - 2 * ua) * good, ua + (1 - 2 * ua) * bad)

    return Assessment(
        gc=judged(1 - ue, ue),
        gd=judged(0.0, 1.0),
        bc=judged((1 - ue) * p + ue * q, (1 - ue) * (1 - p) + ue * (1 - q)),
        bd=judged(q, 1 - q),
        k=(1 - 2 * ua) * (1 - ue) * (1 - p + q),
    )


def limit(value: Real, game: Game) -> Real:
    """`value`, without the trace that the vanishing ua leaves where ua is 0."""
    if np.all(game.ua):
        return value
    return np.where((game.ua == 0) & (np.abs(value) < _LEAST_UA**0.4), 0.0, value)
