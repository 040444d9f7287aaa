"""The site's sidebar and front page, both of which come from the README."""

import re
import shutil


def add_sidebar(app, name, source):
    """Each row of the README's table of pages becomes one part of the sidebar."""
    if name != "README":
        return
    for part, links in re.findall(r"^\| ([^|]+) \| (\[.*) \|$", source[0].partition("## Manual")[2], re.M):
        pages = re.findall(r"\]\((docs/[\w-]+)\.md\)", links)
        if "docs/python" in pages:
            pages.insert(pages.index("docs/python") + 1, "site/reference")
        source[0] += "\n".join(["", "```{toctree}", ":hidden:", f":caption: {part}", *pages, "```", ""])


def add_front_page(app, error):
    if error is None:
        shutil.copy(app.outdir / "README.html", app.outdir / "index.html")


def setup(app):
    app.connect("source-read", add_sidebar)
    app.connect("build-finished", add_front_page)
