"""Groups or a network for compiled code: each individual's table to draw a speaker from in constant time."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...networks.structure import Structure
from ...numerics.arrays import Array
from ...numerics.compiler import inline
from ..lanes import wide_product
from ..simulation import Simulation
from ..stream import Word

Individual = int | Word  # an unsigned index spares compiled code the test for a negative one


class Ties(NamedTuple):
    """Walker's alias method: a listener picks an entry, and then the entry's own class or its alias."""

    first: Array  # each individual's first entry
    degree: Array  # and their number
    keep: Array  # for each entry, the probability of its own class, in units of 2⁻³²
    own: Array  # for each entry, the first individual of its class
    alias: Array
    weighted: bool  # or else every entry keeps its own
    class_size: Array  # by individual
    in_groups: bool  # whether any class has several members
    group: Array
    to_good_out: float  # the probability that a copy turns good, if speaker and subject differ in group
    circle: Array  # by individual: see Structure.circles
    stationary: Array  # by individual
    lasting: int  # lineages that endless gossip leaves
    work: Array  # rows of scratch


def ties_of(s: Simulation, structure: Structure) -> Ties:
    sizes, degree = structure.sizes, structure.degree
    keep, own, alias = _alias_tables(structure)
    endless_and_quiet = s.steps == np.inf and not sum(s.flips())

    def by_individual(values: Array, kind: type = np.uint32) -> Array:
        return np.repeat(values, sizes).astype(kind)

    return Ties(
        first=by_individual(np.cumsum(degree) - degree),
        degree=by_individual(degree),
        keep=keep,
        own=own,
        alias=alias,
        weighted=bool((own != alias).any()),
        class_size=by_individual(sizes),
        in_groups=bool(sizes.max() > 1),
        group=by_individual(structure.group),
        to_good_out=s.flips(same_group=False)[1],
        circle=by_individual(structure.circles, np.int32) if endless_and_quiet else np.zeros(0, np.int32),
        stationary=by_individual(structure.stationary / sizes, float) if endless_and_quiet else np.zeros(0),
        lasting=int(structure.circles.max() + 1 if endless_and_quiet else (degree == 0).sum()),
        work=np.zeros((7, s.N + 2), np.uint32),
    )


@lru_cache(maxsize=4)
def _alias_tables(structure: Structure) -> tuple[Array, Array, Array]:
    """Each listener's alias table, by Vose's construction (1991, IEEE Trans. Softw. Eng. 17, 972)."""
    weight = (structure.probabilities * structure.degree[structure.listeners]).tolist()
    keep, alias = [1.0] * len(weight), list(range(len(weight)))
    ends = np.cumsum(structure.degree).tolist()
    for start, end in zip([0, *ends], ends, strict=False):
        light = [entry for entry in range(start, end) if weight[entry] < 1]
        heavy = [entry for entry in range(start, end) if weight[entry] >= 1]
        while light and heavy:
            entry, giver = light.pop(), heavy[-1]
            keep[entry], alias[entry] = weight[entry], giver
            weight[giver] -= 1 - weight[entry]
            if weight[giver] < 1:
                light.append(heavy.pop())
    first_member = (np.cumsum(structure.sizes) - structure.sizes)[structure.speakers]
    units = np.minimum(np.round(np.array(keep) * 2**32), 2**32 - 1).astype(np.uint32)
    own = first_member.astype(np.uint16)
    return units, own, np.where(units == 2**32 - 1, own, own[alias])


@inline
def speaker_of(ties: Ties, listener: Individual, word: Word) -> Word:
    """Draw a speaker for a listener who has ties. The word's digits pick the entry, then the class."""
    offset, rest = wide_product(word, ties.degree[listener])
    entry = ties.first[listener] + offset
    speaker = Word(ties.own[entry])
    if ties.weighted:
        takes_alias = Word(rest >> Word(32) >= ties.keep[entry])
        speaker ^= takes_alias * (speaker ^ Word(ties.alias[entry]))  # a branch would be mispredicted
    if ties.in_groups:
        speaker += wide_product(rest << Word(32), ties.class_size[speaker])[0]
    return speaker
