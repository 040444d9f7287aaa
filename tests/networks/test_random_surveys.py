"""Random surveys, as R, Stata, pandas and a spreadsheet write them, are read rightly or refused."""

import csv
import io
import random
from collections import Counter
from pathlib import Path

import pandas as pd
import pytest

from gossipcli import InputError
from gossipcli.networks import known
from tests.networks.reading import offers_in, source_of

FIRST_NAMES = "Ada Bea Cal Dov Eli Fay Gil Hal Ivo Jo Kit Lou Mia Na Nan Oz Pia Rex Sol Zoé"
RESPONDENTS = ["id", "name", "pid", "Student ID", "ego", "respondent", "Your name", "code", "Schüler"]
NOMINEES = ["friend{}", "Friend {}", "alter_{}", "nominee{}", "q7_{}", "Freund{}", "f{}"]
EXTRAS = {
    "age": lambda rng: rng.randint(8, 17),
    "female": lambda rng: rng.randint(0, 1),
    "class": lambda rng: rng.choice(["3a", "3b"]),
    "score": lambda rng: rng.choice([1.5, 2.25, 4.0, None]),
    "club1": lambda rng: rng.randint(0, 1),
    "club2": lambda rng: rng.randint(0, 1),
    "comment": lambda rng: rng.choice(["late, twice", "fine", None]),
}


class Survey:
    """`rows` lie below `header`, with None for a missing cell. `options` say how to read them."""

    def __init__(self, rng, layout):
        size, most = rng.randint(6, 20), rng.randint(2, 4)
        names = rng.sample(FIRST_NAMES.split(), size)
        ids = rng.choice([range(1, size + 1), range(101, 101 + size), names, [f"{n} Roe" for n in names]])
        named = {a: rng.sample([b for b in ids if b != a], rng.randint(0, most)) for a in ids}
        named[ids[0]] = list(ids[1 : most + 1])
        self.people = set(map(str, ids))
        self.arcs = Counter((str(a), str(b)) for a in ids for b in named[a])

        respondent, self.options = rng.choice(RESPONDENTS), {"directed": True}
        if layout == "wide":
            pattern = rng.choice(NOMINEES)
            targets = [pattern.format(i + 1) for i in range(most)]
            lines = [[a, *named[a], *[None] * (most - len(named[a]))] for a in ids]
        elif layout == "long":
            respondent, *targets = rng.choice([("ego", "alter"), ("from", "to"), (respondent, "friend")])
            lines = [[a, b] for a in ids for b in named[a] or [None]]
        else:
            targets, separator = [rng.choice(["friends", "Freunde"])], rng.choice([", ", ";", "; ", "|"])
            lines = [[a, separator.join(map(str, named[a])) or None] for a in ids]
            self.options["split"] = separator.strip()
        self.options |= {"source": respondent, "target": targets}

        # In a list of ties, one column of numbers with any other name is the weight, as documented.
        extras = [
            name for name in EXTRAS if layout == "wide" or name in ("age", "female", "class", "comment")
        ]
        self.header, self.rows = [respondent, *targets], lines
        for name in rng.sample(extras, rng.randint(0, 3)):
            place = rng.choice([0, 1, len(self.header)])
            self.header.insert(place, name)
            for row in self.rows:
                row.insert(place, EXTRAS[name](rng))


def as_r(survey, rng):
    """write.csv, write.csv2 and write.table quote every word, and leave NA bare."""
    mark, has_row_names = rng.choice(",; \t"), rng.random() < 0.5

    def cell(value):
        if isinstance(value, str):
            return f'"{value}"'
        return "NA" if value is None else f"{value:g}".replace(".", "," if mark == ";" else ".")

    header = [""] * (has_row_names and mark in ",;") + survey.header
    rows = [[str(i)] * has_row_names + row for i, row in enumerate(survey.rows, 1)]
    return "".join(mark.join(map(cell, row)) + "\n" for row in [header, *rows])


def delimited(survey, missing, **dialect):
    text = io.StringIO()
    rows = [[missing() if cell is None else cell for cell in row] for row in survey.rows]
    csv.writer(text, **dialect).writerows([survey.header, *rows])
    return text.getvalue()


def as_stata(survey, rng):
    codes = rng.choice([["."], [""], [".", ".a", ".r"]])
    return delimited(survey, lambda: rng.choice(codes), delimiter=rng.choice(",\t"), lineterminator="\n")


def as_pandas(survey, rng):
    """A column of ids with a gap becomes floats."""
    mark, decimal = rng.choice([",.", "\t.", ";,"])
    gap, index = rng.choice(["", "NaN", "<NA>", "-99"]), rng.random() < 0.5
    frame = pd.DataFrame(survey.rows, columns=survey.header)
    return frame.to_csv(sep=mark, decimal=decimal, na_rep=gap, index=index)


def as_spreadsheet(survey, rng):
    mark, typed = rng.choice(",;\t"), rng.sample(["", "-", "none", "N/A", "n/a", "#N/A", "−99"], 3)
    blank = mark * (len(survey.header) - 1) + "\r\n"
    title = rng.choice(["", "Spring survey" + blank, "Spring survey" + blank + blank])
    return "\ufeff" + title + delimited(survey, lambda: rng.choice(typed), delimiter=mark) + blank


def is_right(source, survey):
    """Mutual ties, the default of a list of ties, must add up the arcs both ways."""
    network = known.recall(source.key)
    names = [name.removesuffix(".0").removesuffix(",0") for name in network.names]
    ties = zip(network.source, network.target, network.weight, strict=True)
    found = {(names[a], names[b]): weight for a, b, weight in ties}
    meant = survey.arcs
    if not network.directed:
        found |= {(b, a): weight for (a, b), weight in found.items()}
        if not source.spec.get("directed"):
            meant = meant + Counter((b, a) for a, b in meant)
    return sorted(names) == sorted(survey.people) and found == meant


def check(value, survey, depth=0):
    """Follows every piece of advice to its end. Returns whether any of them led to the network."""
    try:
        source = source_of(value)
    except InputError as refusal:
        assert depth < 3, refusal
        return any([check(offer, survey, depth + 1) for offer in offers_in(str(refusal))])  # noqa: C419
    assert is_right(source, survey), (value, source.note, Path("n.csv").read_text("utf-8"))
    return True


@pytest.mark.parametrize("layout", ["wide", "long", "one cell"])
@pytest.mark.parametrize("write", [as_r, as_stata, as_pandas, as_spreadsheet])
def test_a_survey_is_read_rightly_or_refused_and_all_advice_is_right(write, layout):
    reached = 0
    for seed in range(30):
        rng = random.Random(f"{write.__name__} {layout} {seed}")
        survey = Survey(rng, layout)
        Path("n.csv").write_bytes(write(survey, rng).encode())
        reached += check({"file": "n.csv"}, survey)
        assert is_right(source_of({"file": "n.csv", **survey.options}), survey)
    assert reached >= 3  # refusing everything would not do
