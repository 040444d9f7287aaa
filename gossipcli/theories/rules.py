"""Deterministic norms of the third order, and the sixteen action rules.

`judge` has the verdicts for donor, recipient and act in the order BBD, BBC, BGD, BGC, GBD, GBC, GGD, GGC.
An action rule has the acts for self-image and recipient in the order BB, BG, GB, GG.
"""

from itertools import product

import numpy as np

from ..model.arrays import Array
from ..model.norms import NORMS

JUDGES = tuple(map("".join, product("BG", repeat=8)))
RULES = tuple(map("".join, product("DC", repeat=4)))
ALLD, DISC, ALLC = (RULES.index(rule) for rule in ("DDDD", "DCDC", "CCCC"))
RULE_NAMES = {"CCCC": "ALLC", "DDDD": "ALLD", "DCDC": "DISC", "CDCD": "pDISC"}
HELPS = np.array([[act == "C" for act in rule] for rule in RULES], float).reshape(16, 2, 2)

# Ohtsuki and Iwasa (2004), numbered as by Sigmund (2010), as judge and act in a row.
LEADING_EIGHT = {
    "L1": "BGBGGGBG" + "CCDC",
    "L2": "BGBGGBBG" + "CCDC",
    "L3": "GGBGGGBG" + "DCDC",
    "L4": "GBBGGGBG" + "DCDC",
    "L5": "GGBGGBBG" + "DCDC",
    "L6": "GBBGGBBG" + "DCDC",
    "L7": "BBBGGGBG" + "DCDC",
    "L8": "BBBGGBBG" + "DCDC",
}
SECOND_ORDER = {name: ("BG"[int(n.q)] + "BG"[int(n.p)] + "BG") * 2 + "DCDC" for name, n in NORMS.items()}
SPELT = SECOND_ORDER | LEADING_EIGHT
NAMED = {spelt: name for name, spelt in SPELT.items()}
# A third-order norm that is one of the paper's has that norm's p and q.
P_AND_Q = {spelt: (NORMS[name].p, NORMS[name].q) for name, spelt in SECOND_ORDER.items()}


def verdicts(spelt: Array) -> Array:
    """1 for "good", by norm, donor, recipient and act."""
    letters = spelt.astype("U8").view("U1")
    return np.asarray(letters == "G", float).reshape(-1, 2, 2, 2)


def verdicts_of_norms(spelt: Array, p: Array, q: Array) -> Array:
    """Likewise, where a norm may be given by p and q."""
    found = np.empty((len(spelt), 2, 2, 2))
    found[:, :, 0] = np.column_stack([q, p])[:, None]
    found[:, :, 1] = 0, 1
    found[np.isnan(p)] = verdicts(spelt[np.isnan(p)])
    return found


def residents(spelt: Array) -> Array:
    """Each norm's own action rule, as an index into RULES. One given by p and q is spelt ""."""
    return np.array([RULES.index(each[8:]) if each else DISC for each in spelt.tolist()])


def heeds_self_image(rule: str) -> bool:
    return rule[:2] != rule[2:]
