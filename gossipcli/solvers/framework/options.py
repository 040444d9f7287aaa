"""The solvers' options: the keys of `params` that say what is asked of a model, and how it is solved."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from ...model.invasion import INVADERS
from ...model.reputations import CLOSURES
from ...model.strategies import PAPER_TYPES
from ...parsing.domains import SEED, Choice, Number, count
from ...parsing.mix import Mix
from ...spec.model import FEATURES
from ...spec.norms import ACTION_RULES
from ...spec.part import Feature, Idle, paper_parameter, parameter, parameters_in
from ...spec.points import Points, Span
from ...spec.population import EVERY_RULE

TITLE = "How it is solved"
_TIME = Number("a time", 0, 1e9)


@dataclass(frozen=True)
class _Options:
    closure: Any = paper_parameter(
        "which reading of the paper's equations is used under noise",
        Choice("closure", [*CLOSURES]),
        "figures",
    )
    against: Any = paper_parameter(
        "invaders that all-DISC must resist; all is every other action rule",
        Choice("invader", [*INVADERS, "all"]),
        "both",
    )
    by: Any = parameter(
        "whether to answer by theory or by agent-based simulation",
        Choice("by", ["theory", "simulation"]),
        "theory",
    )
    mix: Any = paper_parameter(
        "composition: the frequencies of the strategies or types", Mix(), Mix(PAPER_TYPES).of([0.0, 0.0, 1.0])
    )
    r0: Any = paper_parameter("initial reputation", Number("a reputation", 0, 1), 0.5, label="$r_0$")
    t: Any = paper_parameter("time in the reputation dynamics", _TIME)
    eta: Any = paper_parameter("time in the replicator dynamics", _TIME, aliases=("η",), label="η")
    method: Any = paper_parameter(
        "simulation method: events is exact, auto is faster and nearly exact, and counts approximates",
        Choice("method", ["auto", "events", "counts"]),
        "auto",
    )
    payoffs: Any = parameter(
        "mean payoffs only, or also the payoff variation within a strategy",
        Choice("payoffs", ["mean", "spread"]),
        "mean",
    )
    burn_in: Any = paper_parameter(
        "generations before strategy updating or measurement starts", count("a burn-in", 0), 100
    )
    generations: Any = paper_parameter(
        "maximum length of a run, or number of generations measured", count("a run", 1), 200_000
    )
    precision: Any = paper_parameter(
        "in a simulation, the target standard error of each invasion fitness",
        Number("a standard error", 1e-6, 1e6),
        0.01,
    )
    seed: Any = paper_parameter("random seed", SEED, 0)
    replicates: Any = paper_parameter(
        "number of independent runs at each point",
        count("a point's replicates", 1, 10**7),
        1,
        columns=("replicates", "replicate"),
    )
    output: Any = paper_parameter(
        "what a row holds: a run, a summary, a time point or a state",
        Choice("output", ["runs", "summary", "trajectory", "states"]),
        "runs",
    )
    record_every: Any = paper_parameter(
        "generations between the records of a trajectory", count("an interval", 1), 1
    )


OPTIONS = parameters_in(_Options)
FOR_SIMULATION = ("method", "burn_in", "generations", "precision", "seed")  # taken with `by: simulation`


def features_asked(points: Points) -> set[Feature]:
    """The features that a theory must cover because of the options, whatever the model is."""
    other_rules = points.distinct("against") & {"all", *ACTION_RULES}
    return {EVERY_RULE} if other_rules and not points.type_names.given else set()


def goes_beyond_the_paper(given: Mapping[str, Iterable[Any]]) -> bool:
    """Whether a config with these values asks for more than the paper has, so that it has one closure."""
    named = any(feature.is_named(given) for feature in FEATURES if not feature.in_paper)
    return named or "spread" in given.get("payoffs", ())


def idle(span: Span) -> Idle:
    """The options that have no effect at any point of a grid."""
    if not span.model.is_noisy:
        yield ["closure"], "the closures differ only under noise"
    if not span.has("output", "trajectory"):
        yield ["record_every"], "it is for output: trajectory"
