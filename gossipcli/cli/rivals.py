"""`gossip stability --types`: who invades whom, and for which τ."""

from dataclasses import replace
from math import inf
from typing import NamedTuple

from ..analysis.invasion import UNDECIDED
from ..analysis.windows import FADES
from ..config.layers import Given
from ..config.sweep import Sweep
from ..model.strategies import TypeNames
from ..solvers.threshold import read_windows
from .flags import one_point, parameter_cells, point_of, print_json, solve_point, warnings_of
from .phrases import Fading, Row, gossip_amount, neutral_clause, percent, setting, shared_norm, spans
from .terminal import say, table, tell

_CROSSING = 1e-3  # a narrower gap between growing and shrinking is only a change of sign


class _Meeting(NamedTuple):
    resident: str
    invader: str
    windows: Row  # from `threshold`
    diagnostics: list[str]  # besides a neutral invader, which its sentence names


def who_invades_whom(given: Given, as_json: bool) -> None:
    threshold = one_point("stability", "threshold", given)
    at_amount = one_point("stability", "stability", given) if given.keys() & {"tau", "consult"} else None
    for name, sentence in threshold.idle.items():
        if name in (at_amount or threshold).idle:
            (tell if as_json else say)(sentence)
    if as_json:
        _print_first(threshold, at_amount)
        return

    type_names, against = threshold.solver.type_names, threshold.params["against"].items[0]
    pairs = [(type_names.names[0], against)]
    if against == "both":
        pairs = [
            (resident, invader)
            for resident in type_names.names
            for invader in type_names.names
            if invader != resident
        ]
    meetings = [_meeting(threshold, *pair) for pair in pairs]
    first = meetings[0].windows
    say(setting(first) + "\n")
    closure = " Noise is read as in the closure `agents`." * _is_noisy(first)
    say(f"An invader is one person among {first['N']:.0f}.{closure}")
    for line in shared_norm(first):
        say(line)
    stability = at_amount or one_point("stability", "stability", given, tau=0)
    for meeting in meetings:
        say(_sentence(threshold, stability, meeting))
    diagnostics = [diagnostic for meeting in meetings for diagnostic in meeting.diagnostics]
    if at_amount:
        diagnostics += _show_growth(at_amount, pairs)
    for diagnostic in dict.fromkeys(diagnostics):
        say(f"For some of these, {diagnostic}.")


def _is_noisy(row: Row) -> bool:
    return any(value for name, value in row.items() if name.partition("_")[0] == "noise")


def _print_first(threshold: Sweep, at_amount: Sweep | None) -> None:
    """The solvers' own row, in which the first type is the resident."""
    whole: dict[str, object] = {}
    for sweep in filter(None, (threshold, at_amount)):
        row = solve_point(sweep)
        whole |= row
        for diagnostic in warnings_of(sweep, row):
            tell(f"Here {diagnostic}.")
    print_json(whole)


def _solve(sweep: Sweep, resident: str, invader: str, **instead: object) -> Row:
    """The other types play no part."""
    two = replace(sweep.solver, type_names=TypeNames((resident, invader)))
    point = point_of(sweep, instead)
    rows = two.rows(point.but(types=two.type_names, against="both"))
    given = parameter_cells(sweep, point)
    return given | {name: column.tolist()[0] for name, column in rows.items()}


def _meeting(threshold: Sweep, resident: str, invader: str) -> _Meeting:
    windows = _solve(threshold, resident, invader)
    return _Meeting(
        resident, invader, windows, warnings_of(threshold, {**windows, UNDECIDED.key: 0, FADES.key: 0})
    )


def _sentence(threshold: Sweep, stability: Sweep, meeting: _Meeting) -> str:
    resident, invader = meeting.resident, meeting.invader
    invades = read_windows(_solve(threshold, resident, invader, turned=True)["windows"])
    told = sorted([*invades, *read_windows(meeting.windows["windows"])])
    ends = [0.0, *(end for window in told for end in window), inf]
    gaps = zip(ends[::2], ends[1::2], strict=True)
    neutral = [(low, high) for low, high in gaps if high > low * (1 + _CROSSING)]
    fading = {end: Fading(end) for gap in neutral for end in gap if 0 < end < inf}
    invades = [(fading.get(low, low), fading.get(high, high)) for low, high in invades]

    at_zero = _solve(stability, resident, invader, tau=0.0)[f"lambda_{invader.lower()}"] > 0
    given = stability.params["tau"].items[0] or inf
    clauses = [f"never invades {resident}"]
    if invades:
        clauses = [f"invades {resident} for {' or '.join(spans('τ', invades, given, from_zero=at_zero))}"]
    if at_zero and not invades:
        clauses = [f"invades {resident} only at τ = 0 itself"]
    elif at_zero and invades[0][0] > 0:
        clauses.append("at τ = 0 itself")
    if neutral:
        clauses.append(f"is {neutral_clause('τ', neutral, given)}")
    return f"{invader} {', and '.join(clauses)}."


def _show_growth(at_amount: Sweep, pairs: list[tuple[str, str]]) -> list[str]:
    """Gives the doubts."""
    lines, diagnostics = [], []
    for resident, invader in pairs:
        row = _solve(at_amount, resident, invader)
        growth = row[f"lambda_{invader.lower()}"]
        fate = "invades" if growth > 0 else "shrinks" if growth < 0 else "is neutral"
        lines.append([resident, percent(row["cooperation"]), invader, f"{growth:+.4g}", fate])
        diagnostics += warnings_of(at_amount, row)
    say(f"\nAt {gossip_amount(row)}:")
    table(["residents", "games with help", "invader", "its growth", ""], lines)
    return diagnostics
