"""Any norm up to the third order, observed in any way, under peer gossip in a large population.

Each type's distribution of the share R who think a member good is held as moments, and takes more of them
until that changes nothing. docs/norms.md and docs/observing.md have the equations.
"""

from dataclasses import replace

import numpy as np

from ...errors import Refusal
from ...model.arrays import Array, take
from ...numerics.fixed_point import NotSettled, attractor, fixed_point
from .. import attractors
from ..features import EVERY_RULE, OBSERVING, THIRD_ORDER, Settings
from ..interactions import acted_out
from ..theory import Problem, Reputations, Spread, Theory
from .generations import Rounds, Settled, WithGossip, WithoutGossip

_ORDERS = (8, 12, 16, 24, 32, 48, 64, 96)
_SHARED_ORDERS = (12, 16, 24, 32, 48, 64)
_SAFER_ORDER = 32  # to begin with, where fewer moments of shared acts diverge
_ROUGH_ORDER = 4
_AGREED = 2e-8  # between one order and the next
_NEAR_AN_END = 0.05
_BOUNDS = (-2, 2)  # of a moment
_ROOM = 1e7  # numbers in the kernels of shared acts


class _TooFewMoments(NotSettled):
    """Each order has settled, but even the highest two disagree."""


def _orders(problem: Problem) -> tuple[int, ...]:
    if problem.observing.shared:
        return _SHARED_ORDERS[:1] if problem.rough else _SHARED_ORDERS
    if not problem.amount.any():
        return (2,)  # these moments close
    return (_ROUGH_ORDER,) if problem.rough else _ORDERS


def _rounds(problem: Problem, mix: Array, order: int) -> Rounds:
    return (WithGossip if problem.amount.any() else WithoutGossip)(problem, mix, order)


def _solve(problem: Problem, mix: Array) -> tuple[Settled, Array]:
    """The settled reputations, and the multiplier of a round, for each point.

    Under simultaneous observation a distribution can be so narrow that the iteration of a few moments
    diverges. The points then begin again with more moments, in batches whose kernels fit in memory.
    """
    try:
        return _solve_from(problem, mix, _orders(problem)[0])
    except NotSettled as error:
        if not problem.observing.shared or isinstance(error, _TooFewMoments):
            raise
    batches = np.array_split(np.arange(problem.size), 1 + int(problem.size * 2 * _SAFER_ORDER**3 / _ROOM))
    solved = [_solve_from(take(problem, rows), mix[rows], _SAFER_ORDER) for rows in batches]
    found, multipliers = zip(*solved, strict=True)
    return Settled(*map(np.concatenate, zip(*found, strict=True))), np.concatenate(multipliers)


def _solve_from(problem: Problem, mix: Array, order: int) -> tuple[Settled, Array]:
    """As `_solve`, beginning with this many moments."""
    problem.check_halt()
    first = _rounds(problem, mix, order)
    slowness = float(problem.observing.observe.min())
    with np.errstate(divide="ignore", over="ignore", invalid="ignore"):  # divergence raises NotSettled
        if problem.rough:
            state = fixed_point(first.step, first.start(), 1e-5 * slowness, 3e-3 * slowness, _BOUNDS)
            return first.settled(state), np.zeros(problem.size)
        state, multipliers = attractor(first.step, first.start(), first.TOLERANCE, 1e-4 * slowness, _BOUNDS)
        return _refined(problem, mix, first, state), attractors.largest(multipliers)


def _end_reached(problem: Problem, mix: Array) -> Array:
    """For points with ua = 0: 0 or 1 if all views become bad or good in the end, and else NaN.

    They can do so as slowly as 1/t, and cut-off moments then stop short. But a small ua keeps them from the
    end by no more than its square root, which tells.
    """

    def mean(rows: Array, ua: float) -> Array:
        some = take(problem, rows)
        found, _ = _solve(some._replace(game=some.game._replace(ua=np.full(len(rows), ua))), mix[rows])
        return np.asarray((mix[rows] * found.after).sum(axis=1))

    far = mean(np.arange(problem.size), 1e-4)
    end, reached = far.round(), np.zeros(problem.size, bool)
    rows = np.flatnonzero(np.abs(far - end) < _NEAR_AN_END)
    if len(rows):
        reached[rows] = np.abs(mean(rows, 1e-5) - end[rows]) < 1.05 * 0.1**0.5 * np.abs(far - end)[rows]
    return np.where(reached, end, np.nan)


def _with_limits(problem: Problem, mix: Array) -> tuple[Settled, Array]:
    end = np.full(problem.size, np.nan)
    errorless = np.flatnonzero(problem.game.ua == 0)
    if problem.observing.shared and len(errorless):
        end[errorless] = _end_reached(take(problem, errorless), mix[errorless])
    if np.isnan(end).all():
        return _solve(problem, mix)

    at_ends = _rounds(problem._replace(initial_views=np.nan_to_num(end)), mix, _SHARED_ORDERS[2])
    found, multiplier = at_ends.settled(at_ends.start()), np.zeros(problem.size, complex)
    rows = np.flatnonzero(np.isnan(end))
    if len(rows):
        others, multiplier[rows] = _solve(take(problem, rows), mix[rows])
        for whole, part in zip(found, others, strict=True):
            whole[rows] = part
    return found, multiplier


def _refined(problem: Problem, mix: Array, first: Rounds, state: Array) -> Settled:
    found, rows = first.settled(state), np.arange(problem.size)
    held, change = first.unpacked(state), np.zeros(problem.size)
    for order in (each for each in _orders(problem) if each > first.order):
        if not len(rows):
            break
        problem.check_halt()
        finer_held = np.zeros((*held.shape[:-1], order + 1))
        finer_held[..., : held.shape[-1]] = held
        batches = 1 + int(problem.observing.shared * len(rows) * 2 * order**3 / _ROOM)
        for some in np.array_split(rows, min(batches, len(rows))):
            finer, each = _rounds(take(problem, some), mix[some], order), np.arange(len(some))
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
            "longer gossip or larger error rates need fewer, and the solver measure shows what agents do"
        )
    return found


def _standing(problem: Problem, mix: Array) -> Reputations:
    found, multiplier = _with_limits(problem, mix)
    standing = acted_out(problem, mix, found.before, found.after, found.self_image, found.d2)
    return standing._replace(multiplier=multiplier, spread=Spread.of(found.after, found.split))


def _shares_acts(given: Settings) -> bool:
    return "shared" in np.atleast_1d(given.get("witness", "own"))


def _objection(given: Settings) -> Refusal | None:
    if _shares_acts(given) and np.max(given.get("looks", 1)) > 1:
        return Refusal("several shared looks have no theory", "witness", "looks")
    return None


THEORY = Theory(
    name="third order",
    covers=(THIRD_ORDER, EVERY_RULE, OBSERVING),
    standing=_standing,
    objection=_objection,
    diagnostics=attractors.DIAGNOSTICS,
    seconds=lambda given: 5e-4 if _shares_acts(given) else 1e-4,
    fastest=lambda problem: (
        float(problem.observing.observe.min()) * (0.001 if problem.observing.shared else 1)
    ),
)
# Its states are of another shape, so its points are solved apart.
WITHOUT_GOSSIP = replace(
    THEORY, name="third order without gossip", applies=lambda given: np.equal(given.get("tau", np.nan), 0)
)
