"""`Model`: the full specification of a model, which theories and agent-based simulations both take."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce
from operator import itemgetter
from typing import Any

import numpy as np

from ..custom.rule import UpdateRule
from ..model.gossip import Gossip
from ..model.payoffs import MeanField
from ..networks.structure import Structure
from ..numerics.arrays import Array
from .contacts import Contacts
from .evolution import Evolution
from .game import GENEROSITY, NORM_ENTRIES, DonationGame
from .observation import Observation
from .part import Feature, Part, parameters_in
from .placement import types_by_position
from .population import GOSSIP_TRAITS, WITH_TYPES, Population
from .transmission import WRIGHT_FISHER, Transmission

PARTS: dict[str, type[Part]] = {
    "game": DonationGame,
    "population": Population,
    "observation": Observation,
    "contacts": Contacts,
    "transmission": Transmission,
    "evolution": Evolution,
}
_DECLARED = {name: each for part in PARTS.values() for name, each in parameters_in(part).items()}
_PART_OF = {name: attribute for attribute, part in PARTS.items() for name in parameters_in(part)}
MODEL_PARAMETERS = {name: each for name, each in _DECLARED.items() if each.of_sweep}
TRAITS = {name: each for name, each in _DECLARED.items() if each.of_type}
FEATURES = tuple(feature for part in PARTS.values() for feature in part.FEATURES)

# The numeric traits that are not already part of a type's assessment rule or action rule.
_OTHER_NUMBERS = [
    name
    for name, each in TRAITS.items()
    if each.domain.type is float and name not in (*NORM_ENTRIES, *GENEROSITY.parameters)
]

# What solvers take. They name these groups and features, so they take a new parameter without a change.
EVOLUTION = tuple(parameters_in(Evolution))
AT_A_FIXED_MIX = tuple(name for name in MODEL_PARAMETERS if name not in EVOLUTION)
BEYOND_THE_PAPER = tuple(name for name in AT_A_FIXED_MIX if not _DECLARED[name].in_paper)
OF_THE_PAPERS_THEORY = tuple(
    name for name in AT_A_FIXED_MIX if name not in (*BEYOND_THE_PAPER, *WRIGHT_FISHER.parameters)
)


@dataclass(frozen=True, eq=False)
class Model:
    """A model at one point or at many. How it is to be solved is no part of it.

    Each parameter is one value for all points, or an array with a value for each. In the model of a whole
    grid's span, each array holds a parameter's extreme values along an axis of its own.
    """

    game: DonationGame = field(default_factory=DonationGame)
    population: Population = field(default_factory=Population)
    observation: Observation = field(default_factory=Observation)
    contacts: Contacts = field(default_factory=Contacts)
    transmission: Transmission = field(default_factory=Transmission)
    evolution: Evolution = field(default_factory=Evolution)

    @classmethod
    def of(cls, values: Mapping[str, Any]) -> "Model":
        """Build a model from a sweep's columns, by name. Solver options among them are ignored."""
        keys = values["types"].keys if "types" in values else ()
        of_types = trait_columns(keys)
        of_sweep = (name for name in values if name in MODEL_PARAMETERS and name not in of_types)
        model = cls().but(**{name: values[name] for name in of_sweep})
        traits: dict[str, dict[str, Any]] = {key: {} for key in keys}
        for column, (trait, key) in of_types.items():
            if column in values:
                traits[key][trait] = values[column]
        arguments = {name: values[name] for name in values if name.startswith("hearing_")}
        return replace(
            model,
            game=model.game.with_letters() if "norm" in values else model.game,
            population=model.population.but(traits=traits),
            transmission=model.transmission.but(rule_arguments=arguments),
        )

    @property
    def parts(self) -> list[Part]:
        return [getattr(self, name) for name in PARTS]

    def __getitem__(self, name: str) -> Any:
        """A parameter's value, from whichever part has it."""
        return getattr(getattr(self, _PART_OF[name]), name)

    def but(self, **values: Any) -> "Model":
        """The same model with these parameters replaced, in whichever parts have them."""
        parts = {name: getattr(self, name) for name in PARTS}
        for name, value in values.items():
            parts[_PART_OF[name]] = parts[_PART_OF[name]].but(**{name: value})
        return Model(**parts)

    def with_amount(self, amount: Any) -> "Model":
        """The same model with this Q if its gossip is by source, and otherwise with this τ."""
        return self.but(consult=amount) if self.transmission.by_source else self.but(tau=amount)

    def by_point(self, size: int) -> "Model":
        """The same model with each number as an array of `size` points, which is how theories take it."""

        def repeated(value: Any) -> Any:
            return np.broadcast_to(value, size) if isinstance(value, int | float | np.number) else value

        return self._mapped(repeated)

    @property
    def size(self) -> int:
        """The number of points, once the model is `by_point`."""
        return int(np.size(self.game.bc))

    def at_rows(self, rows: Any) -> "Model":
        """The model at some of its points. `numerics.arrays.take` calls this."""
        if self.size == 1 and np.array_equal(rows, [0]) and np.asarray(rows).dtype != bool:
            return self  # integrators ask for the same one point many times, and it has cached properties
        return self._mapped(lambda value: value[rows] if type(value) is np.ndarray and value.ndim else value)

    def _mapped(self, function: Callable[[Any], Any]) -> "Model":
        parts: list[Any] = [part.mapped(function) for part in self.parts]
        return Model(*parts)

    @cached_property
    def types(self) -> tuple["Model", ...]:
        """For each type, the model as it holds for that type: with its traits in place of the sweep's."""
        return tuple(self.but(**self.population.own_values(name)) for name in self.population.types.names)

    def by_type(self, value_of: Callable[["Model"], Any], axes: int = 0) -> Array:
        """A quantity by point and type, followed by its own `axes`. The model must be `by_point`."""
        values = [np.asarray(value_of(each)) for each in self.types]
        shape = (self.size, *values[0].shape[values[0].ndim - axes :])
        return np.stack([np.broadcast_to(value, shape) for value in values], axis=1)

    def in_any_type(self, holds: Callable[["Model"], Any]) -> Any:
        """Whether this holds for some type, with its own traits: one answer for all points, or for each."""
        return reduce(np.logical_or, map(holds, self.types)) if self.population.has_types else holds(self)

    @property
    def lacks_errors(self) -> Any:
        """Whether some type assesses without error, so that theories give the limit ua → 0."""
        return self.in_any_type(lambda own: own.game.ua == 0)

    def with_ua_for_zero(self, ua: float) -> "Model":
        """The same model with this assessment error wherever the sweep's or a type's is 0."""

        def raised(values: dict[str, Any]) -> dict[str, Any]:
            return {"ua": np.where(values["ua"] == 0, ua, values["ua"])} if "ua" in values else {}

        traits = {key: own | raised(own) for key, own in self.population.traits.items()}
        return replace(self, population=self.population.but(traits=traits)).but(**raised(vars(self.game)))

    @cached_property
    def action_rules(self) -> Array:
        """The probability of intending to cooperate, by point, type, self-image and view of the recipient."""
        return self.by_type(lambda own: own.game.action_rule, axes=2)

    def twins(self) -> Array:
        """By point and type: whether it differs from the residents in name only."""
        circles = np.array(self.population.circles) * (self.contacts.mixing[:, None] < 1)
        traits = [circles, self.action_rules]
        if self.population.has_types:
            traits.append(self.by_type(lambda own: own.game.assessment_rule, axes=3))
            idle = self.idle()
            traits += [self.by_type(itemgetter(name)) for name in _OTHER_NUMBERS if name not in idle]
        flat = np.concatenate([each.reshape(*circles.shape, -1) for each in traits], axis=-1)
        return np.asarray((flat == flat[:, [self.population.types.resident]]).all(axis=-1))

    def among(self, names: Iterable[str], resident: int = 0) -> "Model":
        """The same model with these types alone. A new name must say what it is, as an action rule does."""
        return self.but(types=replace(self.population.types, names=tuple(names), resident=resident))

    @property
    def features(self) -> set[Feature]:
        """The features that any of the points use."""
        return {feature for feature in FEATURES if np.any(feature.used(self))}

    @property
    def counts_individuals(self) -> bool:
        """Whether its theory is one of N individuals, rather than of a large population."""
        return any(np.any(feature.used(self)) for feature in FEATURES if feature.counts_individuals)

    @property
    def is_noisy(self) -> bool:
        """Whether any type's gossip has noise, at any point."""
        noises = [self.transmission.noise, *self.population.given_traits("noise").values()]
        return any(map(np.any, noises))

    @property
    def is_too_noisy(self) -> bool:
        """Whether the noise is above N/2, so that a report cannot be redrawn with probability 2·noise/N."""
        return bool(2 * np.max(self.transmission.noise) > np.min(self.population.N))

    def unusual_gossip(self) -> list[str]:
        """The parameters and traits that make some type's gossip other than the paper's."""
        values = {name: (getattr(self.population, name), _DECLARED[name].default) for name in WITH_TYPES}
        if self.population.has_types and not self.contacts.is_structured:
            values["mixing"] = self.contacts.mixing, 1.0
        for trait in GOSSIP_TRAITS:
            given = self.population.given_traits(trait)
            values |= {name: (value, TRAITS[trait].default) for name, value in given.items()}
        unusual = [name for name, (value, usual) in values.items() if np.any(value != usual)]
        return [*unusual, *self.population.given_traits("noise", "beta")]

    @property
    def shared_parameters(self) -> list[str]:
        """The parameters that points must share to have one `structure` and one `update_rule`."""
        names = list(parameters_in(Contacts)) if self.contacts.is_structured else []
        names += self.population.given_traits("at")
        if self.transmission.hearing is not None:
            names += ["hearing", *self.transmission.rule_arguments]
        return [*names, "N"] if names else []

    @cached_property
    def structure(self) -> Structure | None:
        """The gossip network or groups shared by these points, or None in a well-mixed population."""
        return self.contacts.structure(self._shared_size) if self.contacts.is_structured else None

    @cached_property
    def placed_types(self) -> Array | None:
        """With the trait `at`: the index of the type at each node of the network, or in each group."""
        if self.structure is None or not self.population.is_placed:
            return None
        on_network = self.contacts.network is not None
        return types_by_position(
            self.population.places, self.population.types.keys, self.structure, on_network
        )

    @property
    def placement(self) -> Array | None:
        """With the trait `at`: the index of each individual's type."""
        if self.structure is None or self.placed_types is None:
            return None
        return np.repeat(self.placed_types, self.structure.sizes)

    @property
    def resident_mix(self) -> Array:
        """The frequencies by type where there is no invader."""
        types = self.population.types
        if self.structure is None or self.placed_types is None:
            return np.asarray(np.eye(len(types))[types.resident])
        return np.bincount(self.placed_types, self.structure.sizes, len(types)) / self.structure.N

    @property
    def network_key(self) -> str:
        """What identifies the network that these points share."""
        return self.contacts.network_key(self._shared_size)

    @cached_property
    def update_rule(self) -> UpdateRule | None:
        """The user's opinion-update rule, for points that share it, its arguments and N."""
        rule = self.transmission.hearing
        if rule is None:
            return None
        given = {name: np.ravel(value).item(0) for name, value in self.transmission.rule_arguments.items()}
        return UpdateRule(rule, self._shared_size, rule.arguments(given))

    @property
    def _shared_size(self) -> int:
        return int(np.ravel(self.population.N)[0])

    @property
    def gossip(self) -> Gossip:
        """One gossip period, as the paper's closed forms take it."""
        return self.transmission.gossip(self.population.N)

    def mean_field(self, closure: str) -> MeanField:
        """The paper's model, as its closed forms take it."""
        return MeanField.of(self.game.second_order, self.gossip, closure)

    def check(self) -> None:
        """Raise a `Refusal` for values that make no sense together, whatever the solver."""
        for part in self.parts:
            part.check(self)

    def overridden(self) -> set[str]:
        """The parameters of which every type has its own value, so that the sweep's has no effect."""
        types = self.population.types
        own = set.intersection(*(set(self.population.own_values(name)) for name in types.names))
        return own - trait_columns(types.keys).keys()

    def idle(self) -> dict[str, str]:
        """For each parameter that has no effect at any point, the first reason why."""
        reasons: dict[str, str] = {}
        for names, reason in (rule for part in self.parts for rule in part.idle(self)):
            reasons = dict.fromkeys(names, reason) | reasons
        return reasons


def trait_columns(keys: Iterable[str]) -> dict[str, tuple[str, str]]:
    """The trait and the type's key that each column of these types stands for, in a table's order.

    A type's `norm` comes before any other reading of a name. With a type called gc, `norm_gc` is its norm.
    """
    norms = {f"norm_{key}": key for key in keys}
    pairs = ((trait, key) for key in norms.values() for trait in TRAITS)
    return {
        f"{trait}_{key}": (trait, key)
        for trait, key in pairs
        if trait == "norm" or f"{trait}_{key}" not in norms
    }


def parameters_of(features: Iterable[Feature]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(name for feature in features for name in feature.parameters))
