"""Numbers and settings as they stand in a sentence. Rounding never makes a sentence false."""

from collections.abc import Iterable, Mapping
from math import inf, isfinite
from typing import Any

from ..analysis.windows import Fading, Windows
from ..config.parameters import PARAMETERS
from ..encoding import visible
from ..model.strategies import TypeNames
from ..solvers.framework.norms_in_play import full_name, own_norms, shared_norm_note, types_without_a_norm
from ..spec.game import THIRD_ORDER
from ..spec.model import BEYOND_THE_PAPER, TRAITS, Model, parameters_of
from ..spec.transmission import BIAS_BY_GROUP

_HAVE_OWN_WORDS = parameters_of([THIRD_ORDER, BIAS_BY_GROUP])
_IN_A_SETTING = [name for name in BEYOND_THE_PAPER if name not in _HAVE_OWN_WORDS]
Row = Mapping[str, Any]


def edge(value: float, others: Iterable[float] = ()) -> str:
    """Four digits, or as many as keep it on its own side of each of these other numbers.

    A `Fading` end is given roughly, as "about 0.4" or "about 15".
    """
    rivals = [other for other in others if other != value and isfinite(other)]
    fading = isinstance(value, Fading)
    fewest = 4 if not fading else 2 if f"{value:e}" < "3" else 1
    for digits in range(fewest, 17):
        text = f"{value:.{digits}g}"
        if all(2 * abs(float(text) - value) < abs(other - value) for other in rivals):
            return f"about {float(text):.{max(digits, 6)}g}" if fading else text
    return repr(value)


def percent(share: float) -> str:
    near_an_end = 0 < min(share, 1 - share) < 0.001
    return f"{edge(100 * share, [100]) if near_an_end else format(100 * share, '.1f')} %"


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
    if low == inf:
        return "none"
    shown_low, shown_high = (edge(end, [given, low, high]) for end in (low, high))
    return f"above {shown_low}" if high == inf else f"{shown_low} to {shown_high}"


def listing(words: list[str]) -> str:
    return " and ".join([", ".join(words[:-1]), words[-1]] if len(words) > 2 else words)


def setting(row: Row) -> str:
    """The model's parameters in a line."""
    parts = [_norms_in_play(row), f"b/c = {row['bc']:.12g}", f"ua = {row['ua']:g}", f"ue = {row['ue']:g}"]
    if row["noise"]:
        biases = {"β": "beta", "β_in": "beta_in", "β_out": "beta_out"}
        parts += [
            f"noise = {row['noise']:g}",
            *(f"{k} = {row[name]:g}" for k, name in biases.items() if name in row),
        ]
    if isfinite(row["N"]):
        parts.append(f"N = {row['N']:.0f}")
    traits = [
        name for name in row if name not in PARAMETERS and name.partition("_")[0] in (*TRAITS, "hearing")
    ]
    for name in (*_IN_A_SETTING, *traits):
        if (value := row.get(name)) is not None and value == value:
            parts.append(f"{name} = {_shown(value)}")
    return ", ".join(parts)


def _shown(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return visible(value) if isinstance(value, str) else format(value, "g")


def model_of(row: Row) -> Model:
    """The model of a row, as far as its cells say."""
    types = {"types": TypeNames(tuple(row["types"].split(",")))} if "types" in row else {}
    return Model.of({**row, **types})


def _norms_in_play(row: Row) -> str:
    """The norms by which someone assesses, in the order of the types."""
    model = model_of(row)
    each = (own_norms(model, name) or [_norm(row)] for name in model.population.types.names)
    text = listing(list(dict.fromkeys(norm for norms in each for norm in norms)))
    return text[0].upper() + text[1:]


def shared_norm(row: Row) -> list[str]:
    """Where only some types have a norm of their own, a line that says by which the others assess."""
    types = types_without_a_norm(model_of(row))
    return [shared_norm_note(types, _norm(row))] if types else []


def _norm(row: Row) -> str:
    name = full_name(row["norm"])
    if "judge" in row:
        return f"norm {row['judge']} with {row['act']}" + f" ({name})" * (name != "custom")
    return f"norm p = {row['norm_p']:g}, q = {row['norm_q']:g}" if name == "custom" else str(name)


def gossip_amount(row: Row) -> str:
    return f"τ = {row['tau']:.12g}" if "tau" in row else f"Q = {row['consult']:.12g}"
