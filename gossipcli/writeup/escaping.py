"""Any text as Markdown or LaTeX that prints that text, and the package's own formulas in both."""

import logging
import re
import unicodedata
from itertools import groupby

from ..encoding import visible

_GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ"
_SIGNS = {"∞": "infty", "×": "times", "→": "to", "≤": "le", "≥": "ge", "±": "pm", "·": "cdot"}


def _greek_name(letter: str) -> str:
    """The name of LaTeX's command for a Greek letter. Unicode has the same names, but spells λ as LAMDA."""
    name = unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")
    return name.capitalize() if letter.isupper() else name


_MATH = {sign: f"\\{name}" for sign, name in ({each: _greek_name(each) for each in _GREEK} | _SIGNS).items()}
# All of these print in LaTeX's default font encoding, without any package.
_LATEX = (
    {character: f"\\{character}" for character in "_%&#${}"}
    | {character: f"\\ensuremath{{{command}}}" for character, command in _MATH.items()}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "`": r"\textasciigrave{}"}
    | {"[": "{[}", "]": "{]}", '"': r"\texttt{\char34}", "−": r"\ensuremath{-}", "…": r"\dots{}"}
    | {"“": "{``}", "”": "{''}", "‘": "{`}", "’": "{'}", "–": "{--}", "—": "{---}"}
    | {"ß": r"{\ss}", "æ": r"{\ae}", "Æ": r"{\AE}", "œ": r"{\oe}", "Œ": r"{\OE}", "ø": r"{\o}"}
    | {"Ø": r"{\O}", "ł": r"{\l}", "Ł": r"{\L}", "ı": r"{\i}"}
)
# Unicode's combining accents, and LaTeX's commands for them.
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327",
        "`'^~=u.\"rHvdc",
        strict=True,
    )
)
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
log = logging.getLogger(__name__)


def _on_one_line(text: str) -> str:
    """Line breaks become spaces, since a blank line would end the paragraph."""
    return visible(re.sub(r"\s+", " ", text))


def markdown_text(text: str) -> str:
    return re.sub(r"[\\`*_{}\[\]<>#|$~^&@]", r"\\\g<0>", _on_one_line(text))


def markdown_code(text: str) -> str:
    text = _on_one_line(text)
    fence = "`" * (1 + max(map(len, re.findall("`+", text)), default=0))
    return f"{fence} {text} {fence}" if "`" in text else f"`{text}`"


def markdown_math(formula: str) -> str:
    """A formula in plain Unicode, which reads well in a terminal and survives a word processor."""
    formula = re.sub(r"\\mathrm\{(\w+)\}|\\(exp)", r"\1\2", formula)
    formula = re.sub(r"\^\{?(-?\d+)\}?", lambda power: power[1].translate(_SUPERSCRIPTS), formula)
    return formula.replace("-", "−").replace("[", "(").replace("]", ")")


def latex_math(formula: str) -> str:
    formula = re.sub(r"(?<=\d),(?=\d)", "{,}", formula)  # or else a space would follow the comma
    formula = re.sub(r"(?<=[^\x00-\x7f])(?=[A-Za-z])", " ", formula)  # ends the name of a command
    return f"${''.join(_MATH.get(character, character) for character in formula)}$"


def latex_code(text: str) -> str:
    # The typewriter font has < and > of its own, and warns that it lacks the symbols for them.
    escaped = latex_text(text).replace(_LATEX["<"], "<{}").replace(_LATEX[">"], ">{}")
    return f"\\texttt{{{escaped}}}"


def latex_text(text: str) -> str:
    """Text for any TeX engine. Where pdflatex has no glyph, as for Chinese, it prints the code point."""
    parts = []
    characters = unicodedata.normalize("NFC", _on_one_line(text))
    for is_unknown, run in groupby(characters, lambda character: _latex_character(character) is None):
        if is_unknown:
            parts.append(_in_unicode_engines("".join(run)))
        else:
            stretches = re.split(r"(?<=-)(?=-)|(?<=')(?=')", "".join(run))  # TeX would join -- into a dash
            parts.append("{}".join("".join(_latex_character(c) or "" for c in each) for each in stretches))
    return "".join(parts)


def _latex_character(character: str) -> str | None:
    if character in _LATEX:
        return _LATEX[character]
    if character.isascii():
        return character
    decomposed = unicodedata.normalize("NFD", character)
    letter, accent = decomposed[0], decomposed[1:]
    if letter.isascii() and letter.isalpha() and accent in _ACCENTS:
        return f"{{\\{_ACCENTS[accent]}{{{letter}}}}}"
    return None


def _in_unicode_engines(text: str) -> str:
    """Characters that XeLaTeX and LuaLaTeX get as they are, and pdflatex as their code points."""
    log.warning(
        f"pdflatex cannot typeset “{text}”, and will print its code points; "
        "to print the text, use XeLaTeX or LuaLaTeX with a font that has it."
    )
    code_points = " ".join(f"U+{ord(character):04X}" for character in text)
    return f"\\ifdefined\\Umathchar{{{text}}}\\else{{[{code_points}]}}\\fi{{}}"
