"""What `simulate` and `measure` share: checks, costs, and a run for each point."""

import hashlib
import json
from collections.abc import Iterator
from itertools import groupby
from typing import TYPE_CHECKING

import numpy as np

from ..agents.setting import ONE_SOURCE, PROCESSES, SHORTCUT_FROM, Setting
from ..dynamics.population import head_counts
from .base import GAME, NOISE, Column, Refusal, check_noise
from .points import Points, Span

if TYPE_CHECKING:
    from ..agents.run import Run

TAKES = (
    *GAME,
    "tau",
    "consult",
    *NOISE,
    "mix",
    "process",
    "method",
    "burn_in",
    "generations",
    "seed",
    "replicates",
)
METHOD_USED = Column("method_used", "`shortcut` if gossip periods were drawn in one step, else `events`", str)


def runs(points: Points) -> Iterator[tuple[Points, "Run"]]:
    """Each point, with a population that is about to be burnt in. Replicates in a row share its arrays."""
    from ..agents.run import Run

    setting = points.label(points.besides("replicate"))[1].tolist()
    replicates = points.each("replicate").tolist()
    for _, group in groupby(range(points.size), setting.__getitem__):
        rows, run = list(group), None
        p = points.one(rows[0])
        s, counts = _setting(p), head_counts(p.mix(), p["N"])
        # What decides how long a run lasts and what is kept of it stays out of its seed.
        opening, closing = f"[{p['seed']}, ", json.dumps([s.identity, counts.tolist()])[1:]
        for row in rows:
            identity = f"{opening}{replicates[row]}, {closing}"
            seed = np.frombuffer(hashlib.sha256(identity.encode()).digest(), "<u4").astype(np.uint32)
            if run:
                run.restart(seed)
            else:
                run = Run(s, counts, seed, p["burn_in"], p.halt)
            yield p, run


def method_used(s: Setting) -> str:
    return "shortcut" if s.shortcut else "events"


def _setting(p: Points) -> Setting:
    process, amount = (PROCESSES[p["process"]], p["tau"]) if "tau" in p else (ONE_SOURCE, p["consult"])
    mu, nu = (p["noise"] * (1 + sign * p["beta"]) / 2 for sign in (-1, 1))
    selection = (p["omega"], p["mutation"]) if "omega" in p else ()
    return Setting(p["N"], *p.game(), process, amount, mu, nu, p["method"] == "events", *selection)


def check(span: Span) -> None:
    check_noise(span)
    if "tau" not in span:
        return
    N, moran = span.least("N"), span.has("process", "moran")
    if "mu" in span:
        rate = max(span.most("mu"), span.most("nu"))
    else:
        rate = span.most("noise") * (1 + max(span.most("beta"), -span.least("beta"))) / 2
    flip = (2 if moran else 1) * rate / N
    if flip > 1:
        raise Refusal(
            f"noise {span.most('noise'):g} is too large for N = {N:g}: the flip chance per copy, "
            f"{'2μ/N or 2ν/N' if moran else 'μ/N or ν/N'}, would be {flip:g}, above 1; "
            "lower the noise or raise N",
            *("noise", "mu", "nu", "N"),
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
    seconds = 1e-6 + 7e-10 * N**2
    if "tau" in span and span.has("method", "events"):
        return seconds + 1e-8 * N**2 + 1e-9 * min(span.most("tau"), 1e3) * N**3
    if "tau" in span and span.most("tau") > 0 and span.least("tau") * span.least("N") < SHORTCUT_FROM:
        return seconds + 1e-9 * SHORTCUT_FROM * N**2 / 2
    return seconds
