"""The range of each of the model's numbers. Configs and the public functions check against the same."""

from dataclasses import dataclass
from math import inf

import numpy as np

from ..errors import InputError
from ..labels import members_of
from ..numerics.arrays import Real

DUST = 1e-12  # a number this close to a bound or a whole number, for its size, is taken to be on it
MIX_DUST = 1e-9  # and frequencies whose sum is this close to 1


@dataclass(frozen=True)
class Limits:
    """`what` names the quantity in messages. Infinity is allowed if it is `high`."""

    what: str
    low: float
    high: float
    whole: bool = False
    above_low: bool = False


_PROBABILITY = Limits("a probability", 0, 1)
FREQUENCY = Limits("a frequency", 0, 1)
_ERROR = Limits("an error rate", 0, 0.5)

LIMITS = {
    "norm_p": _PROBABILITY,
    "norm_q": _PROBABILITY,
    "bc": Limits("b/c", 0, 1e9, above_low=True),
    "ua": _ERROR,
    "ue": _ERROR,
    "tau": Limits("a duration", 0, inf),
    "consult": _PROBABILITY,
    "noise": Limits("noise", 0, 1e9),
    "beta": Limits("a bias", -1, 1),
    "N": Limits("a population", 2, inf, whole=True),
    "allc": FREQUENCY,
    "alld": FREQUENCY,
    "disc": FREQUENCY,
}


def number(name: str, given: object) -> Real:
    """A float or an array of them. NaN inside an array is an empty cell of a result, and passes."""
    limits = LIMITS[name]
    if type(given).__name__ in ("Game", "Gossip"):  # tuples, which would pass for lists
        raise InputError(f"{name} is a {type(given).__name__}, but must be a number or an array of numbers")
    try:
        value = np.asarray(given if hasattr(given, "__array__") else _listed(given), dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{name} is {given!r}, which is not a number or an array of numbers") from None
    if value.ndim == 0 and np.isnan(value):
        raise InputError(f"{name} is {given!r}, which is not a number")

    slack = DUST * np.clip(np.abs(value), 1, 1e9)
    below = value <= limits.low if limits.above_low else value < limits.low - slack
    outside = below | (value > limits.high + slack)
    if outside.any():
        low = f"above {limits.low:g} up" if limits.above_low else f"from {limits.low:g}"
        raise InputError(f"{name} is {value[outside][0]}, but {limits.what} lies {low} to {limits.high:g}")
    return np.clip(value, limits.low, limits.high)[()]


def _listed(given: object) -> object:
    members = members_of(given)
    return given if members is None else list(members)
