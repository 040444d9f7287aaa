"""The works of works.toml, as citations, as entries of a reference list and as BibTeX."""

import tomllib
from dataclasses import dataclass
from importlib.resources import files

from .escaping import latex_text, markdown_text


@dataclass(frozen=True)
class Work:
    """A field that is not known is empty. Each author is written as "Family, Given"."""

    key: str
    authors: list[str]
    year: int
    title: str
    journal: str = ""
    booktitle: str = ""
    publisher: str = ""
    volume: str = ""
    number: str = ""
    pages: str = ""
    doi: str = ""
    arxiv: str = ""
    url: str = ""

    @property
    def short_authors(self) -> str:
        """As in a citation: one or two family names, or else the first and "et al."."""
        families = [author.partition(",")[0] for author in self.authors]
        return " and ".join(families) if len(families) < 3 else f"{families[0]} et al."

    @property
    def link(self) -> str:
        """Its address, by DOI if it has one. Empty if it has none."""
        if self.doi:
            return f"https://doi.org/{self.doi}"
        return f"https://arxiv.org/abs/{self.arxiv}" if self.arxiv else self.url

    @property
    def venue(self) -> str:
        return self.journal or self.booktitle or f"arXiv:{self.arxiv}"

    def reference(self) -> str:
        """Its entry in a reference list, in Markdown."""
        title = self.title if self.title.endswith("?") else f"{self.title}."
        place = ", ".join(filter(None, [f"{self.venue} {self.volume}".strip(), self.pages]))
        text = markdown_text(f"{'; '.join(self.authors)} ({self.year}). {title} {place}.")
        return f"{text} <{self.link}>" if self.link else text

    def bibtex(self) -> str:
        kind = "article" if self.journal else "inproceedings" if self.booktitle else "misc"
        fields = {
            "author": latex_text(" and ".join(self.authors)),
            "title": f"{{{latex_text(self.title)}}}",  # the second braces keep its capitals
            "journal": latex_text(self.journal),
            "booktitle": latex_text(self.booktitle),
            "publisher": latex_text(self.publisher),
            "howpublished": self.venue if kind == "misc" else "",  # the standard styles ignore eprint
            "volume": self.volume,
            "number": self.number,
            "pages": self.pages.replace("–", "--"),
            "year": self.year,
            "doi": self.doi,
            "eprint": self.arxiv,
            "archivePrefix": "arXiv" if self.arxiv else "",
            "url": self.url,
        }
        lines = (f"  {name} = {{{value}}}" for name, value in fields.items() if value)
        return f"@{kind}{{{self.key},\n" + ",\n".join(lines) + "\n}"


_ENTRIES = tomllib.loads((files(__package__) / "works.toml").read_text("utf-8"))
WORKS = {key: Work(key, **fields) for key, fields in _ENTRIES.items()}
