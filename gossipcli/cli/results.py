"""Commands on a stored result: `info` for its provenance, `methods` to describe it, `rerun` to check it."""

import io
import json
import logging
import sys
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Annotated, Any

import typer

from ..errors import InputError
from .flags import Force, Jobs, Json, Quiet, RuleFiles, Scheduler
from .terminal import progress, say

Result = Annotated[Path, typer.Argument(metavar="RESULT", help="A CSV or Parquet result.", readable=False)]
_MOST_SORTED = 2_000_000  # rows
log = logging.getLogger(__name__)


def info(result: Result, as_json: Json = False) -> None:
    """Print a result's provenance.

    \b
    Example:
      gossip info results/fig3-threshold.csv
    """
    import yaml

    from ..tables.files import open_result

    header = open_result(result).header
    if as_json:
        print(json.dumps(header, indent=2))
        return
    shown = header | {"columns": list(header["columns"])}
    if "networks" in shown:
        shown["networks"] = list(shown["networks"])
    if isinstance(header.get("rules"), dict):
        shown["rules"] = {key: _without_behaviour(record) for key, record in header["rules"].items()}
    shown["config"] = shown.pop("config")  # the longest goes last
    config: dict[str, Any] = header["config"]
    if isinstance(plot := config.get("plot"), dict) and "data_files" in plot:
        shown["config"] = config | {"plot": plot | {"data_files": list(plot["data_files"])}}
    print(
        yaml.safe_dump(shown, sort_keys=False, default_flow_style=None, allow_unicode=True, width=70), end=""
    )


def _without_behaviour(record: Any) -> Any:
    """A rule's record with its source as lines, and with only the number of its tables or samples."""
    if not isinstance(record, dict):
        return record
    shown = record | {"source": dict(enumerate(str(record.get("source")).splitlines(), 1))}
    return shown | {
        key: len(record[key]) for key in ("tables", "samples") if isinstance(record.get(key), dict)
    }


def methods(
    results: Annotated[
        list[Path], typer.Argument(metavar="RESULT...", help="CSV or Parquet results.", readable=False)
    ],
    latex: Annotated[bool, typer.Option("--latex", help="Print LaTeX, and not Markdown.")] = False,
    bibtex: Annotated[bool, typer.Option("--bibtex", help="Print the cited works as BibTeX.")] = False,
) -> None:
    """Describe how results were computed, for a paper.

    The text gives the model with its values, the method, the version and the caveats, and cites the works
    whose models were used. It is written from the results' headers, so nothing is computed.

    \b
    Examples:
      gossip methods results/fig3-threshold.csv
      gossip methods results/fig3-*.csv --latex > methods.tex
      gossip methods results/fig3-*.csv --bibtex > methods.bib
    """
    from ..writeup.section import methods_of

    if latex and bibtex:
        raise InputError("--latex and --bibtex print two different files; run the command once with each")
    text = methods_of(results, "latex" if latex else "bibtex" if bibtex else "markdown")
    if not sys.stdout.isatty() and isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # whatever the system's code page, names must not be lost
    print(text, end="")


def rerun(
    result: Result,
    out: Annotated[
        str | None,
        typer.Option("--output", "-o", metavar="PATH", help="Keep the new copy, in this file or folder."),
    ] = None,
    rules: RuleFiles = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    force: Force = False,
    quiet: Quiet = False,
) -> None:
    """Compute a result again from its header, and compare.

    Exit status 0 if it is the same up to rounding, 1 if not. The rows' warnings are shown again.

    \b
    Example:
      gossip rerun results/fig3-threshold.csv
    """
    import pyarrow as pa

    from ..custom.known import warn_if_unused
    from ..runner.job import open_store, open_workers, resumable, write
    from ..runner.layout import lay_out_copy
    from ..runner.outputs import Output
    from ..runner.pipeline import Pipeline
    from ..runner.replay import changes, mismatches, recover, with_code
    from ..tables.arrays import schema_of
    from ..tables.compare import Comparison, in_one_order
    from ..tables.files import open_result, read_table
    from ..tables.provenance import describe_run
    from ..tables.seal import intact
    from ..workbench.run import warn_if_long

    reader = open_result(result)
    stored, sweep = recover(reader, families=True)
    config, sweep = with_code(stored, sweep, reader) if rules else (stored, sweep)
    if rules and not any(rule.function for rule in sweep.rules):
        made_with = " and ".join(dict.fromkeys(rule.name for rule in sweep.rules)) or "no rule"
        warn_if_unused(
            f"Leave out --rules, or name a file with the rules of this result: it has {made_with}."
        )
    held = config.held(sweep)
    path, format = lay_out_copy(result, out) if out is not None else (None, "")
    output = Output(path, config, force, sweep) if path else None
    if output and output.real.exists() and output.real.samefile(result):
        raise InputError(f"-o {out}: that would replace the result being checked; choose another")
    comparison = Comparison(reader.batches(), sweep.tolerances)
    may_be_sorted = reader.count_rows() <= _MOST_SORTED and not intact(result)
    fresh: list[pa.Table] = []

    def compare(batch: pa.RecordBatch) -> None:
        table = pa.Table.from_batches([batch]).cast(schema_of(sweep.types))
        comparison.add(table)
        if may_be_sorted:
            fresh.append(table)

    warn_if_long([(sweep, None)], jobs, scheduler)
    with ExitStack() as stack:
        pipeline = Pipeline(sweep, stack.enter_context(closing(open_workers(jobs, scheduler))))
        pipeline.keep_going = "failed" in reader.header
        if output:
            pipeline.store = open_store(sweep, stack.enter_context(output.claimed()), afresh=True)
            stack.enter_context(resumable()).append(pipeline.store)
        pipeline.advance = stack.enter_context(progress(result.name, sweep.size, quiet))
        if out is not None:
            header = describe_run(config.resolved, config.sha256, sys.argv[1:], held)
            write(pipeline, output, format, header, compare)
        else:
            for batch in stack.enter_context(closing(pipeline.batches())):
                compare(batch)

    for warning in pipeline.tally.warnings(sweep.solver, sweep.rows or sweep.size):
        log.warning(f"Warning from {result.name}: {warning}")

    order = ""
    if fresh and comparison.columns:
        names = [name for name in sweep.types if name in reader.header["columns"]]
        unordered = Comparison(iter([in_one_order(read_table(reader), names)]), sweep.tolerances)
        unordered.add(in_one_order(pa.concat_tables(fresh), names))
        if len(unordered.columns) < len(comparison.columns):
            comparison, order = unordered, " The rows are in another order, as after sorting."

    stream = sys.stderr if out == "-" else sys.stdout
    if lines := mismatches(reader, sweep, comparison):
        environment = changes(reader, stored) or ["nothing, so the file itself was probably edited"]
        say("\n  ".join([f"{result} differs:{order}", *lines]), stream)
        say("\n  ".join(["What differs in the environment:", *environment]), stream)
        raise typer.Exit(1)
    how = "to the last digit" if comparison.exact else f"to within rounding ({comparison.widest:g})"
    rows = f"all {comparison.rows:,} rows" if comparison.rows > 1 else "its one row"
    say(f"{result}: the same, {how}, in {rows}.{order}", stream)
