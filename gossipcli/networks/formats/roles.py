"""What the name of a column suggests that it holds."""

import re

_ROLES = {
    "source": "source from src ego sender speaker giver i u a tail origin nominator respondent start",
    "target": "target to dst dest destination alter receiver recipient listener j v b head nominee friend "
    "end",
    "weight": "weight weights w value count n strength freq frequency contacts duration",
    "other": "t time timestamp date datetime day year index unnamed0 row id label type key timeset layer",
}
_NUMBERED = re.compile(
    r"(?:node|person|name|id|vertex|v|x|actor|user|member|individual|agent|p|col|column)([12abij])"
)


def role(cell: str) -> str | None:
    word = _plain(cell)
    if not word:
        return "other"
    if numbered := _NUMBERED.fullmatch(word):
        return "source" if numbered[1] in "1ai" else "target"
    stem = re.sub("(?<=..)(?:node|person)?(?:id|name|node|person)$", "", word)
    return next((name for name, words in _ROLES.items() if stem in words.split()), None)


def names_both_ends(cells: list[str]) -> bool:
    """In words that no two people would be called, as they might p1 and p2."""
    words = [cell for cell in cells if len(cell) > 1 and not _NUMBERED.fullmatch(_plain(cell))]
    return has_both_roles(words)


def has_both_roles(cells: list[str]) -> bool:
    return {"source", "target"} <= set(map(role, cells))


def _plain(cell: str) -> str:
    return re.sub(r"[\W_]", "", cell.casefold())
