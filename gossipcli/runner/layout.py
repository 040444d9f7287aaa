"""Which files a config's results go to."""

import os
from pathlib import Path
from typing import NamedTuple

from ..config.load import Config
from ..errors import InputError
from ..tables.files import FORMATS
from .outputs import PICTURES

_NOT_FOLDERS = {*PICTURES, "txt", "tsv", "json", "xlsx", "xls", "pq", "gz", "yaml", "yml", "feather", "arrow"}


class Layout(NamedTuple):
    """Where a config's results go. `tables` has a path for each sweep, or None for standard output."""

    tables: list[Path | None]
    picture: Path | None
    format: str


def lay_out(name: str, config: Config, out: str | None, format: str | None) -> Layout:
    """Choose the files for a config's results. `out` is what -o says: a folder, a file or `-`."""
    if format is not None and (format := format.lower()) not in FORMATS:
        raise InputError(f"--format {format}: choose from {', '.join(FORMATS)}")
    place, suffix = _place("results" if out is None else out)
    if out == "-" or suffix:
        if len(config.sweeps) > 1:
            raise InputError(
                f"-o {out} holds one table, but {name} has {len(config.sweeps)} sweeps; give a folder"
            )
        if suffix and format not in (None, suffix):
            raise InputError(f"-o {out} does not go with --format {format}; keep one")
        if out == "-":
            return Layout([None], None, format or "csv")
        return Layout([place], place.with_suffix(".png") if config.plot else None, suffix)
    format = format or "csv"
    stems = (f"{name}-{sweep.name}" if sweep.name else name for sweep in config.sweeps)
    return Layout(
        [place / f"{s}.{format}" for s in stems], place / f"{name}.png" if config.plot else None, format
    )


def refuse_clashes(layouts: list[Layout]) -> None:
    seen = set()
    for path in (path for layout in layouts for path in (*layout.tables, *filter(None, [layout.picture]))):
        if str(path).casefold() in seen:
            raise InputError(
                f"two results would go to {path or 'standard output'}; rename a config, or give a folder"
            )
        seen.add(str(path).casefold())


def lay_out_copy(result: Path, out: str) -> tuple[Path | None, str]:
    """Where a result's new copy goes, and in which format."""
    place, suffix = _place(out)
    if out == "-":
        return None, "csv"
    if suffix:
        return place, suffix
    format = "parquet" if result.suffix.lower() == ".parquet" else "csv"
    return place / f"{result.stem}.{format}", format


def _place(out: str) -> tuple[Path, str]:
    """The path that -o gives, and the format that its suffix asks for, which is "" for a folder."""
    place = Path(out).expanduser()
    suffix = "" if os.path.isdir(place) or out.endswith("/") else place.suffix[1:].lower()  # noqa: PTH112
    if suffix in _NOT_FOLDERS or out == "":
        raise InputError(f"-o {out}: give a folder, a .csv or .parquet file, or - for standard output")
    return place, suffix if suffix in FORMATS else ""
