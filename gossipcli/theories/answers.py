"""From any theory's reputations to payoffs, invasion and stability."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..model.arrays import Array, ByStrategy, Real, take
from ..model.norms import Game
from ..model.payoffs import Equilibrium
from . import THEORIES
from .rules import ALLC, ALLD, RULES
from .theory import Case, Standing, Theory

# The theories put a vanishing ua in place of 0. It leaves less than this in a share or a growth rate.
_TRACE = 1e-6
_SMALL_UA = 1e-5  # large enough to tell the fate of an invader that is neutral at ua = 0


def theories_of(case: Case) -> Iterator[tuple[Theory, Array]]:
    """Each theory that is needed, with its points."""
    left = np.ones(case.size, bool)
    for theory in THEORIES:
        rows = np.flatnonzero(left & theory.applies(case))
        left[rows] = False
        if len(rows):
            yield theory, rows


def standing(case: Case, mix: ByStrategy | None = None, every_rule: bool = False) -> Standing:
    """Without a mix, at all-DISC."""
    mix = ByStrategy(*(np.broadcast_to(share, case.size) for share in mix or (0.0, 0.0, 1.0)))
    parts = [
        (rows, theory.standing(take(case, rows), take(mix, rows), every_rule))
        for theory, rows in theories_of(case)
    ]
    order = np.argsort(np.concatenate([rows for rows, _ in parts]))
    return Standing(
        *(np.concatenate(field)[order] for field in zip(*(found for _, found in parts), strict=True))
    )


def payoff(game: Game, gets: Real, gives: Real) -> Real:
    """Per co-player, from the chances that others mean to help one, and that one means to help them."""
    return (1 - game.ue) * (game.bc * gets - gives)


def of_strategies(found: Standing, values: Array) -> ByStrategy:
    return ByStrategy(values[:, ALLC], values[:, ALLD], values[np.arange(len(values)), found.resident])


def equilibrium(case: Case, f: ByStrategy, found: Standing) -> Equilibrium:
    def mean(values: ByStrategy) -> Array:
        return np.asarray(sum(share * value for share, value in zip(f, values, strict=True)))

    before, after, gives, gets = (of_strategies(found, values) for values in found[:4])
    payoffs = ByStrategy(*(payoff(case.game, f.allc + f.disc * gets[s], gives[s]) for s in range(3)))
    return Equilibrium(
        r=before,
        r_mean=mean(before),
        r_after=mean(after),
        g2=mean(after) - found.d2,
        b2=1 - mean(after) - found.d2,
        d2=found.d2,
        agreement=1 - 2 * found.d2,
        payoff=payoffs,
        cooperation=(1 - case.game.ue) * mean(gives),
        df=ByStrategy(*(f[s] * (payoffs[s] - mean(payoffs)) + 0.0 for s in range(3))),
    )


class Invasion(NamedTuple):
    """Rare rules at all-DISC. Arrays have a row for each rule, and a column for each point."""

    found: Standing
    growth: Array  # exactly 0 for a rule that is neutral, as far as the theory can tell
    margin: Array  # for each point: above 0 if the rules to resist all shrink
    bc_min: Array
    bc_max: Array
    cooperation: Array
    tied: Array  # for each point: whether a rule to resist is neutral


def invasion(case: Case, against: str) -> Invasion:
    """`against` is both, ALLC, ALLD, all, or one rule.

    At ua = 0 the margin and the range of b/c are the limits ua → 0, as in the paper's model.
    """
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


def _invasion(case: Case, against: str) -> Invasion:
    rules = {"both": [ALLC, ALLD], "ALLC": [ALLC], "ALLD": [ALLD], "all": list(range(16))}.get(against)
    found = standing(case, every_rule=against not in ("both", "ALLC", "ALLD"))
    counted = np.zeros((16, case.size), bool)
    counted[rules or RULES.index(against)] = True
    if against == "all":
        counted[found.resident, np.arange(case.size)] = False

    tie = np.zeros(case.size)
    for theory, rows in theories_of(case):
        tie[rows] = theory.tie
    errorless = case.game.ua == 0
    tie[errorless] = _TRACE
    gives = of_strategies(found, found.gives).disc
    more_got, more_given = found.gets.T - of_strategies(found, found.gets).disc, found.gives.T - gives
    growth = payoff(case.game, more_got, more_given)
    lead = -growth / (1 + case.game.bc)

    with np.errstate(divide="ignore", invalid="ignore"):
        slack = tie / (1 - case.game.ue)  # so that these ends are just where the margin changes sign
        critical = (more_given - slack) / (more_got + slack)
    low = np.where(counted & (more_got < -slack), critical, 0.0).max(axis=0, initial=0.0)
    high = np.where(counted & (more_got > slack), critical, np.inf).min(axis=0)
    for_nothing = (counted & (np.abs(more_got) <= slack) & (more_given <= slack)).any(axis=0)
    some = (low < high * (1 - 1e-8)) & (high > 1e-8) & ~for_nothing
    neutral = np.abs(lead) <= tie
    all_or_none = errorless & (np.abs(gives - gives.round()) < _TRACE)
    return Invasion(
        found=found,
        growth=np.where(neutral, 0.0, growth),
        margin=np.where(counted, lead, np.inf).min(axis=0) - tie,
        bc_min=np.where(some, low, np.inf),
        bc_max=np.where(some, high, np.nan),
        cooperation=(1 - case.game.ue) * np.where(all_or_none, np.abs(gives.round()), gives),
        tied=(counted & neutral).any(axis=0),
    )
