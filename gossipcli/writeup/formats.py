"""Paragraphs as Markdown with a reference list, as LaTeX, or as the BibTeX of the works that they cite."""

from collections.abc import Callable, Mapping, Sequence

from ..spec.prose.text import pieces
from . import escaping
from .works import WORKS, Work

Paragraphs = Sequence[Sequence[str]]  # each is a list of sentences, in the form of spec/prose/text.py


def cited(paragraphs: Paragraphs) -> list[Work]:
    """The works that are cited, by author and year."""
    citations = (
        text for each in paragraphs for kind, text in pieces(" ".join(each)) if kind in ("cite", "authors")
    )
    works = (WORKS[key] for key in {key for citation in citations for key in citation.split()})
    return sorted(works, key=lambda work: (work.short_authors, work.year, work.key))


def _rendered(paragraphs: Paragraphs, by_kind: Mapping[str, Callable[[str], str]]) -> str:
    texts = ("".join(by_kind[kind](text) for kind, text in pieces(" ".join(each))) for each in paragraphs)
    return "\n\n".join(texts)


def _author_year(keys: str) -> str:
    """A citation in brackets, in which works of the same authors share their names."""
    years: dict[str, list[str]] = {}
    for key in keys.split():
        years.setdefault(WORKS[key].short_authors, []).append(str(WORKS[key].year))
    return "(" + "; ".join(f"{authors} {', '.join(own)}" for authors, own in years.items()) + ")"


def markdown(paragraphs: Paragraphs) -> str:
    by_kind: dict[str, Callable[[str], str]] = {
        "text": escaping.markdown_text,
        "code": escaping.markdown_code,
        "math": escaping.markdown_math,
        "heading": lambda text: f"**{escaping.markdown_text(text).strip()}**",
        "cite": _author_year,
        "authors": lambda key: f"{WORKS[key].short_authors} ({WORKS[key].year})",
    }
    references = "\n".join(f"- {work.reference()}" for work in cited(paragraphs))
    return f"{_rendered(paragraphs, by_kind)}\n\n**References**\n\n{references}\n"


def latex(paragraphs: Paragraphs) -> str:
    by_kind: dict[str, Callable[[str], str]] = {
        "text": escaping.latex_text,
        "code": escaping.latex_code,
        "math": escaping.latex_math,
        "heading": lambda text: f"\\textbf{{{escaping.latex_text(text)}}}",
        "cite": lambda keys: f"\\cite{{{','.join(keys.split())}}}",
        "authors": lambda key: f"{escaping.latex_text(WORKS[key].short_authors)} \\cite{{{key}}}",
    }
    # A user's backslash has become \textbackslash, so each \cite here is a citation.
    return _rendered(paragraphs, by_kind).replace(" \\cite{", "~\\cite{") + "\n"


def bibtex(paragraphs: Paragraphs) -> str:
    return "\n\n".join(work.bibtex() for work in cited(paragraphs)) + "\n"


FORMATS = {"markdown": markdown, "latex": latex, "bibtex": bibtex}
