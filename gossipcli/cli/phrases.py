"""Numbers and settings as they stand in a sentence. Rounding never makes a sentence false."""

from collections.abc import Iterable, Mapping
from math import inf, isfinite
from typing import Any

from ..analysis.windows import Fading, Windows
from ..encoding import visible
from ..model.strategies import TypeNames
from ..solvers.framework.norms_in_play import full_name, own_norms, shared_norm_note, types_without_a_norm
from ..spec.game import DonationGame
from ..spec.model import MODEL_PARAMETERS, Model
from ..spec.part import parameters_in
from ..spec.transmission import AMOUNTS

# A setting names its norms in words, and leaves the amount of gossip to the sentences that follow it.
_NAMED_APART = {*AMOUNTS, *(name for ways in DonationGame.WAYS for way in ways for name in way)}
Row = Mapping[str, Any]


def edge(value: float, others: Iterable[float] = ()) -> str:
    """Four digits, or as many as keep it on its own side of each of these other numbers.

    A `Fading` end is given roughly, as "about 0.4" or "about 15".
    """
    nearby = [other for other in others if other != value and isfinite(other)]
    fading = isinstance(value, Fading)
    fewest = 4 if not fading else 2 if f"{value:e}" < "3" else 1
    for digits in range(fewest, 17):
        text = f"{value:.{digits}g}"
        if all(2 * abs(float(text) - value) < abs(other - value) for other in nearby):
            return f"about {float(text):.{max(digits, 6)}g}" if fading else text
    return repr(value)


def percent(fraction: float) -> str:
    near_an_end = 0 < min(fraction, 1 - fraction) < 0.001
    return f"{edge(100 * fraction, [100]) if near_an_end else format(100 * fraction, '.1f')} %"


def symbol_of(windows: Windows) -> str:
    return "Q" if windows.by_source else "τ"


def spans(windows: Windows, given: float = inf, from_zero: bool = True) -> list[str]:
    """Each window as an inequality, such as "0.05 < τ < 0.14".

    No end is rounded past `given`, the user's own amount. Only `from_zero` lets a window include 0 itself.
    """
    symbol, top = symbol_of(windows), windows.top
    marks = [given, top, *windows.ends]

    def span(low: float, high: float) -> str:
        if isinstance(low, Fading) or isinstance(high, Fading):
            start = "" if low == 0 and from_zero else " above 0" if low == 0 else f" from {edge(low, marks)}"
            return f"{symbol}{start}" + ("" if high == top else f" up to {edge(high, marks)}")
        if low == 0 and from_zero:
            return f"every {symbol}" if high == top else f"{symbol} < {edge(high, marks)}"
        return (
            f"{symbol} > {edge(low, marks)}"
            if high == top
            else f"{edge(low, marks)} < {symbol} < {edge(high, marks)}"
        )

    return [span(*window) for window in windows]


def neutral_clause(gaps: Windows, given: float = inf) -> str:
    """Say that an invader cannot be told from neutral in these ranges of τ or Q."""
    symbol, top = symbol_of(gaps), gaps.top

    def where(low: float, high: float) -> str:
        start, end = (edge(Fading(each), [given, top, low, high]) for each in (low, high))
        if low == 0:
            return f"for every {symbol} > 0" if high == top else f"for {symbol} below {end}"
        return f"beyond {start}" if high == top else f"for {symbol} between {start} and {end}"

    return "neutral to within rounding " + " or ".join(where(*gap) for gap in gaps)


def ratios(low: float, high: float, given: float) -> str:
    """A range of b/c in words. Neither end is rounded past `given`, the user's own b/c."""
    if low == inf:
        return "none"
    shown_low, shown_high = (edge(end, [given, low, high]) for end in (low, high))
    return f"above {shown_low}" if high == inf else f"{shown_low} to {shown_high}"


def listing(words: list[str]) -> str:
    return " and ".join([", ".join(words[:-1]), words[-1]] if len(words) > 2 else words)


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def setting(row: Row) -> str:
    """The model of a row, in a line: its norms, the donation game, and then its other parameters.

    Of those others, the paper's are left out where they have their default.
    """
    model, game = model_of(row), parameters_in(DonationGame)
    values = {}
    for name, each in sorted(MODEL_PARAMETERS.items(), key=lambda item: not item[1].in_paper):
        is_usual = each.in_paper and name not in game and row.get(name) == each.default
        if name not in _NAMED_APART and not is_usual:
            values[each.label if each.label and "$" not in each.label else name] = row.get(name)
    for key, traits in model.population.traits.items():
        values |= {f"{trait}_{key}": value for trait, value in traits.items()}
    values |= model.transmission.rule_arguments
    # A table holds None or NaN for a parameter that is not used.
    used = {name: value for name, value in values.items() if value is not None and value == value}
    return ", ".join([_norms_in_play(model, row), *(f"{name} = {_shown(used[name])}" for name in used)])


def _shown(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return visible(value) if isinstance(value, str) else format(value, ".12g")


def model_of(row: Row) -> Model:
    """The model of a row, rebuilt from the cells of its parameters."""
    types = {"types": TypeNames(tuple(row["types"].split(",")))} if "types" in row else {}
    return Model.of({**row, **types})


def _norms_in_play(model: Model, row: Row) -> str:
    """The norms by which someone assesses, in the order of the types."""
    each = (own_norms(model, name) or [_norm(row)] for name in model.population.types.names)
    text = listing(list(dict.fromkeys(norm for norms in each for norm in norms)))
    return capitalised(text)


def shared_norm(row: Row) -> list[str]:
    """Where only some types have a norm of their own, a line that says by which the others assess."""
    types = types_without_a_norm(model_of(row))
    return [shared_norm_note(types, _norm(row))] if types else []


def _norm(row: Row) -> str:
    """The norm of the whole population, by its name or else by its definition."""
    name = full_name(row["norm"])
    if "judge" in row:
        return f"norm {row['judge']} with {row['act']}" + f" ({name})" * (name != "custom")
    return f"norm p = {row['norm_p']:g}, q = {row['norm_q']:g}" if name == "custom" else str(name)


def gossip_amount(row: Row) -> str:
    return f"τ = {row['tau']:.12g}" if "tau" in row else f"Q = {row['consult']:.12g}"
