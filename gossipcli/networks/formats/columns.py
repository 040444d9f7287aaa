"""Which columns of an edge list or survey say what."""

from typing import NamedTuple

from ..options import Ways
from ..ties import is_number, number_in
from . import roles
from .answers import check_answers
from .ends import choose_ends
from .sample import Sample

DIRECTIONS = {"directed": True, "undirected": False, "mutual": False}  # in Gephi's column Type
_LAYERS = ("layer", "relation", "kind", "type")
_LEAST_TIME = 10**7  # as a date without dashes, or in seconds since 1970


class Columns(NamedTuple):
    source: int
    targets: tuple[int, ...]
    weight: int | None
    direction: int | None
    layer: int | None


def choose_columns(sample: Sample) -> Columns:
    """Choose the columns from the options, the header and the first rows. Ambiguity is refused."""
    reading = sample.reading
    if sample.table.width < 2:
        raise reading.error(
            sample.line, "a tie needs two people, with a comma, semicolon, tab or space between them"
        )
    skipped = _bookkeeping(sample)
    weight = _named_weight(sample)
    source, targets = choose_ends(sample, weight, skipped)
    if weight in (source, *targets):
        if reading.options.weight is not None:
            raise reading.error(sample.line, "one column cannot hold both people and weights")
        weight = None
    if len(targets) == 1 and not reading.options.split:
        check_answers(sample, source, targets[0], weight)
    if weight is None and reading.options.source is None and reading.options.target is None:
        weight = _unnamed_weight(sample, source, targets[0], skipped)

    direction = _direction(sample)
    layer = _layer(sample, taken=[source, *targets, weight, direction])
    columns = Columns(source, targets, weight, direction, layer)
    _note(sample, columns, skipped)
    _point_out_a_possible_header(sample, columns)
    return columns


def _bookkeeping(sample: Sample) -> list[int]:
    """The columns of times, row numbers and the like."""
    if sample.header:
        return [i for i, name in enumerate(sample.header) if roles.role(name) == "other"]
    width, options = sample.table.width, sample.reading.options
    has_names_last = width == 3 and sample.values[2] and not sample.some_numbers(2)
    is_index = (width == 4 or has_names_last) and sample.counts_up(0)
    if not is_index or options.source is not None or options.target:
        return []
    if sample.holds_people(1, [0]):
        sample.reading.warn("column 1 is read as row numbers; if it holds people, give source and target")
    return [0]


def _named_weight(sample: Sample) -> int | None:
    if sample.table.has_own_weights:
        return sample.table.width - 1
    if sample.reading.options.weight is not None:
        return sample.column(sample.reading.options.weight)
    exact = [i for i, name in enumerate(sample.names) if name.casefold() == "weight"]
    alike = [i for i, name in enumerate(sample.names) if roles.role(name) == "weight"]
    return next(iter(exact + alike), None)


def _unnamed_weight(sample: Sample, source: int, target: int, skipped: list[int]) -> int | None:
    """The one other column of numbers. With `weighted: false` it still says which lines are no tie."""
    reading = sample.reading
    free = [i for i in range(sample.table.width) if i not in (source, target, *skipped) and sample.values[i]]
    numeric = [i for i in free if not sample.header or sample.some_numbers(i)]
    if not numeric:
        return None
    column, title = numeric[0], repr(sample.title(numeric[0])[:40])
    if len(numeric) > 1:
        problem = "several columns could be the weight"
    elif _looks_like_times(sample, column):
        problem = f"{title} looks like times, not weights"
    elif roles.is_attribute(sample.names[column]):
        problem = f"{title} may describe people, and not weigh their ties"
    else:
        _point_out_a_suspect_weight(sample, source, target, column)
        return column
    if not reading.options.weighted:
        return None

    ways: Ways = {}
    if _are_surely_the_ends(sample, source, target):
        cells = {row[i] for row in sample.rows for i in numeric}
        # A blank, 0 or negative cell may say that its line is no tie.
        if all((number_in(cell) or 0) > 0 for cell in cells):
            ends: dict[str, object] = {"source": sample.option(source), "target": sample.option(target)}
            ways["to count each line as one contact"] = ends
        for i in [i for i in numeric if sample.names[i] and _could_weigh(sample, i)][:4]:
            caution = ", so that a larger number is a stronger tie" * roles.is_distance(sample.names[i])
            ways[f"to weigh by {sample.title(i)[:40]!r}{caution}"] = {"weight": sample.option(i)}
    raise sample.refusal(problem, "weight, or with source and target to make every line a tie", ways)


def _are_surely_the_ends(sample: Sample, source: int, target: int) -> bool:
    """Whether the header names these two as the ends. v1 and v2 may as well begin a matrix or a survey."""
    ends = [sample.names[source], sample.names[target]]
    if not roles.has_both_roles(ends):
        return False
    if sum(roles.stem(name) == roles.stem(ends[0]) for name in sample.names) < 3:
        return True
    are_flags = {*sample.values[source], *sample.values[target]} <= {"0", "1"}
    return not are_flags and not any(map(roles.is_respondent, sample.names))


def _could_weigh(sample: Sample, column: int) -> bool:
    """Whether this column of numbers could hold the strengths of the ties."""
    return not _looks_like_times(sample, column) and not _describes_people(sample, column)


def _describes_people(sample: Sample, column: int) -> bool:
    """Whether a column is an attribute of people. wave is one, but wave1 and wave2 hold weights."""
    name = sample.names[column]
    return roles.is_attribute(name) and not (roles.stem(name) == "wave" and name[-1].isdigit())


def _point_out_a_suspect_weight(sample: Sample, source: int, target: int, column: int) -> None:
    """Warn if a column that is read as the weight may be a flag, a distance or an attribute of the source."""
    pairs = {(row[source], row[column]) for row in sample.rows}
    follows_source = len(sample.values[column]) > 1 and len(pairs) == len(sample.values[source]) > 3
    repeats = len(sample.rows) > 2 * len(pairs)
    could_name = not roles.has_both_roles(sample.names) and (
        sample.header or sample.holds_people(column, [source])
    )
    if {"0"} <= sample.values[column].keys() <= {"0", "1"}:
        consequence = "so its lines with 0 are no ties; to keep them"
    elif roles.is_distance(sample.names[column]) and sample.reading.options.weighted:
        consequence = "so a larger number is a stronger tie, not a more distant one; to leave it out"
    elif follows_source and (repeats or could_name):
        consequence = "though it has one value for each source; to leave it out"
    else:
        return
    advice = sample.reading.advice(source=sample.option(source), target=sample.option(target))
    sample.reading.warn(f"{sample.title(column)[:40]!r} is read as the weight, {consequence}, give {advice}")


def _looks_like_times(sample: Sample, column: int) -> bool:
    return all((number_in(value) or 0) >= _LEAST_TIME for value in sample.values[column])


def _direction(sample: Sample) -> int | None:
    for i, name in enumerate(sample.names):
        if name.casefold() == "type" and {value.casefold() for value in sample.values[i]} <= set(DIRECTIONS):
            return i
    return None


def _layer(sample: Sample, taken: list[int | None]) -> int | None:
    names = [name.casefold() if i not in taken else "" for i, name in enumerate(sample.names)]
    column = next((names.index(name) for name in _LAYERS if name in names), None)
    if column is None:
        sample.reading.refuse_options(["layer"], f"a table with no column {' or '.join(_LAYERS)}")
    return column


def _note(sample: Sample, columns: Columns, skipped: list[int]) -> None:
    """Says which columns were used, and which were not."""
    reading, ends = sample.reading, [columns.source, *columns.targets]
    used = [i for i in (*ends, columns.weight, columns.direction) if i is not None]
    if sample.header:
        reading.notes.append("columns " + ", ".join(map(sample.title, used)))
    if reading.options.layer is not None and columns.layer is not None:
        used.append(columns.layer)
    unused = [i for i, name in enumerate(sample.names) if i not in used and (name or not sample.header)]
    unused = [i for i in unused if sample.values[i]]

    # In a survey, a line has several ties, so no number on it is a tie's weight.
    needs_weight = columns.weight is None and len(columns.targets) == 1 and not reading.options.split
    numeric = [i for i in unused if needs_weight and i not in skipped and sample.all_numbers(i)]
    weights = [i for i in numeric if _could_weigh(sample, i) and not roles.is_distance(sample.names[i])]
    reading.note_unused(list(map(sample.title, unused)), list(map(sample.title, weights)))
    more_people = [i for i in unused if not sample.some_numbers(i) and sample.holds_people(i, ends)]
    more_people = [i for i in more_people if not roles.is_respondent(sample.names[i])]
    if more_people and reading.options.target is None:
        reading.warn(f"{sample.title(more_people[0])[:40]!r} holds people too (target takes a list)")


def _point_out_a_possible_header(sample: Sample, columns: Columns) -> None:
    """Warn if the first line's people appear nowhere else, since it may be a header in unknown words."""
    if len(sample.rows) < 3 or (sample.header and len(columns.targets) == 1):
        return
    first, *rest = [[row[i] for i in (columns.source, *columns.targets)] for row in sample.rows]
    if any(sample.table.is_missing(cell) or is_number(cell) for cell in first):
        return
    sources = {cells[0] for cells in rest}
    named = {
        name
        for cells in rest
        for cell in cells[1:]
        for name in sample.table.names_in(cell)
        if name != cells[0]
    }
    on_first = {name for cell in first for name in sample.table.names_in(cell)}
    if on_first & (sources | named) or (len(sources) == len(rest) and not sources & named):
        return
    problem = f"no other line names {first[0][:40]!r} or {first[1][:40]!r}, so they may be a header"
    if sample.reading.options.split and sample.reading.options.source is None:
        raise sample.refusal(problem, "source and target, by those words if they are a header", {})
    advice = "remove that line" if sample.header else "use those words in source and target"
    sample.reading.warn(f"{problem}, but are read as people; if they are none, {advice}")
