"""The captions of docs/figures.md, and the stored tables that they describe."""

import re
from functools import cache

import numpy as np

import gossipcli
from tests.helpers import ROOT

FOLDER = ROOT / "results/paper"
PAGE = (ROOT / "docs/figures.md").read_text("utf-8")
WORDS = {"two": 2, "three": 3, "four": 4, "five": 5, "six": 6, "seven": 7, "eight": 8, "nine": 9, "ten": 10}
DIGITS = r"\d+(?:\.\d+)?"
NUMBER = rf"(?<![\w.])(?:{DIGITS}|(?i:{'|'.join(WORDS)}))(?!\w)"
EIGHT = [f"L{number}" for number in range(1, 9)]

# The words that stand before a setting's value in a caption, and the setting's column.
SETTINGS = {
    "b/c =": "bc",
    "N =": "N",
    "τ =": "tau",
    "ua = ue =": "ue",
    "ua =": "ua",
    "noise": "noise",
    "mixing": "mixing",
    "mean degree": "degree",
    "mutation rate": "mutation",
    "speaking cost": "speak_cost",
    "observation probability": "observe",
    "perception error": "misperceive",
}


class Rows(dict):
    """A stored table, as an array for each column."""

    def where(self, **values):
        """The rows that have these values."""
        keep = True
        for column, value in values.items():
            same = np.equal if isinstance(value, str | bool) else np.isclose
            keep = keep & same(self[column], value)
        assert np.any(keep), f"no row has {values}"
        return Rows({column: cells[keep] for column, cells in self.items()})

    def at(self, column, **values):
        """The column's value, on which the rows with these values must agree."""
        (value,) = set(self.where(**values)[column])
        return value

    def curves(self, column, by, **values):
        """The column as a matrix, with a row for each value of `by` in rising order."""
        rows = self.where(**values) if values else self
        return np.array([rows.where(**{by: value})[column] for value in sorted(set(rows[by]))])


@cache
def tables_of(name):
    """The stored tables of a config, by the names of their sweeps."""
    tables = {}
    for path in FOLDER.glob(f"{name}[.-]*"):
        if path.suffix != ".png":
            table, header = gossipcli.read(path)
            tables[header["sweep"]] = Rows({c: table[c].to_numpy() for c in table.column_names})
    return tables


class Caption:
    """The text of a figure's entry, with a record of the numbers in it that have been checked."""

    def __init__(self, name):
        (entry,) = (part for part in PAGE.split("\n## ") if f"/{name}.png)" in part)
        text = entry.split("\n", 1)[1].split("![")[0]
        self.settings = " ".join(text.strip().split("\n\n")[0].split())
        self.text = " ".join(re.sub(r"\]\(.*?\)", "]", text).split())
        self.tables = tables_of(name)
        self.checked = set()

    def __getitem__(self, sweep):
        return self.tables[sweep]

    @property
    def rows(self):
        """The table of a config that has a single sweep."""
        (rows,) = self.tables.values()
        return rows

    def values(self, column):
        """Every value that a column takes in the figure's tables."""
        return {value for rows in self.tables.values() for value in rows.get(column, [])}

    def numbers(self, passage):
        """The numbers at each # of a passage, as written. The caller checks these and any others in it."""
        found = re.search(re.escape(passage).replace(r"\#", f"({NUMBER})"), self.text)
        assert found, f"the caption no longer says: {passage}"
        self.checked.update(range(*found.span()))
        return [str(WORDS.get(number.lower(), number)) for number in found.groups()]

    def stated(self, passage):
        return [float(number) for number in self.numbers(passage)]

    def says(self, passage, *values):
        """Each # of the passage is the corresponding value, rounded to the digits that are shown."""
        for number, value in zip(self.numbers(passage), values, strict=True):
            decimals = len(number.partition(".")[2])
            assert f"{value:.{decimals}f}" == number, passage

    def check_settings(self):
        """Each setting that no finding has accounted for occurs in the figure's tables."""
        for words, column in SETTINGS.items():
            for found in re.finditer(rf"{re.escape(words)} ({DIGITS})(?: and ({DIGITS}))?", self.text):
                if found.start(1) not in self.checked:
                    for number in filter(None, found.groups()):
                        assert np.isclose(list(self.values(column)), float(number)).any(), found[0]
                    self.checked.update(range(*found.span()))

    def unchecked(self):
        text = self.text.replace("leading eight", "leading_eight")
        return [found[0] for found in re.finditer(NUMBER, text) if found.start() not in self.checked]
