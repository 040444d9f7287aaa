"""`gossip simulate`: agents with no config, beside what the mean field predicts."""

from typing import Any

from ..config.sweep import Given
from ..dynamics.population import head_counts
from ..errors import InputError
from ..model.arrays import STRATEGIES, ByStrategy
from .flags import (
    Jobs,
    Json,
    Quiet,
    gossip_amount,
    one_point,
    parameter_flags,
    print_json,
    read_flags,
    setting,
    solve_point,
)
from .terminal import progress, say, table

_REPLICATES = 100
_LARGEST_CHAIN = 400  # solved in about a second
Row = dict[str, Any]


@parameter_flags("simulate", leave_out=("output", "record_every"), replicates=_REPLICATES)
def simulate(
    jobs: Jobs = None, as_json: Json = False, quiet: Quiet = False, **flags: list[str] | None
) -> None:
    """Run a finite population of agents, and say who wins.

    Needs --mix, and --tau or --consult. To keep the runs, use `gossip sweep` with `solver: simulate`.

    \b
    Example:
      gossip simulate --norm SJ --tau 0.4 --mix 0.2,0.3,0.5 --N 100
    """
    from ..runner.pipeline import Pipeline
    from ..runner.workers import Workers

    given = read_flags(flags)
    sweep = one_point("simulate", "simulate", given, replicates=_REPLICATES, output="summary")
    with progress("runs", sweep.size, quiet) as advance:
        row = Pipeline(sweep, Workers(jobs), advance=advance).table().to_pylist()[0]
    if as_json:
        print_json(row)
        return

    counts = head_counts(ByStrategy(*(row[f"f_{s}"] for s in STRATEGIES)), row["N"])
    start = ", ".join(f"{n} {s.upper()}" for n, s in zip(counts, STRATEGIES, strict=True))
    say(f"{setting(row)}, {gossip_amount(row)}")
    say(f"{row['replicates']:,} runs from {start} (seed {row['seed']})\n")
    chain = _predict("fixation", given, row) if row["N"] <= _LARGEST_CHAIN else None
    _winners(row, chain)
    say()
    if row["won_none"]:
        cause = ", as all do with mutation" if row["mutation"] else "; --generations raises it"
        say(f"{row['won_none']:,} runs reached the cap of {row['generations']:,} generations{cause}.")
    median = (
        ""
        if row["median_generation"] is None
        else f"; median fixation at generation {row['median_generation']:,.0f}"
    )
    if row["cooperation"] is not None:  # unless no generation was played
        say(f"Mean cooperation {row['cooperation']:.3f}{median}.")
    if limit := _predict("destination", {k: v for k, v in given.items() if k != "N"}, row):
        closure = ", closure `agents`" * bool(row["noise"])
        say(f"Mean-field prediction (N → ∞{closure}): {_fate(limit)}.")


def _predict(solver: str, given: Given, row: Row) -> Row | None:
    """Both predictions leave out mutation, and the chain refuses some settings that agents can run."""
    try:
        return (
            None
            if row["mutation"] and solver == "fixation"
            else solve_point(one_point("simulate", solver, given, closure="agents"))
        )
    except (InputError, ArithmeticError):
        return None


def _winners(row: Row, chain: Row | None) -> None:
    lines = []
    for name in (*STRATEGIES, *["none"] * bool(row["won_none"])):
        interval = f"{row[f'p_{name}_low']:.3f} to {row[f'p_{name}_high']:.3f}"
        line = [
            name.upper() if name in STRATEGIES else name,
            f"{row[f'won_{name}']:,}",
            f"{row[f'p_{name}']:.3f}",
            interval,
        ]
        lines.append(line + ([f"{chain.get(f'p_{name}', 0):.3f}"] if chain else []))
    table(["winner", "runs", "chance", "95 % interval", *["mean-field Fermi chain"] * bool(chain)], lines)


def _fate(limit: Row) -> str:
    if limit["winner"] == "mixture":
        return "a mixture, " + ", ".join(
            f"{limit[f'x_{s}']:.1%} {s.upper()}" for s in STRATEGIES if limit[f"x_{s}"] > 1e-6
        )
    return "the mix never settles" if limit["winner"] == "none" else f"{limit['winner']} wins"
