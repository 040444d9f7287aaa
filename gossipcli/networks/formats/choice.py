"""Which format a text is in, by what it holds rather than by its name."""

import re
from importlib import import_module

from ..options import Reading
from ..table import Table
from ..ties import Ties
from ..totals import refuse_totals
from . import edge_list, headers, matrix
from .foreign import refuse_text

# The module of each format, and how its files begin.
_OPENINGS = {
    "matrix_market": r"(?i)\s*%%?\s*MatrixMarket",
    "xml": r"\s*<(?:[?!]|(?:\w+:)?(?:graphml|gexf)\b)",
    "pajek": r"(?i)(?:[ \t]*(?:(?:%|#|/\*).*)?\n)*[ \t]*\*(?:vertices|network)",
    "gml": r"(?:[ \t]*(?:(?:#|Creator|Version).*)?\n)*[ \t]*graph\s*\[",
    "ucinet": r"(?i)\s*dl[\s,]+(?:(?:n|nr|nc|nm)(?:\s*=\s*|\s+)[0-9]|format\b)",
}


def read(text: str, reading: Reading) -> Ties:
    opening = text[:100_000]
    for module, pattern in _OPENINGS.items():
        if re.match(pattern, opening):
            ties: Ties = import_module(f"{__package__}.{module}").read(text, reading)
            return ties
    refuse_text(opening, reading)

    declared = headers.declared_in(opening, reading)
    table = Table(text, reading, declared.delimiter)
    layout = None if declared.format else matrix.layout_of(table)
    ties = matrix.read(table, layout) if layout else edge_list.read(table, declared)
    refuse_totals(ties, last_row=(layout.labels or layout.names)[-1] if layout else None)
    table.note_comments()
    return ties
