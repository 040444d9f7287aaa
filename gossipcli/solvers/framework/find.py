"""`find`: a solver made from another, which scans one parameter and refines the answer between its values.

The new solver's points are the settings of the other parameters, and the scanned one is among its results.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...analysis.invasion import UNDECIDED
from ...diagnostics import Diagnostic
from ...expressions import Expression
from ...expressions.syntax import Operation, Tree
from ...numerics.arrays import Array
from ...numerics.search import bisect, maximise
from ...spec.points import Points, Span
from .solver import POINT, Column, Rows, Solver, in_point_order

CONDITIONS = ("first", "last", "each")
OPTIMA = ("max", "min")
BECOMES = Column("becomes", "true if the condition starts to hold as the value rises", bool, last=True)
FOUND = Column("found", "`inside`, `at_start`, `at_end`, `never` or `on_grid`", str, last=True)

_MOST_AT_ONCE = 2**17  # rows of a scan
_STEPS = 32  # that a refinement usually takes
_BLOCK_SECONDS = 2.0  # a block calls the solver once a step, and each call should still get many points
_ROUNDING = 1e-12  # relative; an optimum must beat an end of the scan by more than this
_JUMP_FRACTION = 1e-2  # of a result's change over one step of the scan, if it remains in the refined bracket
_LEAST_JUMP = 1e-5  # relative to the result or to 1; a smaller one could be a solver's own inaccuracy
_NEVER_EQUAL = Diagnostic(
    "never equal",
    lambda _: (
        "nothing was found, but the condition has ==, and a scan rarely meets a value exactly; "
        "to find where a result crosses it, write >= or <="
    ),
)


@dataclass(frozen=True)
class Search:
    """What to find, and how to get a solver's rows at any value of the scanned parameter."""

    vary: str
    goal: str  # one of CONDITIONS or OPTIMA
    expression: Expression
    scan: Array  # ascending; of integers if only whole numbers may be tried
    solver: Solver  # its columns are those that an answer takes from the rows, and it is never called
    rows_at: Callable[[Points, Array], Rows]  # with a value for each point
    refines: Callable[[Points], bool]  # or else the answer is one of the scan's own values

    @cached_property
    def types(self) -> dict[str, type]:
        return self.solver.types

    @property
    def diagnostics(self) -> tuple[Diagnostic, ...]:
        return self.solver.diagnostics

    @property
    def whole(self) -> bool:
        return self.scan.dtype.kind == "i"

    @cached_property
    def tests_equality(self) -> bool:
        """Whether the condition has `==` on a result that varies continuously."""

        def within(tree: Tree, is_compared: bool) -> bool:
            if isinstance(tree, Operation):
                return any(within(each, is_compared or tree.symbol == "==") for each in tree.operands)
            return is_compared and isinstance(tree, str) and self.types.get(tree) is float

        return self.goal in CONDITIONS and within(self.expression.tree, False)

    @property
    def jump(self) -> Diagnostic:
        sentence = (
            f"the condition changes by a jump: the results just across the {self.vary} that was found "
            "are not close to those of the row"
        )
        return Diagnostic("jump", lambda _: sentence)

    def in_scan(self, diagnostic: Diagnostic) -> Diagnostic:
        """The warning for an answer that is sound itself, but rests on values of the scan that are not."""
        start = f"the answer rests on other values of {self.vary}, where"
        return Diagnostic(
            f"{diagnostic.name}, scanned", lambda worst: f"{start} {diagnostic.sentence(worst)}"
        )


class _Answers(NamedTuple):
    """The values that a search found, with one entry for each row of the table."""

    point: Array  # whose answer it is
    found: Array  # the column `found`
    rows: Rows


def finding(search: Search) -> Solver:
    """The solver that answers this search for each of its points."""
    is_each, is_optimum = search.goal == "each", search.goal in OPTIMA
    solver = search.solver
    # The table's columns of the diagnostics come with the rows, and are empty where nothing was found.
    hidden = [diagnostic._replace(column="") for diagnostic in search.diagnostics]
    precision = 1e-5 if is_optimum else 1e-8

    def seconds(span: Span) -> float:
        runs = span.most("replicates") if solver.summarise else 1
        return solver.seconds(span) * runs * (len(search.scan) + _STEPS * search.refines(span))

    return replace(
        solver,
        columns=(
            *(c._replace(tolerance=max(c.tolerance or solver.tolerance, precision)) for c in solver.columns),
            *([BECOMES] if is_each else []),
            FOUND,
        ),
        solve=lambda points: _solve(search, points),
        seconds=seconds,
        block_seconds=_BLOCK_SECONDS,
        along=None,
        together=None,
        ragged=is_each,
        summarise=None,
        verdict=None,
        diagnostics=(
            *hidden,
            *map(search.in_scan, hidden),
            search.jump,
            *[_NEVER_EQUAL] * search.tests_equality,
        ),
    )


def _solve(search: Search, points: Points) -> Rows:
    """The answers for a block, in pieces whose scans fit in memory."""
    size = max(_MOST_AT_ONCE // len(search.scan), 1)
    pieces = []
    for start in range(0, points.size, size):
        where = np.arange(start, min(start + size, points.size))
        scan = _Scan(search, points.take(where))
        answers = _optima(scan) if search.goal in OPTIMA else _changes(scan)
        pieces.append((where, _table(search, answers)))
    return in_point_order(pieces)


class _Scan:
    """The solver's rows for some points, at every value of the scan."""

    def __init__(self, search: Search, points: Points) -> None:
        self.search, self.points = search, points
        self.length = len(search.scan)
        self.refines = search.refines(points)
        owners = np.repeat(np.arange(points.size), self.length)
        self.rows, outcome = self.evaluate(owners, np.tile(search.scan, points.size))
        self.outcome = outcome.reshape(points.size, self.length)

    def evaluate(self, owners: Array, values: Array) -> tuple[Rows, Array]:
        """The rows of these points at these values, and the search's expression in each."""
        self.points.check_halt()
        search = self.search
        every = search.rows_at(self.points.take(owners), values)
        outcome = np.broadcast_to(search.expression.compute(every).values, len(owners))
        kept = (*search.types, *(diagnostic.key for diagnostic in search.diagnostics))
        rows = {name: np.broadcast_to(every[name], len(owners)) for name in kept}
        if search.goal in CONDITIONS:
            return rows, outcome == 1
        return rows, -outcome if search.goal == "min" else outcome

    def at(self, point: Array, index: Array) -> Rows:
        """A copy of the rows at these places of the scan, which can take any other row's cells."""
        rows = {}
        for name, column in self.rows.items():
            kind = object if self.search.types.get(name) is str else float
            rows[name] = column[point * self.length + index].astype(kind)
        return rows

    def warnings(self, point: Array, low: Array, high: Array) -> Rows:
        """For each answer, the worst of each diagnostic from index `low` to `high` of its point's scan."""
        worst = {}
        for diagnostic in self.search.diagnostics:
            size = self.rows[diagnostic.key].reshape(-1, self.length)
            if size.any():
                index = np.arange(self.length)
                counts = (low[:, None] <= index) & (index <= high[:, None])
                worst[self.search.in_scan(diagnostic).key] = np.where(counts, size[point], 0).max(axis=1)
        return worst


def _changes(scan: _Scan) -> _Answers:
    """The first or last value at which the condition holds, or each at which it changes."""
    search, holds, end = scan.search, scan.outcome, scan.length - 1
    point = np.arange(len(holds))
    # The answer rests on this part of the scan.
    low, high = np.zeros_like(point), np.full_like(point, end)
    ever = holds.any(axis=1)
    if search.goal == "first":
        true_at = holds.argmax(axis=1)
        false_at = true_at - 1
        high = np.where(ever, true_at, end)
    elif search.goal == "last":
        true_at = end - holds[:, ::-1].argmax(axis=1)
        false_at = true_at + 1
        low = np.where(ever, true_at, 0)
    else:
        changes = holds[:, 1:] != holds[:, :-1]
        changes_ever = changes.any(axis=1)
        changes[~changes_ever, 0] = True  # a row that says `never`
        point, step = np.nonzero(changes)
        becomes = holds[point, step + 1]
        true_at, false_at = step + becomes, step + ~becomes
        low, high, ever = low[point], high[point], changes_ever[point]
    found = np.select([~ever, false_at < 0, false_at > end], ["never", "at_start", "at_end"], "inside")

    rows = scan.at(point, true_at)
    inside = np.flatnonzero(found == "inside")
    if scan.refines and len(inside):
        refined = _refine_changes(scan, point[inside], true_at[inside], false_at[inside])
        rows[search.jump.key] = np.zeros(len(point))
        _put(rows, inside, refined, slice(None))
    if search.goal == "each":
        rows[BECOMES.name] = (true_at > false_at).astype(float)
    return _Answers(point, _on_grid(scan, found), rows | scan.warnings(point, low, high))


def _refine_changes(scan: _Scan, point: Array, true_at: Array, false_at: Array) -> Rows:
    """The rows at the changes between these indices of the scan, on the side where the condition holds."""
    search = scan.search
    if_true, if_false = scan.at(point, true_at), scan.at(point, false_at)
    before = _gaps(search, if_true, if_false)

    def holds(values: Array, brackets: Array) -> Array:
        rows, outcome = scan.evaluate(point[brackets], values)
        _put(if_true, brackets[outcome], rows, outcome)
        _put(if_false, brackets[~outcome], rows, ~outcome)
        return outcome

    bisect(holds, search.scan[true_at], search.scan[false_at], search.whole)
    jumps = np.zeros(len(point), bool)
    if not search.whole:
        for name, gap in _gaps(search, if_true, if_false).items():
            least = _LEAST_JUMP * np.fmax(np.abs(if_true[name]), 1)
            jumps |= gap > np.fmax(least, _JUMP_FRACTION * np.nan_to_num(before[name], posinf=0))
        if UNDECIDED.key in if_true:  # an invader is neutral at the edge of stability, as it should be
            if_true[UNDECIDED.key][:] = 0
    return if_true | {search.jump.key: jumps}


def _gaps(search: Search, one: Rows, other: Rows) -> Rows:
    """How far two sets of rows differ in the numbers behind the condition.

    Behind a true-or-false column such as `stable` there may be any number. A gap is NaN unless both cells are
    finite, except that it is infinite if the condition names the column and just one of them is empty.
    """
    named = search.expression.names
    by_verdict = any(search.types.get(name) is bool for name in named)
    gaps = {}
    for name, kind in search.types.items():
        if kind is float and (by_verdict or name in named):
            with np.errstate(invalid="ignore"):
                gap = np.abs(one[name] - other[name])
            gaps[name] = np.where(np.isfinite(gap), gap, np.nan)
            if name in named:
                gaps[name][np.isnan(one[name]) != np.isnan(other[name])] = np.inf
    return gaps


def _optima(scan: _Scan) -> _Answers:
    """The greatest value of the outcome. It is sought between the neighbours of the scan's greatest."""
    search, end = scan.search, scan.length - 1
    point = np.arange(len(scan.outcome))
    is_empty = np.isnan(scan.outcome)
    heights = np.where(is_empty, -np.inf, scan.outcome)
    index = heights.argmax(axis=1)
    index = np.where(is_empty[point, index], is_empty.argmin(axis=1), index)
    best, height, rows = search.scan[index], heights[point, index], scan.at(point, index)
    sought = np.flatnonzero(np.isfinite(height))

    def outcome_at(values: Array, brackets: Array) -> Array:
        owners = sought[brackets]
        new, outcome = scan.evaluate(owners, values)
        is_better = outcome > height[owners]
        _put(rows, owners[is_better], new, is_better)
        height[owners[is_better]] = outcome[is_better]
        return outcome

    if scan.refines:
        low, high = search.scan[np.maximum(index - 1, 0)], search.scan[np.minimum(index + 1, end)]
        maximise(outcome_at, low[sought], best[sought], high[sought], height[sought], search.whole)

    # On a plateau that reaches an end of the scan, rounding alone would pick a value inside.
    with np.errstate(invalid="ignore"):
        as_good = np.isclose(scan.outcome[:, [0, end]], height[:, None], rtol=_ROUNDING, atol=0)
    found = np.select([is_empty.all(axis=1), *as_good.T], ["never", "at_start", "at_end"], "inside")
    for word, at in (("at_start", 0), ("at_end", end)):
        there = np.flatnonzero(found == word)
        _put(rows, there, scan.at(there, np.full(len(there), at)), slice(None))
    warnings = scan.warnings(point, np.zeros_like(point), np.full_like(point, end))
    return _Answers(point, _on_grid(scan, found), rows | warnings)


def _on_grid(scan: _Scan, found: Array) -> Array:
    return found if scan.refines else np.where(found == "inside", "on_grid", found)


def _put(rows: Rows, where: Array, new: Rows, which: Array | slice) -> None:
    """Overwrite some of the rows with some of the new ones."""
    for name, column in new.items():
        rows[name][where] = column[which]


def _table(search: Search, answers: _Answers) -> Rows:
    """The columns of the answers, which are empty where nothing was found."""
    rows, never = answers.rows, answers.found == "never"
    for name in rows.keys() & {*search.types, BECOMES.name}:
        rows[name][never] = "" if rows[name].dtype == object else np.nan
    for diagnostic in search.diagnostics:
        rows[diagnostic.key][never] = 0
        if (key := search.in_scan(diagnostic).key) in rows:
            rows[key][rows[diagnostic.key] > 0] = 0  # one warning is enough
    if search.tests_equality:
        rows[_NEVER_EQUAL.key] = never
    return rows | {FOUND.name: answers.found} | ({POINT: answers.point} if search.goal == "each" else {})
