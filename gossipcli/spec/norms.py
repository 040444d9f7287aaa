"""Social norms up to the third order, and the sixteen action rules, written as letters.

An assessment rule (`judge`) has G or B for each image of the donor, image of the recipient and action, in the
order BBD, BBC, BGD, BGC, GBD, GBC, GGD, GGC. An action rule (`act`) has C or D for each self-image and image
of the recipient, in the order BB, BG, GB, GG.
"""

from itertools import product
from typing import NamedTuple

import numpy as np

from ..model.norms import NORMS, spellings_of
from ..numerics.arrays import Array

ASSESSMENT_RULES = tuple(map("".join, product("BG", repeat=8)))
ACTION_RULES = tuple(map("".join, product("DC", repeat=4)))
ALLC, ALLD, DISC = "CCCC", "DDDD", "DCDC"
ACTION_RULE_NAMES = {ALLC: "ALLC", ALLD: "ALLD", DISC: "DISC", "CDCD": "pDISC"}


class NormCode(NamedTuple):
    """A deterministic norm: its assessment rule and its action rule."""

    judge: str
    act: str


# Ohtsuki and Iwasa (2004), numbered as by Sigmund (2010).
LEADING_EIGHT = {
    "L1": NormCode("BGBGGGBG", "CCDC"),
    "L2": NormCode("BGBGGBBG", "CCDC"),
    "L3": NormCode("GGBGGGBG", DISC),
    "L4": NormCode("GBBGGGBG", DISC),
    "L5": NormCode("GGBGGBBG", DISC),
    "L6": NormCode("GBBGGBBG", DISC),
    "L7": NormCode("BBBGGGBG", DISC),
    "L8": NormCode("BBBGGBBG", DISC),
}
SECOND_ORDER = {
    name: NormCode(("BG"[int(norm.q)] + "BG"[int(norm.p)] + "BG") * 2, DISC) for name, norm in NORMS.items()
}
NORM_CODES = SECOND_ORDER | LEADING_EIGHT
NORM_SPELLINGS = {name: spellings_of(name) for name in NORM_CODES}


def as_probabilities(rules: Array | str, yes: str) -> Array:
    """Rules in letters as 1 for the letter `yes` and 0 for the other, with a new last axis for the cases."""
    rules = np.asarray(rules)
    letters = np.ascontiguousarray(rules.reshape(-1)).view("U1")
    return np.asarray(letters == yes, float).reshape(*rules.shape, -1)


def uses_self_image(action_rule: str) -> bool:
    return action_rule[:2] != action_rule[2:]
