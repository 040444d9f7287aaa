"""The seed of each run: a hash of the user's seed, the replicate's number and the model's values.

The lists below are frozen, because any change to them changes the rows of stored results. A new parameter
gets a new named entry at the end, and only where it is not at its default. What decides how long a run lasts,
which exact engine plays it and what is recorded stays out.
"""

import hashlib
import json
from collections.abc import Iterable, Iterator

import numpy as np

from ..model.arrays import Array
from .simulation import Setting, Type

_OBSERVING = ("witness", "observe", "misperceive", "empathy", "looks", "forgive", "slip")
_AS_IN_THE_PAPER = ["own", 1.0, 0.0, 0.0, 1, 0, 0.0]
_HABITS = ("listen", "speak", "circle", "boast", "slander", "flatter", "noise", "beta", "beta_out")
_CUSTOMS = ("mixing", "listen_cost", "speak_cost", "self_reports")


def seeds_of(s: Setting, counts: Array, seed: int, replicates: Iterable[int]) -> Iterator[Array]:
    """Eight words for each replicate, from which its random stream starts."""
    closing = json.dumps([_values(s), counts.tolist()]).removeprefix("[")
    for replicate in replicates:
        digest = hashlib.sha256(f"[{seed}, {replicate}, {closing}".encode()).digest()
        yield np.frombuffer(digest, "<u4").astype(np.uint32)


def _values(s: Setting) -> list[object]:
    values: list[object] = [s.N, s.norm_p, s.norm_q, s.bc, s.ua, s.ue, s.process, s.amount, s.mu, s.nu]
    values += [False, s.omega, s.mutation]
    if s.structure is not None or s.third_order or s.sources > 1 or s.quorum:
        values += [s.third_order, s.sources, s.quorum, None, s.nu_out]
    if s.structure is not None:
        values.append(s.structure.key)

    observing = _fields(s.observing, _OBSERVING)
    named = {
        "initial_views": s.initial_views,
        "types": [_of_type(each) for each in s.types] or None,
        "customs": _fields(s.customs, _CUSTOMS),
        "observing": None if observing == _AS_IN_THE_PAPER else observing,
        "hearing": s.hearing and [s.hearing.rule.name, s.hearing.arguments],
        "counts": s.counts or None,
    }
    return values + [[name, value] for name, value in named.items() if value is not None]


def _of_type(each: Type) -> list[object]:
    return [each.verdicts, each.rule, _fields(each.habits, _HABITS)]


def _fields(record: object, names: tuple[str, ...]) -> list[object] | None:
    return None if record is None else [getattr(record, name) for name in names]
