"""The ways in which a model can differ from the plainest one, each under the question that it answers.

Theories say which of these they cover. Solvers take their parameters, and list none themselves.
"""

from collections.abc import Callable, Container, Iterable, Mapping
from dataclasses import dataclass, field
from functools import reduce
from typing import Any, Protocol

import numpy as np

from ..model.observing import Observing
from .rules import LEADING_EIGHT, RULES

WHO_IS_THERE = "who is there"
HOW_ACTS_ARE_SEEN = "how acts are seen"
WHO_HEARS_WHOM = "who hears whom"
HOW_THEY_HEAR = "how they hear"


class Settings(Protocol):
    """Parameters by name: of some points, or the extremes of a grid. A value may be an array."""

    def __contains__(self, name: str, /) -> bool: ...

    def get(self, name: str, default: Any, /) -> Any: ...


@dataclass(frozen=True, eq=False)
class Feature:
    phrase: str  # as it stands in a sentence
    question: str
    parameters: tuple[str, ...]
    used: Callable[[Settings], Any]  # true or false, for all points or for each
    example: Mapping[str, Any]
    # Values of other parameters that ask for it.
    words: Mapping[str, frozenset[str]] = field(default_factory=dict)
    in_paper: bool = False
    counts_people: bool = False  # its theory is for N people, 100 by default
    advice: str = ""  # how to do without it, where no theory covers it with another

    @property
    def keys(self) -> tuple[str, ...]:
        return *self.parameters, *self.words

    def is_named(self, given: Mapping[str, Iterable[Any]]) -> bool:
        """A sweep can name a feature without using it, as `norm: L3` is only Simple Standing."""
        by_word = (words.intersection(given[name]) for name, words in self.words.items() if name in given)
        return any(name in given for name in self.parameters) or any(by_word)


def _observes_otherwise(given: Settings) -> Any:
    unusual = [
        np.asarray(given.get(name, usual)) != usual for name, usual in Observing._field_defaults.items()
    ]
    if len({each.size for each in unusual} - {1}) > 1:  # a grid, whose parameters have their own lengths
        return any(each.any() for each in unusual)
    return reduce(np.logical_or, unusual)


def _meets_other_rules(given: Settings) -> Any:
    """Not by `np.isin`, whose import of numpy.ma would slow every command's start."""
    against = np.asarray(given.get("against", "both"))
    return "types" not in given and (against[..., None] == ("all", *RULES)).any(axis=-1)


THIRD_ORDER = Feature(
    "a third-order norm",
    WHO_IS_THERE,
    ("judge", "act"),
    used=lambda given: np.isnan(given.get("norm_p", 0.0)),
    example={"norm": "L1"},
    words={"norm": frozenset(LEADING_EIGHT)},
)
EVERY_RULE = Feature(
    "every action rule as an invader",
    WHO_IS_THERE,
    (),
    used=_meets_other_rules,
    example={"against": "all"},
    words={"against": frozenset({"all"})},
    advice="use against: both; `invaders` and `against: all` are for a well-mixed population",
)
TYPES = Feature(
    "types",
    WHO_IS_THERE,
    ("types", "listen_cost", "speak_cost", "self_reports"),
    used=lambda given: "types" in given,
    example={"types": ["SJ", "SS", "ALLD"]},
    counts_people=True,
)
FINITE = Feature(
    "a finite N",
    WHO_IS_THERE,
    ("N",),
    used=lambda given: np.isfinite(given.get("N", np.inf)),
    example={"N": 100},
    advice="remove N",
    in_paper=True,
)
OBSERVING = Feature(
    "another way of observing",
    HOW_ACTS_ARE_SEEN,
    Observing._fields,
    used=_observes_otherwise,
    example={"witness": "shared"},
)
BY_SOURCE = Feature(
    "consult",
    WHO_HEARS_WHOM,
    ("consult",),
    used=lambda given: "consult" in given or "sources" in given,
    example={"consult": 0.5},
    in_paper=True,
)
SOURCES = Feature(
    "several sources",
    WHO_HEARS_WHOM,
    ("sources",),
    used=lambda given: "sources" in given,
    example={"consult": 0.5, "sources": 3},
)
QUORUM = Feature(
    "a quorum",
    WHO_HEARS_WHOM,
    ("quorum",),
    used=lambda given: ~np.isnan(given.get("quorum", np.nan)),
    example={"consult": 0.5, "sources": 3, "quorum": 0.5},
)
GROUPS = Feature(
    "groups",
    WHO_HEARS_WHOM,
    ("groups", "mixing"),
    used=lambda given: "groups" in given,
    example={"groups": 2, "mixing": 0.1},
    counts_people=True,
)
NETWORK = Feature(
    "a network",
    WHO_HEARS_WHOM,
    ("network", "degree", "rewiring", "network_seed"),
    used=lambda given: "network" in given,
    example={"network": "ring", "N": 12},
    counts_people=True,
)
BIAS_BY_GROUP = Feature(
    "a bias by group",
    HOW_THEY_HEAR,
    ("beta_in", "beta_out"),
    used=lambda given: "beta_in" in given,
    example={"groups": 2, "mixing": 0.1, "noise": 1, "beta_in": 1},
)
BY_SHARE = Feature(
    "a rule of hearing by share",
    HOW_THEY_HEAR,
    ("hearing",),
    used=lambda given: np.asarray(given.get("rule_form", "")) == "share",
    example={"hearing": lambda own, share: share},
    counts_people=True,
)
BY_VIEWS = Feature(
    "a rule of hearing by views",
    HOW_THEY_HEAR,
    ("hearing",),
    used=lambda given: np.asarray(given.get("rule_form", "")) == "views",
    example={"hearing": lambda views, listener, speaker, subject: views[speaker, subject]},
    counts_people=True,
)

FEATURES = (
    THIRD_ORDER,
    EVERY_RULE,
    TYPES,
    OBSERVING,
    GROUPS,
    NETWORK,
    BY_SOURCE,
    SOURCES,
    QUORUM,
    BIAS_BY_GROUP,
    BY_SHARE,
    BY_VIEWS,
    FINITE,
)
SOCIETY = (GROUPS, NETWORK)  # people are alike only within classes


def parameters_of(features: Iterable[Feature]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(name for feature in features for name in feature.parameters))


def used_in(given: Settings) -> set[Feature]:
    """By any of the points."""
    return {feature for feature in FEATURES if np.any(feature.used(given))}


def goes_beyond_the_paper(given: Mapping[str, Iterable[Any]]) -> bool:
    return any(feature.is_named(given) for feature in FEATURES if not feature.in_paper)


def counts_people(given: Container[str]) -> bool:
    return any(feature.parameters[0] in given for feature in FEATURES if feature.counts_people)


def has_society(given: Settings) -> bool:
    return any(feature.used(given) for feature in SOCIETY)
