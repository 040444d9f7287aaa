"""From a solver's points to the cases that theories answer."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..model.arrays import Array
from ..model.norms import Game
from ..model.observing import Observing
from ..model.strategies import Customs
from ..theories.choice import theories_of
from ..theories.features import SOCIETY, has_society, parameters_of
from ..theories.theory import Problem, Theory, Traits
from .points import Points, type_names_of
from .traits import customs_of, habits_of, rules_of, verdicts_of

_SHAPE = (*parameters_of(SOCIETY), "network_key", "N")


class Share(NamedTuple):
    """The points that have one society and one theory, and where they are among all."""

    points: Points
    theory: Theory
    where: Array

    def problem(self) -> Problem:
        return _case(self.points, self.theory)


def shares_of(p: Points) -> Iterator[Share]:
    shape = [name for name in _SHAPE if name in p] if has_society(p) else []
    if "hearing" in p:
        shape += ["N", "rule_handle", *p.hearing_arguments()]
    for group, where in p.groups(shape):
        for theory, rows in theories_of(group, group.size):
            if len(rows) == group.size:
                yield Share(group, theory, where)
            else:
                yield Share(group.take(rows), theory, where[rows])


def _case(p: Points, theory: Theory) -> Problem:
    def each(value: object) -> Array:
        return np.broadcast_to(np.asarray(value), p.size)

    beta = p.get("beta_in", p.get("beta", 0.0))
    witness, *numbers = p.observing()
    traits = None
    if "types" in p:
        traits = Traits(verdicts_of(p), habits_of(p), Customs(*map(each, customs_of(p))))
    return Problem(
        theory=theory,
        game=Game(*map(each, p.game())),
        spelt=each(p.get("spelt", "")),
        type_names=type_names_of(p),
        rules=rules_of(p),
        traits=traits,
        observing=Observing(witness, *map(each, numbers)),
        by_source="consult" in p or "sources" in p,
        amount=each(p.get("tau", p.get("consult", np.nan))),
        noise=each(p["noise"]),
        beta=each(beta),
        beta_out=each(p.get("beta_out", beta)),
        N=each(p["N"]),
        sources=each(p.get("sources", 1)),
        quorum=each(p.quorum()),
        structure=p.structure(),
        hearing=p.hearing(),
        initial_views=each(p.get("initial_views", 0.5)),
        check_halt=p.check_halt,
    )
