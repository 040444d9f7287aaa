"""What the name of a column suggests that it holds."""

import re

_ROLES = {
    "source": "source from src ego sender speaker giver i u a tail origin nominator respondent start",
    "target": "target to dst dest destination alter receiver recipient listener j v b head nominee friend "
    "end friends nominees alters",
    "weight": "weight weights w value count n strength freq frequency contacts duration",
    "other": "t time timestamp date datetime day year index unnamed0 row id label type key timeset layer",
}
# Names of the two ends that belong together, the surest first.
_PARTNERS = ("source target", "from to", "ego alter", "sender receiver", "src dst", "i j", "u v")
_NUMBERED = re.compile(
    r"(?:node|person|name|id|vertex|v|x|actor|user|member|individual|agent|p|col|column)([12abij])"
)
_RESPONDENT = re.compile(
    r"(?:your|full|first)?name|[prs]?id|who"
    r"|(?:respondent|ego|nominator|pupil|student|child|person|participant|subject|member)(?:id|name|no)?"
)
_NOMINEE = re.compile(r"(?:best)?(?:friend|nominee|nomination|alter|choice|target)s?(?:id|name)?|pal\d+")
_ATTRIBUTE = re.compile(
    r"(?:ego|alter|friend)?(?:age|sex|gender|female|male|grade|class|school|household|village|wave)"
)
_TIE = re.compile(
    r"(?:is|has|are)?(?:tie|tied|edge|link|linked|arc|connected|connection|adjacent|present|exists"
    r"|friends?|friendship|knows?|nominated|named)"
)
_DISTANCE = re.compile(
    r"rank(?:s|ing|ed|order)?|order|priority|dist|\w*distances?|dissimilarity|cost|km|miles"
)


def role(cell: str) -> str | None:
    word = _folded(cell)
    if not word:
        return "other"
    if numbered := _NUMBERED.fullmatch(word):
        return "source" if numbered[1] in "1ai" else "target"
    return next((name for name, words in _ROLES.items() if _without_id(word) in words.split()), None)


def names_both_ends(cells: list[str]) -> bool:
    """Whether a header names a source and a target, in words that, unlike p1 and p2, name no people."""
    words = [cell for cell in cells if len(cell) > 1 and not _NUMBERED.fullmatch(_folded(cell))]
    return has_both_roles(words)


def has_both_roles(cells: list[str]) -> bool:
    return {"source", "target"} <= set(map(role, cells))


def partners(cells: list[str]) -> tuple[int, int] | None:
    """The columns of a pair such as from and to, which outranks any other word for an end."""
    words = [_without_id(_folded(cell)) for cell in cells]
    for source, target in map(str.split, _PARTNERS):
        if source in words and target in words:
            return words.index(source), words.index(target)
    return None


def is_respondent(cell: str) -> bool:
    """Whether a survey might call the column of those who answer by this name."""
    return bool(_RESPONDENT.fullmatch(_folded(cell)))


def is_nominee(cell: str) -> bool:
    """Whether a survey might call a column of those who are named by this name, such as friend2."""
    return bool(_NOMINEE.fullmatch(stem(cell)) or _NOMINEE.fullmatch(_folded(cell)))


def is_attribute(cell: str) -> bool:
    """Whether this names a fact about a person or the study, such as age, which is no end and no weight."""
    return bool(_ATTRIBUTE.fullmatch(stem(cell)))


def is_tie(cell: str) -> bool:
    """Whether a column of yes and no with this name would say who is tied to whom."""
    return bool(_TIE.fullmatch(stem(cell)))


def is_distance(cell: str) -> bool:
    """Whether this names a number that is larger for a weaker tie, such as friend_rank or distanceKm."""
    words = re.findall(r"[A-Z]?[a-z]+|[A-Z]+", cell)
    return any(_DISTANCE.fullmatch(word.casefold()) for word in words)


def is_heading(cells: list[str]) -> bool:
    """Whether these words are those of a header, of an edge list or of a survey."""
    is_survey = any(map(is_respondent, cells)) and any(map(is_nominee, cells))
    return is_survey or names_both_ends(cells)


def stem(cell: str) -> str:
    """What friend1 and friend2 have in common."""
    return re.sub(r"\d", "", _folded(cell))


def _without_id(word: str) -> str:
    return re.sub("(?<=..)(?:node|person)?(?:id|name|node|person)$", "", word)


def _folded(cell: str) -> str:
    return re.sub(r"[\W_]", "", cell.casefold())
