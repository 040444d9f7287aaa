"""What can be in doubt about a row. It travels beside the row's numbers, to the table and the terminal."""

from collections.abc import Callable
from typing import NamedTuple

PREFIX = "doubt:"  # of the hidden columns


class Diagnostic(NamedTuple):
    """Rows hold it under `key`, as a number: 0 for a sound row, and more for a worse one."""

    name: str
    sentence: Callable[[float], str]  # from the worst number to what is wrong, and what would do
    column: str = ""  # of the table, if it has one
    meaning: str = ""  # of that column
    if_sound: bool = False  # the column's value in a sound row

    @property
    def key(self) -> str:
        return PREFIX + self.name
