"""From a solver's points to the cases that theories answer."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..model.arrays import STRATEGIES, Array
from ..model.norms import Game
from ..theories.choice import theories_of
from ..theories.features import SOCIETY, has_society, parameters_of
from ..theories.rules import ALLC, ALLD, residents
from ..theories.theory import Case, Cast, Theory
from .points import Points

_SHAPE = (*parameters_of(SOCIETY), "network_key", "N")
_PAPER_CAST = Cast(names=tuple(name.upper() for name in STRATEGIES), resident=2)


class Share(NamedTuple):
    """The points that have one society and one theory, and where they are among all."""

    points: Points
    theory: Theory
    where: Array

    def case(self) -> Case:
        return _case(self.points, self.theory)


def shares_of(p: Points) -> Iterator[Share]:
    shape = [name for name in _SHAPE if name in p] if has_society(p) else []
    for group, where in p.groups(shape):
        for theory, rows in theories_of(group, group.size):
            if len(rows) == group.size:
                yield Share(group, theory, where)
            else:
                yield Share(group.take(rows), theory, where[rows])


def case_of(p: Points) -> Case:
    """Of points that are known to have one theory."""
    (share,) = shares_of(p)
    return share.case()


def _case(p: Points, theory: Theory) -> Case:
    def each(value: object) -> Array:
        return np.broadcast_to(np.asarray(value), p.size)

    beta = p.get("beta_in", p.get("beta", 0.0))
    spelt = each(p.get("spelt", ""))
    return Case(
        theory=theory,
        game=Game(*map(each, p.game())),
        spelt=spelt,
        cast=_PAPER_CAST,
        rules=np.column_stack([each(ALLC), each(ALLD), residents(spelt)]),
        by_source="consult" in p or "sources" in p,
        amount=each(p.get("tau", p.get("consult", np.nan))),
        noise=each(p["noise"]),
        beta=each(beta),
        beta_out=each(p.get("beta_out", beta)),
        N=each(p["N"]),
        sources=each(p.get("sources", 1)),
        quorum=each(p.quorum()),
        society=p.society(),
        initial_views=each(p.get("initial_views", 0.5)),
        check_halt=p.check_halt,
    )
