"""The stationary distribution of a Markov chain on a `Lattice`, with a small relative error in every state.

States are eliminated by the method of Grassmann, Taksar and Heyman (1985, Oper. Res. 33, 1107). It takes the
rate of leaving a state as the sum of the rates to the states that remain, so it never subtracts.

That is not enough if the distribution has deep wells. The rates between two wells can both be 10⁻⁵⁰⁰⁰, while
their ratio decides the answer. Every number is therefore held as a float and a separate integer exponent,
for the value mantissa · 2^exponent, and nothing overflows or underflows.
"""

import numpy as np

from ..numerics.arrays import Array
from ..numerics.compiler import entry, inline, step
from .lattice import Dissection, dissection_of, lattice_of

Wide = tuple[Array, Array]  # mantissas and exponents. A mantissa is 0, or at least 1.

_ZERO = -(2**29)  # the exponent of 0. The sum of two still fits 32 bits.
_BIAS, _FRACTION_BITS = 1023, 52  # of a float64


def stationary_distribution(rates: Array, N: int, types: int) -> Array:
    """The probability of each state of `lattice_of(N, types)`, from the rates by state and move.

    The rate of every possible move must be at least 10⁻³⁰⁰. A probability too small for a float is 0.
    """
    lattice, dissection = lattice_of(N, types), dissection_of(N, types)
    sizes, own = np.diff(dissection.starts), dissection.own
    workspace = _zeros((dissection.offset + sizes**2).max())
    inflows = _zeros((own * sizes - own * (own + 1) // 2).sum())
    leaving, weights = _zeros(own.max()), _zeros(len(rates))
    place = np.zeros(len(rates), np.int64)

    rates = np.ascontiguousarray(rates, float)
    _eliminate(dissection, lattice.neighbours, lattice.reverse, rates, workspace, leaving, place, inflows)
    _substitute(dissection, inflows, _zeros(sizes.max()), weights)
    mantissa, exponent = weights
    probability = np.ldexp(mantissa, exponent - exponent.max())
    return np.asarray(probability / probability.sum())


def _zeros(size: int) -> Wide:
    return np.zeros(size), np.full(size, _ZERO, np.int32)


@inline
def _power_of_two(exponent: int) -> float:
    """2^exponent for an exponent of at most 0. It is built from its bits, so that loops are vectorised."""
    return np.int64(max(exponent + _BIAS, 0) << _FRACTION_BITS).view(np.float64)


@inline
def _normalised(mantissa: float, exponent: int) -> tuple[float, int]:
    """The same number, with a mantissa from 1 to 2."""
    if mantissa == 0:
        return 0.0, _ZERO
    shift = (np.float64(mantissa).view(np.int64) >> _FRACTION_BITS) - _BIAS
    return mantissa * _power_of_two(-shift), exponent + shift  # type: ignore[arg-type, return-value]


@inline
def _add(numbers: Wide, at: int, mantissa: float, exponent: int) -> None:
    """numbers[at] += mantissa · 2^exponent."""
    mantissas, exponents = numbers
    at = np.uint64(at)  # type: ignore[assignment]  # spares the test for a negative index
    larger = max(exponents[at], exponent)
    before = mantissas[at] * _power_of_two(exponents[at] - larger)
    mantissas[at] = before + mantissa * _power_of_two(exponent - larger)
    exponents[at] = larger


@step
def _add_multiple(
    target: Wide, to: int, source: Wide, start: int, length: int, mantissa: float, exponent: int
) -> None:
    """target[to : to + length] += source[start : start + length] · mantissa · 2^exponent."""
    for i in range(length):
        at = np.uint64(start + i)
        _add(target, to + i, source[0][at] * mantissa, source[1][at] + exponent)


@entry
def _eliminate(
    dissection: Dissection,
    neighbours: Array,
    reverse: Array,
    rates: Array,
    workspace: Wide,
    leaving: Wide,
    place: Array,
    inflows: Wide,
) -> None:
    """Eliminate every state but the last, and fill `inflows` as `_eliminate_front` describes."""
    states, starts, owns, parents, offsets = dissection
    stored = 0
    for front in range(len(owns) - 1):
        members, own, offset = states[starts[front] : starts[front + 1]], owns[front], offsets[front]
        size = len(members)
        for i in range(size):
            place[members[i]] = i

        # A move enters the matrix when the first of its two states is eliminated.
        for i in range(own):
            for move in range(len(reverse)):
                neighbour = neighbours[members[i], move]
                j = place[neighbour]
                if j > i:
                    mantissa, exponent = _normalised(rates[members[i], move], 0)
                    _add(workspace, offset + i * size + j, mantissa, exponent)
                    mantissa, exponent = _normalised(rates[neighbour, reverse[move]], 0)
                    _add(workspace, offset + j * size + i, mantissa, exponent)
            place[members[i]] = -1
        stored = _eliminate_front(workspace, offset, size, own, leaving, inflows, stored)

        # What is left are the rates between the states of the border, by way of the eliminated states.
        parent = parents[front]
        around = states[starts[parent] : starts[parent + 1]]
        for i in range(len(around)):
            place[around[i]] = i
        for i in range(own, size):
            row = offsets[parent] + place[members[i]] * len(around)
            for j in range(own, size):
                at = offset + i * size + j
                _add(workspace, row + place[members[j]], workspace[0][at], workspace[1][at])
        for at in range(offset, offset + size * size):
            workspace[0][at], workspace[1][at] = 0.0, _ZERO


@step
def _eliminate_front(
    matrix: Wide, offset: int, size: int, own: int, leaving: Wide, inflows: Wide, stored: int
) -> int:
    """Eliminate the first `own` states from the square matrix of rates at `offset`. Its diagonal is unused.

    For each state i in turn, and each eliminated k < i, this appends to `inflows` the rate from i to k over
    the rate of leaving k. It returns the number of inflows now stored.
    """
    mantissas, exponents = matrix
    for i in range(size):
        row = offset + i * size
        for k in range(min(i, own)):
            if mantissas[row + k] > 0:
                # Whatever went from i to k now goes on to wherever k leads.
                mantissa, exponent = _normalised(mantissas[row + k], exponents[row + k])
                onward = offset + k * size + k + 1
                _add_multiple(matrix, row + k + 1, matrix, onward, size - k - 1, mantissa, exponent)
                inflow = _normalised(mantissa / leaving[0][k], exponent - leaving[1][k])
                inflows[0][stored], inflows[1][stored] = inflow
            stored += 1

        if i < own:
            # The rates from i to the later states become the probabilities of going there next.
            leaving[0][i], leaving[1][i] = 0.0, _ZERO
            for at in range(row + i + 1, row + size):
                _add(leaving, i, mantissas[at], exponents[at])
            for at in range(row + i + 1, row + size):
                probability = _normalised(mantissas[at] / leaving[0][i], exponents[at] - leaving[1][i])
                mantissas[at], exponents[at] = probability
    return stored


@entry
def _substitute(dissection: Dissection, inflows: Wide, sums: Wide, weights: Wide) -> None:
    """Give the last state the weight 1, and each earlier state the weight that flows in from later ones."""
    states, starts, owns, _, _ = dissection
    weights[0][states[-1]], weights[1][states[-1]] = 1.0, 0
    stored = len(inflows[0])
    for front in range(len(owns) - 2, -1, -1):
        members, own = states[starts[front] : starts[front + 1]], owns[front]
        for i in range(own):
            sums[0][i], sums[1][i] = 0.0, _ZERO
        for i in range(len(members) - 1, -1, -1):
            state, earlier = members[i], min(i, own)
            if i < own:
                weights[0][state], weights[1][state] = _normalised(sums[0][i], sums[1][i])
            stored -= earlier
            _add_multiple(sums, 0, inflows, stored, earlier, weights[0][state], weights[1][state])
