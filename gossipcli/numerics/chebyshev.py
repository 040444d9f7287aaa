"""A costly function on the simplex of three frequencies, interpolated by a Chebyshev series on a square.

One side of the square is the third frequency. The other is the first's fraction of the rest.
"""

from collections.abc import Callable

import numpy as np

from .arrays import Array

Function = Callable[[Array], Array]  # from rows of frequencies to rows of values
_FIRST_SHAPE = (17, 9)
_SPARE = np.array([[0.03, 0.31], [0.17, 0.93], [0.37, 0.02], [0.56, 0.61], [0.79, 0.19], [0.94, 0.77]])
_CHUNK = 65_536


def nodes(size: int) -> Array:
    """Chebyshev–Lobatto nodes from 0 to 1. They are every other node of the size 2 · size − 1."""
    return np.sin(np.pi / 2 * np.arange(size) / (size - 1)) ** 2


def on_simplex(third: Array, part: Array) -> Array:
    """The three frequencies, along a new last axis, at these points of the square."""
    third, part = np.broadcast_arrays(third, part)
    return np.stack([(1 - third) * part, (1 - third) * (1 - part), third], axis=-1)


def grid(shape: tuple[int, ...]) -> Array:
    return on_simplex(nodes(shape[0])[:, None], nodes(shape[1]))


def _cosines(places: Array, terms: int) -> Array:
    """The polynomials of 1 − 2x, by place and degree."""
    angles = 2 * np.arctan2(np.sqrt(places), np.sqrt(1 - places))
    return np.asarray(np.cos(angles[:, None] * np.arange(terms)))


def _to_terms(size: int) -> Array:
    return np.linalg.inv(_cosines(nodes(size), size))


class Series:
    """An interpolant whose nodes double, up to `most`, until its last terms are small and spare points agree.

    `values` is by the two sides' nodes and the quantity. `error` estimates the largest error anywhere.
    """

    def __init__(self, function: Function, tolerance: float, most: int) -> None:
        self.function = function
        self.values = self._filled(np.full((*_FIRST_SHAPE, 1), np.nan))
        spare = on_simplex(*_SPARE.T)
        at_spare = function(spare)
        while True:
            rows, columns = self.values.shape[:2]
            self.terms = np.einsum("ai,ijq->ajq", _to_terms(rows), self.values)
            self.terms = np.einsum("bj,ajq->abq", _to_terms(columns), self.terms)
            tails = [self._tail(side) for side in (0, 1)]
            self.error = max(*tails, float(np.abs(self(spare) - at_spare).max()))
            self.converged = self.error <= tolerance
            if self.converged or 2 * rows * columns > most:
                return
            self.values = self._doubled(int(np.argmax(tails)))

    def __call__(self, frequencies: Array) -> Array:
        chunks = (frequencies[first : first + _CHUNK] for first in range(0, len(frequencies), _CHUNK))
        return np.concatenate([self._at(chunk) for chunk in chunks])

    def resampled(self, shape: tuple[int, int]) -> Array:
        """The series' values on a grid of nodes with this shape."""
        rows, columns = (_cosines(nodes(size), n) for size, n in zip(shape, self.terms.shape, strict=False))
        return np.asarray(np.einsum("jb,ibq->ijq", columns, np.einsum("ia,abq->ibq", rows, self.terms)))

    def _at(self, frequencies: Array) -> Array:
        rest = frequencies[:, 0] + frequencies[:, 1]
        rows = _cosines(frequencies[:, 2], self.terms.shape[0])
        columns = _cosines(frequencies[:, 0] / np.where(rest > 0, rest, 1), self.terms.shape[1])
        by_quantity = (((rows @ terms) * columns).sum(axis=1) for terms in np.moveaxis(self.terms, 2, 0))
        return np.column_stack(list(by_quantity))

    def _tail(self, side: int) -> float:
        """The most that the last two terms along this side add anywhere."""
        last = np.tensordot(_to_terms(self.values.shape[side])[-2:], self.values, (1, side))
        return float(np.abs(last).sum(axis=0).max())

    def _doubled(self, side: int) -> Array:
        return self._filled(np.insert(self.values, np.arange(1, self.values.shape[side]), np.nan, axis=side))

    def _filled(self, values: Array) -> Array:
        """`values` with the function's in place of NaN. The last row of nodes is a single corner."""
        missing = np.isnan(values[..., 0])
        frequencies, which = np.unique(grid(values.shape)[missing], axis=0, return_inverse=True)
        found = self.function(frequencies)
        values = np.broadcast_to(values, (*missing.shape, found.shape[1])).copy()
        values[missing] = found[which.ravel()]
        return values
