"""Sentences before they are given a format, which is Markdown or LaTeX.

A sentence is a plain string in Unicode, with mathematics between dollar signs. Citations, and all text that
comes from a user, are inserted as marks. A mark holds its text in hexadecimal, so nothing that a user writes
can be taken for mathematics or for another mark.
"""

import re
from collections.abc import Iterable, Iterator
from fractions import Fraction
from math import inf

from ...parsing.numbers import shown

_PIECE = re.compile(r"\0(\w+):([0-9a-f]*)\0|\$([^$]+)\$|([^\0$]+)")


def _mark(kind: str, text: str) -> str:
    return f"\0{kind}:{text.encode(errors='replace').hex()}\0"


def verbatim(text: object) -> str:
    """Text that is to be printed as it is, whatever characters it has."""
    return _mark("text", str(text))


def named(text: object) -> str:
    """A name that a user chose, in quotation marks."""
    return verbatim(f"“{text}”")


def code(text: object) -> str:
    """A config's key, a column or an expression, in a typewriter font."""
    return _mark("code", str(text))


def heading(text: str) -> str:
    """A user's title, in bold."""
    return _mark("heading", text)


def cite(*keys: str) -> str:
    """A citation in brackets. The keys are those of writeup/works.toml."""
    return _mark("cite", " ".join(keys))


def authors_of(key: str) -> str:
    """A citation that is part of the sentence, as in "the model of Hilbe et al. (2018)"."""
    return _mark("authors", key)


def pieces(sentence: str) -> Iterator[tuple[str, str]]:
    """A sentence as pairs of a kind and a text. A kind is text, math, or that of a mark."""
    joined = sentence.replace("$ = $", " = ")  # a symbol and its first value are one formula
    for kind, hidden, math, text in _PIECE.findall(joined):
        if kind:
            yield kind, bytes.fromhex(hidden).decode()
        else:
            yield ("math", math) if math else ("text", text)


def number(value: float) -> str:
    """A number as mathematics, with all its digits. A float that stands for a simple fraction is that."""
    if value == inf:
        return "$∞$"
    digits = shown(value)
    fraction = Fraction(value).limit_denominator(1000)
    if len(digits) > 15 and value % 1 and float(fraction) == value:
        digits = str(fraction)
    mantissa, _, exponent = digits.partition("e")
    if exponent:
        factor = "" if mantissa == "1" else f"{mantissa} × "
        digits = f"{factor}10^{{{int(exponent)}}}"
    return f"${digits}$"


def listing(phrases: Iterable[str], conjunction: str = "and") -> str:
    """The distinct phrases as "a, b and c". Phrases that are long or have commas get one before "and" too."""
    *first, last = dict.fromkeys(filter(None, phrases)) or [""]
    if not first:
        return last
    plain = [re.sub(r"\0.*?\0|\$.*?\$|\(.*?\)", "", phrase) for phrase in (*first, last)]
    if len(first) > 1 and any("," in phrase for phrase in plain):
        return f"{'; '.join(first)}; {conjunction} {last}"
    comma = "," if any(re.search(",| and | or ", phrase) for phrase in plain) else ""
    return f"{', '.join(first)}{comma} {conjunction} {last}"


def either(phrases: Iterable[str]) -> str:
    return listing(phrases, "or")
