"""A network as one plain value, and as text that a result can hold."""

import base64
import hashlib
import json
import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..errors import InputError
from ..numerics.arrays import Array
from .structure import Structure

MOST_PEOPLE = 5000
MOST_TIES = 2_000_000


@dataclass(frozen=True, eq=False)
class Network:
    """Individuals and their ties, listed once each, in order. Directed ties run from speaker to listener."""

    names: tuple[str, ...]
    source: Array
    target: Array
    weight: Array
    directed: bool
    groups: tuple[str, ...] = ()  # of each individual, if any

    @classmethod
    def of(
        cls, names: Sequence[str], source: Array, target: Array, weight: Array, directed: bool
    ) -> "Network":
        """Build a network from a list of ties. Repeats add up; self-ties and zero weights are dropped."""
        size, kept = len(names), (source != target) & (weight > 0)
        source, target, weight = source[kept].astype(np.int64), target[kept].astype(np.int64), weight[kept]
        if not directed:
            source, target = np.minimum(source, target), np.maximum(source, target)
        pairs, which = np.unique(source * size + target, return_inverse=True)
        weight = np.bincount(which, weight, len(pairs)).astype(float)
        source, target = np.divmod(pairs, size)
        back = np.argsort(target * size + source)
        is_symmetric = np.array_equal(target[back] * size + source[back], pairs)
        if directed and is_symmetric and (weight[back] == weight).all():
            once = source < target
            source, target, weight, directed = source[once], target[once], weight[once], False
        return cls(tuple(names), source, target, weight, directed)

    @cached_property
    def _bytes(self) -> bytes:
        head = json.dumps({"names": self.names, "groups": self.groups, "directed": self.directed})
        gaps: Array = np.diff(self.source * len(self.names) + self.target, prepend=0)
        return head.encode() + b"\n" + gaps.astype("<u4").tobytes() + self.weight.astype("<f8").tobytes()

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(self._bytes).hexdigest()

    def packed(self) -> str:
        return base64.b64encode(zlib.compress(self._bytes)).decode()

    @classmethod
    def unpacked(cls, text: str) -> "Network":
        try:
            data = zlib.decompressobj().decompress(base64.b64decode(text), 12 * MOST_TIES + 2**24)
            line, ties = data.split(b"\n", 1)
            head, count = json.loads(line), len(ties) // 12
            names, groups = (tuple(map(str, head[key])) for key in ("names", "groups"))
            source, target = np.divmod(
                np.cumsum(np.frombuffer(ties, "<u4", count), dtype=np.int64), len(names) or 1
            )
            weight = np.frombuffer(ties, "<f8", count, 4 * count).astype(float)
            sound = source.max(initial=0) < len(names) <= MOST_PEOPLE and len(groups) in (0, len(names))
            if sound and ((weight > 0) & (weight < np.inf)).all():
                return cls(names, source, target, weight, bool(head["directed"]), groups)
        except (ValueError, KeyError, TypeError, zlib.error):
            pass
        raise InputError("the network in the result's header is damaged; use the original file")

    @cached_property
    def structure(self) -> Structure:
        size = len(self.names)
        listeners, speakers, weight = self.target, self.source, self.weight
        if not self.directed:
            listeners, speakers = np.append(self.target, self.source), np.append(self.source, self.target)
            weight = np.tile(weight, 2)
        order = np.lexsort([speakers, listeners])
        strength = np.bincount(listeners, weight, size)
        group_names = tuple(dict.fromkeys(self.groups))
        number = {name: i for i, name in enumerate(group_names)}
        return Structure(
            key=self.digest,
            names=self.names,
            sizes=np.ones(size, int),
            group=np.array([number[name] for name in self.groups] or [0] * size),
            group_names=group_names,
            listeners=listeners[order],
            speakers=speakers[order],
            probabilities=(weight / strength[listeners])[order],
            reversible_measure=None if self.directed else strength,
        )

    @cached_property
    def components(self) -> int:
        from scipy.sparse.csgraph import connected_components

        return int(connected_components(self.structure.hears, directed=False)[0])

    def summary(self) -> str:
        size = len(self.names)
        alone = size - len(np.union1d(self.source, self.target))
        weighted = "weighted " * bool(len(self.weight) and np.ptp(self.weight) > 0)
        parts = [
            counted(size, "person", "people"),
            counted(len(self.weight), f"{weighted}{'directed' if self.directed else 'mutual'} tie"),
            counted(self.components, "component"),
        ]
        parts += [counted(len(set(self.groups)), "group")] * bool(self.groups)
        return ", ".join(parts + [f"{counted(alone, 'person', 'people')} with no ties"] * bool(alone))


def counted(number: int, one: str, several: str = "") -> str:
    return f"{number:,} {one if number == 1 else several or one + 's'}"
