"""The sentences and cells of `gossip stability`, each made from the solvers' own rows."""

from dataclasses import replace
from math import inf

from ..analysis.invasion import UNDECIDED
from ..analysis.windows import Fading, Windows
from ..model.invasion import INVADERS
from ..spec.norms import LEADING_EIGHT
from .phrases import Row, edge, gossip_amount, listing, neutral_clause, percent, ratios, spans

INVADES, NEUTRAL, SHRINKS, SHRINKS_IN_THE_LIMIT = range(4)
_LITTLE_HELP = 0.5


def symbol(row: Row) -> str:
    return "Q" if "sources" in row else "τ"


def given_amount(row: Row) -> float:
    """The τ or Q that the user gave, if the windows are in the same quantity, and otherwise ∞."""
    return float(row.get("consult" if row["windows"].by_source else "tau", inf))


def fading(row: Row) -> list[str]:
    """A line about the ends of windows that are no thresholds, if there are any."""
    gaps = tuple(gap for gap in row["windows"].gaps() if any(isinstance(end, Fading) for end in gap))
    if not gaps:
        return []
    clause = neutral_clause(replace(row["windows"], intervals=gaps), given_amount(row))
    return [f"An invader is {clause}, which is no threshold."]


def stable_spans(row: Row) -> list[str]:
    """The stable windows in words. They include 0 itself only if all-DISC is stable without any gossip."""
    return spans(row["windows"], given_amount(row), from_zero=row["stable_at_0"])


def stable_when(row: Row) -> str:
    """The words that follow "All-DISC is"."""
    windows: Windows = row["windows"]
    if not windows and row["edges_in_doubt"]:
        return "not known to be stable for any amount of gossip"
    if not windows:
        return (
            f"stable only at {symbol(row)} = 0 itself"
            if row["stable_at_0"]
            else "never stable, however much gossip there is"
        )
    text = " or ".join(stable_spans(row))
    if row["stable_at_0"] and windows.ends[0] > 0:
        text += f", and at {symbol(row)} = 0 itself"
    if windows.ends[-1] < windows.top:
        return (
            f"stable for {text}"
            if row["edges_in_doubt"]
            else f"stable only for {text}, so there can be too much gossip"
        )
    return f"stable for {text}"


def verdict(row: Row) -> str:
    against = {"both": "", "all": "Against every other action rule: "}.get(
        row["against"], f"Against {row['against']} alone: "
    )
    closure = f"Under the closure `{row['closure']}`, all" if row["noise"] else "All"
    text = f"{against}{closure}-DISC is {stable_when(row)}"
    if row["stable_at_0"]:
        return f"{text}: no gossip is needed."
    if symbol(row) == "τ" and 0 < row["consult_star"] < 1:
        return f"{text}, or with one source for Q > {edge(row['consult_star'], [1, row.get('consult', 1)])}."
    low, high = row["bc_star"], row["bc_star_max"]
    if row["n_windows"] == 0 and low < inf and not low < row["bc"] < high:
        shown_low, shown_high = (edge(end, [row["bc"], low, high]) for end in (low, high))
        needs = f"b/c > {shown_low}" if high == inf else f"{shown_low} < b/c < {shown_high}"
        return f"{text}. With {'Q = 1' if symbol(row) == 'Q' else 'long gossip'} it would need {needs}."
    return f"{text}."


def help_in_the_end(row: Row) -> str:
    when = "At Q = 1" if symbol(row) == "Q" else "As τ → ∞"
    return f"{when}, {_help(row['cooperation_limit'])} at all-DISC."


def _help(share: float) -> str:
    if share == 0:
        return "no games see help"
    return f"{'only ' * (share < _LITTLE_HELP)}{percent(share)} of games see help"


def fate(growth: float, resisted: bool, bc: float) -> int:
    """At ua = 0 `resisted` is the limit ua → 0, in which an invader can shrink ever more slowly."""
    if resisted:
        return SHRINKS if growth < 0 else SHRINKS_IN_THE_LIMIT
    return INVADES if growth > 1e-13 * bc else NEUTRAL


def enough(row: Row, fates: dict[str, int]) -> str:
    def having(kind: int) -> list[str]:
        return [name for name in fates if fates[name] == kind]

    amount, help = gossip_amount(row), _help(row["cooperation"])
    if row["stable"] and (neutral := having(SHRINKS_IN_THE_LIMIT)):
        return (
            f"{amount} is enough only in the limit ua → 0. At ua = 0 itself {listing(neutral)} "
            f"{'is' if len(neutral) == 1 else 'are'} neutral and can drift in. At all-DISC {help}."
        )
    if row["stable"]:
        resisted = "every other action rule" if row["against"] == "all" else listing([*fates])
        return (
            f"{amount} is enough: all-DISC resists {resisted}, "
            f"{'but' if row['cooperation'] < _LITTLE_HELP else 'and'} {help}."
        )

    if row[UNDECIDED.key]:
        untold = listing(having(NEUTRAL) + having(SHRINKS_IN_THE_LIMIT))
        return f"At {amount} nothing is seen to invade, but {untold} may be neutral. At all-DISC {help}."
    clauses = []
    if invading := having(INVADES):
        clauses.append(f"{listing(invading)} invade{'s' * (len(invading) == 1)}")
    if neutral := having(NEUTRAL) + having(SHRINKS_IN_THE_LIMIT):
        clauses.append(f"{listing(neutral)} {'is' if len(neutral) == 1 else 'are'} neutral and can drift in")
    windows = row["windows"]
    in_tau = symbol(row) == "τ" and "consult" in row
    more_would_do = bool(windows) and (in_tau or given_amount(row) <= windows.ends[0])
    return (
        f"{amount} is {'not enough' if more_would_do else 'not stable'}: {', and '.join(clauses)}. "
        f"At all-DISC {help}."
    )


def cautions(row: Row) -> list[str]:
    found = []
    if row["ua"] == 0:
        found.append(
            "With ua = 0, the ranges are those of the limit ua → 0. At 0 itself an invader can be neutral."
        )
    if row["norm"] in LEADING_EIGHT or "judge" in row:
        found.append("Here DISC follows the norm's own action rule.")
    return found


def cells(row: Row, by_invader: dict[str, Row], fates: dict[str, int]) -> dict[str, str]:
    none = f"no {symbol(row)}"
    found = {"stable for": "\n".join(stable_spans(row)) or none}
    found |= {
        f"resists {name} for": "\n".join(stable_spans(each)) or none for name, each in by_invader.items()
    }
    end = "at Q = 1" if symbol(row) == "Q" else "as τ → ∞"
    found[f"b/c {end}"] = ratios(row["bc_star"], row["bc_star_max"], row["bc"])
    found[f"cooperation {end}"] = f"{row['cooperation_limit']:.4g}"
    if "stable" not in row:
        return found
    counted = INVADERS["both" if row["against"] == "all" else row["against"]]
    in_the_limit = any(fates[name] == SHRINKS_IN_THE_LIMIT for name in counted)
    found[f"at {gossip_amount(row)}"] = (
        "not stable" if not row["stable"] else "stable" + " as ua → 0" * in_the_limit
    )
    for name, kind in fates.items():
        growth = row[f"lambda_{name.lower()}"]
        found[f"  growth of {name}"] = f"{growth:+.4g}" if kind in (INVADES, SHRINKS) else "0 (neutral)"
    found["  DISC's reputation"] = f"{row['r_disc']:.4g}"
    found["  agreement"] = f"{row['agreement']:.4g}"
    found["  cooperation"] = f"{row['cooperation']:.4g}"
    found["  stable b/c"] = ratios(row["bc_min"], row["bc_max"], row["bc"])
    return found
