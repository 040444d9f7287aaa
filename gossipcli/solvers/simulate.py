"""An agent-based simulation in which strategies evolve by pairwise comparison (the Fermi rule)."""

import numpy as np

from ..agents.estimates import wilson
from ..diagnostics import Diagnostic
from ..errors import Refusal
from ..model.strategies import TypeNames
from ..spec.model import EVOLUTION
from ..spec.part import Given
from ..spec.points import Points, Span
from .framework import checked_ranges, counting, on_agents
from .framework.solver import (
    COOPERATION,
    MEAN_FREQUENCIES,
    POINT,
    Column,
    Rows,
    Solver,
    by_type,
    stack,
    standard_error,
)

MOST_RECORDS = 10**7  # a run's trajectory is held whole
_MIXED = 0.15  # the most by which the mean frequencies of runs scatter, once they have mixed
_UNMIXED = Diagnostic(
    "unmixed",
    lambda scatter: (
        f"the runs have not mixed: their mean frequencies scatter by {scatter:.2f}, so `share_*` depends "
        "on the initial condition and on drift; give more generations or more mutation"
    ),
)
_USUAL_CAP = 200_000  # a lower one is there on purpose
_CAP_PER_INDIVIDUAL = 1000  # generations; a run to fixation takes some 20 to 60
_CAPPED = Diagnostic(
    "capped",
    lambda cap: (
        f"runs reached the cap of {cap:,.0f} generations before any strategy fixed (`winner` is none); "
        "raise generations, unless the strategies coexist stably"
    ),
)


def _capped(p: Points, fixed: bool) -> float:
    """The cap on generations if it cut off a run that was meant to reach fixation, and otherwise 0."""
    return 0 if fixed or p["mutation"] > 0 or p["generations"] < _USUAL_CAP else p["generations"]


def _cautions(span: Span) -> list[str]:
    found = checked_ranges.of_counts(span)
    updates = span.least("generations") / span.most("N")
    if span.most("mutation") == 0 or updates >= 20 or span.least("generations") < _USUAL_CAP:
        return found
    short = (
        f"only one individual may update its strategy in a generation, so each has {updates:.2g} updates "
        "in these runs, which is too few to forget the initial condition; raise generations."
    )
    return [*found, short]


def _winner(type_names: TypeNames, counts: list[float], fixed: bool) -> str:
    return type_names.names[counts.index(max(counts))] if fixed else "none"


def solve(points: Points) -> Rows:
    type_names, outcomes, methods, capped = points.type_names, [], [], []
    for p, run in on_agents.runs(points):
        outcomes.append(run.evolve(p["generations"]))
        methods.append(on_agents.method_used(run.simulation))
        capped.append(_capped(p, outcomes[-1].fixed))
    return by_type(
        type_names.names,
        winner=np.array([_winner(type_names, each.counts, each.fixed) for each in outcomes]),
        generation=[each.generation for each in outcomes],
        n=np.array([each.counts for each in outcomes]),
        cooperation=[each.cooperation for each in outcomes],
        method_used=np.array(methods),
        share=np.array([each.frequencies for each in outcomes]),
    ) | {_CAPPED.key: capped}


def _trace(points: Points) -> Rows:
    type_names, pieces = points.type_names, []
    for index, (p, run) in enumerate(on_agents.runs(points)):
        records = run.trace(p["generations"], p["record_every"])
        counts = records[:, 1:-1]
        last = counts[-1].tolist()
        row = by_type(
            type_names.names,
            generation=records[:, 0],
            n=counts,
            cooperation=records[:, -1],
            winner=_winner(type_names, last, run.fixed(last)),
            method_used=on_agents.method_used(run.simulation),
        )
        pieces.append(row | {POINT: index, _CAPPED.key: _capped(p, run.fixed(last))})
    return stack(pieces)


def _summarise(runs: Rows, p: Points) -> Rows:
    # np.char.lower would cut off a name that grows in lower case, as one with İ does.
    winners = np.array([winner.lower() for winner in runs["winner"].tolist()])
    n = len(winners)
    keys = p.type_names.keys
    row: Rows = {}
    for name in (*keys, "none"):
        wins = int((winners == name).sum())
        low, high = wilson(wins, n)
        row |= {f"won_{name}": wins, f"p_{name}": wins / n, f"p_{name}_low": low, f"p_{name}_high": high}
    # A run that reached the cap took longer than any other, by an unknown amount.
    ends = np.where(winners == "none", np.inf, runs["generation"])
    median = np.median(ends)
    scatter = {s: runs[f"share_{s}"].std(ddof=1) if n > 1 else np.nan for s in keys}
    widest = max(scatter.values())
    return row | {
        "median_generation": median if median < np.inf else np.nan,
        "cooperation": runs["cooperation"].mean(),
        "cooperation_se": runs["cooperation"].std(ddof=1) / np.sqrt(n) if n > 1 else np.nan,
        "method_used": runs["method_used"][0],
        **{f"share_{s}": runs[f"share_{s}"].mean() for s in keys},
        **{f"share_{s}_se": scatter[s] / np.sqrt(n) for s in keys},
        _CAPPED.key: runs[_CAPPED.key].max(),
        _UNMIXED.key: widest if p["mutation"] > 0 and widest > _MIXED else 0.0,
    }


def _check(span: Span) -> None:
    on_agents.check(span)
    records = span.most("generations") / span.least("record_every")
    if span.has("output", "trajectory") and records > MOST_RECORDS:
        raise Refusal(
            f"one trajectory could have {records:,.0f} records, past the limit of {MOST_RECORDS:,}; "
            "raise record_every",
            *("generations", "record_every"),
        )


def _longer_cap(given: Given) -> dict[str, int]:
    """A higher default cap on generations for `method: counts`, whose large populations fix slowly."""
    by_counts = "N" in given and "method" in given and set(given["method"].items) == {"counts"}
    mutates = any(given[name].extremes.max() > 0 for name in ("mutation", "exploration") if name in given)
    if not by_counts or mutates:
        return {}
    return {"generations": max(_USUAL_CAP, _CAP_PER_INDIVIDUAL * int(given["N"].extremes.max()))}


def _seconds(span: Span) -> float:
    cap = span.most("generations")
    length = cap if span.most("mutation") else min(cap, 25 * span.most("N"))
    return 2.5e-4 + on_agents.generation_seconds(span) * (span.most("burn_in") + length)


_WINNER = Column("winner", "the strategy that fixed, or `none` if the run reached `generations`", str)
_GENERATION = Column("generation", "generation of the record, or at which the run ended", int)
_COUNTS = Column("n_*", "number of individuals with the strategy after that generation", int)
_RUNS = (_WINNER, _GENERATION, _COUNTS, COOPERATION, on_agents.METHOD_USED, MEAN_FREQUENCIES)
_TRAJECTORY = (_GENERATION, _COUNTS, COOPERATION, _WINNER, on_agents.METHOD_USED)
_SUMMARY = (
    *(
        column
        for name, outcome in (("*", "the strategy fixed"), ("none", "no strategy fixed"))
        for column in (
            Column(f"won_{name}", f"number of runs in which {outcome}", int),
            Column(f"p_{name}", f"fraction of runs in which {outcome}"),
            Column(f"p_{name}_low", "lower end of the fraction's 95 % Wilson interval"),
            Column(f"p_{name}_high", "upper end of the fraction's 95 % Wilson interval"),
        )
    ),
    Column("median_generation", "median time to fixation; empty if half the runs did not fix"),
    COOPERATION,
    standard_error(COOPERATION),
    on_agents.METHOD_USED,
    MEAN_FREQUENCIES,
    standard_error(MEAN_FREQUENCIES),
)

SOLVER = Solver(
    name="simulate",
    row="one run of an agent-based simulation in which strategies evolve",
    takes=(*on_agents.TAKES, *EVOLUTION, "output", "record_every"),
    columns=_RUNS,
    solve=solve,
    seconds=_seconds,
    check=_check,
    finite=True,
    largest=counting.MOST_COUNTED,
    cautions=_cautions,
    diagnostics=(_CAPPED,),
    mix_is_initial=True,
    implied=_longer_cap,
    outputs={
        "trajectory": {
            "row": "one recorded generation of a run",
            "columns": _TRAJECTORY,
            "ragged": True,
            "solve": _trace,
        },
        "summary": {
            "row": "the mean over the runs of one point",
            "columns": _SUMMARY,
            "summarise": _summarise,
            "diagnostics": (_UNMIXED, _CAPPED),
        },
    },
)
