"""The list of works in docs/bibliography.md, from the same entries that `gossip methods` cites."""

from gossipcli.writeup.escaping import markdown_text
from gossipcli.writeup.works import WORKS

SHORT = {
    "Proceedings of the National Academy of Sciences": "PNAS",
    "Proc. 24th International Conference on Autonomous Agents and Multiagent Systems (AAMAS 2025)": "AAMAS",
}


def entry(work):
    title = markdown_text(work.title)
    if work.link:
        title = f"[{title}]({work.link.replace('(', '%28').replace(')', '%29')})"
    venue = SHORT.get(work.venue, work.venue)
    if not work.link:
        venue += f" {work.volume}, {work.pages}"
    stop = "" if work.title.endswith("?") else "."
    return f"- {work.short_authors} ({work.year}). {title}{stop} {venue}."


def bibliography():
    works = sorted(WORKS.values(), key=lambda work: (work.authors[0].partition(",")[0], work.year, work.key))
    return "\n".join(map(entry, works)) + "\n"
