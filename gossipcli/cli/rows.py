"""A solver's rows as aligned text, for reading rather than for another program."""

import math
import shutil
import sys
from collections.abc import Iterator, Sequence

from .phrases import Row
from .terminal import say, table

_GAP = 3  # characters between two columns


def print_rows(rows: Sequence[Row], parameters: Sequence[str]) -> None:
    """Print the parameters that all rows share on one line, and below it a table of everything else."""
    if not rows:
        say("The table has no rows.")
        return
    # A parameter keeps more digits, so that settings which lie close together still differ.
    columns = {name: [_cell(row[name], 12 if name in parameters else 6) for row in rows] for name in rows[0]}
    shared = {name: columns.pop(name)[0] for name in parameters if len(set(columns.get(name, ()))) == 1}
    say(", ".join(f"{name} = {value}" for name, value in shared.items()))
    if len(rows) == 1:
        say()
        table([], [[name, *cells] for name, cells in columns.items()])
        return
    for names in _blocks(columns, [name for name in columns if name in parameters]):
        say()
        table(names, list(zip(*(columns[name] for name in names), strict=True)))


def _cell(value: object, digits: int) -> str:
    if value is None or value != value or value == "":
        return "-"
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:.{digits}g}" if isinstance(value, float) else str(value)


def _blocks(columns: dict[str, list[str]], keys: list[str]) -> Iterator[list[str]]:
    """The columns' names in groups that fit the terminal, each led by `keys`. A pipe gets one group."""
    room = shutil.get_terminal_size().columns if sys.stdout.isatty() else math.inf
    widths = {name: max(map(len, [name, *cells])) + _GAP for name, cells in columns.items()}
    block = list(keys)
    for name in (name for name in columns if name not in keys):
        if block != keys and sum(widths[each] for each in (*block, name)) > room:
            yield block
            block = list(keys)
        block.append(name)
    yield block
