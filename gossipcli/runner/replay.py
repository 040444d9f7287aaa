"""A stored result's sweep, from its header alone, and what differs when it is computed again."""

from collections.abc import Iterator
from typing import Any

from ..config.load import Config, from_node
from ..config.nodes import from_python
from ..config.sweep import Sweep
from ..errors import InputError
from ..identity import VERSION
from ..tables.compare import Comparison
from ..tables.files import Reader
from ..tables.provenance import environment


def recover(reader: Reader) -> tuple[Config, Sweep]:
    config = from_node(from_python(reader.header["config"], f"{reader.path}: config", stored=True), {})
    for sweep in config.sweeps:
        if sweep.name == reader.header.get("sweep"):
            return config, sweep
    raise InputError(f"{reader.path}: its header is damaged: it names no sweep of its config")


def mismatches(reader: Reader, sweep: Sweep, comparison: Comparison) -> list[str]:
    """Empty if the result is the same. Columns that a later version adds do not count."""
    lines = [f"{name}: no longer computed" for name in reader.header["columns"] if name not in sweep.types]
    if (stored := reader.count_rows()) != comparison.rows:
        lines.append(f"rows: {stored:,} then, {comparison.rows:,} now")
    for name, found in comparison.columns.items():
        size = f", by up to {found.largest:.3g}" if found.largest < float("inf") else ""
        lines.append(f"{name}: {found.rows:,} of {stored:,} rows differ{size} ({found.first})")
    return lines


def changes(reader: Reader, config: Config) -> list[str]:
    """What is not as it was when the result was made."""
    then = dict(_leaves({"gossip": reader.header["version"], **reader.header["environment"]}))
    now = _leaves({"gossip": VERSION, **environment()})
    lines = [f"{name}: {then.get(name)} then, {value} now" for name, value in now if then.get(name) != value]
    if reader.resaved:
        lines.append("a spreadsheet has saved the file again, and may have rounded it")
    elif config.sha256 != reader.header["config_sha256"] and reader.header["version"] == VERSION:
        lines.append("the config in the header does not match its hash, so it was edited")
    return lines


def _leaves(tree: dict[str, Any]) -> Iterator[tuple[str, Any]]:
    for name, value in tree.items():
        yield from _leaves(value) if isinstance(value, dict) else [(name, value)]
