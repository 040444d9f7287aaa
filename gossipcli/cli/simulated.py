"""`gossip stability --by simulation`, and what the terminal says where theory and simulation are compared."""

import json
import math
from collections import Counter
from typing import TYPE_CHECKING

from ..config.find import FindSweep
from ..config.layers import Given
from ..config.sweep import Sweep
from ..solvers.framework.by_simulation import CANNOT_TELL
from ..solvers.framework.comparison import ERRORS, Agreement, Comparison, compare, invaders_in
from ..solvers.framework.options import FOR_SIMULATION
from ..spec.transmission import AMOUNTS
from .phrases import Row, gossip_amount, listing, percent, setting, shared_norm, spans
from .point import one_point, print_json, solve_point, to_json, warnings_of
from .terminal import duration, say, table, tell

if TYPE_CHECKING:
    import pyarrow as pa

_LONG = 20  # seconds, from which the command says so before it starts
_MOST_NAMED = 5  # points of a sweep at which the two disagree


def simulated_verdict(given: Given, as_json: bool) -> None:
    """Answer at the amount of gossip that was given or, without one, search for the stable range."""
    sweep = one_point("stability", "stability" if given.keys() & AMOUNTS else "threshold", given)
    for note in (*sweep.notes, *sweep.warnings):
        (tell if as_json else say)(note)
    _warn_if_long(sweep)
    methods = [by for by in ("theory", "simulation") if by in sweep.params["by"].items]
    rows = {by: solve_point(sweep, by=by) for by in methods}
    row, types = rows["simulation"], sweep.solver.type_names
    compared = compare(rows["theory"], row, types) if "theory" in rows else None
    if as_json and compared:
        agree = compared.agreement <= Agreement.WITHIN_ALLOWANCE
        print(json.dumps({by: json.loads(to_json(each)) for by, each in rows.items()} | {"agree": agree}))
    elif as_json:
        print_json(row)
    else:
        _describe(sweep, rows)
    lines = [_sentence(compared, row)] if compared else []
    for by, each in rows.items():
        unsaid = each if as_json else each | {CANNOT_TELL.key: 0}
        lines += [f"By {by}, {warning}." for warning in warnings_of(sweep, unsaid)]
    for line in lines:
        (tell if as_json else say)(line)


def _warn_if_long(sweep: Sweep) -> None:
    from ..workbench.run import forecast

    seconds = forecast(sweep, None, recompute=True)[1] / sweep.size
    if seconds >= _LONG:
        tell(f"The simulation will take {duration(seconds)}. A larger --precision or a smaller N is quicker.")


def _describe(sweep: Sweep, rows: dict[str, dict[str, object]]) -> None:
    row: Row = rows["simulation"]
    types = sweep.solver.type_names
    placed = [name for name in types.names if f"at_{name.lower()}" in row]
    residents = f"a population of {listing([types.names[0], *placed])}" if types.given else "all-DISC"
    say(setting(row) + "\n")
    for line in shared_norm(row):
        say(line)
    say(f"The simulation has one invader among {row['N']:.0f} (seed {row['seed']}); ± is a standard error.")
    for by, each in rows.items():
        say(f"By {by}: {(_at_amount if 'stable' in each else _stable_range)(each, residents, sweep)}")
    if "stable" in row:
        labels = {f"lambda_{name.lower()}": f"invasion fitness of {name}" for name in invaders_in(row, types)}
        labels["cooperation"] = "cooperation rate"
        lines = [[label, *(_cell(each, name) for each in rows.values())] for name, label in labels.items()]
        say()
        table(["", *rows], lines)
        say()


def _cell(row: Row, column: str) -> str:
    return _with_error(row[column], row[f"{column}_se"])


def _with_error(value: float, error: float) -> str:
    """A value with its standard error, to the error's second digit."""
    if not error > 0:
        return f"{value:.4g}"
    digits = max(1 - math.floor(math.log10(error)), 0)
    return f"{value:.{digits}f} ± {error:.{digits}f}"


def _at_amount(row: Row, residents: str, sweep: Sweep) -> str:
    """A sentence on whether the residents are stable, from a row of `stability`."""
    names = invaders_in(row, sweep.solver.type_names)
    counted = names if row["against"] in ("both", "all") else [row["against"]]
    growing, neutral = [], []
    for name in counted:
        fitness, error = row[f"lambda_{name.lower()}"], row[f"lambda_{name.lower()}_se"]
        if abs(fitness) <= (2 * error if error > 0 else 0):
            neutral.append(name)
        elif fitness > 0:
            growing.append(name)
    amount, others = gossip_amount(row), ["another action rule"] * (row["against"] == "all")
    if not row["decided"]:
        untold = listing(neutral or others or list(counted))
        return f"cannot tell whether {residents} is stable at {amount}, since {untold} may be neutral."
    if row["stable"]:
        resisted = "every other action rule" if others else listing(list(counted))
        cooperation = f"The cooperation rate is {percent(row['cooperation'])}."
        return f"{residents} is stable at {amount}, and resists {resisted}. {cooperation}"
    if growing or others:
        cause = f"{listing(growing or others)} invade{'s' * (len(growing) < 2)}"
    else:
        cause = f"{listing(neutral)} {'is' if len(neutral) == 1 else 'are'} neutral and can drift in"
    return f"{residents} is not stable at {amount}, since {cause}."


def _stable_range(row: Row, residents: str, sweep: Sweep) -> str:
    """The sentences on where the residents are stable, from a row of `threshold`."""
    windows, simulated = row["windows"], row["by"] == "simulation"
    column, symbol = ("consult_star", "Q") if windows.by_source else ("tau_star", "τ")
    against = {"both": "", "all": " against every other action rule"}.get(
        row["against"], f" against {row['against']}"
    )
    if windows:
        text = f"{residents} is stable{against} for {' or '.join(spans(windows, from_zero=False))}"
    elif row["decided"]:
        text = f"{residents} is stable{against} for no {symbol}" + " that was tried" * simulated
    else:
        text = f"cannot tell whether {residents} is stable{against} for any {symbol}"
    if row[f"{column}_se"] > 0:
        text += f", with {symbol}* = {_cell(row, column)}"
    text += "."
    if row["tau_scanned"] > 0:
        text += f" It scanned up to τ = {row['tau_scanned']:.3g}."
    if simulated and not row["decided"]:
        text += (
            f" At some {symbol} it cannot tell, since an invasion fitness is within two standard errors of 0;"
            " a smaller --precision may decide it."
        )
    return text


def _values(found: Comparison) -> str:
    simulated = _with_error(found.simulation, found.error)
    return f"{found.quantity} is {found.theory:.4g} by theory and {simulated} by simulation"


def _sentence(found: Comparison, row: Row) -> str:
    """Whether theory and simulation agree at one point."""
    one = f"one invader among {row['N']:.0f}"
    if found.agreement is Agreement.WITHIN_ERRORS:
        compared = "each invasion fitness" if "stable" in row else found.quantity
        within = f", within {ERRORS} standard errors" * (found.error > 0)
        return f"Theory and simulation agree on {compared}{within}."
    if found.agreement is Agreement.WITHIN_ALLOWANCE:
        allowed = f"up to {found.allowance:.2g} is allowed"
        return f"Theory and simulation agree, allowing for {one}: {_values(found)}, and {allowed}."
    if found.agreement is Agreement.UNKNOWN:
        return f"The simulation cannot tell whether the theory holds: {_values(found)}."
    if found.allowance:
        return f"Theory and simulation disagree by more than {one} accounts for: {_values(found)}."
    return f"Theory and simulation disagree: {_values(found)}. A larger N shows whether {one} is the cause."


class Comparisons:
    """Collects the rows of the sweeps that use both methods, and then says where the two agree."""

    def __init__(self, sweeps: list[Sweep]) -> None:
        self.sweeps = [each for each in sweeps if _uses_both(each)]
        self.rows: dict[int, list[Row]] = {id(each): [] for each in self.sweeps}

    def watch(self, sweep: Sweep, batch: "pa.RecordBatch") -> None:
        if id(sweep) in self.rows:
            for row in batch.to_pylist():
                if row["decided"] is not None:  # or else the point failed
                    self.rows[id(sweep)].append({k: math.nan if v is None else v for k, v in row.items()})

    def lines(self) -> list[str]:
        return [line for sweep in self.sweeps for line in _summary(sweep, self.rows[id(sweep)])]


def _uses_both(sweep: Sweep) -> bool:
    if isinstance(sweep, FindSweep):  # each method finds its own value, so their rows are of different points
        return False
    return len({by for grid in sweep.grids for by in grid.span.distinct("by")}) == 2


def _summary(sweep: Sweep, rows: list[Row]) -> list[str]:
    """How many of a sweep's points agree, and the first few that do not."""
    names = [name for name in sweep.parameter_types if name not in ("by", *FOR_SIMULATION)]

    def point(row: Row) -> str:
        return repr([row[name] for name in names])

    by_theory = {point(row): row for row in rows if row["by"] == "theory"}
    simulated = [row for row in rows if row["by"] == "simulation" and point(row) in by_theory]
    found = [compare(by_theory[point(row)], row, sweep.solver.type_names) for row in simulated]
    head = sweep.name or sweep.solver.name
    if len(found) <= 1:
        return [f"{head}: {_sentence(each, simulated[0])}" for each in found]

    counts = Counter(each.agreement for each in found)
    close, allowed = counts[Agreement.WITHIN_ERRORS], counts[Agreement.WITHIN_ALLOWANCE]
    lines = [
        f"{head}: theory and simulation agree at {close + allowed:,} of {len(found):,} points: at {close:,} "
        f"within {ERRORS} standard errors, and at {allowed:,} once one invader among N is allowed for."
    ]
    varying = [name for name in names if len({repr(row[name]) for row in simulated}) > 1]
    others = [pair for pair in zip(found, simulated, strict=True) if pair[0].agreement >= Agreement.UNKNOWN]
    for each, row in others[:_MOST_NAMED]:
        where = [f"{name} = {row[name]}" for name in varying if row[name] == row[name]]
        where = where or [f"seed = {row['seed']}"]
        lines.append(f"  At {', '.join(where)}: {_sentence(each, row)}")
    return lines + [f"  And {len(others) - _MOST_NAMED:,} more."] * (len(others) > _MOST_NAMED)
