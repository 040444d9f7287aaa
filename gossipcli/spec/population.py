"""The population: its size, the types of individual, and their gossip traits.

docs/types.md has the model.
"""

from collections.abc import Iterator, Set
from dataclasses import dataclass, field
from math import inf
from typing import TYPE_CHECKING, Any

import numpy as np

from ..errors import Refusal
from ..model.strategies import PAPER_TYPES, TypeNames
from ..parsing.domains import PROBABILITY, Number, Switch, Text, number_for
from .game import NORM_ENTRIES
from .part import Feature, Given, Idle, Part, Presence, paper_parameter, parameter
from .placement import Places, placing
from .types import Types, implied_by

if TYPE_CHECKING:
    from .model import Model
    from .prose.setting import Setting

GOSSIP_TRAITS = ("listen", "speak", "boast", "slander", "flatter")
WITH_TYPES = ("listen_cost", "speak_cost", "self_reports")
_COST, _RATE = Number("a cost", 0, 1e6), Number("a rate", 0, 1000)

TYPES = Feature(
    "types",
    ("types", *WITH_TYPES),
    used=lambda model: model.population.has_types,
    example={"types": ["SJ", "SS", "ALLD"]},
    counts_individuals=True,
)
FINITE = Feature(
    "a finite N",
    ("N",),
    used=lambda model: np.isfinite(model.population.N),
    example={"N": 100},
    advice="remove N",
    in_paper=True,
)
EVERY_RULE = Feature(
    "every action rule as an invader",
    (),
    used=lambda model: False,  # a solver asks for it, through `against`
    example={"against": "all"},
    words={"against": frozenset({"all"})},
    advice="use the solver stability with against: both, "
    "since other action rules are tested as invaders only in a well-mixed population",
)


def _check_norm(key: str, traits: dict[str, Any], of_type: "Model") -> None:
    """Refuse a type whose norm is given in two ways, or only in part."""
    entries = [f"{trait}_{key}" for trait in NORM_ENTRIES if trait in traits]
    ways = [*(f"{trait}_{key}" for trait in ("norm", "judge") if trait in traits), *entries[:1]]
    if len(ways) > 1:
        advice = "keep one"
        if entries and "judge" not in traits:
            advice += ", or name the type after the norm whose entry it changes, as in SS: {norm_gd: 0.1}"
        raise Refusal(f"{ways[0]} cannot go with {ways[1]}; {advice}", *ways)
    if entries and np.isnan(of_type.game.norm_p + of_type.game.norm_q).any():
        problem = f"{entries[0]} is an entry of a second-order norm, but this type's is of the third order"
        raise Refusal(f"{problem}; give it both norm_p and norm_q", entries[0], "norm", "judge")


def _trait(meaning: str, domain: Any, default: Any = None) -> Any:
    return parameter(meaning, domain, default, of_sweep=False, of_type=True)


@dataclass(frozen=True, eq=False)
class Population(Part):
    """The gossip traits here are the defaults. `Model.types` has a model with each type's own values."""

    TITLE = "The population"
    FEATURES = (EVERY_RULE, TYPES, FINITE)

    types: TypeNames = parameter(
        "instead of ALLC, ALLD and DISC: types of individual, with their traits", Types(), absent=PAPER_TYPES
    )
    listen_cost: Any = parameter("with types: cost of listening, per unit of gossip duration", _COST, 0.0)
    speak_cost: Any = parameter("with types: cost of speaking, per unit of gossip duration", _COST, 0.0)
    self_reports: Any = parameter("with types: whether individuals gossip about themselves", Switch(), True)
    N: Any = paper_parameter("population size", number_for("N"), inf)
    initial_views: Any = parameter(
        "probability that a view is initially good; if given, first actions follow these views",
        PROBABILITY,
        0.5,
        absent=None,
        presence=Presence.IF_IMPLIED,
    )
    listen: Any = _trait("rate of asking for gossip, relative to the paper's", _RATE, 1.0)
    speak: Any = _trait("rate of being heard, relative to the paper's", _RATE, 1.0)
    boast: Any = _trait(
        "probability of reporting oneself as good, whatever one's self-image", PROBABILITY, 0.0
    )
    slander: Any = _trait("probability of reporting another as bad, whatever one's view", PROBABILITY, 0.0)
    flatter: Any = _trait("probability of reporting another as good, whatever one's view", PROBABILITY, 0.0)
    circle: Any = _trait(
        "gossip circle: types with the same one gossip together, if mixing is below 1", Text()
    )
    at: Any = _trait("position on a network or in groups; all others are of the first type", Places())
    traits: dict[str, dict[str, Any]] = field(default_factory=dict)  # as given, by the type's key

    @classmethod
    def implied(cls, given: Given, used: Set[str], defaults: dict[str, Any]) -> None:
        if placing(given):
            defaults.pop("mix", None)

    @classmethod
    def check_given(cls, given: Given) -> None:
        for name in placing(given) if "mix" in given else ():
            raise Refusal(f"{name} already says who is of which type; remove mix", name, "mix")
        for name in () if given.keys() & {"groups", "network"} else placing(given):
            raise Refusal(f"{name} needs a network or groups; in a well-mixed population, use mix", name)
        for name in () if "types" in given else given.keys() & set(WITH_TYPES):
            raise Refusal(f"{name} goes with types; for the paper's, give types: [DISC, ALLC, ALLD]", name)

    @property
    def has_types(self) -> bool:
        """Whether the types are a config's own, rather than the paper's three strategies."""
        return self.types.given

    @property
    def places(self) -> dict[str, Any]:
        """The `Place` of each type that has the trait `at`, by its key."""
        return {key: own["at"] for key, own in self.traits.items() if "at" in own}

    @property
    def is_placed(self) -> bool:
        return bool(self.places)

    @property
    def invaders(self) -> list[int]:
        """The indices of the types that are not residents. Placed types are residents."""
        residents = {self.types.keys[self.types.resident], *self.places}
        return [index for index, key in enumerate(self.types.keys) if key not in residents]

    @property
    def initial_probability(self) -> Any:
        """The probability that a view is good at the start."""
        return 0.5 if self.initial_views is None else self.initial_views

    @property
    def circles(self) -> list[int]:
        """The number of each type's gossip circle. A type that names none is a circle by itself."""
        names = [self.traits.get(key, {}).get("circle", key).lower() for key in self.types.keys]
        return [names.index(name) for name in names]

    def own_values(self, name: str) -> dict[str, Any]:
        """The parameters in which this type differs from the sweep."""
        return implied_by(name, self.traits.get(name.lower(), {}))

    def given_traits(self, *traits: str) -> dict[str, Any]:
        """The values of these traits that the types give, by the name of each one's column."""
        return {
            f"{trait}_{key}": own[trait]
            for trait in traits
            for key, own in self.traits.items()
            if trait in own
        }

    def check(self, model: "Model") -> None:
        if (first := self.types.keys[0]) in self.places:
            problem = (
                f"the first type is everyone who is not placed, so {self.types.names[0]} cannot have `at`"
            )
            raise Refusal(f"{problem}; list another type first", f"at_{first}")
        for (key, own), of_type in zip(self.traits.items(), model.types, strict=False):
            _check_norm(key, own, of_type)
            lies = np.max(own.get("slander", 0)) + np.max(own.get("flatter", 0))
            if lies > 1 + 1e-12:
                names = f"slander_{key}", f"flatter_{key}"
                problem = f"sum to {lies:g}, but together they are a probability of at most 1"
                raise Refusal(f"{names[0]} and {names[1]} {problem}", *names)
        costs = [name for name in ("listen_cost", "speak_cost") if np.any(getattr(self, name))]
        if costs and model.transmission.is_endless:
            raise Refusal(
                "gossip of infinite duration would have an infinite cost; give a finite tau", "tau", *costs
            )

    @classmethod
    def describe(cls, setting: "Setting") -> Iterator[str]:
        from .prose.population import describe

        return describe(setting)

    def idle(self, model: "Model") -> Idle:
        if not np.any(self.self_reports):
            yield ["boast"], "individuals do not gossip about themselves (self_reports is false)"
        if model.contacts.is_structured:
            yield ["circle"], "groups and networks take the place of circles"
        if np.min(model.contacts.mixing) == 1:
            yield ["circle"], "gossip circles matter only if mixing is below 1"
