"""The cells of a table that mean "nobody" or "not recorded"."""

import re
import string

from .options import Reading

# Answers to "whom would you name?". A group may well be called by one of these words.
NOBODY_WORDS = {
    spelling
    for word in ("none", "nobody", "no one", "no-one")
    for spelling in (word, word.capitalize(), word.title(), word.upper())
}
# Na, Nan and Null are people's names, so case matters.
_WORDS = "NA na N/A n/a N/a n.a. N.A. #N/A #NV <NA> NaN nan NAN NULL null #NULL!"
_SIGNS = ". - -- – — ? -9 -99 -999 -9999"
_STATA = [f".{letter}" for letter in string.ascii_lowercase]  # its extended missing values
DEFAULTS = {*_WORDS.split(), *_SIGNS.split(), *_STATA, *NOBODY_WORDS}
_CODE = re.compile(r"([-−]?[0-9]+)(?:\.0+|,0)?")


def canonical(cell: str) -> str:
    """A numeric code is the same whether it is written -99, −99 or, as pandas does, -99.0."""
    code = _CODE.fullmatch(cell)
    return code[1].replace("−", "-") if code else cell


def markers(reading: Reading, defaults: set[str] = DEFAULTS) -> set[str]:
    """The option `missing`, or else the defaults, as `canonical` spells them. An empty cell always counts."""
    given = reading.options.missing
    return {"", *(defaults if given is None else map(canonical, given))}
