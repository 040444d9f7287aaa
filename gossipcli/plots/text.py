"""A plot's own text: its font, and labels that were meant as mathematics."""

import logging
import re

from matplotlib import font_manager

from ..config.plot import WORDS, Spec
from ..errors import InputError, suggest
from ..parsing.nodes import quoted

_FORMULA = re.compile(r"\$[^$]*[\\^_][^$]*\$|\$[A-Za-z]\$")
_GENERIC = ("serif", "sans-serif", "monospace")
log = logging.getLogger(__name__)


def font_of(spec: Spec) -> str | None:
    """A plot's font. It is checked only when drawing, since a result must open on a machine without it."""
    if "font" not in spec:
        return None
    known = {name.casefold(): name for name in (*_GENERIC, *sorted(font_manager.get_font_names()))}
    if spec["font"].casefold() not in known:
        otherwise = f"give one that is installed, or {', '.join(_GENERIC)}"
        advice = suggest(spec["font"], known.values(), otherwise=otherwise)
        raise InputError(f"matplotlib knows no font {quoted(spec['font'])}; {advice}")
    return known[spec["font"].casefold()]


def is_truetype(family: str) -> bool:
    """Whether a font has TrueType outlines, and not PostScript ones (CFF) as most .otf files do."""
    path = font_manager.findfont(font_manager.FontProperties(family=[family]))
    profile = font_manager.get_font(path).get_sfnt_table("maxp")
    return profile is not None and profile["version"][0] == 1  # it is 0.5 for those outlines


def hint_at_mathematics(spec: Spec, title: str | None) -> None:
    texts = [] if "math" in spec["panels"][0] else [title or ""]
    for panel in (panel for panel in spec["panels"] if "math" not in panel):
        texts += [part.get(key, "") for part in (panel, *panel["layers"]) for key in WORDS]
    for text in filter(_FORMULA.search, texts):
        log.warning(
            f"The label {quoted(text)} is shown as it is typed. If it is mathematics, give math: true."
        )
        return
