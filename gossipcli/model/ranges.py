"""The range of each of the model's numbers. Configs and the public functions check against the same."""

from dataclasses import dataclass
from math import inf

DUST = 1e-12  # a number this close to a bound or a whole number, for its size, is taken to be on it
MIX_DUST = 1e-9  # and shares whose sum is this close to 1


@dataclass(frozen=True)
class Limits:
    """`what` names the quantity in messages. Infinity is allowed if it is `high`."""

    what: str
    low: float
    high: float
    whole: bool = False
    above_low: bool = False


CHANCE = Limits("a chance", 0, 1)
SHARE = Limits("a share", 0, 1)
_ERROR = Limits("an error rate", 0, 0.5)

LIMITS = {
    "norm_p": CHANCE,
    "norm_q": CHANCE,
    "bc": Limits("b/c", 0, 1e9, above_low=True),
    "ua": _ERROR,
    "ue": _ERROR,
    "tau": Limits("a duration", 0, inf),
    "consult": CHANCE,
    "noise": Limits("noise", 0, 1e9),
    "beta": Limits("a bias", -1, 1),
    "N": Limits("a population", 2, inf, whole=True),
    "allc": SHARE,
    "alld": SHARE,
    "disc": SHARE,
}
