"""What the agent-based solvers share: their checks, their costs, and a run for each point."""

import math
from collections.abc import Iterator
from contextlib import suppress
from itertools import groupby, islice, product
from typing import TYPE_CHECKING

import numpy as np

from ...agents.limits import check_playable
from ...agents.seeds import seeds_of
from ...agents.simulation import LARGEST_CHAIN, MOST_DRAWN, SHORTCUT_FROM, Simulation
from ...custom.printing import printing
from ...custom.rule import BY_SHARE, BY_VIEWS, UpdateRule
from ...errors import InputError
from ...numerics.apportionment import head_counts
from ...spec.model import AT_A_FIXED_MIX
from ...spec.points import Points, Span
from . import counting
from .solver import Column

if TYPE_CHECKING:
    from ...agents.run import Run

TAKES = (*AT_A_FIXED_MIX, "mix", "method", "burn_in", "generations", "seed", "replicates")
METHOD_USED = Column(
    "method_used",
    "how gossip was simulated: `shortcut` (in one step), `events` or `counts`",
    str,
)
RULE_SECONDS = "rule_seconds"  # in a span: the measured time of one call of a rule in the general form
_MOST_CORNERS = 8  # settings of a rule's arguments that an estimate looks at


def runs(points: Points) -> Iterator[tuple[Points, "Run"]]:
    """Each point, with a seeded run before its burn-in. Consecutive replicates reuse one run's arrays."""
    from ...agents.run import Run

    setting = points.label(points.besides("replicate"))[1].tolist()
    replicates = points.each("replicate").tolist()
    for _, group in groupby(range(points.size), setting.__getitem__):
        rows, run = list(group), None
        p = points.one(rows[0])
        s, counts = Simulation(p.model, p["method"]), head_counts(p.mixes()[0].tolist(), p["N"])
        for seed in seeds_of(s, counts, p["seed"], [replicates[row] for row in rows]):
            if run:
                run.restart(seed)
            else:
                run = Run(s, counts, seed, p["burn_in"], p.halt)
                if s.model.update_rule:
                    run.play = printing.to_standard_error()(run.play)
            yield p, run


def method_used(s: Simulation) -> str:
    return "counts" if s.by_counts else "shortcut" if s.shortcut else "events"


def check(span: Span) -> None:
    counting.check(span)
    check_playable(span.model, by_events=span.has("method", "events"))


def generation_seconds(span: Span) -> float:
    """A rough time for one generation, at the costliest point of a grid."""
    N, model = span.most("N"), span.model
    if span.distinct("method") == {"counts"}:
        return counting.GENERATION_SECONDS * (N / 3 if MOST_DRAWN >= N and N * span.least("ua") < 1 else 1)
    seconds = 1e-6 + 7e-10 * N**2 * int(np.max(model.observation.looks))
    busiest = math.prod(max(np.max(own[rate]) for own in model.types) for rate in ("listen", "speak"))
    if "tau" in span and "hearing" in span:
        return seconds + 1e-8 * N**2 + busiest * _rule_seconds(span)
    if "tau" in span and span.has("method", "events"):
        return seconds + 1e-8 * N**2 + 1e-9 * busiest * min(span.most("tau"), 1e3) * N**3
    if "tau" in span and (model.contacts.is_structured or model.unusual_gossip()):
        return seconds + 4e-8 * busiest * N**2 * math.log(2 + min(span.most("tau"), 10) * N)
    if "tau" in span and span.most("tau") > 0 and span.least("tau") * span.least("N") < SHORTCUT_FROM:
        return seconds + 1e-9 * SHORTCUT_FROM * N**2 / 2
    return seconds


def _rule_seconds(span: Span) -> float:
    """The time of one gossip period with a user's rule, at the costliest point."""
    N, tau = span.most("N"), span.most("tau")
    if (
        not np.any(span.model.transmission.has_rule_of_form(BY_VIEWS))
        and not span.has("method", "events")
        and N <= LARGEST_CHAIN
    ):
        # Only periods that are too short for the shortcut are played conversation by conversation.
        forgotten = _least_forgotten(span)
        if forgotten * span.least("tau") * span.least("N") >= SHORTCUT_FROM:
            return 0.0
        tau = min(tau, SHORTCUT_FROM / (forgotten * N)) if forgotten else tau
    memory = 2e-9 * min(1 + N / 500, 15)  # a large image matrix does not fit the processor's cache
    return float((memory + span.get(RULE_SECONDS, 0.0)) * tau * N**3 / 2)


def _least_forgotten(span: Span) -> float:
    """The least weight that a conversation takes from a listener's view, under rules of well-mixed form."""
    found = []
    for rule in extreme_update_rules(span, BY_SHARE):
        with suppress(InputError):  # the sweep may not have this very setting
            if_bad, if_good = rule.table()
            found.append(1 - float(np.abs(if_good - if_bad).max()))
    noise = 2 * span.least("noise") / span.most("N")
    return 1 - (1 - noise) * (1 - min(found, default=1.0))


def extreme_update_rules(span: Span, form: str) -> Iterator[UpdateRule]:
    """The rules of this form at the largest N, with the least and the greatest value of each argument."""
    names = list(span.model.transmission.rule_arguments)
    ends = [sorted({span.least(name), span.most(name)}) for name in names]
    for rule in (rule for rule in span.distinct("hearing") if rule.form == form):
        for values in islice(product(*ends), _MOST_CORNERS):
            yield UpdateRule(rule, int(span.most("N")), rule.arguments(dict(zip(names, values, strict=True))))
