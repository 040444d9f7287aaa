"""Columns of an edge list that hold yes or no, and so may say which of its lines are ties."""

from ..options import Ways
from . import roles
from .sample import Sample

_USUAL = {"true": 1.0, "yes": 1.0, "false": 0.0, "no": 0.0}
# These count only in a column that holds nothing else, since f or n may as well be a kind of tie.
_OTHER_PAIRS = ("t f", "y n", "ja nein", "wahr falsch", "oui non", "vrai faux")


def answers_in(sample: Sample, column: int) -> dict[str, float]:
    """The weight of each word for yes or no that this column may use, in lower case."""
    words = {value.casefold() for value in sample.values[column]}
    for yes, no in map(str.split, _OTHER_PAIRS):
        if yes in words and words <= {yes, no}:
            return _USUAL | {yes: 1.0, no: 0.0}
    return _USUAL | {"x": 1.0} if words == {"x"} else _USUAL


def check_answers(sample: Sample, source: int, target: int, weight: int | None) -> None:
    """Refuse a table whose unused column of yes and no seems to mark the ties, and warn if it might."""
    reading, options = sample.reading, sample.reading.options
    for column, name in enumerate(sample.names):
        if column in (source, target, weight) or roles.is_attribute(name) or not _has_a_no(sample, column):
            continue
        title = repr(sample.title(column)[:40])
        marks_ties = roles.is_tie(name) or _lists_every_pair(sample, source, target)
        if marks_ties and weight is None and options.source is None and options.target is None:
            ways: Ways = {
                "for a tie only where it says yes": {"weight": sample.option(column)},
                "to make every line a tie": {
                    "source": sample.option(source),
                    "target": sample.option(target),
                },
            }
            raise reading.ask(sample.line, f"{title} may say which lines are ties", ways)
        if weight is None or (roles.is_tie(name) and options.weight is None):
            advice = reading.advice(weight=sample.option(column))
            reading.warn(f"{title} is ignored; for a tie only where it says yes, give {advice}")


def _has_a_no(sample: Sample, column: int) -> bool:
    """Whether a column of the header holds only yes and no, and some line has no or nothing there."""
    answers, values = answers_in(sample, column), sample.values[column]
    if not sample.header or not values or any(value.casefold() not in answers for value in values):
        return False
    cells = (row.cells[column] for row in sample.table.rows(sample.skip) if len(row.cells) > column)
    return any(not answers.get(cell.casefold()) for cell in cells)


def _lists_every_pair(sample: Sample, source: int, target: int) -> bool:
    """Whether there is a line for each pair of people, or one each way."""
    if len({(row[source], row[target]) for row in sample.rows}) < len(sample.rows):
        return False  # a log of contacts
    people: set[str] = set()
    lines = 0
    for _, cells in sample.table.rows(sample.skip):
        if len(cells) > max(source, target):
            people.update((cells[source], cells[target]))
            lines += cells[source] != cells[target]
    return len(people) * (len(people) - 1) in (lines, 2 * lines)
