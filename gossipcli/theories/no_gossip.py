"""Third-order norms at τ = 0, where the self-image is a person's own last verdict.

The moments E[Rⁿ; self-image] up to n = 2 then close, so nothing is cut off.
"""

import numpy as np

from ..model.arrays import Array, take
from ..numerics.fixed_point import attractor
from . import rounds
from .acting import acted_out
from .features import EVERY_RULE, THIRD_ORDER
from .judging import Judging
from .theory import Case, Spread, Standing, Theory


def _round(judging: Judging, rules: Array, mean: Array, d2: Array) -> Array:
    """By point and rule, the matrix from the moments (self-image, n) to those after a round."""
    earned = judging.of_strategies(judging.earned(mean, d2), rules)
    a, b, zero = earned[..., 0], earned[..., 1] - earned[..., 0], np.zeros(earned.shape[:-1])
    powers = np.array([[zero + 1, a, a * a], [zero, b, 2 * a * b], [zero, zero, b * b]])
    good = np.diagonal(judging.of_strategies(judging.own_verdict(mean), rules), axis1=2, axis2=3)
    return np.asarray(
        np.einsum("ijnrz,wnrz->nrziwj", powers, np.array([1 - good, good])).reshape(*rules.shape, 6, 6)
    )


def _views(judging: Judging, held: Array, distinct: float) -> tuple[Array, Array]:
    _, mean, square = np.einsum("ns,nszi->in", judging.shares, held.reshape(len(held), -1, 2, 3))
    return mean, (mean - square) * distinct


def _standing(case: Case, mix: Array) -> Standing:
    judging = Judging.of(case, mix)

    def step(state: Array, rows: Array) -> Array:
        some, held = take(judging, rows), state.reshape(len(rows), -1, 6)
        held = held / (held[..., [0]] + held[..., [3]])  # or else any multiple of a solution would be one
        after = held[:, :, None] @ _round(some, some.rules, *_views(some, held, case.distinct))
        return np.asarray(after.reshape(len(rows), -1))

    r = case.initial_views[:, None]
    powers = r ** np.arange(3)
    start = np.tile(np.hstack([(1 - r) * powers, r * powers]), judging.shares.shape[1])
    state, multipliers = attractor(step, start, tolerance=1e-13, leap_from=1e-4)
    mean, d2 = _views(judging, state, case.distinct)

    system = np.eye(6) - _round(judging, case.rules, mean, d2).swapaxes(-1, -2)
    system[..., 0, :] = [1, 0, 0, 1, 0, 0]  # the two self-images' chances sum to 1
    held = np.linalg.solve(system, np.broadcast_to(np.eye(6)[:, :1], (*case.rules.shape, 6, 1)))[..., 0]
    reputation = np.clip(held[..., 1] + held[..., 4], 0, 1)
    split = reputation - held[..., 2] - held[..., 5]
    found = acted_out(case, mix, reputation, reputation, np.clip(held[..., 3], 0, 1), np.maximum(d2, 0))
    return found._replace(
        multiplier=rounds.largest(multipliers), spread=Spread.of(reputation, split * case.distinct)
    )


THEORY = Theory(
    name="third order without gossip",
    covers=(THIRD_ORDER, EVERY_RULE),
    applies=lambda given: np.equal(given.get("tau", np.nan), 0),
    standing=_standing,
    doubts=rounds.DOUBTS,
)
