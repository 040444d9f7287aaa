"""The functions for use from Python."""

import json
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa

from .config.load import Config, from_stored, load
from .config.plot import read_plot
from .config.plot_data import DataTable
from .config.sweep import Sweep
from .custom.known import warn_if_unused
from .errors import InputError
from .parsing.nodes import Node, from_python
from .runner.layout import lay_out
from .runner.replay import adopt, recover
from .tables.arrays import schema_of
from .tables.files import open_result, read_table
from .workbench import notebook, pictures
from .workbench.memory import computed
from .workbench.run import Run

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_ORIGIN = b"gossip.origin"  # in a table's metadata: its config and sweep, for `plot`
_NUMBER_TESTS = (
    pa.types.is_integer,
    pa.types.is_floating,
    pa.types.is_decimal,
    pa.types.is_boolean,
    pa.types.is_null,
)
PathLike = str | os.PathLike[str]


def sweep(
    path_or_dict: PathLike | Mapping[str, Any],
    *,
    jobs: int | None = None,
    out: PathLike | None = None,
    format: str | None = None,
    recompute: bool = False,
    keep_going: bool = False,
    force: bool = False,
) -> dict[str, pa.Table]:
    """Run a config, and give its tables.

    Args:
        path_or_dict: The path of a YAML config, or a dict with the same keys.
        jobs: The threads to use. By default, one for each core.
        out: A folder. The tables and the picture are also written there, as `gossip sweep -o` would,
            and costly rows are reused from that folder's cache. A dict with several sweeps
            gives the files sweep-NAME.csv.
        format: Of those tables: "csv", the default, or "parquet".
        recompute: Reuse no rows from the cache.
        keep_going: Give a point that fails a row with empty results, and warn.
        force: Replace files in `out` that gossip did not write.

    Returns:
        A `pyarrow.Table` for each sweep, by name; `.to_pandas()` makes a data frame of one. A lone sweep
        is named after its file or, from a dict, after its solver.

    Raises:
        InputError: If the config is wrong. Nothing has been computed then.
        RunError: If a point cannot be solved, or a file cannot be written.

    >>> tables = sweep({"solver": "threshold", "params": {"norm": ["SJ", "SH"]}})
    >>> [round(tau, 4) for tau in tables["threshold"]["tau_star"].to_pylist()]
    [0.1184, 0.2137]
    """
    if jobs is not None and jobs < 1:
        raise InputError(f"jobs is {jobs}, but must be at least 1")
    source = path_or_dict if isinstance(path_or_dict, Mapping) else Path(path_or_dict)
    config = load(source)
    if not any(each.rules for each in config.sweeps):
        warn_if_unused()
    first = config.sweeps[0]
    name = getattr(source, "stem", "sweep" if first.name else first.solver.name)
    batches: dict[str | None, list[pa.RecordBatch]] = {each.name: [] for each in config.sweeps}

    if out is None:
        for each, batch in computed(config, name, notebook.progress, jobs, keep_going):
            batches[each.name].append(batch)
    else:
        config.check_plot()
        config.check_storable()
        run = Run(notebook.progress, jobs=jobs, force=force, recompute=recompute, keep_going=keep_going)
        run.watch = lambda each, batch: batches[each.name].append(batch)
        run.all([(config, lay_out(name, config, os.fspath(out), format))])
    return {each.name or name: _table(config, each, batches[each.name]) for each in config.sweeps}


def _table(config: Config, each: Sweep, batches: list[pa.RecordBatch]) -> pa.Table:
    rules = {rule.sha256: rule.record() for other in config.sweeps for rule in other.rules}
    origin = json.dumps({"config": config.resolved, "sweep": each.name, "rules": rules})
    return (
        pa.Table.from_batches(batches).cast(schema_of(each.types)).replace_schema_metadata({_ORIGIN: origin})
    )


def read(path: PathLike) -> tuple[pa.Table, dict[str, Any]]:
    """Open a stored result.

    Args:
        path: A CSV or Parquet file that gossip wrote.

    Returns:
        Its rows as a `pyarrow.Table`, and its provenance as a dict: the config, the versions and more.

    Raises:
        InputError: If the file is missing, truncated, or not a result.

    >>> _ = sweep({"solver": "threshold", "params": {"bc": [2, 3]}}, out="results")
    >>> table, provenance = read("results/threshold.csv")
    >>> len(table), provenance["config"]["solver"]
    (2, 'threshold')
    """
    reader = open_result(Path(path))
    origin: dict[str, Any] = {
        key: reader.header[key] for key in ("config", "networks", "rules") if key in reader.header
    }
    origin["sweep"] = reader.header.get("sweep")
    return read_table(reader).replace_schema_metadata({_ORIGIN: json.dumps(origin)}), reader.header


def methods(results: PathLike | Iterable[PathLike], format: str = "markdown") -> str:
    """Describe how stored results were computed, for the methods section of a paper.

    The text is written from the results' headers alone, as by `gossip methods`. Notes on what the author
    should check are logged as warnings.

    Args:
        results: The path of a CSV or Parquet file that gossip wrote, or a list of such paths.
        format: "markdown", which ends with a reference list; "latex"; or "bibtex" for the cited works.

    Returns:
        The text, with the model and its values, the method, the version and the caveats.

    Raises:
        InputError: If a file is missing, truncated, or not a result.

    >>> _ = sweep({"solver": "threshold", "params": {"bc": [2, 3]}}, out="results")
    >>> "benefit-to-cost ratio b/c = 2 or 3" in methods("results/threshold.csv")
    True
    """
    from .writeup.section import methods_of

    is_several = isinstance(results, Iterable) and not isinstance(results, str | Mapping)
    paths: list[Any] = list(results) if is_several else [results]  # type: ignore[arg-type]
    if not all(isinstance(path, str | os.PathLike) for path in paths):
        raise InputError(
            "methods takes the paths of stored results; write a result with sweep(…, out=FOLDER)"
        )
    return methods_of([Path(path) for path in paths], format)


def plot(
    source: Any,
    plot: Mapping[str, Any] | None = None,
    ax: "Axes | None" = None,
) -> "Figure":
    """Draw a result, or any table. matplotlib's backend and settings are left as they are.

    Args:
        source: The path of a stored result, what `sweep` or `read` returned, or one of those tables.
            A list of what `read` returned does for a plot that draws several. Any other Arrow, pandas
            or polars table does too, and then needs `plot`.
        plot: A mapping with the keys of a config's `plot`. By default, the config's own.
        ax: matplotlib axes to draw one panel in. By default a new figure is made.

    Returns:
        The matplotlib Figure. The `savefig` of a new one keeps its size and embeds its fonts.

    Raises:
        InputError: If the plot names an unknown column, does not fit its size, or has several panels
            for one `ax`.

    >>> tables = sweep({"solver": "threshold", "params": {"bc": [2, 3, 4]}})
    >>> figure = plot(tables, {"x": "bc", "y": "tau_star", "width": "86mm"})
    >>> figure.savefig("threshold.pdf")
    """
    node = None if plot is None else from_python(plot, "plot")
    if isinstance(source, str | os.PathLike):
        reader = open_result(Path(source))
        config = pictures.with_plot(recover(reader)[0], node, reader.header.get("sweep"), source)
        tables = pictures.read_drawn(config, pictures.with_siblings(config, [reader]))
    elif _is_users_table(source, node):
        if node is None:
            raise InputError(
                "this table has no plot of its own; give one, as in plot={'x': 'tau', 'y': 'cooperation'}"
            )
        config, tables = Config(None, [], read_plot([(node, None)], [], table=_data_table(source))), {}
        config.check_plot()
    else:
        config, tables = _origin(source)
        config = pictures.with_plot(config, node, next(iter(tables)) if len(tables) == 1 else None, "source")
    if ax is None:
        return pictures.figure_of(config, tables)
    from .plots.figure import draw_in

    assert config.plot
    draw_in(ax, config.plot.spec, pictures.frames_of(config, tables))
    figure: Figure = ax.figure.figure  # the whole, if the axes lie in a subfigure
    return figure


def _is_users_table(source: Any, plot: Node | None) -> bool:
    """Whether this is a table that no config describes: a data frame, or a result with further columns."""
    if not isinstance(source, pa.Table):
        return hasattr(source, "columns") or isinstance(source, pa.RecordBatch)
    if _ORIGIN not in (source.schema.metadata or {}):
        return True
    config, (name,) = _origin(source)
    known = next(each.types for each in config.sweeps if each.name == name)
    return plot is not None and not set(source.column_names) <= known.keys()


def _data_table(source: Any) -> DataTable:
    try:
        table = source.to_arrow() if hasattr(source, "to_arrow") else pa.table(source)
    except (pa.ArrowException, TypeError, ValueError) as error:
        raise InputError(f"source cannot be read as a table: {error}") from None
    if not table.num_rows or not table.num_columns:
        raise InputError("source is an empty table")
    data = DataTable("the table")
    for name, column in zip(table.column_names, table.columns, strict=True):
        kind = column.type.value_type if pa.types.is_dictionary(column.type) else column.type
        if pa.types.is_boolean(kind) and not column.null_count:
            data.add(name, column.cast(kind).to_numpy())
        elif any(test(kind) for test in _NUMBER_TESTS):
            data.add(name, column.cast(kind).cast(pa.float64(), safe=False).to_numpy())
        else:
            data.add(
                name, np.array(["" if cell is None else str(cell) for cell in column.to_pylist()], object)
            )
    return data


def _origin(source: object) -> tuple[Config, pictures.Tables]:
    given = list(source.values()) if isinstance(source, Mapping) else source
    results = given if isinstance(given, list) else [given]
    tables: list[pa.Table] = [each[0] if isinstance(each, tuple) and each else each for each in results]
    if not tables or not all(
        isinstance(t, pa.Table) and _ORIGIN in (t.schema.metadata or {}) for t in tables
    ):
        raise InputError(
            "source must be the path of a result, or what gossipcli.sweep or read returned, or one table"
        )
    origins = [json.loads(table.schema.metadata[_ORIGIN]) for table in tables]
    for origin in origins:
        adopt(origin, families=True)
    by_sweep = {origin["sweep"]: table for origin, table in zip(origins, tables, strict=True)}
    return from_stored(origins[0]["config"], "source"), by_sweep
