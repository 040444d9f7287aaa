"""How each of the sixteen action rules fares when it is rare among DISC."""

import numpy as np

from ..theories.answers import invasion
from ..theories.rules import RULE_NAMES, RULES
from . import theory
from .base import BEYOND, MEAN_FIELD, POINT, SOCIETY, Column, Rows, Solver
from .points import Points

_NAMES = np.array([RULE_NAMES.get(rule, "") for rule in RULES])


def solve(p: Points) -> Rows:
    ((_, case, _),) = theory.cases_of(p)
    rare = invasion(case, "all")
    return {
        "rule": np.tile(RULES, p.size),
        "name": np.tile(_NAMES, p.size),
        "r": rare.found.before.ravel(),
        "growth": rare.growth.T.ravel(),
        POINT: np.repeat(np.arange(p.size), len(RULES)),
    }


SOLVER = Solver(
    name="invaders",
    row="one of the 16 action rules, rare among DISC",
    takes=(*MEAN_FIELD, *(name for name in BEYOND if name not in SOCIETY)),
    columns=(
        Column("rule", "its acts for self-image and recipient, in the order BB, BG, GB, GG", str),
        Column("name", "ALLC, ALLD, DISC (DCDC), pDISC (CDCD), or empty", str),
        Column("r", "share of observers who think it good, before gossip"),
        Column("growth", "its growth rate; 0 if it is neutral, as the residents' own rule is"),
    ),
    solve=solve,
    seconds=lambda span: theory.seconds(span, closed_form=3e-5),
    check=theory.check_covered,
    adapt=theory.adapt,
    beyond=True,
    ragged=True,
    least_rows=lambda span: len(RULES),
)
