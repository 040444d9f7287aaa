"""What a solver declares: the parameters it takes, the columns it gives, and a function between them."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from itertools import permutations
from typing import Any, NamedTuple

import numpy as np

from ...diagnostics import PREFIX, Diagnostic
from ...errors import Refusal
from ...model.arrays import STRATEGIES, ByStrategy
from ...model.strategies import PAPER_TYPES, TypeNames
from ...numerics.arrays import Array
from ...spec.game import NORM_WORDS
from ...spec.model import OF_THE_PAPERS_THEORY
from ...spec.part import Given
from ...spec.points import Points, Span
from ...spec.transmission import NOISES
from . import options

MEAN_FIELD = (*OF_THE_PAPERS_THEORY, "closure", "self_play")  # what every solver on the theories takes
_ERROR_ENDINGS = (("_se",), ("_low", "_high"))  # of the declarations of a standard error, or an interval

# Result columns by name; a scalar stands for a constant column. Where a point gives several rows,
# the column POINT says which point each row belongs to.
Rows = dict[str, Any]
POINT = "point"


class Column(NamedTuple):
    """A result column. A `*` in its name stands for each type, and two stand for each pair of types."""

    name: str
    meaning: str
    type: type = float
    tolerance: float | None = None  # where the method is coarser than its solver's rounding
    last: bool = False  # it follows even the diagnostics' columns, which older tables end with
    of_invaders: bool = False  # the residents have none

    def names(self, type_names: TypeNames) -> list[str]:
        keys = [name.lower() for name in type_names.invaders] if self.of_invaders else type_names.keys
        pattern = self.name.replace("*", "{}")
        return [pattern.format(*types) for types in permutations(keys, self.name.count("*"))]


def columns_of(diagnostics: Iterable[Diagnostic]) -> tuple[Column, ...]:
    return tuple(
        Column(diagnostic.column, diagnostic.meaning, bool) for diagnostic in diagnostics if diagnostic.column
    )


def has_mix(points: Points) -> bool:
    return points.type_names.mix_columns[0] in points


def check_moments(span: Span) -> None:
    """The Wright–Fisher moments at a finite N need a flip probability below 1."""
    noise, N = np.max(span.model.transmission.noise), np.min(span.model.population.N)
    if noise >= N:
        problem = "the flip probability per copy, noise/N, must be below 1"
        raise Refusal(f"noise {noise:g} is too large for N = {N:g}: {problem}", *NOISES, "N")


@dataclass(frozen=True)
class Solver:
    """`solve` gets points that share each value that is a word, such as the closure. Numbers may vary."""

    name: str
    row: str  # what one row is
    takes: tuple[str, ...]
    columns: tuple[Column, ...]
    solve: Callable[[Points], Rows]
    seconds: Callable[[Span], float] = lambda span: 1e-7  # rough cost of a point, to size the blocks
    block_seconds: float = 0.1  # how long a block should take
    along: str | None = None  # a parameter whose values all come from one computation
    check: Callable[[Span], None] = check_moments
    finite: bool = False  # N counts individuals
    mix_is_initial: bool = False  # `mix` is an initial condition, so it has no default
    optional: tuple[str, ...] = ()  # parameters without a default that it can do without
    defaults: Mapping[str, Any] = field(default_factory=dict)
    # The defaults that depend on the values which a case gives.
    implied: Callable[[Given], dict[str, Any]] = lambda given: {}
    reusable: bool = True  # a point's rows do not depend, even by rounding, on its neighbours in a block
    ragged: bool = False  # the number of rows is not known beforehand
    least_rows: Callable[[Span], int] = lambda span: 1  # of a point
    summarise: Callable[[Rows, Points], Rows] | None = None  # reduces a point's replicates to one row
    outputs: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)  # what each `output` changes
    verdict: Callable[[Rows], Any] | None = (
        None  # each row's qualitative outcome, to compare between closures
    )
    tolerance: float = 1e-10  # by how much rounding may move a result between machines
    diagnostics: tuple[Diagnostic, ...] = ()  # the warnings that its rows can raise
    largest: int = 20_000  # the largest N, if N counts individuals
    cautions: Callable[[Span], list[str]] = lambda span: []  # warnings about a whole grid
    together: str | None = None  # a parameter whose values share some work, if they are in one block
    ignores: Callable[[Span], dict[str, str]] = lambda span: {}  # what has no effect on it, and why
    type_names: TypeNames = PAPER_TYPES  # of the sweep that it is fitted to
    arguments: tuple[str, ...] = ()  # the extra arguments of that sweep's opinion-update rules
    beyond: bool = False  # all its sweeps go beyond the paper
    adapt: Callable[["Solver", list[Span]], "Solver"] | None = None  # fits it to what a sweep uses
    # If it takes `by`: the solver for a sweep without any simulated rows, and that for a sweep with some.
    by_theory: "Solver | None" = None
    by_simulation: "Solver | None" = None

    def fitted(self, spans: list[Span]) -> "Solver":
        solver = self.adapt(self, spans) if self.adapt else self
        if self.along == "mix" and not all(map(has_mix, spans)):
            return replace(solver, along=None)
        return solver

    def idle(self, span: Span) -> dict[str, str]:
        """For each parameter or option that has no effect on any row of a grid, the reason why."""
        of_options = {name: reason for names, reason in options.idle(span) for name in names}
        if not self.finite and not self.type_names.given:
            of_options["self_play"] = (
                "this solver's payoffs are those of a large population unless it has types"
            )
        return of_options | span.model.idle() | self.ignores(span)

    def giving(self, output: str) -> "Solver":
        return replace(self, **self.outputs.get(output, {}))

    @property
    def types(self) -> dict[str, type]:
        in_order = sorted(self.columns, key=lambda column: column.last)
        return {name: column.type for column in in_order for name in column.names(self.type_names)}

    @property
    def errors(self) -> dict[str, tuple[str, ...]]:
        """For each column that has error bars, the two columns of its interval or its standard error.

        Declaring `r_*_se` beside `r_*` makes it so. The name of a column in a table cannot tell,
        since it may end in a type's name, such as liar_se.
        """
        declared = {column.name for column in self.columns}
        return {
            name: tuple(name + ending for ending in endings)
            for endings in _ERROR_ENDINGS
            for column in self.columns
            if all(column.name + ending in declared for ending in endings)
            for name in column.names(self.type_names)
        }

    @property
    def kept_types(self) -> dict[str, type]:
        """The type of each column that is computed and cached: those of the table, and the hidden ones."""
        hidden: dict[str, type] = {POINT: int} if self.ragged else {}
        return self.types | hidden | {diagnostic.key: float for diagnostic in self.diagnostics}

    @property
    def tolerances(self) -> dict[str, float]:
        return {
            name: c.tolerance or self.tolerance for c in self.columns for name in c.names(self.type_names)
        }

    def rows(self, points: Points) -> Rows:
        """`solve` on any block: every column an array, and the rows in the order of the points."""
        words = [
            name for name in points.besides(*NORM_WORDS) if points.columns[name].values.dtype.kind in "UO"
        ]
        pieces = [(where, self._with_diagnostics(self.solve(group))) for group, where in points.groups(words)]
        return in_point_order(pieces)

    def _with_diagnostics(self, rows: Rows) -> Rows:
        """Add each diagnostic that was not raised, as 0, and the table's column of each that has one."""
        rows = dict(rows)
        for diagnostic in self.diagnostics:
            size = rows[diagnostic.key] = np.asarray(rows.get(diagnostic.key, 0), float)
            if diagnostic.column:
                rows[diagnostic.column] = (size == 0) == diagnostic.if_sound
        return rows


def flatten(fields: Mapping[str, Any]) -> Rows:
    """Columns from named results, with `r` becoming `r_allc`, `r_alld` and `r_disc`."""
    rows: Rows = {}
    for name, value in fields.items():
        if isinstance(value, ByStrategy):
            rows.update({f"{name}_{s}": part for s, part in zip(STRATEGIES, value, strict=True)})
        else:
            rows[name] = value
    return rows


def by_type(names: tuple[str, ...], **fields: Any) -> Rows:
    """Columns from named results. An array by point and type gives a column for each type, as `r_disc`."""
    rows: Rows = {}
    for field_name, value in fields.items():
        if np.ndim(value) == 2:
            rows.update({f"{field_name}_{name.lower()}": value[:, i] for i, name in enumerate(names)})
        else:
            rows[field_name] = value
    return rows


def stack(pieces: list[Rows]) -> Rows:
    """The pieces one below the other. The first column of each sets its length."""
    sizes = [np.size(next(iter(piece.values()))) for piece in pieces]
    unraised = {name: 0 for piece in pieces for name in piece if name.startswith(PREFIX)}
    pieces = [piece | unraised | piece for piece in pieces]
    return {
        name: np.concatenate([np.broadcast_to(p[name], n) for p, n in zip(pieces, sizes, strict=True)])
        for name in pieces[0]
    }


def in_point_order(pieces: list[tuple[Array, Rows]]) -> Rows:
    """Join the rows of groups of points, each given with its points' indices, in the order of the points.

    Every column becomes an array. The column POINT is kept if the pieces have it.
    """
    is_ragged = POINT in pieces[0][1]
    if len(pieces) == 1 and not is_ragged:
        where, rows = pieces[0]
        return {name: np.broadcast_to(value, len(where)) for name, value in rows.items()}
    indexed = []
    for where, rows in pieces:
        owner = where[rows.pop(POINT)] if is_ragged else where
        indexed.append({POINT: owner, **rows})
    stacked = stack(indexed)
    order = np.argsort(stacked[POINT], kind="stable")
    return {name: column[order] for name, column in stacked.items() if is_ragged or name != POINT}


# The columns that mean the same in several solvers
REPUTATIONS = Column("r_*", "reputation: fraction who view the strategy as good, before gossip")
MEAN_REPUTATION = Column("r_mean", "mean reputation before gossip")
REPUTATION_AFTER = Column("r_after", "mean reputation after gossip")
AGREEMENT = Column("agreement", "probability that two observers agree about someone, after gossip")
PAYOFFS = Column("payoff_*", "mean payoff per co-player")
COOPERATION = Column("cooperation", "cooperation rate: fraction of games in which the donor cooperates")
FREQUENCIES = Column("x_*", "frequency of the strategy")
MEAN_FREQUENCIES = Column("share_*", "mean frequency of the strategy over time")
OBSERVER = Column("observer", "who holds the view; individuals count from 0 in `image`", str)
SUBJECT = Column("subject", "who is viewed", str)
VIEW = Column("view", "probability that the observer views the subject as good, after gossip")


def standard_error(column: Column) -> Column:
    """The column that holds the standard error of this one."""
    return column._replace(name=f"{column.name}_se", meaning="standard error of the column without `_se`")


def without_payoffs(span: Span) -> dict[str, str]:
    """`Solver.ignores`, for a solver whose rows are about reputations alone."""
    of_payoffs = ("bc", "listen_cost", "speak_cost", "self_play")
    return dict.fromkeys(of_payoffs, "payoffs play no part in these rows")
