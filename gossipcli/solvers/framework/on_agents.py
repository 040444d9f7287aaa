"""What `simulate` and `measure` share: checks, costs, and a run for each point."""

import math
from collections.abc import Iterator
from contextlib import suppress
from itertools import groupby, islice, product
from typing import TYPE_CHECKING

import numpy as np

from ...agents.seeds import seeds_of
from ...agents.simulation import (
    _LARGEST_CHAIN,
    MOST_DRAWN,
    ONE_SOURCE,
    PROCESSES,
    SHORTCUT_FROM,
    Setting,
    Type,
)
from ...custom.printing import printing
from ...custom.rule import BY_SHARE, UpdateRule
from ...errors import InputError
from ...model.strategies import Customs, GossipTraits
from ...numerics.apportionment import head_counts
from ...theories.features import has_society
from ..points import Points, Span
from ..traits import DEFAULTS, columns_of_trait, customs_of, habits_in, habits_of, rules_of, verdicts_of
from . import counting
from .solver import BEYOND, GAME, NOISE, Column, Refusal, check_flips, check_noise

if TYPE_CHECKING:
    from ...agents.run import Run

TAKES = (
    *GAME,
    "tau",
    "consult",
    *NOISE,
    *BEYOND,
    "mix",
    "process",
    "method",
    "burn_in",
    "generations",
    "seed",
    "replicates",
)
RULE_SECONDS = "rule_seconds"  # in a span: the measured time of one call of its rule by views
_MOST_CORNERS = 8  # settings of a rule's arguments that an estimate looks at
METHOD_USED = Column(
    "method_used",
    "`shortcut` if gossip periods were drawn in one step, `counts` for that approximation, else `events`",
    str,
)


def runs(points: Points) -> Iterator[tuple[Points, "Run"]]:
    """Each point, with a population that is about to be burnt in. Replicates in a row share its arrays."""
    from ...agents.run import Run

    setting = points.label(points.besides("replicate"))[1].tolist()
    replicates = points.each("replicate").tolist()
    for _, group in groupby(range(points.size), setting.__getitem__):
        rows, run = list(group), None
        p = points.one(rows[0])
        s, counts = _setting(p), head_counts(p.mixes()[0].tolist(), p["N"])
        for seed in seeds_of(s, counts, p["seed"], [replicates[row] for row in rows]):
            if run:
                run.restart(seed)
            else:
                run = Run(s, counts, seed, p["burn_in"], p.halt)
                if s.hearing:
                    run.play = printing.to_standard_error()(run.play)
            yield p, run


def method_used(s: Setting) -> str:
    return "counts" if s.counts else "shortcut" if s.shortcut else "events"


def _setting(p: Points) -> Setting:
    process, amount = (PROCESSES[p["process"]], p["tau"]) if "tau" in p else (ONE_SOURCE, p["consult"])
    beta = p["beta_in"] if "beta_in" in p else p["beta"]
    third_order = np.isnan(p["norm_p"])
    structure = p.structure()
    setting = Setting(
        N=p["N"],
        norm_p=0.0 if third_order else p["norm_p"],
        norm_q=0.0 if third_order else p["norm_q"],
        bc=p["bc"],
        ua=p["ua"],
        ue=p["ue"],
        process=process,
        amount=amount,
        mu=p["noise"] * (1 - beta) / 2,
        nu=p["noise"] * (1 + beta) / 2,
        plain=p["method"] == "events",
        omega=p.get("omega", 0.0),
        mutation=p.get("mutation", 0.0),
        third_order=p["spelt"] if third_order else "",
        sources=p.get("sources", 1),
        quorum=int(p.quorum()),
        structure=structure,
        nu_out=0.0 if structure is None else p["noise"] * (1 + p.get("beta_out", beta)) / 2,
        initial_views=p.get("initial_views", None),
        observing=p.observing(),
        hearing=p.hearing(),
        counts=p["method"] == "counts",
    )
    return _with_types(setting, p) if "types" in p else setting


def _with_types(setting: Setting, p: Points) -> Setting:
    """Types that are just the paper's give its very runs."""
    verdicts, rules = verdicts_of(p)[0].reshape(-1, 8).tolist(), rules_of(p)[0].tolist()
    habits, customs = [GossipTraits(*each) for each in np.array(habits_of(p))[:, 0].T.tolist()], customs_of(p)
    beta = p.get("beta_in", p.get("beta", 0.0))
    usual = GossipTraits(**DEFAULTS, circle=0, noise=p["noise"], beta=beta, beta_out=p.get("beta_out", beta))
    if customs == Customs() and all(each._replace(circle=0) == usual for each in habits):
        types = tuple(Type(tuple(own), rule) for own, rule in zip(verdicts, rules, strict=True))
        return setting if types == setting.everyone else setting._replace(types=types)
    types = tuple(Type(tuple(own), rule, its) for own, rule, its in zip(verdicts, rules, habits, strict=True))
    return setting._replace(types=types, customs=customs)


def _check_habits(span: Span) -> None:
    if not (names := habits_in(span)):
        return
    if "tau" not in span or span.has("process", "wright_fisher"):
        raise Refusal(
            f"{names[0]} is a habit of Moran gossip, and has no meaning with sources or in wright_fisher's "
            "rounds; use tau with process: moran, or remove it",
            *(names[0], "consult", "process"),
        )
    if span.most("tau") == np.inf or 2 * span.most("noise") > span.least("N"):
        raise Refusal(
            f"with a habit such as {names[0]}, agents need a finite tau, and a noise of at most N/2",
            *(names[0], "tau", "noise"),
        )


def _check_hearing(span: Span) -> None:
    if "hearing" not in span:
        return
    if "tau" not in span or span.has("process", "wright_fisher"):
        raise Refusal(
            "a rule of hearing is for Moran gossip among peers; use tau with process: moran",
            *("hearing", "consult", "process"),
        )
    if span.most("tau") == np.inf or 2 * span.most("noise") > span.least("N"):
        raise Refusal(
            "with a rule of hearing, agents need a finite tau, and a noise of at most N/2",
            *("hearing", "tau", "noise"),
        )
    if span.has("rule_form", "share") and (has_society(span) or habits_in(span)):
        raise Refusal(
            "a rule by share is for a well-mixed population without habits; "
            "a rule by views also works in groups, on networks and with habits",
            *("hearing", "groups", "network", *habits_in(span)),
        )


def check(span: Span) -> None:
    check_noise(span)
    counting.check(span)
    _check_habits(span)
    _check_hearing(span)
    if "tau" not in span:
        return
    N, moran = span.least("N"), span.has("process", "moran")
    check_flips(span, moran)
    if has_society(span) and span.most("tau") == np.inf:
        in_rounds = span.has("process", "wright_fisher") and "network" in span and span.least("noise") == 0
        if span.has("method", "events") or in_rounds or span.most("noise") > N:
            raise Refusal(
                "in groups or on a network, tau: inf may never end with method: events or in wright_fisher's "
                "rounds; give a finite tau, or use process: moran with method: auto",
                *("tau", "method", "process"),
            )
    by_events = span.has("method", "events") or (moran and 2 * span.most("noise") > N)
    if by_events and span.most("noise") > 0 and span.most("tau") == np.inf:
        raise Refusal(
            "noisy gossip with tau: inf never ends when every event is played (as with method: events, "
            "or a noise above N/2); give a finite tau",
            *("tau", "method"),
        )


def generation_seconds(span: Span) -> float:
    N = span.most("N")
    if set(span.values["method"]) == {"counts"}:
        return counting.GENERATION_SECONDS * (N / 3 if MOST_DRAWN >= N and N * span.least("ua") < 1 else 1)
    seconds = 1e-6 + 7e-10 * N**2 * int(np.max(span.get("looks", 1)))
    busiest = math.prod(
        max(map(span.most, columns_of_trait(span, t)), default=1) for t in ("listen", "speak")
    )
    if "tau" in span and "hearing" in span:
        return seconds + 1e-8 * N**2 + busiest * _rule_seconds(span)
    if "tau" in span and span.has("method", "events"):
        return seconds + 1e-8 * N**2 + 1e-9 * busiest * min(span.most("tau"), 1e3) * N**3
    if "tau" in span and (has_society(span) or habits_in(span)):
        return seconds + 4e-8 * busiest * N**2 * math.log(2 + min(span.most("tau"), 10) * N)
    if "tau" in span and span.most("tau") > 0 and span.least("tau") * span.least("N") < SHORTCUT_FROM:
        return seconds + 1e-9 * SHORTCUT_FROM * N**2 / 2
    return seconds


def _rule_seconds(span: Span) -> float:
    """The time of one gossip period with a user's rule, at the costliest point."""
    N, tau = span.most("N"), span.most("tau")
    if not span.has("rule_form", "views") and not span.has("method", "events") and N <= _LARGEST_CHAIN:
        # Only periods that are too short for the shortcut are played conversation by conversation.
        forgotten = _least_forgotten(span)
        if forgotten * span.least("tau") * span.least("N") >= SHORTCUT_FROM:
            return 0.0
        tau = min(tau, SHORTCUT_FROM / (forgotten * N)) if forgotten else tau
    memory = 2e-9 * min(1 + N / 500, 15)  # a large image matrix does not fit the processor's cache
    return float((memory + span.get(RULE_SECONDS, 0.0)) * tau * N**3 / 2)


def _least_forgotten(span: Span) -> float:
    """The least weight that a conversation takes from a listener's own view, under the rules by share."""
    found = []
    for hearing in extreme_hearings(span, BY_SHARE):
        with suppress(InputError):  # the sweep may not have this very setting
            if_bad, if_good = hearing.table()
            found.append(1 - float(np.abs(if_good - if_bad).max()))
    noise = 2 * span.least("noise") / span.most("N")
    return 1 - (1 - noise) * (1 - min(found, default=1.0))


def extreme_hearings(span: Span, form: str) -> Iterator[UpdateRule]:
    """The rules of this form at the largest N, with the least and the greatest value of each argument."""
    names = [name for name in span.values if name.startswith("hearing_")]
    ends = [sorted({span.least(name), span.most(name)}) for name in names]
    for rule in (rule for rule in span.get("hearing", ()) if rule.form == form):
        for values in islice(product(*ends), _MOST_CORNERS):
            yield UpdateRule(rule, int(span.most("N")), rule.arguments(dict(zip(names, values, strict=True))))
