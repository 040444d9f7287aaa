"""Any norm up to the third order, observed in any way, under peer gossip in a large population.

This is a spectral method. Each type's distribution of the fraction R who view a member as good is stored as
Chebyshev moments, and more are taken until two successive orders agree. docs/derivations.md has the
equations.
"""

from dataclasses import replace

import numpy as np

from ...errors import Refusal
from ...numerics.arrays import Array, take
from ...numerics.fixed_point import NotSettled, attractor, fixed_point
from ...spec.game import GENEROSITY, STOCHASTIC_NORM, THIRD_ORDER
from ...spec.model import Model
from ...spec.observation import OBSERVING
from ...spec.population import EVERY_RULE
from .. import attractors
from ..mean_field import with_cooperation
from ..theory import Mixture, Reputations, Request, Theory
from .generations import Generations, Summary, WithGossip, WithoutGossip

_ORDERS = (8, 12, 16, 24, 32, 48, 64, 96)
_SHARED_ORDERS = (12, 16, 24, 32, 48, 64)
_SAFER_ORDER = 32  # to begin with, where fewer moments diverge under simultaneous observation
_ROUGH_ORDER = 4
_AGREED = 2e-8  # between one order and the next
_NEAR_AN_END = 0.05
_BOUNDS = (-2, 2)  # of a moment
_ROOM = 1e7  # numbers in the kernels of simultaneous observation


class _TooFewMoments(NotSettled):
    """The iteration has converged at each order, but even the highest two orders disagree."""


def _orders(model: Model, request: Request) -> tuple[int, ...]:
    if model.observation.is_simultaneous:
        return _SHARED_ORDERS[:1] if request.rough else _SHARED_ORDERS
    if not model.transmission.tau.any():
        return (2,)  # these moments close
    return (_ROUGH_ORDER,) if request.rough else _ORDERS


def _generations(model: Model, mix: Array, request: Request, order: int) -> Generations:
    return (WithGossip if model.transmission.tau.any() else WithoutGossip)(model, mix, request, order)


def _equilibrium(model: Model, mix: Array, request: Request) -> tuple[Summary, Array]:
    """The equilibrium reputations, and the dominant eigenvalue of a round, for each point.

    Under simultaneous observation a distribution can be so narrow that the iteration of a few moments
    diverges. The points then begin again with more moments, in batches whose kernels fit in memory.
    """
    try:
        return _equilibrium_from(model, mix, request, _orders(model, request)[0])
    except NotSettled as error:
        if not model.observation.is_simultaneous or isinstance(error, _TooFewMoments):
            raise
    batches = np.array_split(np.arange(model.size), 1 + int(model.size * 2 * _SAFER_ORDER**3 / _ROOM))
    solved = [_equilibrium_from(take(model, rows), mix[rows], request, _SAFER_ORDER) for rows in batches]
    found, multipliers = zip(*solved, strict=True)
    return Summary(*map(np.concatenate, zip(*found, strict=True))), np.concatenate(multipliers)


def _equilibrium_from(model: Model, mix: Array, request: Request, order: int) -> tuple[Summary, Array]:
    """The equilibrium reputations and the dominant eigenvalue, beginning with `order` moments."""
    request.check_halt()
    first = _generations(model, mix, request, order)
    slowness = float(model.observation.observe.min())
    with np.errstate(divide="ignore", over="ignore", invalid="ignore"):  # divergence raises NotSettled
        if request.rough:
            state = fixed_point(first.step, first.start(), 1e-5 * slowness, 3e-3 * slowness, _BOUNDS)
            return first.settled(state), np.zeros(model.size)
        state, multipliers = attractor(first.step, first.start(), first.TOLERANCE, 1e-4 * slowness, _BOUNDS)
        return _refined(model, mix, request, first, state), attractors.largest(multipliers)


def _end_reached(model: Model, mix: Array, request: Request) -> Array:
    """For points with ua = 0: 0 or 1 if all views become bad or good in the end, and else NaN.

    They can do so as slowly as 1/t, and cut-off moments then stop short. But a small ua keeps them from the
    end by no more than its square root, so two small values of ua show whether it is reached.
    """

    def mean(rows: Array, ua: float) -> Array:
        some = take(model, rows)
        found, _ = _equilibrium(some.but(ua=np.full(len(rows), ua)), mix[rows], request)
        return np.asarray((mix[rows] * found.after).sum(axis=1))

    far = mean(np.arange(model.size), 1e-4)
    end, reached = far.round(), np.zeros(model.size, bool)
    rows = np.flatnonzero(np.abs(far - end) < _NEAR_AN_END)
    if len(rows):
        reached[rows] = np.abs(mean(rows, 1e-5) - end[rows]) < 1.05 * 0.1**0.5 * np.abs(far - end)[rows]
    return np.where(reached, end, np.nan)


def _with_limits(model: Model, mix: Array, request: Request) -> tuple[Summary, Array]:
    end = np.full(model.size, np.nan)
    errorless = np.flatnonzero(model.game.ua == 0)
    if model.observation.is_simultaneous and len(errorless):
        end[errorless] = _end_reached(take(model, errorless), mix[errorless], request)
    if np.isnan(end).all():
        return _equilibrium(model, mix, request)

    at_ends = _generations(model.but(initial_views=np.nan_to_num(end)), mix, request, _SHARED_ORDERS[2])
    found, multiplier = at_ends.settled(at_ends.start()), np.zeros(model.size, complex)
    rows = np.flatnonzero(np.isnan(end))
    if len(rows):
        others, multiplier[rows] = _equilibrium(take(model, rows), mix[rows], request)
        for whole, part in zip(found, others, strict=True):
            whole[rows] = part
    return found, multiplier


def _refined(model: Model, mix: Array, request: Request, first: Generations, state: Array) -> Summary:
    found, rows = first.settled(state), np.arange(model.size)
    held, change = first.unpacked(state), np.zeros(model.size)
    for order in (each for each in _orders(model, request) if each > first.order):
        if not len(rows):
            break
        request.check_halt()
        finer_held = np.zeros((*held.shape[:-1], order + 1))
        finer_held[..., : held.shape[-1]] = held
        batches = 1 + int(model.observation.is_simultaneous * len(rows) * 2 * order**3 / _ROOM)
        for some in np.array_split(rows, min(batches, len(rows))):
            finer, each = _generations(take(model, some), mix[some], request, order), np.arange(len(some))
            types = np.ix_(some, np.searchsorted(first.present, finer.present))
            start = finer.step(finer.step(finer.packed(finer_held[types]), each), each)
            state = fixed_point(finer.step, start, finer.TOLERANCE, 1e-4, _BOUNDS)
            finer_held[types] = finer.unpacked(state)

            new = finer.settled(state)
            moved = np.column_stack([new.after - found.after[some], new.d2 - found.d2[some]])
            change[some] = np.abs(moved).max(axis=1)
            for whole, part in zip(found, new, strict=True):
                whole[some] = part
        held, rows = finer_held, rows[change[rows] > _AGREED]
    if change.max() > _AGREED:
        raise _TooFewMoments(
            f"reputations have not converged with {order} moments (they still move by {change.max():.1g}); "
            "longer gossip or larger error rates need fewer, and the solver measure simulates the model"
        )
    return found


def _solve(model: Model, mix: Array, request: Request) -> Reputations:
    found, multiplier = _with_limits(model, mix, request)
    reputations = with_cooperation(model, mix, found.before, found.after, found.self_image, found.d2)
    return reputations._replace(multiplier=multiplier, mixture=Mixture.of(found.after, found.split))


def _objection(model: Model) -> Refusal | None:
    if model.observation.is_simultaneous and np.max(model.observation.looks) > 1:
        return Refusal(
            "no theory covers several observations per assessment (looks) under simultaneous observation",
            "witness",
            "looks",
        )
    return None


THEORY = Theory(
    name="the distribution of reputations, for third-order norms and observation",
    covers=(THIRD_ORDER, EVERY_RULE, OBSERVING, STOCHASTIC_NORM, GENEROSITY),
    solve=_solve,
    objection=_objection,
    diagnostics=attractors.DIAGNOSTICS,
    seconds=lambda model: 5e-4 if model.observation.is_simultaneous else 1e-4,
    fastest=lambda model: (
        float(model.observation.observe.min()) * (0.001 if model.observation.is_simultaneous else 1)
    ),
)
# Its states are of another shape, so its points are solved apart.
WITHOUT_GOSSIP = replace(
    THEORY, name="third order without gossip", applies=lambda model: np.equal(model.transmission.tau, 0)
)
