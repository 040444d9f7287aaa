"""The contract of a theory: what it is given, what it must find, and what it declares about itself."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ..diagnostics import Diagnostic
from ..errors import Refusal
from ..numerics.arrays import Array
from ..spec.model import Model
from ..spec.part import Feature


class Request(NamedTuple):
    """How a theory is asked to solve a model. None of this changes which model it is."""

    check_halt: Callable[[], None] = lambda: None  # raises if the work is to stop
    rough: bool = False  # four digits will do
    absent_too: bool = True  # whether a type with the frequency 0 needs an answer as well
    individuals: float = np.inf  # if finite, the variation of reputations among so many is wanted
    invader: int | None = None  # in groups and on networks: one of this type replaces a random resident
    solves: int = 1  # about how many compositions of this setting will be asked for

    @property
    def distinct(self) -> float:
        """The probability that two random observers are not one and the same."""
        return 1 - 1 / self.individuals


class Mixture(NamedTuple):
    """The distribution within a type of the fraction R who view a member as good, as a mixture.

    The axes are point, type and component.
    """

    weight: Array  # of the component, among the type's members
    mean: Array
    variance: Array

    @classmethod
    def of(cls, mean: Array, disagreement: Array) -> "Mixture":
        """A single component, from E[R] and E[R(1 − R)]."""
        variance = mean * (1 - mean) - disagreement
        return cls(np.ones((*mean.shape, 1)), mean[..., None], variance[..., None])

    @property
    def expected(self) -> Array:
        """E[R] over all components."""
        return np.asarray((self.weight * self.mean).sum(axis=-1))

    @property
    def disagreement(self) -> Array:
        """E[R(1 − R)] over all components."""
        return np.asarray((self.weight * (self.mean * (1 - self.mean) - self.variance)).sum(axis=-1))


class Reputations(NamedTuple):
    """Equilibrium reputations, and the cooperation that follows. The first six are by point and type."""

    before: Array  # the fraction who view a member as good, before gossip
    after: Array  # and after it
    given: Array  # the fraction of its games in which a member cooperates
    received: Array  # and in which its donor does
    discrimination: Array  # how much likelier a member is to cooperate with a recipient that it views as good
    with_itself: Array  # the probability that it cooperates in the game with itself
    d2: Array  # the probability that one observer views someone as good and a second views them as bad
    multiplier: Array  # the eigenvalue of a whole generation's map that is largest in size
    mixture: Mixture | None = None  # without it, disagreement about a type is in proportion to r(1 − r)
    cost: Array | None = None  # of gossip, by point and type, for each unit of τ


class Positions(NamedTuple):
    """The equilibrium of one point by position: by group, by node of a network, or by type."""

    names: tuple[str, ...]
    views: Array  # after gossip, by the subject's type, the observer's position and the subject's
    agreement: Array  # between two observers
    overall: Reputations  # averaged over all positions, for the diagnostics
    # In groups and on networks, the fields of `Reputations` by type and position:
    before: Array = np.zeros(0)
    after: Array = np.zeros(0)
    given: Array = np.zeros(0)
    received: Array = np.zeros(0)
    cost: Array | None = None
    # With types, the equilibrium with one invader, by its type and its position:
    invaded: Mapping[tuple[int, int], Reputations] = {}


class Problem(NamedTuple):
    """Some points of a model, the theory that covers them all, and the request to that theory."""

    theory: "Theory"
    model: Model
    request: Request = Request()

    @property
    def size(self) -> int:
        return self.model.size

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of points and of types."""
        return self.size, len(self.model.population.types)

    def solve(self, mix: Array) -> Reputations:
        return self.theory.solve(self.model, mix, self.request)

    def but(self, **parameters: Any) -> "Problem":
        return self._replace(model=self.model.but(**parameters))

    def with_amount(self, amount: Array) -> "Problem":
        return self._replace(model=self.model.with_amount(amount))

    def asking(self, **request: Any) -> "Problem":
        return self._replace(request=self.request._replace(**request))


Check = Callable[[Problem, Array, Reputations], Array]  # from compositions and their answer to a diagnostic


@dataclass(frozen=True, eq=False)
class Theory:
    """`solve(model, mix, request)` gets frequencies by point and type. A type at frequency 0 is rare."""

    name: str
    covers: tuple[Feature, ...]
    solve: Callable[[Model, Array, Request], Reputations]
    needs: tuple[Feature, ...] = ()  # it is only for points that use at least one of these
    applies: Callable[[Model], Array] | None = None  # if not to every point that it covers
    objection: Callable[[Model], Refusal | None] = lambda model: None  # to a grid that it covers
    diagnostics: Mapping[Diagnostic, Check] = field(default_factory=dict)
    positions: Callable[[Model, Array, Request], Positions] | None = None
    seconds: Callable[[Model], float] = lambda model: 1e-4  # roughly, for one point
    costly: bool = False  # each point is solved on its own, so a search takes as few as it can
    # Whether rough solves at several τ cost next to nothing:
    has_surrogate: Callable[[Model, Request], bool] = lambda model, request: False
    fastest: Callable[[Model], float] = lambda model: 1.0  # the τ in which gossip first has an effect
    slowest: Callable[[Model], float] = lambda model: 1.0  # the τ in which noiseless gossip runs its course
    tie: float = 1e-10  # an invasion fitness below this, for b + c = 1, cannot be told from 0
    one_invader: bool = False  # an invader is one individual among N, and not a vanishing frequency
    closed_form: bool = False  # it is the paper's, whose own formulas solvers may use
