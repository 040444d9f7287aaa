"""`gossip stability --types`: who invades whom, and for which τ."""

from functools import partial
from itertools import permutations
from math import inf

from ..analysis.invasion import UNDECIDED, invasion
from ..analysis.windows import FADES, Windows, at_most, search
from ..config.sweep import Sweep
from ..model.strategies import TypeNames
from ..solvers.framework.on_theories import batches_of
from .phrases import gossip_amount, model_of, neutral_clause, percent, setting, shared_norm, spans
from .point import point_of, print_json, solve_point, warnings_of
from .terminal import say, table, tell

_CROSSING = 1e-3  # a narrower gap between growing and shrinking is only a change of sign


def who_invades_whom(threshold: Sweep, at_amount: Sweep | None, at_zero: Sweep, as_json: bool) -> None:
    """Report on each pair of types, from the solver `threshold` and from `stability` at the given τ and 0."""
    if as_json:
        _print_first(threshold, at_amount)
        return

    pairs = _pairs(threshold)
    minutes = 2 * len(pairs) * threshold.solver.seconds(threshold.grids[0].span) / 60  # two searches a pair
    if minutes > 2:
        tell(f"This may take {minutes:,.0f} minutes. At one τ alone, `gossip run stability` is much quicker.")
    rows = [solve_point(threshold, pair) for pair in pairs]
    first = rows[0]
    say(setting(first) + "\n")
    closure = " Noise is treated as in the closure `agents`." * model_of(first).is_noisy
    say(f"An invader is one individual among {first['N']:.0f}.{closure}")
    for key, place in point_of(threshold).model.population.places.items():
        say(f"The residents include {key}, at {place}.")
    for line in shared_norm(first):
        say(line)
    diagnostics = []
    for pair, row in zip(pairs, rows, strict=True):
        say(_sentence(at_amount or at_zero, pair, _invasion_windows(threshold, pair), row["windows"]))
        # The sentence has already said where the invader is neutral.
        diagnostics += warnings_of(threshold, row | {UNDECIDED.key: 0, FADES.key: 0})
    if at_amount:
        diagnostics += _show_fitness(at_amount, pairs)
    for diagnostic in dict.fromkeys(diagnostics):
        say(f"For some of these, {diagnostic}.")


def _pairs(threshold: Sweep) -> list[TypeNames]:
    """Each resident type with each invader. Placed types are residents too, and stand between the two."""
    population, against = point_of(threshold).model.population, threshold.params["against"].items[0]
    names = population.types.names
    if against == "both" and not population.is_placed:
        return list(map(TypeNames, permutations(names, 2)))
    placed = [name for name in names if name.lower() in population.places]
    invaders = [names[index] for index in population.invaders] if against == "both" else [against]
    return [TypeNames((names[0], *placed, invader)) for invader in invaders]


def _print_first(threshold: Sweep, at_amount: Sweep | None) -> None:
    """Print the solvers' own row as JSON. There the first type is the resident."""
    whole: dict[str, object] = {}
    for sweep in filter(None, (threshold, at_amount)):
        row = solve_point(sweep)
        whole |= row
        for diagnostic in warnings_of(sweep, row):
            tell(f"Here {diagnostic}.")
    print_json(whole)


def _invasion_windows(threshold: Sweep, pair: TypeNames) -> Windows:
    """The durations of gossip for which the last type of a pair invades the first."""
    (batch,) = batches_of(point_of(threshold).but(types=pair, against="both"))
    problem, invade = batch.problem, partial(invasion, against="both", turned=True)
    return search(problem, invade, at_most(problem, invade)).windows[0]


def _sentence(stability: Sweep, pair: TypeNames, invades: Windows, resisted: Windows) -> str:
    """Say for which τ the last type of a pair invades the first, and for which it is neutral."""
    resident, *_, invader = pair.names
    neutral = Windows(tuple(sorted([*invades, *resisted]))).gaps(_CROSSING)
    invades = invades.fading_at(neutral.ends)
    at_zero = solve_point(stability, pair, tau=0.0)[f"lambda_{invader.lower()}"] > 0
    given = stability.params["tau"].items[0] or inf
    clauses = [f"never invades {resident}"]
    if invades:
        clauses = [f"invades {resident} for {' or '.join(spans(invades, given, from_zero=at_zero))}"]
    if at_zero and not invades:
        clauses = [f"invades {resident} only at τ = 0 itself"]
    elif at_zero and invades.ends[0] > 0:
        clauses.append("at τ = 0 itself")
    if neutral:
        clauses.append(f"is {neutral_clause(neutral, given)}")
    return f"{invader} {', and '.join(clauses)}."


def _show_fitness(at_amount: Sweep, pairs: list[TypeNames]) -> list[str]:
    """Print each invader's fitness at the given amount of gossip, and return the warnings about it."""
    lines, diagnostics = [], []
    for pair in pairs:
        resident, *_, invader = pair.names
        row = solve_point(at_amount, pair)
        growth = row[f"lambda_{invader.lower()}"]
        fate = "invades" if growth > 0 else "is resisted" if growth < 0 else "is neutral"
        lines.append([resident, percent(row["cooperation"]), invader, f"{growth:+.4g}", fate])
        diagnostics += warnings_of(at_amount, row)
    say(f"\nAt {gossip_amount(row)}:")
    table(["residents", "cooperation rate", "invader", "invasion fitness", ""], lines)
    return diagnostics
