"""Gossip: its duration or its sources, the opinion-update rule, and transmission noise."""

from collections.abc import Iterator, Set
from dataclasses import dataclass, field
from math import nan
from typing import TYPE_CHECKING, Any

import numpy as np

from ..errors import Refusal
from ..model.gossip import Gossip, peers, several_sources
from ..parsing.domains import PROBABILITY, Choice, NumberOrNone, count, number_for
from ..parsing.update_rules import UpdateRules
from .coded import Coded, Columns
from .part import Feature, Given, Idle, Part, Presence, paper_parameter, parameter
from .population import GOSSIP_TRAITS, WITH_TYPES

if TYPE_CHECKING:
    from .model import Model
    from .prose.setting import Setting

AMOUNTS = ("tau", "consult")  # the two ways of saying how much gossip there is
BIASES = ("beta", "beta_in", "beta_out")
NOISES = ("noise", "mu", "nu")
_NOISE, _BIAS, _IMPLIED = number_for("noise"), number_for("beta"), Presence.IF_IMPLIED

BY_SOURCE = Feature(
    "gossip from sources",
    ("consult",),
    also_asked_by=("sources",),
    used=lambda model: model.transmission.by_source,
    example={"consult": 0.5},
    in_paper=True,
)
SOURCES = Feature(
    "several sources",
    ("sources",),
    used=lambda model: model.transmission.sources is not None,
    example={"consult": 0.5, "sources": 3},
)
QUORUM = Feature(
    "a quorum",
    ("quorum",),
    used=lambda model: ~np.isnan(model.transmission.quorum),
    example={"consult": 0.5, "sources": 3, "quorum": 0.5},
)
BIAS_BY_GROUP = Feature(
    "an in-group or out-group bias",
    ("beta_in", "beta_out"),
    used=lambda model: model.transmission.beta_in is not None,
    example={"groups": 2, "mixing": 0.1, "noise": 1, "beta_in": 1},
)
BY_SHARE = Feature(
    "an opinion-update rule in the well-mixed form",
    ("hearing",),
    used=lambda model: model.transmission.has_rule_of_form("share"),
    example={"hearing": lambda own, share: share},
    counts_individuals=True,
)
BY_VIEWS = Feature(
    "an opinion-update rule in the general form",
    ("hearing",),
    used=lambda model: model.transmission.has_rule_of_form("views"),
    example={"hearing": lambda views, listener, speaker, subject: views[speaker, subject]},
    counts_individuals=True,
)
WRIGHT_FISHER = Feature(
    "Wright–Fisher gossip",
    ("process",),
    used=lambda model: np.equal(model.transmission.process, "wright_fisher") & ~BY_SOURCE.used(model),
    example={"process": "wright_fisher"},
    in_paper=True,
)


@dataclass(frozen=True, eq=False)
class Transmission(Part):
    """The noise is held as `noise` and its bias, however it was given."""

    TITLE = "Gossip"
    FEATURES = (BY_SOURCE, SOURCES, QUORUM, BIAS_BY_GROUP, BY_SHARE, BY_VIEWS, WRIGHT_FISHER)
    WAYS = (
        (("noise", "beta"), ("mu", "nu"), ("noise", "beta_in", "beta_out")),
        (("tau",), ("consult",)),
    )

    tau: Any = paper_parameter(
        "duration of peer-to-peer gossip", number_for("tau"), aliases=("τ",), label="τ"
    )
    consult: Any = paper_parameter(
        "instead of tau: probability of consulting a gossip source", PROBABILITY, aliases=("Q",), label="Q"
    )
    sources: Any = parameter(
        "with consult: number of gossip sources",
        count("a number of sources", 1, 20_000),
        1,
        absent=None,
        presence=_IMPLIED,
    )
    quorum: Any = parameter(
        "with consult: fraction of sources needed for a good public reputation",
        NumberOrNone("a quorum", 0, 1, above_low=True),
        nan,
        presence=_IMPLIED,
    )
    hearing: Any = parameter(
        "your own opinion-update rule, in place of copying the speaker", UpdateRules(), presence=_IMPLIED
    )
    noise: Any = paper_parameter(
        "transmission noise, scaled by the population size",
        _NOISE,
        0.0,
        aliases=("μ+ν", "mu+nu"),
        label="μ+ν",
        of_type=True,
    )
    beta: Any = paper_parameter(
        "gossip bias, from negative (−1) to positive (1)", _BIAS, 0.0, aliases=("β",), label="β", of_type=True
    )
    mu: Any = paper_parameter(
        "instead of noise and beta: noise from good to bad",
        _NOISE,
        0.0,
        absent=None,
        aliases=("μ",),
        label="μ",
        columns=("noise", "beta", "mu"),
    )
    nu: Any = paper_parameter(
        "instead of noise and beta: noise from bad to good",
        _NOISE,
        0.0,
        absent=None,
        aliases=("ν",),
        label="ν",
    )
    beta_in: Any = parameter(
        "instead of beta: bias when speaker and subject share a group",
        _BIAS,
        0.0,
        absent=None,
        presence=_IMPLIED,
        label=r"$β_\mathrm{in}$",
    )
    beta_out: Any = parameter(
        "instead of beta: bias when speaker and subject are in different groups",
        _BIAS,
        0.0,
        absent=None,
        presence=_IMPLIED,
        label=r"$β_\mathrm{out}$",
    )
    process: Any = paper_parameter(
        "peer gossip by one conversation at a time, or in synchronous rounds",
        Choice("process", ["moran", "wright_fisher"]),
        "moran",
    )
    rule_arguments: dict[str, Any] = field(default_factory=dict)  # of `hearing`, by the name of each column

    @classmethod
    def implied(cls, given: Given, used: Set[str], defaults: dict[str, Any]) -> None:
        if "quorum" in given or ("sources" in used and "consult" in given):
            defaults["sources"] = 1
        if "hearing" in given and len(rules := given["hearing"].items) == 1:
            defaults |= {f"hearing_{name.lower()}": float(value) for name, value in rules[0].defaults.items()}

    @classmethod
    def derived(cls, columns: Columns) -> Columns:
        if "mu" not in columns:
            return {}
        mu, nu = columns["mu"].decode(), columns["nu"].decode()
        noise = mu + nu
        return {"noise": Coded.of(noise), "beta": Coded.of((nu - mu) / np.where(noise > 0, noise, 1.0))}

    @property
    def by_source(self) -> np.bool_:
        """Whether individuals consult sources, rather than gossip with their peers."""
        return np.bool_(self.consult is not None or self.sources is not None)

    @property
    def amount(self) -> Any:
        """How much gossip there is: Q if it is by source, and otherwise τ. None if a solver varies it."""
        return self.consult if self.by_source else self.tau

    @property
    def is_endless(self) -> bool:
        """Whether τ is infinite at any point."""
        return self.tau is not None and bool(np.max(self.tau) == np.inf)

    @property
    def n_sources(self) -> Any:
        return 1 if self.sources is None else self.sources

    @property
    def votes_needed(self) -> Any:
        """How many of the sources must think someone good, or 0 where there is no quorum."""
        needed = np.ceil(np.round(self.quorum * self.n_sources, 9))
        return np.asarray(np.nan_to_num(np.maximum(needed, 1)), int)

    @property
    def biases(self) -> tuple[Any, Any]:
        """The bias of the noise where speaker and subject share a group, and where they do not."""
        return (self.beta, self.beta) if self.beta_in is None else (self.beta_in, self.beta_out)

    def has_rule_of_form(self, form: str) -> Any:
        """Whether the opinion-update rule takes the `share` of good views, or all the `views`."""
        return self.hearing is not None and np.vectorize(lambda rule: rule.form == form)(self.hearing)

    def gossip(self, N: Any) -> Gossip:
        """One gossip period of the paper's mean-field model."""
        if self.by_source:
            return several_sources(self.consult, self.n_sources)
        return peers(self.tau, self.noise, self.beta, N)

    def check(self, model: "Model") -> None:
        if self.by_source:
            self._check_sources(model.population.N)
        if self.beta_in is not None and not model.contacts.has_groups:
            raise Refusal(
                "beta_in and beta_out need groups: give groups, or a network with the option groups; "
                "otherwise use beta",
                *("beta_in", "beta_out"),
            )
        for name, noise in model.population.given_traits("noise").items():
            if model.but(noise=noise).is_too_noisy:
                raise Refusal(f"{name} is {np.max(noise):g}, but a type's noise is at most N/2", name, "N")

        traits = model.unusual_gossip()
        for name in [*traits, *["hearing"] * (self.hearing is not None)]:
            if self.by_source or np.any(WRIGHT_FISHER.used(model)):
                raise Refusal(
                    f"{name} needs peer gossip by one conversation at a time; "
                    f"use tau with process: moran, or remove {name}",
                    *(name, "consult", "process"),
                )
        if np.any(BY_SHARE.used(model)) and (model.contacts.is_structured or traits):
            raise Refusal(
                "an opinion-update rule that takes (own, share) is for a well-mixed population without "
                "gossip traits; one that takes (views, listener, speaker, subject) "
                "works in agent-based simulation",
                *("hearing", "groups", "network", *traits),
            )

    @classmethod
    def describe(cls, setting: "Setting") -> Iterator[str]:
        from .prose.transmission import describe

        return describe(setting)

    def idle(self, model: "Model") -> Idle:
        if not model.is_noisy:
            yield BIASES, "a bias needs noise"
        if self.tau is not None and not np.any(self.tau):
            about_gossip = *NOISES, *BIASES, *GOSSIP_TRAITS, *WITH_TYPES
            yield (*about_gossip, "circle", "mixing", "process", "hearing"), "there is no gossip at tau: 0"
        if self.by_source:
            yield ["process"], "it applies only to peer-to-peer gossip"
        rules = np.ravel([] if self.hearing is None else self.hearing)
        taken = {f"hearing_{name.lower()}" for rule in rules for name in rule.defaults}
        yield self.rule_arguments.keys() - taken, "the rule has no such argument"

    def _check_sources(self, N: Any) -> None:
        if self.tau is not None:
            raise Refusal("sources and quorum go with consult, not with tau", "sources", "quorum", "tau")
        if np.any(self.noise):
            problem = "consult takes no noise" if self.sources is None else "sources take no noise"
            raise Refusal(f"{problem}; set the noise to 0, or use tau", *NOISES, "consult", "sources")
        if np.max(self.n_sources) > np.min(N):
            raise Refusal(f"sources is {np.max(self.sources):g}, but N is only {np.min(N):g}", "sources", "N")
