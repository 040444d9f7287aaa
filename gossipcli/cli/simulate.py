"""`gossip simulate`: an agent-based simulation with no config, beside the predictions of theory."""

from math import nan

from ..config.layers import Given
from ..errors import InputError, RunError
from ..model.strategies import TypeNames
from ..networks.network import counted
from ..numerics.apportionment import head_counts
from .flags import Jobs, Json, Quiet, RuleFiles, parameter_flags, read_flags
from .phrases import Row, gossip_amount, setting, shared_norm
from .point import one_point, point_of, print_json, solve_point, warnings_of
from .terminal import progress, say, table, tell

_REPLICATES = 100
_MOST_SECONDS = 30  # the most seconds that a prediction may take


@parameter_flags("simulate", leave_out=("output", "record_every"), replicates=_REPLICATES)
def simulate(
    rules: RuleFiles = None,
    jobs: Jobs = None,
    as_json: Json = False,
    quiet: Quiet = False,
    **flags: list[str] | None,
) -> None:
    """Estimate fixation probabilities by agent-based simulation.

    It needs --mix, and --tau or --consult. To save each run, use `gossip sweep` with `solver: simulate`.

    \b
    Example:
      gossip simulate --norm SJ --tau 0.4 --mix 0.2,0.3,0.5 --N 100
    """
    from ..runner.pipeline import Pipeline
    from ..runner.workers import Workers
    from ..workbench.run import warn_if_long

    given = read_flags(flags)
    sweep = one_point("simulate", "simulate", given, replicates=_REPLICATES, output="summary")
    type_names = sweep.solver.type_names
    for note in (*sweep.notes, *sweep.warnings, *sweep.advice):
        (tell if as_json else say)(note)
    warn_if_long([(sweep, None)], jobs)
    with progress("runs", sweep.size, quiet) as advance:
        pipeline = Pipeline(sweep, Workers(jobs), advance=advance)
        row = pipeline.table().to_pylist()[0]
    warnings = pipeline.tally.warnings(sweep.solver, 1)
    if as_json:
        print_json(row)
        for warning in warnings:
            tell(warning)
        return

    # A table has an empty cell where a model has NaN, as for p and q of a third-order norm.
    row |= {name: nan for name, kind in sweep.parameter_types.items() if kind is float and row[name] is None}
    counts = head_counts(point_of(sweep).mixes()[0].tolist(), row["N"]).tolist()
    start = ", ".join(f"{n} {name}" for n, name in zip(counts, type_names.names, strict=True))
    say(f"{setting(row)}, {gossip_amount(row)}")
    for line in shared_norm(row):
        say(line)
    say(f"{counted(row['replicates'], 'run')} from {start} (seed {row['seed']})\n")
    if _mutates(row):
        _winners(type_names, row, None)
        say()
        _describe_runs(type_names, row)
        for warning in warnings:  # without mutation, the only one is about the cap
            say(warning)
        _describe_long_run(type_names, given)
        return
    counts_individuals = sweep.grids[0].span.model.counts_individuals
    chain, limit = _predictions(given, row, counts, counts_individuals)
    _winners(type_names, row, None if isinstance(chain, str) else chain)
    say()
    _describe_runs(type_names, row)
    if isinstance(chain, str):
        say(f"No prediction{'' if chain == limit else ' from the pairwise comparison process'}: {chain}.")
    if not isinstance(limit, str):
        closure = ", closure `agents`" * bool(row["noise"])
        size = "without drift" if counts_individuals else "N → ∞"
        say(f"Mean-field prediction ({size}{closure}): {_fate(type_names, limit)}.")
    elif limit != chain:
        say(f"No mean-field prediction: {limit}.")
    predictions = [each for each in (chain, limit) if not isinstance(each, str)]
    for diagnostic in dict.fromkeys(diagnostic for each in predictions for diagnostic in each["warnings"]):
        say(f"In theory, {diagnostic}.")


def _mutates(row: Row) -> bool:
    """Whether the runs have mutation. A row has `exploration` in place of `mutation` if that was given."""
    return bool(row.get("mutation") or row.get("exploration"))


def _describe_runs(type_names: TypeNames, row: Row) -> None:
    if row["won_none"]:
        cause = ", as all do with mutation" if _mutates(row) else "; --generations raises it"
        say(
            f"{counted(row['won_none'], 'run')} reached the cap of "
            f"{counted(row['generations'], 'generation')}{cause}."
        )
    if row["cooperation"] is not None:  # unless no generation was played
        median = row["median_generation"]
        fixation = (
            "" if median is None else f" Median time to fixation: {counted(round(median), 'generation')}."
        )
        say(f"Mean cooperation rate: {row['cooperation']:.3f}.{fixation}")
    say(
        "Mean frequencies: "
        + ", ".join(f"{_frequency(row, name.lower())} {name}" for name in type_names.names)
        + "."
    )


def _describe_long_run(type_names: TypeNames, given: Given) -> None:
    """Print what the solver `stationary` predicts for runs with mutation, or why it predicts nothing."""
    predicted = _predict("stationary", given, payoffs="spread")
    if isinstance(predicted, str):
        say(f"No prediction from the solver stationary: {predicted}.")
        return
    frequencies = ", ".join(f"{predicted[f'share_{name.lower()}']:.3f} {name}" for name in type_names.names)
    say(
        "Prediction for the long run (solver stationary, `payoffs: spread`): "
        f"cooperation rate {predicted['cooperation']:.3f}; mean frequencies {frequencies}."
    )
    for diagnostic in predicted["warnings"]:
        say(f"In theory, {diagnostic}.")


def _frequency(row: Row, name: str) -> str:
    error = row[f"share_{name}_se"]
    return f"{row[f'share_{name}']:.3f}" + ("" if error is None else f" ± {error:.3f}")


def _predictions(
    given: Given, row: Row, counts: list[int], counts_individuals: bool
) -> tuple[Row | str, Row | str]:
    """The rows of `fixation` and `destination` for these runs, or for each the reason why there is none."""
    if row["won_none"]:
        reason = "some runs reached the cap on generations, which the theory leaves out"
        return reason, reason
    if "mix" in given:  # as it was played
        given = given | read_flags({"mix": [",".join(f"{n}/{sum(counts)}" for n in counts)]})
    chain = _predict("fixation", given, payoffs="spread")
    if row["omega"] == 0:
        return chain, "without selection, drift alone decides"
    large = {name: entry for name, entry in given.items() if name != "N" or counts_individuals}
    return chain, _predict("destination", large)


def _predict(solver: str, given: Given, **fixed: str) -> Row | str:
    """A solver's row for these flags, or the reason why it has none."""
    try:
        sweep = one_point("simulate", solver, given, closure="agents", **fixed)
        if sweep.solver.seconds(sweep.grids[0].span) > _MOST_SECONDS:
            return f"it would take a while; `gossip sweep` with `solver: {solver}` gives it"
        row = solve_point(sweep)
    except InputError as error:
        return str(error.__context__ or error).partition(";")[0]  # without the flags' places and the advice
    except (ArithmeticError, RunError) as error:
        return str(error)
    return row | {"warnings": warnings_of(sweep, row)}


def _winners(type_names: TypeNames, row: Row, chain: Row | None) -> None:
    lines = []
    for name in (*type_names.names, *["none"] * bool(row["won_none"])):
        key = name.lower()
        interval = f"{row[f'p_{key}_low']:.3f} to {row[f'p_{key}_high']:.3f}"
        line = [name, f"{row[f'won_{key}']:,}", f"{row[f'p_{key}']:.3f}", interval]
        lines.append(line + ([f"{chain[f'p_{key}']:.3f}"] if chain else []))
    estimate = "fraction of runs" if row["won_none"] else "fixation probability"
    head = ["winner", "runs", estimate, "95 % interval"]
    table(head + ["pairwise comparison process"] * bool(chain), lines)


def _fate(type_names: TypeNames, limit: Row) -> str:
    if limit["winner"] == "mixture":
        frequencies = {name: limit[f"x_{name.lower()}"] for name in type_names.names}
        return "a mixture, " + ", ".join(f"{x:.1%} {name}" for name, x in frequencies.items() if x > 1e-6)
    return "the frequencies never settle" if limit["winner"] == "none" else f"{limit['winner']} wins"
