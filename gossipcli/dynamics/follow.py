"""One trajectory of the replicator dynamics, integrated by Dormand–Prince until its end is known.

SciPy's integrators cost more per step than the whole of a step here, and cannot be compiled.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from ..numerics.arrays import Array
from ..numerics.tiers import Tiered, by_type, portable
from .field import Field, Pair, field_differences, frequencies_at
from .surface import Surface, surface_differences

VectorField = Field | Surface
_BY_FIELD: dict[type, Callable[..., Pair]] = {Field: field_differences, Surface: surface_differences}
differences = by_type(_BY_FIELD)

_MOST_STEPS = 30_000
_STEPS_BY_AN_EDGE = 300  # after so many, a start beside an edge is only hovering
_HORIZON = 1e12  # a step this long means that nothing moves
_ORBIT_TOLERANCE = 1e-11  # one turn of a slow spiral changes its radius very little
_CLOSED = 1e-8  # an orbit that comes back this close is a cycle
_JUMP_FACTOR = 1.25
_ROUNDING = 1e-15  # of a slope, in units of b + c

# Dormand and Prince (1980), J. Comput. Appl. Math. 6, 19. The last stage is the step itself.
_A21 = 1 / 5
_A31, _A32 = 3 / 40, 9 / 40
_A41, _A42, _A43 = 44 / 45, -56 / 15, 32 / 9
_A51, _A52, _A53, _A54 = 19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729
_A61, _A62, _A63, _A64, _A65 = 9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656
_B1, _B3, _B4, _B5, _B6 = 35 / 384, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84
_E1, _E3, _E4, _E5, _E6, _E7 = 71 / 57600, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40


class Attractors(NamedTuple):
    """The attractors at which a trajectory can end, and the point that it may orbit."""

    # For each stable point or line:
    starts: Array  # the mix at its first end
    spans: Array  # from there to its other end
    reaches: Array  # the distance from which it captures
    pivot: Pair  # (u, v) of an interior point that orbits may circle, or NaN
    known: Array  # one number: the radius within which orbits are known to spiral into the pivot
    still: float  # a growth rate below this is none
    extinct: float  # a start that hovers with a frequency below this is given up, as being on that edge


@portable
def _slope(field: VectorField, at: complex) -> complex:
    """The velocity (du, dv) at the point (u, v). A complex number serves as each vector."""
    allc, alld, disc = frequencies_at(at.real, at.imag)
    du, dv = differences(field, allc, alld, disc)
    return complex(du, dv)


@portable
def _step(field: VectorField, at: complex, k1: complex, h: float) -> tuple[complex, complex, float]:
    """One Dormand–Prince step of length h: the new point, the velocity there, and the error."""
    k2 = _slope(field, at + h * (_A21 * k1))
    k3 = _slope(field, at + h * (_A31 * k1 + _A32 * k2))
    k4 = _slope(field, at + h * (_A41 * k1 + _A42 * k2 + _A43 * k3))
    k5 = _slope(field, at + h * (_A51 * k1 + _A52 * k2 + _A53 * k3 + _A54 * k4))
    k6 = _slope(field, at + h * (_A61 * k1 + _A62 * k2 + _A63 * k3 + _A64 * k4 + _A65 * k5))
    new = at + h * (_B1 * k1 + _B3 * k3 + _B4 * k4 + _B5 * k5 + _B6 * k6)
    k7 = _slope(field, new)
    error = h * (_E1 * k1 + _E3 * k3 + _E4 * k4 + _E5 * k5 + _E6 * k6 + _E7 * k7)
    # A frequency of e^−100 needs no five digits.
    size = max(abs(error.real) / (1 + 0.1 * abs(at.real)), abs(error.imag) / (1 + 0.1 * abs(at.imag)))
    return new, k7, size


@portable
def _captor(ends: Attractors, at: complex, slope: complex) -> int:
    starts, spans = ends.starts, ends.spans
    x, y, z = frequencies_at(at.real, at.imag)
    for i in range(len(ends.reaches)):
        dx, dy, dz = x - starts[i, 0], y - starts[i, 1], z - starts[i, 2]
        lx, ly, lz = spans[i, 0], spans[i, 1], spans[i, 2]
        length = lx * lx + ly * ly + lz * lz
        if length > 0:
            along = min(max((dx * lx + dy * ly + dz * lz) / length, 0.0), 1.0)
            dx, dy, dz = dx - along * lx, dy - along * ly, dz - along * lz
            # A line also has stretches that repel, so the start must be at rest, with no strategy rising.
            mean = x * slope.real + y * slope.imag
            if max(slope.real, slope.imag, 0.0) - mean > ends.still:
                continue
        if dx * dx + dy * dy + dz * dz < ends.reaches[i] ** 2:
            return i
    return -1


@portable
def _radius(field: VectorField, at: complex, slope: complex, h: float, pivot: complex) -> float:
    """How far from the pivot this step crosses the ray, by Newton's method on the step's length."""
    part, end, end_slope = 0.0, at, slope
    for _ in range(6):
        if end_slope.imag != 0:
            part = min(max(part - (end - pivot).imag / end_slope.imag, 0.0), h)
        end, end_slope, _ = _step(field, at, slope, part)
    return (end - pivot).real


@portable
def _follow(field: VectorField, ends: Attractors, at: complex, tolerance: float) -> complex:
    """Where the trajectory is when it is captured or given up, or NaN on a limit cycle.

    A spiral can take millions of turns. Orbits cannot cross, so one turn shows which way it goes, and the
    trajectory then jumps that way along a ray from the pivot. If the way changes, a cycle lies between.
    """
    pivot = complex(ends.pivot[0], ends.pivot[1])
    slope, h = _slope(field, at), 0.5 / (1 + field.b)
    radius, way, first_radius = 0.0, 0, 0.0
    for steps in range(_MOST_STEPS):
        new, new_slope, error = _step(field, at, slope, h)
        # Near rest a step must also err far less than it moves, or it would hover and never arrive.
        allowed = min(tolerance, 0.01 * abs(new - at) + _ROUNDING * (1 + field.b) * h)
        if error <= allowed:
            before, after = at - pivot, new - pivot
            if before.imag * after.imag < 0 and before.real + after.real > 0:
                reached = _radius(field, at, slope, h, pivot)
                first_radius = first_radius or reached
                tolerance = _ORBIT_TOLERANCE
                if 0 < reached <= ends.known[0]:
                    ends.known[0] = max(ends.known[0], first_radius)
                    return pivot
                if radius > 0 and reached > 0:
                    change = reached / radius - 1
                    if abs(change) < _CLOSED or change * way < 0 or reached > 500:
                        return complex(math.nan, math.nan)
                    if abs(change) < 0.1:
                        way = 1 if change > 0 else -1
                        reached = reached * _JUMP_FACTOR if way > 0 else reached / _JUMP_FACTOR
                        new = pivot + reached
                        new_slope = _slope(field, new)
                radius = reached
            at, slope = new, new_slope
            if h > _HORIZON or _captor(ends, at, slope) >= 0:
                # Without a pivot the radius is 0. Python's abs of a complex NaN can raise OverflowError.
                if 0 < radius < first_radius and abs(at - pivot) < radius:
                    ends.known[0] = max(ends.known[0], first_radius)
                break
            if (
                steps > _STEPS_BY_AN_EDGE
                and radius == 0
                and min(frequencies_at(at.real, at.imag)) < ends.extinct
            ):
                break
        h *= min(max(0.8 * (error / allowed + 1e-30) ** -0.2, 0.2), 4.0)
    return at


def _follow_each(
    first: int, stop: int, field: VectorField, ends: Attractors, tolerance: float, mixes: Array
) -> None:
    """Replace these rows of `mixes`, which are interior initial conditions, with their end states."""
    for i in range(first, stop):
        disc = math.log(mixes[i, 2])
        start = complex(math.log(mixes[i, 0]) - disc, math.log(mixes[i, 1]) - disc)
        end = _follow(field, ends, start, tolerance)
        mixes[i, 0], mixes[i, 1], mixes[i, 2] = frequencies_at(end.real, end.imag)


follow_each = Tiered(_follow_each)
