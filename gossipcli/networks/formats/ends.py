"""Which columns of an edge list or survey hold the people.

The options decide, then the header, and else the first two columns. What the columns hold can only
refuse that reading. It never picks another, and options are offered only where the header names them.
"""

import re
from itertools import groupby

from ..options import Ways
from ..ties import number_in
from . import roles
from .sample import Sample

_NEEDED = "the options source and target, as in {file: …, source: …, target: …}; target may be a list"


def choose_ends(sample: Sample, weight: int | None, skipped: list[int]) -> tuple[int, tuple[int, ...]]:
    """The source's column and the targets'. The `skipped` columns count only if nothing else is left."""
    options = sample.reading.options
    source = None if options.source is None else sample.column(options.source)
    targets = tuple(dict.fromkeys(map(sample.column, options.targets())))
    if source in targets:
        raise sample.refusal("two different columns must hold the people", _NEEDED, _offer(sample))
    if source is not None and targets:
        return source, targets

    others = [i for i in range(sample.table.width) if i not in (source, *targets, weight)]
    if source is None and not targets and (pair := roles.partners(sample.names)) and weight not in pair:
        source, targets = pair[0], pair[1:]
    if source is None:
        source = next((i for i in others if roles.role(sample.names[i]) == "source"), None)
    targets = targets or tuple(i for i in others if roles.role(sample.names[i]) == "target")[:1]

    unnamed = (source is None) + (not targets)
    others = [i for i in others if i not in (source, *targets) and (sample.values[i] or not sample.rows)]
    preferred = [i for i in others if i not in skipped], [i for i in others if sample.names[i]]
    free = next((columns for columns in preferred if len(columns) >= unnamed), list(others))
    if len(free) < unnamed:
        raise sample.refusal("two different columns must hold the people", _NEEDED, _offer(sample))
    top = [name.casefold() for name in sample.header or sample.table.sample[0].cells]
    if top[:2] == ["id", "label"] and unnamed == 2:
        raise sample.reading.error(sample.line, "this is Gephi's table of nodes; give its table of edges")
    is_wide = unnamed and len(free) > 3 and options.source is None and not options.target
    source = free.pop(0) if source is None else source
    targets = targets or (free.pop(0),)

    unused = [i for i in others if i not in (source, *targets)]
    problem = f"it has {sample.table.width} columns" if is_wide else None
    problem = problem or _ambiguity(sample, source, targets[0], unused, is_named=not unnamed)
    if problem:
        raise sample.refusal(f"{problem}, so it is not clear which hold the people", _NEEDED, _offer(sample))
    return source, targets


def _ambiguity(sample: Sample, source: int, target: int, unused: list[int], is_named: bool) -> str | None:
    """Why these may not be the two ends, or not all of them. `is_named` if neither was taken by its place."""
    options, names = sample.reading.options, sample.names
    is_unchosen = options.source is None and not options.target
    for other in unused:
        is_more = not options.target and _is_another_target(sample, other, source, target, is_named)
        if is_more or (is_unchosen and _is_rival(sample, other, source, target, is_named)):
            return f"{sample.title(other)[:40]!r} could hold people too"
    if is_named or not unused:
        return None

    if not sample.shared(source, target):
        words = [i for i in unused if not sample.some_numbers(i)]
        fits_better = any(sample.shared(i, end) for i in words for end in (source, target))
        answers = any(roles.is_respondent(names[i]) and not _is_index(sample, i, source) for i in unused)
        is_mixed = sample.some_numbers(source) != sample.some_numbers(target)
        if roles.is_respondent(names[source]):  # then a column of words may list those whom they name
            answers = bool(words) and sample.never_repeats(source) and not roles.role(names[target])
        if fits_better or is_mixed or answers:
            return f"nobody is in both {sample.title(source)[:40]!r} and {sample.title(target)[:40]!r}"
    if roles.is_attribute(names[source]) != roles.is_attribute(names[target]):
        return "one of its first columns describes people"
    could_be_times = is_unchosen and len(unused) == 1 and not roles.is_respondent(names[source])
    if could_be_times and _looks_like_a_log(sample, source, target, unused[0]):
        return "these columns look like time, person, person"
    return None


def _is_another_target(sample: Sample, other: int, source: int, target: int, is_named: bool) -> bool:
    """Whether the header sets this column beside one of the ends, as it does friend2 beside friend1."""
    names, stem = sample.names, roles.stem(sample.names[other])
    is_placeholder = len(stem) < 2 or stem in ("id", "col", "column", "var", "field")  # as in V1, V2, V3
    if not is_placeholder and stem in (roles.stem(names[source]), roles.stem(names[target])):
        return True
    return roles.is_nominee(names[other]) and not is_named and sample.reading.options.source is None


def _is_rival(sample: Sample, other: int, source: int, target: int, is_named: bool) -> bool:
    """Whether this column holds the same people as the ends, and the header does not settle the matter."""
    names, ends = sample.names, [source, target]
    if is_named and roles.role(names[other]) in ("source", "target"):
        return not roles.partners(names) and sample.holds_people(other, ends)
    if is_named and (roles.names_both_ends(names) or roles.role(names[other]) == "other"):
        return False

    # Could it hold a survey's respondents? R keeps those as row names, in a column without a name.
    is_series = all(roles.is_nominee(names[end]) for end in ends)
    if roles.is_respondent(names[other]) or (is_series and not names[other]):
        is_named_often = is_series or any(sample.holds_people(end, [other]) for end in ends)
        is_shared = any(sample.shared(other, end) for end in ends)
        return is_named_often and is_shared and not _is_index(sample, other, source)

    # Could it hold more targets? Weights are often the same small numbers as ids.
    is_survey = roles.is_respondent(names[source]) and sample.never_repeats(source)
    could_name = not sample.some_numbers(other) or (
        is_survey and names[other] and not roles.role(names[other])
    )
    return bool(could_name) and not is_named and sample.holds_people(other, ends)


def _is_index(sample: Sample, column: int, source: int) -> bool:
    """Whether this column only numbers the lines of an edge list, though people are numbered alike."""
    cells = [row[source] for row in sample.rows]
    if not sample.counts_up(column) or any(map(sample.table.is_missing, set(cells))):
        return False
    if roles.is_respondent(sample.names[source]):
        return True
    # Unlike a survey, an edge list keeps each source's lines together or has far more lines than people.
    is_grouped = len(list(groupby(cells))) == len(sample.values[source]) < len(cells) - 1
    highest = max((number_in(name) or 0 for name in sample.values[source]), default=0)
    return is_grouped or 2 * highest < len(cells)


def _looks_like_a_log(sample: Sample, time: int, first: int, second: int) -> bool:
    """The last two columns share people, who hardly ever meet themselves, and the first has few of them."""
    times = sample.values[time]
    if second < first or not all(re.fullmatch(r"\d[\d.,:/T Z+-]*", value) for value in times):
        return False
    is_apart = sum(value in sample.values[first] or value in sample.values[second] for value in times)
    alike = sum(row[first] == row[second] for row in sample.rows)
    is_pair = alike <= 0.02 * len(sample.rows) and sample.shared(first, second) > 0
    return is_pair and is_apart <= 0.3 * len(times)


def _offer(sample: Sample) -> Ways:
    """Ready options, if the header names the two ends, or one respondent and one series of nominees."""
    names, columns = sample.names, range(sample.table.width)
    targets = [i for i in columns if roles.is_nominee(names[i])]
    if len(targets) < 2 and (pair := roles.partners(names)):
        return {"for a tie a line": {"source": sample.option(pair[0]), "target": sample.option(pair[1])}}
    sources = [i for i in columns if roles.is_respondent(names[i])]
    if len(sources) != 1 or len({roles.stem(names[i]) for i in targets}) != 1:
        return {}

    # What the columns hold must bear the header out: a line for each respondent, and the same people named.
    (source,) = sources
    named = {name for i in targets for name in sample.values[i]}
    known = len(named.intersection(sample.values[source]))
    if not sample.never_repeats(source) or 2 * known <= len(named) or named <= {"0", "1"}:
        return {}
    for other in set(columns) - {source, *targets}:
        has_as_many = len(named.intersection(sample.values[other])) >= known
        could_answer = names[other] and sample.never_repeats(other) and has_as_many
        if could_answer or (not sample.some_numbers(other) and sample.holds_people(other, [source])):
            return {}
    every: dict[str, object] = {
        "source": sample.option(source),
        "target": list(map(sample.option, targets)),
        "directed": True,
    }
    return {"for a tie from each person to everyone they name in the columns of target": every}
