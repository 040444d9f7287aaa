"""A table written column by column, as R and pandas write a data frame."""

import re
from fractions import Fraction

from .nodes import Entry, Node


def by_rows(node: Node, what: str) -> list[Node]:
    """A mapping for each row. A key with one value, rather than a list, has it in every row."""
    entries = node.entries(what)
    columns = [_cells(entry) for entry in entries]
    lengths = {str(e.key.value): len(cells) for e, cells in zip(entries, columns, strict=True) if cells}
    if len(set(lengths.values())) > 1:
        listed = ", ".join(f"{name} has {length}" for name, length in lengths.items())
        raise node.error(
            f"the columns of {what} are paired row by row, so they need the same length, but {listed}; "
            "to cross values, put them under params"
        )
    rows = []
    for row in range(max(lengths.values(), default=1)):
        pairs = zip(entries, columns, strict=True)
        rows.append(
            Node(tuple(e._replace(value=cells[row]) if cells else e for e, cells in pairs), node.where)
        )
    return rows


def _cells(entry: Entry) -> list[Node]:
    """The cells of one column, or an empty list if the entry is a single value for all rows."""
    value = entry.value.value
    if isinstance(value, tuple) and all(str(cell.key.value).isdigit() for cell in value):
        return [cell.value for cell in value]  # pandas' to_dict() keeps the row numbers
    if not isinstance(value, list):
        return []
    is_mix = str(entry.key.value).strip().lower() == "mix"
    if is_mix and all(isinstance(cell.value, str) and _is_one_frequency(cell.value) for cell in value):
        return value if _are_mixes_of_two([str(cell.value) for cell in value]) else []
    return value


def in_percent(text: str) -> bool:
    """Whether this is a composition in percent, as in 20/30/50. Two numbers must sum to 100 for that."""
    if not re.fullmatch(r"[0-9]{1,9}(/[0-9]{1,9})+", text.strip()):
        return False
    numbers = list(map(int, text.split("/")))
    return len(numbers) > 2 or sum(numbers) == 100


def _are_mixes_of_two(texts: list[str]) -> bool:
    """Whether each text is a composition, as in 50/50, 20/80. Three times 25/75 is one, of thirds."""
    if not all(map(in_percent, texts)):
        return False
    pairs = [tuple(map(int, text.split("/"))) for text in texts]
    return any(below == 0 for _, below in pairs) or sum(Fraction(*pair) for pair in pairs) != 1


def _is_one_frequency(text: str) -> bool:
    return text.count("/") < 2 and not any(mark in text.strip() for mark in ",; ")
