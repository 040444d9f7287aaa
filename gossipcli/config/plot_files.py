"""From a layer's `data` to the text that the plot's spec keeps, so that a result can do without the file."""

import csv
import io
import logging
import re
from collections.abc import Mapping
from contextvars import ContextVar
from itertools import count
from pathlib import Path

from ..errors import InputError
from ..parsing.network import FOLDER, STORED
from ..parsing.nodes import Node, quoted

MOST_DATA = 1_000_000  # bytes, in all the files of one plot
# While results are drawn again: the texts that they hold, which stand in for files that are gone.
HELD: ContextVar[Mapping[str, str] | None] = ContextVar("the data that results hold", default=None)
log = logging.getLogger(__name__)


class DataFiles:
    """The texts of one plot's data, by name. `given` are those that the plot itself spells out."""

    def __init__(self) -> None:
        self.given: dict[str, str] = {}
        self.used: dict[str, str] = {}
        self._names: dict[object, str] = {}  # by path, or by the node of a table in the config

    def take(self, node: Node) -> str:
        """Read the data that a layer asks for, unless another layer has, and return its name."""
        origin = node.value if isinstance(node.value, str) else node
        if origin not in self._names:
            is_table = isinstance(node.value, list | tuple)
            stem, text = ("data", _as_csv(node)) if is_table else self._read(node)
            names = (f"{stem} ({n})" if n > 1 else stem for n in count(1))
            self._names[origin] = name = next(name for name in names if self.used.get(name, text) == text)
            self.used[name] = text
            if sum(len(each.encode()) for each in self.used.values()) > MOST_DATA:
                raise node.error(
                    f"a result holds its plot's data, and with {name} these are past the limit of "
                    f"{MOST_DATA // 10**6} MB; keep fewer rows or columns, or draw them with gossipcli.plot"
                )
        return self._names[origin]

    def _read(self, node: Node) -> tuple[str, str]:
        from ..networks.text import read_text

        typed = node.text("data").strip()
        if typed in self.given:
            return typed, self.given[typed]
        if STORED.get():  # a header from elsewhere must not make gossip open a file
            raise node.error(f"the result does not hold the data {quoted(typed)}; its header is damaged")
        if re.match(r"\w\w+://", typed):
            raise node.error("data is read from a file, never from an address; download it first")
        # A result says nothing of the folders outside the config's own.
        name = re.split(r"[\\/]", typed)[-1] if re.match(r"[\\/~]|\.\.|\w:", typed) else typed
        path = _existing(typed)
        if path is None and name in (held := HELD.get() or {}):
            log.info(f"There is no file {name}, so the copy that the result holds is drawn.")
            return name, held[name]
        if path is None:
            advice = "a path starts from the config's folder" if FOLDER.get() != Path() else "check the path"
            raise node.error(f"there is no file {quoted(typed)}; {advice}")
        try:
            return name, read_text(path, name)
        except InputError as error:  # its advice is worded for networks
            raise InputError(re.sub("save the ties as CSV.*", "save it as CSV", str(error))) from None


def _existing(typed: str) -> Path | None:
    try:
        path = FOLDER.get() / Path(typed).expanduser()
        return path if path.exists() else None
    except (OSError, RuntimeError, ValueError):
        return None


def _as_csv(node: Node) -> str:
    """The text of a table that stands in the config, as a mapping of columns or as a list of rows."""

    def cell(node: Node) -> str:
        return "" if node.value is None else node.text("a cell of data")

    if isinstance(node.value, tuple):
        columns = {key.text("a column"): list(map(cell, value.items("data"))) for key, value, _ in node.value}
        if len(set(map(len, columns.values()))) != 1:
            raise node.error("data needs columns of one length, as in {tau: [0, 1], observed: [0.5, 0.9]}")
        rows = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    else:
        rows = [
            {key.text("a column"): cell(value) for key, value, _ in row.entries("a row of data")}
            for row in node.items("data")
        ]
    text = io.StringIO()
    names = list(dict.fromkeys(name for row in rows for name in row))
    writer = csv.DictWriter(text, names, quoting=csv.QUOTE_ALL, lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return f"sep=,\n{text.getvalue()}"
