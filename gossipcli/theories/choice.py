"""Which theory answers which points, and why none does, from what the theories declare."""

from collections.abc import Iterator, Set
from itertools import combinations

import numpy as np

from ..errors import Refusal
from ..model.arrays import Array
from . import THEORIES
from .features import FEATURES, Feature, Settings
from .theory import Theory


def theories_of(given: Settings, size: int) -> Iterator[tuple[Theory, Array]]:
    """Each theory that these points need, with its points."""
    used = {feature: feature.used(given) for feature in FEATURES}
    left = np.ones(size, bool)
    for theory in THEORIES:
        fits = left & (theory.applies(given) if theory.applies else True)
        for feature in (feature for feature in FEATURES if feature not in theory.covers):
            fits &= np.logical_not(used[feature])
        if fits.any():
            yield theory, np.flatnonzero(fits)
            left &= ~fits
        if not left.any():
            return
    raise Refusal("no theory covers these points")


def candidates(features: Set[Feature]) -> list[Theory]:
    """Those that may answer a point with just these features. The last one is sure to, or there are none."""
    found = []
    for theory in THEORIES:
        if features <= set(theory.covers):
            found.append(theory)
            if theory.applies is None:
                return found
    return []


def in_play(features: Set[Feature]) -> list[Theory]:
    """Those that may answer a point with any of these features."""
    found = {theory for some in _subsets(features) for theory in candidates(set(some))}
    return [theory for theory in THEORIES if theory in found]


def check_covered(given: Settings, features: Set[Feature], instead: str) -> None:
    """Refuse the fewest features that no theory covers together. `instead` says what would take them."""
    if theories := candidates(features):
        refusal = theories[-1].objection(given)
        if refusal:
            raise Refusal(f"{refusal}; {instead}", *refusal.names)
        return
    clash = next(some for some in _subsets(features) if not candidates(set(some)))
    phrases = " with ".join(feature.phrase for feature in clash)
    names = (name for feature in clash for name in feature.keys)
    ways = [feature.advice for feature in clash if feature.advice]
    if all(feature.parameters for feature in clash):
        ways.append(instead)
    raise Refusal(f"no theory covers {phrases}; {', or '.join(ways)}", *names)


def _subsets(features: Set[Feature]) -> Iterator[tuple[Feature, ...]]:
    """The smallest first."""
    ordered = [feature for feature in FEATURES if feature in features]
    for size in range(len(ordered) + 1):
        yield from combinations(ordered, size)
