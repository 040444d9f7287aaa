"""Second-order norms, and the donation game played under one."""

from typing import NamedTuple

import numpy as np

from ..errors import InputError, suggest
from ..numerics.arrays import Real
from .arrays import Share
from .ranges import number


class Norm(NamedTuple):
    """The probabilities of a good assessment for cooperation (p) and defection (q) with a bad recipient."""

    p: float
    q: float
    full_name: str


NORMS = {
    "SJ": Norm(0.0, 1.0, "Stern Judging"),
    "SS": Norm(1.0, 1.0, "Simple Standing"),
    "SH": Norm(0.0, 0.0, "Shunning"),
    "SC": Norm(1.0, 0.0, "Scoring"),
}

# Other names that are accepted for a norm. A type with such a name is not thereby given the norm.
NORM_ALIASES = {"SC": ("IS", "image scoring")}

DEFAULT_BC, DEFAULT_ERROR = 5.0, 0.02

# At ua = 0 the equations can have several solutions. A vanishing ua picks the limit ua → 0.
VANISHING_UA = 1e-60


def spellings_of(norm: str) -> tuple[str, ...]:
    """The full name and the aliases of a norm with this short name. Only the four of `NORMS` have any."""
    return (NORMS[norm].full_name, *NORM_ALIASES.get(norm, ())) if norm in NORMS else ()


def _letters_of(name: str) -> str:
    return "".join(filter(str.isalnum, name)).casefold()


class Game(NamedTuple):
    """A second-order social norm, and the donation game that is played under it.

    Apart from errors, cooperating with a good recipient is assessed as good, and defecting as bad.
    `Game.named` makes a game from the name of a norm, and has defaults for the other values.

    Args:
        norm_p: The probability p that cooperating with a bad recipient is assessed as good.
        norm_q: The probability q that defecting against a bad recipient is assessed as good.
        bc: The ratio b/c of the benefit of cooperation to its cost.
        ua: The assessment error: the probability that an assessment is flipped, from 0 to 0.5.
        ue: The execution error: the probability that intended cooperation fails, from 0 to 0.5.

    Raises:
        InputError: Not here, but from the function that is given a game with a number out of range.

    >>> Game(0, 1, bc=5, ua=0.02, ue=0.02) == Game.named("Stern Judging")
    True
    """

    norm_p: Real
    norm_q: Real
    bc: Real
    ua: Real
    ue: Real

    @classmethod
    def named(
        cls, norm: str = "SJ", bc: Real = DEFAULT_BC, ua: Real = DEFAULT_ERROR, ue: Real = DEFAULT_ERROR
    ) -> "Game":
        """The donation game under one of the paper's four norms.

        Args:
            norm: "SJ" (Stern Judging), "SS" (Simple Standing), "SH" (Shunning) or "SC" (Scoring, also called
                "IS" or "image scoring"). Short and full names are accepted, in upper or lower case.
            bc: The ratio b/c of the benefit of cooperation to its cost.
            ua: The assessment error: the probability that an assessment is flipped, from 0 to 0.5.
            ue: The execution error: the probability that intended cooperation fails, from 0 to 0.5.

        Returns:
            A `Game`, which `equilibrium`, `stability` and `threshold` take.

        Raises:
            InputError: If the norm is unknown, or a number is out of range.

        >>> Game.named("shunning", bc=3)
        Game(norm_p=0.0, norm_q=0.0, bc=3, ua=0.02, ue=0.02)
        """
        letters = _letters_of(str(norm))
        for name, known in NORMS.items():
            if letters in map(_letters_of, (name, *spellings_of(name))):
                game = cls(norm_p=known.p, norm_q=known.q, bc=bc, ua=ua, ue=ue)
                for field, value in game._asdict().items():
                    number(field, value)
                return game
        advice = suggest(str(norm), NORMS, [known.full_name for known in NORMS.values()])
        if letters[:1] == "l" and letters[1:].isdigit():
            advice = "a Game holds a second-order norm; for the leading eight, use gossipcli.sweep"
        raise InputError(f"unknown norm {norm!r}; {advice}")


class AssessmentTable(NamedTuple):
    """The paper's P_XY: how a donor is assessed who intends Y (C, D) towards a recipient seen as X (G, B)."""

    gc: Share
    gd: Share
    bc: Share
    bd: Share
    k: Real  # P_GC − P_BC − P_GD + P_BD, the weight of disagreement in a discriminator's reputation


def assessment(game: Game) -> AssessmentTable:
    """The four P_XY of Methods, "Reputation assessments"."""
    p, q, ue = game.norm_p, game.norm_q, game.ue
    ua = np.maximum(game.ua, VANISHING_UA)

    def assessed(good: Real, bad: Real) -> Share:
        return Share(ua + (1 - 2 * ua) * good, ua + (1 - 2 * ua) * bad)

    return AssessmentTable(
        gc=assessed(1 - ue, ue),
        gd=assessed(0.0, 1.0),
        bc=assessed((1 - ue) * p + ue * q, (1 - ue) * (1 - p) + ue * (1 - q)),
        bd=assessed(q, 1 - q),
        k=(1 - 2 * ua) * (1 - ue) * (1 - p + q),
    )


def limit(value: Real, game: Game) -> Real:
    """`value`, without the trace that the vanishing ua leaves where ua is 0."""
    if np.all(game.ua):
        return value
    return np.where((game.ua == 0) & (np.abs(value) < VANISHING_UA**0.4), 0.0, value)
