"""Warnings about a row, such as a failure to converge. They reach the table and the terminal with it."""

from collections.abc import Callable
from typing import NamedTuple

PREFIX = "diagnostic:"  # of the hidden columns


class Diagnostic(NamedTuple):
    """One kind of warning. Rows hold it under `key`, as a number: 0 if sound, and more if worse."""

    name: str
    sentence: Callable[[float], str]  # from the worst number to what is wrong, and what would do
    column: str = ""  # of the table, if it has one
    meaning: str = ""  # of that column
    if_sound: bool = False  # the column's value in a sound row

    @property
    def key(self) -> str:
        return PREFIX + self.name
