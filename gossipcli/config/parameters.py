"""Every parameter, declared once. Checks, flags, help, the schema and the manual's table all follow."""

import re
from dataclasses import dataclass
from math import inf, nan
from typing import Any

from ..agents.simulation import PROCESSES
from ..errors import nearest
from ..model.gossip import KINDS
from ..model.invasion import INVADERS
from ..model.norms import DEFAULT_BC, DEFAULT_ERROR, NORMS
from ..model.ranges import LIMITS
from ..model.reputations import CLOSURES
from ..model.strategies import PAPER_TYPES
from ..parsing.domains import Choice, Domain, Number, Switch
from ..parsing.groups import Groups, Letters, Quorum
from ..parsing.mix import Mix
from ..parsing.network import NetworkDomain
from ..parsing.nodes import Names, Node
from ..parsing.update_rules import Rules
from ..solvers import SOLVERS
from ..theories.rules import JUDGES, LEADING_EIGHT, RULES
from .types import TRAITS, Types


@dataclass(frozen=True)
class Parameter:
    """Without a default it is required, unless one of its rivals is given."""

    name: str
    meaning: str
    domain: Domain
    default: Any = None
    aliases: tuple[str, ...] = ()
    label: str = ""  # on plots

    @property
    def shown_default(self) -> str:
        parts = self.default if isinstance(self.default, tuple) else [self.default]
        return (
            "none"
            if self.default is None or self.default != self.default
            else ",".join(str(part).removesuffix(".0") for part in parts).replace("True", "true")
        )


def _count(what: str, low: int, high: int = 10**12) -> Number:
    return Number(what, low, high, whole=True)


_NORM = Choice(
    "norm", {name: (norm.full_name,) for name, norm in NORMS.items()} | dict.fromkeys(LEADING_EIGHT, ())
)
NORM_NAMES = ", ".join(norm.full_name for norm in NORMS.values())
_MODEL = {name: Number(**vars(limits)) for name, limits in LIMITS.items()}
_CHANCE, _ERROR, _NOISE = _MODEL["consult"], _MODEL["ua"], _MODEL["noise"]
_TIME = Number("a time", 0, 1e9)
_COST = Number("a cost", 0, 1e6)

_TABLE = (
    Parameter("norm", f"social norm: {NORM_NAMES}, or one of the leading eight", _NORM, "SJ"),
    Parameter(
        "norm_p", "instead of norm: chance that helping a bad person is good", _CHANCE, None, ("p",), "p"
    ),
    Parameter(
        "norm_q", "instead of norm: chance that refusing a bad person is good", _CHANCE, None, ("q",), "q"
    ),
    Parameter(
        "judge",
        "instead of norm: the verdicts of a third-order norm, by donor, recipient and act",
        Letters(JUDGES, "BBD, BBC, BGD, BGC, GBD, GBC, GGD, GGC"),
    ),
    Parameter(
        "act",
        "with judge: what DISC does, by self-image and recipient",
        Letters(RULES, "BB, BG, GB, GG"),
        "DCDC",
    ),
    Parameter("types", "instead of ALLC, ALLD and DISC: the types of people", Types()),
    Parameter("listen_cost", "with types: the cost of listening, for each unit of tau", _COST, 0.0),
    Parameter("speak_cost", "with types: the cost of speaking, likewise", _COST, 0.0),
    Parameter("self_reports", "with types: whether speakers talk about themselves", Switch(), True),
    Parameter("bc", "benefit over cost", _MODEL["bc"], DEFAULT_BC, ("b/c",), "b/c"),
    Parameter("ua", "assessment error", _ERROR, DEFAULT_ERROR, ("u_a",), "$u_a$"),
    Parameter("ue", "execution error", _ERROR, DEFAULT_ERROR, ("u_e",), "$u_e$"),
    Parameter(
        "witness",
        "whether each observer sees its own act of a donor, or all see the same",
        Choice("witness", ["own", "shared"]),
        "own",
    ),
    Parameter(
        "observe", "chance of judging a donor in a period", Number("a chance", 0, 1, above_low=True), 1.0
    ),
    Parameter("misperceive", "chance of seeing an act as its opposite", _ERROR, 0.0),
    Parameter("empathy", "chance of judging by the donor's own view of the recipient", _CHANCE, 0.0),
    Parameter("looks", "acts of a donor that an observer sees", _count("a number of looks", 1, 100), 1),
    Parameter(
        "forgive", "with looks: bad verdicts that still leave a good view", _count("forgiveness", 0, 99), 0
    ),
    Parameter("slip", "chance that a meant refusal becomes help", _ERROR, 0.0),
    Parameter("tau", "duration of peer gossip", _MODEL["tau"], None, ("τ",), "τ"),
    Parameter("consult", "instead of tau: chance of consulting one source", _CHANCE, None, ("Q",), "Q"),
    Parameter("sources", "with consult: the number of sources", _count("a number of sources", 1, 20_000), 1),
    Parameter(
        "quorum",
        "with consult: share of the sources who must think someone good",
        Quorum("a quorum", 0, 1, above_low=True),
        nan,
    ),
    Parameter("hearing", "instead of copying: your own rule for what a listener then thinks", Rules()),
    Parameter("noise", "transmission noise", _NOISE, 0.0, ("μ+ν", "mu+nu"), "μ+ν"),
    Parameter("beta", "bias of the noise, from bad to good news", _MODEL["beta"], 0.0, ("β",), "β"),
    Parameter("mu", "instead of noise and beta: noise from good to bad", _NOISE, 0.0, ("μ",), "μ"),
    Parameter("nu", "instead of noise and beta: noise from bad to good", _NOISE, 0.0, ("ν",), "ν"),
    Parameter(
        "beta_in",
        "instead of beta: the bias if speaker and subject share a group",
        _MODEL["beta"],
        0.0,
        (),
        r"$β_\mathrm{in}$",
    ),
    Parameter(
        "beta_out", "instead of beta: the bias if they do not", _MODEL["beta"], 0.0, (), r"$β_\mathrm{out}$"
    ),
    Parameter(
        "closure", "reading of the paper's equations under noise", Choice("closure", [*CLOSURES]), "figures"
    ),
    Parameter(
        "against",
        "invaders that all-DISC must resist; all is every other action rule",
        Choice("invader", [*INVADERS, "all"]),
        "both",
    ),
    Parameter("N", "population size", _MODEL["N"], inf),
    Parameter("groups", "gossip in groups: how many equal ones, or their sizes", Groups()),
    Parameter("mixing", "with groups or types: share of conversations held with anyone at all", _CHANCE),
    Parameter("network", "instead of groups: the ties that gossip follows", NetworkDomain()),
    Parameter("degree", "mean number of ties, in a family of networks", _count("a degree", 1, 4999), 4),
    Parameter("rewiring", "chance that a small world's tie is moved", _CHANCE, 0.1),
    Parameter("network_seed", "seed of a random network", _count("a seed", 0, 2**63 - 1), 0),
    Parameter("mix", "shares of the strategies or types", Mix(), Mix(PAPER_TYPES).of([0.0, 0.0, 1.0])),
    Parameter(
        "initial_views",
        "chance of a good view at the start; if it is given, agents' first acts follow those views",
        _CHANCE,
        0.5,
    ),
    Parameter("r0", "starting reputation", Number("a reputation", 0, 1), 0.5, (), "$r_0$"),
    Parameter("t", "time of the reputation dynamics", _TIME),
    Parameter("eta", "time of the replicator dynamics", _TIME, None, ("η",), "η"),
    Parameter("process", "how peers gossip", Choice("process", [*PROCESSES]), "moran"),
    Parameter(
        "method",
        "auto takes the shortcut where valid; events never does; counts is a fast approximation",
        Choice("method", ["auto", "events", "counts"]),
        "auto",
    ),
    Parameter("omega", "strength of selection", Number("selection", 0, 1e6), 1.0, ("ω",), "ω"),
    Parameter(
        "payoffs",
        "one payoff for each strategy, or their spread among its members",
        Choice("payoffs", ["mean", "spread"]),
        "mean",
    ),
    Parameter("mutation", "chance per individual and generation of a random strategy", _CHANCE, 0.0),
    Parameter(
        "burn_in", "generations before strategies change or measuring starts", _count("a burn-in", 0), 100
    ),
    Parameter("generations", "cap on a run's length, or the length measured", _count("a run", 1), 200_000),
    Parameter("seed", "seed of the random numbers", _count("a seed", 0, 2**63 - 1), 0),
    Parameter("replicates", "independent runs of each point", _count("a point's replicates", 1, 10**7), 1),
    Parameter(
        "output",
        "a row for each run, point or record",
        Choice("output", ["runs", "summary", "trajectory"]),
        "runs",
    ),
    Parameter("record_every", "generations between a trajectory's records", _count("an interval", 1), 1),
)


class _ParameterNames(Names):
    """A trait of a type is one too, and so is an argument of a rule. Only a sweep knows which it has."""

    def get(self, word: str) -> str | None:
        # The lower case of İ is i and a combining dot, which \w does not match.
        of_a_type = re.fullmatch(rf"({'|'.join(TRAITS)}|hearing)_[\w\u0307]+", word.strip().lower())
        return super().get(word) or (of_a_type[0] if of_a_type else None)

    def find(self, node: Node) -> str:
        word = node.text("the parameter")
        is_unknown = not self.get(word) and not nearest(word, self.proper)
        if is_unknown and any(word.lower() in solver.types for solver in SOLVERS.values()):
            raise node.error(f"{word} is a result, not a parameter, so it cannot be set; remove it")
        return super().find(node)


PARAMETERS = {p.name: p for p in _TABLE}
NAMES = _ParameterNames("parameter", {p.name: p.aliases for p in _TABLE})

# Ways of saying one thing. A sweep uses one way of each; the first is used if none is given.
WAYS: tuple[tuple[tuple[str, ...], ...], ...] = (
    (("norm",), ("norm_p", "norm_q"), ("judge", "act")),
    (("noise", "beta"), ("mu", "nu"), ("noise", "beta_in", "beta_out")),
    tuple((kind,) for kind in KINDS),
    ((), ("groups", "mixing"), ("network",)),
)
# Parameters that mean nothing without another, which has no default.
PARTNERS = {"norm_p": "norm_q", "norm_q": "norm_p", "act": "judge", "groups": "mixing", "mixing": "groups"}
RIVALS = {
    name: {n for other in ways for n in other} - {n for other in ways if name in other for n in other}
    for ways in WAYS
    for way in ways
    for name in way
}
