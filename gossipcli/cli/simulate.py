"""`gossip simulate`: agents with no config, beside what theory predicts for the same run."""

from ..config.sweep import Given
from ..dynamics.population import head_counts
from ..errors import InputError
from ..model.arrays import STRATEGIES, ByStrategy
from ..networks.network import counted
from .flags import (
    Jobs,
    Json,
    Quiet,
    one_point,
    parameter_flags,
    print_json,
    read_flags,
    solve_point,
)
from .phrases import Row, gossip_amount, setting
from .terminal import progress, say, table, tell

_REPLICATES = 100
_LARGEST_CHAIN = 400  # solved in a few seconds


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
    for note in sweep.notes:
        (tell if as_json else say)(note)
    with progress("runs", sweep.size, quiet) as advance:
        row = Pipeline(sweep, Workers(jobs), advance=advance).table().to_pylist()[0]
    if as_json:
        print_json(row)
        return

    counts = head_counts(ByStrategy(*(row[f"f_{s}"] for s in STRATEGIES)), row["N"]).tolist()
    start = ", ".join(f"{n} {s.upper()}" for n, s in zip(counts, STRATEGIES, strict=True))
    say(f"{setting(row)}, {gossip_amount(row)}")
    say(f"{counted(row['replicates'], 'run')} from {start} (seed {row['seed']})\n")
    chain, limit = _chain(given, row, counts), _limit(given, row, counts)
    _winners(row, None if isinstance(chain, str) else chain)
    say()
    _describe_runs(row)
    if isinstance(chain, str):
        say(f"No prediction{'' if chain == limit else ' from the Fermi chain'}: {chain}.")
    if not isinstance(limit, str):
        closure = ", closure `agents`" * bool(row["noise"])
        say(f"Mean-field prediction (N → ∞{closure}): {_fate(limit)}.")
    elif limit != chain:
        say(f"No mean-field prediction: {limit}.")


def _describe_runs(row: Row) -> None:
    if row["won_none"]:
        cause = ", as all do with mutation" if row["mutation"] else "; --generations raises it"
        say(
            f"{counted(row['won_none'], 'run')} reached the cap of "
            f"{counted(row['generations'], 'generation')}{cause}."
        )
    if row["cooperation"] is not None:  # unless no generation was played
        median = row["median_generation"]
        fixation = "" if median is None else f"; median fixation at generation {median:,.0f}"
        say(f"Mean cooperation {row['cooperation']:.3f}{fixation}.")
    say("Mean shares: " + ", ".join(f"{row[f'share_{s}']:.3f} {s.upper()}" for s in STRATEGIES) + ".")


def _left_out(row: Row) -> str | None:
    """Something about these runs that neither prediction has."""
    reasons = {
        "mutation": row["mutation"] > 0,
        "groups and networks": "groups" in row or "network" in row,
        "third-order norms": "judge" in row or row["norm_p"] is None,
        "several sources": row.get("sources", 1) > 1,
        "the cap, which some runs reached": row["won_none"] > 0,
    }
    return next((f"theory leaves out {what}" for what, applies in reasons.items() if applies), None)


def _chain(given: Given, row: Row, counts: list[int]) -> Row | str:
    """A prediction, or the reason why there is none."""
    if reason := _left_out(row):
        return reason
    if row["N"] > _LARGEST_CHAIN:
        return f"above N = {_LARGEST_CHAIN} it takes a while; the solver fixation gives it"
    return _predict("fixation", given, counts, payoffs="spread")


def _limit(given: Given, row: Row, counts: list[int]) -> Row | str:
    if reason := _left_out(row):
        return reason
    if row["omega"] == 0:
        return "without selection, chance alone decides"
    return _predict("destination", {name: entry for name, entry in given.items() if name != "N"}, counts)


def _predict(solver: str, given: Given, counts: list[int], **fixed: str) -> Row | str:
    """From the whole individuals that the runs began with."""
    try:
        sweep = one_point("simulate", solver, given, closure="agents", **fixed)
        return solve_point(sweep, mix=tuple(n / sum(counts) for n in counts))
    except (InputError, ArithmeticError) as error:
        return str(error)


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
        lines.append(line + ([f"{chain[f'p_{name}']:.3f}"] if chain else []))
    table(["winner", "runs", "chance", "95 % interval", *["Fermi chain with spread"] * bool(chain)], lines)


def _fate(limit: Row) -> str:
    if limit["winner"] == "mixture":
        present = (s for s in STRATEGIES if limit[f"x_{s}"] > 1e-6)
        return "a mixture, " + ", ".join(f"{limit[f'x_{s}']:.1%} {s.upper()}" for s in present)
    return "the mix never settles" if limit["winner"] == "none" else f"{limit['winner']} wins"
