"""The frames that layers draw from: the user's own tables, and expressions as further columns."""

import logging
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..config.parameters import PARAMETERS
from ..config.plot import Spec
from ..config.plot_data import DataTable
from ..config.plot_keys import QUANTITY_KEYS
from ..config.plot_quantities import Quantity, columns_named
from ..errors import InputError
from ..numerics.arrays import Array
from ..parsing.domains import Choice
from ..parsing.nodes import Node
from .frame import Frame

Source = str | tuple[str] | None  # a sweep's name, or in a tuple that of the user's table
Frames = Mapping[Source, Frame]
log = logging.getLogger(__name__)


def source_of(layer: Spec) -> Source:
    return (layer["data"],) if "data" in layer else layer.get("sweep")


def frame_of_data(table: DataTable) -> Frame:
    """A column that is named after a parameter tells series apart, as it does in a sweep."""
    usable = {name: column for name, column in table.columns.items() if name not in table.faults}
    parameters = tuple(name for name in usable if name in PARAMETERS)
    titles = {name: title for name, title in table.titles.items() if title != name or name not in PARAMETERS}
    usable |= {name: _in_standard_spelling(name, usable[name]) for name in parameters}
    return Frame(usable, parameters, titles=titles)


def _in_standard_spelling(parameter: str, column: Array) -> Array:
    """A parameter's words as its flag reads them, so that sj is SJ. Unknown words stay as they are."""
    domain = PARAMETERS[parameter].domain
    if column.dtype != object or not isinstance(domain, Choice) or domain.type is not str:
        return column
    standard = {}
    for word in (word for word in set(column.tolist()) if isinstance(word, str)):
        with suppress(InputError):
            standard[word] = domain.item(Node(word, ""), parameter)
    return np.array([standard.get(word, word) for word in column], object)


def with_expressions(frame: Frame, layers: Iterable[Spec], types: Mapping[str, type]) -> Frame:
    """The frame with a column for each expression in these layers. `types` are those of its table."""
    for layer in layers:
        named = columns_named(layer, frame.scan)
        for key in QUANTITY_KEYS:
            for text in named.get(key, ()):
                if text in types:
                    _require(frame, text)
                elif text not in frame:
                    frame = _with_quantity(frame, text, Quantity.read(text, key, types))
    return frame


def _require(frame: Frame, column: str) -> Array:
    """A column of the solver's, which a result of an earlier version may lack."""
    if column not in frame:
        raise InputError(f"the result has no column {column}; `gossip rerun -o` makes a copy with it")
    return frame[column]


def _with_quantity(frame: Frame, text: str, quantity: Quantity) -> Frame:
    given = {name: _require(frame, column) for name, column in quantity.sources.items()}
    values, by_zero = quantity.expression.compute(given)
    if rows := np.count_nonzero(by_zero):
        log.warning(
            f"The plot's {text} divides by zero in {rows:,} of {len(frame):,} rows; they are left out."
        )
    return replace(
        frame,
        columns=frame.columns | {text: values == 1 if quantity.is_condition else values},
        titles={**frame.titles, text: _title(text, quantity, frame)},
        formulas={**frame.formulas, text: quantity.sources},
    )


def _title(text: str, quantity: Quantity, frame: Frame) -> str:
    """The label of an expression, which is the expression itself unless it is the field's Nρ."""
    factors = sorted(quantity.sources.get(factor.strip(), "") for factor in text.split("*"))
    if len(factors) == 2 and factors[0] == "N" and re.fullmatch(r"rho_\w+_in_\w+", factors[1]):
        return f"relative fixation probability Nρ of {frame.labels.invasion(factors[1])}"
    return _typeset(text)


def _typeset(text: str) -> str:
    """An expression as a label, with the usual signs for its operators."""
    for typed, sign in ((r"(?<![0-9.][eE])-", "−"), (r"(?<!\*)\*(?!\*)", "×"), ("<=", "≤"), (">=", "≥")):
        text = re.sub(typed, sign, text)
    return text
