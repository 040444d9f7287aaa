"""A rule in the general form as machine code that plays a batch of conversations. It is never on disk."""

import re
import threading
import time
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
from .printing import printing
from .rule import ROUNDING, Arguments, Rule, UpdateRule, alike, place_of
from .samples import samples, weighted_sums

RULE_BATCH = 1024
LISTENER, SPEAKER, SUBJECT, TOLD = range(4)  # the rows of a batch
HONEST = -1  # in place of a lie that is told
_MOST_CACHED = 32
_compiled: dict[object, "Player"] = {}
_lock = threading.Lock()


class Player(NamedTuple):
    """A compiled rule: a C function of the views, a batch, its uniform draws, the arguments, N and a size.

    It returns the number of conversations that it played. If that is too few, the rule failed in the next.
    """

    function: Any
    kind: type  # of the views
    rule: Rule  # that it was compiled from
    probability: Any  # the compiled rule alone, which Python can call
    behaviours: dict[tuple[int, Arguments], Array]  # of `probability`, by N and the arguments

    def plays(self, bound: UpdateRule) -> bool:
        """Whether this code behaves as that rule does. The same source may read something that changed."""
        if bound.rule is self.rule:
            return True
        wanted, setting = bound.behaviour, (bound.N, bound.arguments)
        if setting not in self.behaviours:
            inputs = samples(bound.N, self.kind)
            with printing.to_standard_error():
                self.behaviours[setting] = weighted_sums(self.probability, inputs, later_arguments(bound))
        return alike(self.behaviours[setting], wanted)


def player(bound: UpdateRule) -> Player:
    """The rule's machine code. That of an earlier sweep is used if its source and behaviour are the same."""
    key = bound.rule.key, _argument_types(bound)
    with _lock:
        if key not in _compiled or not _compiled[key].plays(bound):
            if len(_compiled) == _MOST_CACHED:
                del _compiled[next(iter(_compiled))]
            _compiled[key] = _compile(bound)
        return _compiled[key]


def later_arguments(bound: UpdateRule) -> Array:
    """The rule's later arguments, as a player takes them."""
    return np.array([0.0, *(value for _, value in bound.arguments)])[1:]


def _argument_types(bound: UpdateRule) -> tuple[type, ...]:
    return tuple(map(type, bound.rule.as_passed(bound.arguments).values()))


def conversation_seconds(bound: UpdateRule) -> float:
    """How long the compiled rule takes for one conversation, timed on those that sample its behaviour."""
    compiled = player(bound)
    sample = samples(bound.N, compiled.kind)[-1]
    views, values = sample.views.copy(), later_arguments(bound)
    batch = np.full((4, RULE_BATCH), HONEST, np.int32)
    batch[:TOLD] = np.resize(sample.conversations, (RULE_BATCH, 3)).T
    draws = np.where(views[batch[LISTENER], batch[SUBJECT]], -1.0, 2.0)  # so that no view changes
    play = compiled.function.ctypes
    pointers = [
        array.ctypes.data_as(kind)
        for array, kind in zip((views, batch, draws, values), play.argtypes, strict=False)
    ]
    quickest = np.inf
    with printing.to_standard_error():
        for size in (16, 16, RULE_BATCH, RULE_BATCH):
            began = time.perf_counter()
            played = play(*pointers, len(views), size)
            quickest = min(quickest, (time.perf_counter() - began) / max(played, 1))
            if quickest * RULE_BATCH > 0.1:  # a slow rule needs no long batch to show it
                break
    return float(quickest)


def _compile(bound: UpdateRule) -> Player:
    """Compile the rule without reference counting and on views as floats, or else with it and on integers.

    Each of the two savings halves the time. Rules that make new arrays or need whole numbers cannot have
    them.
    """
    with warnings.catch_warnings(action="ignore"):
        with suppress(Exception):
            return _player(bound, np.float64, allocates=False)
        try:
            return _player(bound, np.int8, allocates=True)
        except Exception as error:
            raise InputError(_compile_error(bound, error)) from error


def _with_arguments(bound: UpdateRule, kind: type, allocates: bool) -> Any:
    """The compiled rule, taking its later arguments from an array."""
    function = bound.rule.code()
    scope = {"rule": Frozen(function, njit(boundscheck=True, forceinline=True, _nrt=allocates)).function}
    later = (f"{each.__name__}(values[{i}])" for i, each in enumerate(_argument_types(bound)))
    call = f"rule(views, listener, speaker, subject, {', '.join(later)})"
    exec(f"def probability(views, listener, speaker, subject, values): return 1.0 * {call}", scope)
    views = types.Array(from_dtype(kind), 2, "C", readonly=True)
    signature = types.float64(views, types.int64, types.int64, types.int64, types.float64[::1])
    return njit(signature, forceinline=True, _nrt=allocates)(scope["probability"])


def _compile_error(bound: UpdateRule, error: Exception) -> str:
    text = re.sub(r"\x1b\[\d*m", "", str(error))
    lines = [found for found in re.findall(r'File "(.+?)", line (\d+)', text) if _is_own(bound, found[0])]
    place = f"{Path(lines[0][0]).name}:{lines[0][1]}" if lines else place_of(bound.rule.code())
    if "setitem(readonly" in text:
        return f"{place}: {bound.rule.name} writes to views, but may only read them; return a probability"
    if not lines:  # it may be what the rule returns, which a plain call shows best
        bound.rule.probability((read_only(np.ones((bound.N, bound.N))), 0, 1, 0), bound.arguments)
    causes = [line for line in text.splitlines() if line.strip() and not line.startswith("Failed in")]
    cause = causes[0].strip()[:200] if causes and isinstance(error, NumbaError) else type(error).__name__
    return (
        f"{place}: numba cannot compile {bound.rule.name}: {cause.rstrip('.:')}. "
        "A rule in the general form can use numbers, loops, math and most of NumPy; "
        "one in the well-mixed form can use anything"
    )


def _is_own(bound: UpdateRule, file: str) -> bool:
    return Path(file).name in {Path(each).name for each in bound.rule.files}


def read_only(views: Array) -> Array:
    copy = views.astype(np.int8)
    copy.flags.writeable = False
    return copy


def _player(bound: UpdateRule, kind: type, allocates: bool) -> Player:
    probability_of_good = _with_arguments(bound, kind, allocates)

    @njit(_nrt=allocates)  # type: ignore[untyped-decorator]
    def play(views: Array, batch: Array, draws: Array, values: Array, size: int, played: Array) -> None:
        for event in range(size):
            played[0] = event
            i, j = np.uint32(batch[LISTENER, event]), np.uint32(batch[SPEAKER, event])
            k = np.uint32(batch[SUBJECT, event])
            if batch[TOLD, event] == HONEST:
                probability = probability_of_good(views, i, j, k, values)
            else:  # the rule sees what the speaker reports, and not its true view
                true_view, views[j, k] = views[j, k], batch[TOLD, event]
                probability = probability_of_good(views, i, j, k, values)
                views[j, k] = true_view
            if not -ROUNDING <= probability <= 1 + ROUNDING:
                return
            views[i, k] = draws[event] < probability
        played[0] = size

    def guarded(views: Any, batch: Any, draws: Any, values: Any, N: int, size: int) -> int:
        played = np.zeros(1, np.int64)
        image_matrix, conversations = carray(views, (N, N)), carray(batch, (4, RULE_BATCH))
        try:  # noqa: SIM105 - numba has no `suppress`
            play(image_matrix, conversations, carray(draws, RULE_BATCH), carray(values, 1), size, played)
        except Exception:
            pass
        return played[0]  # type: ignore[no-any-return]

    pointers = map(types.CPointer, (from_dtype(kind), types.int32, types.float64, types.float64))
    function = cfunc(types.int64(*pointers, types.int64, types.int64))(guarded)
    return Player(function, kind, bound.rule, probability_of_good, {})
