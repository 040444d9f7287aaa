"""`method: counts`, as the solvers see it: what it covers, and when it would be faster."""

import numpy as np

from ...errors import Refusal
from ...spec.game import GENEROSITY, STOCHASTIC_NORM
from ...spec.model import FEATURES
from ...spec.points import Points, Span
from ...spec.population import FINITE
from ...spec.transmission import BY_SOURCE, SOURCES

MOST_AGENTS, MOST_COUNTED = 20_000, 10**6  # the largest N, for exact simulation and for `method: counts`
GENERATION_SECONDS = 5e-7
_BIAS = 0.02  # over N: about how far reputations lie from those of exact simulation
_LONG = 60  # seconds
NOTE = "method: counts approximates the agent-based simulation; docs/verification.md says how near it comes"


def _objection(span: Span) -> Refusal | None:
    covered = {FINITE, BY_SOURCE, STOCHASTIC_NORM, GENEROSITY}
    if np.max(span.model.transmission.n_sources) == 1:
        covered.add(SOURCES)
    beyond = [(each.phrase, each.keys) for each in FEATURES if each in span.model.features - covered]
    if np.any(span.model.game.generous_action):
        beyond.append(("generous_action", ("generous_action",)))
    if 2 * span.most("noise") >= span.least("N"):
        beyond.append(("a noise of N/2 or more", ("noise", "N")))
    if not beyond:
        return None
    phrase, names = beyond[0]
    problem = f"method: counts is an approximation for the paper's model, and does not take {phrase}"
    limit = f", with an N of at most {MOST_AGENTS:,}" if span.most("N") > MOST_AGENTS else ""
    return Refusal(f"{problem}; use method: auto{limit}", "method", *names)


def check(span: Span) -> None:
    if span.has("method", "counts") and (refusal := _objection(span)):
        raise refusal
    if span.most("N") > MOST_AGENTS and span.distinct("method") != {"counts"}:
        raise Refusal(
            f"N is {span.most('N'):.0f}, past the limit of {MOST_AGENTS:,} for exact simulation; "
            f"the approximation method: counts takes the paper's model up to {MOST_COUNTED:,}",
            *("N", "method"),
        )


def allowance(p: Points, column: str) -> float:
    """The approximation's own error, which is added to a standard error whatever the run's length."""
    if p["method"] != "counts":
        return 0.0
    return float(_BIAS / p["N"] * (p["bc"] if column.startswith("payoff") else 1))


def advice(span: Span, seconds: float) -> str | None:
    """Suggest `method: counts` for a sweep that takes this many seconds, if it would be much quicker."""
    if seconds < _LONG or not span.has("method", "auto") or _objection(span) or span.most("N") < 50:
        return None
    return "The approximation method: counts (--method counts) would be far quicker here."
