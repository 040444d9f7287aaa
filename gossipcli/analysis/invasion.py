"""Whether the residents resist rare invaders, under any theory."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..diagnostics import Doubt
from ..model.arrays import Array, take
from ..model.invasion import INVADERS
from ..theories.rules import ALLC, ALLD, RULES
from ..theories.theory import Case, Standing
from . import outcomes

UNDECIDED = Doubt(
    "undecided",
    lambda _: (
        "an invader's growth is too near 0 for the theory to tell its sign, "
        "so it counts as neutral, and the residents as not stable"
    ),
)
_SMALL_UA = 1e-5  # large enough to tell the fate of an invader that is neutral at ua = 0


class Contest(NamedTuple):
    """By point and type: how much more help a rare type gets than a resident, and gives or spends."""

    more_received: Array
    more_given: Array
    counted: Array  # whether it must be resisted
    bc: Array
    tie: Array

    @property
    def growth(self) -> Array:
        return np.asarray(self.bc * self.more_received - self.more_given)

    @property
    def lead(self) -> Array:
        """The residents' advantage, for b + c = 1."""
        return np.asarray(-self.growth / (1 + self.bc))

    def stable_range(self) -> tuple[Array, Array]:
        """Of b/c. A type is resisted where lead > tie, which is where cost > b · gain."""
        cost, gain = self.more_given - self.tie, self.more_received + self.tie
        with np.errstate(divide="ignore", invalid="ignore"):
            critical = cost / gain
        # A gain that may be only rounding sets no bound, unless it decides at this very b/c.
        bounds_above = (gain > 2 * self.tie) | ((gain >= 0) & (critical <= self.bc))
        low = np.where(self.counted & (gain < 0), critical, 0.0).max(axis=1, initial=0.0)
        high = np.where(self.counted & bounds_above, critical, np.inf).min(axis=1)
        some = (low < high * (1 - 1e-8)) & (high > 1e-8)
        return np.where(some, low, np.inf), np.where(some, high, np.nan)


class Invasion(NamedTuple):
    """Rare types among the residents. Each array has a row for each point."""

    case: Case  # with the invaders in its cast
    meetings: list[tuple[Array, Standing]]  # each mix that was solved; first the residents alone
    reputation: Array  # by type, before gossip
    growth: Array  # by type; exactly 0 for one that is neutral, as far as the theory can tell
    margin: Array  # above 0 if the types to resist all shrink
    bc_min: Array
    bc_max: Array
    cooperation: Array
    tied: Array  # whether a type to resist is neutral

    @property
    def undecided(self) -> Array:
        """Whether only a neutral invader keeps the residents from being stable."""
        return np.asarray((self.margin <= 0) & (self.margin >= -2 * self.case.theory.tie))

    @property
    def agreement(self) -> Array:
        return np.asarray(1 - 2 * self.meetings[0][1].d2)

    def doubts(self) -> outcomes.Doubts:
        """The theory's own."""
        each = [outcomes.doubts(self.case, mix, found) for mix, found in self.meetings]
        return {key: np.max([doubts[key] for doubts in each], axis=0) for key in each[0]}


def invasion(case: Case, against: str) -> Invasion:
    """`against` is both, ALLC, ALLD, all, one type, or one action rule.

    At ua = 0 the margin and the range of b/c are the limits ua → 0, as in the paper's model.
    """
    case = _with_invaders(case, against)
    rare = _invasion(case, against)
    rows = np.flatnonzero((case.game.ua == 0) & rare.tied)
    if len(rows):
        errorless = take(case, rows)
        game = errorless.game._replace(ua=np.full(len(rows), _SMALL_UA))
        near = _invasion(errorless._replace(game=game), against)
        rare.margin[rows] = near.margin
        rare.bc_min[rows] = near.bc_min
        rare.bc_max[rows] = near.bc_max
    return rare


def _with_invaders(case: Case, against: str) -> Case:
    """Action rules join the cast, under their letters."""
    if against in INVADERS or against in case.cast.names:
        return case
    rules = [RULES.index(against)] if against in RULES else sorted({*range(len(RULES))} - {ALLC, ALLD})
    cast = replace(case.cast, names=(*case.cast.names, *(RULES[rule] for rule in rules)))
    return case._replace(cast=cast, rules=np.hstack([case.rules, np.tile(rules, (case.size, 1))]))


def _counted(case: Case, against: str) -> Array:
    resident, names = case.cast.resident, np.array(case.cast.names)
    if against == "all" and against not in names:
        return np.asarray(case.rules != case.rules[:, [resident]])
    chosen = names != names[resident] if against == "both" else names == against
    return np.broadcast_to(chosen, case.rules.shape)


def _meetings(case: Case) -> list[tuple[Array, Standing]]:
    """Vanishing shares do not disturb the residents, so one solve does for all. Else each type has one."""
    alone = np.zeros(case.rules.shape)
    alone[:, case.cast.resident] = 1
    if not case.theory.one_invader:
        return [(alone, outcomes.standing(case, alone))]
    assert case.cast.resident == 0
    mixes = [alone + (invader - alone) / case.N[:, None] for invader in np.eye(len(case.cast))]
    return [(mix, outcomes.standing(case._replace(absent_too=False), mix)) for mix in mixes]


def _invasion(case: Case, against: str) -> Invasion:
    resident, meetings = case.cast.resident, _meetings(case)
    standings = [found for _, found in meetings]

    def own(values: list[Array]) -> Array:
        """Each type's, in the meeting that is its own."""
        return values[0] if len(values) == 1 else np.diagonal(np.stack(values, axis=1), axis1=1, axis2=2)

    def excess(values: list[Array]) -> Array:
        return own([each - each[:, [resident]] for each in values])

    costs = [found.cost for found in standings if found.cost is not None]
    more_spent = outcomes.spent(case, excess(costs) if costs else None)
    contest = Contest(
        more_received=excess([found.received for found in standings]),
        more_given=excess([found.given for found in standings]) + more_spent,
        counted=_counted(case, against),
        bc=case.game.bc[:, None],
        tie=outcomes.ties(case)[:, None],
    )
    neutral = np.abs(contest.lead) <= contest.tie
    # A twin of the residents is neutral for certain, so its margin is kept away from those in doubt.
    margins = np.where(case.twins(), -1.0, (-contest.lead if case.turned else contest.lead) - contest.tie)
    bc_min, bc_max = contest.stable_range()
    return Invasion(
        case=case,
        meetings=meetings,
        reputation=own([found.before for found in standings]),
        growth=np.where(neutral, 0.0, contest.growth),
        margin=np.where(contest.counted, margins, np.inf).min(axis=1),
        bc_min=bc_min,
        bc_max=bc_max,
        cooperation=_without_trace(case, standings[0].given[:, resident]),
        tied=np.asarray((contest.counted & neutral).any(axis=1)),
    )


def _without_trace(case: Case, cooperation: Array) -> Array:
    """At ua = 0, residents who help nearly always or nearly never do so exactly."""
    never, always = case.observing.slip, 1 - case.game.ue
    whole = np.where(cooperation < (never + always) / 2, never, always)
    return np.where((case.game.ua == 0) & (np.abs(cooperation - whole) < outcomes.TRACE), whole, cooperation)
