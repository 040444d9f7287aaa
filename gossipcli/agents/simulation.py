"""A model at one point as it is simulated, and what follows from it without running anything."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..custom.rule import UpdateRule
from ..spec.model import Model
from ..spec.population import GOSSIP_TRAITS, Population

MORAN, WRIGHT_FISHER, ONE_SOURCE = range(3)
ALLD, ALLC, DISC = 0b0000, 0b1111, 0b0101  # action rules, as in `TypeRules.action`

# A Moran period leaves an observer's own earlier view the weight e^(−τN/2): here, under 10⁻³.
SHORTCUT_FROM = 14
MOST_DRAWN = 200  # individuals
LARGEST_CHAIN = 2000  # individuals, for the matrix of an opinion-update rule in the well-mixed form


class TypeRules(NamedTuple):
    """How the members of one type observe, assess and act."""

    # The probability of "good", by 4 · (donor seen as good) + 2 · (recipient seen as good) + cooperated.
    assessment: tuple[float, ...]
    # A bit for cooperating, from the highest: by self-image and recipient, in the order BB, BG, GB, GG.
    action: int
    generosity: float  # the probability of intending to cooperate where `action` has no bit
    ua: float
    ue: float
    empathy: float
    observe: float


class GossipTraits(NamedTuple):
    """How the members of one type gossip. Compiled code has each field as an array by type."""

    listen: Any
    speak: Any
    circle: Any  # its number
    boast: Any
    slander: Any
    flatter: Any
    noise: Any
    beta: Any
    beta_out: Any  # in groups, about a subject of another group


@dataclass(frozen=True, eq=False)
class Simulation:
    """A model with one point, and the `method` that simulates it: auto, events or counts."""

    model: Model
    method: str = "auto"

    @property
    def N(self) -> int:
        return int(self.model.population.N)

    @property
    def co_players(self) -> int:
        """The number of individuals over whom a payoff is averaged."""
        return self.N if self.model["self_play"] else self.N - 1

    @property
    def by_events(self) -> bool:
        return self.method == "events"

    @property
    def by_counts(self) -> bool:
        return self.method == "counts"

    @property
    def process(self) -> int:
        if self.model.transmission.by_source:
            return ONE_SOURCE
        return MORAN if self.model.transmission.process == "moran" else WRIGHT_FISHER

    @property
    def draws_everyone(self) -> bool:
        """For `method: counts`, whether errors are so rare that the sums of views are far from normal."""
        return bool(self.N * self.model.game.ua < 1 and self.N <= MOST_DRAWN)

    @cached_property
    def observes_as_in_the_paper(self) -> bool:
        """Whether observation is the paper's, but for `misperceive` and `slip`, which need no other step."""
        ways = (own.observation for own in self.model.types)
        return not any(way.differs_from_paper(apart_from=("misperceive", "slip")) for way in ways)

    @cached_property
    def types(self) -> tuple[TypeRules, ...]:
        return _types(self.model)

    @cached_property
    def has_own_types(self) -> bool:
        """Whether the types differ from ALLC, ALLD and DISC. If not, they run as those, draw for draw."""
        if not self.model.population.has_types:
            return False
        return self.has_gossip_traits or self.types != _types(replace(self.model, population=Population()))

    @cached_property
    def gossip_traits(self) -> list[GossipTraits]:
        """The gossip traits of each type."""
        circles = self.model.population.circles
        return [_gossip_traits(own, circle) for own, circle in zip(self.model.types, circles, strict=True)]

    @property
    def circle_mixing(self) -> float:
        """The mixing between gossip circles. Where there are groups, `mixing` is theirs."""
        return 1.0 if self.model.contacts.is_structured else float(self.model.contacts.mixing)

    @cached_property
    def has_gossip_traits(self) -> bool:
        """Whether anyone gossips otherwise than in the paper, or pays for it."""
        population, usual = self.model.population, _gossip_traits(self.model, circle=0)
        if not population.has_types:
            return False
        if population.listen_cost or population.speak_cost or not population.self_reports:
            return True
        return self.circle_mixing < 1 or any(own._replace(circle=0) != usual for own in self.gossip_traits)

    def noise_rates(self, same_group: bool = True) -> tuple[float, float]:
        """μ and ν, for a speaker and a subject who share a group or do not."""
        noise, (beta_in, beta_out) = self.model.transmission.noise, self.model.transmission.biases
        beta = beta_in if same_group else beta_out
        return noise * (1 - beta) / 2, noise * (1 + beta) / 2

    def flips(self, same_group: bool = True) -> tuple[float, float]:
        """The probabilities that a copy turns good to bad and bad to good. Moran time runs twice as fast."""
        scale = (2 if self.process == MORAN else 1) / self.N
        mu, nu = self.noise_rates(same_group)
        return scale * mu, scale * nu

    @cached_property
    def steps(self) -> float:
        """The number of Moran events, or of Wright–Fisher rounds, in one gossip period."""
        if self.process == ONE_SOURCE:
            return 0.0
        per_tau = self.N**3 / 2 if self.process == MORAN else self.N
        return float(np.floor(self.model.transmission.tau * per_tau + 0.5))

    @cached_property
    def shortcut(self) -> bool:
        """Whether the end of a period is drawn in one step."""
        if self.by_events or self.steps == 0:
            return False
        if rule := self.model.update_rule:
            return (
                rule.has_well_mixed_form
                and self.N <= LARGEST_CHAIN
                and self._forgets_own_views(_forgetting(rule, self))
            )
        if self.model.contacts.is_structured or self.has_gossip_traits:
            return sum(self.flips()) <= 1
        return self.process == WRIGHT_FISHER or (self._forgets_own_views(1.0) and sum(self.flips()) <= 1)

    def _forgets_own_views(self, in_a_conversation: float) -> bool:
        """Whether a period is long enough to leave next to nothing of an observer's own earlier view."""
        if in_a_conversation <= 0:
            return False
        return bool(in_a_conversation * self.model.transmission.tau * self.N >= SHORTCUT_FROM - 1e-9)


def _forgetting(rule: UpdateRule, simulation: Simulation) -> float:
    """How much of its own view a listener forgets in one conversation, at the least."""
    if_bad, if_good = rule.table(*simulation.flips())
    return 1 - float(np.abs(if_good - if_bad).max())


def _types(model: Model) -> tuple[TypeRules, ...]:
    return tuple(map(_type_rules, model.types))


def _type_rules(own: Model) -> TypeRules:
    intends = own.game.action_rule.ravel().tolist()
    (generosity,) = set(intends) - {1.0} or {0.0}  # an action rule is certain, apart from its generosity
    return TypeRules(
        assessment=tuple(own.game.assessment_rule.ravel().tolist()),
        action=sum((probability == 1) << (3 - case) for case, probability in enumerate(intends)),
        generosity=generosity,
        ua=float(own.game.ua),
        ue=float(own.game.ue),
        empathy=float(own.observation.empathy),
        observe=float(own.observation.observe),
    )


def _gossip_traits(own: Model, circle: int) -> GossipTraits:
    traits = {name: float(getattr(own.population, name)) for name in GOSSIP_TRAITS}
    beta, beta_out = own.transmission.biases
    return GossipTraits(
        **traits, circle=float(circle), noise=own.transmission.noise, beta=beta, beta_out=beta_out
    )
