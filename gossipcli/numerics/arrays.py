"""The array types that every folder shares."""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Real = Any  # a number, or an array that broadcasts with its neighbours
T = TypeVar("T")


def take(bundle: T, rows: Any) -> T:
    """The given rows of every array in a nest of named tuples and models. Scalars stay scalars."""
    picked: Any
    if isinstance(bundle, tuple):
        picked = type(bundle)(*(take(part, rows) for part in bundle))
    elif hasattr(bundle, "at_rows"):
        picked = bundle.at_rows(rows)
    else:
        picked = np.asarray(bundle)[rows] if getattr(bundle, "ndim", 0) else bundle
    return picked  # type: ignore[no-any-return]
