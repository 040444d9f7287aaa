"""Several sources whose verdict is "good" if enough of them think so. With Q = 1 they are an institution."""

import numpy as np

from ..model.arrays import Array, ByStrategy, Share, take
from ..model.norms import assessment
from ..model.reputations import Views, p_disc
from ..numerics.fixed_point import attractor
from .second_order import standing_among
from .theory import Case, Standing, Theory, largest


def _verdict(case: Case, r: Array) -> Array:
    from scipy.special import betainc

    return np.asarray(betainc(case.quorum, case.sources - case.quorum + 1, np.clip(r, 0, 1)))


def _views(case: Case, mix: ByStrategy, r: Array) -> Views:
    """After gossip, R = (1 − Q) r + Q · verdict. `r` has a row for each strategy."""
    Q, verdict, f = case.amount, _verdict(case, r), np.array(mix)
    after = (1 - Q) * r + Q * verdict
    d2 = after * (1 - after) - Q * Q * verdict * (1 - verdict)
    before, mean = (f * r).sum(axis=0), (f * after).sum(axis=0)
    return Views(Share(before, 1 - before), Share(mean, 1 - mean), (f * d2).sum(axis=0))


def _standing(case: Case, mix: ByStrategy, every_rule: bool) -> Standing:
    def step(r: Array, rows: Array) -> Array:
        some = take(case, rows)
        P, held = assessment(some.game), _views(some, take(mix, rows), r.T)
        return np.column_stack(
            [held.after.weigh(P.gc, P.bc).good, held.after.weigh(P.gd, P.bd).good, p_disc(held, P)]
        )

    def after(r: Array) -> Array:
        return np.asarray((1 - case.amount) * r + case.amount * _verdict(case, r))

    r, multipliers = attractor(step, np.full((case.size, 3), 0.5), tolerance=1e-13, leap_from=1e-5)
    held = _views(case, mix, r.T)
    return standing_among(case, held.after, held.d2, after)._replace(multiplier=largest(multipliers))


THEORY = Theory(
    name="quorum", applies=lambda case: case.quorum > 0, standing=_standing, seconds=lambda _: 1e-4
)
