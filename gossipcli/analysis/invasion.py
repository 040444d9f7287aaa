"""Invasion analysis under any theory: whether the residents resist rare invaders (docs/model.md)."""

from typing import NamedTuple

import numpy as np

from ..diagnostics import Diagnostic
from ..model.invasion import INVADERS
from ..numerics.arrays import Array, take
from ..spec.norms import ACTION_RULES, ALLC, ALLD
from ..theories.theory import Problem, Reputations
from . import outcomes

UNDECIDED = Diagnostic(
    "undecided",
    lambda _: (
        "an invader's fitness is too near 0 for the theory to tell its sign, "
        "so it counts as neutral, and the residents as not stable"
    ),
)
_SMALL_UA = 1e-5  # large enough to tell the fate of an invader that is neutral at ua = 0


class PayoffDifference(NamedTuple):
    """By point and type: how much more a rare type receives than a resident, and gives or spends."""

    more_received: Array
    more_given: Array
    counted: Array  # whether it must be resisted
    bc: Array
    tie: Array

    @property
    def fitness(self) -> Array:
        return np.asarray(self.bc * self.more_received - self.more_given)

    @property
    def advantage(self) -> Array:
        """The residents' advantage, for b + c = 1."""
        return np.asarray(-self.fitness / (1 + self.bc))

    def stable_range(self) -> tuple[Array, Array]:
        """The range of b/c that resists every counted type, each where its cost > b · its gain."""
        cost, gain = self.more_given - self.tie, self.more_received + self.tie
        with np.errstate(divide="ignore", invalid="ignore"):
            critical = cost / gain
        # A gain that may be only rounding sets no bound, unless it decides at this very b/c.
        bounds_above = (gain > 2 * self.tie) | ((gain >= 0) & (critical <= self.bc))
        low = np.where(self.counted & (gain < 0), critical, 0.0).max(axis=1, initial=0.0)
        high = np.where(self.counted & bounds_above, critical, np.inf).min(axis=1)
        some = (low < high * (1 - 1e-8)) & (high > 1e-8)
        return np.where(some, low, np.inf), np.where(some, high, np.nan)


class Meeting(NamedTuple):
    """The residents, alone or with one invader, at their equilibrium."""

    mix: Array
    found: Reputations
    is_checked: bool = True  # false for a mean over an invader's positions, which is no one equilibrium


class Invasion(NamedTuple):
    """Rare types among the residents. Each array has a row for each point."""

    problem: Problem  # with the invaders among its types
    meetings: list[Meeting]  # each composition that was solved; first the residents alone
    reputation: Array  # by type, before gossip
    growth: Array  # the invasion fitness by type; exactly 0 if the theory cannot tell it from 0
    margin: Array  # above 0 if the types to resist all shrink
    bc_min: Array
    bc_max: Array
    cooperation: Array
    tied: Array  # whether a type to resist is neutral

    @property
    def undecided(self) -> Array:
        """Whether only a neutral invader keeps the residents from being stable."""
        return np.asarray((self.margin <= 0) & (self.margin >= -2 * self.problem.theory.tie))

    @property
    def agreement(self) -> Array:
        return np.asarray(1 - 2 * self.meetings[0].found.d2)

    def diagnostics(self) -> outcomes.Diagnostics:
        """The theory's diagnostics, each at its worst over the compositions that were solved."""
        each = [outcomes.diagnostics(self.problem, mix, found) for mix, found, ok in self.meetings if ok]
        return {key: np.max([diagnostics[key] for diagnostics in each], axis=0) for key in each[0]}


def invasion(problem: Problem, against: str, turned: bool = False) -> Invasion:
    """The invasion of the residents by `against`: both, ALLC, ALLD, all, one type, or one action rule.

    If `turned`, the margin is above 0 where the invaders grow, and not where they shrink.
    At ua = 0 the margin and the range of b/c are the limits ua → 0, as in the paper's model.
    """
    problem = _with_invaders(problem, against)
    rare = _invasion(problem, against, turned)
    rows = np.flatnonzero(problem.model.lacks_errors & rare.tied)
    if len(rows):
        errorless = take(problem, rows)
        near = _invasion(
            errorless._replace(model=errorless.model.with_ua_for_zero(_SMALL_UA)), against, turned
        )
        rare.margin[rows] = near.margin
        rare.bc_min[rows] = near.bc_min
        rare.bc_max[rows] = near.bc_max
    return rare


def _with_invaders(problem: Problem, against: str) -> Problem:
    """The problem with any invading action rules added to its types, named by their letters."""
    types = problem.model.population.types
    if against in INVADERS or against in types.names:
        return problem
    others = [rule for rule in ACTION_RULES if rule not in (ALLC, ALLD)]
    rules = [against] if against in ACTION_RULES else others
    return problem._replace(model=problem.model.among([*types.names, *rules], types.resident))


def _counted(problem: Problem, against: str) -> Array:
    """Whether the residents must resist each type, by point and type."""
    types, rules = problem.model.population.types, problem.model.action_rules
    names = np.array(types.names)
    if against == "all" and against not in names:
        return np.asarray((rules != rules[:, [types.resident]]).any(axis=(2, 3)))
    is_invader = np.isin(np.arange(len(names)), problem.model.population.invaders)
    chosen = is_invader if against == "both" else names == against
    return np.broadcast_to(chosen, problem.shape)


def _meetings(problem: Problem) -> list[Meeting]:
    """The solved compositions: the residents alone and, if invaders are individuals, with one of each."""
    population = problem.model.population
    alone = np.tile(problem.model.resident_mix, (problem.size, 1))
    if not problem.theory.one_invader:
        return [Meeting(alone, problem.solve(alone))]
    assert population.types.resident == 0
    problem = problem.asking(absent_too=False)
    meetings = [Meeting(alone, problem.solve(alone))] * len(population.types)
    one = np.eye(len(population.types))
    for invader in population.invaders:
        mix = alone + (one[invader] - one[0]) / population.N[:, None]
        if problem.model.structure is None:
            meetings[invader] = Meeting(mix, problem.solve(mix))
        else:
            meetings[invader] = Meeting(mix, problem.asking(invader=invader).solve(alone), is_checked=False)
    return meetings


def _invasion(problem: Problem, against: str, turned: bool) -> Invasion:
    resident, meetings = problem.model.population.types.resident, _meetings(problem)
    solved = [meeting.found for meeting in meetings]

    def own(values: list[Array]) -> Array:
        """Each type's value, from the composition in which it is the invader."""
        return values[0] if len(values) == 1 else np.diagonal(np.stack(values, axis=1), axis1=1, axis2=2)

    def excess(values: list[Array]) -> Array:
        return own([each - each[:, [resident]] for each in values])

    costs = [found.cost for found in solved if found.cost is not None]
    more_spent = outcomes.spent(problem, excess(costs) if costs else None)
    games = [outcomes.games(problem, found) for found in solved]
    difference = PayoffDifference(
        more_received=excess([received for received, _ in games]),
        more_given=excess([given for _, given in games]) + more_spent,
        counted=_counted(problem, against),
        bc=problem.model.game.bc[:, None],
        tie=outcomes.ties(problem)[:, None],
    )
    neutral = np.abs(difference.advantage) <= difference.tie
    # A twin of the residents is neutral for certain, so its margin is kept away from the undecided.
    advantage = -difference.advantage if turned else difference.advantage
    margins = np.where(problem.model.twins(), -1.0, advantage - difference.tie)
    bc_min, bc_max = difference.stable_range()
    return Invasion(
        problem=problem,
        meetings=meetings,
        reputation=own([found.before for found in solved]),
        growth=np.where(neutral, 0.0, difference.fitness),
        margin=np.where(difference.counted, margins, np.inf).min(axis=1),
        bc_min=bc_min,
        bc_max=bc_max,
        cooperation=_without_trace(problem, outcomes.mean(meetings[0].mix, solved[0].given)),
        tied=np.asarray((difference.counted & neutral).any(axis=1)),
    )


def _without_trace(problem: Problem, cooperation: Array) -> Array:
    """The cooperation rate, rounded where ua = 0 and residents nearly always or nearly never cooperate."""
    never, always = problem.model.observation.slip, 1 - problem.model.game.ue
    whole = np.where(cooperation < (never + always) / 2, never, always)
    is_near = np.abs(cooperation - whole) < outcomes.TRACE
    return np.where((problem.model.game.ua == 0) & is_near, whole, cooperation)
