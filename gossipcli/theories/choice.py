"""Which theory answers which points, and why none does, from what the theories declare."""

from collections.abc import Iterator, Set
from itertools import combinations

import numpy as np

from ..errors import Refusal
from ..numerics.arrays import Array
from ..spec.contacts import GROUPS
from ..spec.model import FEATURES, Model
from ..spec.part import Feature
from ..spec.population import FINITE
from . import THEORIES
from .theory import Theory


def theories_of(model: Model, size: int, asked: Set[Feature] = frozenset()) -> Iterator[tuple[Theory, Array]]:
    """Each theory that these points need, with its points. Features in `asked` count as used at all."""
    used = {feature: feature in asked or feature.used(model) for feature in FEATURES}
    left = np.ones(size, bool)
    for theory in THEORIES:
        fits = left & (theory.applies(model) if theory.applies else True)
        for feature in (feature for feature in FEATURES if feature not in theory.covers):
            fits &= np.logical_not(used[feature])
        if theory.needs:
            fits &= np.any([np.broadcast_to(used[feature], size) for feature in theory.needs], axis=0)
        if fits.any():
            yield theory, np.flatnonzero(fits)
            left &= ~fits
        if not left.any():
            return
    raise Refusal("no theory covers these points")


def candidates(features: Set[Feature]) -> list[Theory]:
    """The theories that may answer a point with just these features. The last one, if any, is sure to."""
    found = []
    for theory in THEORIES:
        if features <= set(theory.covers) and (not theory.needs or features & set(theory.needs)):
            found.append(theory)
            if theory.applies is None:
                return found
    return []


def in_play(features: Set[Feature]) -> list[Theory]:
    """The theories that may answer a point with any of these features."""
    found = {theory for some in _subsets(features) for theory in candidates(set(some))}
    return [theory for theory in THEORIES if theory in found]


def check_covered(model: Model, features: Set[Feature], instead: str) -> None:
    """Refuse the fewest features that no theory covers together. `instead` says what would take them."""
    if theories := candidates(features):
        if refusal := theories[-1].objection(model) or _objection_to_noise(model):
            raise Refusal(f"{refusal}; {instead}", *refusal.names)
        return
    clash = next(some for some in _subsets(features) if not _is_ever_covered(set(some), features))
    phrases = " with ".join(feature.phrase for feature in clash)
    names = (name for feature in clash for name in feature.keys)
    ways = [feature.advice for feature in clash if feature.advice]
    if FINITE in clash and _is_covered_as_one_group(model, features):
        ways.append("give groups: 1 (--groups 1) for the pair equations of N well-mixed individuals")
    if all(feature.parameters for feature in clash):
        ways.append(instead)
    raise Refusal(f"no theory covers {phrases}; {', or '.join(ways)}", *names)


def _is_covered_as_one_group(model: Model, features: Set[Feature]) -> bool:
    """Whether a theory would take this model of a finite population if it also had `groups: 1`."""
    theories = candidates({*features, GROUPS})
    return bool(theories) and not (theories[-1].objection(model) or model.is_too_noisy)


def _is_ever_covered(some: Set[Feature], features: Set[Feature]) -> bool:
    """Whether a theory covers some of the features, and finds what it needs among them all."""
    return any(some <= set(t.covers) and (not t.needs or features & set(t.needs)) for t in THEORIES)


def _objection_to_noise(model: Model) -> Refusal | None:
    if model.counts_individuals and model.is_too_noisy:
        return Refusal("the theory needs a noise of at most N/2", "noise", "mu", "nu", "N")
    return None


def _subsets(features: Set[Feature]) -> Iterator[tuple[Feature, ...]]:
    """Every subset of the features, the smallest first."""
    ordered = [feature for feature in FEATURES if feature in features]
    for size in range(len(ordered) + 1):
        yield from combinations(ordered, size)
