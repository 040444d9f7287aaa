"""A sweep's design in words: variables, cases, derived columns, `find`, and values without effect."""

from collections.abc import Iterator

from ..config.find import FindSweep
from ..config.variables import is_variable, key_of, name_of
from ..solvers.framework.options import OPTIONS
from ..spec.part import Presence
from ..spec.prose.setting import MOST_CASES, Case, Setting
from ..spec.prose.text import code, listing, verbatim
from ..spec.prose.values import IN_HEADER, in_words
from .study import Study

_GOALS = {
    "first": "the least value of {vary} at which the condition {expression} held",
    "last": "the greatest value of {vary} at which the condition {expression} held",
    "each": "every value of {vary} at which the condition {expression} changed",
    "max": "the value of {vary} that maximised {expression}",
    "min": "the value of {vary} that minimised {expression}",
}


def combinations(study: Study) -> Iterator[str]:
    """The variables, and which combinations of all the values were computed."""
    sweep, setting = study.sweep, study.setting
    used = _names_in_expressions(study)
    for name in sweep.variables:
        values = in_words(sweep.params[key_of(name)].items)
        effect = "" if name in used else ", but had no effect"
        yield f"The variable {code(name)} was {values}{effect}."
    points = sum(grid.size // grid.replicates for grid in sweep.grids)
    if len(setting.cases) > MOST_CASES:
        yield (
            f"These values were combined in {len(setting.cases):,} cases, which are {IN_HEADER}, to give "
            f"{points:,} parameter settings."
        )
    elif len(setting.cases) > 1:
        cases = "; ".join(f"({case.number}) {_differences(setting, case)}" for case in setting.cases)
        yield f"The {len(setting.cases)} cases were: {cases}."
        if points > len(setting.cases):
            yield f"Within each case we used all combinations of the values, {points:,} settings in all."
    elif sum(values.size > 1 for values in setting.cases[0].values.values()) > 1:
        yield f"We used all combinations of the values listed, {points:,} parameter settings in all."


def _differences(setting: Setting, case: Case) -> str:
    """The values of a case that not all cases share. Those without effect are left out."""
    equations = []
    for name, values in case.values.items():
        is_shared = all(
            name in each.values and each.values[name].items == values.items for each in setting.cases
        )
        # A variant of the model that only other cases use has been filled in here as switched off.
        is_optional = name in setting.declared and setting.declared[name].presence is Presence.ONCE_USED
        is_off = is_optional and name not in OPTIONS and not setting.is_chosen(name, values.items)
        if case.items(name) and not is_shared and not is_off:
            equations.append(f"{setting.symbol(name)} = {setting.words_for(name, values.items)}")
    return ", ".join(equations) or "none of the other cases' variants"


def _names_in_expressions(study: Study) -> set[str]:
    expressions = [*study.sweep.derive.values()]
    if isinstance(study.asked, FindSweep):
        expressions.append(study.asked.search.expression)
    tied = (name for grid in study.sweep.grids for tie in grid.ties.values() for name in tie.names)
    return {*tied, *(name for expression in expressions for name in expression.names)}


def without_effect(study: Study) -> Iterator[str]:
    """A sentence for each value that was chosen but had no effect, since the table still has its column."""
    setting, used = study.setting, _names_in_expressions(study)
    for name in setting.declared:
        by_reason: dict[str, list[Case]] = {}
        for case in setting.cases:
            if name in case.idle and name in case.values and _is_chosen(study, name, case):
                reason = case.idle[name].partition(";")[0]  # what follows is advice
                by_reason.setdefault(reason, []).append(case)
        for reason, cases in by_reason.items():
            values = setting.words_for(
                name, dict.fromkeys(i for case in cases for i in case.values[name].items)
            )
            effect = "no effect except through the expressions that use it" if name in used else "no effect"
            clause = f"the setting {setting.symbol(name)} = {values} had {effect}, since {verbatim(reason)}"
            yield Setting(tuple(cases), setting.declared, setting.all_cases).sentence(clause)


def _is_chosen(study: Study, name: str, case: Case) -> bool:
    """Whether a value is the user's choice. Beyond the paper, the closure `agents` is filled in."""
    items = case.values[name].items
    is_filled_in = name == "closure" and items == ("agents",) and study.sweep.beyond
    return study.setting.is_chosen(name, items) and not is_filled_in


def further_results(study: Study) -> Iterator[str]:
    """The derived columns, and the search that `find` asks for."""
    if derive := study.sweep.derive:
        columns = listing(f"{code(name)} = {code(expression.text)}" for name, expression in derive.items())
        yield f"From the results we derived {columns}."
    if not isinstance(study.asked, FindSweep):
        return
    search = study.asked.search
    key = study.sweep.key_of(search.vary)
    vary = code(name_of(key)) if is_variable(key) else study.setting.symbol(key)
    goal = _GOALS[search.goal].format(vary=vary, expression=code(search.expression.text))
    refined = {search.refines(points) for points in study.samples}
    if refined == {False}:
        how = "among the values given above"
    else:
        how = "by scanning the values given above and refining the answer between them"
        how += " (for the theory only)" * (False in refined)
    yield f"For each setting of the other parameters we found {goal}, {how}."
