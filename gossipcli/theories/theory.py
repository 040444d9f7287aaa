"""What a theory is given, what it must find, and what it declares. All else is written once, against this."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ..custom.rule import UpdateRule
from ..diagnostics import Diagnostic
from ..errors import Refusal
from ..model.arrays import Array
from ..model.norms import Game
from ..model.observing import Observing
from ..model.strategies import Customs, GossipTraits, TypeNames
from ..networks.structure import Structure
from .features import Feature, Settings


class Traits(NamedTuple):
    """Of types that differ in more than their action rule."""

    verdicts: Array  # before any error, the chance of "good" by point, type, donor, recipient and act
    habits: GossipTraits  # by point and type
    customs: Customs  # by point


class Problem(NamedTuple):
    """Some points that one theory answers. Each array has a row for each; other fields hold for them all."""

    theory: "Theory"
    game: Game  # p and q are NaN for a third-order norm
    spelt: Array  # judge and act in a row, or empty for a norm given by p and q
    type_names: TypeNames
    rules: Array  # by point and type, an index into RULES
    traits: Traits | None
    observing: Observing
    by_source: bool
    amount: Array  # of gossip: τ, or Q if it is by source
    noise: Array
    beta: Array  # in a society, where speaker and subject share a group
    beta_out: Array
    N: Array
    sources: Array
    quorum: Array  # the sources who must think someone good; 0 if there is no quorum
    structure: Structure | None
    hearing: UpdateRule | None
    initial_views: Array
    check_halt: Callable[[], None]  # raises if the work is to stop
    # How it is asked
    rough: bool = False  # four digits will do
    turned: bool = False  # the margin is above 0 where invaders grow, and not where they shrink
    absent_too: bool = True  # or else a type without a share needs no answer
    people: float = np.inf  # if finite, so many individuals, whose spread is wanted
    solves: int = 1  # about how many mixes of this setting will be asked for

    @property
    def size(self) -> int:
        return len(self.amount)

    @property
    def distinct(self) -> float:
        """The chance that two observers are not one and the same."""
        return 1 - 1 / self.people

    def twins(self) -> Array:
        """By point and type: whether it differs from the residents in name only."""
        fields = [self.rules]
        if self.traits is not None:
            circle = self.traits.habits.circle * (self.traits.customs.mixing[:, None] < 1)
            verdicts = self.traits.verdicts.reshape(*self.rules.shape, -1)
            fields += [*self.traits.habits._replace(circle=circle), *np.moveaxis(verdicts, -1, 0)]
        return np.asarray(np.all([each == each[:, [self.type_names.resident]] for each in fields], axis=0))

    def among(self, types: Array) -> "Problem":
        """With these types alone."""
        traits = self.traits
        if traits is not None:
            habits = GossipTraits(*(each[:, types] for each in traits.habits))
            traits = traits._replace(verdicts=traits.verdicts[:, types], habits=habits)
        return self._replace(rules=self.rules[:, types], traits=traits)


class Spread(NamedTuple):
    """How the share R who think someone good varies within a type. The axes are point, type and part."""

    weight: Array  # of the part, among the type's members
    mean: Array
    variance: Array

    @classmethod
    def of(cls, mean: Array, split: Array) -> "Spread":
        """One part, from E[R] and E[R(1 − R)] by point and type."""
        return cls(np.ones((*mean.shape, 1)), mean[..., None], (mean * (1 - mean) - split)[..., None])


class Reputations(NamedTuple):
    """Settled reputations, and the help that follows. The first five are by point and type."""

    before: Array  # the share who think a member good, before gossip
    after: Array
    given: Array  # the share of its games in which it helps
    received: Array  # and is helped
    heeds: Array  # how much likelier it is to help someone whom it thinks good
    d2: Array
    multiplier: Array  # of a whole round of judging: the eigenvalue that is largest in size
    spread: Spread | None = None  # without it, every type is disputed in proportion to r(1 − r)
    cost: Array | None = None  # of gossip, by point and type, for each unit of τ


class Positions(NamedTuple):
    """One point, by where people stand: in which group, at which node, or among which type."""

    names: tuple[str, ...]
    views: Array  # after gossip, by type of subject, observer and subject
    agreement: Array  # between two observers
    # In a society, by type and place:
    before: Array = np.zeros(0)
    after: Array = np.zeros(0)
    given: Array = np.zeros(0)
    received: Array = np.zeros(0)


Check = Callable[
    [Problem, Array, Reputations], Array
]  # at these mixes and this answer, a doubt for each point


@dataclass(frozen=True, eq=False)
class Theory:
    """`standing(case, mix)` is given the shares by point and type. One without a share is rare."""

    name: str
    covers: tuple[Feature, ...]
    standing: Callable[[Problem, Array], Reputations]
    applies: Callable[[Settings], Array] | None = None  # if not to every point that it covers
    objection: Callable[[Settings], Refusal | None] = lambda given: None  # to a grid that it covers
    diagnostics: Mapping[Diagnostic, Check] = field(default_factory=dict)
    positions: Callable[[Problem, Array], Positions] | None = None
    seconds: Callable[[Settings], float] = lambda given: 1e-4  # roughly, a point
    costly: bool = False  # each point is solved on its own, so a search takes as few as it can
    has_model: Callable[[Problem], bool] = lambda problem: (
        False
    )  # rough solves at several τ cost next to nothing
    fastest: Callable[[Problem], float] = lambda problem: 1.0  # the τ in which gossip first has an effect
    slowest: Callable[[Problem], float] = lambda problem: (
        1.0
    )  # the τ in which noiseless gossip runs its course
    tie: float = 1e-10  # growth below this, for b + c = 1, cannot be told from none
    one_invader: bool = False  # an invader is one person among N, and not a vanishing share
    closed_form: bool = False  # it is the paper's, whose own formulas solvers may use


def too_noisy(given: Settings) -> Refusal | None:
    """An objection for any theory of N people, in which a report is redrawn with the chance 2 · noise/N."""
    if 2 * np.max(given.get("noise", 0)) > np.min(given.get("N", 0)):
        return Refusal("the theory needs a noise of at most N/2", "noise", "mu", "nu", "N")
    return None
