"""The sentences and cells of `gossip stability`, each made from the solvers' own rows."""

from dataclasses import replace
from math import inf

from ..analysis.invasion import UNDECIDED
from ..analysis.windows import Fading, Windows
from ..model.invasion import INVADERS
from ..spec.norms import LEADING_EIGHT
from .phrases import Row, edge, gossip_amount, listing, neutral_clause, percent, ratios, spans, symbol_of

INVADES, NEUTRAL, SHRINKS, SHRINKS_IN_THE_LIMIT = range(4)
_LOW_COOPERATION = 0.5


def given_amount(row: Row) -> float:
    """The τ or Q that the user gave, if the windows are in the same quantity, and otherwise ∞."""
    return float(row.get("consult" if row["windows"].by_source else "tau", inf))


def fading(row: Row) -> list[str]:
    """A line about the ends of windows that are no thresholds, if there are any."""
    gaps = tuple(gap for gap in row["windows"].gaps() if any(isinstance(end, Fading) for end in gap))
    if not gaps:
        return []
    clause = neutral_clause(replace(row["windows"], intervals=gaps), given_amount(row))
    return [f"An invader is {clause}, so the sign of its fitness cannot be told there."]


def stable_spans(row: Row) -> list[str]:
    """The stable windows in words. They include 0 itself only if all-DISC is stable without any gossip."""
    return spans(row["windows"], given_amount(row), from_zero=row["stable_at_0"])


def stable_when(row: Row) -> str:
    """The words that follow "All-DISC is"."""
    windows: Windows = row["windows"]
    if not windows and row["undecided_range"]:
        return "not known to be stable for any amount of gossip"
    if not windows:
        return (
            f"stable only at {symbol_of(row['windows'])} = 0 itself"
            if row["stable_at_0"]
            else "never stable, however much gossip there is"
        )
    text = " or ".join(stable_spans(row))
    if row["stable_at_0"] and windows.ends[0] > 0:
        text += f", and at {symbol_of(row['windows'])} = 0 itself"
    if windows.ends[-1] < windows.top:
        return (
            f"stable for {text}"
            if row["undecided_range"]
            else f"stable only for {text}, so there can be too much gossip"
        )
    return f"stable for {text}"


def verdict(row: Row) -> str:
    """The first sentence of the answer: for which amounts of gossip all-DISC is stable."""
    against = {"both": "", "all": "Against every other action rule: "}.get(
        row["against"], f"Against {row['against']} alone: "
    )
    closure = f"Under the closure `{row['closure']}`, all" if row["noise"] else "All"
    text = f"{against}{closure}-DISC is {stable_when(row)}"
    if row["stable_at_0"]:
        return f"{text}: no gossip is needed."
    if not row["windows"].by_source and 0 < row["consult_star"] < 1:
        return f"{text}, or with one source for Q > {edge(row['consult_star'], [1, row.get('consult', 1)])}."
    low, high = row["bc_star"], row["bc_star_max"]
    if row["n_windows"] == 0 and low < inf and not low < row["bc"] < high:
        shown_low, shown_high = (edge(end, [row["bc"], low, high]) for end in (low, high))
        needs = f"b/c > {shown_low}" if high == inf else f"{shown_low} < b/c < {shown_high}"
        return f"{text}. With {'Q = 1' if row['windows'].by_source else 'long gossip'} it would need {needs}."
    return f"{text}."


def limiting_cooperation(row: Row) -> str:
    when = "At Q = 1" if row["windows"].by_source else "As τ → ∞"
    return f"{when}, {_cooperation(row['cooperation_limit'])} at all-DISC."


def _cooperation(rate: float) -> str:
    if rate == 0:
        return "nobody cooperates"
    return f"the cooperation rate is {'only ' * (rate < _LOW_COOPERATION)}{percent(rate)}"


def fate(growth: float, resisted: bool, bc: float) -> int:
    """Classify a rare invader. At ua = 0, `resisted` refers to the limit ua → 0, so `growth` may be 0."""
    if resisted:
        return SHRINKS if growth < 0 else SHRINKS_IN_THE_LIMIT
    return INVADES if growth > 1e-13 * bc else NEUTRAL


def enough(row: Row, fates: dict[str, int]) -> str:
    """Say whether the given amount of gossip is enough. `fates` has the `fate` of each invader to resist."""
    invading = [name for name in fates if fates[name] == INVADES]
    neutral = [name for kind in (NEUTRAL, SHRINKS_IN_THE_LIMIT) for name in fates if fates[name] == kind]
    drifts = f"{listing(neutral)} {'is' if len(neutral) == 1 else 'are'} neutral and can drift in"
    amount, cooperation = gossip_amount(row), _cooperation(row["cooperation"])
    at_all_disc = f"At all-DISC, {cooperation}."
    if row["stable"] and neutral:
        return f"{amount} is enough only in the limit ua → 0. At ua = 0 itself {drifts}. {at_all_disc}"
    if row["stable"]:
        resisted = "every other action rule" if row["against"] == "all" else listing([*fates])
        return (
            f"{amount} is enough: all-DISC resists {resisted}, "
            f"{'but' if row['cooperation'] < _LOW_COOPERATION else 'and'} {cooperation}."
        )

    if row[UNDECIDED.key]:
        return f"At {amount} nothing is seen to invade, but {listing(neutral)} may be neutral. {at_all_disc}"
    clauses = [f"{listing(invading)} invade{'s' * (len(invading) == 1)}"] if invading else []
    if neutral:
        clauses.append(drifts)
    windows = row["windows"]
    in_tau = not row["windows"].by_source and "consult" in row
    more_would_do = bool(windows) and (in_tau or given_amount(row) <= windows.ends[0])
    outcome = "not enough" if more_would_do else "not stable"
    return f"{amount} is {outcome}: {', and '.join(clauses)}. {at_all_disc}"


def caveats(row: Row) -> list[str]:
    found = []
    if row["ua"] == 0:
        found.append(
            "With ua = 0, the ranges are those of the limit ua → 0. At 0 itself an invader can be neutral."
        )
    if row["norm"] in LEADING_EIGHT or "judge" in row:
        found.append("Here DISC follows the norm's own action rule.")
    return found


def cells(row: Row, by_invader: dict[str, Row], fates: dict[str, int]) -> dict[str, str]:
    """One closure's column of the table, by label. `by_invader` has a row against each invader alone."""
    none = f"no {symbol_of(row['windows'])}"
    found = {"stable for": "\n".join(stable_spans(row)) or none}
    found |= {
        f"resists {name} for": "\n".join(stable_spans(each)) or none for name, each in by_invader.items()
    }
    end = "at Q = 1" if row["windows"].by_source else "as τ → ∞"
    found[f"stable b/c {end}"] = ratios(row["bc_star"], row["bc_star_max"], row["bc"])
    found[f"cooperation rate {end}"] = f"{row['cooperation_limit']:.4g}"
    if "stable" not in row:
        return found
    counted = INVADERS["both" if row["against"] == "all" else row["against"]]
    in_the_limit = any(fates[name] == SHRINKS_IN_THE_LIMIT for name in counted)
    found[f"at {gossip_amount(row)}"] = (
        "not stable" if not row["stable"] else "stable" + " as ua → 0" * in_the_limit
    )
    for name, kind in fates.items():
        growth = row[f"lambda_{name.lower()}"]
        found[f"  invasion fitness of {name}"] = (
            f"{growth:+.4g}" if kind in (INVADES, SHRINKS) else "0 (neutral)"
        )
    found["  reputation of DISC"] = f"{row['r_disc']:.4g}"
    found["  agreement"] = f"{row['agreement']:.4g}"
    found["  cooperation rate"] = f"{row['cooperation']:.4g}"
    found["  stable b/c"] = ratios(row["bc_min"], row["bc_max"], row["bc"])
    return found
