"""Many searches at once, each within a bracket: for a change of a condition, or for a maximum.

A step evaluates one new value for every search that is unfinished, so a vectorised function stays fast.
"""

from collections.abc import Callable

import numpy as np

from .arrays import Array

Function = Callable[[Array, Array], Array]  # (values, the searches that they belong to) → results

CHANGE_PRECISION = 1e-10  # relative
MAXIMUM_PRECISION = 1e-7  # rounding hides the place of a smooth maximum below about 1e-8
_NEAR_ZERO = 1e-6  # of a bracket's width; an answer of 0 has no relative precision, so this is its scale
_GOLDEN = (3 - 5**0.5) / 2


def bisect(holds: Function, true_at: Array, false_at: Array, whole: bool = False) -> tuple[Array, Array]:
    """Narrow brackets in which a condition changes. Gives the ends at which it is true, and false.

    With `whole`, only whole numbers are tried, and the ends become neighbours.
    """
    true_at, false_at = true_at.copy(), false_at.copy()
    least_scale = _least_scale(np.abs(true_at - false_at))
    while True:
        scale = np.maximum(np.minimum(np.abs(true_at), np.abs(false_at)), least_scale)
        narrow = 1 if whole else CHANGE_PRECISION * scale
        active = np.flatnonzero(np.abs(true_at - false_at) > narrow)
        if not len(active):
            return true_at, false_at
        total = true_at[active] + false_at[active]
        middle = total // 2 if whole else total / 2
        is_true = holds(middle, active)
        true_at[active[is_true]] = middle[is_true]
        false_at[active[~is_true]] = middle[~is_true]


def maximise(f: Function, low: Array, best: Array, high: Array, height: Array, whole: bool = False) -> Array:
    """Where each function is greatest between `low` and `high`, by golden-section search.

    `best` is the best value known so far, which may be an end, and `height` is the function there.
    A value replaces it only if the function is strictly greater, so NaN never does.
    """
    low, best, high, height = low.copy(), best.copy(), high.copy(), height.copy()
    least_scale = _least_scale(high - low)
    while True:
        wider_side = np.where(high - best > best - low, high - best, low - best)
        narrow = 1 if whole else MAXIMUM_PRECISION * np.maximum(np.abs(best), least_scale)
        active = np.flatnonzero(np.abs(wider_side) > narrow)
        if not len(active):
            return best
        step = _GOLDEN * wider_side[active]
        trial = best[active] + (np.rint(step).astype(best.dtype) if whole else step)
        trial_height = f(trial, active)
        is_better = trial_height > height[active]

        # The worse of the two values becomes the end of the bracket on its side.
        worse = np.where(is_better, best[active], trial)
        best[active[is_better]] = trial[is_better]
        height[active[is_better]] = trial_height[is_better]
        is_below = worse < best[active]
        low[active[is_below]] = worse[is_below]
        high[active[~is_below]] = worse[~is_below]


def _least_scale(width: Array) -> Array:
    # The lower limit keeps a bracket wider than the gap between two floating-point numbers.
    return np.asarray(np.clip(_NEAR_ZERO * width, 1e-290, _NEAR_ZERO))
