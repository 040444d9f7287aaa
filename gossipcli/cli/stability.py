"""`gossip stability`: a verdict to read at a glance."""

from math import inf
from typing import Any

from ..model.gossip import KINDS
from ..model.invasion import INVADERS
from ..model.reputations import CLOSURES
from ..solvers.threshold import read_windows
from .flags import (
    Json,
    gossip_amount,
    one_point,
    parameter_flags,
    print_json,
    read_flags,
    setting,
    solve_point,
)
from .terminal import say, table, tell

Row = dict[str, Any]


@parameter_flags("stability")
def stability(as_json: Json = False, **flags: list[str] | None) -> None:
    """Say how much gossip keeps all-DISC (cooperation) stable.

    With --tau or --consult, also say whether that is enough, and who invades if it is not.

    \b
    Examples:
      gossip stability --norm SJ --bc 5
      gossip stability --norm shunning --bc 3 --tau 0.4 --noise 2
    """
    given = read_flags(flags)
    sweeps = [
        one_point("stability", name, given)
        for name in ("threshold", "stability")[: 1 + bool(given.keys() & KINDS)]
    ]

    def solve(**instead: str) -> Row:
        return {k: v for sweep in sweeps for k, v in solve_point(sweep, **instead).items()}

    row = solve()
    shown = CLOSURES if row["noise"] else [row["closure"]]
    rows = {closure: row if closure == row["closure"] else solve(closure=closure) for closure in shown}
    dissent = [closure for closure, other in rows.items() if _gist(other) != _gist(row)]
    if as_json:
        print_json(row)
        if dissent:
            tell(f"Another closure gives another verdict: {', '.join(dissent)}. Compare them without --json.")
        return

    say(setting(row) + "\n")
    say(_verdict(row))
    if "stable" in row:
        say(_enough(row, {name: solve(against=name)["stable"] for name in INVADERS[row["against"]]}))
    say()
    cells = {
        c: _cells(each, {name: solve(closure=c, against=name) for name in INVADERS["both"]})
        for c, each in rows.items()
    }
    head = ["closure", *rows] if row["noise"] else []
    table(head, [[label, *(column[label] for column in cells.values())] for label in cells[row["closure"]]])
    if row["noise"]:
        say()
        for closure in dissent:
            say(f"Another verdict under `{closure}`: {_stable_when(rows[closure])}.")
        say(
            "With noise the paper has three readings: `figures` is what its figures show, `text` is its "
            "equations as printed, and `agents` is what simulated agents do."
        )


def _gist(row: Row) -> object:
    return row.get("stable"), [(low == 0, high == inf) for low, high in read_windows(row["windows"])]


def _spans(row: Row) -> list[str]:
    def span(low: float, high: float) -> str:
        if high == inf:
            return f"τ > {low:.4g}" if low else "every τ"
        return f"{low:.4g} < τ < {high:.4g}" if low else f"τ < {high:.4g}"

    return [span(*window) for window in read_windows(row["windows"])]


def _stable_when(row: Row) -> str:
    windows = read_windows(row["windows"])
    if not windows:
        return "never stable, however much gossip there is"
    only, too_much = ("only ", ", so there can be too much gossip") if windows[-1][1] < inf else ("", "")
    return f"stable {only}for {' or '.join(_spans(row))}{too_much}"


def _verdict(row: Row) -> str:
    against = "" if row["against"] == "both" else f"Against {row['against']} alone: "
    closure = f"Under the closure `{row['closure']}`, all" if row["noise"] else "All"
    text = f"{against}{closure}-DISC is {_stable_when(row)}"
    if row["tau_star"] == 0:
        return f"{text}: no gossip is needed."
    if row["consult_star"] > 0:
        return f"{text}, or with one source for Q > {row['consult_star']:.4g}."
    if row["n_windows"] == 0 and row["bc"] <= row["bc_star"] < inf:
        return f"{text}. With long gossip it would need b/c > {row['bc_star']:.4g}."
    return f"{text}."


def _enough(row: Row, resisted: dict[str, bool]) -> str:
    if row["stable"]:
        return f"{gossip_amount(row)} is enough: all-DISC resists {' and '.join(resisted)}."
    grows = {
        name: row[f"lambda_{name.lower()}"] > 1e-13 * row["bc"] for name in resisted if not resisted[name]
    }
    fates = (f"{name} {'invades' if grows[name] else 'is neutral and can drift in'}" for name in grows)
    short = "is not enough" if row["n_windows"] and row.get("tau", 0) <= row["tau_star"] else "is not stable"
    return f"{gossip_amount(row)} {short}: {' and '.join(fates)}."


def _cells(row: Row, by_invader: dict[str, Row]) -> dict[str, str]:
    cells = {"stable for": "\n".join(_spans(row)) or "no τ"}
    cells |= {f"resists {name} for": "\n".join(_spans(each)) or "no τ" for name, each in by_invader.items()}
    cells["b/c as τ → ∞"] = _ratios(row["bc_star"], inf)
    if "stable" in row:
        cells[f"at {gossip_amount(row)}"] = "stable" if row["stable"] else "not stable"
        cells |= {f"  growth of {name}": f"{row[f'lambda_{name.lower()}']:+.4g}" for name in by_invader}
        cells["  DISC's reputation"] = f"{row['r_disc']:.4g}"
        cells["  agreement"] = f"{row['agreement']:.4g}"
        cells["  stable b/c"] = _ratios(row["bc_min"], row["bc_max"])
    return cells


def _ratios(low: float, high: float) -> str:
    return "none" if low == inf else f"above {low:.4g}" if high == inf else f"{low:.4g} to {high:.4g}"
