"""Which theories computed a result, under which closure, and what must be said about them."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..spec.prose.text import code, either, listing
from ..theories import binomial, mean_field
from ..theories.distribution import third_order
from ..theories.pairs import summed
from ..theories.pairs import theory as pairs
from .study import Study


class Description(NamedTuple):
    equations: str  # what follows "Reputations were obtained from"
    extension: str = ""  # its short name, if it goes beyond the paper


_MOMENTS = Description(
    "equations for the moments of the distribution of reputations in a large population",
    "the moment equations",
)
_PAIRS = Description(
    "pair equations, which follow the probabilities that one observer, and that two observers, view an "
    "individual as good",
    "the pair equations",
)
DESCRIPTIONS = {
    mean_field.THEORY: Description("the original model's mean-field equations for a large population"),
    binomial.LINEAR_THEORY: Description(
        "the mean-field equations for a large population, extended to stochastic and generous norms",
        "an extension to stochastic and generous norms",
    ),
    binomial.QUORUM_THEORY: Description(
        "the mean-field equations for a large population, extended to a quorum of sources",
        "an extension to a quorum",
    ),
    binomial.UPDATE_RULE_THEORY: Description(
        "a birth–death chain for the number of good views of an individual, which starts each gossip period "
        "from a binomial distribution",
        "the birth–death chain",
    ),
    third_order.WITHOUT_GOSSIP: _MOMENTS,
    third_order.THEORY: _MOMENTS,
    summed.THEORY: _PAIRS,
    pairs.WELL_MIXED: _PAIRS,
    pairs.STRUCTURED: _PAIRS,
    pairs.STRUCTURED_WITH_TYPES: _PAIRS,
}
_CLOSURES = {
    "figures": "the mean reputation before gossip is used throughout, as in the preprint's figures",
    "text": "the mean reputation after gossip is used for assessment but not for payoffs, as in the "
    "preprint's equations",
    "agents": "reputations after gossip are used for both assessment and payoffs, as in agent-based "
    "simulations",
}


def describe(study: Study) -> Iterator[str]:
    """How the reputations were found, for the rows that come from a theory."""
    setting = study.setting
    if not study.theories or not setting.has_game:
        return
    phrases = dict.fromkeys(f"from {DESCRIPTIONS[theory].equations}" for theory in study.theories)
    subject = "In the theory, reputations" if setting.having("by", "simulation") else "Reputations"
    depending = ", depending on the parameter setting," if len(phrases) > 1 else ""
    yield f"{subject} were obtained{depending} {either(phrases)}."
    if study.has_large_population_rows:
        yield "Where no theory covers a finite $N$, the theoretical results are those of a large population."

    if some := setting.having("closure"):
        readings = (f"the closure {code(word)}, in which {_CLOSURES[word]}" for word in some.items("closure"))
        yield (
            "Noise changes the mean reputation during gossip, and the preprint then admits three readings "
            f"(closures), which can give different results. We used {listing(readings)}."
        )
    if setting.where(lambda case: np.any(case.model.lacks_errors)) and "r0" not in setting.declared:
        yield "Theoretical results without assessment error are those of the limit $u_a → 0$."


def initial_views(study: Study) -> Iterator[str]:
    """The initial views, where they are given, are simulated, or can select one of several equilibria."""
    setting = study.setting
    is_simulated = bool(setting.having("seed"))
    clause = "each view was initially good with probability"
    if not is_simulated:
        clause = "if there were several equilibria, we used the one reached from views that are good with "
        clause += "probability"
    if given := setting.having("initial_views"):
        yield given.sentence(f"{clause} {given['initial_views']}")
    others = setting.besides(given).where(lambda case: "initial_views" not in case.idle)
    if others and (is_simulated or study.has_column("unique")):
        yield others.sentence(f"{clause} $1/2$")


def extensions(study: Study) -> list[str]:
    """The parts of the method that are the software's own, and so have not been peer reviewed."""
    setting = study.setting
    found = [DESCRIPTIONS[theory].extension for theory in study.theories]
    if mean_field.THEORY in study.theories and setting.using("sources"):
        found.append("an extension to several sources")
    if study.theories and (setting.having("against", "all") or study.sweep.solver.name == "invaders"):
        found.append("an extension to all action rules")
    if setting.having("payoffs", "spread"):
        found.append("an approximation for the variation of payoffs")

    return list(dict.fromkeys(filter(None, found)))
