"""The array types that every folder shares."""

from typing import Any

from numpy.typing import NDArray

Array = NDArray[Any]
Real = Any  # a number, or an array that broadcasts with its neighbours
