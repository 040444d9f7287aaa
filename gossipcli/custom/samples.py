"""What a rule in the general form does, told from its values on a fixed set of seeded conversations.

Results store these values, so a change to the inputs below would make `rerun` refuse earlier results.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..numerics.arrays import Array

LARGEST = 1000  # individuals; a larger population is sampled at this size
MATRICES = 4
_CONVERSATIONS = 64  # on each image matrix
_FAILED = -1.0  # stands for the value of a call that raises an error or gives no number
Conversation = tuple[int, int, int]  # the listener, the speaker and the subject


class Sample(NamedTuple):
    """An image matrix, conversations to try on it, and a weight for the value of each."""

    views: Array
    conversations: list[Conversation]
    weights: list[float]


@lru_cache(maxsize=2)
def samples(N: int, kind: type = np.int64) -> list[Sample]:
    """The inputs for a population of N: views that are mostly bad, split, mostly good, and all of those."""
    N = min(N, LARGEST)
    uniform = np.random.RandomState(0).random_sample  # NumPy promises that this stream never changes
    found = []
    for reputations in (0.1, 0.5, 0.9, np.linspace(0, 1, N)):
        views: Array = (uniform((N, N)) < reputations).astype(kind)
        views.flags.writeable = False
        individuals = (N * uniform((_CONVERSATIONS, 3))).astype(int)
        # A rule may treat it apart when one individual has two roles, which is rare in a random draw.
        individuals[0:4, 0] = individuals[0:4, 1]
        individuals[3:7, 0] = individuals[3:7, 2]
        individuals[7:11, 1] = individuals[7:11, 2]
        weights = (1 + uniform(_CONVERSATIONS)) / _CONVERSATIONS
        found.append(Sample(views, [(i, j, k) for i, j, k in individuals.tolist()], weights.tolist()))
    return found


def weighted_sums(rule: Callable[..., float], inputs: list[Sample], *later: object) -> Array:
    """For each image matrix, a weighted sum of the rule's values. `later` are its further arguments."""
    sums = []
    with np.errstate(all="ignore"):
        for views, conversations, weights in inputs:
            values = (_value(rule, views, *conversation, *later) for conversation in conversations)
            sums.append(math.fsum(weight * value for weight, value in zip(weights, values, strict=True)))
    return np.array(sums)


def _value(rule: Callable[..., float], *arguments: object) -> float:
    """The rule's value, or _FAILED. A failure is no error yet, since a run may never meet these inputs."""
    try:
        value = float(rule(*arguments))
    except (Exception, SystemExit):
        return _FAILED
    return value if -1 < value < 2 else _FAILED
