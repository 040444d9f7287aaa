"""A rule by views as machine code that plays a batch of conversations. It is never kept on disk."""

import re
import threading
import warnings
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numba import carray, cfunc, from_dtype, njit, types
from numba.core.errors import NumbaError

from ..errors import InputError
from ..numerics.arrays import Array
from .frozen import Frozen
from .rule import ROUNDING, Hearing, place_of

BATCH = 1024
LISTENER, SPEAKER, SUBJECT, TOLD = range(4)  # the rows of a batch
HONEST = -1  # in place of a lie that is told
_MOST_KEPT = 32
_compiled: dict[object, "Player"] = {}
_lock = threading.Lock()


class Player(NamedTuple):
    """A C function of the views, a batch, its lucks, the rule's arguments, N and the batch's size.

    It gives the number of conversations that it played. If that is too few, the rule failed in the next.
    """

    function: Any
    kind: type  # of the views


def player(hearing: Hearing) -> Player:
    kinds = tuple(type(value) for _, value in hearing.arguments)
    with _lock:
        if (hearing.rule.key, kinds) not in _compiled:
            if len(_compiled) == _MOST_KEPT:
                del _compiled[next(iter(_compiled))]
            _compiled[hearing.rule.key, kinds] = _compile(hearing)
        return _compiled[hearing.rule.key, kinds]


def _compile(hearing: Hearing) -> Player:
    """Most rules need no counting of references, and choose by a view without a jump if it is a float.

    Each halves the time. The others make new arrays, or need whole numbers.
    """
    with warnings.catch_warnings(action="ignore"):
        with suppress(Exception):
            return _player(hearing, np.float64, allocates=False)
        try:
            return _player(hearing, np.int8, allocates=True)
        except Exception as error:
            raise InputError(_complaint(hearing, error)) from error


def _with_arguments(hearing: Hearing, kind: type, allocates: bool) -> Any:
    """The compiled rule, taking its later arguments from an array."""
    function = hearing.rule.code()
    scope = {"rule": Frozen(function, njit(boundscheck=True, forceinline=True, _nrt=allocates)).function}
    later = (f"{type(value).__name__}(values[{i}])" for i, (_, value) in enumerate(hearing.arguments))
    call = f"rule(views, listener, speaker, subject, {', '.join(later)})"
    exec(f"def chance(views, listener, speaker, subject, values): return 1.0 * {call}", scope)
    views = types.Array(from_dtype(kind), 2, "C", readonly=True)
    signature = types.float64(views, types.int64, types.int64, types.int64, types.float64[::1])
    return njit(signature, forceinline=True, _nrt=allocates)(scope["chance"])


def _complaint(hearing: Hearing, error: Exception) -> str:
    text = re.sub(r"\x1b\[\d*m", "", str(error))
    lines = [found for found in re.findall(r'File "(.+?)", line (\d+)', text) if _is_own(hearing, found[0])]
    place = f"{Path(lines[0][0]).name}:{lines[0][1]}" if lines else place_of(hearing.rule.code())
    if "setitem(readonly" in text:
        return f"{place}: {hearing.rule.name} writes to views, but may only read them; return a chance"
    if not lines:  # it may be what the rule returns, which a plain call shows best
        hearing.rule.chance((read_only(np.ones((hearing.N, hearing.N))), 0, 1, 0), hearing.arguments)
    causes = [line for line in text.splitlines() if line.strip() and not line.startswith("Failed in")]
    cause = causes[0].strip()[:200] if causes and isinstance(error, NumbaError) else type(error).__name__
    return (
        f"{place}: numba cannot compile {hearing.rule.name}: {cause.rstrip('.:')}. "
        "A rule by views can use numbers, loops, math and most of NumPy; a rule by share can use anything"
    )


def _is_own(hearing: Hearing, file: str) -> bool:
    return Path(file).name in {Path(each).name for each in hearing.rule.files}


def read_only(views: Array) -> Array:
    copy = views.astype(np.int8)
    copy.flags.writeable = False
    return copy


def _player(hearing: Hearing, kind: type, allocates: bool) -> Player:
    chance_of_good = _with_arguments(hearing, kind, allocates)

    @njit(_nrt=allocates)  # type: ignore[untyped-decorator]
    def play(views: Array, batch: Array, lucks: Array, values: Array, size: int, played: Array) -> None:
        for event in range(size):
            played[0] = event
            i, j, k = (
                np.uint32(batch[LISTENER, event]),
                np.uint32(batch[SPEAKER, event]),
                np.uint32(batch[SUBJECT, event]),
            )
            if batch[TOLD, event] == HONEST:
                chance = chance_of_good(views, i, j, k, values)
            else:  # the rule sees what is said, and not what is thought
                thought, views[j, k] = views[j, k], batch[TOLD, event]
                chance = chance_of_good(views, i, j, k, values)
                views[j, k] = thought
            if not -ROUNDING <= chance <= 1 + ROUNDING:
                return
            views[i, k] = lucks[event] < chance
        played[0] = size

    def guarded(views: Any, batch: Any, lucks: Any, values: Any, N: int, size: int) -> int:
        played = np.zeros(1, np.int64)
        try:  # noqa: SIM105 - numba has no `suppress`
            play(
                carray(views, (N, N)),
                carray(batch, (4, BATCH)),
                carray(lucks, BATCH),
                carray(values, 1),
                size,
                played,
            )
        except Exception:
            pass
        return played[0]  # type: ignore[no-any-return]

    pointers = map(types.CPointer, (from_dtype(kind), types.int32, types.float64, types.float64))
    return Player(cfunc(types.int64(*pointers, types.int64, types.int64))(guarded), kind)
