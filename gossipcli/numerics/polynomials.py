"""Many polynomials at once. NumPy's class holds one, and costs more than the arithmetic."""

from itertools import zip_longest

import numpy as np

from .arrays import Array, Real


class Polynomials:
    """Polynomials by their coefficients, lowest power first: numbers, or arrays with one for each."""

    __array_ufunc__ = None  # so that array * polynomials comes here

    def __init__(self, *coefficients: Real) -> None:
        self.coefficients = coefficients

    def __add__(self, other: Real) -> "Polynomials":
        pairs = zip_longest(self.coefficients, _coefficients(other), fillvalue=0.0)
        return Polynomials(*(mine + theirs for mine, theirs in pairs))

    def __mul__(self, other: Real) -> "Polynomials":
        product = Polynomials()
        for power, mine in enumerate(self.coefficients):
            product += Polynomials(*[0.0] * power, *(mine * theirs for theirs in _coefficients(other)))
        return product

    __radd__, __rmul__ = __add__, __mul__

    def __sub__(self, other: Real) -> "Polynomials":
        return self.__add__(other * -1.0)

    def __rsub__(self, other: Real) -> "Polynomials":
        return (self * -1.0).__add__(other)

    def __call__(self, x: Real) -> Real:
        value = 0.0
        for coefficient in reversed(self.coefficients):
            value = value * x + coefficient
        return value

    def matrix(self, size: int) -> Array:
        """The coefficients, with a row for each power and a column for each polynomial."""
        return np.array([np.broadcast_to(coefficient, size) for coefficient in self.coefficients])

    def real_roots(self, size: int, negligible: float) -> Array:
        """Each column's real roots, ascending, then NaN. Negligible leading coefficients are cut."""
        matrix = self.matrix(size)
        counts = np.abs(matrix) > negligible * np.abs(matrix).max(axis=0)
        degrees = (counts * np.arange(len(matrix))[:, None]).max(axis=0)
        roots = np.full((len(matrix) - 1, size), np.nan)
        for degree in set(degrees.tolist()) - {0}:
            which = degrees == degree
            companion = np.tile(np.eye(degree, k=1), (which.sum(), 1, 1))
            companion[:, :, 0] = -(matrix[degree - 1 :: -1, which] / matrix[degree, which]).T
            found = np.linalg.eigvals(companion).T
            roots[:degree, which] = np.where(found.imag == 0, found.real, np.nan)
        return np.sort(roots, axis=0)


def _coefficients(value: Real) -> tuple[Real, ...]:
    return value.coefficients if isinstance(value, Polynomials) else (value,)
