"""The two functions for use from Python."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pyarrow as pa

from .config.load import load
from .errors import InputError
from .runner.pipeline import Pipeline
from .runner.workers import Workers
from .tables.files import open_result, read_table


def sweep(
    path_or_dict: str | os.PathLike[str] | Mapping[str, Any], *, jobs: int | None = None
) -> dict[str, pa.Table]:
    """Run a config in memory, on `jobs` threads or all cores, and give its tables by name.

    A lone sweep is named after its file, or, from a dict, after its solver.
    """
    if jobs is not None and jobs < 1:
        raise InputError(f"jobs is {jobs}, but must be at least 1")
    source = path_or_dict if isinstance(path_or_dict, Mapping) else Path(path_or_dict)
    return {
        each.name or getattr(source, "stem", each.solver.name): Pipeline(each, Workers(jobs)).table()
        for each in load(source).sweeps
    }


def read(path: str | os.PathLike[str]) -> tuple[pa.Table, dict[str, Any]]:
    """A stored result, CSV or Parquet: its table and its provenance."""
    reader = open_result(Path(path))
    return read_table(reader), reader.header
