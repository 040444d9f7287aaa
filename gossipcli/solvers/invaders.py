"""The invasion fitness of each of the sixteen action rules, when it is rare among DISC."""

import numpy as np

from ..analysis.invasion import invasion
from ..diagnostics import Diagnostic
from ..spec.norms import ACTION_RULE_NAMES, ACTION_RULES, as_probabilities
from ..spec.points import Points
from ..spec.population import EVERY_RULE
from ..theories.theory import Problem
from .framework.on_theories import Method
from .framework.solver import MEAN_FIELD, POINT, Column, Rows

_NAMES = np.array([ACTION_RULE_NAMES.get(rule, "") for rule in ACTION_RULES])
_NEAR_NEUTRAL = Diagnostic(
    "near neutral",
    lambda _: "another rule's invasion fitness is too near 0 to tell its sign, and is given as 0",
)


def _general(p: Points, problem: Problem) -> Rows:
    rare = invasion(problem, "all")
    rules = as_probabilities(np.array(ACTION_RULES), "C").reshape(-1, 1, 2, 2)
    strict = rare.problem.model.by_type(lambda own: own.game.strict_action_rule, axes=2)
    has_the_rule = (strict[:, None] == rules).all(axis=(3, 4))
    types = has_the_rule.argmax(axis=2)  # by point and rule
    growth = np.take_along_axis(rare.growth, types, axis=1)
    diagnostics = rare.diagnostics()
    diagnostics[_NEAR_NEUTRAL.key] = rare.tied & (problem.model.game.ua > 0)
    return {
        "rule": np.tile(ACTION_RULES, p.size),
        "name": np.tile(_NAMES, p.size),
        "r": np.take_along_axis(rare.reputation, types, axis=1).ravel(),
        "growth": growth.ravel(),
        **{key: np.repeat(diagnostic, len(ACTION_RULES)) for key, diagnostic in diagnostics.items()},
        POINT: np.repeat(np.arange(p.size), len(ACTION_RULES)),
    }


SOLVER = Method(_general, needs=(EVERY_RULE,)).solver(
    name="invaders",
    row="one of the 16 action rules, as a rare invader of all-DISC",
    takes=MEAN_FIELD,
    columns=(
        Column("rule", "the action rule, by self-image and recipient: BB, BG, GB, GG", str),
        Column("name", "the rule's name, if any: ALLC, ALLD, DISC (DCDC) or pDISC (CDCD)", str),
        Column("r", "the rule's reputation before gossip"),
        Column("growth", "the rule's invasion fitness; 0 if it is neutral"),
    ),
    seconds=lambda span: 2e-5,
    diagnostics=(_NEAR_NEUTRAL,),
    beyond=True,
    ragged=True,
    least_rows=lambda span: len(ACTION_RULES),
)
