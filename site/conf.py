"""Sphinx's settings for `make site`, which builds the README and docs/ as they are."""

import sys
from pathlib import Path

from pygments.lexers import TextLexer

import gossipcli

HERE = Path(__file__).parent
sys.path.insert(0, str(HERE))

# These load on first use, and autodoc lists only what has been loaded.
vars(gossipcli).update({name: getattr(gossipcli, name) for name in gossipcli.__all__})

project = "gossip"
release = gossipcli.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "equations", "navigation"]

root_doc = "README"
include_patterns = ["README.md", "docs/*.md", "site/*.rst"]
myst_enable_extensions = ["dollarmath"]
myst_fence_as_directive = ["math"]
myst_heading_anchors = 3
smartquotes = False  # it would turn the two hyphens of a flag into a dash

default_role = "code"
autodoc_typehints = "none"
autodoc_member_order = "bysource"

html_theme = "furo"
html_title = f"gossip {release}"
html_math_renderer = "mathml"
html_static_path = ["static"]
html_css_files = ["manual.css"]
html_search_scorer = str(HERE / "scorer.js")
html_show_copyright = False


def is_bare_field(app, what, name, member, skip, options):
    """A named tuple's fields are explained in its own docstring."""
    return skip or (member.__doc__ or "").startswith("Alias for field")


def setup(app):
    app.connect("autodoc-skip-member", is_bare_field)
    app.add_lexer("csv", TextLexer)  # Pygments has none
