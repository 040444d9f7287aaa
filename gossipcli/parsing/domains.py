"""The kinds of value that a parameter can have: how each is read, described and put in the schema."""

import logging
import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ..errors import InputError
from ..model.ranges import DUST, LIMITS, Limits
from .nodes import Names, Node
from .numbers import Exact, read_number, shown
from .values import MOST_ROWS, Range, Values

Schema = dict[str, Any]
_PLAIN = re.compile(r"-?[0-9]{1,20}(\.[0-9]{1,20})?")
_RANGE_KEYS = Names("key", dict.fromkeys(("from", "to", "step", "num", "scale"), ()))
log = logging.getLogger(__name__)


def one_or_more(item: Schema) -> Schema:
    return {"anyOf": [item, {"type": "array", "items": item, "minItems": 1}]}


def closed(properties: Schema, *required: str) -> Schema:
    return {
        "type": "object",
        "properties": properties,
        "required": [*required],
        "additionalProperties": False,
    }


class Domain:
    type: type = float

    def read(self, node: Node, name: str) -> Values:
        if node.caution:
            log.warning(f"{node.where}: {node.caution}")
        node = node.by_labels(_RANGE_KEYS)
        items = (self.item(member, name) for member in node.items(name))
        return Values(tuple(value for item in items for value in self.expand(item)), node.where)

    def item(self, node: Node, name: str) -> Any:
        """Read one member of a parameter's list of values."""
        return node.text(name)

    def expand(self, item: Any) -> Iterable[Any]:
        """The values that one member stands for, as `all` stands for every assessment rule."""
        return [item]

    def allowed(self) -> str:
        return "text"

    def schema(self) -> Schema:
        """The JSON schema of one member of a parameter's list of values."""
        return {"type": ["string", "number"]}


class Number(Limits, Domain):
    """A number within its limits."""

    @property
    def type(self) -> type:  # type: ignore[override]
        return int if self.whole and self.high < math.inf else float

    def allowed(self) -> str:
        low = f"above {shown(self.low)} up" if self.above_low else shown(self.low)
        return f"{low} to {shown(self.high)}{', whole' * self.whole}"

    def exact(self, node: Node, name: str) -> Exact:
        return self.checked(read_number(node, name, self._accepts), node, name)

    def _accepts(self, value: float) -> bool:
        above = value > self.low if self.above_low else value >= self.low
        return above and value <= self.high and not (self.whole and value % 1 > 0)

    def checked(self, value: Exact, node: Node, name: str) -> Exact:
        value = self._without_rounding_error(value)
        if objection := self.objection(value):
            raise node.error(f"{name} is {shown(value)}, {objection}")
        return value

    def objection(self, value: Exact) -> str:
        """Why this value is not allowed, as the end of a sentence. Empty if it is allowed."""
        if value > self.high >= 1000:
            return f"past the limit of {shown(self.high)} for {self.what}"
        if not self.low <= value <= self.high or (self.above_low and value == self.low):
            between = f"lies between {shown(self.low)} and {shown(self.high)}"
            if self.above_low:
                between = f"must here be above {shown(self.low)} and at most {shown(self.high)}"
            if self.high >= 1000:
                between = f"is {'above' if self.above_low else 'at least'} {shown(self.low)}"
            return f"but {self.what} {between}"
        if self.whole and value < math.inf and value % 1:
            return f"but {self.what} is a whole number"
        return ""

    def _without_rounding_error(self, value: Exact) -> Exact:
        """Round off the errors of a script's arithmetic: 19.999999999999996 is 20, and −1e-17 is 0."""
        if not isinstance(value, Fraction):
            return value
        meant = Fraction(round(value)) if self.whole else value
        if meant < self.low and not self.above_low:
            meant = Fraction(self.low)
        if meant > self.high:
            meant = Fraction(self.high)
        return meant if abs(meant - value) <= DUST * min(max(abs(float(value)), 1), 1e9) else value

    def cast(self, value: Exact) -> float:
        return int(value) if self.whole and value < 2**63 else float(value)

    def item(self, node: Node, name: str) -> Any:
        node = node.by_labels(_RANGE_KEYS)
        if isinstance(node.value, tuple):
            return self._range(node, name)
        # Exact arithmetic would take seconds over the long lists that scripts write.
        if (
            not self.whole
            and _PLAIN.fullmatch(text := node.text(name))
            and self.low < float(text) < self.high
        ):
            return float(text) + 0.0
        return self.cast(self.exact(node, name))

    def _range(self, node: Node, name: str) -> Range | float:
        given = node.fields(f"the range of {name}", *_RANGE_KEYS.proper)
        if "from" not in given or "to" not in given or ("step" in given) == ("num" in given):
            raise node.error(f"the range of {name} needs from, to, and either step or num")
        start, stop = (self.exact(given[end], name) for end in ("from", "to"))
        if not (isinstance(start, Fraction) and isinstance(stop, Fraction)):
            raise node.error(f"a range of {name} cannot reach inf; list it beside: [{{from: …, to: …}}, inf]")
        log = "scale" in given and SCALE.item(given["scale"], "scale") == "log"
        if log and ("step" in given or min(start, stop) <= 0):
            raise node.error(f"a log range of {name} needs num, not step, and ends above 0")
        size = (
            _steps(given["step"], name, start, stop) + 1
            if "step" in given
            else _NUM.item(given["num"], "num")
        )
        if size > MOST_ROWS:
            raise node.error(f"the range of {name} alone is past the limit of 10⁹ rows; take larger steps")
        if size == 1:
            if start != stop:
                raise node.error(f"a range of {name} includes both ends, so num is at least 2")
            return self.cast(start)
        if self.whole and not log and ((stop - start) / (size - 1)).denominator > 1:
            raise node.error(f"the range of {name} has fractions in it, but {self.what} is a whole number")
        return Range(self.cast(start), self.cast(stop), size, log)

    def scalar_schema(self) -> Schema:
        bounds = {"exclusiveMinimum" if self.above_low else "minimum": self.low, "maximum": self.high}
        number = {"type": "integer" if self.whole else "number"}
        text = {"type": "string", "pattern": r"\S"}  # a fraction, inf or an expression
        return {"anyOf": [number | {k: v for k, v in bounds.items() if math.isfinite(v)}, text]}

    def schema(self) -> Schema:
        value, step = self.scalar_schema(), {"type": ["number", "string"], "not": {"const": 0}}
        parts = {
            "from": value,
            "to": value,
            "step": step,
            "num": _NUM.scalar_schema(),
            "scale": SCALE.schema(),
        }
        ranged = closed(parts, "from", "to") | {"oneOf": [{"required": ["step"]}, {"required": ["num"]}]}
        return {"anyOf": [value, ranged]}


def _steps(node: Node, name: str, start: Fraction, stop: Fraction) -> int:
    step = read_number(node, "step")
    if step == 0 or not isinstance(step, Fraction):
        raise node.error(f"the step of {name} is {shown(step)}; give a finite step other than 0, or num")
    steps = (stop - start) / step
    journey = f"steps of {shown(step)} from {shown(start)}"
    if steps < 0:
        raise node.error(f"{name}: {journey} lead away from {shown(stop)}; swap the ends or the step's sign")
    if abs(steps - round(steps)) > 1e-9 and steps < MOST_ROWS:
        raise node.error(
            f"{name}: {journey} miss {shown(stop)}, but a range includes both ends; "
            f"end it at {shown(start + step * int(steps))}, or give num in place of step"
        )
    return round(steps)


@dataclass(frozen=True)
class NumberOrNone(Number):
    """A number or the word `none`, which is held as NaN and written as an empty cell."""

    def item(self, node: Node, name: str) -> Any:
        if isinstance(node.value, str) and node.value.strip().lower() == "none":
            return math.nan
        try:
            return super().item(node, name)
        except InputError as error:
            raise InputError(f"{error}; to have none, write none") from None

    def allowed(self) -> str:
        return f"{super().allowed()}, or none"

    def schema(self) -> Schema:
        return {"anyOf": [super().schema(), {"const": "none"}]}


class Text(Domain):
    type: type = str


class Choice(Text):
    """One of a few words."""

    def __init__(self, what: str, words: Iterable[str] | Mapping[str, Iterable[str]]) -> None:
        self.words = tuple(words)
        self.names = Names(what, words if isinstance(words, Mapping) else dict.fromkeys(self.words, ()))

    def item(self, node: Node, name: str) -> str:
        node.text(name)
        return self.names.find(node)

    def allowed(self) -> str:
        return ", ".join(self.words)

    def schema(self) -> Schema:
        return {"enum": list(self.names.proper)}


class Switch(Choice):
    """True or false."""

    type = bool

    def __init__(self) -> None:
        super().__init__("value", {"true": ("yes", "on", "1"), "false": ("no", "off", "0")})

    def item(self, node: Node, name: str) -> bool:  # type: ignore[override]
        return super().item(node, name) == "true"

    def schema(self) -> Schema:
        return {"type": "boolean"}


def number_for(name: str) -> Number:
    """The domain of one of the paper's parameters, which the public functions check in the same way."""
    return Number(**vars(LIMITS[name]))


def count(what: str, low: int, high: int = 10**12) -> Number:
    return Number(what, low, high, whole=True)


PROBABILITY, ERROR_RATE = number_for("consult"), number_for("ua")
SEED = count("a seed", 0, 2**63 - 1)
SCALE = Choice("scale", {"linear": ("lin",), "log": ()})
_NUM = Number("a range's rows", 1, MOST_ROWS, whole=True)
